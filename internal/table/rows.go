package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"publicgood/internal/text"
)

// checkRows refuses rows that would be misread, or lost without a word. It
// looks at the whole table, so that readers of different columns agree on the rows.
func (t *Table) checkRows(o Options) (err error) {
	if t.Key, err = t.Find(o.Key); err != nil {
		return err
	}
	if o.HeaderRow == 0 {
		if err := t.checkTitles(o); err != nil {
			return err
		}
	}
	narrowest := math.MaxInt
	for row := range t.Len() {
		narrowest = min(narrowest, t.grid.width(t.first+row))
	}
	for row := range t.Len() {
		if err := t.checkWidth(row, narrowest); err != nil {
			return err
		}
		if t.repeatsHeader(row) {
			return fmt.Errorf("%s: repeats the header; delete the row", t.Locator().Place(row, -1))
		}
		if err := t.checkSummary(row); err != nil {
			return err
		}
	}
	return nil
}

// checkTitles refuses data above the header, where sorting a sheet can leave it.
func (t *Table) checkTitles(o Options) error {
	for _, known := range o.Known {
		column, _ := t.Find(known) // a doubled header is reported if it is used
		for row := 0; column >= 0 && row < t.first-1; row++ {
			if _, ok := t.looseNumber(row-t.first, column); ok && t.grid.cell(row, t.Key) != "" {
				return fmt.Errorf("%s: row %d: looks like data but is above the header; move it, or set `header_row: %d` to leave it out",
					t.file(), t.grid.numbers[row], t.HeaderRow)
			}
		}
	}
	return nil
}

// checkWidth refuses a row that a stray delimiter has pushed past the header.
func (t *Table) checkWidth(row, narrowest int) error {
	width := t.grid.width(t.first + row)
	for column := len(t.Header); column < width; column++ {
		// Only empty cells spill over when the last column is empty, as in: ada,1,200,
		if t.cell(row, column) != "" || width > narrowest && t.splitsNumber(row) {
			return fmt.Errorf("%s: the row has %d cells and the header has %d; put quotes around a name or number that holds %s",
				t.Locator().Place(row, column), width, len(t.Header), text.Quote(string(t.Delimiter)))
		}
	}
	return nil
}

// splitsNumber reports whether a comma between two of the row's cells has digits on both sides.
func (t *Table) splitsNumber(row int) bool {
	for column := 1; t.Delimiter == ',' && column < len(t.Header); column++ {
		left, right := t.cell(row, column-1), t.cell(row, column)
		if column-1 != t.Key && left != "" && countDigits(left) == len(left) && countDigits(right) > 0 {
			return true
		}
	}
	return false
}

func (t *Table) repeatsHeader(row int) bool {
	for column, header := range t.Header {
		if !strings.EqualFold(t.cell(row, column), header) {
			return false
		}
	}
	return true
}

// summaryLabels are what spreadsheets and their users call a row of totals.
var summaryLabels = []string{
	"total", "totals", "grandtotal", "subtotal", "sum", "average", "mean",
	"summe", "gesamt", "ergebnis", "somme", "totale", "totaal", "suma",
}

// checkSummary refuses a row of totals, which would double the group's money.
// The label alone earns a warning in the last row, as it may be a real name.
func (t *Table) checkSummary(row int) error {
	name := t.cell(row, t.Key)
	if len(name) > len("grand total:") || row == 0 || !isSummaryLabel(name) {
		return nil
	}
	place := t.Locator().Place(row, -1)
	for column := range t.Header {
		if column != t.Key && t.sumsRowsAbove(row, column) {
			return fmt.Errorf("%s: %s is the sum of the rows above it, not an agent; delete the row", place, text.Quote(name))
		}
	}
	if row == t.Len()-1 {
		t.warn("%s: %s is read as an agent; delete the row if it is a summary", place, text.Quote(name))
	}
	return nil
}

func isSummaryLabel(name string) bool {
	// Most names are ruled out without the cost of folding them.
	if name == "" || strings.ContainsAny(name, "0123456789") {
		return false
	}
	return slices.Contains(summaryLabels, fold(strings.TrimSuffix(name, ":")))
}

// sumsRowsAbove reports whether a cell is the total of those above it, back to
// the header or the summary before.
func (t *Table) sumsRowsAbove(row, column int) bool {
	const rounding = 1e-3 // cells are often saved with fewer digits than were added up
	total, ok := t.looseNumber(row, column)
	sum := 0.0
	for above := row - 1; ok && above >= 0 && !isSummaryLabel(t.cell(above, t.Key)); above-- {
		v, _ := t.looseNumber(above, column)
		sum += v
	}
	return ok && math.Abs(sum-total) < rounding*math.Abs(total)
}
