package report

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"publicgood/internal/result"
)

// writeCSV writes a row for each agent.
func writeCSV(w io.Writer, agents *result.Agents) error {
	figures, err := figuresOf(agents)
	if err != nil {
		return err
	}
	out := newMembersCSV(w, agents)
	header := record{}.word("name")
	for _, f := range figures {
		header = header.word(f.Name)
	}
	_, _ = out.Write(header.line()) // a bufio.Writer keeps its first error for Flush
	var row record
	for i, name := range agents.Names.All() {
		row = row[:0].text(name)
		for _, f := range figures {
			row = row.number(f.Values[i], !math.IsNaN(f.Values[i]))
		}
		_, _ = out.Write(row.line())
	}
	return out.Flush()
}

// newMembersCSV starts a file that names the agents. Excel needs a byte-order mark to read
// UTF-8, but the mark trips simple scripts, so a file that does not need it goes without.
func newMembersCSV(w io.Writer, agents *result.Agents) *bufio.Writer {
	out := bufio.NewWriterSize(w, bufferSize)
	for _, name := range agents.Names.All() {
		if !isASCII(name) {
			_, _ = out.WriteString("\ufeff")
			break
		}
	}
	return out
}

// A record is a row of CSV in the making, with a comma after each cell. Unlike
// encoding/csv it can quote any text, and it keeps text from becoming a formula.
type record []byte

func (r record) line() []byte { return append(r[:len(r)-1], '\n') }

// number adds v, or an empty cell if there is none.
func (r record) number(v float64, has bool) record {
	if has {
		start := len(r)
		r = appendNumber(r, v)
		// Where a point groups thousands, a spreadsheet reads 1.125 as 1125, but not 1.1250.
		if point := len(r) - len(".125"); point > start && r[point] == '.' && bytes.IndexByte(r[point:], 'e') < 0 {
			r = append(r, '0')
		}
	}
	return append(r, ',')
}

// word adds s without quotes if it is as plain as a key or a status, and otherwise as text.
func (r record) word(s string) record {
	if strings.Trim(s, "abcdefghijklmnopqrstuvwxyz0123456789_.") != "" {
		return r.text(s)
	}
	return append(append(r, s...), ',')
}

// text adds s in quotes, with an apostrophe wherever a formula could start. Quotes
// alone are not enough: a spreadsheet that splits at semicolons does not honour them.
func (r record) text(s string) record {
	r = append(r, '"')
	if s != "" && strings.IndexByte("\t\r\n", s[0]) >= 0 {
		r = append(r, '\'')
	}
	previous := ','
	for i, c := range s {
		if startsFormula(previous, s[i:]) {
			r = append(r, '\'')
		}
		if c == '"' {
			r = append(r, '"')
		}
		r, previous = utf8.AppendRune(r, c), c
	}
	return append(r, '"', ',')
}

// startsFormula reports whether a spreadsheet that splits cells at the separator might evaluate rest.
func startsFormula(separator rune, rest string) bool {
	switch separator {
	case ',', ';', '|', '\t', '\r', '\n':
		// Some skip quotes and what is invisible, and East Asian ones accept the full-width signs.
		rest = strings.TrimLeftFunc(rest, func(c rune) bool { return c == '"' || unicode.IsSpace(c) || !unicode.IsGraphic(c) })
		first, _ := utf8.DecodeRuneInString(rest)
		return strings.ContainsRune("=+-@＝＋－＠", first)
	}
	// Guarding the other signs after a space too would spoil names such as "Smith - Jones".
	return rest[0] == '=' && !unicode.IsLetter(separator) && !unicode.IsDigit(separator) && unicode.IsPrint(separator)
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}
