package scenario

import (
	"fmt"
	"io"
	"slices"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
)

// Part is one of the files that `planner split` writes for a party, which is the planner or a host.
type Part struct {
	Name  string
	Write func(io.Writer) error
}

// PartHeading is the first line of every YAML file among the parts.
const PartHeading = "# Written by planner split, which replaces this file each time.\n"

// maxListedAgents is the most agents of one entry that a part lists one by one. More go into a table, or are generated.
const maxListedAgents = 20

// PlannerParts returns the planner's files: any tables, and then STEM.yaml, which has the settings and the roster.
// A warning may quote a private figure, so the planner's file says only how many warnings the scenario gave.
func (s *Scenario) PlannerParts(stem string) []Part {
	given := s.givenSettings
	if ownWarnings := len(given.among("warning")); len(s.Warnings) > ownWarnings {
		warning := fmt.Sprintf("the scenario gave %s when it was split; `planner check` on the whole scenario shows why",
			countOf(len(s.Warnings), "warning"))
		given = append(given.without("warning"), field{key: "warning", node: textNode(warning)})
	}
	w := partWriter{Scenario: s, stem: stem}
	w.addAgents(0, 1)
	return w.finish(given)
}

// HostParts returns one host's files: any tables, and then STEM.yaml. They have the private fields of the agents at
// the roster's positions first, first + stride, first + 2*stride and so on. They repeat the terms that the scenario
// gives, so that the host can tell if the planner has different ones.
func (s *Scenario) HostParts(stem string, first, stride int) []Part {
	w := partWriter{Scenario: s, stem: stem, forHost: true}
	w.quotesProjects = slices.ContainsFunc(projectNames(s.Terms.Projects), needsQuotes)
	w.addAgents(first, stride)
	keys := settingKeysWhere(func(s setting) bool { return s.isTerm || s.forHosts })
	if s.Terms.IsGame() { // The host then reads the columns of behaviours, and has a program make moves.
		keys = append(keys, "method")
	}
	return w.finish(s.givenSettings.among(keys...))
}

// partWriter builds one party's files. It writes values and not the original text, so no comment, anchor or unused
// column reaches a party.
type partWriter struct {
	*Scenario
	stem    string // what the names of the files begin with
	forHost bool   // A host gets the agents' private fields, and the planner gets their public ones.

	quotesProjects bool // Some project's name needs quotes in a ballot's text, so all get them.

	entries []*yaml.Node
	tables  []Part
}

// addAgents adds entries for the agents at the roster's positions first, first + stride and so on.
// A host with only a few agents of a generated population gets their values, which reveal nothing about the others.
func (w *partWriter) addAgents(first, stride int) {
	for position := first; position < w.Roster.Names.Len(); {
		g := w.groupOf(position)
		var positions []int
		for ; position < g.end; position += stride {
			positions = append(positions, position)
		}
		isHostOfFew := w.forHost && len(positions) <= maxListedAgents
		if g.entry.population != nil && !isHostOfFew {
			w.addPopulation(g, positions[0], stride)
			continue
		}
		for _, b := range w.batches(positions) {
			w.addBatch(b)
		}
	}
}

// finish returns the party's tables, and then its YAML file with the scenario's name, the given settings and the entries.
func (w *partWriter) finish(given fields) []Part {
	root := &yaml.Node{Kind: yaml.MappingNode}
	addPair(root, "name", textNode(w.Name))
	for _, f := range given.without("name") {
		addPair(root, f.key, copyWithoutComments(f.node))
	}
	addPair(root, "agents", &yaml.Node{Kind: yaml.SequenceNode, Content: w.entries})
	return append(w.tables, Part{w.stem + ".yaml", func(out io.Writer) error { return writeYAMLPart(out, root) }})
}

// writeYAMLPart writes PartHeading and then the document.
func writeYAMLPart(out io.Writer, root *yaml.Node) error {
	if _, err := io.WriteString(out, PartHeading); err != nil {
		return err
	}
	encoder := yaml.NewEncoder(out)
	encoder.SetIndent(2)
	if err := encoder.Encode(root); err != nil {
		return err
	}
	return encoder.Close()
}

// addPopulation adds an entry that generates the agents of a group at the roster's positions first, first + stride and
// so on. The entry has the distributions and not the draws, since a distribution gives the same draws in any file.
func (w *partWriter) addPopulation(g *group, first, stride int) {
	p := g.entry.population
	keys := keysOf(publicFigures)
	if w.forHost {
		keys = append([]string{figures[absent].key}, privateKeys...)
	}
	entry := &yaml.Node{Kind: yaml.MappingNode}
	for _, f := range p.entryFields.among(slices.Concat([]string{"name", "count"}, keys)...) {
		addPair(entry, f.key, copyWithoutComments(f.node))
	}
	if shards := p.stride * stride; shards > 1 {
		addPair(entry, "shard", textNode(fmt.Sprintf("%d/%d", p.numberOf(first-g.first), shards)))
	}
	w.entries = append(w.entries, entry)
}

// addBatch adds the agents of a batch: as a table if they are many, and otherwise with an entry for each.
func (w *partWriter) addBatch(b *batch) {
	if len(b.positions) > maxListedAgents {
		w.addTable(b)
		return
	}
	var a economy.Agent
	for _, position := range b.positions {
		w.Agent(position, &a)
		w.entries = append(w.entries, w.agentEntry(position, &a))
	}
}

// agentEntry returns an entry with the name of one agent and the fields of it that this party gets.
// The agent is at the given position of the roster, and a is its record.
func (w *partWriter) agentEntry(position int, a *economy.Agent) *yaml.Node {
	entry := &yaml.Node{Kind: yaml.MappingNode}
	addPair(entry, "name", textNode(a.Name))
	w.addFigures(entry, memberFigures, position, a)
	if w.forHost {
		addPreferences(entry, preferenceNode(a.Preference), preferenceNode(a.Claims))
		addBehaviours(entry, a)
	}
	if w.forHost && w.hasBallot(position) {
		addPair(entry, supportsKey, supportsNode(a.Supports))
	}
	w.addFigures(entry, networkFigures, position, a)
	return entry
}

// addFigures adds to an entry those of the listed figures that this party gets of one agent.
func (w *partWriter) addFigures(entry *yaml.Node, ids []figureID, position int, a *economy.Agent) {
	for _, id := range ids {
		if value, ok := w.figureForParty(id, position, a); ok && (id != absent || a.Absent) {
			addPair(entry, figures[id].key, plainNode(value))
		}
	}
}

// figureForParty returns as text a figure of the agent at a position, whose record is a. It reports false if the
// figure is for the other party, or if the scenario does not give it, so that a part states no needless default.
func (w *partWriter) figureForParty(id figureID, position int, a *economy.Agent) (string, bool) {
	spec := &figures[id]
	// A host is told of an absent agent too, since that is why the agent has no preference.
	if isForParty := spec.isPublic() != w.forHost || id == absent && a.Absent; !isForParty {
		return "", false
	}
	value, isGiven := w.figureOf(id, position, a)
	if spec.alwaysInRoster { // The roster then has the default too, so only the entry can tell.
		g := w.groupOf(position)
		isGiven = g.entry.figures[id].given() || g.columnOf(id) != noColumn
	}
	if !isGiven {
		return "", false
	}
	return spec.exactText(value), true
}

// addPreferences adds the keys of the mapping truth to an entry, and the mapping claims under the key claims unless
// that mapping is empty.
func addPreferences(entry, truth, claims *yaml.Node) {
	entry.Content = append(entry.Content, truth.Content...)
	if len(claims.Content) > 0 {
		addPair(entry, "claims", claims)
	}
}

// preferenceNode returns the mapping that states an agent's preference, such as {demand: a - p, params: {a: 40}}.
// The mapping is empty for a preference that is not stated.
func preferenceNode(p economy.Preference) *yaml.Node {
	mapping, key := &yaml.Node{Kind: yaml.MappingNode}, string(p.Statement)
	switch {
	case p.Statement == "":
		return mapping
	case isLoneNumber(p), isOneMove(p):
		addPair(mapping, key, numberNode(p.Values[0]))
	case p.Text == "":
		addPair(mapping, key, preferenceValuesNode(p))
	default:
		addPair(mapping, key, textNode(p.Text))
		if len(p.Values) > 0 {
			addPair(mapping, "params", preferenceValuesNode(p))
		}
	}
	return mapping
}

// preferenceValuesNode returns a preference's numbers on one line: as a mapping if they have names, or else as a list.
func preferenceValuesNode(p economy.Preference) *yaml.Node {
	values := &yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}
	for i, v := range p.Values {
		if len(p.Names) == 0 {
			values.Kind, values.Content = yaml.SequenceNode, append(values.Content, numberNode(v))
		} else {
			addPair(values, p.Names[i], numberNode(v))
		}
	}
	return values
}
