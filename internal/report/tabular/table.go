// Package tabular is the one model of a table in the reports. A Table says what its cells hold, and
// a renderer for each format writes it: terminal.go, csv.go, json.go and sheet.go here, and table.go
// in package page. Each renderer escapes users' text as its format requires.
//
// A table yields its rows one at a time, so a million rows take no more memory than one.
// To add a column to a table, add a Field to its list. To add a table, list its fields and call Of.
package tabular

import (
	"io"
	"iter"
	"math"
	"slices"
	"strconv"
)

// A Table is a list of columns and a stream of rows.
type Table struct {
	Columns []Column
	// Rows may be ranged over more than once. A row's Cells are valid only until the next row is yielded.
	Rows   iter.Seq[Row]
	Legend []string // sentences that explain the columns to people
	// Titled says that the first column holds titles, which a page must give room for several lines.
	Titled bool
}

// A Column describes the cells that have one position in every row.
type Column struct {
	// Heading is a key such as "unit_price" in a table for programs, and words such as "Pays (EUR)" in a
	// table for people. The terminal prints it as it is, so a user's word in it must be safe to print.
	Heading string
	Type    Type

	// These are for people. CSV, JSON and sheets keep all of a number's digits, and leave an empty cell out.
	Format  func(float64) string // writes a number; the default is display.Figure
	Missing string               // stands for an empty cell, as "-" does
	Width   int                  // the terminal cells to which a name is shortened; the default is display.NameWidth
}

// A Type says what a column holds, which decides its alignment and its format in a sheet.
type Type uint8

// The types of column. Labels are aligned left, and all others right.
const (
	Figures   Type = iota // numbers of any other meaning
	Money                 // amounts in the scenario's currency
	Fractions             // parts of 1, which a sheet shows in per cent
	Labels                // names or words that say what a row is about
)

// A Row has a cell for each column, unless it has a Message.
type Row struct {
	Cells []Cell
	Role  Role
	// Message takes the place of the columns that come after the row's last cell, as in "refused: …"
	// after a rule's name. It must be safe to print. Only tables for people and sheets can have one.
	Message string
	// Note is a sentence about the row, which a table for people shows below it. It must be safe to print.
	Note string
	Bar  float64 // the length of a bar that a page draws beside the first cell, or 0 for none
}

// A Role says what a row of a table for people stands for.
type Role uint8

// The roles of a row.
const (
	Item    Role = iota // one member, rule or run
	Omitted             // the items that the table does not list
	Total               // the sum of all items; it is the last row
)

// A Cell holds a number, a user's name, other text or a literal. The zero Cell is empty.
type Cell struct {
	content content
	number  float64
	text    string
}

// content says which of these a Cell holds.
type content uint8

const (
	empty content = iota
	number
	name
	plainText
	literal // a boolean or an integer, which CSV and JSON write without quotes
)

// Number returns a cell with v. NaN stands for a missing figure, and gives an empty cell.
func Number(v float64) Cell {
	if math.IsNaN(v) {
		return Cell{}
	}
	return Cell{content: number, number: v}
}

// Optional returns a cell with the number that v points to, or an empty cell if v is nil.
func Optional[N int | float64](v *N) Cell {
	if v == nil {
		return Cell{}
	}
	return Number(float64(*v))
}

// Count returns a cell with a number of things.
func Count[N int | int64](n N) Cell { return Number(float64(n)) }

// Name returns a cell with a name that a user chose. CSV always quotes it, so that the name 007 stays
// text, and a terminal shortens it.
func Name(s string) Cell { return Cell{content: name, text: s} }

// Text returns a cell with a word or a sentence, or an empty cell if s is empty.
func Text[S ~string](s S) Cell {
	if s == "" {
		return Cell{}
	}
	return Cell{content: plainText, text: string(s)}
}

// Bool returns a cell with true or false.
func Bool(b bool) Cell { return Cell{content: literal, text: strconv.FormatBool(b)} }

// Digits returns a cell with an integer that a float64 might round, such as a seed.
// The digits must be a valid JSON number.
func Digits(digits string) Cell { return Cell{content: literal, text: digits} }

// A Field is a column, with the function that gives its cell for a record of type R.
type Field[R any] struct {
	Column
	Cell func(R) Cell
}

// NewField returns a field that needs no format of its own, as in a table for programs.
func NewField[R any](heading string, holds Type, cell func(R) Cell) Field[R] {
	return Field[R]{Column{Heading: heading, Type: holds}, cell}
}

// Of returns the table that has a column for each field and a row for each record.
// It computes a row only when a renderer asks for that row.
func Of[R any](records iter.Seq[R], fields []Field[R]) Table {
	columns := make([]Column, len(fields))
	for i, field := range fields {
		columns[i] = field.Column
	}
	rows := func(yield func(Row) bool) {
		cells := make([]Cell, len(fields))
		for record := range records {
			for i := range fields {
				cells[i] = fields[i].Cell(record)
			}
			if !yield(Row{Cells: cells}) {
				return
			}
		}
	}
	return Table{Columns: columns, Rows: rows}
}

// Indices yields 0 to n-1. These are the records of a table whose data is stored by column.
func Indices(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range n {
			if !yield(i) {
				return
			}
		}
	}
}

// EndingWith returns the table with one more row after its last.
func (t Table) EndingWith(last Row) Table { return t.FollowedBy(slices.Values([]Row{last})) }

// FollowedBy returns the table with more rows after its last.
func (t Table) FollowedBy(more iter.Seq[Row]) Table {
	rows := t.Rows
	t.Rows = func(yield func(Row) bool) {
		for row := range rows {
			if !yield(row) {
				return
			}
		}
		more(yield)
	}
	return t
}

// batchSize is how many bytes of rows are gathered for one write.
const batchSize = 64 << 10

// stream writes head and then each row, as appendRow encodes it. Every write ends with a whole row, so
// an interrupted command leaves no half of one.
func (t Table) stream(w io.Writer, head []byte, appendRow func([]byte, Row) []byte) error {
	batch := head
	for row := range t.Rows {
		batch = appendRow(batch, row)
		if len(batch) >= batchSize {
			if _, err := w.Write(batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	_, err := w.Write(batch)
	return err
}
