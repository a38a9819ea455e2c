package xlsx

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// Sheet is a sheet that has been read.
type Sheet struct {
	Tab
	Grid *grid.Grid

	// FirstHiddenRow is the number of the first hidden row that has text, or 0. Hidden rows are in the grid.
	FirstHiddenRow int
	// FirstUnsavedRow is the number of the first row that holds nothing but formulas without saved results, or 0.
	// Such rows have no text, so they are not in the grid.
	FirstUnsavedRow int
}

// ReadSheet reads the cells of one of the workbook's tabs, down to the row with the number lastRow, or to the end if
// lastRow is 0. A tab that holds a chart gives an empty grid.
func (w *Workbook) ReadSheet(tab Tab, lastRow int) (*Sheet, error) {
	cells := &grid.Builder{}
	cells.Sheet = grid.SheetFacts{Format: w.styles.format, CalculationPending: w.calculationPending}
	sheet := &Sheet{Tab: tab, Grid: &cells.Grid}
	part := w.links[tab.linkID]
	if part.Type == "chartsheet" {
		return sheet, nil
	}
	err := w.parts.checkCellCount(part.Target)
	if err == nil {
		err = w.readSharedStrings()
	}
	if err == nil {
		r := &sheetReader{book: w, sheet: sheet, cells: cells, lastRow: cmp.Or(lastRow, math.MaxInt)}
		err = w.parts.walk(part.Target, r.readElement)
	}
	if err != nil {
		return nil, fmt.Errorf("sheet %s: %w", text.Quote(tab.Name), err)
	}
	return sheet, nil
}

// sheetReader fills a sheet from its XML.
type sheetReader struct {
	book    *Workbook
	sheet   *Sheet
	cells   *grid.Builder
	lastRow int

	rowNumber, columnNumber int  // of the last cell that was read, both from 1
	rowWidth                int  // how many cells of the current row are in the grid
	rowHasUnsavedFormula    bool // the current row has a formula without a saved result
}

// readElement handles the two elements of a sheet that matter, which are the list of rows and a range of merged
// cells, and ignores all others.
func (r *sheetReader) readElement(d *xml.Decoder, e xml.StartElement) error {
	switch e.Name.Local {
	case "sheetData": // outside this element, row means other things, such as the position of a button
		return eachWithin(d, func(e xml.StartElement) (consumed bool, err error) {
			if e.Name.Local != "row" {
				return false, nil
			}
			return true, r.readRow(d, e)
		})
	case "mergeCell":
		return r.addMergedRange(attribute(e, "ref"))
	}
	return nil
}

// addMergedRange records a range of merged cells, given its name such as B2:C3, so that a value that spans several
// members can be refused later. A corner that cannot be parsed is no error, and gets the coordinates -1.
func (r *sheetReader) addMergedRange(name string) error {
	facts := &r.cells.Sheet
	if len(facts.Merged) == maxMergedRanges {
		return fmt.Errorf("has more than the limit of %d merged ranges; save the sheet as CSV", maxMergedRanges)
	}
	merged := grid.Range{Name: name}
	from, to, _ := strings.Cut(name, ":")
	merged.Left, merged.Top, _ = excelize.CellNameToCoordinates(from)
	merged.Right, merged.Bottom, _ = excelize.CellNameToCoordinates(to)
	facts.Merged = append(facts.Merged, merged)
	return nil
}

// readRow reads the rest of a row element into the grid, unless the row lies below lastRow. A row that states no
// number follows the previous row. readRow notes the first hidden row and the first row of unsaved formulas, of which
// the user is warned. Rows must come in ascending order, and the rows that the file skips count towards the limit of
// cells.
func (r *sheetReader) readRow(d *xml.Decoder, e xml.StartElement) (err error) {
	number, stated := r.rowNumber+1, attribute(e, "r")
	if stated != "" {
		number, err = strconv.Atoi(stated)
	}
	if err != nil || number <= r.rowNumber || number > excelize.TotalRows {
		return fmt.Errorf("is damaged: row %s is out of order", text.Quote(stated))
	}
	r.book.cellsRead += number - r.rowNumber
	r.rowNumber, r.columnNumber, r.rowWidth, r.rowHasUnsavedFormula = number, 0, 0, false
	if number > r.lastRow {
		return damaged(d.Skip())
	}
	err = eachWithin(d, func(e xml.StartElement) (consumed bool, err error) {
		if e.Name.Local != "c" {
			return false, nil
		}
		return true, r.readCell(d, e)
	})
	switch hasText := r.cells.EndRow(number); {
	case hasText && isTrue(attribute(e, "hidden")):
		r.sheet.FirstHiddenRow = cmp.Or(r.sheet.FirstHiddenRow, number)
	case !hasText && r.rowHasUnsavedFormula:
		r.sheet.FirstUnsavedRow = cmp.Or(r.sheet.FirstUnsavedRow, number)
	}
	return err
}

// readCell reads the rest of a cell element, and adds the cell to the grid within the limits of size. It skips an
// empty cell, so that formatting far to the right of the table does not widen the row. A formula without a saved
// result is kept although it has no text, so that it can be refused or warned of.
func (r *sheetReader) readCell(d *xml.Decoder, e xml.StartElement) error {
	if err := r.moveTo(attribute(e, "r")); err != nil {
		return err
	}
	c, err := r.book.readCell(d, e)
	switch {
	case err != nil:
		return fmt.Errorf("row %d, column %s: %w", r.rowNumber, grid.Letters(r.columnNumber-1), err)
	case c.text == "" && c.Type != grid.UnsavedFormula:
		return nil
	case r.columnNumber > grid.MaxColumns:
		return fmt.Errorf("row %d: has more than the limit of %d columns", r.rowNumber, grid.MaxColumns)
	case r.cells.TextBytes() > grid.MaxBytes: // a small file can get here if its cells all share one long string
		return errTooLarge
	}
	r.addCell(c)
	return nil
}

// moveTo advances to the cell with the given name, such as C7, or to the next column if the name is empty. The cell
// must lie further right in the current row. The columns that are passed over count towards the limit of cells,
// because the grid may have to store them as empty cells.
func (r *sheetReader) moveTo(name string) (err error) {
	rowNumber, columnNumber := r.rowNumber, r.columnNumber+1
	if name != "" {
		columnNumber, rowNumber, err = excelize.CellNameToCoordinates(name)
	}
	if err != nil || rowNumber != r.rowNumber || columnNumber <= r.columnNumber {
		return fmt.Errorf("is damaged: cell %s is out of order", text.Quote(name))
	}
	r.book.cellsRead += columnNumber - r.columnNumber
	r.columnNumber = columnNumber
	if r.book.cellsRead > maxCells {
		return errTooManyCells
	}
	return nil
}

// addCell puts a cell into the grid at the current column, after empty cells for the columns that the file left out.
// It also counts the formulas by their results, which shows later whether the sheet was ever calculated. A formula
// over its own column, such as SUM(B2:B9) in column B, is flagged as the sign of a total or a statistic.
func (r *sheetReader) addCell(c cell) {
	column := r.columnNumber - 1
	r.rowHasUnsavedFormula = r.rowHasUnsavedFormula || c.Type == grid.UnsavedFormula
	c.SummarizesColumn = summarizesColumn(c.formula, column)
	if c.IsZeroFormula() {
		r.cells.Sheet.ZeroFormulas++
	} else if c.IsFormula {
		r.cells.Sheet.NonzeroFormulas++
	}
	for ; r.rowWidth < column; r.rowWidth++ {
		r.cells.AddValue("", grid.Value{})
	}
	r.cells.AddValue(c.text, c.Value)
	r.rowWidth++
}
