package body

import (
	"fmt"

	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// Locator names a table's cells in messages. It does not refer to the cells' text, so a caller can keep the Locator
// and let the table's memory be freed.
type Locator struct {
	file       string
	headers    []string
	rowNumbers []int32
}

// Locator returns the Locator for the body's rows.
func (b *Body) Locator() Locator {
	return Locator{file: b.File(), headers: b.Header.Columns, rowNumbers: b.grid.RowNumbers()[b.first:]}
}

// Place names a cell as the user finds it in an editor, as in `flats.csv: row 3, column B ("income")`. With a
// negative column it names only the row.
func (l Locator) Place(row, column int) string {
	place := fmt.Sprintf("%s: row %d", l.file, l.rowNumbers[row])
	if column < 0 {
		return place
	}
	place += ", column " + grid.Letters(column)
	if column < len(l.headers) && l.headers[column] != "" {
		place += " (" + text.Quote(l.headers[column]) + ")"
	}
	return place
}

// CellPlace names a cell at the start of a message, as in `flats.csv: row 3, column B ("income")`.
func (b *Body) CellPlace(row, column int) string { return b.Locator().Place(row, column) }

// RowPlace names a row at the start of a message, as in `flats.csv: row 3`.
func (b *Body) RowPlace(row int) string {
	const noColumn = -1
	return b.Locator().Place(row, noColumn)
}
