package numeral

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"publicgood/internal/text"

	"golang.org/x/text/unicode/norm"
)

// ErrNoFigure is the error of [Figure] for text that is no number at all.
var ErrNoFigure = errors.New("is not a number")

// Figure reads one typed figure that needs nothing else to be understood: a
// numeral such as $1,200, −5 or 25%, or a fraction such as 1/3. The result is
// finite. An error completes a sentence that begins with the figure's name.
func Figure(s string) (float64, error) {
	if Read(s).Valid != 0 {
		return loneNumeral(s)
	}
	if utf8.RuneCountInString(s) == 1 {
		s = norm.NFKC.String(s) // ½
	}
	above, below, _ := strings.Cut(strings.ReplaceAll(s, "⁄", "/"), "/")
	if a, b := Read(above), Read(below); a.Valid == 0 || b.Valid == 0 || b.Currency != nil {
		return 0, ErrNoFigure
	}
	a, errA := loneNumeral(above)
	b, errB := loneNumeral(below)
	switch quotient := a / b; {
	case errA != nil || errB != nil:
		return 0, cmp.Or(errA, errB)
	case math.IsInf(quotient, 0) || math.IsNaN(quotient):
		return 0, ErrNoFigure
	default:
		return quotient, nil
	}
}

func loneNumeral(s string) (float64, error) {
	n := Read(s)
	switch {
	case !n.Ambiguous():
		return n.Under(n.Valid), nil
	case n.ByCurrency() != 0:
		return n.Under(n.ByCurrency()), nil
	}
	return 0, fmt.Errorf("is ambiguous: %s is %g with a decimal point and %g with a decimal comma; write one of those",
		text.Quote(s), n.point, n.comma)
}
