// Package display writes numbers, names and tables for people to read.
package display

import (
	"math"
	"strconv"
	"strings"

	"publicgood/internal/numeric"
)

// Numbers outside this range are easier to read with an exponent.
const (
	leastPlain = 1e-5
	mostPlain  = 1e15
)

// mostWithCents is the amount from which cents are not shown, because a search to the default
// tolerance of 1e-9 does not fix them.
const mostWithCents = 1e7

// RoundedZero is the relative difference below which two float64 values differ only by rounding.
const RoundedZero = 1e-15

// A Notation writes numbers of about one size with the same decimals, so that
// they line up in a column and rounding noise shows as zero.
type Notation struct {
	decimals int // -1 for a notation with an exponent

	// These apply only to a notation with an exponent.
	digits int     // how many significant digits it writes
	noise  float64 // the size up to which it writes a number as 0
}

// NotationFor returns the notation that gives a number of the typical size that many significant digits.
// Below ten million it always has at least two decimals, so that money keeps its cents.
func NotationFor(typical float64, digits int) Notation {
	typical = math.Abs(typical)
	if typical == 0 {
		return Notation{}
	}
	if typical < leastPlain || typical >= mostPlain {
		return Notation{decimals: -1, digits: digits, noise: typical * numeric.SumNoise}
	}
	leastDecimals := 0
	if typical < mostWithCents {
		leastDecimals = 2
	}
	return Notation{decimals: max(digits-1-int(math.Floor(math.Log10(typical))), leastDecimals)}
}

// Decimals returns the notation with that many decimals.
func Decimals(n int) Notation { return Notation{decimals: n} }

// Decimals returns how many decimals the notation has, or -1 if it has an exponent.
func (n Notation) Decimals() int { return n.decimals }

// Format writes a number, with commas between the thousands. A negative number that rounds to zero loses its
// sign.
func (n Notation) Format(v float64) string {
	if n.decimals < 0 {
		if math.Abs(v) <= n.noise {
			return "0"
		}
		return scientific(v, n.digits)
	}
	digits := strconv.FormatFloat(math.Abs(v), 'f', n.decimals, 64)
	if v < 0 && strings.Trim(digits, "0.") != "" {
		return "-" + grouped(digits)
	}
	return grouped(digits)
}

// Figure writes a single number with six significant digits, and without zeros at the end of its decimals.
func Figure(v float64) string {
	return trimZeros(NotationFor(v, 6).Format(v))
}

// Ratio writes a gap, an imbalance or a tolerance with two significant digits, since only its magnitude
// matters.
func Ratio(v float64) string {
	isTiny, isHuge := v != 0 && math.Abs(v) < 0.01, math.Abs(v) >= 1000
	if isTiny || isHuge {
		return trimZeros(scientific(v, 2))
	}
	return trimZeros(NotationFor(v, 2).Format(v))
}

// scientific writes v with that many significant digits and a short exponent: 1.5e-9 where strconv writes
// 1.5e-09.
func scientific(v float64, digits int) string {
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(v, 'e', digits-1, 64))
}

// trimZeros drops the zeros that end a number's decimals.
func trimZeros(number string) string {
	mantissa, _, _ := strings.Cut(number, "e")
	if !strings.Contains(mantissa, ".") {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + number[len(mantissa):]
}

// grouped puts commas between the thousands of an unsigned decimal number.
func grouped(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}

// Integer writes a count, with commas between the thousands.
func Integer[N int | int64](n N) string {
	return grouped(strconv.FormatInt(int64(n), 10))
}

// Ordinal writes a place in an order, as in "1st", "12th" or "22nd".
func Ordinal(n int) string {
	ending := "th"
	if last, isTeen := n%10, n/10%10 == 1; last >= 1 && last <= 3 && !isTeen {
		ending = [...]string{"st", "nd", "rd"}[last-1]
	}
	return Integer(n) + ending
}

// Counted writes "1 agent" or "2 agents".
func Counted[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Integer(n) + " " + noun
}
