package bracket

import (
	"math"

	"publicgood/internal/economy"
)

// plan returns the proven optimum, or failing that the best allocation so far.
func (w *welfareSearch) plan() (plan, bool) {
	p, ok := w.proven()
	if !ok || w.zeroMayTie(p) {
		best, feasible := richest(w.samples)
		if !feasible {
			return plan{}, false
		}
		p = plan{pay: best, value: best}
	}
	p.bound, p.gap = w.gap(p)
	return p, true
}

// zeroMayTie reports whether level 0 has yet to be ruled out beside a proven
// plan. If it is just as good, it is the one to report.
func (w *welfareSearch) zeroMayTie(p plan) bool {
	return p.pay.level() > 0 && w.box[level].lo == w.box[level].least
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
func (w *welfareSearch) proven() (best plan, ok bool) {
	levels := &w.box[level]
	least := math.Inf(1)
	eachBalance(w.samples, func(pay mix) {
		if !w.fixesContributions(pay) {
			return
		}
		x := pay.of(pay.a.at[level], pay.b.at[level])
		off := math.Abs(distance(levels.guess, x)) + math.Abs(distance(w.box[price].guess, pay.price()))/16
		if levels.atEnd(x) {
			off = -1 / (1 + off)
		}
		if off >= least {
			return
		}
		if value, found := w.support(pay); found {
			best, least, ok = plan{pay: pay, value: value, proven: true}, off, true
		}
	})
	return best, ok
}

// fixesContributions reports whether a mix holds the best way to pay for its
// level. Every contribution rises with the price, so none can be further off
// than the sum is at the nearer of the two quotes.
func (w *welfareSearch) fixesContributions(m mix) bool {
	if m.a == m.b {
		// Money may be left over only if it is worth nothing on welfare's own scale.
		worthless := m.a.at[price] == leastPrice && -m.a.pull[price]*leastPrice < 1e-30*math.Abs(m.a.Welfare)
		return m.a.pull[price] == 0 || worthless
	}
	if !within(m.a.at[price], m.b.at[price], w.Tolerance/2) || !within(m.a.at[level], m.b.at[level], w.Tolerance/2) {
		return false
	}
	return within(m.a.at[price], m.b.at[price], resolution) ||
		min(m.a.pull[price], -m.b.pull[price]) <= w.Tolerance/4*w.Terms.UnitCost*m.level()
}

// support proves pay's level optimal, and returns the mix of quotes beside it
// whose marginal values add up to the marginal cost.
//
// The proof is the level's bracket. Where many levels are optimal that never
// closes, and pay's own quotes must instead meet the conditions to the resolution.
func (w *welfareSearch) support(pay mix) (mix, bool) {
	levels := &w.box[level]
	x, oneLevel := pay.a.at[level], pay.a.at[level] == pay.b.at[level]
	content := func(s *sample) bool {
		return s.pull[level] == 0 || x == levels.most && s.pull[level] > 0 || x == levels.least && s.pull[level] < 0
	}
	bracketed := func(s *sample) bool {
		return within(s.at[level], levels.lo, w.Tolerance/2) && within(s.at[level], levels.hi, w.Tolerance/2)
	}
	proven := bracketed(pay.a) && bracketed(pay.b)
	switch {
	case oneLevel && content(pay.a) && content(pay.b):
		return pay, proven || within(pay.a.at[price], pay.b.at[price], resolution)
	case !proven:
		return mix{}, false
	case math.Abs(pay.a.pull[level]-pay.b.pull[level]) > w.Tolerance/2*pay.a.size[level] &&
		pay.a.pull[price]-pay.b.pull[price] > w.Tolerance*w.Terms.UnitCost*x:
		// The answers move so fast here that only pay's own values go with its contributions.
		return pay, math.Abs(pay.of(pay.a.pull[level], pay.b.pull[level])) <= w.Tolerance/2*pay.a.size[level]
	}

	var up, down *sample
	for k := range w.samples {
		s := &w.samples[k]
		if !bracketed(s) || !within(s.at[price], pay.price(), w.Tolerance/2) || !s.exact() {
			continue
		}
		if s.pull[level] >= 0 && (up == nil || s.pull[level] < up.pull[level]) {
			up = s
		}
		if s.pull[level] <= 0 && (down == nil || s.pull[level] > down.pull[level]) {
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
func (w *welfareSearch) gap(p plan) (bound, gap float64) {
	lo, hi := w.box[level].lo, w.box[level].hi
	if lo == w.box[level].least {
		lo = 0
	}
	above := func(s *sample, x float64) float64 {
		surplus := s.Contribution - w.Terms.UnitCost*s.level
		return s.at[price]*surplus + (s.Marginal-s.cost)*(x-s.level)
	}
	m := p.pay
	gap = max(m.wa*above(m.a, lo)+m.wb*above(m.b, lo), m.wa*above(m.a, hi)+m.wb*above(m.b, hi))
	if !finite(gap) {
		gap = economy.Huge
	}
	welfare := m.welfare()
	for k := range w.samples {
		s := &w.samples[k]
		rounding := answerNoise * (math.Abs(s.Welfare) + math.Abs(welfare) + s.at[price]*s.size[price] + s.size[level]*max(hi, s.level))
		if g := s.Welfare - welfare + max(above(s, lo), above(s, hi)) + rounding; g < gap && s.exact() && !economy.Saturated(s.Welfare) {
			gap = g
		}
	}
	gap = max(gap, 0)
	const rounding = 0x1p-52 // of the contributions, which no bound can undercut
	return economy.Clamp(welfare + gap), max(relativeGap(gap, welfare, p.price(), m.level(), w.Terms), rounding)
}

// relativeGap divides a gap in welfare by q·c·x, or at level 0 by q·c·L. Where
// money is worth nothing it is no measure, and the welfare takes its place.
func relativeGap(gap, welfare, q, x float64, terms economy.Terms) float64 {
	if q == 0 {
		return economy.Clamp(gap / max(math.Abs(welfare), 1))
	}
	if x == 0 {
		x = terms.MaxLevel
	}
	return economy.Clamp(gap / max(q, leastPrice) / terms.UnitCost / x)
}
