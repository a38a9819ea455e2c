package tabular

import (
	"bytes"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// WriteCSV writes a header and the rows. It does not use encoding/csv, which can neither quote
// every name nor keep a spreadsheet from running a user's text as a formula.
func (t Table) WriteCSV(w io.Writer) error {
	var header Row
	for _, column := range t.Columns {
		header.Cells = append(header.Cells, Text(column.Heading))
	}
	return t.stream(w, appendCSVRow(nil, header), appendCSVRow)
}

// WriteCSVRows writes the rows without a header, to continue a table with the same columns.
func (t Table) WriteCSVRows(w io.Writer) error { return t.stream(w, nil, appendCSVRow) }

// appendCSVRow appends a row's cells, separated by commas, and ends the line.
func appendCSVRow(dst []byte, row Row) []byte {
	for i, cell := range row.Cells {
		if i > 0 {
			dst = append(dst, ',')
		}
		switch {
		case cell.content == number:
			dst = appendCSVNumber(dst, cell.number)
		case cell.content == name, cell.content == plainText && !isKeyword(cell.text):
			dst = appendCSVQuoted(dst, cell.text)
		default:
			dst = append(dst, cell.text...)
		}
	}
	return append(dst, '\n')
}

// isKeyword reports whether s is as plain as a key or a status, and so needs no quotes.
func isKeyword(s string) bool {
	return strings.Trim(s, "abcdefghijklmnopqrstuvwxyz0123456789_.") == ""
}

// appendCSVNumber appends v, and adds a zero if v has exactly three decimals. In a country where a point
// separates thousands, a spreadsheet reads 1.125 as 1125, but does not misread 1.1250 in that way.
func appendCSVNumber(dst []byte, v float64) []byte {
	start := len(dst)
	dst = appendNumber(dst, v)
	point := len(dst) - len(".125")
	hasThreeDecimals := point > start && dst[point] == '.' && bytes.IndexByte(dst[point:], 'e') < 0
	if hasThreeDecimals {
		dst = append(dst, '0')
	}
	return dst
}

// appendCSVQuoted appends s in quotes, with an apostrophe wherever a formula could start. Quotes alone
// are not enough, because a spreadsheet that separates cells at semicolons ignores them.
func appendCSVQuoted(dst []byte, s string) []byte {
	dst = append(dst, '"')
	if s != "" && strings.IndexByte("\t\r\n", s[0]) >= 0 {
		dst = append(dst, '\'')
	}
	previous := ','
	for i, c := range s {
		if startsFormula(previous, s[i:]) {
			dst = append(dst, '\'')
		}
		if c == '"' {
			dst = append(dst, '"')
		}
		dst, previous = utf8.AppendRune(dst, c), c
	}
	return append(dst, '"')
}

// startsFormula reports whether a spreadsheet might evaluate rest, if it took the character before rest
// as the separator of cells.
func startsFormula(previous rune, rest string) bool {
	switch previous {
	case ',', ';', '|', '\t', '\r', '\n':
		// Some spreadsheets skip quotes and invisible characters, and East Asian ones accept full-width signs.
		skipped := func(c rune) bool { return c == '"' || unicode.IsSpace(c) || !unicode.IsGraphic(c) }
		first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(rest, skipped))
		return strings.ContainsRune("=+-@＝＋－＠", first)
	}
	// A user can choose any other sign or a space as the separator. Only "=" is guarded after those,
	// because guarding "-" too would spoil names such as "Smith - Jones".
	return rest[0] == '=' && isSignOrSpace(previous)
}

// isSignOrSpace reports whether c is printable, and neither a letter nor a digit.
func isSignOrSpace(c rune) bool {
	return unicode.IsPrint(c) && !unicode.IsLetter(c) && !unicode.IsDigit(c)
}
