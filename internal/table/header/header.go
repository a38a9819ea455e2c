package header

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"publicgood/internal/table/grid"
	"publicgood/internal/text"
)

// Header names the columns of a table.
type Header struct {
	Query      Query    // by which the header was found
	Row        int      // the header's row in the grid; for a header of several rows, the lowest
	RowNumber  int      // the number of that row in the file, from 1
	Columns    []string // the header of each column, which may be empty
	NameColumn int      // the column of the members' names

	// aliases are the other names of each column: those made with a label in the row above, such as "2024 income",
	// and last the column's header without the mark of a footnote.
	aliases [][]string
}

// Read finds the header of a grid, which may have up to three rows, and the column of names. An error completes a
// sentence that begins with the file's name.
//
// With extend, cells to the right of the header are further columns without a header. That suits a workbook. In a
// text file such cells are a fault, since a stray delimiter may have pushed them there.
func Read(g *grid.Grid, q Query, extend bool) (*Header, error) {
	row, err := locateOrExplain(g, q)
	if err != nil {
		return nil, err
	}
	h := &Header{Query: q, NameColumn: -1}
	if !labelsNameColumn(g, row, q) {
		h.NameColumn = inferNameColumn(g, row, q)
	}

	first, last := surveyRows(g, row)
	isSurvey := first < last
	if !isSurvey {
		first, last = h.ownRows(g, row)
	}
	h.Row, h.RowNumber = last, g.RowNumber(last)
	if last == g.Len()-1 {
		return nil, fmt.Errorf("has no rows below the header in row %d%s", h.RowNumber, downToLastRow(q))
	}
	h.Columns = make([]string, countColumns(g, first, last, extend))
	if isSurvey {
		h.readSurveyRows(g, first)
	} else {
		copy(h.Columns, g.ShownRow(last))
		h.applyRowAbove(g, first < last)
	}

	if h.NameColumn, err = h.FindHeaderOrLetter(q.NameColumn); err != nil {
		return nil, err
	}
	// Locate matches more loosely than Find. For example, it takes a stored 7 for "7", though 007 is displayed.
	if h.NameColumn < 0 {
		return nil, noNameColumnError(g, h.Row, q)
	}
	if err := h.refuseEmptyNameColumn(g); err != nil {
		return nil, err
	}
	return h, nil
}

// locateOrExplain returns the row that [Locate] takes for the header. If the grid has no usable header, it returns
// an error that says why.
func locateOrExplain(g *grid.Grid, q Query) (row int, err error) {
	if q.LastRow > 0 && (g.Len() == 0 || q.LastRow <= q.RowNumber) {
		return 0, fmt.Errorf("has no members down to row %d, the `last_row`", q.LastRow)
	}
	if g.Len() == 0 {
		return 0, errors.New("is empty")
	}
	match := Locate(g, q)
	switch number := g.RowNumber(match.Row); {
	case q.RowNumber > 0 && number != q.RowNumber:
		return 0, fmt.Errorf("row %d, the `header_row`, is empty", q.RowNumber)
	case match.Score == 0:
		return 0, noNameColumnError(g, match.Row, q)
	}
	return match.Row, nil
}

// noNameColumnError says that the table has no column of names, and lists the cells of the likeliest header row.
func noNameColumnError(g *grid.Grid, row int, q Query) error {
	return fmt.Errorf("has no column %s%s: row %d has %s; "+
		"add a header, or give the header or letter of the names' column with `columns: {name: %s}`",
		text.Quote(q.NameColumn), downToLastRow(q), g.RowNumber(row), text.QuoteAll(g.ShownRow(row)),
		suggestNameColumn(g, row))
}

// suggestNameColumn returns the column that a message proposes for the names, as it is written in `columns`, or "…".
// That is the first column with a header such as "Your name" that the first member has filled in. Exports have empty
// columns such as "Recipient Last Name" too.
func suggestNameColumn(g *grid.Grid, headerRow int) string {
	first, last := surveyRows(g, headerRow)
	for row := first; row <= last && last+1 < g.Len(); row++ {
		for column, cell := range g.ShownRow(row) {
			if mention(cell, defaultNameColumn) == Unrelated || g.Cell(last+1, column) == "" {
				continue
			}
			if isTooLongToQuote := text.Quote(cell) != strconv.Quote(cell); isTooLongToQuote {
				return grid.Letters(column)
			}
			return text.Quote(cell)
		}
	}
	return "…"
}

// refuseEmptyNameColumn refuses a column of names that is empty in every row. An anonymous form has such a column
// headed "Name", beside the one in which people typed their names.
func (h *Header) refuseEmptyNameColumn(g *grid.Grid) error {
	for row := h.Row + 1; row < g.Len(); row++ {
		// A formula without a saved value is refused with its own message when the name is read.
		if g.Cell(row, h.NameColumn) != "" || g.Value(row, h.NameColumn).Type == grid.UnsavedFormula {
			return nil
		}
	}
	return fmt.Errorf("column %s (%s) has no names; fill it in, or choose the names' column with `columns: {name: %s}`",
		grid.Letters(h.NameColumn), text.Quote(h.Columns[h.NameColumn]), suggestNameColumn(g, h.Row))
}

// downToLastRow returns the part of a message that reminds the user of their `last_row`, or "" if they have set none.
func downToLastRow(q Query) string {
	if q.LastRow == 0 {
		return ""
	}
	return fmt.Sprintf(" down to row %d, the `last_row`", q.LastRow)
}

// ownRows decides whether the located row is the whole header or one of its two rows, and returns the header's first and
// last row. The located row is the upper one if the next row has no name and looks like more headers. The located row is
// the lower one if the column of names is not in it, which means that the row above labels that column. h.NameColumn
// must be the column of names if that was inferred without a header, and otherwise -1.
func (h *Header) ownRows(g *grid.Grid, located int) (first, last int) {
	labelled := slices.IndexFunc(g.ShownRow(located), func(cell string) bool {
		return Fold(grid.CutFootnote(cell)) == Fold(h.Query.NameColumn)
	})
	nameColumn := max(labelled, h.NameColumn)
	switch {
	case nameColumn < 0:
		return max(located-1, 0), located // the grid's first row has no row above it
	case isLowerHeaderRow(g, located+1) && g.Cell(located+1, nameColumn) == "":
		return located, located + 1
	}
	return located, located
}

// countColumns returns how many columns a table has: as many as the widest of the header's rows, first to last, has
// cells, or with extend as many as the widest row from the header down has.
func countColumns(g *grid.Grid, first, last int, extend bool) (count int) {
	if extend {
		last = g.Len() - 1
	}
	for row := first; row <= last; row++ {
		count = max(count, g.Width(row))
	}
	return count
}

// applyRowAbove gives the columns their aliases, which are further names by which the user can ask for them, from the
// labels in the row directly above the header. A label covers the columns up to the next label, so under "2024" the
// column "income" can also be called "2024 income" or "income 2024". If the row above is part of the header, the label
// alone is an alias too, and a column whose own header is empty takes the cell above as its header. Every column's
// last alias is its own header without the mark of a footnote.
func (h *Header) applyRowAbove(g *grid.Grid, hasTwoRows bool) {
	h.aliases = make([][]string, len(h.Columns))
	label := ""
	for column, own := range h.Columns {
		if g.TouchesRowAbove(h.Row) {
			above := strings.Clone(g.Shown(h.Row-1, column))
			label = cmp.Or(above, label)
			if hasTwoRows && own == "" {
				h.Columns[column] = above
			}
		}
		var aliases []string
		if label != "" && own != "" {
			aliases = []string{label + " " + own, own + " " + label}
			if hasTwoRows {
				aliases = append(aliases, label)
			}
		}
		h.aliases[column] = append(aliases, grid.CutFootnote(h.Columns[column]))
	}
}
