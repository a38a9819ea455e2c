package formula

import "math"

// Value returns a curve's value at x ≥ 0. At 0 it is the limit from above.
// A demand is 0 where it has ended, as sqrt(100 - p) does.
func (e *Evaluator) Value(x float64) float64 {
	f, v := e.formula, e.values
	v[refX], e.level = x, math.NaN() // the slopes will not be those of this level
	inRange := run(f.valueCode, v)
	if inRange && e.inRange[perAgent] && !math.IsNaN(v[f.value]) {
		return v[f.value]
	}
	u, _, _ := e.exactlyAt(x, 0, 1)
	switch {
	case !math.IsNaN(u):
		return u
	case x == 0:
		return LimitAtZero(e.Value)
	case f.role == Demand:
		return 0
	}
	return u
}

// Slope returns a curve's slope at x ≥ 0, on the right of any kink.
func (e *Evaluator) Slope(x float64) float64 {
	_, dx, _ := e.exactlyAt(x, 0, 1)
	if x == 0 && math.IsNaN(dx) {
		return LimitAtZero(e.Slope)
	}
	return dx
}

// LimitAtZero returns the limit of f from above 0, which may be infinite. Near 0 a
// formula is a constant and a power of x or a logarithm, and three values tell which.
func LimitAtZero(f func(float64) float64) float64 {
	first, second, third := f(1e-32), f(1e-64), f(1e-96)
	before, last := second-first, third-second
	switch ratio := last / before; {
	case math.IsInf(third, 0) || !(math.Abs(last) > 1e-13*math.Abs(third)):
		return third
	case math.Abs(ratio) > 1-1e-9:
		return math.Copysign(math.Inf(1), last)
	default:
		if limit := third + last*ratio/(1-ratio); math.Abs(limit) > 1e-9*max(math.Abs(third), math.Abs(last)) {
			return limit
		}
		return 0
	}
}

// Change returns a curve's value at b less its value at a. Where that difference
// would lose its digits, it integrates the slope.
func (e *Evaluator) Change(a, b float64) float64 {
	from := e.Value(a)
	noise := e.noise(e.formula.value)
	to := e.Value(b)
	noise += e.noise(e.formula.value)
	if change := to - from; a == b || !(noise > accuracy*math.Abs(change)) {
		return change
	}
	return e.integrateSmoothParts(e.Slope, e.formula.dx, a, b)
}

// Integral returns the integral of a curve from a to b. Either may be 0 or +∞,
// and the result is infinite if the integral diverges there.
func (e *Evaluator) Integral(a, b float64) float64 {
	if a < b && e.inRange[perAgent] {
		// Terms that cancel lose digits, and what diverges needs a closer look.
		if integral, size := e.closedIntegral(e.formula.value, a, b); size < 100*math.Abs(integral) {
			return integral
		}
	}
	return e.integrateSmoothParts(e.Value, e.formula.value, a, b)
}

// farthest is where the search for kinks ends on an unbounded range.
const farthest = 1e100

// integrateSmoothParts integrates f, which computes the given node, from one kink to the next.
func (e *Evaluator) integrateSmoothParts(f func(float64) float64, node ref, a, b float64) float64 {
	if a > b {
		return -e.integrateSmoothParts(f, node, b, a)
	}
	const mostKinks = 1000 // rounding can make two equal branches take turns without end
	noise, width := func() float64 { return e.noise(node) }, b-a
	var total, size float64
	add := func(part, partSize float64) { total, size = total+part, size+partSize }
	for range mostKinks {
		before, after, found := e.nextKink(a, min(b, farthest))
		if !found {
			break
		}
		add(integrate(f, noise, a, before))
		total, a = total+f(before)*(after-before), after
	}
	add(integrate(f, noise, a, b))
	// Where gains and losses cancel, what rounding leaves would break a tie between levels.
	if left := math.Abs(total); left < 1e-6*size && left <= 0x1p-50*size+4*noise()*min(width, farthest) {
		return 0
	}
	return total
}

// nextKink returns neighbouring numbers in [a, b] between which a min or a max changes sides.
func (e *Evaluator) nextKink(a, b float64) (before, after float64, found bool) {
	if len(e.formula.kinks) == 0 || a >= b {
		return 0, 0, false
	}
	a = max(a, 1/farthest/farthest)
	sides := e.sides(a)
	if a >= b || e.sides(b) == sides {
		return 0, 0, false
	}
	lo, hi := math.Float64bits(a), math.Float64bits(b) // positive numbers sort as their bits do
	for hi-lo > 1 {
		if middle := lo + (hi-lo)/2; e.sides(math.Float64frombits(middle)) == sides {
			lo = middle
		} else {
			hi = middle
		}
	}
	return math.Float64frombits(lo), math.Float64frombits(hi), true
}

// sides hashes which argument of each min and max is the smaller at x.
func (e *Evaluator) sides(x float64) (hash uint64) {
	e.Value(x)
	for _, kink := range e.formula.kinks {
		hash = hashIn(hash, e.values[kink.a] < e.values[kink.b])
	}
	return hash
}
