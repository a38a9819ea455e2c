package vet

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/text"
)

// sumTolerance is the relative error that is allowed in a total. Cells are often saved with fewer digits than were
// added up, as when three cells of 33.33 have the total 100.
const sumTolerance = 1e-3

// matchesSum reports whether a cell's number v equals a computed sum, apart from rounding. The tolerance is relative
// to v and the comparison is strict, so 0 matches no sum, and a column of zeros is no sign of a total.
func matchesSum(sum, v float64) bool { return math.Abs(sum-v) < sumTolerance*math.Abs(v) }

// A member can equal a sum by chance, and does so often where all figures are round. So a sum without a label raises
// a doubt only if the odds against chance are high enough. TestFalseAlarmsAreRare measures the effect of these numbers.
const (
	convincingOdds = 80  // for a total at the head or the foot of the members
	oddsAmongRows  = 150 // for a total among them, where there are more rows that might match
	leastOdds      = 25  // A sum with lower odds is so common that it is no evidence even beside other sums.
	oddsOfGap      = 100 // against empty rows setting a member apart from the others, as they do a total
)

// oddsOfSum estimates the odds against a member's number being the sum of a column's numbers by chance. It returns 0
// if v is not their sum. If all figures are multiples of a step, a member matches a sum of n of them about once in
// n! × (sum ÷ step) tables. So 600 below 100, 200 and 300 has odds of 36, and 2500 below 1200, 800 and 500 has 150.
func (s *columnStats) oddsOfSum(v float64) float64 {
	if s.nonzero < 2 || !matchesSum(s.sum, v) {
		return 0
	}
	const mostTerms = 10 // More are convincing anyway, and their factorial would overflow.
	size := max(inHundredths(v), 1)
	steps := min(float64(size/commonDivisor(size, s.step)), 1/sumTolerance)
	return math.Gamma(float64(min(s.nonzero, mostTerms)+1)) * steps
}

// sumEvidence collects what the columns of one row say about that row being a total.
type sumEvidence struct {
	matchOdds  float64 // the sum of the odds of the columns that match
	mismatches int
}

// add includes a column in which the row has a number. columnOdds is 0 if that number is not the sum.
func (e *sumEvidence) add(columnOdds float64) {
	e.matchOdds += columnOdds
	if columnOdds == 0 {
		e.mismatches++
	}
}

// odds estimates the odds against the row being a total by chance. A column that does not match lowers them, though
// not to 0, since a row of totals may carry a serial number or the average of a rate.
func (e sumEvidence) odds() float64 {
	tries := float64(1 + e.mismatches)
	return e.matchOdds / (tries * tries)
}

// oddsOfTotal estimates the odds against a row being a block's total by chance, or returns 0 if the row is no total.
// values are the row's numbers. A number that is 0, or the same as in every row of the block, says nothing either way.
// In the midst of the members, a row with no mark and no empty row beside it must match in all other columns.
func (s summaryFinder) oddsOfTotal(row int, values rowValues, block blockStats) float64 {
	var evidence sumEvidence
	for i, v := range values {
		isConstant := block[i].lowest == block[i].highest && v == block[i].highest
		if !math.IsNaN(v) && v != 0 && !isConstant {
			evidence.add(block[i].oddsOfSum(v))
		}
	}
	switch {
	case evidence.matchOdds == 0:
		return 0
	case s.isBesideGap(row):
		return oddsOfGap * evidence.odds()
	case evidence.mismatches > 0 && row < s.membersEnd-1 && !s.isMarked(row):
		return 0
	}
	return evidence.odds()
}

// checkTotalsOfRowsAbove goes down the table once with running sums, and finds the subtotals and totals that add up
// rows above them. It refuses one that is marked by a label or a formula. It doubts the others if together they are
// unlikely to be chance. It returns the statistics of all rows.
func (s summaryFinder) checkTotalsOfRowsAbove(d doubts) (allRows blockStats, err error) {
	newBlock := func() blockStats { return make(blockStats, len(s.numberColumns)) }
	sinceLastTotal, members, allRows := newBlock(), newBlock(), newBlock()
	var (
		totals    []int
		jointOdds = 1.0
		values    rowValues
	)
	for row := range s.Len() {
		values = s.valuesOf(row, values)
		odds := s.oddsOfTotal(row, values, sinceLastTotal)
		if len(totals) > 0 {
			// A grand total covers all members, or all rows if an earlier row was a member that matched by chance.
			odds = max(odds, s.oddsOfTotal(row, values, members), s.oddsOfTotal(row, values, allRows))
		}
		allRows.add(values)
		if odds > 0 && s.isMarked(row) && s.NameCell(row) != "" { // A row without a name is refused later.
			return nil, s.markedTotalError(row)
		}
		if odds < leastOdds {
			sinceLastTotal.add(values)
			members.add(values)
			continue
		}
		totals, jointOdds = append(totals, row), jointOdds*odds
		clear(sinceLastTotal)
	}
	endsMembers := len(totals) > 0 && totals[len(totals)-1] >= s.membersEnd-1
	if jointOdds >= oddsAmongRows || jointOdds >= convincingOdds && endsMembers {
		for _, row := range totals {
			d.add(row, "is the sum of the rows above it")
		}
	}
	return allRows, nil
}

// markedTotalError refuses a row that is the sum of rows above it and is marked by a label or a formula, since such a
// row is surely not a member. If no member follows the row, the message also suggests a `last_row`.
func (s summaryFinder) markedTotalError(row int) error {
	remedy := "delete the row"
	if row >= s.membersEnd {
		remedy += orSetLastRow(s.table, s.membersEnd)
	}
	return fmt.Errorf("%s: %s is the sum of the rows above it; %s, or set `all_rows: true` if it is a member",
		s.RowPlace(row), text.Quote(s.NameCell(row)), remedy)
}

// doubtTotalsOfRowsBelow doubts totals that stand above the rows they add up: a total in the first row, a subtotal at
// the head of each group, or a grand total in the first row that is followed by such groups.
func (s summaryFinder) doubtTotalsOfRowsBelow(d doubts) {
	const firstRow, secondRow = 0, 1
	var totals []int
	var evidence sumEvidence
	for _, column := range s.numberColumns {
		rows, columnOdds := s.findLeadingTotals(column, firstRow)
		if subtotals, subtotalOdds := s.findLeadingTotals(column, secondRow); len(subtotals) > 1 {
			rows, columnOdds = slices.Insert(subtotals, 0, firstRow), subtotalOdds // The first row is the grand total.
		}
		if rows != nil {
			totals = rows
		}
		if rows != nil || s.Cell(firstRow, column) != "" {
			evidence.add(columnOdds)
		}
	}
	odds := evidence.odds()
	if s.AfterGap(secondRow) {
		odds *= oddsOfGap
	}
	if odds >= convincingOdds {
		for _, row := range totals {
			d.add(row, "is the sum of the rows below it")
		}
	}
}

// findLeadingTotals tests whether a column's members from the row start on fall into groups that each begin with their
// total, as 160, 70, 90, 50, 20, 30 do. It returns the rows of those totals and the odds against their all being
// chance, or nil if the rows make no such groups.
func (s summaryFinder) findLeadingTotals(column, start int) (totalRows []int, odds float64) {
	var total float64     // of the current group
	var group columnStats // of the rows below that total
	odds = 1
	// The loop gives up once a group has far overshot its total, which in most tables takes only a few rows.
	for row := start; row < s.membersEnd && group.sum <= 2*total; row++ {
		switch v, isNumber := s.BestGuess(row, column); {
		case !isNumber || v == 0:
		case totalRows == nil:
			totalRows, total = []int{row}, v
		case group.oddsOfSum(total) > 0:
			odds *= group.oddsOfSum(total)
			totalRows, total, group = append(totalRows, row), v, columnStats{}
		default:
			group.add(v)
		}
	}
	if odds *= group.oddsOfSum(total); odds == 0 {
		return nil, 0
	}
	return totalRows, odds
}
