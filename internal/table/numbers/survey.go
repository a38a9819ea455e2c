package numbers

import (
	"cmp"
	"math"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/table/body"
	"publicgood/internal/table/grid"
)

// survey is what the cells of one column say about decimal marks.
type survey struct {
	provedMarks numeral.Marks     // by cells that can be read only one way, such as 0,5 or 1,000,000
	mayBeLabels bool              // those cells may all be labels, such as the apartment numbers 1.1 and 1.2
	hasWords    bool              // a member's cell is not a number
	currency    *numeral.Currency // of the first cell that has one

	hasHundreds           bool // a cell that needs no decimal mark is at least 100, such as 950
	ambiguous             int  // how many cells are ambiguous, as 1.125 and 1.200 are
	ambiguousEndingInZero int  // how many of those end in 0, as 1.200 does
}

// surveyColumn reads every cell of a column, and sums up the evidence about the column's decimal mark, by which an
// ambiguous cell such as 1.200 is then read. A cell such as 0,5 proves a mark. A currency, a cell of 100 or more, and
// ambiguous cells that end in 0 hint at thousands. Words above the notes at the foot show that the column is not
// purely one of numbers.
func surveyColumn(b *body.Body, column int) *survey {
	const hundred = 100
	s := &survey{}
	allShapedLikeLabels, allBelowOne := true, true // of the cells that prove a mark
	for row := range b.Len() {
		cell, stored := b.Cell(row, column), b.Value(row, column)
		// A workbook's stored number shows the size of the figures, but not how text in the column was typed.
		if cell == "" || stored.Type != grid.Text {
			s.hasHundreds = s.hasHundreds || stored.Number >= hundred
			continue
		}
		n := numeral.Read(cell)
		if n.Valid == 0 {
			s.hasWords = s.hasWords || row < b.NotesStart
			number, _ := numeral.CutArea(cell) // An area shows the decimal mark of its own column.
			n = numeral.Read(number)
		}
		s.currency = cmp.Or(s.currency, n.Currency)
		switch {
		case n.Valid == 0:
		case n.Ambiguous():
			s.ambiguous++
			if math.Mod(n.Under(n.MarkForThousands()), 10) == 0 {
				s.ambiguousEndingInZero++
			}
		case n.Valid == numeral.BothMarks:
			s.hasHundreds = s.hasHundreds || n.Under(n.Valid) >= hundred
		default:
			s.provedMarks |= n.Valid
			allShapedLikeLabels = allShapedLikeLabels && isShapedLikeLabel(cell)
			allBelowOne = allBelowOne && n.Under(n.Valid) < 1
		}
	}
	// A column of fractions such as 0.25 holds real numbers, and so does a column that the scenario reads.
	s.mayBeLabels = allShapedLikeLabels && !allBelowOne && !b.Header.IsKnown(column)
	return s
}

// isShapedLikeLabel reports whether a number could as well be a label, such as the apartment number 101.12: it is
// short, and has no sign, currency or percent sign. The point in a label is only weak evidence of the file's decimal
// mark.
func isShapedLikeLabel(cell string) bool {
	return len(cell) <= len("101.12") && strings.Trim(cell, "0123456789.,") == ""
}

// isMoney reports whether the column is in a currency whose amounts have fewer than three decimals, so that three
// digits after a mark suggest thousands.
func (s *survey) isMoney() bool { return s.currency.HasFewerThanThreeDecimals() }

// looksLikeThousands reports whether the column has both a cell such as 950 and a cell such as 1.200. A program that
// writes 950 without decimals does not pad 1.2 with zeros, so 1.200 is then in the thousands.
func (s *survey) looksLikeThousands() bool { return s.hasHundreds && s.ambiguousEndingInZero > 0 }
