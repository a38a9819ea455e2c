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
	if t.key, err = t.Find(o.Key); err != nil {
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
		if err := t.checkTotal(row); err != nil {
			return err
		}
	}
	t.warnOfFooter()
	return nil
}

// checkTitles looks for data above the header, where sorting a sheet can leave
// it. A title such as "Members, 2024" has the same shape, so a year or an empty
// row in between makes it a warning.
func (t *Table) checkTitles(o Options) error {
	for row := t.first - 2; row >= 0; row-- {
		for _, known := range o.Known {
			column, _ := t.Find(known) // a doubled header is reported if it is used
			if column < 0 || t.grid.cell(row, t.key) == "" {
				continue
			}
			v, ok := t.looseNumber(row-t.first, column)
			if !ok {
				continue
			}
			number := int(t.grid.numbers[row])
			doubt := fmt.Sprintf("%s: row %d: looks like data but is above the header", t.file(), number)
			cure := fmt.Sprintf("move it, or set `header_row: %d` if it is a title", t.HeaderRow)
			if isYear := v == math.Trunc(v) && 1800 <= v && v <= 2200; number == t.HeaderRow-1 && !isYear {
				return fmt.Errorf("%s; %s", doubt, cure)
			}
			t.warn("%s, and is left out; %s", doubt, cure)
			return nil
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
		if column-1 != t.key && left != "" && text.CountDigits(left) == len(left) && text.CountDigits(right) > 0 {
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
	"total", "totals", "subtotal", "sum", "average", "mean",
	"summe", "gesamt", "ergebnis", "somme", "totale", "totaal", "suma",
}

// isSummaryLabel also knows the likes of "Grand Total" and "Total (4 members)".
func isSummaryLabel(name string) bool {
	const total = "total"
	name = strings.TrimSuffix(name, ":")
	if first, _, several := strings.Cut(name, " "); several {
		return strings.EqualFold(first, total) || strings.EqualFold(name[strings.LastIndexByte(name, ' ')+1:], total)
	}
	return slices.ContainsFunc(summaryLabels, func(label string) bool {
		return len(label) == len(name) && strings.EqualFold(label, name)
	})
}

// checkTotal refuses a row of totals, which would double the group's money. It
// takes both the label and the arithmetic, as Total may be a real name.
func (t *Table) checkTotal(row int) error {
	name := t.cell(row, t.key)
	if !isSummaryLabel(name) {
		return nil
	}
	for column := range t.Header {
		if column != t.key && t.sumsRowsAbove(row, column) {
			return fmt.Errorf("%s: %s is the sum of the rows above it; delete the row, or move it to the top if it is an agent",
				t.Locator().Place(row, -1), text.Quote(name))
		}
	}
	return nil
}

// sumsRowsAbove reports whether a cell is the total of two or more above it,
// back to the header or the summary before.
func (t *Table) sumsRowsAbove(row, column int) bool {
	const rounding = 1e-3 // cells are often saved with fewer digits than were added up
	total, ok := t.looseNumber(row, column)
	sum, top := 0.0, row
	for ; ok && top > 0 && !isSummaryLabel(t.cell(top-1, t.key)); top-- {
		v, _ := t.looseNumber(top-1, column)
		sum += v
	}
	return row-top >= 2 && math.Abs(sum-total) < rounding*math.Abs(total)
}

// warnOfFooter points out a last row that is more likely a summary or a note.
func (t *Table) warnOfFooter() {
	last := t.Len() - 1
	if name := t.cell(last, t.key); isSummaryLabel(name) || t.holdsOnlyKey(last) && !t.holdsOnlyKey(0) {
		t.warn("%s: %s is read as an agent; delete the row if it is a summary or a note", t.Locator().Place(last, -1), text.Quote(name))
	}
}

func (t *Table) holdsOnlyKey(row int) bool {
	for column := range t.Header {
		if column != t.key && t.cell(row, column) != "" {
			return false
		}
	}
	return true
}
