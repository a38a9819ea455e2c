package bracket

import (
	"math"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/rule/checkpoint"
)

const (
	// finestSpread is the least spread. It puts a grid's innermost points within numeric.Resolution of each other.
	finestSpread = numeric.Resolution / 5
	// gridGrowth lets each point of a grid be at most about e^2.2 = 9 times as far from the guess as the last.
	gridGrowth = 2.2
	// usualReach keeps a grid within a factor of e¹⁶, or about 10⁷, of its guess until the answers point further.
	// That spares the agents extreme quotes, which they may find hard to evaluate.
	usualReach = 16
	// linearDistance is the distance, a factor of e, up to which the answers are taken to be nearly linear.
	linearDistance = 1
)

// axis is the search for one positive unknown, the level or the price. All its
// distances are logarithms of ratios, so it assumes no scale.
type axis struct {
	least, most float64 // what may be quoted
	lo, hi      float64 // the proven bracket
	guess       float64 // the best estimate, within the bracket
	spread      float64 // how far off the guess is expected to be
}

// newAxis returns the search for one unknown, whose bracket is still the whole range from least to most. spread is
// how far off the guess is expected to be, as the logarithm of a ratio.
func newAxis(least, most, guess, spread float64) axis {
	return axis{least: least, most: most, lo: least, hi: most, guess: numeric.Clamp(guess, least, most), spread: spread}
}

// transcribe writes the axis to a checkpoint, or reads it from one. Its range is fixed, and is not stored.
func (a *axis) transcribe(c *checkpoint.Codec) {
	c.Floats(&a.lo, &a.hi, &a.guess, &a.spread)
	inOrder := slices.IsSorted([]float64{a.least, a.lo, a.guess, a.hi, a.most})
	c.Require(inOrder && a.spread > 0, "holds a bracket out of order")
}

// width returns the logarithmic width of the bracket.
func (a *axis) width() float64 { return numeric.LogDistance(a.lo, a.hi) }

// atEnd reports whether v is the least or the most that may be quoted.
func (a *axis) atEnd(v float64) bool { return v == a.least || v == a.most }

// pinned reports whether the unknown is proven to be at an end of its range.
func (a *axis) pinned() bool { return a.lo == a.hi && a.atEnd(a.lo) }

// These are the sides that axis.narrow takes, where no excess gives the side by its sign.
const (
	lowerBound = +1
	upperBound = -1
)

// narrow records a proven bound: the unknown is at least v if side is positive, and at most v if side is
// negative. Rounding may put v a little past the other end of the bracket, which then closes at that end.
func (a *axis) narrow(side, v float64) {
	switch {
	case side > 0 && v > a.lo:
		a.lo = min(v, a.hi)
	case side < 0 && v < a.hi:
		a.hi = max(v, a.lo)
	}
}

// points returns up to n values to quote, in rising order. They crowd around the guess and thin out towards the ends
// of the bracket, so that a good guess gains many digits and a poor one still gains some. To that end they are
// evenly spaced in asinh(distance from the guess / spread), where the spread is the error expected of the guess. An
// unknown that is proven to be at an end of its range needs only that one value.
func (a *axis) points(n int, tolerance float64) []float64 {
	if a.pinned() {
		return []float64{a.lo}
	}
	// The points reach a margin beyond the bracket, because a settlement needs quotes on both sides of the optimum.
	margin := max(min(float64(n)*a.spread/2, tolerance/8), float64(n)*finestSpread/2)
	reach := min(max(usualReach, 4*a.spread), a.spread*math.Sinh(gridGrowth*float64(n)/2))
	below, above := numeric.LogDistance(a.lo, a.guess), numeric.LogDistance(a.guess, a.hi)
	from := -math.Asinh(min(below+margin, reach) / a.spread)
	to := math.Asinh(min(above+margin, reach) / a.spread)

	points := make([]float64, n)
	for k := range points {
		u := from + (to-from)*(float64(k)+0.5)/float64(n)
		points[k] = numeric.Clamp(a.guess*math.Exp(a.spread*math.Sinh(u)), a.least, a.most)
	}
	// Only a quote at the very end of the range can prove that the optimum
	// lies there, so an outermost point that is near such an end moves onto it.
	if a.lo == a.least && below <= min(reach, 2*numeric.LogDistance(points[0], a.guess)) {
		points[0] = a.least
	}
	if a.hi == a.most && above <= min(reach, 2*numeric.LogDistance(a.guess, points[n-1])) {
		points[n-1] = a.most
	}
	if a.atEnd(a.guess) {
		points[nearest(points, a.guess)] = a.guess
	}
	return slices.Compact(points)
}

// trusted returns the part of the bracket into which answers at these points may be extrapolated.
// It extends beyond the points by four times their own span, and by at least a factor of e².
func (a *axis) trusted(points []float64) (lo, hi float64) {
	first, last := points[0], points[len(points)-1]
	factor := math.Exp(max(4*numeric.LogDistance(first, last), 2))
	// A bracket that has closed must still leave the estimate room to move.
	lo, hi = max(a.lo*(1-4*numeric.Resolution), a.least), min(a.hi*(1+4*numeric.Resolution), a.most)
	return numeric.Clamp(first/factor, lo, hi), numeric.Clamp(last*factor, lo, hi)
}

// aim moves the guess to a new estimate, and sets the spread to the error expected of that estimate.
// spacing is the distance between the quotes from which the estimate was interpolated, and
// shrink is the ratio of that spacing to the last round's. The spread is at least leastSpread.
//
// The error of interpolation grows with the square of the spacing. So the new
// guess should be nearer than the old one proved to be, by the square of shrink.
func (a *axis) aim(estimate, spacing, shrink, leastSpread float64) {
	oldError := math.Abs(numeric.LogDistance(a.guess, estimate))
	a.guess, a.spread = numeric.Clamp(estimate, a.lo, a.hi), oldError*min(shrink*shrink, 0.25)
	if spacing > linearDistance {
		a.spread = spacing / 4 // the rule of squares does not hold yet
	}
	if a.overruled(estimate) && leastSpread > finestSpread {
		// Only the direction of such an estimate counts, so the guess stays one spread inside the bracket.
		a.spread = min(a.width()/2, max(spacing, linearDistance))
		a.guess = numeric.Clamp(a.guess, a.lo*math.Exp(a.spread), a.hi/math.Exp(a.spread))
		a.guess = numeric.Clamp(a.guess, a.lo, a.hi)
	}
	a.spread = max(min(a.spread, a.width()), leastSpread)
}

// coverBracket abandons the guess, and sets the guess and the spread so that the next points cover the whole
// bracket about evenly. Each attempt centres them somewhere else between 30% and 70% of the
// way across, by multiples of the golden ratio, so that no round repeats a fruitless one.
func (a *axis) coverBracket(attempt int) {
	_, shift := math.Modf(float64(attempt) * math.Phi)
	a.guess = numeric.Clamp(a.lo*math.Exp(a.width()*(0.3+0.4*shift)), a.lo, a.hi)
	a.spread = max(a.width()/2, finestSpread)
}

// leastUsefulSpread returns the spread below which a finer grid gains nothing, where the answers change
// steepness times as fast as the quotes, in relative terms. The answers to such a grid all lie
// just inside the tolerance. That is enough to end the search, and a finer grid would more often miss the optimum.
func leastUsefulSpread(tolerance, steepness float64) float64 {
	const spreadsPerTolerance = 32 // a grid spans several spreads, and a proof needs quotes within half the tolerance
	return max(tolerance/spreadsPerTolerance/max(steepness, 1), finestSpread)
}

// overruled reports whether an estimate lies at or beyond a proven end of a bracket that is
// still open. The interpolation then disagrees with the proof, and is not to be trusted.
func (a *axis) overruled(estimate float64) bool {
	outside := estimate <= a.lo || estimate >= a.hi
	return outside && !a.atEnd(estimate) && a.width() > numeric.Resolution
}

// nearest returns the index of the point that is closest to v by ratio. The points are positive and in rising order.
func nearest(points []float64, v float64) int {
	k, _ := slices.BinarySearch(points, v)
	if k == len(points) || k > 0 && v/points[k-1] < points[k]/v {
		return k - 1
	}
	return k
}
