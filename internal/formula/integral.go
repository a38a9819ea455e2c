package formula

import (
	"math"

	"publicgood/internal/numeric"
)

// Change returns a curve's value at b less its value at a. If the two values are so close that
// their rounding errors would spoil the difference, Change integrates the derivative instead.
func (e *Evaluator) Change(a, b float64) float64 {
	from := e.Value(a)
	noise := e.roundingError(e.formula.value)
	to := e.Value(b)
	noise += e.roundingError(e.formula.value)
	change := to - from
	if a != b && noise > targetAccuracy*math.Abs(change) {
		return e.integratePiecewise(e.Slope, e.formula.dx, a, b)
	}
	return change
}

// Integral returns the integral of a curve from a to b. Either may be 0 or +∞, and the result is infinite if the
// integral diverges there. Integral uses the curve's antiderivative if that gives a finite and accurate result, and
// otherwise integrates numerically. The antiderivative needs a < b, and constants that neither overflowed nor
// underflowed.
func (e *Evaluator) Integral(a, b float64) float64 {
	const maxCancellation = 100 // terms that cancel may cost two digits, which still meets targetAccuracy
	if a < b && e.inRange[perAgent] {
		integral, magnitude := e.exactIntegral(e.formula.value, a, b)
		if magnitude < maxCancellation*math.Abs(integral) { // false if the integral is NaN or infinite
			return integral
		}
	}
	return e.integratePiecewise(e.Value, e.formula.value, a, b)
}

// integratePiecewise integrates f numerically from a to b. Quadrature needs a smooth function,
// so each piece between two kinks is integrated by itself. f must compute the node integrand, whose rounding
// error limits the accuracy. If positive and negative parts cancel to within rounding, the result is
// exactly 0, because a leftover rounding error would break a tie between two equally good levels.
func (e *Evaluator) integratePiecewise(f func(float64) float64, integrand ref, a, b float64) float64 {
	const (
		maxKinks = 1000 // bounds the work, as rounding can make two equal operands of a min take turns without end

		// A total counts as cancelled only if it is less than this part of the integral of |f|.
		// That keeps a small but real integral of a noisy curve from being rounded to 0.
		cancelledPart = 1e-6
	)
	if a > b {
		return -e.integratePiecewise(f, integrand, b, a)
	}
	noise, width := func() float64 { return e.roundingError(integrand) }, min(b-a, greatestX)
	var total, magnitude float64
	add := func(part, partMagnitude float64) { total, magnitude = total+part, magnitude+partMagnitude }
	for range maxKinks {
		before, after, found := e.nextKink(a, min(b, greatestX))
		if !found {
			break
		}
		add(integrate(f, noise, a, before))
		total, a = total+f(before)*(after-before), after
	}
	add(integrate(f, noise, a, b))

	leftover := math.Abs(total)
	if leftover < cancelledPart*magnitude && leftover <= fewRoundings*magnitude+noiseMargin*noise()*width {
		return 0
	}
	return total
}

// nextKink looks for a kink of a curve in [a, b]. It returns two adjacent numbers between which a min
// or a max switches to its other operand. It finds no kink if the same operands are in use at a and at b.
func (e *Evaluator) nextKink(a, b float64) (before, after float64, found bool) {
	a = max(a, leastX) // the curve need have no value at 0
	if len(e.formula.kinks) == 0 || a >= b {
		return 0, 0, false
	}
	firstPiece := e.pieceAt(a)
	if e.pieceAt(b) == firstPiece {
		return 0, 0, false
	}
	before, after = numeric.Bisect(a, b, func(x float64) bool { return e.pieceAt(x) == firstPiece })
	return before, after, true
}

// pieceAt identifies the smooth piece of a curve that contains x,
// by a hash of which operand of each min and max is the smaller at x.
func (e *Evaluator) pieceAt(x float64) (hash uint64) {
	e.Value(x) // computes the operands
	for _, kink := range e.formula.kinks {
		hash = hashBit(hash, e.values[kink.a] < e.values[kink.b])
	}
	return hash
}
