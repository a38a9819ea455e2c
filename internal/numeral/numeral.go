// Package numeral reads numbers as people write them, with thousands separators, either decimal mark, currencies,
// percentages and fractions.
package numeral

// Marks is a set of decimal marks. The zero value is the empty set.
type Marks uint8

// The decimal marks.
const (
	Point Marks = 1 << iota
	Comma
	BothMarks = Point | Comma
)

// String names the marks for a message, as in "a decimal point". The empty set gives "".
func (m Marks) String() string {
	return [...]string{"", "point", "comma", "point and comma"}[m]
}

// Single returns m if it holds exactly one mark. Otherwise m decides nothing, and Single returns the empty set.
func (m Marks) Single() Marks {
	if m == BothMarks {
		return 0
	}
	return m
}

// Other returns the marks that are not in m: the comma for the point, and the point for the comma.
func (m Marks) Other() Marks { return BothMarks &^ m }

// Numeral is a written number, read once with a decimal point and once with a decimal comma.
type Numeral struct {
	// Valid holds the decimal marks with which the text is a number: the point for 0.5, both marks for 950 and for
	// 1,200, and neither for text that is not a number.
	Valid    Marks
	Currency *Currency // nil if the text has none
	Percent  bool      // the text ends in % or ‰, which the values take into account

	withPoint, withComma float64 // the value with each decimal mark
}

// Ambiguous reports whether the value depends on the decimal mark, as the value of 1,200 does.
func (n Numeral) Ambiguous() bool { return n.Valid == BothMarks && n.withPoint != n.withComma }

// Under returns the numeral's value under a decimal mark. It uses the point if m includes the point and the numeral
// is valid with a point, and otherwise uses the comma. So n.Under(n.Valid) is the value of an unambiguous numeral.
func (n Numeral) Under(m Marks) float64 {
	if m&n.Valid&Point != 0 {
		return n.withPoint
	}
	return n.withComma
}

// MarkForThousands returns the decimal mark under which an ambiguous numeral is in the thousands. For 1,200 that is
// the point, since the comma then separates the thousands. For 1.200 it is the comma.
func (n Numeral) MarkForThousands() Marks {
	if n.withPoint/n.withComma > 1 {
		return Point
	}
	return Comma
}

// MarkByCurrency returns the decimal mark that follows from an ambiguous numeral's currency, or 0 if none follows.
// The numeral is in the thousands if its currency has no decimals, as in ¥1.200, or if it separates thousands as the
// currency's users do, as in $1,200 and 1.200 €. But $1.200 may be a price with three decimals or an amount in pesos.
func (n Numeral) MarkByCurrency() Marks {
	c := n.Currency
	if c.HasFewerThanThreeDecimals() && (c.Decimals == 0 || c.usualMark == n.MarkForThousands()) {
		return n.MarkForThousands()
	}
	return 0
}
