package bracket

import (
	"cmp"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// plan returns the proven optimum, or failing that the best allocation so far.
func (o *optimum) plan() (plan, bool) {
	p, ok := o.proven()
	if !ok || o.zeroMayTie(p) {
		best, feasible := richest(o.samples)
		if !feasible {
			return plan{}, false
		}
		p = plan{pay: best, value: best}
	}
	p.bound, p.gap = o.gap(p)
	return p, true
}

// zeroMayTie reports whether level 0 has yet to be ruled out beside a proven
// plan. If it is just as good, it is the one to report.
func (o *optimum) zeroMayTie(p plan) bool {
	return p.pay.level() > 0 && o.box[level].lo == o.box[level].least
}

// richest returns the mix of the highest welfare that pays for its level. By
// concavity the mixed contributions yield at least the mixed welfare.
func richest(samples []sample) (best mix, ok bool) {
	most := math.Inf(-1)
	eachBalance(samples, func(m mix) {
		if welfare := m.welfare(); welfare > most && !economy.Saturated(m.a.Welfare) && !economy.Saturated(m.b.Welfare) {
			best, most, ok = m, welfare, true
		}
	})
	return best, ok
}

// proven looks for quotes that meet all the conditions of the optimum to the
// tolerance. Of several it takes those at an end of the level's range, so as to
// report that end exactly, and otherwise the nearest to the best guess.
func (o *optimum) proven() (best plan, ok bool) {
	levels := &o.box[level]
	least := math.Inf(1)
	eachBalance(o.samples, func(pay mix) {
		if !o.fixesContributions(pay) {
			return
		}
		x := pay.of(pay.a.at[level], pay.b.at[level])
		off := math.Abs(search.Distance(levels.guess, x)) + math.Abs(search.Distance(o.box[price].guess, pay.price()))/16
		if levels.atEnd(x) {
			off = -1 / (1 + off)
		}
		if off >= least {
			return
		}
		if value, found := o.support(pay); found {
			best, least, ok = plan{pay: pay, value: value, proven: true}, off, true
		}
	})
	return best, ok
}

// fixesContributions reports whether a mix holds the best way to pay for its
// level. Every contribution rises with the price, so none can be further off
// than the sum is at the nearer of the two quotes.
func (o *optimum) fixesContributions(m mix) bool {
	if m.a == m.b {
		// Money may be left over only if it is worth nothing on welfare's own scale.
		worthless := m.a.at[price] == search.LeastPrice && -m.a.excess[price]*search.LeastPrice < 1e-30*math.Abs(m.a.Welfare)
		return m.a.excess[price] == 0 || worthless
	}
	if !numeric.Within(m.a.at[price], m.b.at[price], o.Tolerance/2) || !numeric.Within(m.a.at[level], m.b.at[level], o.Tolerance/2) {
		return false
	}
	return numeric.Within(m.a.at[price], m.b.at[price], numeric.Resolution) ||
		min(m.a.excess[price], -m.b.excess[price]) <= o.Tolerance/4*o.Terms.UnitCost*m.level()
}

// support proves pay's level optimal, and returns the mix of quotes beside it
// whose marginal values add up to the marginal cost.
//
// The proof is the level's bracket. Where many levels are optimal that never
// closes, and pay's own quotes must instead meet the conditions to the resolution.
func (o *optimum) support(pay mix) (mix, bool) {
	levels := &o.box[level]
	x, oneLevel := pay.a.at[level], pay.a.at[level] == pay.b.at[level]
	content := func(s *sample) bool {
		return s.excess[level] == 0 || x == levels.most && s.excess[level] > 0 || x == levels.least && s.excess[level] < 0
	}
	bracketed := func(s *sample) bool {
		return numeric.Within(s.at[level], levels.lo, o.Tolerance/2) && numeric.Within(s.at[level], levels.hi, o.Tolerance/2)
	}
	proven := bracketed(pay.a) && bracketed(pay.b)
	switch {
	case oneLevel && content(pay.a) && content(pay.b):
		return pay, proven || numeric.Within(pay.a.at[price], pay.b.at[price], numeric.Resolution)
	case !proven:
		return mix{}, false
	case math.Abs(pay.a.excess[level]-pay.b.excess[level]) > o.Tolerance/2*pay.a.size[level] &&
		pay.a.excess[price]-pay.b.excess[price] > o.Tolerance*o.Terms.UnitCost*x:
		// The answers move so fast here that only pay's own values go with its contributions.
		return pay, math.Abs(pay.of(pay.a.excess[level], pay.b.excess[level])) <= o.Tolerance/2*pay.a.size[level]
	}

	var up, down *sample
	for k := range o.samples {
		s := &o.samples[k]
		if !bracketed(s) || !numeric.Within(s.at[price], pay.price(), o.Tolerance/2) || !s.exact() {
			continue
		}
		if s.excess[level] >= 0 && (up == nil || s.excess[level] < up.excess[level]) {
			up = s
		}
		if s.excess[level] <= 0 && (down == nil || s.excess[level] > down.excess[level]) {
			down = s
		}
	}
	if up == nil || down == nil {
		return mix{}, false
	}
	return cancel(level, up, down), true
}

// gap returns an upper bound on the optimum, and how far the plan's welfare can
// be below the optimum, relative to the worth of the cost.
//
// A sample's tangent bounds the optimum by W + q·(T − c·x) + (P − c·q)·(x* − x),
// and x* lies in its bracket. In the mix of the plan's own two tangents W drops
// out, and with it the rounding that would swamp a small gap.
func (o *optimum) gap(p plan) (bound, gap float64) {
	lo, hi := o.box[level].lo, o.box[level].hi
	if lo == o.box[level].least {
		lo = 0
	}
	above := func(s *sample, x float64) float64 {
		surplus := s.Contribution - o.Terms.UnitCost*s.level
		return s.at[price]*surplus + (s.Marginal-s.cost)*(x-s.level)
	}
	m := p.pay
	gap = max(m.wa*above(m.a, lo)+m.wb*above(m.b, lo), m.wa*above(m.a, hi)+m.wb*above(m.b, hi))
	if !numeric.Finite(gap) {
		gap = economy.Huge
	}
	welfare := m.welfare()
	for k := range o.samples {
		s := &o.samples[k]
		rounding := numeric.AnswerNoise * (math.Abs(s.Welfare) + math.Abs(welfare) + s.at[price]*s.size[price] + s.size[level]*max(hi, s.level))
		if g := s.Welfare - welfare + max(above(s, lo), above(s, hi)) + rounding; g < gap && s.exact() && !economy.Saturated(s.Welfare) {
			gap = g
		}
	}
	gap = max(gap, 0)
	cost := o.Terms.UnitCost * cmp.Or(m.level(), o.Scale())
	return economy.Saturate(welfare + gap), max(search.RelativeGap(gap, welfare, p.price(), cost), search.LeastGap)
}
