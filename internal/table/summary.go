package table

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/text"
)

// A summary row is known by its arithmetic, which is the same in all languages.
// A label or a formula makes a doubt certain, or raises one where the arithmetic
// is out of date.

// footerRows is how many of the last rows may be statistics.
const footerRows = 12

// figures are a row's numbers in the columns that have any, with NaN for none.
type figures []float64

// tally sums up some rows, by the same columns.
type tally []span

func (t tally) add(f figures) {
	for i, v := range f {
		t[i].add(v, !math.IsNaN(v))
	}
}

// summaries finds a table's rows of totals and statistics.
type summaries struct {
	*Table
	columns []int
	doubts  doubts
}

// checkSummaries refuses a row that is surely a total, which would double the
// group's money, and doubts the rows that look like one or like statistics.
func (t *Table) checkSummaries(d doubts) error {
	s := summaries{Table: t, doubts: d}
	for column := range t.Header {
		for row := 0; row < min(t.Len(), footerRows) && column != t.NameColumn; row++ {
			if _, ok := t.looseNumber(row, column); ok {
				s.columns = append(s.columns, column)
				break
			}
		}
	}
	footer, err := s.findBelow()
	if err != nil {
		return err
	}
	for _, column := range s.columns {
		s.findAbove(column, footer)
	}
	for row := range t.end {
		apart := row == 0 || row >= footer-1 || t.afterGap(row) || t.afterGap(row+1)
		if s.hasFormula(row) || apart && isSummaryLabel(t.cell(row, t.NameColumn)) {
			d.add(row, "looks like a summary of other rows")
		}
	}
	return nil
}

func (s summaries) figures(row int, into figures) figures {
	into = into[:0]
	for _, column := range s.columns {
		v, ok := s.looseNumber(row, column)
		if !ok {
			v = math.NaN()
		}
		into = append(into, v)
	}
	return into
}

func (s summaries) hasFormula(row int) bool {
	return s.Sheet != "" && slices.ContainsFunc(s.columns, func(column int) bool { return s.stored(row, column).summarizes })
}

// findBelow finds the summaries that follow their rows. It returns where the
// members end.
func (s summaries) findBelow() (footer int, err error) {
	// A total may cover its group, all the members, or every row where one of them
	// only seemed to be a total.
	group, members, every := make(tally, len(s.columns)), make(tally, len(s.columns)), make(tally, len(s.columns))
	var f figures
	var totals []int
	convincing := false
	footer = s.Len()
	for row := range s.Len() {
		f = s.figures(row, f)
		if footer == s.Len() && s.end-footerRows <= row && row < s.end && s.areStatistics(row, members) {
			footer = row
		}
		rows := s.totalOf(group, row, f)
		if len(totals) > 0 {
			rows = max(rows, s.totalOf(members, row, f), s.totalOf(every, row, f))
		}
		every.add(f)
		if rows == 0 {
			group.add(f)
			members.add(f)
			continue
		}
		if name := s.cell(row, s.NameColumn); name != "" && (isSummaryLabel(name) || s.hasFormula(row)) {
			cure := "delete the row"
			if end := min(footer, row); end >= s.end-footerRows && (row >= footer || row >= s.end-1) {
				cure += fmt.Sprintf(" or set `last_row: %d`", s.number(end-1))
			}
			return 0, fmt.Errorf("%s: %s is the sum of the rows above it; %s, or set `all_rows: true` if it is a member", s.place(row, -1), text.Quote(name), cure)
		}
		// Among many rows, one is often the sum of just two.
		convincing = convincing || rows > 2 || len(totals) > 0 || row >= min(footer, s.end-1) || s.afterGap(row) || s.afterGap(row+1)
		totals = append(totals, row)
		clear(group)
	}
	for _, row := range totals {
		if convincing || footer < s.Len() {
			s.doubts.add(row, "is the sum of the rows above it")
		}
	}
	s.findAmong(every)
	s.findMeanAbove(members)
	for row := footer; row < s.end; row++ {
		s.doubts.add(row, "looks like an average or another statistic of the rows above it")
	}
	return min(footer, s.end), nil
}

// totalOf returns how many rows a row is the total of, or 0. Without a label or
// a formula, small counts prove nothing but in the last row, and a total of just
// two rows must hold in all its columns.
func (s summaries) totalOf(t tally, row int, f figures) (rows int) {
	telling, contrary, highest := false, false, false
	for i, v := range f {
		switch {
		case t[i].count >= 2 && isNear(t[i].sum, v):
			rows = max(rows, t[i].count)
			telling = telling || isTelling(v) && v != t[i].high && v != t[i].low
			highest = highest || v > t[i].high
		case !math.IsNaN(v):
			contrary = true
		}
	}
	if rows == 0 {
		return 0
	}
	contrary = contrary && !t.allOf(f, func(c span, v float64) bool { return isNear(c.sum, v) || roundsTo(c.mean(), v) })
	telling = telling || highest && !contrary && rows > 2 && row == s.end-1
	if telling && (!contrary || rows > 2 && (row >= s.end-1 || s.afterGap(row+1))) || s.hasFormula(row) || isSummaryLabel(s.cell(row, s.NameColumn)) {
		return rows
	}
	return 0
}

// allOf reports whether each of a row's figures stands in a relation to its column.
func (t tally) allOf(f figures, holds func(span, float64) bool) bool {
	for i, v := range f {
		if !math.IsNaN(v) && !holds(t[i], v) {
			return false
		}
	}
	return true
}

// isTelling reports whether a figure is too large or too fine to match by chance.
func isTelling(v float64) bool { return math.Abs(v) >= 10 || v != math.Trunc(v) }

// isNear allows for cells that were saved with fewer digits than were added up.
func isNear(sum, total float64) bool { return math.Abs(sum-total) < 1e-3*math.Abs(total) }

// findAmong finds a total that sorting has put among its rows. It is half of their sum.
func (s summaries) findAmong(every tally) {
	isHalf := func(c span, v float64) bool { return c.count > 2 && isNear(c.sum-v, v) }
	if !slices.ContainsFunc(every, func(c span) bool { return isHalf(c, c.high) }) {
		return
	}
	var f figures
	for row := 1; row < s.end-1; row++ {
		f = s.figures(row, f)
		halves, telling := 0, false
		for i, v := range f {
			if isHalf(every[i], v) {
				halves++
				telling = telling || isTelling(v) && every[i].count > 3 && (!isRound(v) || halves > 1)
			}
		}
		if halves > 0 && (telling || isSummaryLabel(s.cell(row, s.NameColumn))) {
			s.doubts.add(row, "is the sum of all the other rows")
		}
	}
}

// isRound reports whether a figure is of the kind that is often the sum of others by chance.
func isRound(v float64) bool { return math.Mod(v, 50) == 0 }

// findAbove finds totals that head their rows: the first row, the first of each
// group, or both.
func (s summaries) findAbove(column, end int) {
	heads := s.heads(column, 0, end)
	if subtotals := s.heads(column, 1, end); len(subtotals) > 1 {
		heads = slices.Insert(subtotals, 0, 0)
	}
	for _, row := range heads {
		s.doubts.add(row, "is the sum of the rows below it")
	}
}

// heads returns the first row of each group, if the rows from start to end fall
// into groups that begin with their total.
func (s summaries) heads(column, start, end int) (heads []int) {
	var below span
	total := 0.0
	isComplete := func() bool { return below.count >= 2 && isNear(below.sum, total) && total > below.high }
	for row := start; row < end && below.sum <= 2*total; row++ {
		v, ok := s.looseNumber(row, column)
		if ok && v != 0 && (heads == nil || isComplete()) {
			heads, total, below = append(heads, row), v, span{}
		} else {
			below.add(v, ok)
		}
	}
	if isComplete() && isTelling(total) && (below.count > 2 || !isRound(total) || len(heads) > 1 || s.afterGap(heads[0]+1)) {
		return heads
	}
	return nil
}
