// Package numeric holds the floating-point tools that the rules, the preferences and
// the formulas share: accurate sums, bisection, comparisons and their tolerances.
package numeric

import "math"

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Clamp returns the number in [lo, hi] that is nearest to v.
func Clamp(v, lo, hi float64) float64 { return min(max(v, lo), hi) }

// Within reports whether a and b differ by at most tolerance times the larger of their magnitudes.
func Within(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*max(math.Abs(a), math.Abs(b))
}

// LogDistance returns ln(to/from) for two positive numbers, even where their ratio overflows
// or underflows. Searches measure distances in this way, so that they work alike at any scale.
func LogDistance(from, to float64) float64 {
	if distance := math.Log(to / from); Finite(distance) {
		return distance
	}
	return math.Log(to) - math.Log(from)
}
