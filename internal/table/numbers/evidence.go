package numbers

import (
	"cmp"
	"sync"

	"publicgood/internal/numeral"
	"publicgood/internal/table/body"
	"publicgood/internal/table/grid"
)

// Evidence is what a table says about its decimal marks. It is needed for ambiguous cells such as 1,200, which is
// 1200 with a decimal point and 1.2 with a decimal comma. Columns are surveyed only when such a cell turns up. An
// Evidence is not safe for concurrent use.
type Evidence struct {
	body       *body.Body
	declared   numeral.Marks     // the mark that the user has set, or 0
	surveys    []*survey         // by column, or nil until the column is surveyed
	tableMarks func() tableMarks // computed at the first call
}

// tableMarks are the decimal marks that are proved by cells in the table's columns of numbers.
type tableMarks struct {
	all    numeral.Marks
	strong numeral.Marks // leaves out the columns that may hold labels, such as the apartment numbers 1.1 and 1.2
}

// NewEvidence returns the Evidence of a table. declared is the decimal mark that the user has set, or 0.
func NewEvidence(b *body.Body, declared numeral.Marks) *Evidence {
	e := &Evidence{body: b, declared: declared, surveys: make([]*survey, b.Columns())}
	e.tableMarks = sync.OnceValue(e.findTableMarks)
	return e
}

// BestGuess returns the most likely value of a cell, or false if the cell holds no number. Unlike [Reader.At], it
// never fails or warns: an ambiguous cell such as 1,200 that nothing decides is read as 1200. It serves the checks
// that look for totals and misplaced cells, and its results are never used as a member's figures.
func (e *Evidence) BestGuess(row, column int) (float64, bool) {
	if stored := e.body.Value(row, column); stored.Type != grid.Text {
		return stored.Number, stored.Type == grid.Number
	}
	n := numeral.Read(e.body.Cell(row, column))
	if n.Ambiguous() {
		mark, _ := e.inferMark(column, n)
		return n.Under(cmp.Or(mark, n.MarkForThousands())), true
	}
	return n.Under(n.Valid), n.Valid != 0
}

// inferMark returns the decimal mark of an ambiguous numeral, such as 1,200, in a column. The first of these that says
// anything decides: the user's setting, the column's cells that can be read only one way, the column's currency, and
// the rest of the file. The mark is 0 if there is no evidence, or if the evidence conflicts. doubtful says that the
// evidence is weak, so that the user should be warned.
//
// A currency puts the numeral in the thousands if the column also has amounts such as 950 beside ones such as 1.200,
// or if the numeral is written as that currency's thousands usually are, as $1,200 is. The latter is doubtful if other
// columns clearly use the other mark.
func (e *Evidence) inferMark(column int, n numeral.Numeral) (mark numeral.Marks, doubtful bool) {
	if e.declared != 0 {
		return e.declared, false
	}
	own := e.surveyOf(column)
	if own.provedMarks != 0 {
		return own.provedMarks.Single(), false
	}

	n.Currency = own.currency // a currency in one cell holds for the whole column
	forThousands := n.MarkForThousands()
	if own.isMoney() && own.looksLikeThousands() {
		return forThousands, false
	}
	if n.MarkByCurrency() != 0 {
		isContradicted := e.tableMarks().strong == forThousands.Other()
		return forThousands, isContradicted
	}
	return e.inferMarkFromFile(own, forThousands)
}

// inferMarkFromFile is the last resort of [Evidence.inferMark], and has the same results. It weighs the marks of the
// other columns and the file's delimiter against the look of the cell's own column. forThousands is the decimal mark
// with which the cell would be in the thousands: the comma for 1.200, and the point for 1,200.
//
// Another column's mark is strong evidence unless that column may hold labels, such as the apartment numbers 1.1 and
// 1.2. Strong evidence is doubtful only if it makes 1.200 a little over one beside a cell such as 950 (hasHundreds).
// Weak evidence is doubtful unless something supports it. For a reading in the thousands, that is a cell such as 950
// or a delimiter that usually goes with the mark. For a reading as decimals, it is such a delimiter, in a column with
// no sign of thousands: no currency, no cell such as 950, and an ambiguous cell that does not end in 0.
func (e *Evidence) inferMarkFromFile(own *survey, forThousands numeral.Marks) (mark numeral.Marks, doubtful bool) {
	others, delimiter := e.tableMarks(), e.body.Delimiter
	suggested := cmp.Or(others.strong, others.all)
	// In a comma-separated file, a cell such as 1.125 is itself evidence, since programs write decimals that way.
	if cellHasPoint := forThousands == numeral.Comma; cellHasPoint && delimiter == ',' {
		suggested |= numeral.Point
	}
	mark = suggested.Single()
	if others.strong != 0 {
		return mark, mark != forThousands && own.looksLikeThousands()
	}

	// What follows rests on weak evidence: on columns that may be labels, or on the delimiter.
	suitsDelimiter := delimiter == ',' && mark == numeral.Point || delimiter == ';' && mark == numeral.Comma
	allEndInZero := own.ambiguousEndingInZero == own.ambiguous
	switch {
	case mark == 0 && own.isMoney() && own.ambiguous >= 2 && allEndInZero:
		return forThousands, true // €1.200 and €2.500 are round amounts, and hardly prices with three decimals
	case mark == forThousands:
		return mark, !suitsDelimiter && !own.hasHundreds
	case own.hasHundreds && delimiter != ',':
		return 0, false // weak evidence must not make 1.200 a little over one when it stands beside 950
	}
	mayBeThousands := own.isMoney() || own.hasHundreds || allEndInZero
	return mark, !suitsDelimiter || mayBeThousands
}

// surveyOf returns the survey of a column, which it makes the first time that the column is asked for. A survey sums
// up what the column's cells say about their decimal mark, and takes a pass over all rows.
func (e *Evidence) surveyOf(column int) *survey {
	if e.surveys[column] == nil {
		e.surveys[column] = surveyColumn(e.body, column)
	}
	return e.surveys[column]
}

// findTableMarks collects the decimal marks that the table's cells prove, as 0,5 proves the comma, so that they can
// settle an ambiguous cell in another column. It skips the column of names and any column that also holds words,
// because a name or a remark such as "2.5" says nothing of how amounts were typed. A column that may hold labels, such
// as the apartment numbers 1.1 and 1.2, is left out of the strong evidence.
func (e *Evidence) findTableMarks() (marks tableMarks) {
	for column := range e.body.Columns() {
		if column == e.body.Header.NameColumn {
			continue
		}
		if s := e.surveyOf(column); !s.hasWords {
			marks.all |= s.provedMarks
			if !s.mayBeLabels {
				marks.strong |= s.provedMarks
			}
		}
	}
	return marks
}
