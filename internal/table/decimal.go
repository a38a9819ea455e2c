package table

import (
	"cmp"
	"math"
	"strings"

	"publicgood/internal/numeral"
)

// survey is what a column's text says about decimal marks.
type survey struct {
	marks    numeral.Marks // that its cells prove
	numeric  bool          // it holds nothing but numbers
	labels   bool          // its proof may be no more than flats 1.1 and 1.2
	currency *numeral.Currency

	hasHundreds       bool // such as 950, beside which 1.200 is hardly 1.2
	ambiguous, padded int  // cells such as 1.125, and those of them that end in 0
}

func (t *Table) declaredMark() numeral.Marks {
	switch t.options.Decimal {
	case '.':
		return numeral.Point
	case ',':
		return numeral.Comma
	}
	return 0
}

// settle finds the decimal mark of an ambiguous numeral from the strongest
// evidence there is. It returns 0 if there is none, or it disagrees.
func (t *Table) settle(column int, n numeral.Numeral) (mark numeral.Marks, doubtful bool) {
	if declared := t.declaredMark(); declared != 0 {
		return declared, false
	}
	own := t.survey(column)
	if own.marks != 0 {
		return own.marks.Single(), false
	}

	others, firmOthers := t.proved()
	// No program writes both 950 and 1.200 for a little over one.
	grouping, looksGrouped := n.Grouping(), own.hasHundreds && own.padded > 0
	n.Currency = own.currency
	isMoney := n.Currency != nil && n.Currency.Decimals < 3
	if n.ByCurrency() != 0 || isMoney && looksGrouped {
		return grouping, firmOthers == numeral.BothMarks&^grouping && !looksGrouped
	}

	marks := cmp.Or(firmOthers, others)
	// Between commas, 1.125 is how every program writes nine eighths.
	if t.Delimiter == ',' && grouping == numeral.Comma {
		marks |= numeral.Point
	}
	mark = marks.Single()
	usual := t.Delimiter == ',' && mark == numeral.Point || t.Delimiter == ';' && mark == numeral.Comma
	switch {
	case firmOthers != 0:
		return mark, mark != grouping && looksGrouped
	case mark == 0 && isMoney && own.padded > 1 && own.padded == own.ambiguous: // €1.200 and €2.500
		return grouping, true
	case mark == grouping:
		return mark, !usual && !own.hasHundreds
	case own.hasHundreds && t.Delimiter != ',':
		return 0, false
	}
	return mark, !usual || isMoney || own.hasHundreds || own.padded == own.ambiguous
}

// survey scans a column the first time that it is needed.
func (t *Table) survey(column int) *survey {
	if t.surveys == nil {
		t.surveys = make([]*survey, len(t.Header))
	}
	if t.surveys[column] == nil {
		t.surveys[column] = new(t.scan(column))
	}
	return t.surveys[column]
}

// provedMarks are those that the columns of numbers prove, and those of them that are not labels.
func (t *Table) provedMarks() (all, firm numeral.Marks) {
	for column := range t.Header {
		if column == t.NameColumn {
			continue
		}
		if s := t.survey(column); s.numeric {
			all |= s.marks
			if !s.labels {
				firm |= s.marks
			}
		}
	}
	return all, firm
}

func (t *Table) scan(column int) survey {
	s := survey{numeric: true}
	short, belowOne := true, true
	for row := range t.Len() {
		cell, stored := t.cell(row, column), t.stored(row, column)
		// How a stored number is shown says nothing of how text was typed.
		if cell == "" || stored.kind != plainText {
			s.hasHundreds = s.hasHundreds || stored.number >= 100
			continue
		}
		n := numeral.Read(cell)
		s.marks |= n.Valid.Single()
		s.currency = cmp.Or(s.currency, n.Currency)
		switch {
		case n.Valid == 0:
			s.numeric = s.numeric && row >= t.end
		case n.Ambiguous():
			s.ambiguous++
			if math.Mod(n.Under(n.Grouping()), 10) == 0 {
				s.padded++
			}
		case n.Valid == numeral.BothMarks:
			s.hasHundreds = s.hasHundreds || n.Under(n.Valid) >= 100
		default:
			short = short && len(cell) <= len("101.12") && strings.Trim(cell, "0123456789.,") == ""
			belowOne = belowOne && n.Under(n.Valid) < 1
		}
	}
	s.labels = short && !belowOne && !t.isKnown(column)
	return s
}
