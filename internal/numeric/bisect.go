package numeric

import "math"

// Bisect finds where a condition stops holding. The condition is taken to hold at lo
// and to fail at hi, and is tested only between them. Bisect returns two adjacent
// numbers: the last at which it holds, and the first at which it fails.
//
// It tests at most 64 numbers, however far apart lo and hi are.
func Bisect(lo, hi float64, holds func(float64) bool) (last, first float64) {
	for middle := Midpoint(lo, hi); lo < middle && middle < hi; middle = Midpoint(lo, hi) {
		if holds(middle) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo, hi
}

// Midpoint returns the number that has as many float64 values between it and lo as
// between it and hi. That is the arithmetic mean of two close numbers, and about the
// geometric mean of two distant ones of the same sign. It needs lo ≤ hi.
func Midpoint(lo, hi float64) float64 {
	from, to := rank(lo), rank(hi)
	return atRank(from + int64(uint64(to-from)/2))
}

// rank numbers the float64 values in their order, with 0 at 0. It relies on the
// bits of positive numbers sorting as the numbers do.
func rank(v float64) int64 {
	if v < 0 {
		return -rank(-v)
	}
	return int64(math.Float64bits(math.Abs(v))) // Abs turns −0 into 0
}

// atRank is the inverse of rank.
func atRank(r int64) float64 {
	if r < 0 {
		return -atRank(-r)
	}
	return math.Float64frombits(uint64(r))
}
