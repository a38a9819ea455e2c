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

// Load reads the scenario at path, with the tables that it names. Every error
// is bad input, and is one line that gives the place, the field and the cause.
func Load(path string, o Options) (*Scenario, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	return f.Load(o)
}

// Load is the function of that name, for a file that is parsed already.
func (f *File) Load(o Options) (*Scenario, error) {
	s, err := f.load(o)
	if err != nil && len(f.cutNames) > 0 {
		err = fmt.Errorf("%w (%s)", err, f.cutNames[0])
	}
	return s, printable(err)
}

// printable keeps whatever a path or a key may hold from reaching a terminal.
func printable(err error) error {
	if err == nil {
		return nil
	}
	if safe := text.Escape(err.Error()); safe != err.Error() {
		return errors.New(safe)
	}
	return err
}

// loader builds a Scenario, entry by entry.
type loader struct {
	reader
	options    Options
	scenario   *Scenario
	names      stringlist.Builder
	weights    []float64
	nameBytes  int
	costShares []float64 // nil until an agent has one
	lookups    map[formulaKey]lookup
}

func (f *File) load(o Options) (*Scenario, error) {
	s := &Scenario{origin: origin{f.path, slices.Clone(o.Overrides)}, view: o.View}
	for _, setting := range o.Set {
		s.overrides = append(s.overrides, Override{Setting: setting})
	}
	l := &loader{reader: reader{origin: s.origin, warnings: slices.Concat(f.warnings, f.cutNames)}, options: o, scenario: s, lookups: map[formulaKey]lookup{}}
	top := l.mapping(field{name: "a scenario", line: f.root.Line, node: l.applyOverrides(f.root)}, "")
	l.checkFormat(top.get("format"))
	l.allow(top, topKeys...)
	s.Settings = l.settings(top, o.Procedures)
	if f := top.get("warning"); f.given() {
		l.warnings = append(l.warnings, l.text(f, ""))
	}
	l.addEntries(top.get("agents"))
	if l.costShares != nil && slices.Max(l.costShares) == 0 && o.View != Private && o.Keep == nil {
		l.subject = subject{}
		l.failf(top.lineOf("agents"), "cost_share is 0 for every agent, so nobody would bear the cost")
	}
	if l.err != nil {
		return nil, l.err
	}

	s.Barrier.Timeout = cmp.Or(s.Barrier.Timeout, defaultTimeout(s.Total))
	s.top = slices.DeleteFunc(top, func(f field) bool { return f.key == "agents" })
	var repeated int
	s.Roster, repeated = indexRoster(l.names.List(), l.weights)
	s.Roster.CostShares = l.costShares
	if repeated >= 0 {
		first, _ := s.Roster.Index(s.Roster.Names.At(repeated))
		return nil, s.Fault(repeated, "name", "is a duplicate; the first is at "+s.place(first, "name"))
	}
	for _, warning := range l.warnings {
		s.Warnings = append(s.Warnings, text.Escape(warning))
	}
	return s, nil
}

func (l *loader) addEntries(agents field) {
	switch {
	case !agents.given():
		l.failf(1, "agents is missing: list at least one agent")
	case isBlank(agents.node) || agents.node.Kind == yaml.SequenceNode && len(agents.node.Content) == 0 && l.options.View != Private: // a shard may be []
		l.failf(agents.line, "agents is empty: list at least one agent")
	case agents.node.Kind != yaml.SequenceNode:
		l.refuse(agents, "a list", "begin each entry with `- name:` or `- file:`")
	}
	for i := 0; l.err == nil && i < len(agents.node.Content); i++ {
		l.addEntry(agents.node.Content[i])
	}
}

func (l *loader) addEntry(item *yaml.Node) {
	l.subject = subject{}
	m := l.mapping(field{name: "an entry under agents", line: item.Line, node: resolve(item)}, "")
	for _, key := range privateKeys {
		if m.get(key).given() {
			l.notePrivate(key)
		}
	}
	e := &entry{line: item.Line}
	if m.get("file").given() {
		l.addTable(e, m)
		return
	}

	name := l.name(m.get("name"), "")
	if name != "" {
		l.subject = subject{"agent", name}
	}
	l.allow(m, entryKeys...)
	if name == "" {
		l.failf(e.line, "an entry under agents needs a name or a file")
	}
	l.readPublic(e, m)
	e.population = l.population(m, name)
	source := Source{Line: e.line, Name: name, Agents: 1, Generated: e.population != nil, entry: e}
	if source.Generated {
		source.Agents = e.population.size()
	}
	l.checkRoom(e.line, source.Agents)
	if l.err != nil {
		return
	}

	first := l.names.Len()
	if source.Generated {
		l.generate(e)
	} else {
		l.addNamed(e, name)
	}
	if l.names.Len() == first {
		return
	}
	g := group{first: first, end: l.names.Len(), entry: e}
	if l.options.View != Public {
		l.readPrivate(e, m)
		g.models = []model{l.modelOf(e)}
	}
	l.scenario.groups = append(l.scenario.groups, g)
	l.scenario.Sources = append(l.scenario.Sources, source)
}

func (l *loader) checkRoom(line, count int) {
	if total := l.scenario.Total + count; total > MaxAgents {
		l.failf(line, "the roster has more than the limit of %d agents (got %d so far)", MaxAgents, total)
	}
}

// reserve makes room for count more agents whose names have so many bytes, if all are to be kept.
func (l *loader) reserve(count, bytes int) {
	if l.options.Keep == nil {
		l.names.Grow(count, bytes)
		l.weights = slices.Grow(l.weights, count)
	}
}

// addNamed counts an agent whose figures are all its entry's, and holds it if it is to be kept.
func (l *loader) addNamed(e *entry, name string) {
	l.scenario.Total++
	if l.keeps(name) {
		l.enlist(e, name, math.NaN(), math.NaN())
	}
}

// keeps reports whether to hold the agent that was last counted.
func (l *loader) keeps(name string) bool {
	// The copy lets a generated name stay on the stack when there is no Keep.
	return l.options.Keep == nil || l.options.Keep(l.scenario.Total-1, strings.Clone(name))
}

// enlist adds an agent to the roster. A figure that is NaN is left to the entry.
func (l *loader) enlist(e *entry, name string, weight, costShare float64) {
	if !l.names.Fits(name) {
		l.failf(e.line, "the agents' names take more than the limit of %d MiB; shorten them", stringlist.MaxBytes>>20)
		return
	}
	if l.costShares == nil && (!math.IsNaN(costShare) || e.costShare.shape != absent) {
		l.costShares = slices.Repeat([]float64{1}, l.names.Len())
	}
	if l.costShares != nil {
		l.costShares = append(l.costShares, l.figure(costShare, e.costShare, name))
	}
	l.names.Add(name)
	l.weights = append(l.weights, l.figure(weight, e.weight, name))
}

// figure is a public figure: the table's cell, or else the entry's, or else 1.
func (l *loader) figure(cell float64, q quantity, name string) float64 {
	switch {
	case !math.IsNaN(cell):
		return cell
	case q.shape == absent:
		return 1
	}
	return q.draw(uint64(l.scenario.Seed), name)
}

func (l *loader) notePrivate(key string) {
	if s := l.scenario; !slices.Contains(s.PrivateFields, key) {
		s.PrivateFields = append(s.PrivateFields, key)
	}
}
