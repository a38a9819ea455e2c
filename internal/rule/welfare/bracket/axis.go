package bracket

import (
	"math"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

const (
	// finestSpread keeps a grid's innermost points within the resolution.
	finestSpread = numeric.Resolution / 5
	// gridGrowth makes each point about e^2.2 = 9 times as far out as the last.
	gridGrowth = 2.2
	// usualReach bounds a grid until the answers point further, which spares
	// agents extreme quotes that they may find hard to evaluate.
	usualReach = 16
)

// axis is the search for one positive unknown, the level or the price. All its
// distances are logarithms of ratios, so it assumes no scale.
type axis struct {
	least, most float64 // what may be quoted
	lo, hi      float64 // the proven bracket
	guess       float64 // the best estimate, within the bracket
	spread      float64 // how far off the guess is expected to be
}

func newAxis(least, most, guess, spread float64) axis {
	return axis{least: least, most: most, lo: least, hi: most, guess: numeric.Clamp(guess, least, most), spread: spread}
}

func (a *axis) transcribe(c *search.Codec) {
	c.Floats(&a.lo, &a.hi, &a.guess, &a.spread)
	c.Require(slices.IsSorted([]float64{a.least, a.lo, a.guess, a.hi, a.most}) && a.spread > 0, "holds a bracket out of order")
}

func (a *axis) width() float64 { return search.Distance(a.lo, a.hi) }

func (a *axis) atEnd(v float64) bool { return v == a.least || v == a.most }

// pinned reports whether the unknown is proven to be at an end of its range.
func (a *axis) pinned() bool { return a.lo == a.hi && a.atEnd(a.lo) }

// bound narrows the bracket: the unknown is at least v if side is positive, and
// at most v if it is negative. Rounding may put v a little past the other end.
func (a *axis) bound(side, v float64) {
	switch {
	case side > 0 && v > a.lo:
		a.lo = min(v, a.hi)
	case side < 0 && v < a.hi:
		a.hi = max(v, a.lo)
	}
}

// points returns up to n values to quote, in rising order. They crowd around the
// guess and thin out towards the ends of the bracket, so that a good guess gains
// many digits and a poor one still gains some.
func (a *axis) points(n int, tolerance float64) []float64 {
	if a.pinned() {
		return []float64{a.lo}
	}
	// A settlement needs quotes on both sides, however narrow the bracket.
	margin := max(min(float64(n)*a.spread/2, tolerance/8), float64(n)*finestSpread/2)
	reach := min(max(usualReach, 4*a.spread), a.spread*math.Sinh(gridGrowth*float64(n)/2))
	below, above := search.Distance(a.lo, a.guess), search.Distance(a.guess, a.hi)
	from := -math.Asinh(min(below+margin, reach) / a.spread)
	to := math.Asinh(min(above+margin, reach) / a.spread)

	points := make([]float64, n)
	for k := range points {
		u := from + (to-from)*(float64(k)+0.5)/float64(n)
		points[k] = numeric.Clamp(a.guess*math.Exp(a.spread*math.Sinh(u)), a.least, a.most)
	}
	// Only a quote at the very end of the range can prove that it binds.
	if a.lo == a.least && below <= min(reach, 2*search.Distance(points[0], a.guess)) {
		points[0] = a.least
	}
	if a.hi == a.most && above <= min(reach, 2*search.Distance(a.guess, points[n-1])) {
		points[n-1] = a.most
	}
	if a.atEnd(a.guess) {
		points[nearest(points, a.guess)] = a.guess
	}
	return slices.Compact(points)
}

// trusted returns the part of the bracket into which answers at these points may
// be extrapolated.
func (a *axis) trusted(points []float64) (lo, hi float64) {
	first, last := points[0], points[len(points)-1]
	factor := math.Exp(max(4*search.Distance(first, last), 2))
	// A bracket that has closed must still leave the estimate room to move.
	lo, hi = max(a.lo*(1-4*numeric.Resolution), a.least), min(a.hi*(1+4*numeric.Resolution), a.most)
	return numeric.Clamp(first/factor, lo, hi), numeric.Clamp(last*factor, lo, hi)
}

// aim moves the guess to an estimate that was interpolated over the given step.
//
// The error of interpolation goes with the square of its step. So if steps have
// shrunk by a factor since the last round, the new guess should be nearer than
// the old one proved to be by that factor's square.
func (a *axis) aim(estimate, step, shrink, finest float64) {
	miss := math.Abs(search.Distance(a.guess, estimate))
	a.guess, a.spread = numeric.Clamp(estimate, a.lo, a.hi), miss*min(shrink*shrink, 0.25)
	if step > 1 {
		a.spread = step / 4 // too long a step to be nearly straight
	}
	if a.overruled(estimate) && finest > finestSpread {
		// The estimate lies beyond what is proven, so only its direction counts.
		a.spread = min(a.width()/2, max(step, 1))
		a.guess = numeric.Clamp(a.guess, a.lo*math.Exp(a.spread), a.hi/math.Exp(a.spread))
		a.guess = numeric.Clamp(a.guess, a.lo, a.hi)
	}
	a.spread = max(min(a.spread, a.width()), finest)
}

// section drops the guess and covers the whole bracket evenly. Each attempt
// falls a little differently, so that no round repeats a fruitless one.
func (a *axis) section(attempt int) {
	_, shift := math.Modf(float64(attempt) * math.Phi)
	a.guess = numeric.Clamp(a.lo*math.Exp(a.width()*(0.3+0.4*shift)), a.lo, a.hi)
	a.spread = max(a.width()/2, finestSpread)
}

// finest returns the least spread worth using where the answers move steepness
// times as fast as the quotes. A grid whose answers lie just inside the
// tolerance ends most runs, and is the surest to enclose the result.
func finest(tolerance, steepness float64) float64 {
	return max(tolerance/32/max(steepness, 1), finestSpread)
}

// overruled reports whether an estimate was stopped by a proven bound.
func (a *axis) overruled(estimate float64) bool {
	return (estimate <= a.lo || estimate >= a.hi) && !a.atEnd(estimate) && a.width() > numeric.Resolution
}

// nearest returns the index of the point closest to v.
func nearest(points []float64, v float64) int {
	k, _ := slices.BinarySearch(points, v)
	if k == len(points) || k > 0 && v/points[k-1] < points[k]/v {
		return k - 1
	}
	return k
}
