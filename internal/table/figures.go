package table

import (
	"math"

	"publicgood/internal/text"
)

// checkFigures warns of cells in a column of numbers that can be read, but
// probably do not hold what was meant. It names the first of each kind.
func (t *Table) checkFigures(column int) {
	if t.Sheet != "" {
		t.checkStored(column)
	}
	if t.options.AllRows {
		return
	}
	if t.Sheet == "" && !t.slid {
		t.slid = t.warnOfSplitNumber(column) || t.warnOfShortRow(column)
	}
	t.checkJoinedFootnote(column)
}

func (t *Table) checkStored(column int) {
	stale := t.sheet.calculationPending || t.sheet.nonzeroFormulas == 0 && t.sheet.zeroFormulas > 1
	struck := true
	for row := range t.Len() {
		v := t.stored(row, column)
		if stale && v.calculated && v.kind == storedNumber && v.number == 0 {
			stale = false
			t.warn("%s: the formula is read as 0, but may never have been calculated; have a spreadsheet calculate the workbook, and save it", t.place(row, column))
		}
		if struck && v.struck && !t.stored(row, t.NameColumn).struck {
			struck = false
			t.warn("%s: the figure of %s is crossed out, but is used; correct it, or delete the row", t.place(row, column), text.Quote(t.name(row)))
		}
	}
}

// checkJoinedFootnote looks for 800¹ after a copy or an export has made it 8001:
// the one figure that is not round, far above the rest, and like them without its last digit.
func (t *Table) checkJoinedFootnote(column int) {
	var round span
	odd, figure := -1, 0.0
	for row := range t.end {
		switch v, ok := t.looseNumber(row, column); {
		case !ok:
		case math.Mod(v, 10) == 0:
			round.add(v, ok)
		case odd >= 0:
			return
		default:
			odd, figure = row, v
		}
	}
	digit := math.Mod(figure, 100)
	bare := (figure - digit) / 10
	if round.count >= 2 && (digit == 1 || digit == 2 || digit == 3) && figure > 3*round.high && round.distance(bare) <= 2 {
		t.warn("%s: the figure of %s is read as %.0f, but may be %.0f with a footnote's %.0f joined to it; if so, correct it",
			t.place(odd, column), text.Quote(t.name(odd)), figure, bare, digit)
	}
}
