package scenario

import (
	"go.yaml.in/yaml/v3"
)

// entry is what one item under agents says about all the agents that it stands for.
// In the Public view its private figures and its preferences stay zero.
type entry struct {
	at         location
	figures    [figureCount]quantity
	stated     template    // the preferences as written, before their formulas' parameters are bound
	population *population // nil unless the entry has a count

	moveParameters []string // the names that its behaviours use, in the entry or in any row of its table

	supports   []statedSupport // the ballot of a voter
	supportsAt location        // of the key supports, or noLocation
}

// addEntry adds the agents of one item under agents: one agent, a generated population, the voters of a Pabulib file,
// or the rows of a table.
func (l *loader) addEntry(item *yaml.Node) {
	l.subject = subject{}
	m := l.mapping(itemField("an entry under agents", item), "")
	for _, key := range privateKeys {
		if m.has(key) {
			l.notePrivateField(key)
		}
	}
	e := &entry{at: locationOf(item)}
	switch file := m.get("file"); {
	case !file.given():
		l.addNamedEntry(e, m)
	case l.voters != nil && file.node == l.voters.file:
		l.addPabulibVoters(e, m)
	default:
		l.addTableEntry(e, m)
	}
}

// addNamedEntry adds the one agent that an entry names, or with a count the agents that it generates.
// It reads the entry's private fields only if the view needs them and at least one of the agents is kept.
func (l *loader) addNamedEntry(e *entry, m fields) {
	name := l.name(m.get("name"), "")
	if name != "" {
		l.subject = subject{"agent", name}
	}
	l.refuseUnknownKeys(m, entryKeys)
	if name == "" {
		l.failf(e.at, "an entry under agents needs a name or a file")
	}
	l.readFigures(e, m, publicFigures)
	e.population = l.population(m, name)
	source := Source{Agents: 1, Name: name, Generated: e.population != nil}
	if source.Generated {
		source.Agents = e.population.size()
	}
	l.checkAgentLimit(e, source.Agents)
	if l.err != nil {
		return
	}

	g := group{first: l.names.Len(), entry: e}
	if source.Generated {
		l.addPopulation(e)
	} else {
		l.addAgentOfEntry(e, name)
	}
	if keptAny := l.names.Len() > g.first; keptAny && l.options.View != Public {
		l.readPrivateFields(e, m)
		switch {
		case e.isAbsent():
			l.refusePreferenceOfAbsent(e, m)
		case l.isVoter(m) && !m.has(supportsKey) && !l.options.People:
			l.failf(e.at, "supports is missing: list the projects that the voter supports, or write `supports: []` for a blank ballot")
		case l.isVoter(m):
			g.templates = []template{e.stated}
		default:
			g.templates = []template{l.templateOfEntry(e)}
		}
	}
	l.finishGroup(g, source)
}

// noCells are the cells of an agent that does not come from a table.
var noCells = emptyFigureCells()

// addAgentOfEntry counts an agent that takes all its figures from its entry, and adds it to the roster if it is kept.
func (l *loader) addAgentOfEntry(e *entry, name string) {
	l.scenario.Total++
	if l.keepsLastCounted(name) {
		l.addToRoster(e, name, &noCells)
	}
}

// finishGroup records the agents that an entry has just added to the roster, and the description of the entry.
// An entry from which no agent was kept leaves no trace.
func (l *loader) finishGroup(g group, source Source) {
	g.end = l.names.Len()
	if g.end == g.first {
		return
	}
	for _, id := range privateFigures {
		if g.entry.figures[id].given() || g.hasCellFor(id) {
			g.privateFigures = append(g.privateFigures, id)
		}
	}
	source.entry, source.origin = g.entry, &l.scenario.origin
	l.scenario.groups = append(l.scenario.groups, g)
	l.scenario.Sources = append(l.scenario.Sources, source)
}

// readFigures reads the listed figures from an entry's fields into the entry.
func (l *loader) readFigures(e *entry, m fields, ids []figureID) {
	for _, id := range ids {
		e.figures[id] = l.figure(m, id)
	}
}

// readPrivateFields reads what only an agent's host may know: the ballot, the private figures, the preference,
// the claims and the behaviours.
func (l *loader) readPrivateFields(e *entry, m fields) {
	l.readSupports(e, m)
	l.readFigures(e, m, privateFigures)
	claims := l.mapping(m.get("claims"), claimsPrefix)
	l.refuseUnknownKeys(claims, preferenceKeys)
	if m.has("claims") && len(claims) == 0 {
		l.refuse(m.get("claims"), "another preference, such as {marginal_benefit: 80 - x}")
	}
	e.stated = template{truth: l.preferenceInYAML(m, ""), claims: l.preferenceInYAML(claims, claimsPrefix)}
	l.readBehaviours(e, m)
}

// statementsHint lists the ways to state a preference, for a message about an agent that has none.
const statementsHint = "benefit, marginal_benefit, demand or utility"

// templateOfEntry returns the template of an entry without a table. No column can supply what such an entry leaves
// out, so the entry itself must have a preference, and an endowment if the preference needs one.
func (l *loader) templateOfEntry(e *entry) template {
	hasEndowment := e.figures[endowment].given()
	if l.lacksPreference(&e.stated) && l.isGame() {
		l.failf(e.at, "plays is missing, and its default, best, needs a preference: state the moves, or give %s", statementsHint)
	} else if l.lacksPreference(&e.stated) {
		l.failf(e.at, "the preference is missing: give %s; or write `absent: true` if the member gave no answer, "+
			"or serve it with `agentd --exec`", statementsHint)
	}
	if !hasEndowment && l.truthNeedsEndowment(&e.stated) {
		l.failf(e.at, "endowment is missing")
	}
	t := l.completeTemplate(e.stated, yamlSource{l})
	if !hasEndowment && t.claimsNeedEndowment() {
		l.failf(e.at, "endowment is missing, and claims.utility needs it")
	}
	l.passOnUnusedParameters(&t, e)
	return t
}
