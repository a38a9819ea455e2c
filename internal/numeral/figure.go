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
// number is a numeral such as $1,200, −5 or 25%, or a fraction such as 1/3 or 33 1/3%. An ambiguous numeral such as
// 1,200 is an error. An error completes a sentence that begins with the number's name.
func Figure(s string) (float64, error) {
	if n := Read(s); n.Valid != 0 {
		return n.unambiguousValue(s)
	}
	f, err := readFraction(s)
	return f.value, err
}

// fraction is a number that was written with a fraction.
type fraction struct {
	value  float64
	isBare bool // It has neither a whole number before it nor a percent sign after it.
}

// readFraction reads a fraction such as 1/3, ½ or $1,200/12, which may follow a whole number and may end in a percent
// sign, as 33 1/3% does. It returns [ErrNoFigure] for any other text.
func readFraction(s string) (fraction, error) {
	if !strings.ContainsFunc(s, func(r rune) bool { return r == '/' || r >= utf8.RuneSelf }) {
		return fraction{}, ErrNoFigure // Most words and formulas are turned away here.
	}
	s, exponent := cutPercentSign(strings.TrimSpace(spellOutFractions(s)))
	above, below, _ := strings.Cut(s, "/")
	whole, numerator := cutWholeNumber(strings.TrimSpace(above))
	quotient, err := divide(numerator, below)
	if err != nil {
		return fraction{}, err
	}
	if isProper := 0 < quotient && quotient < 1; whole != "" && !isProper {
		return fraction{}, ErrNoFigure
	}
	value := (Read(whole).Under(Point) + quotient) * Read("1"+exponent).Under(Point)
	return fraction{value: value, isBare: whole == "" && exponent == ""}, nil
}

// spellOutFractions rewrites a character such as ⅓ as " 1/3", so that 33⅓ becomes 33 1/3. It also turns the spaces,
// digits and slashes of all scripts into those of ASCII.
func spellOutFractions(s string) string {
	const fractionSlash = "⁄"
	var spelled strings.Builder
	for _, r := range strings.Map(toASCII, s) {
		if parts := norm.NFKC.String(string(r)); parts != fractionSlash && strings.Contains(parts, fractionSlash) {
			spelled.WriteString(" " + parts)
		} else {
			spelled.WriteRune(r)
		}
	}
	return strings.ReplaceAll(spelled.String(), fractionSlash, "/")
}

// cutWholeNumber separates the text before a fraction's slash into a whole number and the numerator, as "33 1" has
// them. The whole number is "" if there is none. So it is in "1 250", where the space separates thousands.
func cutWholeNumber(s string) (whole, numerator string) {
	whole, numerator, hasSpace := strings.Cut(s, " ")
	if !hasSpace || !hasOnlyDigits(whole) || IsNumber(s) {
		return "", s
	}
	return whole, numerator
}

// divide returns the quotient of two numerals. It returns [ErrNoFigure] if either is no number, if the denominator is
// 0, or if the denominator has a currency. Nobody divides by 1.000 to mean 1, so such a denominator is in the
// thousands, and shows the numerator's decimal mark too.
func divide(above, below string) (float64, error) {
	numerator, denominator := Read(above), Read(below)
	if numerator.Valid == 0 || denominator.Valid == 0 || denominator.Currency != nil {
		return 0, ErrNoFigure
	}
	a, errAbove := numerator.unambiguousValue(above)
	b, errBelow := denominator.unambiguousValue(below)
	if mark := denominator.MarkForThousands(); errBelow != nil && strings.HasSuffix(below, "000") {
		a, b = numerator.Under(mark), denominator.Under(mark)
	} else if err := cmp.Or(errAbove, errBelow); err != nil {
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
