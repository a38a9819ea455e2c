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

// SpellOut replaces the chosen characters, and bytes that are not UTF-8, by their Go escapes.
func SpellOut(s string, chosen func(rune) bool) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, chosen) {
		return s
	}
	var safe strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if chosen(r) || r == utf8.RuneError && size == 1 {
			safe.WriteString(strings.Trim(strconv.QuoteToASCII(s[:size]), `"`))
		} else {
			safe.WriteString(s[:size])
		}
		s = s[size:]
	}
	return safe.String()
}

// IsControl reports whether r changes how the text around it is shown.
func IsControl(r rune) bool {
	if r <= unicode.MaxLatin1 {
		return unicode.IsControl(r)
	}
	return unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// AppendJSON appends encoded JSON, escaping the characters that encoding/json lets
// through although they steer a terminal. They can occur only inside strings.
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
