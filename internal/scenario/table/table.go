// Package table reads CSV, TSV and .xlsx files as people save them. It finds
// the encoding, the delimiter, the sheet, the header and the decimal mark, and
// where a file leaves one in doubt it returns an error and does not guess.
//
// Its messages name the scenario keys that set [Options].
package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/text"
)

const (
	maxFileBytes = 256 << 20 // for a workbook, also when unpacked
	maxColumns   = 1024
	maxTextCells = 100_000_000
)

// Options say what to look for, and settle what a file may leave in doubt.
type Options struct {
	Key   string   // the header of the column that names the rows; required
	Known []string // other likely headers, which tell the header from a title

	// Each of these is found from the file when it is zero.
	Encoding  string
	Delimiter byte
	Decimal   byte // '.' or ','
	Sheet     string
	HeaderRow int // from 1

	LastRow int // the number of the last row to read, from 1; 0 reads all
}

// Layout is how a file was understood.
type Layout struct {
	Encoding  string // of a text file
	Delimiter byte   // of a text file
	Sheet     string // of a workbook
	HeaderRow int    // from 1
}

// Table is the rows below a header, without the empty ones. Rows and columns
// count from 0 in its methods. It is not safe for concurrent use.
type Table struct {
	Layout
	Header   []string
	Warnings []string

	path    string
	key     int // the column that names the rows
	decimal byte
	grid    *grid
	first   int                // the grid's row below the header
	marks   map[int]text.Marks // by column, once surveyed
}

// Read loads the table at path. The contents decide its format, not the name.
func Read(path string, o Options) (*Table, error) {
	data, err := text.ReadFile(path, maxFileBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return parse(path, data, o)
}

func parse(path, data string, o Options) (*Table, error) {
	t := &Table{path: path, decimal: o.Decimal, marks: map[int]text.Marks{}}
	var err error
	switch {
	case strings.HasPrefix(data, "PK\x03\x04"):
		err = t.readWorkbook(data, o)
	case strings.HasPrefix(data, "\xd0\xcf\x11\xe0"):
		err = errors.New("is an old .xls workbook or has a password; save it as .xlsx or CSV, without one")
	default:
		err = t.readDelimited(data, o)
	}
	if err == nil {
		err = t.takeHeader(o)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.file(), err)
	}
	if err := t.checkRows(o); err != nil {
		return nil, err
	}
	return t, nil
}

// Len is the number of rows.
func (t *Table) Len() int { return t.grid.len() - t.first }

// Text returns a cell as it is shown, without surrounding space.
func (t *Table) Text(row, column int) (string, error) {
	if t.grid.stored(t.first+row, column).kind == unsavedFormula {
		return "", errors.New("is a formula with no saved value; open the workbook in a spreadsheet and save it, or paste values")
	}
	return t.cell(row, column), nil
}

func (t *Table) cell(row, column int) string { return t.grid.cell(t.first+row, column) }

// Find returns the column with that header, or -1. Case and spacing count only
// where several headers would match without them.
func (t *Table) Find(header string) (int, error) {
	var exact, loose []int
	want := fold(header)
	for column, have := range t.Header {
		if have == header {
			exact = append(exact, column)
		}
		if have != "" && fold(have) == want {
			loose = append(loose, column)
		}
	}
	switch {
	case len(loose) == 0:
		return -1, nil
	case len(loose) == 1:
		return loose[0], nil
	case len(exact) == 1:
		return exact[0], nil
	}
	return -1, fmt.Errorf("%s: row %d: columns %s and %s are both %s; rename one",
		t.file(), t.HeaderRow, letters(loose[0]), letters(loose[1]), text.Quote(header))
}

// Locator names a table's cells in messages, and can outlive the table.
type Locator struct {
	file   string
	header []string
	rows   []int32
}

// Locator returns the table's Locator.
func (t *Table) Locator() Locator {
	return Locator{t.file(), t.Header, t.grid.numbers[t.first:]}
}

// Place names a cell by the row number that an editor shows and by its column.
// With column -1 it names the row.
func (l Locator) Place(row, column int) string {
	place := fmt.Sprintf("%s: row %d", l.file, l.rows[row])
	if column < 0 {
		return place
	}
	place += ", column " + letters(column)
	if column < len(l.header) && l.header[column] != "" {
		place += " (" + text.Quote(l.header[column]) + ")"
	}
	return place
}

// Others lists the columns outside used that have a header or any content.
func (t *Table) Others(used []int) []string {
	var others []string
	for column, header := range t.Header {
		switch {
		case slices.Contains(used, column):
		case header != "":
			others = append(others, header)
		case t.filled(column):
			others = append(others, "column "+letters(column))
		}
	}
	return others
}

func (t *Table) filled(column int) bool {
	for row := range t.Len() {
		if t.cell(row, column) != "" {
			return true
		}
	}
	return false
}

func (t *Table) file() string {
	if t.Sheet == "" {
		return t.path
	}
	return t.path + ", sheet " + text.Quote(t.Sheet)
}

func (t *Table) warn(format string, args ...any) {
	t.Warnings = append(t.Warnings, fmt.Sprintf(format, args...))
}

func letters(column int) string {
	name, _ := excelize.ColumnNumberToName(column + 1) // cannot fail below maxColumns
	return name
}

// String describes the layout in words.
func (l Layout) String() string {
	parts := []string{"workbook", "sheet " + text.Quote(l.Sheet)}
	if l.Sheet == "" {
		parts = []string{l.Encoding, "delimiter " + text.Quote(string(l.Delimiter))}
	}
	return strings.Join(append(parts, fmt.Sprintf("header in row %d", l.HeaderRow)), ", ")
}

// Column is [Table.Find] for a column that the user chose, who may also give its letter.
func (t *Table) Column(headerOrLetter string) (int, error) {
	column, err := t.Find(headerOrLetter)
	if at := lettered(headerOrLetter); column < 0 && err == nil && at < len(t.Header) {
		return at, nil
	}
	return column, err
}

// lettered returns the column with those capital letters, or -1.
func lettered(s string) int {
	number, err := excelize.ColumnNameToNumber(s)
	if err != nil || s != strings.ToUpper(s) {
		return -1
	}
	return number - 1
}

// IsNumber reports whether a cell is for [Numbers.At] and not for [Table.Text].
func (t *Table) IsNumber(row, column int) bool {
	_, ok := t.looseNumber(row, column)
	return ok
}

// Advice ends the message about a faulty row that may lie below the members.
// For any other row it is empty.
func (t *Table) Advice(row int) string {
	if row == 0 || row < t.Len()-1 && !t.holdsOnlyKey(row) {
		return ""
	}
	return fmt.Sprintf("; if the members end above it, set `last_row: %d`", t.grid.numbers[t.first+row-1])
}
