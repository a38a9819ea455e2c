package report

import (
	"fmt"
	"strings"

	"github.com/rivo/uniseg"

	"publicgood/internal/text"
)

const (
	maxNameWidth   = 40 // terminal cells
	maxListedNames = 10
)

// shortName is Text held to maxNameWidth. It gives up the middle, because
// similar names tend to differ at the end.
func shortName(name string) string {
	name = text.Printable(name)
	width := uniseg.StringWidth(name)
	if width <= maxNameWidth {
		return name
	}
	const tailWidth = maxNameWidth / 4
	head, _ := cut(name, maxNameWidth-tailWidth-2)
	_, tail := cut(name, width-tailWidth)
	return head + "…" + tail
}

// cut splits s after as many whole characters as fit in width cells.
func cut(s string, width int) (head, rest string) {
	rest = s
	for rest != "" {
		_, next, cells, _ := uniseg.FirstGraphemeClusterInString(rest, -1)
		if width -= cells; width < 0 {
			break
		}
		rest = next
	}
	return s[:len(s)-len(rest)], rest
}

// nameList lists the first few names and counts the others. A name with a
// comma is quoted, lest it read as two.
func nameList(names []string) string {
	shown := make([]string, min(len(names), maxListedNames))
	for i := range shown {
		shown[i] = shortName(names[i])
		if strings.Contains(shown[i], ",") {
			shown[i] = `"` + shown[i] + `"`
		}
	}
	list := strings.Join(shown, ", ")
	if others := len(names) - len(shown); others > 0 {
		return fmt.Sprintf("%s and %s more", list, integer(others))
	}
	return list
}

// writeColumns aligns rows by their width on a terminal, which text/tabwriter
// cannot do for wide or combining characters. The first textColumns are
// aligned left and the others, which hold numbers, right.
func writeColumns(out *strings.Builder, indent string, textColumns int, rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(cell))
		}
	}
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell))
			if i < textColumns {
				cells[i] = cell + padding
			} else {
				cells[i] = padding + cell
			}
		}
		out.WriteString(indent + strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
}
