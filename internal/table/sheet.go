package table

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"publicgood/internal/text"
)

// sheet is one sheet of a workbook.
type sheet struct {
	sheetFacts
	name          string
	active        bool // the workbook opens at it
	grid          *grid
	header, score int // as findHeader gives them

	hiddenRow, unsavedRow int // the first of each, or 0
}

// sheetFacts are what a table needs of its sheet besides the cells.
type sheetFacts struct {
	merged []area

	// A program that writes formulas and cannot calculate them saves each as 0,
	// and often asks for the workbook to be calculated when it is opened.
	calculationPending            bool
	zeroFormulas, nonzeroFormulas int
}

// area is a range of cells, by row numbers and by columns from 1.
type area struct {
	name                     string
	left, top, right, bottom int
}

// sheetReader fills a sheet from its XML.
type sheetReader struct {
	*sheet
	book    *workbook
	lastRow int

	row, column int  // of the last cell, from 1
	width       int  // of the open row in the grid
	unsaved     bool // the open row has a formula with no value
}

func (w *workbook) readSheet(at, lastRow int) (*sheet, error) {
	listed := w.Sheets[at]
	s := &sheet{name: listed.Name, grid: &grid{styles: w.styles}}
	s.active = len(w.Views) > 0 && w.Views[0].Active == at
	s.calculationPending = w.Calculation.Pending
	part := w.links[listed.Link]
	if part.Type == "chartsheet" {
		return s, nil
	}
	err := w.parts.checkSize(part.Target)
	if err == nil {
		err = w.readStrings()
	}
	if err == nil {
		r := &sheetReader{sheet: s, book: w, lastRow: cmp.Or(lastRow, math.MaxInt)}
		err = w.parts.walk(part.Target, r.element)
	}
	if err != nil {
		return nil, fmt.Errorf("sheet %s: %w", text.Quote(s.name), err)
	}
	return s, nil
}

func (r *sheetReader) element(d *xml.Decoder, e xml.StartElement) error {
	switch e.Name.Local {
	case "sheetData": // elsewhere, row means other things
		return eachWithin(d, func(e xml.StartElement) (bool, error) {
			if e.Name.Local != "row" {
				return false, nil
			}
			return true, r.readRow(d, e)
		})
	case "mergeCell":
		if len(r.merged) == maxMergedRanges {
			return fmt.Errorf("has more than the limit of %d merged ranges; save the sheet as CSV", maxMergedRanges)
		}
		a := area{name: attribute(e, "ref")}
		from, to, _ := strings.Cut(a.name, ":")
		// A range that cannot be read covers nothing.
		a.left, a.top, _ = excelize.CellNameToCoordinates(from)
		a.right, a.bottom, _ = excelize.CellNameToCoordinates(to)
		r.merged = append(r.merged, a)
	}
	return nil
}

func (r *sheetReader) readRow(d *xml.Decoder, e xml.StartElement) (err error) {
	row, reference := r.row+1, attribute(e, "r")
	if reference != "" {
		row, err = strconv.Atoi(reference)
	}
	if err != nil || row <= r.row || row > excelize.TotalRows {
		return fmt.Errorf("is damaged: row %s is out of order", text.Quote(reference))
	}
	r.book.cells += row - r.row
	r.row, r.column, r.width, r.unsaved = row, 0, 0, false
	if row > r.lastRow {
		return damaged(d.Skip())
	}
	err = eachWithin(d, func(e xml.StartElement) (bool, error) {
		if e.Name.Local != "c" {
			return false, nil
		}
		return true, r.readCell(d, e)
	})
	switch kept := r.grid.endRow(row); {
	case kept && isTrue(attribute(e, "hidden")):
		r.hiddenRow = cmp.Or(r.hiddenRow, row)
	case !kept && r.unsaved:
		r.unsavedRow = cmp.Or(r.unsavedRow, row)
	}
	return err
}

func (r *sheetReader) readCell(d *xml.Decoder, e xml.StartElement) (err error) {
	row, column, reference := r.row, r.column+1, attribute(e, "r")
	if reference != "" {
		column, row, err = excelize.CellNameToCoordinates(reference)
	}
	if err != nil || row != r.row || column <= r.column {
		return fmt.Errorf("is damaged: cell %s is out of order", text.Quote(reference))
	}
	r.book.cells += column - r.column
	r.column = column
	if r.book.cells > maxWorkbookCells {
		return errTooManyCells
	}

	c, err := r.book.readCell(d, e)
	switch {
	case err != nil:
		return fmt.Errorf("row %d, column %s: %w", row, letters(column-1), err)
	case c.text == "" && c.kind != unsavedFormula:
		return nil
	case column > maxColumns:
		return fmt.Errorf("row %d: has more than the limit of %d columns", row, maxColumns)
	case r.grid.text.Len() > maxFileBytes: // cells may all share one long string
		return errTooLarge
	}
	r.unsaved = r.unsaved || c.kind == unsavedFormula
	c.summarizes = summarizes(c.formula, column)
	if c.calculated && c.kind == storedNumber && c.number == 0 {
		r.zeroFormulas++
	} else if c.calculated {
		r.nonzeroFormulas++
	}
	for ; r.width < column-1; r.width++ {
		r.grid.addValue("", value{})
	}
	r.grid.addValue(c.text, c.value)
	r.width++
	return nil
}

// cellRange matches a range on the formula's own sheet.
var cellRange = regexp.MustCompile(`(?:^|[^!\w$])\$?([A-Z]+)(\$?)\d*:\$?([A-Z]+)(\$?)\d*`)

// summarizes reports whether a formula works on a range of its own column, as
// SUM(B2:B9) does in column B. One that is fixed at one end only is a running
// figure, which every row has.
func summarizes(formula string, column int) bool {
	if strings.HasPrefix(formula, "SUBTOTAL(") && strings.Contains(formula, "[") { // a formatted table's totals
		return true
	}
	if !strings.Contains(formula, ":") {
		return false
	}
	own := letters(column - 1)
	return slices.ContainsFunc(cellRange.FindAllStringSubmatch(formula, -1), func(m []string) bool { return m[1] == own && m[3] == own && m[2] == m[4] })
}
