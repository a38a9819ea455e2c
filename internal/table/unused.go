package table

import (
	"slices"
	"strconv"

	"publicgood/internal/numeral"
	"publicgood/internal/table/grid"
	"publicgood/internal/table/header"
	"publicgood/internal/text"
)

// The methods in this file describe the columns that nobody reads, so that the user can be told of them.

// Mention grades how plainly a header refers to a phrase.
type Mention = header.Mention

// The grades of [Table.Mentions].
const (
	Includes = header.Includes
	Names    = header.Names
)

// Mentions grades how plainly a column's header refers to any of the phrases.
func (t *Table) Mentions(column int, phrases []string) Mention {
	return t.body.Header.Mentions(column, phrases)
}

// UnusedColumns names the columns that are not among the used ones, so that the user can be told what was ignored. A
// column without a header is named by its letter, as in "column D", and is left out if all its cells are empty.
func (t *Table) UnusedColumns(used []int) []string {
	var unused []string
	for column, header := range t.Header {
		switch {
		case slices.Contains(used, column):
		case header != "":
			unused = append(unused, header)
		case t.HasContent(column):
			unused = append(unused, "column "+grid.Letters(column))
		}
	}
	return unused
}

// HasContent reports whether any row has text in a column.
func (t *Table) HasContent(column int) bool {
	for row := range t.Len() {
		if t.body.Cell(row, column) != "" {
			return true
		}
	}
	return false
}

// HoldsFigures reports whether at least half of a column's first filled cells are numbers, fractions or areas.
// Dates and remarks are not.
func (t *Table) HoldsFigures(column int) bool {
	const sampleSize = 20
	filled, figures := 0, 0
	for row := 0; row < t.Len() && filled < sampleSize; row++ {
		cell := t.body.Cell(row, column)
		if cell == "" {
			continue
		}
		filled++
		number, _ := numeral.CutArea(cell)
		_, isFraction := numeral.Share(cell)
		if t.body.Value(row, column).Type != grid.Date && (numeral.IsNumber(number) || isFraction) {
			figures++
		}
	}
	return figures > 0 && 2*figures >= filled
}

// Choice returns what the user can write in `columns` to choose a column: its header in quotes, or its letter if the
// header is not unique or is too long to be quoted whole.
func (t *Table) Choice(column int) string {
	name := t.Header[column]
	if found, _ := t.Find(name); found == column && name != "" && text.Quote(name) == strconv.Quote(name) {
		return text.Quote(name)
	}
	return grid.Letters(column)
}
