package text

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable makes s safe to print on one line of a terminal. Control codes, line
// breaks, marks that change the direction of writing and bytes that are not
// UTF-8 are spelled out, as in \x1b, so that names which differ still look different.
func Printable(s string) string { return SpellOut(s, IsControl) }

// SpellOut replaces each character for which chosen is true, and each byte that is not UTF-8, by its Go escape, such
// as \n or \x1b. It returns s itself, without a copy, if there is nothing to replace.
func SpellOut(s string, chosen func(rune) bool) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, chosen) {
		return s
	}
	var safe strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if isInvalidByte := r == utf8.RuneError && size == 1; isInvalidByte || chosen(r) {
			safe.WriteString(strings.Trim(strconv.QuoteToASCII(s[:size]), `"`))
		} else {
			safe.WriteString(s[:size])
		}
		s = s[size:]
	}
	return safe.String()
}

// IsControl reports whether r changes how the text around it is shown: a control code such as escape or newline, a
// mark that changes the direction of writing, or Unicode's separator of lines or of paragraphs.
func IsControl(r rune) bool {
	if r <= unicode.MaxLatin1 {
		return unicode.IsControl(r)
	}
	return unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// AppendJSON appends encoded JSON to dst, and makes it safe to print on a terminal. encoding/json leaves some control
// characters unescaped, such as U+009B and the direction marks, so AppendJSON writes them as \u escapes. They can occur
// only inside strings, where the escape means the same. A newline is kept, since it can only be the JSON's own layout.
func AppendJSON(dst, encoded []byte) []byte {
	for _, r := range string(encoded) {
		if r != '\n' && IsControl(r) {
			dst = fmt.Appendf(dst, `\u%04x`, r)
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}
