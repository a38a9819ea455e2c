package page

import (
	"math"

	"publicgood/internal/numeric"
	"publicgood/internal/report/tabular"
)

// An htmlTable is a table with its cells written out, as the template "table" in parts.html takes it.
type htmlTable struct {
	*tabular.Table
	Body  []htmlRow
	Total *htmlRow
}

// Span returns the number of the table's columns, with that of the bars.
func (t htmlTable) Span() int { return len(t.Columns) + 1 }

// An htmlRow is one row of an htmlTable. The template escapes its texts.
type htmlRow struct {
	Label   string // the first cell, which heads the row
	Cells   []htmlCell
	Message string
	Note    string
	Omitted bool // the row stands for those that are not listed

	Bar float64
	// BarStart and BarWidth draw Bar to scale, in per cent of its column's width.
	BarStart, BarWidth float64
}

// An htmlCell is a cell after the first of its row.
type htmlCell struct {
	Text    string
	Heading string // its column's, if a phone shows that beside the cell
}

// layOut prepares a table for the template. It holds all rows at once, so the table must be short.
func layOut(t *tabular.Table) htmlTable {
	laid := htmlTable{Table: t}
	for row := range t.Rows {
		next := htmlRow{
			Label:   t.Columns[0].ShowWhole(row.Cells[0]),
			Message: row.Message, Note: row.Note, Omitted: row.Role == tabular.Omitted, Bar: row.Bar,
		}
		for i := 1; i < len(row.Cells); i++ {
			cell := htmlCell{Text: t.Columns[i].Show(row.Cells[i])}
			if t.Titled {
				cell.Heading = t.Columns[i].Heading
			}
			next.Cells = append(next.Cells, cell)
		}
		if row.Role == tabular.Total {
			laid.Total = &next
		} else {
			laid.Body = append(laid.Body, next)
		}
	}
	scaleBars(laid.Body)
	return laid
}

// scaleBars fits the rows' bars into one column. All bars start at a common zero, and a negative one
// extends to the left of it.
func scaleBars(rows []htmlRow) {
	var low, high float64
	for _, row := range rows {
		if numeric.Finite(row.Bar) {
			low, high = min(low, row.Bar), max(high, row.Bar)
		}
	}
	percent := func(v float64) float64 { return math.Round(v/(high-low)*1000) / 10 } // with one decimal
	for i, row := range rows {
		if numeric.Finite(row.Bar) && high > low {
			rows[i].BarStart, rows[i].BarWidth = percent(min(row.Bar, 0)-low), percent(math.Abs(row.Bar))
		}
	}
}
