// Package header finds a table's header among the first rows of a grid, and finds columns by their headers.
package header

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"publicgood/internal/numeral"
	"publicgood/internal/table/grid"
)

// SearchRows is how many non-empty rows are searched for the header.
const SearchRows = 100

// defaultNameColumn is the header that the column of names is expected to have if the user has not chosen one.
const defaultNameColumn = "name"

// Query says what is known about the header before the file is read.
type Query struct {
	NameColumn string   // the header or the letter of the column of names
	Known      []string // of the other columns that are likely to be read; they tell the header from a title
	RowNumber  int      // the header's row number, from 1, if the user has given it
	LastRow    int      // the number of the last row that was read, if the user has given it
}

// Match is the row of a grid that is most likely the header.
type Match struct {
	Row int
	// Score is 0 if the row has no column of names. Otherwise it is 1, plus 1 for each known header in the row.
	Score int
}

// Fold reduces a header to what matters when headers are compared. It drops case, spaces, invisible characters,
// hyphens and underscores, so that "Net_Income " becomes "netincome".
func Fold(header string) string {
	return strings.Map(func(r rune) rune {
		if grid.IsBlank(r) || unicode.Is(unicode.Cf, r) || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(header))
}

// Locate returns the row that is most likely the header: among the rows that have a column of names, the first with
// the most known headers, which are those that the scenario expects. A row that labels the column of names beats any
// row under which that column can only be inferred. Only the first [SearchRows] rows are tried, or only one row if
// the query gives its number.
//
// If no row has a column of names, the score is 0 and the row is the one with the most filled cells, which is the
// best row to quote in an error message.
func Locate(g *grid.Grid, q Query) Match {
	from, to := 0, min(g.Len(), SearchRows)
	if q.RowNumber > 0 {
		row, found := g.FindRow(q.RowNumber)
		if !found {
			return Match{}
		}
		from, to = row, row+1
	}
	labelsNames := func(row int) bool { return labelsNameColumn(g, row, q) }
	impliesNames := func(row int) bool { return inferNameColumn(g, row, q) >= 0 }
	for _, hasNames := range []func(int) bool{labelsNames, impliesNames} {
		var best Match
		for row := from; row < to; row++ {
			if !hasNames(row) {
				continue
			}
			if score := 1 + countHeaders(g, row, q.Known); score > best.Score {
				best = Match{Row: row, Score: score}
			}
		}
		if best.Score > 0 {
			return best
		}
	}
	return Match{Row: fullestRow(g, from, to)}
}

// fullestRow returns the first row in the range [from, to) that has the most non-empty cells.
func fullestRow(g *grid.Grid, from, to int) int {
	fullest, mostFilled := from, 0
	for row := from; row < to; row++ {
		filled := 0
		for column := range g.Width(row) {
			if g.Cell(row, column) != "" {
				filled++
			}
		}
		if filled > mostFilled {
			fullest, mostFilled = row, filled
		}
	}
	return fullest
}

// labelsNameColumn reports whether a row has a cell with the header that the query gives for the column of names. If
// the user has pointed `header_row` at one row of a header of several rows, the cell may be in another of them.
func labelsNameColumn(g *grid.Grid, row int, q Query) bool {
	// A single capital must match exactly: A may be a column's letter, and the header a is then some parameter.
	if len(q.NameColumn) == 1 && grid.ColumnOfLetters(q.NameColumn) >= 0 {
		return slices.Contains(g.ShownRow(row), q.NameColumn)
	}
	wanted := []string{q.NameColumn}
	if countHeaders(g, row, wanted) > 0 {
		return true
	}
	if q.RowNumber == 0 {
		return false
	}
	first, last := surveyRows(g, row)
	if first == last && isLowerHeaderRow(g, row) {
		first--
	}
	for other := first; other <= last; other++ {
		if countHeaders(g, other, wanted) > 0 {
			return true
		}
	}
	return false
}

// inferNameColumn returns the column of names under a candidate header row that does not label that column, or -1 if
// the column cannot be inferred. It can be inferred in two cases: the user has given the column's letter, or the user
// has chosen no column and the names stand under an empty header cell. In the first case the row must also look like a
// header, and in the second it must have a header that the scenario expects (q.Known), so that a title or a member is
// not taken for the header. In both, a name must stand in the next row.
func inferNameColumn(g *grid.Grid, row int, q Query) int {
	if row+1 == g.Len() {
		return -1
	}
	if column := grid.ColumnOfLetters(q.NameColumn); column >= 0 {
		if g.Cell(row+1, column) != "" && looksLikeHeader(g, row, column, q) {
			return column
		}
		return -1
	}
	if q.NameColumn == defaultNameColumn && countHeaders(g, row, q.Known) > 0 {
		return unlabelledColumnOfWords(g, row, q.Known)
	}
	return -1
}

// looksLikeHeader reports whether a row can be the header when the column of names is given only by its letter. Since
// every row has that column, something else must keep a title or the first member from being taken for the header: the
// user's `header_row`, an empty cell above the names, a header that the scenario expects, or words that stand over
// numbers. A row of words that is narrower than the next row does not count, since it is probably a title.
func looksLikeHeader(g *grid.Grid, row, nameColumn int, q Query) bool {
	if q.RowNumber > 0 || g.Cell(row, nameColumn) == "" || countHeaders(g, row, q.Known) > 0 {
		return true
	}
	hasNumber := func(row int) bool { return slices.ContainsFunc(g.ShownRow(row), numeral.IsNumber) }
	isNarrowTitle := g.Width(row) < g.Width(row+1)
	return !isNarrowTitle && !hasNumber(row) && hasNumber(row+1)
}

// unlabelledColumnOfWords returns the column that has an empty cell in the header row and words in the row below,
// which is how many exports write the names. It returns -1 if there is no such column, or if another column holds
// words too and so might be the names. A column with one of the known headers, such as a column of formulas, is no
// rival, since the scenario expects it to hold something other than names.
func unlabelledColumnOfWords(g *grid.Grid, row int, known []string) int {
	found := -1
	for column, below := range g.ShownRow(row + 1) {
		header := Fold(g.Cell(row, column))
		isKnown := slices.ContainsFunc(known, func(k string) bool { return Fold(k) == header })
		if !grid.IsWords(below) || isKnown {
			continue
		}
		if header != "" || found >= 0 {
			return -1
		}
		found = column
	}
	return found
}

// countHeaders returns how many of the wanted headers occur in a row, which shows how likely the row is to be the
// header. Case and spacing are ignored, and a cell may end in the mark of a footnote.
func countHeaders(g *grid.Grid, row int, wanted []string) (count int) {
	present := map[string]bool{}
	for column := range g.Width(row) {
		cell := g.Cell(row, column)
		present[Fold(cell)], present[Fold(grid.CutFootnote(cell))] = true, true
	}
	for _, header := range wanted {
		if header != "" && present[Fold(header)] {
			count++
		}
	}
	return count
}

// isLowerHeaderRow reports whether a row has the shape of the lower row of a header of two rows, and not that of a
// member. Such a row touches the row above, has a row below, and holds either two or more years, as in ",2023,2024",
// or only words of which one stands over a number, as in ",gross,net".
func isLowerHeaderRow(g *grid.Grid, row int) bool {
	if row+1 >= g.Len() || !g.TouchesRowAbove(row) {
		return false
	}
	years, hasWordsOverNumber := 0, false
	for column, cell := range g.ShownRow(row) {
		switch v, err := numeral.Figure(cell); {
		case err == nil && IsYear(v):
			years++
		case numeral.IsNumber(cell):
			return false
		case cell != "" && numeral.IsNumber(g.Cell(row+1, column)):
			hasWordsOverNumber = true
		}
	}
	if years > 0 {
		return years >= 2 // a single year is as likely the figure of a member without a name
	}
	return hasWordsOverNumber
}

// IsYear reports whether a number could be a year in a title or a header: a whole number from 1800 to 2200.
func IsYear(v float64) bool { return v == math.Trunc(v) && 1800 <= v && v <= 2200 }
