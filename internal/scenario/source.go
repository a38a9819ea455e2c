package scenario

import (
	"fmt"
	"strings"

	"publicgood/internal/table"
	"publicgood/internal/text"
)

// Source is what was understood of one entry under agents.
type Source struct {
	Line      int
	Agents    int
	Name      string       // of the agent, or that generated agents' names begin with
	Generated bool         // whether the entry has a count
	Table     *TableSource // nil unless the entry has a file

	entry *entry
}

// TableSource is what was understood of a table.
type TableSource struct {
	Path string
	table.Layout
	Used    []Column
	Ignored []string // the other columns' headers
}

// Column is a table's column that gives a field or a parameter.
type Column struct {
	Field   string
	Header  string
	Decimal string // "point" or "comma", if any cell needed one
	Empty   int    // cells

	index int
}

// String describes the entry for a terminal: in one line, and for a table in a
// few more that are indented by two spaces.
func (s Source) String() string {
	head := text.Quote(s.Name)
	var details []string
	switch {
	case s.Table != nil:
		head = fmt.Sprintf("%s, %s", s.Table.Path, plural(s.Agents, "row"))
		details = s.Table.describe()
	case s.Generated:
		p := s.entry.population
		head = fmt.Sprintf("%s to %s, generated", text.Quote(p.nameOf(0)), text.Quote(p.nameOf(s.Agents-1)))
		if p.every > 1 {
			head += fmt.Sprintf(" in steps of %d", p.every)
		}
	}
	if values := s.entry.describe(); values != "" {
		head += ": " + values
	}
	lines := append([]string{fmt.Sprintf("line %d: %s", s.Line, head)}, details...)
	for i, line := range lines {
		lines[i] = text.Escape(line)
	}
	return strings.Join(lines, "\n  ")
}

func (t *TableSource) describe() []string {
	lines := []string{t.String()}
	for _, c := range t.Used {
		line := fmt.Sprintf("%s from column %s", c.Field, text.Quote(c.Header))
		if c.Decimal != "" {
			line += ", decimal " + c.Decimal
		}
		if c.Empty > 0 {
			line += ", " + plural(c.Empty, "empty cell")
		}
		lines = append(lines, line)
	}
	if len(t.Ignored) > 0 {
		lines = append(lines, "ignored: "+text.QuoteAll(t.Ignored))
	}
	return lines
}

func (e *entry) describe() string {
	var parts []string
	add := func(given bool, name string, value any) {
		if given {
			parts = append(parts, fmt.Sprint(name, " ", value))
		}
	}
	add(e.weight.shape != absent, "weight", e.weight)
	add(e.costShare.shape != absent, "cost_share", e.costShare)
	add(e.endowment.shape != absent, "endowment", e.endowment)
	for _, p := range []preference{e.stated.truth, e.stated.claims} {
		add(p.form == asFormula && p.text != "", p.field(), text.Quote(p.text))
		for _, s := range p.slots {
			add(true, s.field, s.quantity)
		}
		for _, s := range p.params {
			add(true, p.prefix+s.name, s.quantity)
		}
	}
	add(e.delay > 0, "delay", e.delay)
	add(e.loss > 0, "loss", e.loss)
	return strings.Join(parts, ", ")
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
