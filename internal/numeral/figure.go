package numeral

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"publicgood/internal/text"
)

// ErrNoFigure is the error of [Figure] for text that is not a number at all.
var ErrNoFigure = errors.New("is not a number")

// Figure returns the finite value of a number that stands alone, with no other cells to show its decimal mark. The
// number is a numeral such as $1,200, −5 or 25%, or a fraction such as 1/3. An ambiguous numeral such as 1,200 is an
// error. An error completes a sentence that begins with the number's name.
func Figure(s string) (float64, error) {
	if n := Read(s); n.Valid != 0 {
		return n.unambiguousValue(s)
	}
	return readFraction(s)
}

// readFraction returns the value of a fraction such as 1/3, ½ or $1,200/12. It returns [ErrNoFigure] if s is not a
// fraction, if the denominator is 0, or if the denominator has a currency.
func readFraction(s string) (float64, error) {
	const fractionSlash = "⁄"
	if utf8.RuneCountInString(s) == 1 {
		s = norm.NFKC.String(s) // turns ½ into 1, a fraction slash and 2
	}
	above, below, _ := strings.Cut(strings.ReplaceAll(s, fractionSlash, "/"), "/")
	numerator, denominator := Read(above), Read(below)
	if numerator.Valid == 0 || denominator.Valid == 0 || denominator.Currency != nil {
		return 0, ErrNoFigure
	}
	a, errAbove := numerator.unambiguousValue(above)
	b, errBelow := denominator.unambiguousValue(below)
	if err := cmp.Or(errAbove, errBelow); err != nil {
		return 0, err
	}
	quotient := a / b
	if math.IsInf(quotient, 0) || math.IsNaN(quotient) {
		return 0, ErrNoFigure
	}
	return quotient, nil
}

// unambiguousValue returns the value of a valid numeral, if it has only one reading or if its currency decides the
// decimal mark. Otherwise it returns an error that quotes the numeral as it was written and gives both readings.
func (n Numeral) unambiguousValue(written string) (float64, error) {
	if !n.Ambiguous() {
		return n.Under(n.Valid), nil
	}
	if mark := n.MarkByCurrency(); mark != 0 {
		return n.Under(mark), nil
	}
	return 0, fmt.Errorf("is ambiguous: %s is %g with a decimal point and %g with a decimal comma; write one of those",
		text.Quote(written), n.withPoint, n.withComma)
}
