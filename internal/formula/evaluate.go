package formula

import (
	"math"
	"slices"
)

// instruction is an operation and the register for its result.
type instruction struct {
	operation
	to ref
}

// Evaluator computes one formula for one agent at a time, and repeats only the
// operations whose operands have changed. The zero value is ready for Bind. It
// reuses its memory, and is not safe for concurrent use.
type Evaluator struct {
	formula *Formula
	values  []float64 // by node
	level   float64   // the x for which all of code[perLevel] has run, or NaN

	// inRange says, by stage, that no result so far underflowed or overflowed.
	inRange [stages]bool
	wides   []wide    // by node, when one did
	shapes  []shape   // by node, for Prove
	errors  []float64 // by node, for noise
}

// Bind selects a formula, an endowment, and values in the order of Parameters.
func (e *Evaluator) Bind(f *Formula, w float64, params []float64) {
	if e.formula != f {
		e.formula, e.values = f, resize(e.values, len(f.nodes))
		for i := range f.nodes {
			e.values[i] = f.nodes[i].number
		}
	}
	for i, r := range f.paramNodes {
		e.values[r] = params[i]
	}
	e.values[refW], e.level = w, math.NaN()
	e.inRange[perAgent] = run(f.code[perAgent], e.values)
}

// At returns the utility and its slopes in x and t, for x > 0 and y = w − t > 0.
// They are NaN where the formula is undefined. Overflow and underflow along the
// way do not harm them.
func (e *Evaluator) At(x, t, y float64) (u, dx, dt float64) {
	u, dx, dt = e.exactlyAt(x, t, y)
	if sum := u + dx + dt; sum-sum == 0 { // all are finite
		return u, dx, dt
	}
	// At the ends of t's range, forms such as t·log(t) and log(1 − t/w) have
	// only a limit. Take it from just inside.
	switch {
	case t == 0 && (math.IsNaN(u) || math.IsNaN(dx) || math.IsNaN(dt)):
		return e.exactlyAt(x, 0x1p-1000, y)
	case t == e.values[refW]:
		return e.exactlyAt(x, t*(1-0x1p-51), y)
	}
	return u, dx, dt
}

func (e *Evaluator) exactlyAt(x, t, y float64) (u, dx, dt float64) {
	f, v := e.formula, e.values
	e.setLevel(x)
	v[refT], v[refY] = t, y
	e.inRange[perPoint] = !isSubnormal(y) && run(f.code[perPoint], v) && e.inRange[perLevel]
	if e.inRange[perPoint] {
		return v[f.value], v[f.dx], v[f.dt]
	}
	e.wides = resize(e.wides, len(v))
	runWide(f.nodes, v, e.wides)
	return e.wides[f.value].float(), e.wides[f.dx].float(), e.wides[f.dt].float()
}

func (e *Evaluator) setLevel(x float64) {
	if e.level != x {
		e.values[refX], e.level = x, x
		e.inRange[perLevel] = run(e.formula.code[perLevel], e.values) && e.inRange[perAgent]
	}
}

// result returns a node's value at the point that exactlyAt evaluated last.
func (e *Evaluator) result(r ref) float64 {
	if e.inRange[perPoint] {
		return e.values[r]
	}
	return e.wides[r].float()
}

// Offset returns the sum of the formula's constant terms, which add to the size
// of its values and have no part in its slopes.
func (e *Evaluator) Offset() float64 { return e.offsetOf(e.formula.value) }

func (e *Evaluator) offsetOf(r ref) float64 {
	switch n := e.formula.nodes[r]; {
	case n.stage == perAgent:
		return e.values[r]
	case n.op == opAdd:
		return e.offsetOf(n.a) + e.offsetOf(n.b)
	case n.op == opSub:
		return e.offsetOf(n.a) - e.offsetOf(n.b)
	}
	return 0
}

// Region hashes the signs of all varying parts of the formula and of its slopes, at the
// point last evaluated. Between two points of different regions lies a kink, a
// pole or the top of a bump, however narrow.
func (e *Evaluator) Region() uint64 {
	hash := hashIn(0, e.values[refT] < 0)
	for _, code := range e.formula.code[perLevel:] {
		for _, in := range code {
			v := e.values[in.to]
			if !e.inRange[perPoint] {
				v = e.wides[in.to].fraction
			}
			hash = hashIn(hash, v < 0)
		}
	}
	return hash
}

func hashIn(hash uint64, bit bool) uint64 {
	const prime = 1099511628211 // FNV's
	return hash*prime + pick[uint64](bit, 1, 0)
}

// leastNormal is the least float64 with full precision.
const leastNormal = 0x1p-1022

// run executes code, and reports whether every result kept its precision.
func run(code []instruction, v []float64) bool {
	inRange := true
	for _, in := range code {
		a, b := v[in.a], v[in.b]
		var r float64
		switch in.op {
		case opAdd:
			r = a + b
		case opSub:
			r = a - b
		case opMul:
			r = a * b
		case opDiv:
			r = a / b
		case opPow:
			r, inRange = pow(a, b), inRange && !isSubnormal(a)
		case opLog:
			r, inRange = log(a), inRange && !isSubnormal(a)
		case opExp:
			r = exp(a)
		case opSqrt:
			r = math.Sqrt(a)
		case opMin:
			r = min(a, b)
		case opMax:
			r = max(a, b)
		case opOr:
			r = pick(a != 0, a, b)
		case opPick:
			r = pick(v[in.c] < 0, a, b)
		}
		if exponent := math.Float64bits(r) << 1 >> 53; exponent-1 >= 0x7fe { // 0, subnormal, infinite or NaN
			inRange = inRange && isExact(in.op, a, b, r)
		}
		v[in.to] = r
	}
	return inRange
}

// isSubnormal picks out arguments of which math.Log is wrong on amd64.
func isSubnormal(v float64) bool { return v > 0 && v < leastNormal }

// isExact tells a result that is truly 0, infinite or undefined from one that underflowed or overflowed.
func isExact(o op, a, b, result float64) bool {
	switch {
	case result != 0 && result-result == 0: // subnormal
		return false
	case a-a != 0 || b-b != 0 || math.IsNaN(result):
		return true
	case o == opMul || o == opDiv:
		return a == 0 || b == 0
	case o == opPow || o == opExp:
		return a == 0
	}
	return result == 0 || o == opLog
}

func pick[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
