package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"publicgood/internal/numeral"
	"publicgood/internal/text"
)

// headerSearchRows is how many non-empty rows are searched for the header.
const headerSearchRows = 100

// fold reduces a header to what matters in it: "Net_Income " is "netincome".
func fold(header string) string {
	return strings.Map(func(r rune) rune {
		if invisible(r) || unicode.Is(unicode.Cf, r) || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(header))
}

// findHeader returns the first row that has the key and the most known headers,
// and how many it has in all. Without the key, that is 0 and the row is the
// first of the fullest.
func findHeader(g *grid, o Options) (best, bestScore int) {
	from, to := 0, min(g.len(), headerSearchRows)
	if o.HeaderRow > 0 {
		row, found := slices.BinarySearch(g.numbers, int32(o.HeaderRow))
		if !found {
			return 0, 0
		}
		from, to = row, row+1
	}
	best = from
	// A row that spells the key comes before any that does not.
	for _, spelled := range []bool{true, false} {
		for row := from; row < to; row++ {
			score := 0
			if spelled && spellsKey(g, row, o) || !spelled && unspelledKey(g, row, o) >= 0 {
				score = 1 + countHeaders(g, row, o.KnownHeaders)
			}
			if score > bestScore || bestScore == 0 && countFilled(g, row) > countFilled(g, best) {
				best, bestScore = row, score
			}
		}
		if bestScore > 0 {
			break
		}
	}
	return best, bestScore
}

func countFilled(g *grid, row int) (count int) {
	for column := range g.width(row) {
		if g.cell(row, column) != "" {
			count++
		}
	}
	return count
}

// spellsKey reports whether a row has the key's header. If `header_row` names
// the second of a header's two rows, the first may have it.
func spellsKey(g *grid, row int, o Options) bool {
	if len(o.NameColumn) == 1 && lettered(o.NameColumn) >= 0 {
		return slices.Contains(g.row(row), o.NameColumn) // since a is another column than A
	}
	key := []string{o.NameColumn}
	return countHeaders(g, row, key) > 0 || o.HeaderRow > 0 && isLowerHeader(g, row) && countHeaders(g, row-1, key) > 0
}

// unspelledKey returns the column of names under a header that does not spell
// the key, or -1. Either the key is the column's letter, or the column has no
// header and is the only one of words that is not known.
func unspelledKey(g *grid, row int, o Options) int {
	if row+1 == g.len() {
		return -1
	}
	known, below := countHeaders(g, row, o.KnownHeaders) > 0, g.row(row+1)
	if column := lettered(o.NameColumn); column >= 0 {
		// A row with figures is a member, and a narrow one is a title.
		overFigures := g.width(row) >= len(below) && slices.ContainsFunc(below, isNumeral) && !slices.ContainsFunc(g.row(row), isNumeral)
		if g.cell(row+1, column) != "" && (known || overFigures || g.cell(row, column) == "" || o.HeaderRow > 0) {
			return column
		}
		return -1
	}
	if o.NameColumn != "name" || !known {
		return -1
	}
	found := -1
	for column, cell := range below {
		header := fold(g.cell(row, column))
		switch {
		case !isWords(cell) || slices.ContainsFunc(o.KnownHeaders, func(k string) bool { return fold(k) == header }):
		case header != "" || found >= 0:
			return -1
		default:
			found = column
		}
	}
	return found
}

// countHeaders counts the wanted headers that a row has.
func countHeaders(g *grid, row int, wanted []string) (count int) {
	present := map[string]bool{}
	for column := range g.width(row) {
		cell := g.cell(row, column)
		present[fold(cell)], present[fold(cutFootnote(cell))] = true, true
	}
	for _, header := range wanted {
		if header != "" && present[fold(header)] {
			count++
		}
	}
	return count
}

// isLowerHeader reports whether a row has the shape of a header's second row:
// it leaves a cell to the first, and has words over figures, or two years.
func isLowerHeader(g *grid, row int) bool {
	if row == 0 || row+1 >= g.len() || g.numbers[row] != g.numbers[row-1]+1 {
		return false
	}
	years, overFigures := 0, false
	for column, cell := range g.row(row) {
		switch v, err := numeral.Figure(cell); {
		case err == nil && isYear(v):
			years++
		case isNumeral(cell):
			return false
		case cell != "":
			overFigures = overFigures || isNumeral(g.cell(row+1, column))
		}
	}
	return years > 1 || years == 0 && overFigures
}

func isYear(v float64) bool { return v == math.Trunc(v) && 1800 <= v && v <= 2200 }

func (t *Table) takeHeader(o Options) error {
	g := t.grid
	if o.LastRow > 0 && (g.len() == 0 || o.LastRow <= o.HeaderRow) {
		return fmt.Errorf("has no members down to row %d, the `last_row`", o.LastRow)
	}
	if g.len() == 0 {
		return errors.New("is empty")
	}
	row, score := findHeader(g, o)
	switch {
	case o.HeaderRow > 0 && int(g.numbers[row]) != o.HeaderRow:
		return fmt.Errorf("row %d, the `header_row`, is empty", o.HeaderRow)
	case score == 0:
		return fmt.Errorf("has no column %s%s: row %d has %s; add a header, or give the header or letter of the names' column with `columns: {name: …}`",
			text.Quote(o.NameColumn), t.downToLastRow(), g.numbers[row], text.QuoteAll(g.row(row)))
	case row == g.len()-1:
		return fmt.Errorf("has no rows below the header in row %d%s", g.numbers[row], t.downToLastRow())
	}

	t.NameColumn = -1
	if !spellsKey(g, row, o) {
		t.NameColumn = unspelledKey(g, row, o)
	}
	key := slices.IndexFunc(g.row(row), func(cell string) bool { return fold(cutFootnote(cell)) == fold(o.NameColumn) })
	key = max(key, t.NameColumn)
	if key >= 0 && g.cell(row+1, key) == "" && isLowerHeader(g, row+1) {
		row++
		t.nameColumns(row, true)
	} else {
		t.nameColumns(row, key < 0)
	}
	return nil
}

func (t *Table) downToLastRow() string {
	if t.LastRow == 0 {
		return ""
	}
	return fmt.Sprintf(" down to row %d, the `last_row`", t.LastRow)
}
