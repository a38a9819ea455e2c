package utility

import (
	"cmp"
	"fmt"
	"math"
)

// surface is one agent's utility, ready to be evaluated by one worker. Its
// endowment, and every y, leave out the money that the agent needs to subsist.
type surface struct {
	*generalUtility
	agent
	*worker

	// Quotes often share a level, and every search in t starts from the same points.
	nothing, half, all memo
	// A search ends between two points, which are usually its last.
	latest [2]memo
	newer  int
}

// tangent is the utility and its slopes. Searches use it and not a point,
// because the compiler keeps a struct of up to four numbers in registers.
type tangent struct{ u, dx, dt float64 }

// point is a place, with the tangent there.
type point struct {
	x, t float64
	tangent
}

func (p point) place() string { return fmt.Sprintf("x = %.6g, t = %.6g", p.x, p.t) }

// memo is the tangent at a place that was evaluated before.
type memo struct {
	x, t, y float64
	tangent
}

func (m *memo) isAt(x, t, y float64) bool { return m.x == x && m.t == t && m.y == y }

func (n *generalUtility) bind(w *worker, a agent) surface {
	return surface{generalUtility: n, agent: a, worker: w}
}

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

func (s *surface) at(x, t, y float64) point { return point{x, t, s.tangentAt(x, t, y)} }

// tangentAt evaluates the utility. After a failure it is flat, which ends any search.
func (s *surface) tangentAt(x, t, y float64) (at tangent) {
	if s.failure != nil {
		return tangent{}
	}
	if s.formula != nil {
		at.u, at.dx, at.dt = s.evaluator.At(x, t, y+s.subsistence.Kept)
	} else {
		var err error
		if at.u, at.dx, at.dt, err = s.model.At(x, t, y); err != nil {
			s.fail(refuse("utility", "could not be evaluated at %s: %v", point{x: x, t: t}.place(), err))
			return tangent{}
		}
	}
	if math.IsNaN(at.u) || math.IsNaN(at.dx) || math.IsNaN(at.dt) {
		s.fail(s.undefinedAt(point{x: x, t: t}))
		return tangent{}
	}
	return at
}

// recall is tangentAt, but does not repeat the last two evaluations, nor those at t = 0, w/2 and w.
func (s *surface) recall(x, t, y float64) tangent {
	var m *memo
	switch t {
	case 0:
		m = &s.nothing
	case y:
		m = &s.half
	case s.endowment:
		m = &s.all
	default:
		if !s.latest[s.newer].isAt(x, t, y) {
			s.newer = 1 - s.newer
		}
		m = &s.latest[s.newer]
	}
	if !m.isAt(x, t, y) {
		m.x, m.t, m.y, m.tangent = x, t, y, s.tangentAt(x, t, y)
	}
	return m.tangent
}
