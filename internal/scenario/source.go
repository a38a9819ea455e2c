package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/table"
	"publicgood/internal/text"
)

// Source is what was understood of one entry under agents.
type Source struct {
	Agents    int          // how many agents the entry stands for, kept or not
	Name      string       // of the agent, or what the generated agents' names begin with
	Generated bool         // whether the entry has a count
	Table     *TableSource // nil unless the entry has a file

	votes  string // describes the ballots of a Pabulib file; "" for any other entry
	entry  *entry
	origin *origin
}

// TableSource is what was understood of a table.
type TableSource struct {
	Path string
	table.Layout
	Used    []Column // from left to right
	Ignored []string // the other columns' headers
}

// Column is a table's column that gives a field or a parameter.
type Column struct {
	Field   string // the key that the column gives, such as "endowment"
	Header  string
	Decimal string // the decimal mark, "point" or "comma", if any cell needed one
	Empty   int    // the number of empty cells

	index int // in the table, from 0
}

// String describes the entry for a terminal in one line. For a table, a few more lines follow, indented by two spaces.
func (s Source) String() string {
	heading := s.origin.label(s.entry.at) + ": " + s.describeAgents()
	if values := s.entry.describeValues(); values != "" {
		heading += ": " + values
	}
	lines := []string{heading}
	if s.Table != nil {
		lines = append(lines, s.Table.describe()...)
	}
	for i, line := range lines {
		lines[i] = text.Escape(line)
	}
	return strings.Join(lines, "\n  ")
}

// describeAgents says which agents the entry stands for: a name, a range of generated names, or a table's rows.
func (s Source) describeAgents() string {
	if s.Table != nil {
		return fmt.Sprintf("%s, %s", s.Table.Path, countOf(s.Agents, "row"))
	}
	if !s.Generated {
		return cmp.Or(s.votes, text.Quote(s.Name))
	}
	p := s.entry.population
	description := fmt.Sprintf("%s to %s, generated", text.Quote(p.nameOf(0)), text.Quote(p.nameOf(s.Agents-1)))
	if p.stride > 1 {
		description += fmt.Sprintf(" in steps of %d", p.stride)
	}
	return description
}

// describe returns a line about the table's layout, a line for each column that was used, and a line that lists the
// ignored columns if there are any.
func (t *TableSource) describe() []string {
	lines := []string{t.String()}
	for _, c := range t.Used {
		line := fmt.Sprintf("%s from column %s", c.Field, text.Quote(c.Header))
		if c.Decimal != "" {
			line += ", decimal " + c.Decimal
		}
		if c.Empty > 0 {
			line += ", " + countOf(c.Empty, "empty cell")
		}
		lines = append(lines, line)
	}
	if len(t.Ignored) > 0 {
		lines = append(lines, "ignored: "+text.QuoteAll(t.Ignored))
	}
	return lines
}

// describeValues lists the values that the entry gives all its agents, as in `weight 2, utility "log", a 0.5`.
func (e *entry) describeValues() string {
	values := slices.Concat(
		e.describeFigures(memberFigures),
		e.stated.truth.describeValues(),
		e.stated.claims.describeValues(),
		describeSupports(e.supports),
		e.describeFigures(networkFigures),
	)
	return strings.Join(values, ", ")
}

// describeFigures returns an item such as "weight 2" for each of the listed figures that the entry gives.
func (e *entry) describeFigures(ids []figureID) []string {
	var values []string
	for _, id := range ids {
		if description := figures[id].describe(e.figures[id]); description != "" {
			values = append(values, description)
		}
	}
	return values
}

// describeValues returns an item for the formula, for each number and for each parameter that an entry gives in a
// preference, such as `utility "log"` and "a 0.5".
func (p *preference) describeValues() []string {
	var values []string
	if p.notation == asFormula && p.formula != "" {
		values = append(values, p.fieldName()+" "+text.Quote(p.formula))
	}
	for _, number := range p.numbers {
		values = append(values, number.fieldName+" "+number.inEntry.String())
	}
	for _, param := range p.params {
		values = append(values, p.prefix+param.name+" "+param.inEntry.String())
	}
	return values
}

// countOf writes a count with a noun whose plural ends in s: "1 row" or "2 rows".
func countOf(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
