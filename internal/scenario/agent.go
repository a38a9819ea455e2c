package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/table"
)

// group is the kept agents of one entry, which are neighbours in the roster.
type group struct {
	first, end int // positions in the roster
	entry      *entry
	models     []model // one, but for a table; none in the Public view
	rows       *rows   // nil unless the entry is a table
}

// rows are a table's kept agents.
type rows struct {
	locator table.Locator
	columns map[string]int // of the fields that every agent has, or -1
	records []record
	cells   []float64 // by record: the endowment, then each of its model's slots that has a column; NaN if empty
}

type record struct {
	row, model, firstCell int32
}

// Agent fills in the agent at position i of the roster, reusing into's slices.
// In the Public view it has only a name and a weight.
func (s *Scenario) Agent(i int, into *economy.Agent) {
	g := s.groupOf(i)
	e, name := g.entry, s.Roster.Names.At(i)
	*into = economy.Agent{
		Name: name, Weight: s.Roster.Weights[i], Delay: e.delay, Loss: e.loss,
		Preference: economy.Preference{Names: into.Preference.Names[:0], Values: into.Preference.Values[:0]},
		Claims:     economy.Preference{Names: into.Claims.Names[:0], Values: into.Claims.Values[:0]},
	}
	m, cells := g.modelOf(i)
	if m == nil {
		return
	}
	// next takes the next cell if there is one to take, and falls back on the entry.
	next := func(inTable bool, q *quantity) (float64, bool) {
		if inTable {
			cell := cells[0]
			cells = cells[1:]
			if !math.IsNaN(cell) {
				return cell, true
			}
		}
		if q.shape == absent {
			return 0, false
		}
		return q.draw(uint64(s.Seed), name), true
	}
	fill := func(into *economy.Preference, p *preference) {
		into.Statement, into.Text = p.statement, p.text
		for k := range p.slots {
			slot := &p.slots[k]
			v, found := next(slot.column >= 0, &slot.quantity)
			if found {
				into.Values = append(into.Values, v)
			}
			if found && p.form != asList {
				into.Names = append(into.Names, slot.name)
			}
		}
	}
	into.Endowment, _ = next(g.rows != nil, &e.endowment)
	fill(&into.Preference, &m.truth)
	fill(&into.Claims, &m.claims)
}

// Records returns the scenario's agents as a host reads them.
func (s *Scenario) Records() *economy.Records {
	return &economy.Records{Scenario: s.Name, Seed: s.Seed, Names: s.Roster.Names, Read: s.Agent, Fault: s.Fault, Disagreements: s.Disagreements}
}

// Fault returns an error about agent i's field, such as "endowment", "demand",
// "params.a", "benefit.slate" or "claims.utility". It gives the line, or the row and column,
// that the value came from. The reason follows the field's name: "must be positive".
func (s *Scenario) Fault(i int, field, reason string) error {
	who := subject{"agent", s.Roster.Names.At(i)}
	return printable(fmt.Errorf("%s: %s%s %s", s.place(i, field), who, field, reason))
}

func (s *Scenario) place(i int, field string) string {
	g := s.groupOf(i)
	line, column := g.sourceOf(i, field)
	inEntry := s.at(cmp.Or(line, g.entry.line))
	if g.rows == nil {
		return inEntry
	}
	row := int(g.rows.records[i-g.first].row)
	if column >= 0 {
		return g.rows.locator.Place(row, column)
	}
	return fmt.Sprintf("%s (for %s)", inEntry, g.rows.locator.Place(row, -1))
}

func (s *Scenario) groupOf(i int) *group {
	return &s.groups[sort.Search(len(s.groups), func(k int) bool { return s.groups[k].first > i })-1]
}

// modelOf returns what is private about agent i, if anything: its model, and its cells of a table.
func (g *group) modelOf(i int) (*model, []float64) {
	switch {
	case len(g.models) == 0:
		return nil, nil
	case g.rows == nil:
		return &g.models[0], nil
	}
	r := g.rows.records[i-g.first]
	return &g.models[r.model], g.rows.cells[r.firstCell:]
}

// sourceOf returns the entry's line for agent i's field, or 0, and the column that
// it came from, or would have come from were the cell not empty, or -1.
func (g *group) sourceOf(i int, field string) (line, column int) {
	m, cells := g.modelOf(i)
	e := g.entry
	if slices.Contains(figureFields, field) {
		line = map[string]int{"weight": e.weight.line, "cost_share": e.costShare.line, "endowment": e.endowment.line}[field]
		if g.rows == nil || field == "endowment" && (m == nil || math.IsNaN(cells[0])) {
			return line, -1
		}
		return line, g.rows.columns[field]
	}
	if m == nil {
		return 0, -1
	}

	cell := 0
	for _, s := range slices.Concat(m.truth.slots, m.claims.slots) {
		if s.column >= 0 {
			cell++
		}
		switch {
		case s.field != field:
		case s.column >= 0 && (s.shape == absent || !math.IsNaN(cells[cell])):
			return 0, s.column
		case s.shape != absent:
			return s.line, -1
		}
	}
	p := &m.truth
	if strings.HasPrefix(field, "claims") {
		p = &m.claims
	}
	if strings.HasPrefix(field, p.prefix+"params") && p.form == asFormula && (p.paramsLine != 0 || p.statement == economy.ByUtility) {
		return p.paramsLine, -1
	}
	return p.line, p.column
}
