package table

import (
	"cmp"
	"math"
	"strings"

	"publicgood/internal/text"
)

// survey is what a column's text says about decimal marks.
type survey struct {
	marks    text.Marks // that its cells prove
	numeric  bool       // it holds nothing but numbers
	labels   bool       // its proof may be no more than flats 1.1 and 1.2
	currency *text.Currency

	hasHundreds       bool // such as 950, beside which 1.200 is hardly 1.2
	ambiguous, padded int  // cells such as 1.125, and those of them that end in 0

	// What the other columns of numbers prove, and those of them that are not labels.
	others, firmOthers text.Marks
}

func (t *Table) declaredMark() text.Marks {
	switch t.options.Decimal {
	case '.':
		return text.Point
	case ',':
		return text.Comma
	}
	return 0
}

// settle finds the decimal mark of an ambiguous numeral from the strongest
// evidence there is. It returns 0 if there is none, or it disagrees.
func (t *Table) settle(column int, n text.Numeral) (mark text.Marks, doubtful bool) {
	if declared := t.declaredMark(); declared != 0 {
		return declared, false
	}
	own := t.survey(column)
	if own.marks != 0 {
		return own.marks.Single(), false
	}

	// No program writes both 950 and 1.200 for a little over one.
	grouping, looksGrouped := n.Grouping(), own.hasHundreds && own.padded > 0
	n.Currency = own.currency
	isMoney := n.Currency != nil && n.Currency.Decimals < 3
	if n.ByCurrency() != 0 || isMoney && looksGrouped {
		return grouping, own.firmOthers == text.BothMarks&^grouping && !looksGrouped
	}

	marks := cmp.Or(own.firmOthers, own.others)
	// Between commas, 1.125 is how every program writes nine eighths.
	if t.Delimiter == ',' && grouping == text.Comma {
		marks |= text.Point
	}
	mark = marks.Single()
	usual := t.Delimiter == ',' && mark == text.Point || t.Delimiter == ';' && mark == text.Comma
	switch {
	case own.firmOthers != 0:
		return mark, mark != grouping && looksGrouped
	case mark == grouping:
		return mark, !usual && !own.hasHundreds
	case own.hasHundreds && t.Delimiter != ',':
		return 0, false
	}
	return mark, !usual || isMoney || own.hasHundreds || own.padded == own.ambiguous
}

// survey looks at every column the first time that it is called.
func (t *Table) survey(column int) *survey {
	if t.surveys != nil {
		return &t.surveys[column]
	}
	t.surveys = make([]survey, len(t.Header))
	var all, firm text.Marks
	for c := range t.surveys {
		t.surveys[c] = t.scan(c)
		if s := t.surveys[c]; s.numeric && s.marks != 0 && c != t.Key {
			all |= s.marks
			if !s.labels || t.isKnown(c) {
				firm |= s.marks
			}
		}
	}
	for c := range t.surveys {
		t.surveys[c].others, t.surveys[c].firmOthers = all, firm
	}
	return &t.surveys[column]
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
		n := text.ReadNumeral(cell)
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
		case n.Valid == text.BothMarks:
			s.hasHundreds = s.hasHundreds || n.Under(n.Valid) >= 100
		default:
			short = short && len(cell) <= len("101.12") && strings.Trim(cell, "0123456789.,") == ""
			belowOne = belowOne && n.Under(n.Valid) < 1
		}
	}
	s.labels = short && !belowOne
	return s
}
