package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/stringlist"
	"publicgood/internal/text"
)

// Load reads the scenario at path, with the tables that it names.
// Every error is about bad input, and is one line that gives the place, the field and the cause.
func Load(path string, o Options) (*Scenario, error) {
	located, err := o.Mounts.Locate(path)
	if err != nil {
		return nil, printable(fmt.Errorf("%s: %w", path, err))
	}
	f, err := open(path, located)
	if err != nil {
		return nil, err
	}
	return f.Load(o)
}

// Load applies the overrides to a parsed scenario, checks its values and reads its tables.
// Its errors are like those of the function [Load].
func (f *File) Load(o Options) (*Scenario, error) {
	s, err := newLoader(f, o).load(f.root)
	if err != nil && len(f.truncatedNames) > 0 {
		// A name that a # has cut short is a likely cause, for example of two agents that are both called Flat.
		err = fmt.Errorf("%w (%s)", err, f.truncatedNames[0])
	}
	return s, printable(err)
}

// printable returns an error that is safe to show on a terminal. A path or a key in the message may contain control
// codes, which are then escaped. An error without any is returned unchanged, so errors.Is still works on it.
func printable(err error) error {
	if err == nil {
		return nil
	}
	if escaped := text.Escape(err.Error()); escaped != err.Error() {
		return errors.New(escaped)
	}
	return err
}

// loader builds a Scenario, entry by entry.
type loader struct {
	reader
	options  Options
	scenario *Scenario

	// The roster so far. A public figure's slice is nil while no agent has been given that figure.
	names         stringlist.Builder
	rosterFigures [figureCount][]float64

	projects map[string]bool // the names of an election's projects
	voters   *pabulibVoters  // nil unless the scenario is a Pabulib file

	generatedNameBytes int                            // an upper bound, over all the populations so far
	parameterCache     map[formulaKey]formulaAnalysis // what Options.ParametersOf has answered
}

// newLoader prepares to load a file once with the given options.
func newLoader(f *File, o Options) *loader {
	origin := f.origin
	origin.overrides = slices.Clone(o.Overrides)
	for _, setting := range o.Set {
		origin.overrides = append(origin.overrides, Override{Setting: setting})
	}
	l := &loader{
		reader:         reader{origin: origin, warnings: slices.Concat(f.warnings, f.truncatedNames)},
		options:        o,
		voters:         f.voters,
		projects:       map[string]bool{},
		scenario:       &Scenario{origin: origin, view: o.View},
		parameterCache: map[formulaKey]formulaAnalysis{},
	}
	for _, id := range publicFigures {
		if figures[id].alwaysInRoster {
			l.rosterFigures[id] = []float64{}
		}
	}
	return l
}

// load reads the settings and then the agents from a document, and returns the scenario or the first error.
func (l *loader) load(root *yaml.Node) (*Scenario, error) {
	s := l.scenario
	top := l.mapping(field{name: "a scenario", at: locationOf(root), node: l.applyOverrides(root)}, "")
	l.checkFormat(top.get("format"))
	l.refuseUnknownKeys(top, topKeys)
	l.checkElectionKeys(top)
	s.Settings, s.givenSettings = l.settings(top, l.options.Procedures), top.without("agents")
	for _, project := range s.Terms.Projects {
		l.projects[project.Name] = true
	}
	if top.has("warning") {
		l.warnings = append(l.warnings, l.text(top.get("warning"), ""))
	}
	l.addEntries(top.get("agents"))
	l.checkRosterAsWhole(top.get("agents"))
	if l.err == nil {
		l.finishRoster()
	}
	if l.err != nil {
		return nil, l.err
	}
	s.Barrier.Timeout = cmp.Or(s.Barrier.Timeout, defaultTimeout(s.Total))
	for _, warning := range l.warnings {
		s.Warnings = append(s.Warnings, text.Escape(warning))
	}
	return s, nil
}

// addEntries adds the agents of each entry in the list under the key agents, and stops at the first error.
func (l *loader) addEntries(agents field) {
	if l.options.People && (!agents.given() || isBlank(agents.node)) {
		return
	}
	if !agents.given() {
		l.failf(topOfFile, "agents is missing: list at least one agent")
		return
	}
	isList := agents.node.Kind == yaml.SequenceNode
	isEmptyList := isList && len(agents.node.Content) == 0
	// `planner split` writes a file even for a shard that gets no agent.
	mayBeEmpty := l.options.View == Private || l.options.People
	switch {
	case isBlank(agents.node), isEmptyList && !mayBeEmpty:
		l.failf(agents.at, "agents is empty: list at least one agent")
	case !isList:
		l.refuse(agents, "a list", "begin each entry with `- name:` or `- file:`")
	}
	for i := 0; i < len(agents.node.Content) && l.err == nil; i++ {
		l.addEntry(agents.node.Content[i])
	}
}

// checkRosterAsWhole refuses a roster in which nobody bears the cost, nobody has a vote, or nobody is present.
// A host sees only some of the agents, so it leaves this check to the planner.
func (l *loader) checkRosterAsWhole(agents field) {
	if seesAllAgents := l.options.View != Private && l.options.Keep == nil; !seesAllAgents {
		return
	}
	allHave := func(id figureID, value float64) bool {
		values := l.rosterFigures[id]
		return values != nil && !slices.ContainsFunc(values, func(v float64) bool { return v != value })
	}
	l.subject = subject{}
	switch {
	case allHave(costShare, 0):
		l.failf(agents.at, "cost_share is 0 for every agent, so nobody would bear the cost")
	case allHave(votes, 0):
		l.failf(agents.at, "votes is 0 for every agent, so nobody could decide")
	case allHave(absent, 1):
		l.failf(agents.at, "every agent is absent, so nobody could decide; at least one must state a preference")
	}
}

// finishRoster gives the scenario its roster, indexed by name, and refuses a name that occurs twice.
func (l *loader) finishRoster() {
	s := l.scenario
	roster, duplicate := indexNames(l.names.List())
	for _, id := range publicFigures {
		*figures[id].inRoster(&roster) = l.rosterFigures[id]
	}
	s.Roster = roster
	if duplicate >= 0 {
		first, _ := roster.Index(roster.Names.At(duplicate))
		l.fail(s.Fault(duplicate, "name", "is a duplicate; the first is at "+s.describeSource(first, "name")))
	}
}

// checkAgentLimit refuses an entry whose count of agents would take the scenario beyond MaxAgents.
func (l *loader) checkAgentLimit(e *entry, count int) {
	if total := l.scenario.Total + count; total > MaxAgents {
		l.failf(e.at, "the roster has more than the limit of %d agents (got %d so far)", MaxAgents, total)
	}
}

// reserve allocates room in the roster for count more agents, whose names take nameBytes together.
// With Options.Keep it does nothing, because few of those agents may be kept.
func (l *loader) reserve(count, nameBytes int) {
	if l.options.Keep != nil {
		return
	}
	l.names.Grow(count, nameBytes)
	for id, values := range l.rosterFigures {
		if values != nil {
			l.rosterFigures[id] = slices.Grow(values, count)
		}
	}
}

// keepsLastCounted reports whether to hold the agent that was last counted in Scenario.Total, which has the given name.
func (l *loader) keepsLastCounted(name string) bool {
	// Keep gets a copy so that, when there is no Keep, a generated name can stay on the stack.
	return l.options.Keep == nil || l.options.Keep(l.scenario.Total-1, strings.Clone(name))
}

// addToRoster appends an agent's name and public figures to the roster.
// Each figure is the agent's cell in a table, or else its entry's value, or else the default.
func (l *loader) addToRoster(e *entry, name string, cells *figureCells) {
	if !l.names.Fits(name) {
		l.failf(e.at, "the agents' names take more than the limit of %d MiB; shorten them", stringlist.MaxBytes>>20)
		return
	}
	for _, id := range publicFigures {
		values, value := &l.rosterFigures[id], cells[id]
		if math.IsNaN(value) {
			value = e.figures[id].draw(l.scenario.Seed, name)
		}
		isGiven := !math.IsNaN(value)
		switch {
		case isGiven && *values == nil: // This is the first agent with the figure, so all before it have the default.
			*values = append(slices.Repeat([]float64{figures[id].fallback}, l.names.Len()), value)
		case isGiven:
			*values = append(*values, value)
		case *values != nil:
			*values = append(*values, figures[id].fallback)
		}
	}
	l.names.Add(name)
}

// notePrivateField records that the scenario holds a private key, so that a planner can warn that it should not.
func (l *loader) notePrivateField(key string) {
	l.scenario.PrivateFields = appendIfNew(l.scenario.PrivateFields, key)
}
