package vet

import "math"

// columnStats are running statistics of some of a column's cells.
type columnStats struct {
	count           int // of the numbers
	nonzero         int // how many of them are not 0
	sum             float64
	step            int64 // the greatest common divisor of the numbers in hundredths, which says how round they are
	lowest, highest float64
	words           int // how many cells are neither numbers nor empty; only addCell counts them
}

// add includes a number in the statistics.
func (s *columnStats) add(v float64) {
	if s.count == 0 || v < s.lowest {
		s.lowest = v
	}
	if s.count == 0 || v > s.highest {
		s.highest = v
	}
	s.count++
	s.sum += v
	if v != 0 {
		s.nonzero++
	}
	s.step = commonDivisor(inHundredths(v), s.step)
}

// commonDivisor returns the greatest common divisor of two numbers, by Euclid's algorithm.
func commonDivisor(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// inHundredths returns the size of a number as a count of hundredths, which is exact for an amount of money.
func inHundredths(v float64) int64 {
	const mostExact = 1 << 53
	return int64(min(math.Round(100*math.Abs(v)), mostExact))
}

// addCell includes a table's cell in the statistics, as a number or as words. An empty cell changes nothing.
func (s *columnStats) addCell(t table, row, column int) {
	if v, isNumber := t.BestGuess(row, column); isNumber {
		s.add(v)
	} else if t.Cell(row, column) != "" {
		s.words++
	}
}

// isFarAbove reports whether even the lowest of the numbers is more than ten times v, so that v is of another order
// of magnitude and hardly one more number of the same sort.
func (s *columnStats) isFarAbove(v float64) bool { return 10*v < s.lowest }

// distance measures how badly v fits among the numbers, as the factor by which v lies outside their range. For
// numbers from 100 to 200, it is 1 for 150, and 2 for both 50 and 400. It is infinite if there are no numbers.
func (s *columnStats) distance(v float64) float64 {
	switch {
	case s.count == 0:
		return math.Inf(1)
	case v < s.lowest:
		return 1 + (s.lowest-v)/math.Min(math.Abs(v), math.Abs(s.lowest))
	case v > s.highest:
		return 1 + (v-s.highest)/math.Min(math.Abs(v), math.Abs(s.highest))
	}
	return 1
}
