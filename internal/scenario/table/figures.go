package table

import (
	"math"
	"strings"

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
	if t.Sheet == "" {
		t.checkSplitNumbers(column)
		t.checkShortRows(column)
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
		if struck && v.struck && !t.stored(row, t.Key).struck {
			struck = false
			t.warn("%s: the figure of %s is crossed out, but is used; correct it, or delete the row", t.place(row, column), text.Quote(t.name(row)))
		}
	}
}

// checkSplitNumbers looks for the likes of 1,200 with no quotes, whose second
// half has found room in the next column.
func (t *Table) checkSplitNumbers(column int) {
	if t.Delimiter != ',' {
		return
	}
	var suspects []int
	var own, next span // of the other rows
	nextHasWords, nextHasThreeDigits, narrowest := false, false, math.MaxInt
	for row := range t.end {
		narrowest = min(narrowest, t.grid.width(t.first+row))
		right := t.cell(row, column+1)
		if t.joins(row, column) {
			suspects = append(suspects, row)
			continue
		}
		nextHasThreeDigits = nextHasThreeDigits || text.CountDigits(right) == 3
		if nextHasThreeDigits {
			return
		}
		own.add(t.looseNumber(row, column))
		next.add(t.looseNumber(row, column+1))
		nextHasWords = nextHasWords || isWords(right)
	}
	for _, row := range suspects {
		left, right := t.cell(row, column), t.cell(row, column+1)
		v, _ := t.looseNumber(row, column)
		thousands := text.CountDigits(right) == 3
		outOfPlace := next.count == 0 && (t.Header[column+1] == "" || nextHasWords && t.grid.width(t.first+row) > narrowest)
		if outOfPlace || thousands && (strings.HasPrefix(right, "000") || own.count > 0 && 10*math.Abs(v) < own.low) {
			t.warn("%s: the figure of %s is read as %s, but may be %s cut in two at its comma; if so, put quotes around it",
				t.place(row, column), text.Quote(t.name(row)), text.Quote(left), text.Quote(left+","+right))
			return
		}
	}
}

// joins reports whether a cell and the next would make one number, with a comma
// before its thousands or its cents.
func (t *Table) joins(row, column int) bool {
	left, right := t.cell(row, column), t.cell(row, column+1)
	digits := text.CountDigits(right)
	if digits < 2 || digits > 3 || left == "" || column+1 == t.Key || column+1 >= len(t.Header) {
		return false
	}
	if last := left[len(left)-1]; last < '0' || last > '9' {
		return false
	}
	valid := text.ReadNumeral(left + "," + right).Valid
	return digits == 3 && valid&text.Point != 0 || digits == 2 && valid != 0
}

// checkShortRows looks for a row that lacks a cell in the middle, so that those
// after it have slid left. Its last cell then suits a later column no worse than its own.
func (t *Table) checkShortRows(column int) {
	var spans []span
	for row := range t.end {
		last := t.grid.width(t.first+row) - 1
		if last == len(t.Header)-1 || last < column || last >= len(t.Header) {
			continue
		}
		if spans == nil {
			spans = t.spansOfFullRows()
		}
		v, isNumber := t.looseNumber(row, last)
		for _, later := range spans[last+1:] {
			own := spans[last]
			if isNumber && later.count > 0 && later.distance(v) <= own.distance(v) || !isNumber && t.cell(row, last) != "" && own.count > 0 && own.words == 0 && later.words > 0 {
				if !t.warnedOfShortRow {
					t.warn("%s: the row of %s has %d cells and the header has %d, so its figures may be in the wrong columns; put in the missing cell, even if it is empty",
						t.place(row, -1), text.Quote(t.name(row)), last+1, len(t.Header))
				}
				t.warnedOfShortRow = true
				return
			}
		}
	}
}

// spansOfFullRows describes each column by the rows that are as wide as any.
func (t *Table) spansOfFullRows() []span {
	spans, widest := make([]span, len(t.Header)), 0
	for row := range t.end {
		widest = max(widest, min(t.grid.width(t.first+row), len(spans)))
	}
	for row := range t.end {
		for column := 0; column < widest && t.grid.width(t.first+row) >= widest; column++ {
			v, ok := t.looseNumber(row, column)
			spans[column].add(v, ok)
			if !ok && t.cell(row, column) != "" {
				spans[column].words++
			}
		}
	}
	return spans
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
