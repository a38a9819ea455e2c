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

// isRoundAmount reports whether a number is a multiple of 50. Among such amounts, one is often the sum of others by
// chance.
func isRoundAmount(v float64) bool { return math.Mod(v, 50) == 0 }

// rowScan is what one pass down a table finds.
type rowScan struct {
	totals          []int // the rows that equal the sum of rows above them
	totalsConvince  bool  // those rows are too many, or too well placed, to be members that match by chance
	statisticsStart int   // the first row of the statistics at the foot of the table, or Len() if there are none

	members blockStats // of the rows that are not totals
	allRows blockStats
}

// scanRows goes down the table once with running sums, and finds the rows that sum up the rows above them: subtotals,
// totals, and statistics such as an average in the last few rows before any notes. It refuses a named total that is
// marked by a label such as "Total" or by a formula over its column.
//
// A member can equal a sum by chance. So the totals count as convincing only if one of them adds up more than two
// rows, follows another total, stands at the foot of the table, or stands beside an empty row.
func (s summaryFinder) scanRows() (rowScan, error) {
	newBlock := func() blockStats { return make(blockStats, len(s.numberColumns)) }
	scan := rowScan{statisticsStart: s.Len(), members: newBlock(), allRows: newBlock()}
	sinceLastTotal := newBlock()
	var values rowValues
	for row := range s.Len() {
		values = s.valuesOf(row, values)
		isNearFoot := s.NotesStart-maxSummaryRows <= row && row < s.NotesStart
		if scan.statisticsStart == s.Len() && isNearFoot && s.areStatistics(row, scan.members) {
			scan.statisticsStart = row
		}

		summed := s.countRowsSummed(row, values, sinceLastTotal)
		if len(scan.totals) > 0 {
			// A grand total covers all members, or all rows if an earlier row was a member that matched by chance.
			summed = max(summed,
				s.countRowsSummed(row, values, scan.members), s.countRowsSummed(row, values, scan.allRows))
		}
		scan.allRows.add(values)
		if summed == 0 {
			sinceLastTotal.add(values)
			scan.members.add(values)
			continue
		}

		if err := s.refuseMarkedTotal(row, scan.statisticsStart); err != nil {
			return rowScan{}, err
		}
		// In the middle of a long table, one member often has the sum of the first two by chance.
		isAtFoot := row >= min(scan.statisticsStart, s.NotesStart-1)
		if summed > 2 || len(scan.totals) > 0 || isAtFoot || s.isBesideGap(row) {
			scan.totalsConvince = true
		}
		scan.totals = append(scan.totals, row)
		clear(sinceLastTotal)
	}
	return scan, nil
}

// sumMatch says how the numbers of a row compare with the sums of a block of rows.
type sumMatch struct {
	rows           int  // how many numbers the longest matching sum has, or 0 if no column matches
	isDistinctive  bool // a matching number is hardly a coincidence
	exceedsMembers bool // a matching number is greater than every number in its sum
	hasMismatch    bool // some number is not the sum of its column
}

// compareWithSums compares each number of a row with the sum of the same column over a block of rows, and returns the
// evidence on whether the row is the block's total. A sum needs at least two numbers. A match is distinctive, which
// means unlikely to be chance, unless it is a whole number below 10 or merely repeats the highest or the lowest of the
// numbers, as 50 does below 0 and 50.
func (b blockStats) compareWithSums(values rowValues) (m sumMatch) {
	for i, v := range values {
		switch column := &b[i]; {
		case column.count >= 2 && matchesSum(column.sum, v):
			m.rows = max(m.rows, column.count)
			repeatsMember := v == column.highest || v == column.lowest
			m.isDistinctive = m.isDistinctive || isDistinctive(v) && !repeatsMember
			m.exceedsMembers = m.exceedsMembers || v > column.highest
		case !math.IsNaN(v):
			m.hasMismatch = true
		}
	}
	return m
}

// countRowsSummed returns how many rows of a block a given row adds up, or 0 if the row is not the block's total.
// values are the row's numbers, and block has the statistics of some rows above it.
//
// One column that matches its sum is enough for a row with a label such as "Total" or a formula over its column. Any
// other row needs more, since a member can equal a sum by chance. A match is distinctive if its number is at least 10
// or has decimals, and does not just repeat the block's highest or lowest number. The row is a total in three cases:
//   - A match is distinctive, and every number of the row is its column's sum or mean.
//   - A match is distinctive and some column disagrees, but the row adds up at least three rows, and is followed by
//     an empty row or by no further member.
//   - No match is distinctive, but the row is the last before any notes, adds up at least three rows, agrees in every
//     column, and has a sum that exceeds each number in that sum (exceedsMembers).
func (s summaryFinder) countRowsSummed(row int, values rowValues, block blockStats) int {
	m := block.compareWithSums(values)
	if m.rows == 0 {
		return 0
	}
	// A row of totals may give the average of a column that makes no sense to add up, such as a rate.
	allColumnsAgree := !m.hasMismatch || block.holdsForAll(values, func(column columnStats, v float64) bool {
		return matchesSum(column.sum, v) || roundsTo(column.mean(), v)
	})
	lastMember := s.NotesStart - 1

	var isTotal bool
	switch {
	case m.isDistinctive && allColumnsAgree:
		isTotal = true
	case m.isDistinctive: // some column disagrees, as a serial number does, so the row must end a longer block
		isTotal = m.rows > 2 && (row >= lastMember || s.AfterGap(row+1))
	default: // a small count, such as 9 below 3, 2 and 4, convinces only in the last row
		isTotal = m.rows > 2 && row == lastMember && allColumnsAgree && m.exceedsMembers
	}
	if isTotal || s.isMarked(row) {
		return m.rows
	}
	return 0
}

// refuseMarkedTotal is given a row that equals the sum of rows above it. It refuses the row if the row has a name and
// is marked by a label such as "Total" or by a formula over its column, since such a row is surely not a member. A row
// without a name is refused later, when the names are read.
//
// If no member follows the row, and only a few rows would be cut off above the notes, the message also suggests a
// `last_row`. statisticsStart is the first row of the statistics, such as an average, at the foot of the table, or
// Len() if none have been found.
func (s summaryFinder) refuseMarkedTotal(row, statisticsStart int) error {
	name := s.NameCell(row)
	if name == "" || !s.isMarked(row) {
		return nil
	}
	remedy := "delete the row"
	membersEnd := min(statisticsStart, row)
	noMemberFollows := row >= statisticsStart || row >= s.NotesStart-1
	if noMemberFollows && membersEnd >= s.NotesStart-maxSummaryRows {
		remedy += orSetLastRow(s.table, membersEnd)
	}
	return fmt.Errorf("%s: %s is the sum of the rows above it; %s, or set `all_rows: true` if it is a member",
		s.RowPlace(row), text.Quote(name), remedy)
}

// doubtTotalsOfRowsAbove doubts the rows that the scan found to equal the sum of rows above them. It doubts none if
// the scan found only a match that may well be chance, unless the table also has statistics at its foot.
func (s summaryFinder) doubtTotalsOfRowsAbove(d doubts, scan rowScan) {
	if hasStatistics := scan.statisticsStart < s.Len(); !scan.totalsConvince && !hasStatistics {
		return
	}
	for _, row := range scan.totals {
		d.add(row, "is the sum of the rows above it")
	}
}

// doubtTotalAmongRows doubts that a row is a member if it looks like a total that sorting has moved between the
// members: its number equals the sum of all the other numbers in its column. Without a label such as "Total", more is
// needed to rule out chance. The number must be at least 10 or have decimals, and be the sum of at least three others,
// and a multiple of 50 counts only if an earlier column of the row matches too. The first and the last row are left to
// the checks for totals above and below the members.
func (s summaryFinder) doubtTotalAmongRows(d doubts, allRows blockStats) {
	isSumOfOthers := func(column columnStats, v float64) bool { return column.count > 2 && matchesSum(column.sum-v, v) }
	// Such a total is normally the highest number of its column, so most tables need no pass over their rows.
	if !slices.ContainsFunc(allRows, func(column columnStats) bool { return isSumOfOthers(column, column.highest) }) {
		return
	}
	var values rowValues
	for row := 1; row < s.NotesStart-1; row++ {
		values = s.valuesOf(row, values)
		matches, isConvincing := 0, false
		for i, v := range values {
			if !isSumOfOthers(allRows[i], v) {
				continue
			}
			matches++
			others := allRows[i].count - 1
			if isDistinctive(v) && others >= 3 && (!isRoundAmount(v) || matches > 1) {
				isConvincing = true
			}
		}
		if isConvincing || matches > 0 && isSummaryLabel(s.NameCell(row)) {
			d.add(row, "is the sum of all the other rows")
		}
	}
}

// doubtTotalsOfRowsBelow doubts totals that stand above the rows they add up: a total in the first row, a subtotal at
// the head of each group, or a grand total in the first row that is followed by such groups. membersEnd is the row
// after the last member. To find a grand total, the groups are sought again from the second row, and there must be at
// least two of them.
func (s summaryFinder) doubtTotalsOfRowsBelow(d doubts, membersEnd int) {
	const firstRow, secondRow = 0, 1
	for _, column := range s.numberColumns {
		totals := s.findLeadingTotals(column, firstRow, membersEnd)
		if subtotals := s.findLeadingTotals(column, secondRow, membersEnd); len(subtotals) > 1 {
			totals = slices.Insert(subtotals, 0, firstRow) // the first row is then the grand total
		}
		for _, row := range totals {
			d.add(row, "is the sum of the rows below it")
		}
	}
}

// findLeadingTotals tests whether a column's rows from start up to end fall into groups that each begin with their
// total, as 160, 70, 90, 50, 20, 30 do. It returns the rows of those totals, or nil if the rows make no such groups. A
// total is not 0, adds up at least two numbers, and exceeds each of them.
//
// Two matches are taken for chance: a last total that is a whole number below 10, and a single total of only two rows
// that is a multiple of 50, as in 1200, 800, 400, unless an empty row follows that total.
func (s summaryFinder) findLeadingTotals(column, start, end int) (totalRows []int) {
	var total float64     // of the current group
	var group columnStats // of the rows below that total
	groupIsComplete := func() bool { return group.count >= 2 && matchesSum(group.sum, total) && total > group.highest }
	// The loop gives up once a group has far overshot its total, which in most tables takes only a few rows.
	for row := start; row < end && group.sum <= 2*total; row++ {
		switch v, isNumber := s.BestGuess(row, column); {
		case !isNumber:
		case v != 0 && (totalRows == nil || groupIsComplete()):
			totalRows, total, group = append(totalRows, row), v, columnStats{}
		default:
			group.add(v)
		}
	}
	if !groupIsComplete() || !isDistinctive(total) {
		return nil
	}
	mayBeChance := len(totalRows) == 1 && group.count == 2 && isRoundAmount(total)
	if mayBeChance && !s.AfterGap(totalRows[0]+1) {
		return nil
	}
	return totalRows
}
