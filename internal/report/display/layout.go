package display

import (
	"strings"

	"github.com/rivo/uniseg"
)

// Width is the most terminal cells that a line of our own words takes.
const Width = 100

// ColumnGap separates two columns on a terminal.
const ColumnGap = "  "

// Align pads the texts of each row to their column's width, and joins them into one line. The first
// leftAligned columns are padded on the right, and the others on the left. No row may be longer than
// the first. Unlike text/tabwriter, Align measures wide and combining characters as a terminal shows them.
func Align(rows [][]string, leftAligned int) (lines []string) {
	if len(rows) == 0 {
		return nil
	}
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, s := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(s))
		}
	}
	for _, row := range rows {
		padded := make([]string, len(row))
		for i, s := range row {
			padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(s))
			if i < leftAligned {
				padded[i] = s + padding
			} else {
				padded[i] = padding + s
			}
		}
		lines = append(lines, strings.Join(padded, ColumnGap))
	}
	return lines
}

// Hang writes s after the start of a line, wrapped to Width. Its further lines are indented as far as its first.
func Hang(start, s string) string {
	margin := uniseg.StringWidth(start)
	return start + strings.Join(Wrap(s, Width-margin), "\n"+strings.Repeat(" ", margin))
}
