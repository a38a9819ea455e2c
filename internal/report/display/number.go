// Package display writes numbers, names and tables for people to read.
package display

import (
	"math"
	"strconv"
	"strings"
)

// Numbers outside this range are easier to read with an exponent.
const (
	leastPlain = 1e-5
	mostPlain  = 1e15
)

// RoundedZero is the ratio below which float64 cannot tell a difference from none.
const RoundedZero = 1e-15

// A Notation writes numbers of about one size with the same decimals, so that
// they line up in a column and rounding noise shows as zero.
type Notation struct {
	decimals int // negative for a notation with an exponent
	digits   int
	noise    float64
}

// NotationFor gives a number of the typical size that many significant digits.
// It keeps the cents of any amount that is accurate enough to have them.
func NotationFor(typical float64, digits int) Notation {
	typical = math.Abs(typical)
	if typical == 0 {
		return Notation{}
	}
	if typical < leastPlain || typical >= mostPlain {
		return Notation{decimals: -1, digits: digits, noise: typical * 1e-9}
	}
	leastDecimals := 0
	if typical < 1e7 {
		leastDecimals = 2
	}
	return Notation{decimals: max(digits-1-int(math.Floor(math.Log10(typical))), leastDecimals)}
}

// Decimals returns the notation with that many decimals.
func Decimals(n int) Notation { return Notation{decimals: n} }

// Decimals returns how many decimals the notation has, or -1 if it has an exponent.
func (n Notation) Decimals() int { return n.decimals }

// Format writes a number.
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

// Figure writes a number that stands alone.
func Figure(v float64) string {
	return trimZeros(NotationFor(v, 6).Format(v))
}

// Ratio writes a gap, an imbalance or a tolerance, whose size is all that matters.
func Ratio(v float64) string {
	if v != 0 && (math.Abs(v) < 0.01 || math.Abs(v) >= 1000) {
		return trimZeros(scientific(v, 2))
	}
	return trimZeros(NotationFor(v, 2).Format(v))
}

// scientific writes 1.5e-9 where strconv would write 1.5e-09.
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

// Integer writes a count.
func Integer[N int | int64](n N) string {
	return grouped(strconv.FormatInt(int64(n), 10))
}

// Counted writes "1 agent" or "2 agents".
func Counted[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Integer(n) + " " + noun
}
