// Package text makes what users typed safe to show in a message or on a terminal.
package text

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxQuotedRunes is how many characters of a value a message shows at most.
const maxQuotedRunes = 80

// Quote puts a user's text in double quotes for a message, with control codes escaped. Text of more than 80 characters
// is cut there, and an ellipsis follows the closing quote.
func Quote(s string) string {
	count := 0
	for at := range s {
		count++
		if count > maxQuotedRunes {
			return strconv.Quote(s[:at]) + "…"
		}
	}
	return strconv.Quote(s)
}

// QuoteAll joins values for a message, each as [Quote] writes it, with commas between them. An ellipsis stands for
// all values after the first twelve.
func QuoteAll(values []string) string {
	const maxListed = 12
	var quoted []string
	for _, value := range values[:min(len(values), maxListed)] {
		quoted = append(quoted, Quote(value))
	}
	if len(values) > maxListed {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// Escape replaces every character of s that a terminal would obey or hide by its Go escape. It is stricter than
// [Printable]: it also spells out invisible characters such as a zero-width space, so that an error message shows them.
func Escape(s string) string {
	return SpellOut(s, func(r rune) bool { return !strconv.IsPrint(r) || r == utf8.RuneError })
}
