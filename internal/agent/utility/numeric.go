package utility

import (
	"cmp"
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
)

// numeric is a utility without closed forms: a formula, or else a model.
type numeric struct {
	formula *formula.Formula
	text    string // the formula, as messages quote it
	model   Model
}

func (n numeric) answer(w *worker, a agent, rows []economy.Row) {
	s := n.bind(w, a)
	for j, at := range w.quotes {
		p := s.bestAt(max(at.Level, s.subsistence.Level), at.Price)
		if at.Level < s.subsistence.Level {
			p.u, p.dx = math.Inf(-1), math.Inf(1) // any level above it is better, at any cost
		}
		rows[j] = economy.Answer{Contribution: p.t, Marginal: a.weight * p.dx, Welfare: a.weight * p.u}.Row()
	}
}

func (n numeric) payment(w *worker, a agent, x, k float64) float64 {
	s := n.bind(w, a)
	if x < s.subsistence.Level {
		return s.endowment
	}
	left, right := s.settle(x, linear, func(p point) (gain, loss float64) { return p.t, unitsPaid(p.dx, x, k) * rate(p.dx, p.dt) })
	return mix(left, right).t
}

// demand finds the level at which the marginal value, with the best t for each
// level, falls to p.
func (n numeric) demand(w *worker, a agent, p, q float64) economy.Demand {
	s := n.bind(w, a)
	try := func(x float64) trial {
		best := s.bestAt(x, q)
		return trial{x, a.weight * best.dx, p, best}
	}
	const negligible = 1e-30 // a level this far below the natural one counts as 0
	least, natural := s.subsistence.Level, s.naturalLevel()
	levels := axis{lo: least + negligible*natural, hi: w.top, offset: -least, natural: least + natural, spacing: logarithmic}
	best := mix(levels.cross(try(levels.hi), try(least+natural/2), try))
	if best.x <= levels.lo {
		best.x = least
	}
	return newDemand(best.x, best.t, a.weight*best.u, p, q)
}

// surface is one agent's utility, ready to be evaluated by one worker. Its
// endowment, and every y, leave out the money that the agent needs to subsist.
type surface struct {
	numeric
	agent
	*worker

	// Searches in t start from t = 0 and t = w/2. Quotes often share a level,
	// so these points are kept.
	nothing, half point
}

// point is a place, with the utility and its slopes there.
type point struct{ x, t, u, dx, dt float64 }

func (p point) place() string { return fmt.Sprintf("x = %.6g, t = %.6g", p.x, p.t) }

func (n numeric) bind(w *worker, a agent) surface { return surface{numeric: n, agent: a, worker: w} }

func (s *surface) name() string {
	if s.formula == nil {
		return "from the program"
	}
	return s.text
}

// naturalLevel is about as much of the good, beyond subsistence, as the agent could pay for.
func (s *surface) naturalLevel() float64 {
	return min(s.top-s.subsistence.Level, s.endowment/cmp.Or(s.terms.UnitCost, 1))
}

// leastKept stands in for y = 0, where slopes may be undefined.
func (s *surface) leastKept() float64 {
	if s.formula == nil {
		return s.endowment * 0x1p-52 // a model may compute w − t for itself
	}
	return math.SmallestNonzeroFloat64
}

// at evaluates the utility. After a failure it is flat, which ends any search.
func (s *surface) at(x, t, y float64) point {
	if s.failure != nil {
		return point{x: x, t: t}
	}
	p := point{x: x, t: t}
	if s.formula != nil {
		p.u, p.dx, p.dt = s.evaluator.At(x, t, y+s.subsistence.Kept)
	} else {
		var err error
		if p.u, p.dx, p.dt, err = s.model.At(x, t, y); err != nil {
			s.fail(refuse("utility", "could not be evaluated at %s: %v", p.place(), err))
			return point{x: x, t: t}
		}
	}
	if math.IsNaN(p.u) || math.IsNaN(p.dx) || math.IsNaN(p.dt) {
		s.fail(s.undefinedAt(p))
		return point{x: x, t: t}
	}
	return p
}

// bestAt maximises αU + q·t at the level x.
func (s *surface) bestAt(x, q float64) point {
	return mix(s.settle(x, logarithmic, func(p point) (gain, loss float64) { return -s.weight * p.dt, q }))
}

// settle finds the t at which keeping more money stops gaining more than it
// loses. It searches in y above t = w/2 and in −t below, so that whichever of
// the two is small keeps all its digits.
func (s *surface) settle(x float64, spacing spacing, weigh func(point) (gain, loss float64)) (left, right trial) {
	w := s.endowment
	if s.half.x != x {
		s.nothing, s.half = s.at(x, 0, w), s.at(x, w/2, w/2)
	}
	judge := func(z float64, p point) trial {
		gain, loss := weigh(p)
		return trial{z, gain, loss, p}
	}
	nothing, half := judge(0, s.nothing), judge(-w/2, s.half)
	if nothing.excess() >= 0 || nothing.balanced() || half.excess() >= 0 {
		transfers := axis{lo: -w / 2, hi: -s.floor, offset: w, natural: w / 2, spacing: spacing}
		return transfers.cross(nothing, half, func(z float64) trial { return judge(z, s.at(x, 0-z, w+z)) })
	}
	nothing.z, half.z = w, w/2
	kept := axis{lo: s.leastKept(), hi: w, natural: w / 2, spacing: spacing}
	left, right = kept.cross(nothing, half, func(y float64) trial { return judge(y, s.at(x, w-y, y)) })
	if right.z == kept.lo {
		left.t, right.t = w, w
	}
	return left, right
}

// mix returns the point at a crossing. At a kink, its slope in x is the mixture
// of the two sides' that balances gain and loss, which makes it a supergradient
// of the maximised function.
func mix(left, right trial) point {
	if left.z == right.z {
		return left.point
	}
	near, far := left, right
	if math.Abs(right.excess()) < math.Abs(left.excess()) {
		near, far = right, left
	}
	if part := 1 / (1 - far.excess()/near.excess()); part > 0 && isFinite(far.dx) {
		near.dx = (1-part)*near.dx + part*far.dx
	}
	return near.point
}
