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
	if s.isLinear() {
		p := s.recall(&s.nothing, x, 0, s.endowment)
		return min(max(unitsPaid(p.dx, x, k)*rate(p.dx, p.dt), s.floor), s.endowment)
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

	// The points at t = 0, w/2 and w. Most searches in t need them, and quotes often share a level.
	nothing, half, all point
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

// recall is at for one of the points that the surface keeps.
func (s *surface) recall(p *point, x, t, y float64) point {
	if p.x != x {
		*p = s.at(x, t, y)
	}
	return *p
}

// isLinear reports whether each unit of money is worth the same to the agent.
func (s *surface) isLinear() bool { return s.formula != nil && s.formula.LinearInMoney() }

// bestAt maximises αU + q·t at the level x.
func (s *surface) bestAt(x, q float64) point {
	if s.isLinear() {
		p := s.recall(&s.nothing, x, 0, s.endowment)
		if tie := (trial{gain: -s.weight * p.dt, loss: q}); !tie.balanced() {
			p.t = linearContribution(tie.gain, q, s.floor, s.endowment)
			p.u += p.dt * p.t
		}
		return p
	}
	if p, found := s.bestByInverse(x, q); found {
		return p
	}
	return mix(s.settle(x, logarithmic, func(p point) (gain, loss float64) { return -s.weight * p.dt, q }))
}

// bestByInverse is bestAt for a formula whose slope in t can be solved for t. It
// tests what it finds, as the inverse may take the wrong root or lose digits.
func (s *surface) bestByInverse(x, q float64) (p point, found bool) {
	if s.formula == nil {
		return p, false
	}
	t, y := s.evaluator.SolveSlope(x, -q/s.weight)
	switch y -= s.subsistence.Kept; {
	case t <= s.floor:
		p = s.at(x, s.floor, s.endowment-s.floor)
		return p, -s.weight*p.dt > q
	case y <= 0:
		p = s.recall(&s.all, x, s.endowment, s.leastKept())
		return p, -s.weight*p.dt < q
	case y > 0:
		p = s.at(x, t, y)
		root := trial{gain: -s.weight * p.dt, loss: q}
		return p, root.balanced()
	}
	return p, false
}

// settle finds the t at which keeping more money stops gaining more than it
// loses. It searches in y above t = w/2 and in −t below, so that whichever of
// the two is small keeps all its digits.
func (s *surface) settle(x float64, spacing spacing, weigh func(point) (gain, loss float64)) (left, right trial) {
	w := s.endowment
	judge := func(z float64, p point) trial {
		gain, loss := weigh(p)
		return trial{z, gain, loss, p}
	}
	nothing := judge(0, s.recall(&s.nothing, x, 0, w))
	if nothing.balanced() || (nothing.excess() > 0 && s.floor == 0) {
		return nothing, nothing
	}
	// A search would need fifty halvings to close on a kink, so look on both sides of each first.
	for i := 0; s.formula != nil && i < s.formula.Kinks(); i++ {
		t, y := s.evaluator.Kink(i, x)
		y -= s.subsistence.Kept
		if step := 0x1p-50 * y; t-step > s.floor && y > 0 {
			left, right = judge(-step, s.at(x, t+step, y-step)), judge(step, s.at(x, t-step, y+step))
			if left.excess() > 0 && right.excess() < 0 {
				left.t, right.t = t, t
				return left, right
			}
		}
	}
	half := judge(-w/2, s.recall(&s.half, x, w/2, w/2))
	if nothing.excess() >= 0 || half.excess() >= 0 {
		transfers := axis{lo: -w / 2, hi: -s.floor, offset: w, natural: w / 2, spacing: spacing}
		return transfers.cross(nothing, half, func(z float64) trial { return judge(z, s.at(x, 0-z, w+z)) })
	}
	nothing.z, half.z = w, w/2
	kept := axis{lo: s.leastKept(), hi: w, natural: w / 2, spacing: spacing}
	left, right = kept.cross(nothing, half, func(y float64) trial {
		if y == kept.lo {
			return judge(y, s.recall(&s.all, x, w, y))
		}
		return judge(y, s.at(x, w-y, y))
	})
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
