package formula

import (
	"math"
	"slices"

	"publicgood/internal/numeric"
)

// Evaluator computes one formula for one agent at a time, and repeats only the
// operations whose operands have changed. The zero value is ready for Bind. An
// Evaluator reuses its memory, and is not safe for concurrent use.
type Evaluator struct {
	formula *Formula
	values  []float64 // the value of each node
	level   float64   // the x for which all of code[perLevel] has run, or NaN

	// inRange says for each stage that no result of that stage or an earlier one underflowed or overflowed.
	inRange [stageCount]bool

	// These have an entry for each node, and are filled only on demand.
	wideValues  []wideFloat // replace values when a result is out of range
	shapes      []shape     // for the proofs
	errorBounds []float64   // for roundingError
}

// Bind prepares the evaluator for one agent, by computing all that depends on no variable.
// w is the agent's endowment, and params has its values in the order of f.Parameters.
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
	e.inRange[perAgent] = execute(f.code[perAgent], e.values)
}

// At returns the utility and its derivatives in x and t, for a level x > 0, a contribution t, and
// money kept y = w − t > 0. They are NaN where the formula is undefined. Overflow and underflow
// in intermediate results do not harm them.
//
// Some utilities have only a limit at an end of t's range: t·log(t) at t = 0,
// and log(1 − t/w) at t = w. For these At evaluates just inside the range.
func (e *Evaluator) At(x, t, y float64) (u, dx, dt float64) {
	const (
		justAboveZero = 0x1p-1000             // near the least float64 with full precision
		justBelowOne  = 1 - 2*numeric.Epsilon // far enough from 1 that t/w cannot round back to 1
	)
	u, dx, dt = e.evaluate(x, t, y)
	switch {
	case numeric.Finite(u + dx + dt):
		return u, dx, dt
	case t == 0 && (math.IsNaN(u) || math.IsNaN(dx) || math.IsNaN(dt)):
		return e.evaluate(x, justAboveZero, y)
	case t == e.values[refW]:
		return e.evaluate(x, t*justBelowOne, y)
	}
	return u, dx, dt
}

// evaluate returns the formula's value and its derivatives in x and t at exactly the given point, without taking
// limits. If a result overflows or underflows in float64, it repeats the evaluation in wideFloats, which have a far
// larger range. It does so for a subnormal y too, whose logarithm float64 may get wrong.
func (e *Evaluator) evaluate(x, t, y float64) (u, dx, dt float64) {
	f, v := e.formula, e.values
	e.setLevel(x)
	v[refT], v[refY] = t, y
	e.inRange[perPoint] = !isSubnormal(y) && execute(f.code[perPoint], v) && e.inRange[perLevel]
	if e.inRange[perPoint] {
		return v[f.value], v[f.dx], v[f.dt]
	}
	e.wideValues = resize(e.wideValues, len(v))
	executeWide(f.nodes, v, e.wideValues)
	return e.wideValues[f.value].float(), e.wideValues[f.dx].float(), e.wideValues[f.dt].float()
}

// setLevel computes the nodes that depend on the level but not on money, unless they already hold their values at x.
// A search tries many contributions at one level, and so computes those nodes once.
func (e *Evaluator) setLevel(x float64) {
	if e.level != x {
		e.values[refX], e.level = x, x
		e.inRange[perLevel] = execute(e.formula.code[perLevel], e.values) && e.inRange[perAgent]
	}
}

// valueOf returns a node's value at the point of the last call of evaluate,
// whether that call computed in float64 or had to use wideFloats.
func (e *Evaluator) valueOf(r ref) float64 {
	if e.inRange[perPoint] {
		return e.values[r]
	}
	return e.wideValues[r].float()
}

// Offset returns the sum of the formula's constant terms, such as the 1000 of 1000 + ln(x). They make the formula's
// values larger, but have no effect on what an agent prefers. A check of curvature needs their size, to judge how
// much rounding they cause.
func (e *Evaluator) Offset() float64 { return e.constantTerms(e.formula.value) }

// constantTerms returns the sum of a node's terms that depend on no variable.
// It looks inside sums and differences only, so 2·(x + 5) has no constant term.
func (e *Evaluator) constantTerms(r ref) float64 {
	switch n := e.formula.nodes[r]; {
	case n.stage == perAgent:
		return e.values[r]
	case n.op == opAdd:
		return e.constantTerms(n.a) + e.constantTerms(n.b)
	case n.op == opSub:
		return e.constantTerms(n.a) - e.constantTerms(n.b)
	}
	return 0
}

// Region returns a hash of the signs of all varying parts of the formula and of its derivatives, at the
// point last evaluated. If two points have different regions, some part changes sign between them. That
// reveals a kink, a pole or the top of a bump, however narrow, so a survey looks more closely there.
func (e *Evaluator) Region() uint64 {
	hash := hashBit(0, e.values[refT] < 0)
	for _, code := range e.formula.code[perLevel:] {
		for _, in := range code {
			v := e.values[in.result]
			if !e.inRange[perPoint] {
				v = e.wideValues[in.result].fraction
			}
			hash = hashBit(hash, v < 0)
		}
	}
	return hash
}

// hashBit extends the hash of a sequence of bits by one more bit.
func hashBit(hash uint64, bit bool) uint64 {
	const fnvPrime = 1099511628211 // the multiplier of the 64-bit FNV hash
	return hash*fnvPrime + pick[uint64](bit, 1, 0)
}

// pick returns a if the condition holds, and otherwise b. Unlike an if statement, it evaluates both.
func pick[T any](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}

// resize returns a slice of length n that reuses the memory of s if it can. The elements are not cleared.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
