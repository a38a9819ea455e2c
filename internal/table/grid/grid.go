// Package grid holds the cells of a CSV file or of a workbook's sheet, and knows nothing of headers or members.
//
// Rows and columns are indexes from 0. A grid leaves out the empty rows of its file, so a row's index differs from
// its row number, which counts from 1 and is what an editor shows.
package grid

import (
	"slices"
	"strings"
)

// The limits that hold for both formats. They bound the memory that one file can take.
const (
	MaxBytes   = 256 << 20 // of a file, and of a workbook when it is unpacked
	MaxColumns = 1024
)

// Grid holds the non-empty rows of a file. All cells share one string, so that the garbage collector has no pointer
// to follow for each cell. A [Builder] makes a Grid.
type Grid struct {
	// Sheet is what a workbook tells about the cells as a whole. It is zero for a text file.
	Sheet SheetFacts

	text       strings.Builder // the text of all cells, one after another
	cellEnds   []uint32        // for each cell, where it ends in text
	values     []Value         // for each cell of a workbook, what is stored behind its text
	rowEnds    []uint32        // for each row, where it ends in cellEnds
	rowNumbers []int32         // for each row, its number in the file
}

// Len returns the number of rows.
func (g *Grid) Len() int { return len(g.rowEnds) }

// Width returns the number of cells in a row. Rows may differ in width.
func (g *Grid) Width(row int) int { return int(g.rowEnds[row]) - g.firstCell(row) }

// firstCell returns the index in cellEnds at which a row begins.
func (g *Grid) firstCell(row int) int {
	if row == 0 {
		return 0
	}
	return int(g.rowEnds[row-1])
}

// RowNumber returns the number, from 1, that a row has in the file.
func (g *Grid) RowNumber(row int) int { return int(g.rowNumbers[row]) }

// RowNumbers returns the number that each row has in the file. The caller must not change the slice.
func (g *Grid) RowNumbers() []int32 { return g.rowNumbers }

// FindRow returns the index of the row that has the given number in the file. It returns false if that row of the
// file is empty or does not exist.
func (g *Grid) FindRow(number int) (row int, found bool) {
	return slices.BinarySearch(g.rowNumbers, int32(number))
}

// TouchesRowAbove reports whether a row lies directly below the grid's previous row in the file, with no empty row
// between the two.
func (g *Grid) TouchesRowAbove(row int) bool {
	return row > 0 && g.rowNumbers[row] == g.rowNumbers[row-1]+1
}

// Cell returns the text of a cell, or "" for a column past the end of the row. A workbook's number is written in
// full, whatever its number format.
func (g *Grid) Cell(row, column int) string {
	if column >= g.Width(row) {
		return ""
	}
	index := g.firstCell(row) + column
	var start uint32
	if index > 0 {
		start = g.cellEnds[index-1]
	}
	return g.text.String()[start:g.cellEnds[index]]
}

// Value returns what a workbook stores behind a cell. It returns the zero Value, which stands for plain text, for a
// cell of a text file and for a column past the end of the row.
func (g *Grid) Value(row, column int) Value {
	if len(g.values) == 0 || column >= g.Width(row) {
		return Value{}
	}
	return g.values[g.firstCell(row)+column]
}

// Shown returns a cell as a spreadsheet displays it. It differs from [Grid.Cell] only for a workbook's number that
// has a number format: 7 in the format 000 is shown as "007". Shown is not safe for concurrent use.
func (g *Grid) Shown(row, column int) string {
	if v := g.Value(row, column); v.Style != 0 {
		if shown, err := g.Sheet.Format(v.Number, v.Style); err == nil {
			return Trim(shown)
		}
	}
	return g.Cell(row, column)
}

// ShownRow returns the cells of a row as [Grid.Shown] does. The strings are copies, so keeping them does not keep
// the text of the whole grid in memory.
func (g *Grid) ShownRow(row int) []string {
	cells := make([]string, g.Width(row))
	for column := range cells {
		cells[column] = strings.Clone(g.Shown(row, column))
	}
	return cells
}
