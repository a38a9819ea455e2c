package grid

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"publicgood/internal/numeral"
)

// SuperscriptDigits are the digits 0 to 9 as they are written in the mark of a footnote.
const SuperscriptDigits = "⁰¹²³⁴⁵⁶⁷⁸⁹"

// Trim removes the space around a cell's text, including the zero-width characters that pasting leaves behind.
func Trim(s string) string {
	// Nearly every cell begins and ends with a visible ASCII character, and then needs no decoding.
	if s == "" || isVisibleASCII(s[0]) && isVisibleASCII(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, IsBlank)
}

// isVisibleASCII reports whether a byte is an ASCII character above the space, which [Trim] never removes.
func isVisibleASCII(b byte) bool { return ' ' < b && b < utf8.RuneSelf }

// IsBlank reports whether r is white space, a zero-width space or a byte-order mark, none of which a user can see.
func IsBlank(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff'
}

// IsWords reports whether a cell holds text that is not a number, as a name or a remark does.
func IsWords(cell string) bool { return cell != "" && !numeral.IsNumber(cell) }

// footnoteMark matches a mark such as ¹, ²⁾, *, (1) or [2] at the end of a cell.
var footnoteMark = regexp.MustCompile(`\s*(?:[⁽*†‡` + SuperscriptDigits + `]+[⁾)]?|\s\(?\d\)|\[\w\])$`)

// CutFootnote removes the mark of a footnote from the end of a cell, so that "income¹" becomes "income" and "800*"
// becomes "800". A short symbol keeps its ending, since x² is a square.
func CutFootnote(cell string) string {
	// No mark ends in a letter or a plain digit, so most cells are spared the regular expression.
	if last, _ := utf8.DecodeLastRuneInString(cell); unicode.IsLetter(last) || unicode.IsDigit(last) {
		return cell
	}
	const longestSymbol = 2 // bytes
	if bare := footnoteMark.ReplaceAllString(cell, ""); len(bare) > longestSymbol || numeral.IsNumber(bare) {
		return bare
	}
	return cell
}
