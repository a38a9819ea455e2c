package vet

import (
	"math"
	"slices"
)

// doubtTrailingStatistics doubts the rows from statisticsStart down to the notes, which the scan of the table has
// found to hold statistics of the members, such as their average.
func (s summaryFinder) doubtTrailingStatistics(d doubts, statisticsStart int) {
	for row := statisticsStart; row < s.NotesStart; row++ {
		d.add(row, "looks like an average or another statistic of the rows above it")
	}
}

// areStatistics reports whether the rows from start down to any notes at the foot hold statistics, such as an average,
// of the members above them, whose own statistics are given. At least two rows must lie above, and the row at start
// must have a number. Every number in those rows must equal some statistic of its column, unless its row has a label
// such as "Average" or a formula over its column. Since a member may well repeat the highest number, at least one
// match must also be unlikely to be chance.
func (s summaryFinder) areStatistics(start int, members blockStats) bool {
	if start < 2 || !s.HasNumber(start) {
		return false
	}
	isConvincing := false
	for row := start; row < s.NotesStart; row++ {
		isMarked := s.isMarked(row)
		for i, v := range s.valuesOf(row, nil) {
			if math.IsNaN(v) {
				continue
			}
			c := statisticCell{
				value: v, column: s.numberColumns[i], members: members[i],
				membersEnd: start, inMarkedRow: isMarked, followsStatistic: row > start,
			}
			// A median is often one member's own number, so it counts only where there is other evidence.
			allowMedian := isConvincing || s.AfterGap(start)
			if s.equalsStatistic(c, allowMedian) {
				isConvincing = isConvincing || s.isConvincingStatistic(c)
			} else if !isMarked {
				return false
			}
		}
	}
	return isConvincing
}

// statisticCell is a cell at the foot of a table that may hold a statistic of the members above it.
type statisticCell struct {
	value            float64
	column           int
	members          columnStats // of the members' numbers in the column
	membersEnd       int         // the row at which the supposed statistics begin
	inMarkedRow      bool        // the cell's row has a summary's label or formula
	followsStatistic bool        // the cell's row is not the first of the supposed statistics
}

// equalsStatistic reports whether a cell's number is the sum, count, lowest, highest, mean or standard deviation of at
// least two members' numbers, apart from rounding. With allowMedian, their median counts too. The median is optional
// because it is often one member's own number. A match suggests that the cell's row describes the members and is not
// one of them.
func (s summaryFinder) equalsStatistic(c statisticCell, allowMedian bool) bool {
	members := c.members
	if members.count < 2 {
		return false
	}
	if matchesSum(members.sum, c.value) || members.hasDeviation(c.value) {
		return true
	}
	for _, statistic := range []float64{float64(members.count), members.lowest, members.highest, members.mean()} {
		if roundsTo(statistic, c.value) {
			return true
		}
	}
	return allowMedian && roundsTo(median(s.sortedNumbers(c.column, c.membersEnd)), c.value)
}

// isConvincingStatistic is given a cell that equals some statistic of the members. It reports whether the match is
// unlikely to be a member's own number that agrees by chance. Each case of the switch is one reason to think so. No
// reason counts if the members' numbers are all the same. Nor does one count for a whole number below 10, which
// matches too easily, unless its row has a summary's label or formula, or every member's number is over ten times as
// large.
func (s summaryFinder) isConvincingStatistic(c statisticCell) bool {
	v, members := c.value, c.members
	canBeEvidence := isDistinctive(v) || c.inMarkedRow || members.isFarAbove(v)
	if !members.varies() || !canBeEvidence {
		return false
	}
	switch {
	case s.AfterGap(c.membersEnd): // an empty row separates the statistics from the members
	case matchesSum(members.sum, v) && v > members.highest: // a total
	case v == float64(members.count) && members.isFarAbove(v): // a count, such as 3 below 1200, 800 and 500
	case members.hasDeviation(v) && v != math.Trunc(v): // a standard deviation with decimals
	case s.isConvincingMean(c):
	case s.isConvincingSecondStatistic(c):
	default:
		return false
	}
	return true
}

// isConvincingMean reports whether a cell holds the members' mean, and is unlikely to be a member with a middling
// number. That is so if its row has a label such as "Average" or a formula over its column, or if there are at least
// three members and none has the same number.
func (s summaryFinder) isConvincingMean(c statisticCell) bool {
	if !roundsTo(c.members.mean(), c.value) {
		return false
	}
	return c.inMarkedRow || c.members.count > 2 && !slices.Contains(s.sortedNumbers(c.column, c.membersEnd), c.value)
}

// isConvincingSecondStatistic is given a cell that equals some statistic of the members, such as their highest number.
// It reports whether the match is unlikely to be chance because the cell follows another row of statistics, below at
// least three members whose numbers all differ. Where no number has repeated so far, two rows that repeat the highest
// and the lowest number hardly do so by chance.
func (s summaryFinder) isConvincingSecondStatistic(c statisticCell) bool {
	if !c.followsStatistic || c.members.count <= 2 {
		return false
	}
	numbers := s.sortedNumbers(c.column, c.membersEnd)
	return len(slices.Compact(numbers)) == len(numbers)
}

// sortedNumbers returns the numbers that a column has in the rows above end, in ascending order.
func (s summaryFinder) sortedNumbers(column, end int) (numbers []float64) {
	for row := range end {
		if v, isNumber := s.BestGuess(row, column); isNumber {
			numbers = append(numbers, v)
		}
	}
	slices.Sort(numbers)
	return numbers
}

// median returns the middle one of some sorted numbers, or the mean of the middle two. There must be at least one.
func median(sorted []float64) float64 { return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2 }

// hasDeviation reports whether v is the standard deviation of the numbers, apart from rounding. Spreadsheets offer
// both the deviation of a population and that of a sample, so either counts.
func (s *columnStats) hasDeviation(v float64) bool {
	n, squaredDeviations := float64(s.count), s.sumOfSquares-s.sum*s.mean()
	return roundsTo(math.Sqrt(squaredDeviations/n), v) || roundsTo(math.Sqrt(squaredDeviations/(n-1)), v)
}

// roundsTo reports whether v is the exact value as a spreadsheet might show it: rounded to at most four decimals, or
// nearly in full. The rounding must leave at least three significant digits, since coarser numbers match by chance.
// So 833.333 rounds to 833 and to 833.3, but 8.333 does not round to 8.
func roundsTo(exact, v float64) bool {
	const (
		leastOfThreeDigits = 100
		fullTolerance      = 1e-6 // the relative error of a number that was saved with about seven digits
	)
	for _, scale := range []float64{1, 10, 100, 1000, 10000} {
		if math.Abs(v*scale) >= leastOfThreeDigits && math.Round(exact*scale)/scale == v {
			return true
		}
	}
	return math.Abs(exact-v) <= fullTolerance*math.Abs(v)
}

// doubtLeadingAverage doubts an average that stands above the members: alone in the first row, or together with the
// members' total in the first two rows, in either order. members are the statistics of the rows that the scan took
// for members, which include those first rows.
func (s summaryFinder) doubtLeadingAverage(d doubts, members blockStats) {
	const reason = "looks like an average or another statistic of the rows below it"
	const alone, besideTotal = false, true
	first := s.valuesOf(0, nil)
	belowFirst := members.without(first)
	if s.holdsMeans(0, first, belowFirst) && s.isConvincingLeadingAverage(first, belowFirst, alone) {
		d.add(0, reason)
	}
	if s.Len() < 2 {
		return
	}

	leading := [2]rowValues{first, s.valuesOf(1, nil)}
	belowBoth := belowFirst.without(leading[1])
	isSum := func(column columnStats, v float64) bool { return matchesSum(column.sum, v) }
	for row, values := range leading {
		other := 1 - row
		otherIsTotal := s.HasNumber(other) && belowBoth.holdsForAll(leading[other], isSum)
		isAverage := s.holdsMeans(row, values, belowBoth)
		if otherIsTotal && isAverage && s.isConvincingLeadingAverage(values, belowBoth, besideTotal) {
			d.add(row, reason)
		}
	}
}

// without returns a copy of the block's statistics in which one row's numbers are taken out of the counts and the
// sums, and so out of the means. The other statistics, such as the highest number, still include the row. The copy
// serves to test whether that row is the total or the average of the remaining rows.
func (b blockStats) without(values rowValues) blockStats {
	rest := slices.Clone(b)
	for i, v := range values {
		if !math.IsNaN(v) {
			rest[i].sum -= v
			rest[i].count--
		}
	}
	return rest
}

// holdsMeans reports whether a row has numbers, and each of them is the mean of at least three members' numbers in its
// column. Such a row may be an average and not a member.
func (s summaryFinder) holdsMeans(row int, values rowValues, members blockStats) bool {
	return s.HasNumber(row) && members.holdsForAll(values, func(column columnStats, v float64) bool {
		return column.count > 2 && roundsTo(column.mean(), v)
	})
}

// isConvincingLeadingAverage is given a row at the head of the table whose numbers are the members' means. It reports
// whether the row is unlikely to be a member, who may well have a round number in the middle of the others. In some
// column whose numbers vary, the mean must be an odd amount such as 833.33, which is neither a multiple of 5 nor a
// whole number below 10. Any amount will do if the row stands beside the members' total (besideTotal), or if an empty
// row follows the first row.
func (s summaryFinder) isConvincingLeadingAverage(values rowValues, members blockStats, besideTotal bool) bool {
	const secondRow = 1
	for i, v := range values {
		if math.IsNaN(v) || !members[i].varies() {
			continue
		}
		isOddAmount := math.Mod(v, 5) != 0 && isDistinctive(v)
		if isOddAmount || besideTotal || s.AfterGap(secondRow) {
			return true
		}
	}
	return false
}
