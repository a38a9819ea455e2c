package formula

import "math"

// integrate returns the integral of f from a to b, where 0 ≤ a ≤ b ≤ +∞, and as magnitude the integral
// of |f|. It uses adaptive quadrature, which is fastest if f is smooth. f may be infinite at 0. noise
// returns the rounding error of f's last value, which limits the accuracy that is worth trying for.
func integrate(f func(float64) float64, noise func() float64, a, b float64) (integral, magnitude float64) {
	q := quadrature{noise: noise, panelsLeft: maxPanels}
	if a < b && math.IsInf(b, 1) {
		// The substitution x = 1/u turns the infinite tail into a finite range that starts at 0.
		tailStart := max(a, 1)
		tail := func(u float64) float64 { return f(1/u) / u / u }
		integral = q.overFiniteRange(f, a, tailStart) + q.fromSingularity(tail, 1/tailStart)
	} else {
		integral = q.overFiniteRange(f, a, b)
	}
	return integral, q.magnitude
}

// quadrature is the state of one numerical integration. The range
// is divided into panels, each narrow enough to be integrated accurately.
type quadrature struct {
	noise      func() float64 // returns the rounding error of the integrand's last value
	magnitude  float64        // the integral of |f| over the accepted panels, against which errors are judged
	panelsLeft int            // once this reaches 0, every panel is accepted as it is
}

const (
	// maxPanels bounds the work on an integrand that never converges, at about 40,000 evaluations.
	maxPanels = 600

	// shrinkFactor is the ratio of the ends of each panel on the way down to 0. A panel with
	// logarithmic spacing can cover these three powers of ten, and a power of 2 multiplies exactly.
	shrinkFactor = 0x1p-10
)

// overFiniteRange integrates f from a ≥ 0 to a finite b. A range that starts at 0 cannot be spaced by
// logarithms, so panels are cut off its upper end until one panel in plain x can cover the rest.
func (q *quadrature) overFiniteRange(f func(float64) float64, a, b float64) float64 {
	switch {
	case a == b:
		return 0
	case a > 0:
		return q.overPositiveRange(f, a, b)
	case math.IsInf(f(0), 0):
		return q.fromSingularity(f, b)
	}
	total := 0.0
	for ; ; b *= shrinkFactor {
		if rest, converged := q.tryPanel(f, 0, b); converged || b < leastX {
			return total + rest
		}
		total += q.overPositiveRange(f, b*shrinkFactor, b)
	}
}

// fromSingularity integrates f from 0 to b, where f may be infinite or undefined at 0.
//
// Close to 0, f behaves like c·x^(p − 1), whose integral from 0 to x is x·f(x)/p. Two values of f give p,
// and the integral diverges unless p is positive. Otherwise panels are cut off the upper end of
// the range until f agrees with that power, or the rest is negligible. The power then gives the rest.
func (q *quadrature) fromSingularity(f func(float64) float64, b float64) float64 {
	const (
		// At these points one power of x dominates f, and the square of x is still in range.
		near, nearer = 1e-60, 1e-120
		// The two estimates of the rest each have an error of their own, so they get some leeway.
		agreement = 3 * targetAccuracy
	)
	atNearer := nearer * f(nearer) // x·f(x), which is c·x^p
	p := 1.0
	if atNearer != 0 {
		p = math.Log(near*f(near)/atNearer) / math.Log(near/nearer)
	}
	if converges := p > extrapolationError; !converges {
		return atNearer * math.Inf(1)
	}
	total := 0.0
	for ; ; b *= shrinkFactor {
		rest, restOfPower := b*f(b)/p, atNearer*math.Pow(b/nearer, p)/p
		// A magnitude of 0 proves nothing, as the first b may be a root of f.
		magnitude := q.magnitude + math.Abs(rest)
		followsPower := magnitude > 0 && math.Abs(rest-restOfPower) <= agreement*magnitude
		if followsPower || b < nearer || math.IsNaN(total) {
			return total + rest
		}
		total += q.overPositiveRange(f, b*shrinkFactor, b)
	}
}

// overPositiveRange integrates f from a > 0 to b. It tries the
// range as one panel, and subdivides the range if that panel does not converge.
func (q *quadrature) overPositiveRange(f func(float64) float64, a, b float64) float64 {
	if integral, converged := q.tryPanel(f, a, b); converged {
		return integral
	}
	return q.subdivide(f, a, b)
}

// subdivide integrates f from a > 0 to b as two panels that meet at the geometric mean, and recurses
// into each panel that does not converge. It tries both panels before it recurses, so that the error
// of the hard one is judged against a magnitude that includes the easy one.
func (q *quadrature) subdivide(f func(float64) float64, a, b float64) float64 {
	middle := min(max(math.Sqrt(a)*math.Sqrt(b), a), b)
	left, leftConverged := q.tryPanel(f, a, middle)
	right, rightConverged := q.tryPanel(f, middle, b)
	if !leftConverged {
		left = q.subdivide(f, a, middle)
	}
	if !rightConverged {
		right = q.subdivide(f, middle, b)
	}
	return left + right
}

// Each doubling of the order about squares the relative error for a smooth integrand. A panel shows that fast
// convergence when its last change is small in two ways. Either test alone could pass by chance.
const (
	fastShrinkage = 1e-3 // the change, as a part of the change before
	smallChange   = 1e-6 // the change, as a part of the panel's magnitude; its square is near targetAccuracy
)

// noiseMargin multiplies the rounding error of one value of an integrand, to cover the panel's other values.
const noiseMargin = 4

// tryPanel integrates f from a to b by Clenshaw-Curtis quadrature. It doubles the order until the change between two
// estimates shows that the last is accurate, or that rounding allows no better. If that does not happen, converged is
// false, and the caller should divide the range. Once the allowance of panels is used up, every estimate is accepted,
// which bounds the work.
func (q *quadrature) tryPanel(f func(float64) float64, a, b float64) (integral float64, converged bool) {
	const firstOrder = 2
	q.panelsLeft--
	var p panel
	p.start(f, a, b)
	integral, _ = p.estimate(f, firstOrder)
	change := math.NaN()
	for order := 2 * firstOrder; order <= maxOrder; order *= 2 {
		previous, previousChange := integral, change
		var magnitude float64
		integral, magnitude = p.estimate(f, order)
		change = math.Abs(integral - previous)

		// The change measures the error of the previous estimate. Under fast
		// convergence, the error of this estimate is smaller by fastShrinkage at least.
		allowed := targetAccuracy * (q.magnitude + magnitude)
		convergesFast := change <= smallChange*magnitude && change <= fastShrinkage*previousChange
		isAccurate := !(change > allowed) || (convergesFast && change <= (1/fastShrinkage)*allowed)
		mayBeNoise := order >= maxOrder/2 && !p.logarithmic
		if isAccurate || q.panelsLeft <= 0 || (mayBeNoise && change <= noiseMargin*q.noise()*(b-a)) {
			q.magnitude += magnitude
			return integral, true
		}
		if order == maxOrder/2 && !convergesFast { // the last doubling would be wasted
			break
		}
	}
	return integral, false
}
