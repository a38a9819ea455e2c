package display

import (
	"strings"

	"github.com/rivo/uniseg"
)

// Width is the most cells that a line of our own words takes on a terminal.
const Width = 100

// A Table is a name and some figures in each row, for a terminal or a page.
type Table struct {
	Head   []string // the names' heading, then the figures'
	Rows   []Row
	Total  *Row
	Legend []string // sentences on the columns
}

// A Row is one line of a Table. All but its Name is safe to print.
type Row struct {
	Name    string
	Cells   []string
	Instead string  // says why there are no Cells
	Several bool    // it adds up rows that are not shown
	Size    float64 // for a bar beside the name
}

// String lays the table out for a terminal, without its legend.
func (t Table) String() string {
	const indent = "  "
	all := t.Rows
	if t.Total != nil {
		all = append(all[:len(all):len(all)], *t.Total)
	}
	cells := [][]string{t.Head}
	for _, row := range all {
		name := ShortName(row.Name)
		if row.Several {
			name = "… " + name
		}
		cells = append(cells, append([]string{name}, row.Cells...))
	}
	widths := columnWidths(cells)
	var out strings.Builder
	for i, row := range cells {
		line := indent + align(row, widths, 1)
		if i > 0 && all[i-1].Instead != "" {
			margin := len(indent) + widths[0] + len(columnGap)
			line += columnGap + strings.Join(Wrap(all[i-1].Instead, Width-margin), "\n"+strings.Repeat(" ", margin))
		}
		out.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return out.String()
}

const columnGap = "  "

// WriteColumns aligns rows by their width on a terminal, which text/tabwriter
// cannot do for wide or combining characters. The first textColumns are
// aligned left and the others, which hold numbers, right.
func WriteColumns(out *strings.Builder, textColumns int, rows [][]string) {
	widths := columnWidths(rows)
	for _, row := range rows {
		out.WriteString(strings.TrimRight(align(row, widths, textColumns), " ") + "\n")
	}
}

func columnWidths(rows [][]string) []int {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], uniseg.StringWidth(cell))
		}
	}
	return widths
}

func align(row []string, widths []int, textColumns int) string {
	cells := make([]string, len(row))
	for i, cell := range row {
		padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell))
		if i < textColumns {
			cells[i] = cell + padding
		} else {
			cells[i] = padding + cell
		}
	}
	return strings.Join(cells, columnGap)
}
