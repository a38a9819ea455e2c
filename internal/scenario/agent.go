package scenario

import (
	"fmt"
	"math"
	"sort"
	"strings"

	"publicgood/internal/scenario/table"
)

// group is the kept agents of one entry, which are neighbours in the roster.
type group struct {
	first int // position in the roster
	entry *entry
	rows  *rows // nil unless the entry is a table
}

// rows are a table's kept agents.
type rows struct {
	locator table.Locator
	columns columns
	records []record
	cells   []float64 // by record: the endowment, then the model's parameters; NaN where the table has none
	models  []model
}

type record struct {
	row, model, firstCell int32
}

// model is a utility, and where each of its parameters comes from.
type model struct {
	utility string
	inTable bool // whether a cell named it, not the entry
	params  []tableParam
}

type tableParam struct {
	param         // the entry's value, if it has one
	field  string // "params.NAME"
	column int    // or -1
}

// Agent fills in the agent at position i of the roster, reusing into's slices.
// In the Public view it has only a name and a weight.
func (s *Scenario) Agent(i int, into *Agent) {
	g := s.groupOf(i)
	e, name := g.entry, s.Roster.Names[i]
	*into = Agent{
		Name: name, Weight: s.Roster.Weights[i], Utility: e.utility,
		Params: into.Params[:0], Values: into.Values[:0], Delay: e.delay, Loss: e.loss,
	}
	// value prefers the table's cell to the entry's quantity.
	value := func(cell float64, q quantity) (float64, bool) {
		if !math.IsNaN(cell) {
			return cell, true
		}
		if q.shape == absent {
			return 0, false
		}
		return q.draw(s.seed, name), true
	}
	add := func(cell float64, p *param) {
		if v, ok := value(cell, p.quantity); ok {
			into.Params, into.Values = append(into.Params, p.name), append(into.Values, v)
		}
	}

	m, cells := g.cellsOf(i)
	if m == nil {
		into.Endowment, _ = value(math.NaN(), e.endowment)
		for k := range e.params {
			add(math.NaN(), &e.params[k])
		}
		return
	}
	into.Utility = m.utility
	into.Endowment, _ = value(cells[0], e.endowment)
	for k := range m.params {
		add(cells[1+k], &m.params[k].param)
	}
}

// Fault returns an error about agent i's field, which is "utility", "endowment",
// "weight" or "params.NAME". It gives the line, or the row and column, that the
// value came from. The reason follows the field's name: "must be positive".
func (s *Scenario) Fault(i int, field, reason string) error {
	who := subject{"agent", s.Roster.Names[i]}
	return printable(fmt.Errorf("%s: %s%s %s", s.place(i, field), who, field, reason))
}

func (s *Scenario) place(i int, field string) string {
	g := s.groupOf(i)
	inEntry := fmt.Sprintf("%s:%d", s.path, g.entry.lineOf(field))
	if g.rows == nil {
		return inEntry
	}
	row := int(g.rows.records[i-g.first].row)
	if column := g.columnOf(i, field); column >= 0 {
		return g.rows.locator.Place(row, column)
	}
	return fmt.Sprintf("%s (for %s)", inEntry, g.rows.locator.Place(row, -1))
}

func (s *Scenario) groupOf(i int) *group {
	return &s.groups[sort.Search(len(s.groups), func(k int) bool { return s.groups[k].first > i })-1]
}

// cellsOf returns what a table holds in private about agent i, if anything.
func (g *group) cellsOf(i int) (*model, []float64) {
	if g.rows == nil || len(g.rows.models) == 0 {
		return nil, nil
	}
	r := g.rows.records[i-g.first]
	return &g.rows.models[r.model], g.rows.cells[r.firstCell:]
}

// columnOf returns the column that agent i's field came from, or would have
// come from were the cell not empty, or -1 if it came from the entry.
func (g *group) columnOf(i int, field string) int {
	m, cells := g.cellsOf(i)
	switch {
	case field == "name":
		return g.rows.columns.name
	case field == "weight":
		return g.rows.columns.weight
	case m == nil:
		return -1
	case field == "utility" && m.inTable:
		return g.rows.columns.utility
	case field == "endowment" && !math.IsNaN(cells[0]):
		return g.rows.columns.endowment
	}
	name, isParam := strings.CutPrefix(field, "params.")
	for k, p := range m.params {
		if isParam && p.name == name && (p.shape == absent || !math.IsNaN(cells[1+k])) {
			return p.column
		}
	}
	return -1
}
