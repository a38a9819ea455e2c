// Package body gives access to the rows below a table's header. It tells where the members end and the notes begin,
// and names cells in messages.
package body

import (
	"errors"
	"fmt"

	"publicgood/internal/numeral"
	"publicgood/internal/table/grid"
	"publicgood/internal/table/header"
	"publicgood/internal/text"
)

// Origin says where a table came from.
type Origin struct {
	Path      string
	Sheet     string // of a workbook
	Delimiter byte   // of a text file
}

// IsWorkbook reports whether the table is a workbook's sheet, and not a text file.
func (o Origin) IsWorkbook() bool { return o.Sheet != "" }

// File names the table at the start of a message: by its path, and for a workbook also by its sheet.
func (o Origin) File() string {
	if !o.IsWorkbook() {
		return o.Path
	}
	return o.Path + ", sheet " + text.Quote(o.Sheet)
}

// Body is the non-empty rows below a header. Row 0 is the first of them. Negative rows reach upwards: row -1 is the
// header, and row -2 is the last non-empty row above the header.
type Body struct {
	Origin
	Header *header.Header
	// NotesStart is the first row of the notes at the foot of the table, or Len() if there are none. It is at least 1.
	NotesStart int

	blankRows bool // a member's row may have nothing but its name

	grid         *grid.Grid
	first        int // the grid's index of row 0
	usualSpacing int // the smallest difference between the numbers of neighbouring rows; 2 in a double-spaced file
}

// New returns the rows of a grid that lie below its header. With blankRows, a row that has
// nothing but a name may well be a member, and is not taken for a note on that ground alone.
func New(origin Origin, g *grid.Grid, h *header.Header, blankRows bool) *Body {
	b := &Body{Origin: origin, Header: h, blankRows: blankRows, grid: g, first: h.Row + 1}
	b.usualSpacing = b.smallestSpacing()
	b.NotesStart = b.findNotes()
	return b
}

// Len returns the number of rows, including any notes at the foot.
func (b *Body) Len() int { return b.grid.Len() - b.first }

// Columns returns the number of columns that the header has.
func (b *Body) Columns() int { return len(b.Header.Columns) }

// Width returns the number of cells in a row, which may be fewer or more than the header has.
func (b *Body) Width(row int) int { return b.grid.Width(b.first + row) }

// RowNumber returns the number, from 1, that a row has in the file.
func (b *Body) RowNumber(row int) int { return b.grid.RowNumber(b.first + row) }

// Cell returns the text of a cell, with a workbook's number written in full.
func (b *Body) Cell(row, column int) string { return b.grid.Cell(b.first+row, column) }

// Value returns what a workbook stores behind a cell, or the zero Value for a text file.
func (b *Body) Value(row, column int) grid.Value { return b.grid.Value(b.first+row, column) }

// Shown returns a cell as a spreadsheet displays it, such as 007 for 7. It is not safe for concurrent use.
func (b *Body) Shown(row, column int) string { return b.grid.Shown(b.first+row, column) }

// NameCell returns a row's cell in the column of names, as [Body.Cell] does.
func (b *Body) NameCell(row int) string { return b.Cell(row, b.Header.NameColumn) }

// ShownName returns a row's cell in the column of names, as [Body.Shown] does.
func (b *Body) ShownName(row int) string { return b.Shown(row, b.Header.NameColumn) }

// SheetFacts returns what a workbook tells about the sheet as a whole. The facts are zero for a text file.
func (b *Body) SheetFacts() *grid.SheetFacts { return &b.grid.Sheet }

// IsNumber reports whether a cell was meant as a number. That includes a date and a number with the mark of a
// footnote, such as 800¹, so that the reader of numbers refuses those two with a precise message.
func (b *Body) IsNumber(row, column int) bool {
	stored := b.Value(row, column).Type
	return stored == grid.Number || stored == grid.Date || numeral.IsNumber(grid.CutFootnote(b.Cell(row, column)))
}

// CheckCell refuses a workbook's cell whose content cannot be trusted: a formula that was never calculated, or a cell
// that is empty only because it was merged with another. The error completes a sentence that begins with the cell's
// name. A text file's cell is never refused. A formula was never calculated if it has no saved result, or if the
// workbook asks to be calculated on opening and every formula of the sheet is saved as 0.
func (b *Body) CheckCell(row, column int) error {
	if !b.IsWorkbook() {
		return nil
	}
	const remedy = "open the workbook in a spreadsheet, have it calculated and save it, or paste values"
	neverCalculated := b.grid.Sheet.CalculationPending && b.grid.Sheet.NonzeroFormulas == 0
	switch v := b.Value(row, column); {
	case v.Type == grid.UnsavedFormula:
		return errors.New("is a formula with no saved value; " + remedy)
	case v.IsFormula && neverCalculated:
		return errors.New("is a formula that was never calculated, and is saved as 0; " + remedy)
	case b.Cell(row, column) == "":
		return b.checkNotMerged(row, column)
	}
	return nil
}

// checkNotMerged refuses an empty cell that lies in a merged range with a value. A workbook keeps that value in the
// range's top left cell only, and nothing says whether it holds for each member or for all together. A range that
// begins in the row's own name cell is allowed, because it is a note that runs across the row.
func (b *Body) checkNotMerged(row, column int) error {
	rowNumber := b.RowNumber(row)
	for _, merged := range b.grid.Sheet.Merged {
		if !merged.Contains(rowNumber, column+1) {
			continue
		}
		top, found := b.grid.FindRow(merged.Top)
		hasValue := found && b.grid.Cell(top, merged.Left-1) != ""
		isNoteAcrossRow := merged.Top == rowNumber && merged.Left-1 == b.Header.NameColumn
		if hasValue && !isNoteAcrossRow {
			return fmt.Errorf("is in the merged cells %s, whose one value may be meant for each or for all together; "+
				"unmerge them and fill in each", text.Escape(merged.Name))
		}
	}
	return nil
}
