package numeral

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	asciiDigits = "0123456789"
	// groupDigits is how many digits follow a thousands separator.
	groupDigits = 3
)

// IsNumber reports whether [Read] takes s for a number, with either decimal mark.
func IsNumber(s string) bool { return Read(s).Valid != 0 }

// Read parses a written number under both decimal marks, and leaves the choice between them to the caller. It accepts
// digits of any script, thousands separators, a sign, an exponent, a currency, a dash in place of the cents, and a
// percent sign. If s is not a number, the result's Valid is empty.
func Read(s string) Numeral {
	if n, ok := readPlain(s); ok {
		return n
	}
	s = strings.TrimSpace(strings.Map(toASCII, s))
	if !strings.ContainsAny(s, asciiDigits) {
		return readAccountingZero(s)
	}

	s, negative, currency := cutSignAndCurrency(s)
	s, exponent := cutPercentSign(s)
	n := Numeral{Currency: currency, Percent: exponent != ""}
	readWith := func(mark Marks, character byte) float64 {
		plain, ok := toGoSyntax(s, character)
		if !ok {
			return 0
		}
		v, err := strconv.ParseFloat(plain+exponent, 64)
		if err == nil {
			n.Valid |= mark
		}
		if negative {
			return -v
		}
		return v
	}
	n.withPoint = readWith(Point, '.')
	n.withComma = readWith(Comma, ',')
	return n
}

// readPlain is the fast path of [Read] for the common case: ASCII digits, perhaps with a decimal point. It returns
// false for any other text, and for a number such as 1.200 whose point could also separate thousands.
func readPlain(s string) (n Numeral, ok bool) {
	var digits uint64       // all digits as one whole number: 1205 for 12.05
	point, scale := -1, 1.0 // the index of the point, and ten to the power of the number of decimals
	for i := range len(s) {
		switch c := s[i]; {
		case c == '.' && point < 0 && i > 0:
			point = i
		case c < '0' || c > '9':
			return Numeral{}, false
		default:
			digits = 10*digits + uint64(c-'0')
			if point >= 0 {
				scale *= 10
			}
		}
	}
	if s == "" {
		return Numeral{}, false
	}
	if hasThreeDecimals := scale == 1000; hasThreeDecimals && point <= groupDigits && s[0] != '0' {
		return Numeral{}, false
	}

	// A float64 holds any 15 digits exactly, and the quotient of two exact numbers is rounded correctly.
	const exactDigits = 15
	v := float64(digits) / scale
	if len(s) > exactDigits {
		var err error
		if v, err = strconv.ParseFloat(s, 64); err != nil {
			return Numeral{}, false
		}
	}
	if point >= 0 {
		return Numeral{Valid: Point, withPoint: v}, true
	}
	return Numeral{Valid: BothMarks, withPoint: v, withComma: v}, true
}

// readAccountingZero reads text that has no digits. The only such number is a dash on one side of a currency, as in
// "$ -" or "- €", which is how a spreadsheet's accounting format writes 0. Any other text gives an invalid Numeral.
func readAccountingZero(s string) Numeral {
	before, after, hasDash := strings.Cut(s, "-")
	if hasTextOnOneSide := (before == "") != (after == ""); hasDash && hasTextOnOneSide {
		if currency := FindCurrency(before + after); currency != nil {
			return Numeral{Valid: BothMarks, Currency: currency}
		}
	}
	return Numeral{}
}

// toASCII is a mapping for [strings.Map] that turns the digits, dashes, spaces and separators of all scripts into
// their ASCII equivalents, and drops invisible characters such as direction marks. It keeps other characters.
func toASCII(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case unicode.Is(unicode.Cf, r):
		return -1
	case unicode.IsSpace(r):
		return ' '
	case r == '−' || unicode.Is(unicode.Pd, r): // the minus sign, and all dashes
		return '-'
	case unicode.IsDigit(r):
		return '0' + digitValue(r)
	case '！' <= r && r <= '～': // the full-width copies of ASCII, which are in the same order
		return r - '！' + '!'
	case r == '’' || r == '٬': // the Swiss and the Arabic thousands separator
		return '\''
	case r == '٫': // the Arabic decimal mark
		return '.'
	case r == '٪': // the Arabic percent sign
		return '%'
	}
	return r
}

// digitValue returns the value, from 0 to 9, of a decimal digit of any script. Unicode stores each script's digits in
// order from 0 to 9, and some such sets adjoin, so the value is the distance from the first adjoining digit, modulo 10.
func digitValue(digit rune) rune {
	first := digit
	for unicode.IsDigit(first - 1) {
		first--
	}
	return (digit - first) % 10
}

// cutSignAndCurrency separates an amount's digits from its sign and its currency, which may come in either order. It
// reads -$5, $-5 and the accountant's ($5) as negative, and also removes a dash in place of the cents, as in 5,- €.
func cutSignAndCurrency(s string) (digits string, negative bool, c *Currency) {
	before, inner, hasParenthesis := strings.Cut(s, "(")
	if hasParenthesis && strings.HasSuffix(inner, ")") && !strings.ContainsAny(before, asciiDigits) {
		// Parentheses mean a negative amount only with a currency. A bare (5) may be a footnote or an estimate.
		if digits, c = cutCurrency(before + strings.TrimSuffix(inner, ")")); c != nil {
			return digits, true, c
		}
	}
	s, negative = cutSign(s)
	s, c = cutCurrency(cutDashForCents(s))
	if c != nil && !negative {
		s, negative = cutSign(s)
	}
	return cutDashForCents(s), negative, c
}

// cutSign removes a leading minus or plus sign from s, and reports whether the sign was a minus.
func cutSign(s string) (rest string, negative bool) {
	rest, negative = strings.CutPrefix(s, "-")
	if negative {
		return rest, true
	}
	return strings.TrimPrefix(s, "+"), false
}

// cutDashForCents removes the closing dash by which many countries write an amount without cents. 800,- and 800.--
// become 800,0 and 800.0, which keeps the evidence of their decimal mark. 800/- and 800:- become 800. Any other text
// is returned unchanged.
func cutDashForCents(s string) string {
	rest := strings.TrimRight(s, "-")
	if rest == s || len(rest) < len("8,") {
		return s
	}
	switch rest[len(rest)-1] {
	case ',', '.':
		return rest + "0"
	case '/', ':':
		return rest[:len(rest)-1]
	}
	return s
}

// cutPercentSign removes a closing % or ‰ from s, and returns the exponent that stands for the sign, or "" if there
// is no such sign. Parsing 7e-2 gives exactly the same float64 as parsing 0.07, which dividing by 100 does not always.
func cutPercentSign(s string) (rest, exponent string) {
	if rest, ok := strings.CutSuffix(s, "%"); ok {
		return strings.TrimSpace(rest), "e-2"
	}
	if rest, ok := strings.CutSuffix(s, "‰"); ok {
		return strings.TrimSpace(rest), "e-3"
	}
	return s, ""
}

// toGoSyntax rewrites an unsigned number with the given decimal mark for [strconv.ParseFloat], so that 1.200,5 with a
// decimal comma becomes 1200.5. It returns false if s has stray characters or misplaced thousands separators under
// that mark. A number with an exponent must have no thousands separators.
func toGoSyntax(s string, decimalMark byte) (plain string, ok bool) {
	exponent := ""
	if at := strings.IndexAny(s, "eE"); at >= 0 {
		s, exponent = s[:at], s[at:]
		if !hasOnlyDigits(strings.TrimLeft(exponent[1:], "+-")) {
			return "", false
		}
	}
	whole, decimals, _ := strings.Cut(s, string(decimalMark))
	if !hasOnlyDigits(decimals) {
		return "", false
	}
	if leading := CountDigits(whole); leading < len(whole) {
		separator, _ := utf8.DecodeRuneInString(whole[leading:])
		if exponent != "" || !strings.ContainsRune(".,' ", separator) {
			return "", false
		}
		groups := strings.Split(whole, string(separator))
		if !isWellGrouped(groups) {
			return "", false
		}
		whole = strings.Join(groups, "")
	}
	return whole + "." + decimals + exponent, true
}

// isWellGrouped reports whether the two or more groups of digits between a number's thousands separators have proper
// sizes. The last group has three digits. The groups in the middle all have three, as in 1,234,567, or all have two,
// as in the Indian 12,34,567. The first group is no longer than the second, and does not begin with 0.
func isWellGrouped(groups []string) bool {
	const indianGroupDigits = 2
	first, middle, last := groups[0], groups[1:len(groups)-1], groups[len(groups)-1]
	size := len(groups[1])
	if size != groupDigits && size != indianGroupDigits {
		return false
	}
	if first == "" || first[0] == '0' || len(first) > size {
		return false
	}
	for _, group := range middle {
		if len(group) != size || !hasOnlyDigits(group) {
			return false
		}
	}
	return len(last) == groupDigits && hasOnlyDigits(last)
}

// hasOnlyDigits reports whether s has no character other than ASCII digits, which is also true of "".
func hasOnlyDigits(s string) bool { return CountDigits(s) == len(s) }

// CountDigits returns how many ASCII digits s begins with.
func CountDigits(s string) int {
	n := 0
	for n < len(s) && '0' <= s[n] && s[n] <= '9' {
		n++
	}
	return n
}
