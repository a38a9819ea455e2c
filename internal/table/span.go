package table

import "math"

// span sums up some of a column's cells.
type span struct {
	count        int // of numbers
	sum, squares float64
	low, high    float64
	words        int // cells that are neither numbers nor empty, where they are counted
}

func (s *span) add(v float64, isNumber bool) {
	if !isNumber {
		return
	}
	if s.count == 0 || v < s.low {
		s.low = v
	}
	if s.count == 0 || v > s.high {
		s.high = v
	}
	s.count++
	s.sum += v
	s.squares += v * v
}

func (s *span) mean() float64 { return s.sum / float64(s.count) }

// distance is the factor by which v lies outside the span, and 1 inside it.
func (s *span) distance(v float64) float64 {
	switch {
	case s.count == 0:
		return math.Inf(1)
	case v < s.low:
		return 1 + (s.low-v)/math.Min(math.Abs(v), math.Abs(s.low))
	case v > s.high:
		return 1 + (v-s.high)/math.Min(math.Abs(v), math.Abs(s.high))
	}
	return 1
}
