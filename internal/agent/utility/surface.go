package utility

import (
	"cmp"
	"fmt"
	"math"

	"publicgood/internal/formula"
	"publicgood/internal/numeric"
	"publicgood/internal/text"
)

// surface is a formula's or a model's utility as a function of x and t, with a cache of recent evaluations.
// Here w and y leave out the money that the agent needs to subsist, so that y may fall to 0.
//
// Its methods take both t and y = w − t, because computing either from the other would lose the digits of a small one.
type surface struct {
	*setting
	*agent

	// Quotes often share a level, and every search in t starts from the same contributions: 0, w/2 and w.
	atNothing, atHalf, atAll memo
	// A search ends between two points, which are usually the last two that it evaluated.
	recent [2]memo
	newest int // an index into recent
}

// newSurface returns the surface of a loaded agent, with an empty cache.
func newSurface(s *setting, a *agent) surface { return surface{setting: s, agent: a} }

// tangent is the utility and its slopes in x and t. Searches use a tangent and not a
// point, because the compiler keeps a struct of up to four numbers in registers.
type tangent struct{ u, dx, dt float64 }

// point is a level and a contribution, with the tangent there.
type point struct {
	x, t float64
	tangent
}

// place describes where a point is, for a message.
func (f *surface) place(p point) string {
	return fmt.Sprintf("%s = %.6g, t = %.6g", f.letters.ForLevel(), p.x, p.t)
}

// memo is a cached tangent, with the arguments that it was evaluated for.
type memo struct {
	x, t, y float64
	tangent
}

// isAt reports whether the memo was evaluated for exactly these arguments.
func (m *memo) isAt(x, t, y float64) bool { return m.x == x && m.t == t && m.y == y }

// name returns what messages call the utility: its formula in quotes, or "from the program".
func (f *surface) name() string {
	if f.formula == nil {
		return "from the program"
	}
	return text.Quote(f.text)
}

// isLinearInMoney reports whether the utility is a formula whose slope in t is the same everywhere. The best
// contribution then needs no search.
func (f *surface) isLinearInMoney() bool { return f.formula != nil && f.formula.LinearInMoney() }

// typicalLevel returns about as much of the good, beyond subsistence, as the agent could pay for alone. Searches and
// surveys take their scale from it, since levels may be counted in any unit. If the terms have no positive unit cost,
// a unit is taken to cost 1.
func (f *surface) typicalLevel() float64 {
	return min(f.top-f.subsistence.Level, f.endowment/cmp.Or(f.terms.UnitCost, 1))
}

// leastKept returns the tiny amount of money that stands in for y = 0, where slopes may be undefined. Here y is the
// money that the agent keeps.
func (f *surface) leastKept() float64 {
	if f.formula == nil {
		return f.endowment * numeric.Epsilon // a model may compute w − t for itself, and must not get 0
	}
	return math.SmallestNonzeroFloat64
}

// keptAfter returns the money y that the agent keeps after paying t. It is never quite 0, where slopes may be
// undefined.
func (f *surface) keptAfter(t float64) float64 { return max(f.endowment-t, f.leastKept()) }

// pointAt evaluates the utility, and returns the result together with its place.
func (f *surface) pointAt(x, t, y float64) point { return point{x, t, f.tangentAt(x, t, y)} }

// tangentAt evaluates the utility and its slopes. If they are undefined, or a model returns an error,
// the agent fails. From then on it returns zeros without evaluating, which ends any search quickly.
func (f *surface) tangentAt(x, t, y float64) (at tangent) {
	if f.failure != nil {
		return tangent{}
	}
	if f.formula != nil {
		at.u, at.dx, at.dt = f.evaluator.At(x, t, y+f.subsistence.Kept)
	} else {
		var err error
		if at.u, at.dx, at.dt, err = f.model.At(x, t, y); err != nil {
			f.fail(refuse("utility", "could not be evaluated at %s: %v", f.place(point{x: x, t: t}), err))
			return tangent{}
		}
	}
	if math.IsNaN(at.u) || math.IsNaN(at.dx) || math.IsNaN(at.dt) {
		f.fail(f.undefinedError(point{x: x, t: t}))
		return tangent{}
	}
	return at
}

// cachedTangentAt returns the utility and its slopes at the level x, the contribution t and the money kept y, from a
// cache if it can. It remembers the latest evaluation at each of t = 0, t = w/2 (where t equals y) and t = w, since
// every search starts from those. It also remembers the latest two at any other t, between which a search usually
// ends.
func (f *surface) cachedTangentAt(x, t, y float64) tangent {
	var m *memo
	switch t {
	case 0:
		m = &f.atNothing
	case y:
		m = &f.atHalf
	case f.endowment:
		m = &f.atAll
	default:
		if !f.recent[f.newest].isAt(x, t, y) {
			f.newest = 1 - f.newest // the older memo either matches or is replaced
		}
		m = &f.recent[f.newest]
	}
	if !m.isAt(x, t, y) {
		m.x, m.t, m.y, m.tangent = x, t, y, f.tangentAt(x, t, y)
	}
	return m.tangent
}

// marginalRateAt returns what one more unit is worth in money to the agent, at a level x > 0 and a contribution t.
func (f *surface) marginalRateAt(x, t float64) float64 {
	at := f.tangentAt(x, t, f.keptAfter(t))
	return marginalRate(at.dx, at.dt)
}

// valueAt returns the utility and its slope in t. Unlike tangentAt, it also works outside the domain that the
// check covered. Below the subsistence level the utility is −∞, and at level 0 it may be a limit.
// Below the floor a formula is allowed to be undefined: both results are then NaN, and the agent does not fail.
func (f *surface) valueAt(x, t float64) (u, dt float64) {
	switch {
	case x < f.subsistence.Level:
		return math.Inf(-1), -1
	case f.formula != nil:
		u, _, dt = f.evaluator.At(x, t, f.keptAfter(t)+f.subsistence.Kept)
		if !math.IsNaN(u) {
			return u, dt
		}
		if t < f.terms.Floor {
			return math.NaN(), math.NaN()
		}
	}
	if x > 0 {
		at := f.tangentAt(x, t, f.keptAfter(t))
		return at.u, at.dt
	}
	u = formula.LimitAtZero(func(x float64) (u float64) {
		u, dt = f.valueAt(x, t)
		return u
	})
	return u, dt
}

// forbidTransfers is the remedy for a fault that shows only at t < 0.
const forbidTransfers = "a negative t is a transfer to the agent, which min_contribution: 0 rules out"

// undefinedError says that the utility has no value at a point, with the remedy that fits that point.
func (f *surface) undefinedError(p point) *Error {
	level := f.letters.ForLevel()
	remedy := fmt.Sprintf("it needs a value and slopes for every %s above 0 and t below w, "+
		"or above subsistence levels written as in log(%[1]s - 5) + log(%s - 10)", level, f.letters.ForMoney())
	switch {
	case p.t < 0:
		remedy = forbidTransfers
	case !f.terms.Capped():
		remedy += ", and max_level can end the range of " + level
	}
	return refuse("utility", "%s is undefined or infinite at %s: %s", f.name(), f.place(p), remedy)
}
