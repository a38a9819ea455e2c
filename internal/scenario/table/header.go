package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"publicgood/internal/text"
)

// headerSearchRows is how many non-empty rows are searched for the header.
const headerSearchRows = 100

// fold reduces a header to what matters in it: "Net_Income " is "netincome".
func fold(header string) string {
	return strings.Map(func(r rune) rune {
		if invisible(r) || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(header))
}

// findHeader returns the first row that has the key and the most known headers,
// and how many it has in all. Without the key, that is 0 and the row is the
// first of the widest.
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
	for row := from; row < to; row++ {
		score := scoreHeader(g, row, o)
		if score > bestScore || bestScore == 0 && g.width(row) > g.width(best) {
			best, bestScore = row, score
		}
	}
	return best, bestScore
}

func scoreHeader(g *grid, row int, o Options) int {
	present := map[string]bool{}
	for column := range g.width(row) {
		present[fold(g.cell(row, column))] = true
	}
	if !present[fold(o.Key)] {
		return 0
	}
	score := 1
	for _, known := range o.Known {
		if present[fold(known)] {
			score++
		}
	}
	return score
}

func (t *Table) takeHeader(o Options) error {
	g := t.grid
	if g.len() == 0 {
		return errors.New("is empty")
	}
	row, score := findHeader(g, o)
	if o.LastRow > 0 {
		if o.LastRow <= int(g.numbers[row]) {
			return fmt.Errorf("row %d, the `last_row`, is not below the header in row %d", o.LastRow, g.numbers[row])
		}
		end, _ := slices.BinarySearch(g.numbers, int32(o.LastRow+1))
		g.rowEnds, g.numbers = g.rowEnds[:end], g.numbers[:end]
	}
	switch {
	case o.HeaderRow > 0 && int(g.numbers[row]) != o.HeaderRow:
		return fmt.Errorf("row %d, the `header_row`, is empty", o.HeaderRow)
	case score == 0:
		return fmt.Errorf("has no column %s: row %d has %s; add a header, or say which column has the names with `columns: {name: …}`",
			text.Quote(o.Key), g.numbers[row], text.QuoteAll(g.row(row)))
	case row == g.len()-1:
		return fmt.Errorf("has no rows below the header in row %d", g.numbers[row])
	}
	t.first, t.HeaderRow, t.Header = row+1, int(g.numbers[row]), g.row(row)

	// A workbook's cells cannot shift, so what lies right of the header is just more columns.
	if t.Sheet != "" {
		for row := t.first; row < g.len(); row++ {
			t.Header = append(t.Header, make([]string, max(0, g.width(row)-len(t.Header)))...)
		}
	}
	return nil
}
