// Package text makes what users typed safe to show in a message or on a terminal.
package text

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// quotedRunes is the most of a value that a message shows.
const quotedRunes = 80

// Quote puts s in quotes for a message, with control codes escaped and a long
// value cut short.
func Quote(s string) string {
	count := 0
	for at := range s {
		count++
		if count > quotedRunes {
			return strconv.Quote(s[:at]) + "…"
		}
	}
	return strconv.Quote(s)
}

// QuoteAll lists the first dozen values, each quoted.
func QuoteAll(values []string) string {
	const most = 12
	var quoted []string
	for _, value := range values[:min(len(values), most)] {
		quoted = append(quoted, Quote(value))
	}
	if len(values) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}

// Escape replaces whatever a terminal would obey or hide in s by its Go escape.
func Escape(s string) string {
	return SpellOut(s, func(r rune) bool { return !strconv.IsPrint(r) || r == utf8.RuneError })
}
