package table

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// remarks matches the header of a column for words, in many languages.
var remarks = regexp.MustCompile(`(?i)^(?:not[aei]|[ck]omm?ent|remar|(?:be|an|op)merk|observa)`)

// warnOfSplitNumber looks for the likes of 1,200 with no quotes, whose second
// half has found room in the next column.
func (t *Table) warnOfSplitNumber(column int) bool {
	if t.Delimiter != ',' || column+1 == t.NameColumn || column+1 == len(t.Header) {
		return false
	}
	suspects, narrowest := []int(nil), math.MaxInt
	for row := range t.end {
		narrowest = min(narrowest, t.width(row))
		switch right := t.cell(row, column+1); {
		case joins(t.cell(row, column), right):
			suspects = append(suspects, row)
		case numeral.CountDigits(right) == 3: // so such figures belong there
			return false
		}
	}
	var own, next span // of the other rows
	for row := 0; row < t.end && suspects != nil; row++ {
		if _, suspect := slices.BinarySearch(suspects, row); !suspect {
			t.addCell(&own, row, column)
			t.addCell(&next, row, column+1)
		}
	}
	header := t.Header[column+1]
	for _, row := range suspects {
		left, right := t.cell(row, column), t.cell(row, column+1)
		v, _ := t.looseNumber(row, column)
		outOfPlace := next.count == 0 && (header == "" || remarks.MatchString(header) || next.words > 0 && t.width(row) > narrowest)
		tooSmall := numeral.CountDigits(right) == 3 && own.count > 0 && 10*math.Abs(v) < own.low && own.distance(1000*(v+0.5)) < own.distance(v)
		if outOfPlace || tooSmall || strings.HasPrefix(right, "000") {
			t.warn("%s: the figure of %s is read as %s, but may be %s cut in two at its comma; if so, put quotes around it",
				t.place(row, column), text.Quote(t.name(row)), text.Quote(left), text.Quote(left+","+right))
			return true
		}
	}
	return false
}

// joins reports whether two cells would make one number, with a comma before
// its thousands or its cents.
func joins(left, right string) bool {
	if left == "" || numeral.CountDigits(left[len(left)-1:]) == 0 {
		return false
	}
	switch numeral.CountDigits(right) {
	case 2:
		return isNumeral(left + "," + right)
	case 3:
		return numeral.Read(left+","+right).Valid&numeral.Point != 0
	}
	return false
}

// warnOfShortRow looks for a row that lacks a cell in the middle, so that those
// after it have slid left. Its last cell then suits a later column no worse than its own.
func (t *Table) warnOfShortRow(column int) bool {
	var spans []span
	for row := range t.end {
		last := t.width(row) - 1
		if last < column || last >= len(t.Header)-1 || t.cell(row, last) == "" {
			continue
		}
		if spans == nil {
			spans = t.spansOfFullRows()
		}
		own := spans[last]
		v, isNumber := t.looseNumber(row, last)
		suits := func(later span) bool {
			if isNumber {
				return later.count > 0 && later.distance(v) <= own.distance(v)
			}
			return later.words > 0 && own.words == 0 && own.count > 0
		}
		if slices.ContainsFunc(spans[last+1:], suits) {
			t.warn("%s: the row of %s has %d cells and the header has %d, so its figures may be in the wrong columns; put in the missing cell, even if it is empty",
				t.place(row, -1), text.Quote(t.name(row)), last+1, len(t.Header))
			return true
		}
	}
	return false
}

// spansOfFullRows describes each column by the rows that are as wide as any.
func (t *Table) spansOfFullRows() []span {
	spans, widest := make([]span, len(t.Header)), 0
	for row := range t.end {
		widest = max(widest, min(t.width(row), len(spans)))
	}
	for row := range t.end {
		for column := 0; column < widest && t.width(row) >= widest; column++ {
			t.addCell(&spans[column], row, column)
		}
	}
	return spans
}

func (t *Table) addCell(s *span, row, column int) {
	v, isNumber := t.looseNumber(row, column)
	s.add(v, isNumber)
	if !isNumber && t.cell(row, column) != "" {
		s.words++
	}
}
