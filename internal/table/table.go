// Package table reads a table of members from a CSV, TSV or .xlsx file, as people save them. It finds the encoding,
// the delimiter, the sheet, the header and the decimal mark. Where a file leaves one of them in doubt, it returns an
// error and does not guess. Its messages name the scenario keys that set [Options].
//
// It never drops a row below the header, so that readers of different columns agree on the members. A row that is surely
// not a member is refused, and a row that is probably not a member gets a warning.
//
// A file passes through the sub-packages in this order:
//
//	csv, xlsx  parse the file into a grid
//	grid       holds the cells
//	header     finds the header, and columns by their headers
//	body       holds the rows below the header, and finds the notes at their foot
//	numbers    reads a column's numbers, and infers their decimal mark
//	vet        has one function for each warning or refusal about a row or a cell
package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/table/body"
	"publicgood/internal/table/grid"
	"publicgood/internal/table/header"
	"publicgood/internal/table/numbers"
	"publicgood/internal/table/vet"
	"publicgood/internal/textfile"
)

// The bytes with which a file of each binary format begins.
const (
	zipSignature = "PK\x03\x04"       // an .xlsx workbook
	oleSignature = "\xd0\xcf\x11\xe0" // an .xls workbook, or an .xlsx workbook with a password
)

type (
	// Numbers reads the numbers of one column.
	Numbers = numbers.Reader
	// Locator names a table's cells in messages, and does not keep the table in memory.
	Locator = body.Locator
)

// Table is the non-empty rows below a header. In its methods, rows and columns count from 0. A Table is not safe for
// concurrent use.
type Table struct {
	Layout
	Header     []string // of each column
	NameColumn int      // the column of the members' names

	body     *body.Body
	evidence *numbers.Evidence
	checker  *vet.Checker
	readers  map[int]*Numbers // by column
	warnings []string
}

// Read loads the table in the file at path. The file's contents decide its format, whatever its name.
func Read(path string, o Options) (*Table, error) {
	data, err := textfile.Read(path, grid.MaxBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return Parse(path, data, o)
}

// Parse is [Read] for a file whose bytes are in memory. The path serves only to name the file in messages.
func Parse(path, data string, o Options) (*Table, error) {
	file, err := parseFile(path, data, o)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	h, err := header.Read(file.grid, o.headerQuery(), file.IsWorkbook())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.File(), err)
	}
	rows := body.New(file.Origin, file.grid, h, o.BlankRows)
	evidence := numbers.NewEvidence(rows, o.decimalMark())
	checker := vet.NewChecker(rows, evidence, o.AllRows)
	rowWarnings, err := checker.CheckRows()
	if err != nil {
		return nil, err
	}
	return &Table{
		Layout: Layout{
			Encoding:  file.encoding,
			Delimiter: file.Delimiter,
			Sheet:     file.Sheet,
			HeaderRow: h.RowNumber,
			LastRow:   o.LastRow,
		},
		Header:     h.Columns,
		NameColumn: h.NameColumn,
		body:       rows,
		evidence:   evidence,
		checker:    checker,
		readers:    map[int]*Numbers{},
		warnings:   slices.Concat(file.warnings, rowWarnings),
	}, nil
}

// parsedFile is the grid of a file in either format, and what was learned in reading it.
type parsedFile struct {
	body.Origin
	encoding string // of a text file
	grid     *grid.Grid
	warnings []string
}

// warnf adds a warning about the file as a whole, and begins the warning with the file's name.
func (f *parsedFile) warnf(format string, args ...any) {
	f.warnings = append(f.warnings, f.File()+": "+fmt.Sprintf(format, args...))
}

// parseFile recognises a file's format by its first bytes, and parses the file into a grid. An error completes a
// sentence that begins with the file's name.
func parseFile(path, data string, o Options) (*parsedFile, error) {
	switch {
	case strings.HasPrefix(data, zipSignature):
		return parseWorkbook(path, data, o)
	case strings.HasPrefix(data, oleSignature):
		return nil, errors.New("is an old .xls workbook or has a password; save it as .xlsx or CSV, without one")
	}
	return parseText(path, data, o)
}

// Len returns the number of rows.
func (t *Table) Len() int { return t.body.Len() }

// Warnings returns the warnings so far. [Table.Numbers] and the readers that it returns add to them.
func (t *Table) Warnings() []string { return t.warnings }

// Find returns the column with the given header, or -1 if there is none. Case and spacing are ignored, unless several
// columns would then match. It is an error if several columns match equally well.
func (t *Table) Find(header string) (int, error) {
	column, err := t.body.Header.Find(header)
	return column, t.withFileName(err)
}

// FindHeaderOrLetter is [Table.Find] for a column that the user has chosen, either by its header or by its capital
// letter.
func (t *Table) FindHeaderOrLetter(chosen string) (int, error) {
	column, err := t.body.Header.FindHeaderOrLetter(chosen)
	return column, t.withFileName(err)
}

// withFileName begins an error's message with the name of the table's file. It returns nil for nil.
func (t *Table) withFileName(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", t.body.File(), err)
}

// Text returns a cell as a spreadsheet displays it, without surrounding space. It refuses a workbook's cell whose
// content cannot be trusted, such as a formula that was never calculated. The error completes a sentence that begins
// with the cell's name.
func (t *Table) Text(row, column int) (string, error) {
	if err := t.body.CheckCell(row, column); err != nil {
		return "", err
	}
	return t.body.Shown(row, column), nil
}

// IsLoneCell reports whether a row of a text file has no delimiter, although the header has several columns.
// A program that saves a table writes the delimiters of empty cells too, so such a row was probably typed as a note.
func (t *Table) IsLoneCell(row int) bool {
	return !t.body.IsWorkbook() && t.body.Width(row) == 1 && len(t.Header) > 1
}

// IsNumber reports whether a cell was meant as a number, and so should be read through [Table.Numbers] and not by
// [Table.Text].
func (t *Table) IsNumber(row, column int) bool { return t.body.IsNumber(row, column) }

// Numbers returns the reader of a column's numbers. The first call for a column also adds warnings about the column's
// suspicious cells. That check waits until now so that a column which nobody reads causes no warnings.
func (t *Table) Numbers(column int) *Numbers {
	if t.readers[column] == nil {
		warn := func(warning string) { t.warnings = append(t.warnings, warning) }
		t.readers[column] = numbers.NewReader(t.evidence, column, warn)
		t.warnings = append(t.warnings, t.checker.CheckColumn(column)...)
	}
	return t.readers[column]
}

// Locator returns the Locator that names the table's cells in messages.
func (t *Table) Locator() Locator { return t.body.Locator() }

// HeaderEnd returns the row number at which the header ends if a faulty row seems to be part of it, and otherwise 0.
func (t *Table) HeaderEnd(faultyRow int) int { return t.body.HeaderEnd(faultyRow) }

// Letters returns the name that a spreadsheet gives a column, such as B for column 1.
func Letters(column int) string { return grid.Letters(column) }

// LastRowAdvice returns the ending of an error message about a faulty row. If the row may lie below the members, as a
// note does, the ending suggests a `last_row`. For any other row the ending is empty.
func (t *Table) LastRowAdvice(row int) string { return t.body.LastRowAdvice(row) }
