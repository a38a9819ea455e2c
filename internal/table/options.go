package table

import (
	"fmt"
	"strings"

	"publicgood/internal/numeral"
	"publicgood/internal/table/header"
	"publicgood/internal/text"
)

// Options say which headers to look for, and decide what a file may leave in doubt.
type Options struct {
	NameColumn   string   // the header or the letter of the column of names; required
	KnownHeaders []string // of the other columns that are likely to be read; they tell the header from a title

	// Each of these is found from the file when it is zero.
	Encoding  string
	Delimiter byte
	Decimal   byte // '.' or ','
	Sheet     string
	HeaderRow int // from 1

	LastRow   int  // the number of the last row to read, from 1; 0 reads all
	AllRows   bool // every row is a member as it stands, even if it looks like a total or a note
	BlankRows bool // a row with nothing but a name may be a member who gave no answer
}

// headerQuery returns the options that bear on finding the header.
func (o Options) headerQuery() header.Query {
	return header.Query{NameColumn: o.NameColumn, Known: o.KnownHeaders, RowNumber: o.HeaderRow, LastRow: o.LastRow}
}

// decimalMark returns the decimal mark that the user has set, or 0 if the mark is to be inferred from the file.
func (o Options) decimalMark() numeral.Marks {
	switch o.Decimal {
	case '.':
		return numeral.Point
	case ',':
		return numeral.Comma
	}
	return 0
}

// Layout is how a file was understood.
type Layout struct {
	Encoding  string // of a text file
	Delimiter byte   // of a text file
	Sheet     string // of a workbook
	HeaderRow int    // from 1
	LastRow   int    // from 1, or 0 if the file was read to its end
}

// String describes the layout to the user, as in `UTF-8, delimiter ";", header in row 2`.
func (l Layout) String() string {
	parts := []string{"workbook", "sheet " + text.Quote(l.Sheet)}
	if l.Sheet == "" {
		parts = []string{l.Encoding, "delimiter " + text.Quote(string(l.Delimiter))}
	}
	parts = append(parts, fmt.Sprintf("header in row %d", l.HeaderRow))
	if l.LastRow > 0 {
		parts = append(parts, fmt.Sprintf("read to row %d", l.LastRow))
	}
	return strings.Join(parts, ", ")
}
