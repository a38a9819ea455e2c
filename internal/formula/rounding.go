package formula

import (
	"math"

	"publicgood/internal/numeric"
)

// roundingError bounds the absolute rounding error of a node at the point last evaluated, so that callers
// can tell a real difference from noise. It is a running error analysis: each node inherits its operands'
// errors, scaled by its derivatives, and adds one rounding. It returns 0 if the bound is not finite.
func (e *Evaluator) roundingError(of ref) float64 {
	e.errorBounds = resize(e.errorBounds, len(e.values))
	v, bounds := e.values, e.errorBounds
	for i := range of + 1 {
		n := &e.formula.nodes[i]
		if n.stage == perAgent || n.op == opInput {
			bounds[i] = 0 // an error that is the same at every point changes the formula slightly, but is no noise
			continue
		}
		a, b, result := math.Abs(v[n.a]), math.Abs(v[n.b]), math.Abs(v[i])
		errA, errB := bounds[n.a], bounds[n.b]
		var inherited float64
		switch n.op {
		case opAdd, opSub:
			inherited = errA + errB
		case opMul:
			inherited = productOrZero(errA, b) + productOrZero(errB, a)
		case opDiv:
			inherited = (errA + productOrZero(errB, result)) / b
		case opPow:
			inherited = productOrZero(result, productOrZero(errA, b/a))
			if errB > 0 {
				inherited += productOrZero(result, errB*math.Abs(math.Log(a)))
			}
		case opLog:
			inherited = productOrZero(errA, 1/a)
		case opExp:
			inherited = productOrZero(errA, result)
		case opSqrt:
			inherited = productOrZero(errA, 0.5/result)
		default: // the operation selects one of its operands
			inherited = pick(v[i] == v[n.a], errA, errB)
		}
		bounds[i] = inherited + oneRounding*result
	}
	return pick(numeric.Finite(bounds[of]), bounds[of], 0)
}

// SlopeNoise bounds the rounding error of the derivative in t at the point last evaluated. It returns 0 if that
// evaluation overflowed or underflowed, since no bound is known then. A caller uses it to judge whether a solved
// contribution is as accurate as rounding allows.
func (e *Evaluator) SlopeNoise() float64 {
	if !e.inRange[perPoint] {
		return 0
	}
	return e.roundingError(e.formula.dt)
}

// productOrZero returns a·b, but 0 if either factor is 0, even where the other is infinite or NaN.
// That suits products of bounds, since an infinite bound stands for finite values of any size.
func productOrZero(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}
