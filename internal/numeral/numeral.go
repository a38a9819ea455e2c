// Package numeral reads numbers as people write them, with thousands separators,
// either decimal mark, currencies, percentages and fractions.
package numeral

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Marks is a set of decimal marks.
type Marks uint8

// The decimal marks.
const (
	Point Marks = 1 << iota
	Comma
	BothMarks = Point | Comma
)

func (m Marks) String() string {
	return [...]string{"", "point", "comma", "point and comma"}[m]
}

// Single is m if it holds just one mark, and otherwise none.
func (m Marks) Single() Marks { return m % BothMarks }

// Numeral is a written number, read under each decimal mark.
type Numeral struct {
	Valid    Marks     // the marks under which it is a number
	Currency *Currency // nil if it has none
	Percent  bool

	point, comma float64
}

// Ambiguous reports whether the value depends on the mark, as that of 1,200 does.
func (n Numeral) Ambiguous() bool { return n.Valid == BothMarks && n.point != n.comma }

// Under is the value with a decimal point if m and the numeral allow one, and
// otherwise with a decimal comma.
func (n Numeral) Under(m Marks) float64 {
	if m&n.Valid&Point != 0 {
		return n.point
	}
	return n.comma
}

// Grouping is the decimal mark under which an ambiguous numeral is in the thousands.
func (n Numeral) Grouping() Marks {
	if n.point/n.comma > 1 {
		return Point
	}
	return Comma
}

// ByCurrency is the decimal mark that an ambiguous numeral's currency settles,
// if any. $1,200 and 1.200 € are in the thousands, but $1.200 may be a price
// with three decimals or an amount in pesos.
func (n Numeral) ByCurrency() Marks {
	if c := n.Currency; c != nil && c.Decimals < 3 && (c.Decimals == 0 || c.mark == n.Grouping()) {
		return n.Grouping()
	}
	return 0
}

// Read takes digits of any script with thousands separators, a sign, an
// exponent, a currency, a dash for no cents and a percent sign.
func Read(s string) (n Numeral) {
	if n, ok := readPlain(s); ok {
		return n
	}
	s = strings.TrimSpace(strings.Map(plainRune, s))
	if !strings.ContainsAny(s, "0123456789") {
		// The accounting format writes 0 as a dash beside the currency.
		if before, after, dashed := strings.Cut(s, "-"); dashed && (before == "") != (after == "") && FindCurrency(before+after) != nil {
			return Numeral{Valid: BothMarks, Currency: FindCurrency(before + after)}
		}
		return n
	}

	s, negative, currency := cutSignAndCurrency(s)
	n.Currency = currency
	exponent := ""
	if rest, ok := strings.CutSuffix(s, "%"); ok {
		s, exponent, n.Percent = strings.TrimSpace(rest), "e-2", true // so that 7% is exactly what 0.07 is
	} else if rest, ok := strings.CutSuffix(s, "‰"); ok {
		s, exponent, n.Percent = strings.TrimSpace(rest), "e-3", true
	}
	read := func(mark byte, bit Marks) float64 {
		plain, ok := ungroup(s, mark)
		if !ok {
			return 0
		}
		v, err := strconv.ParseFloat(plain+exponent, 64)
		if err == nil {
			n.Valid |= bit
		}
		if negative {
			return -v
		}
		return v
	}
	n.point = read('.', Point)
	n.comma = read(',', Comma)
	return n
}

// readPlain is a short cut for the common case: digits, perhaps with a point
// that cannot be a thousands separator.
func readPlain(s string) (n Numeral, ok bool) {
	var digits uint64
	point, scale := -1, 1.0
	for i := range len(s) {
		switch c := s[i]; {
		case c == '.' && point < 0 && i > 0:
			point = i
		case c < '0' || c > '9':
			return n, false
		default:
			digits = 10*digits + uint64(c-'0')
			if point >= 0 {
				scale *= 10
			}
		}
	}
	if s == "" || scale == 1000 && point <= 3 && s[0] != '0' {
		return n, false
	}
	// Up to 15 digits both are exact, so their quotient is rounded correctly.
	v := float64(digits) / scale
	if len(s) > 15 {
		var err error
		if v, err = strconv.ParseFloat(s, 64); err != nil {
			return n, false
		}
	}
	if point >= 0 {
		return Numeral{Valid: Point, point: v}, true
	}
	return Numeral{Valid: BothMarks, point: v, comma: v}, true
}

// plainRune drops what cannot be seen, and turns the digits, dashes, spaces and
// separators of all scripts into those of ASCII.
func plainRune(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case unicode.Is(unicode.Cf, r):
		return -1
	case unicode.IsSpace(r):
		return ' '
	case r == '−' || unicode.Is(unicode.Pd, r):
		return '-'
	case unicode.IsDigit(r):
		zero := r
		for unicode.IsDigit(zero - 1) {
			zero--
		}
		return '0' + (r-zero)%10
	case '！' <= r && r <= '～': // full width
		return r - '！' + '!'
	case r == '’' || r == '٬':
		return '\''
	case r == '٫':
		return '.'
	case r == '٪':
		return '%'
	}
	return r
}

// cutSignAndCurrency leaves the digits of -$5, $-5, 5,- € and the accountant's ($5).
func cutSignAndCurrency(s string) (digits string, negative bool, c *Currency) {
	// Without a currency, (5) may as well be a footnote or an estimate.
	if before, inner, ok := strings.Cut(s, "("); ok && strings.HasSuffix(inner, ")") && !strings.ContainsAny(before, "0123456789") {
		digits, c = cutCurrency(before + strings.TrimSuffix(inner, ")"))
		if c != nil {
			return digits, true, c
		}
	}
	s, negative = cutSign(s)
	s, c = cutCurrency(cutNoCents(s))
	if c != nil && !negative {
		s, negative = cutSign(s)
	}
	return cutNoCents(s), negative, c
}

func cutSign(s string) (rest string, negative bool) {
	rest, negative = strings.CutPrefix(s, "-")
	if negative {
		return rest, true
	}
	return strings.TrimPrefix(s, "+"), false
}

// cutNoCents rewrites the ending of 800,– and 800.-- as a decimal 0, and drops that of 800/- and 800:-.
func cutNoCents(s string) string {
	switch rest := strings.TrimRight(s, "-"); {
	case rest == s || len(rest) < 2:
	case strings.HasSuffix(rest, ",") || strings.HasSuffix(rest, "."):
		return rest + "0"
	case strings.HasSuffix(rest, "/") || strings.HasSuffix(rest, ":"):
		return rest[:len(rest)-1]
	}
	return s
}

// ungroup rewrites an unsigned number whose decimal mark is mark as Go writes it.
func ungroup(s string, mark byte) (plain string, ok bool) {
	exponent := ""
	if at := strings.IndexAny(s, "eE"); at >= 0 {
		s, exponent = s[:at], s[at:]
		if digits := strings.TrimLeft(exponent[1:], "+-"); CountDigits(digits) != len(digits) {
			return "", false
		}
	}
	whole, decimals, _ := strings.Cut(s, string(mark))
	if CountDigits(decimals) != len(decimals) {
		return "", false
	}
	if lead := CountDigits(whole); lead < len(whole) {
		separator, _ := utf8.DecodeRuneInString(whole[lead:])
		if exponent != "" || !strings.ContainsRune(".,' ", separator) {
			return "", false
		}
		groups := strings.Split(whole, string(separator))
		if !wellGrouped(groups) {
			return "", false
		}
		whole = strings.Join(groups, "")
	}
	return whole + "." + decimals + exponent, true
}

// wellGrouped accepts 1,234,567 and the Indian 12,34,567.
func wellGrouped(groups []string) bool {
	first, last := groups[0], len(groups)-1
	size := len(groups[1])
	if first == "" || first[0] == '0' || len(first) > size || size != 2 && size != 3 {
		return false
	}
	for i, group := range groups[1:] {
		if i+1 == last {
			size = 3
		}
		if len(group) != size || CountDigits(group) != size {
			return false
		}
	}
	return true
}

// CountDigits counts the digits that s begins with.
func CountDigits(s string) int {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}
