package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/numeric"
)

func (n *generalUtility) slopes(w *worker, a agent, x, t float64) (dx, dt float64) {
	s := n.bind(w, a)
	switch {
	case x < s.subsistence.Level:
		return math.Inf(1), -1
	case x == 0:
		return formula.LimitAtZero(func(x float64) float64 { return s.rateAt(x, t) }), -1
	}
	p := s.tangentAt(x, t, s.kept(t))
	return p.dx, p.dt
}

func (s *surface) kept(t float64) float64 { return max(s.endowment-t, s.leastKept()) }

func (s *surface) rateAt(x, t float64) float64 {
	p := s.tangentAt(x, t, s.kept(t))
	return rate(p.dx, p.dt)
}

// valueAt returns the utility and its slope in t at any level, 0 included. Below the
// floor it may be undefined, which is no fault: both are then NaN.
func (s *surface) valueAt(x, t float64) (u, dt float64) {
	switch {
	case x < s.subsistence.Level:
		return math.Inf(-1), -1
	case s.formula != nil:
		u, _, dt = s.evaluator.At(x, t, s.kept(t)+s.subsistence.Kept)
		if !math.IsNaN(u) {
			return u, dt
		}
		if t < s.terms.Floor {
			return math.NaN(), math.NaN()
		}
	}
	if x > 0 {
		p := s.tangentAt(x, t, s.kept(t))
		return p.u, p.dt
	}
	u = formula.LimitAtZero(func(x float64) (u float64) {
		u, dt = s.valueAt(x, t)
		return u
	})
	return u, dt
}

// trade follows the indifference curve through (from, t) to the other level.
func (n *generalUtility) trade(w *worker, a agent, from, to, t float64) float64 {
	s := n.bind(w, a)
	target, _ := s.valueAt(from, t)
	there, dt := s.valueAt(to, t)
	switch {
	case math.IsInf(target, -1) && math.IsInf(there, -1):
		return math.Copysign(math.Inf(1), to-from)
	case math.IsInf(target, 0) || math.IsInf(there, 0):
		return there - target
	}

	try := func(extra float64) trial {
		u, dt := s.valueAt(to, t+extra)
		if math.IsNaN(u) || (t+extra < 0 && dt > 0) { // more compensation has stopped helping
			u = math.Inf(1)
		}
		return trial{z: extra, gain: u, loss: target}
	}
	extras := axis{lo: -economy.Huge, hi: s.endowment - t, offset: s.endowment, natural: s.endowment, spacing: linear}
	if s.formula == nil {
		extras.lo = -1e15 * s.endowment // each try costs a message
	}
	guess := (there - target) / -dt
	if !numeric.Finite(guess) || dt > 0 {
		guess = math.Copysign(s.endowment/2, there-target)
	}
	left, right := extras.cross(trial{gain: there, loss: target}, try(min(max(guess, extras.lo), extras.hi)), try)
	extra := closer(left, right).z
	if left.z == extras.lo || (math.IsInf(left.gain, 1) && !right.balanced()) {
		return math.Inf(-1)
	}

	// Over a short step the two values share most of their digits, and the slopes know better.
	noise := 0x1p-48 * math.Abs(target/dt)
	if noise > indifference*math.Abs(extra) && numeric.Finite(noise) && min(from, to) > 0 && t+extra >= s.terms.Floor {
		if bySlopes := s.followSlopes(from, to, t); math.Abs(bySlopes-extra) <= noise {
			return min(bySlopes, extras.hi)
		}
	}
	return extra
}

// followSlopes is trade by one step of Runge and Kutta's classic method.
func (s *surface) followSlopes(from, to, t float64) float64 {
	run := to - from
	slope := func(part, along float64) float64 {
		return s.rateAt(from+part*run, min(max(t+part*run*along, s.terms.Floor, -economy.Huge), s.endowment))
	}
	first := slope(0, 0)
	second := slope(0.5, first)
	third := slope(0.5, second)
	return run * (first + 2*second + 2*third + slope(1, third)) / 6
}
