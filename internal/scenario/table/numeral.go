package table

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// markSet is a set of decimal marks.
type markSet uint8

const (
	pointMark markSet = 1 << iota
	commaMark
	bothMarks = pointMark | commaMark
)

func (m markSet) String() string {
	return [...]string{"", "point", "comma", "point and comma"}[m]
}

// numeral is a cell's text, read under each decimal mark.
type numeral struct {
	valid        markSet // the marks under which it is a number
	point, comma float64
	currency     rune
}

// ambiguous reports whether the value depends on the mark, as that of 1,200 does.
func (n numeral) ambiguous() bool { return n.valid == bothMarks && n.point != n.comma }

// evidence is the mark that this numeral proves to be in use, if any.
func (n numeral) evidence() markSet { return n.valid % bothMarks }

func (n numeral) under(marks markSet) float64 {
	if marks&n.valid&pointMark != 0 {
		return n.point
	}
	return n.comma
}

// readNumeral takes digits with thousands separators, a sign, an exponent, a
// currency symbol and a percent sign.
func readNumeral(s string) (n numeral) {
	if isPlain(s) {
		v, err := strconv.ParseFloat(s, 64)
		switch {
		case err != nil:
			return n
		case strings.Contains(s, "."):
			return numeral{valid: pointMark, point: v}
		}
		return numeral{valid: bothMarks, point: v, comma: v}
	}

	s, negative := cutSign(s)
	if s, n.currency = cutCurrency(s); n.currency != 0 && !negative {
		s, negative = cutSign(s)
	}
	exponent := ""
	if rest, ok := strings.CutSuffix(s, "%"); ok {
		s, exponent = trim(rest), "e-2" // so that 7% is exactly what 0.07 is
	}
	read := func(mark byte, bit markSet) float64 {
		plain, ok := ungroup(s, mark)
		v, err := strconv.ParseFloat(plain+exponent, 64)
		if ok && err == nil {
			n.valid |= bit
		}
		if negative {
			return -v
		}
		return v
	}
	n.point = read('.', pointMark)
	n.comma = read(',', commaMark)
	return n
}

// isPlain picks out the common case: digits, perhaps with a point that cannot
// be a thousands separator.
func isPlain(s string) bool {
	whole := countDigits(s)
	if whole == 0 || whole == len(s) {
		return whole > 0
	}
	decimals := countDigits(s[whole+1:])
	return s[whole] == '.' && whole+1+decimals == len(s) && (decimals != 3 || whole > 3 || s[0] == '0')
}

func cutSign(s string) (rest string, negative bool) {
	for _, minus := range []string{"-", "−"} {
		if rest, ok := strings.CutPrefix(s, minus); ok {
			return rest, true
		}
	}
	return strings.TrimPrefix(s, "+"), false
}

func cutCurrency(s string) (rest string, symbol rune) {
	if r, size := utf8.DecodeRuneInString(s); unicode.Is(unicode.Sc, r) {
		return trim(s[size:]), r
	}
	if r, size := utf8.DecodeLastRuneInString(s); unicode.Is(unicode.Sc, r) {
		return trim(s[:len(s)-size]), r
	}
	return s, 0
}

// ungroup rewrites an unsigned number whose decimal mark is mark as Go writes it.
func ungroup(s string, mark byte) (plain string, ok bool) {
	exponent := ""
	if at := strings.IndexAny(s, "eE"); at >= 0 {
		s, exponent = s[:at], s[at:]
		if digits := strings.TrimLeft(exponent[1:], "+-"); countDigits(digits) != len(digits) {
			return "", false
		}
	}
	whole, decimals, _ := strings.Cut(s, string(mark))
	if countDigits(decimals) != len(decimals) {
		return "", false
	}
	if lead := countDigits(whole); lead < len(whole) {
		separator, _ := utf8.DecodeRuneInString(whole[lead:])
		if exponent != "" || !strings.ContainsRune(".,'’ \u00a0\u2009\u202f", separator) {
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
		if len(group) != size || countDigits(group) != size {
			return false
		}
	}
	return true
}

// countDigits counts the digits that s begins with.
func countDigits(s string) int {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}
