package scenario

import (
	"math"
	"sort"

	"publicgood/internal/economy"
	"publicgood/internal/table"
)

// group is the agents that were kept from one entry. They are neighbours in the roster.
type group struct {
	first, end int // The group has the roster's positions from first up to, but not including, end.
	entry      *entry
	templates  []template   // one, or for a table one for each shape of row; none in the Public view
	rows       *keptRows    // nil unless the entry has a table
	ballots    *keptBallots // nil unless a table or a Pabulib file gives each agent a ballot, and in the Public view
	lines      []int32      // for each agent, its line in a Pabulib file; nil for any other entry

	privateFigures []figureID // those that the entry gives or that have cells; the others need no work for each agent
}

// keptRows is what remains of a table once it is loaded: the private numbers of the agents that were kept, and enough
// about its columns to say in an error where a number came from.
type keptRows struct {
	locator       table.Locator
	nameColumn    int
	figureColumns [figureCount]int // noColumn for a figure that the table does not give
	records       []rowRecord      // one for each agent of the group

	// cells holds the private numbers of all the records, with NaN for an empty cell. A record has first a cell for
	// each private figure that has a column, and then a cell for each number in its template that has a column.
	cells []float64
}

// rowRecord is one agent of a table. Its fields have 32 bits because a table may have ten million rows.
type rowRecord struct {
	row       int32 // in the table
	template  int32 // an index in group.templates, or noTemplate
	firstCell int32 // an index in keptRows.cells
}

// noTemplate is the template of a row whose private fields are not kept.
const noTemplate = -1

// cellQueue hands out the cells of one agent, in the order of keptRows.cells.
type cellQueue []float64

// next removes and returns the next cell if the number in question has a cell. Otherwise it returns NaN, which also
// stands for an empty cell.
func (q *cellQueue) next(hasCell bool) float64 {
	if !hasCell {
		return math.NaN()
	}
	cell := (*q)[0]
	*q = (*q)[1:]
	return cell
}

// Agent fills in the record of the agent at position i of the roster, and reuses the slices of into.
// In the Public view the record has only the public fields, as has that of an absent agent in any view.
func (s *Scenario) Agent(i int, into *economy.Agent) {
	g, name := s.groupOf(i), s.Roster.Names.At(i)
	emptied := func(p economy.Preference) economy.Preference {
		return economy.Preference{Names: p.Names[:0], Values: p.Values[:0]}
	}
	*into = economy.Agent{
		Name: name, Weight: s.Roster.Weights[i], Absent: s.Roster.IsAbsent(i), Supports: into.Supports[:0],
		Preference: emptied(into.Preference), Claims: emptied(into.Claims),
		Plays: economy.Behaviour(emptied(economy.Preference(into.Plays))), Starts: economy.Behaviour(emptied(economy.Preference(into.Starts))),
	}

	t, cells := g.privatePart(i)
	if t == nil {
		return
	}
	for _, id := range g.privateFigures {
		value := cells.next(g.hasCellFor(id))
		if math.IsNaN(value) {
			value = g.entry.figures[id].draw(s.Seed, name)
		}
		if !math.IsNaN(value) {
			figures[id].set(into, value)
		}
	}
	if g.ballots != nil {
		into.Supports = g.ballots.appendTo(into.Supports, i-g.first)
	} else if len(g.entry.supports) > 0 {
		into.Supports = appendDrawn(into.Supports, g.entry.supports, s.Seed, name)
	}
	into.Preference.Letters = s.Letters
	t.truth.fillIn(&into.Preference, &cells, s.Seed, name)
	if t.claims.isStated() {
		into.Claims.Letters = s.Letters
		t.claims.fillIn(&into.Claims, &cells, s.Seed, name)
	}
	for k, p := range t.behaviours() {
		if p.isStated() {
			p.fillIn(behavioursOf(into)[k], &cells, s.Seed, name)
		}
	}
}

// fillIn writes the named agent's version of the preference. It takes each number from the agent's cells, or else from
// the entry. A parameter that neither gives is left out, so that the family's default applies.
func (p *preference) fillIn(into *economy.Preference, cells *cellQueue, seed int64, agent string) {
	into.Statement, into.Text = p.statement, p.formula
	for i := range p.numbers {
		number := &p.numbers[i]
		value := cells.next(number.column != noColumn)
		if math.IsNaN(value) {
			value = number.inEntry.draw(seed, agent)
		}
		if math.IsNaN(value) {
			continue
		}
		into.Values = append(into.Values, value)
		if p.notation != asList {
			into.Names = append(into.Names, number.name)
		}
	}
}

// Records returns the scenario's agents in the way that a host reads them, which does not depend on this package.
func (s *Scenario) Records() *economy.Records {
	return &economy.Records{
		Scenario: s.Name, Seed: s.Seed, Names: s.Roster.Names,
		Read: s.Agent, Fault: s.Fault, Disagreements: s.Disagreements,
		IsGame: s.Terms.IsGame(), GameFault: s.gameFault,
	}
}

// groupOf returns the group that has the agent at position i of the roster.
func (s *Scenario) groupOf(i int) *group {
	return &s.groups[sort.Search(len(s.groups), func(k int) bool { return s.groups[k].end > i })]
}

// privatePart returns the template of the agent at position i of the roster, and its cells if it comes from a table.
// The template is nil in the Public view, and for an absent agent.
func (g *group) privatePart(i int) (*template, cellQueue) {
	switch {
	case len(g.templates) == 0:
		return nil, nil
	case g.rows == nil:
		return &g.templates[0], nil
	}
	record := g.rows.records[i-g.first]
	if record.template == noTemplate {
		return nil, nil
	}
	return &g.templates[record.template], g.rows.cells[record.firstCell:]
}

// hasCellFor reports whether the group's agents each have a cell in keptRows.cells for a private figure.
func (g *group) hasCellFor(id figureID) bool { return g.columnOf(id) != noColumn }

// columnOf returns the column of the group's table that gives a figure, or noColumn.
func (g *group) columnOf(id figureID) int {
	if g.rows == nil {
		return noColumn
	}
	return g.rows.figureColumns[id]
}

// hasBallot reports whether the scenario holds a ballot, even a blank one, for the agent at position i of the roster.
func (s *Scenario) hasBallot(i int) bool {
	g := s.groupOf(i)
	t, _ := g.privatePart(i)
	return t != nil && (g.ballots != nil || g.entry.supportsAt != noLocation)
}
