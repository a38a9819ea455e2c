package formula

import "math"

// noise bounds the rounding error of a node at the point last evaluated.
func (e *Evaluator) noise(last ref) float64 {
	e.errors = resize(e.errors, len(e.values))
	v, errs := e.values, e.errors
	for i := range last + 1 {
		n := &e.formula.nodes[i]
		if n.stage == perAgent || n.op == opInput {
			errs[i] = 0 // an error that is the same at every point is a slightly different formula
			continue
		}
		a, b, r := math.Abs(v[n.a]), math.Abs(v[n.b]), math.Abs(v[i])
		errA, errB := errs[n.a], errs[n.b]
		var inherited float64
		switch n.op {
		case opMul:
			inherited = times(errA, b) + times(errB, a)
		case opDiv:
			inherited = (errA + times(errB, r)) / b
		case opPow:
			inherited = times(r, times(errA, b/a))
			if errB > 0 {
				inherited += times(r, errB*math.Abs(math.Log(a)))
			}
		case opLog:
			inherited = times(errA, 1/a)
		case opExp:
			inherited = times(errA, r)
		case opSqrt:
			inherited = times(errA, 0.5/r)
		case opAdd, opSub:
			inherited = errA + errB
		default: // one or the other
			inherited = pick(v[i] == v[n.a], errA, errB)
		}
		errs[i] = inherited + 0x1p-53*r
	}
	return pick(errs[last] < math.Inf(1), errs[last], 0) // an overflow tells nothing
}

// SlopeNoise bounds the rounding error of the slope in t at the point last evaluated.
func (e *Evaluator) SlopeNoise() float64 {
	if !e.inRange[perPoint] {
		return 0
	}
	return e.noise(e.formula.dt)
}
