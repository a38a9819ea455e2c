package tabular

import (
	"cmp"
	"strings"

	"publicgood/internal/report/display"
	"publicgood/internal/text"
)

// noteIndent sets a note off from the row above it.
const noteIndent = "    "

// Show returns a cell of the column as people read it. The text is safe to print, but has no HTML escapes.
// A long name is shortened.
func (c Column) Show(cell Cell) string {
	if cell.content == name {
		return display.Shorten(cell.text, cmp.Or(c.Width, display.NameWidth))
	}
	return c.ShowWhole(cell)
}

// ShowWhole is Show for a place in which a long name can wrap.
func (c Column) ShowWhole(cell Cell) string {
	switch {
	case cell.content == empty:
		return c.Missing
	case cell.content != number:
		return text.Printable(cell.text)
	case c.Format == nil:
		return display.Figure(cell.number)
	}
	return c.Format(cell.number)
}

// Terminal returns the headings and the rows as aligned lines, each of which starts with indent.
// It leaves the legend to the caller. It must see every row to find the widths, so it suits short tables.
func (t Table) Terminal(indent string) string {
	var headings []string
	labels := 0
	for i, column := range t.Columns {
		headings = append(headings, column.Heading)
		if column.Type == Labels {
			labels = i + 1
		}
	}
	rows, messages, notes := [][]string{headings}, []string{""}, []string{""}
	for row := range t.Rows {
		shown := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			shown[i] = t.Columns[i].Show(cell)
		}
		if row.Role == Omitted {
			shown[0] = "… " + shown[0]
		}
		rows, messages, notes = append(rows, shown), append(messages, row.Message), append(notes, row.Note)
	}

	var out strings.Builder
	for i, aligned := range display.Align(rows, labels) {
		line := indent + aligned
		if messages[i] != "" {
			line = display.Hang(line+display.ColumnGap, messages[i])
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
		if notes[i] != "" {
			out.WriteString(display.Hang(indent+noteIndent, notes[i]) + "\n")
		}
	}
	return out.String()
}
