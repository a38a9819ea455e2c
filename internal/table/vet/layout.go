package vet

import (
	"fmt"
	"strconv"
	"strings"

	"publicgood/internal/table/grid"
	"publicgood/internal/table/header"
)

// rowAboveHeader is the body's index of the nearest non-empty row above the header, which itself is row -1.
const rowAboveHeader = -2

// checkDataAboveHeader looks for a member's row above the header, where sorting a sheet can leave it and where it
// would be lost. Such a row is refused if it lies directly above the header. It gets only a warning if it may be a
// title: if an empty row follows it, or if its number is a year, as in "Members, 2024". Nothing is checked if the
// user has set `header_row`, which declares the rows above to be titles.
func checkDataAboveHeader(t table) (warning string, err error) {
	h := t.Header
	if h.Query.RowNumber != 0 {
		return "", nil
	}
	for row := rowAboveHeader; row > rowAboveHeader-h.Row; row-- {
		v, isData := numberAboveHeader(t, row)
		if !isData {
			continue
		}
		fault := fmt.Sprintf("%s: row %d: looks like data but is above the header", t.File(), t.RowNumber(row))
		remedy := fmt.Sprintf("move it, or set `header_row: %d` if it is a title", h.RowNumber)
		if t.RowNumber(row) == h.RowNumber-1 && !header.IsYear(v) {
			return "", fmt.Errorf("%s; %s", fault, remedy)
		}
		return fmt.Sprintf("%s, and is left out; %s", fault, remedy), nil
	}
	return "", nil
}

// numberAboveHeader reports whether a row above the header looks like a member's row, which has a name and a number in
// a column that the scenario is likely to read (a known column), and returns that number. A number that the user has
// made part of a column's name does not count, such as the 2024 just above "income" when the column is asked for as
// "2024 income".
func numberAboveHeader(t table, row int) (v float64, isData bool) {
	for _, known := range t.Header.Query.Known {
		column, _ := t.Header.Find(known) // an ambiguous header is reported when its column is read
		if column < 0 || t.NameCell(row) == "" {
			continue
		}
		own, wanted := t.Header.Columns[column], header.Fold(known)
		isFoundByLabel := wanted != header.Fold(own) && wanted != header.Fold(grid.CutFootnote(own))
		if row == rowAboveHeader && isFoundByLabel {
			continue
		}
		if v, ok := t.BestGuess(row, column); ok {
			return v, true
		}
	}
	return 0, false
}

// refuseRepeatedHeader refuses a row that repeats the header in every column, ignoring case. Such a row is left
// behind when two tables are pasted together.
func refuseRepeatedHeader(t table, row int) error {
	for column, name := range t.Header.Columns {
		if !strings.EqualFold(t.Cell(row, column), name) {
			return nil
		}
	}
	return fmt.Errorf("%s: repeats the header; delete the row%s", t.RowPlace(row), t.LastRowAdvice(row))
}

// doubtSecondHeaderRow doubts a first row that seems to continue the header, by numbering the columns. Such a row
// has numbers, so it would otherwise pass for a member.
func doubtSecondHeaderRow(t table, d doubts) {
	if firstRowNumbersColumns(t) {
		d.add(0, "looks like a second row of the header")
	}
}

// firstRowNumbersColumns reports whether the first row reads 1, 2, 3 and so on across all columns, as official tables
// do. With only two columns, the row "1,2" may be a member named 1, so the next row's name must then be in words. Such
// a row continues the header and is not a member. A single column is no evidence.
func firstRowNumbersColumns(t table) bool {
	for column := range t.Columns() {
		if t.Cell(0, column) != strconv.Itoa(column+1) {
			return false
		}
	}
	if t.Columns() == 2 {
		return t.Len() > 1 && grid.IsWords(t.NameCell(1))
	}
	return t.Columns() > 2
}

// doubtNotes doubts the rows at the foot of the table that look like notes, such as "Source: survey". It passes over
// a row without a name, which the caller refuses when it reads the names.
func doubtNotes(t table, d doubts) {
	for row := t.NotesStart; row < t.Len(); row++ {
		if t.NameCell(row) != "" {
			d.add(row, "looks like a note")
		}
	}
}
