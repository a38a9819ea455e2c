package formula

import "math"

// Value returns a curve's value at x ≥ 0. If the formula is undefined at 0, the value there is its limit
// from above. A demand is 0 at a price where its formula is undefined, as sqrt(100 - p) is beyond 100.
func (e *Evaluator) Value(x float64) float64 {
	// Most calls need only the instructions for the value. They leave the derivative stale, so no level is cached.
	f, v := e.formula, e.values
	v[refX], e.level = x, math.NaN()
	inRange := execute(f.valueCode, v) && e.inRange[perAgent]
	if inRange && !math.IsNaN(v[f.value]) {
		return v[f.value]
	}
	value, _ := e.evaluateCurve(x)
	switch {
	case !math.IsNaN(value):
		return value
	case x == 0:
		return LimitAtZero(e.Value)
	case f.role == Demand:
		return 0
	}
	return value
}

// Slope returns a curve's derivative at x ≥ 0, on the right of any kink.
// If the derivative is undefined at 0, the slope there is its limit from above.
func (e *Evaluator) Slope(x float64) float64 {
	_, slope := e.evaluateCurve(x)
	if x == 0 && math.IsNaN(slope) {
		return LimitAtZero(e.Slope)
	}
	return slope
}

// evaluateCurve returns a curve's value and derivative at exactly x, without taking
// limits. A curve does not depend on money, so the t and y that it passes are placeholders.
func (e *Evaluator) evaluateCurve(x float64) (value, slope float64) {
	const t, y = 0, 1
	value, slope, _ = e.evaluate(x, t, y)
	return value, slope
}

// LimitAtZero returns the limit of f as x falls to 0, which may be infinite.
//
// Near 0, a formula behaves like a constant plus a power of x or a logarithm. So at three points with equal
// ratios, its two differences are terms of a geometric series. If the differences shrink, the sum of the
// series gives the limit (Aitken's extrapolation). If they do not, as for ln(x) and 1/x, the limit is infinite.
func LimitAtZero(f func(float64) float64) float64 {
	// The points are so far apart that even x^0.01 halves between them, and the cube of the last is still in range.
	const x1, x2, x3 = 1e-32, 1e-64, 1e-96
	first, second, third := f(x1), f(x2), f(x3)
	earlierChange, lastChange := second-first, third-second
	stillChanges := math.Abs(lastChange) > targetAccuracy*math.Abs(third)
	if math.IsInf(third, 0) || !stillChanges {
		return third
	}
	ratio := lastChange / earlierChange
	if math.Abs(ratio) > 1-extrapolationError {
		return math.Copysign(math.Inf(1), lastChange)
	}
	limit := third + lastChange*ratio/(1-ratio)
	if math.Abs(limit) > extrapolationError*max(math.Abs(third), math.Abs(lastChange)) {
		return limit
	}
	return 0 // the limit is within the extrapolation's error of 0
}
