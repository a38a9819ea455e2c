// Package table reads CSV, TSV and .xlsx files as people save them. It finds
// the encoding, the delimiter, the sheet, the header and the decimal mark, and
// where a file leaves one in doubt it returns an error and does not guess.
//
// It never drops a row that has text, so that readers of different columns agree
// on the members. A row that is surely no member is refused, and one that is
// probably none earns a warning.
//
// Its messages name the scenario keys that set [Options].
package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"publicgood/internal/numeral"
	"publicgood/internal/text"
	"publicgood/internal/textfile"
)

const (
	maxFileBytes = 256 << 20 // for a workbook, also when unpacked
	maxRows      = 10_000_000
	maxColumns   = 1024
	maxTextCells = 100_000_000
)

// Options say what to look for, and settle what a file may leave in doubt.
type Options struct {
	NameColumn   string   // the header or letter of the column that names the rows; required
	KnownHeaders []string // other likely headers, which tell the header from a title

	// Each of these is found from the file when it is zero.
	Encoding  string
	Delimiter byte
	Decimal   byte // '.' or ','
	Sheet     string
	HeaderRow int // from 1

	LastRow int  // the number of the last row to read, from 1; 0 reads all
	AllRows bool // each row is a member as it stands, whatever it looks like
}

// Layout is how a file was understood.
type Layout struct {
	Encoding  string // of a text file
	Delimiter byte   // of a text file
	Sheet     string // of a workbook
	HeaderRow int    // from 1
	LastRow   int    // if one was set
}

// Table is the rows below a header, without the empty ones. Rows and columns
// count from 0 in its methods. It is not safe for concurrent use.
type Table struct {
	Layout
	Header     []string
	NameColumn int      // the column that names the rows
	warnings   []string // [Table.Numbers] and [Numbers.At] add to them

	path    string
	options Options
	grid    *grid
	sheet   sheetFacts
	first   int                              // the grid's row below the header
	aliases [][]string                       // by column, what else it may be called
	end     int                              // the first of the last rows that have no name or no figures
	spacing int32                            // the least step from one row's number to the next
	readers map[int]*Numbers                 // by column
	proved  func() (all, firm numeral.Marks) // provedMarks, once
	surveys []*survey                        // by column, once made

	slid bool // a warning has told of cells in the wrong columns
}

// Read loads the table at path. The contents decide its format, not the name.
func Read(path string, o Options) (*Table, error) {
	data, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return parse(path, data, o)
}

func parse(path, data string, o Options) (*Table, error) {
	t := &Table{Layout: Layout{LastRow: o.LastRow}, path: path, options: o, readers: map[int]*Numbers{}}
	t.proved = sync.OnceValues(t.provedMarks)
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
	if err := t.checkRows(); err != nil {
		return nil, err
	}
	return t, nil
}

// Len is the number of rows.
func (t *Table) Len() int { return t.grid.len() - t.first }

// Text returns a cell as it is shown, without surrounding space. An error
// completes a sentence that begins with the cell's name.
func (t *Table) Text(row, column int) (string, error) {
	if err := t.checkCell(row, column); err != nil {
		return "", err
	}
	return t.grid.shown(t.first+row, column), nil
}

// checkCell refuses a workbook's cell that is not what it seems.
func (t *Table) checkCell(row, column int) error {
	if t.Sheet == "" {
		return nil
	}
	const cure = "open the workbook in a spreadsheet, have it calculated and save it, or paste values"
	switch v := t.stored(row, column); {
	case v.kind == unsavedFormula:
		return errors.New("is a formula with no saved value; " + cure)
	case v.calculated && t.sheet.calculationPending && t.sheet.nonzeroFormulas == 0:
		return errors.New("is a formula that was never calculated, and is saved as 0; " + cure)
	case t.cell(row, column) != "":
		return nil
	}
	number := t.number(row)
	for _, a := range t.sheet.merged {
		if a.top <= number && number <= a.bottom && a.left <= column+1 && column+1 <= a.right {
			// A note that runs across the row leaves the other cells empty.
			top, found := slices.BinarySearch(t.grid.numbers, int32(a.top))
			if found && t.grid.cell(top, a.left-1) != "" && (a.top < number || a.left-1 != t.NameColumn) {
				return fmt.Errorf("is in the merged cells %s, whose one value may be meant for each or for all together; unmerge them and fill in each", text.Escape(a.name))
			}
		}
	}
	return nil
}

func (t *Table) cell(row, column int) string  { return t.grid.cell(t.first+row, column) }
func (t *Table) stored(row, column int) value { return t.grid.stored(t.first+row, column) }
func (t *Table) name(row int) string          { return t.grid.shown(t.first+row, t.NameColumn) }
func (t *Table) number(row int) int           { return int(t.grid.numbers[t.first+row]) }
func (t *Table) width(row int) int            { return t.grid.width(t.first + row) }
func (t *Table) place(row, column int) string { return t.Locator().Place(row, column) }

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

func (t *Table) file() string {
	if t.Sheet == "" {
		return t.path
	}
	return t.path + ", sheet " + text.Quote(t.Sheet)
}

func (t *Table) warn(format string, args ...any) {
	t.warnings = append(t.warnings, fmt.Sprintf(format, args...))
}

// String describes the layout in words.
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

// Warnings returns the warnings so far. [Table.Numbers] and [Numbers.At] add to them.
func (t *Table) Warnings() []string { return t.warnings }
