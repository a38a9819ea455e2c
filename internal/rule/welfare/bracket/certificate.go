package bracket

import (
	"cmp"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// plan returns the proven optimum, or failing that the best feasible allocation so far, with its gap. It reports
// false if no samples pay for their level yet. The gap bounds the welfare that the allocation may lose. A proven
// optimum is passed over while level 0 may tie with it, because the least optimal level is the one to report.
func (o *saddleSearch) plan() (plan, bool) {
	p, ok := o.provenPlan()
	if !ok || o.zeroMayTie(p) {
		best, feasible := bestFeasible(o.samples)
		if !feasible {
			return plan{}, false
		}
		p = plan{pay: best, value: best}
	}
	p.bound, p.gap = o.gap(p)
	return p, true
}

// zeroMayTie reports whether a proven plan has a positive level while the bracket still includes
// level 0. Level 0 may then be just as good, and the least optimal level is the one to report.
func (o *saddleSearch) zeroMayTie(p plan) bool {
	return p.pay.level() > 0 && o.box[level].lo == o.box[level].least
}

// bestFeasible returns the mix of samples that has the highest welfare among those that pay for their level, and
// whether there is one. Utilities are concave, so the mixed contributions yield at least the mixed welfare. A
// welfare that has overflowed (is saturated) cannot be compared, so its mixes are skipped.
func bestFeasible(samples []sample) (best mix, ok bool) {
	most := math.Inf(-1)
	eachFeasibleMix(samples, func(m mix) {
		finite := !economy.Saturated(m.a.Welfare) && !economy.Saturated(m.b.Welfare)
		if welfare := m.welfare(); welfare > most && finite {
			best, most, ok = m, welfare, true
		}
	})
	return best, ok
}

// provenPlan looks for a mix, or weighted mean of two samples, that meets all the conditions of the optimum to the
// tolerance, and reports whether there is one. Of several it takes the one with the lowest rank, which prefers level
// 0 or the cap, and then nearness to the search's guess.
func (o *saddleSearch) provenPlan() (best plan, ok bool) {
	bestRank := math.Inf(1)
	eachFeasibleMix(o.samples, func(pay mix) {
		if !o.provesContributions(pay) {
			return
		}
		rank := o.rank(pay)
		if rank >= bestRank {
			return
		}
		if value, proven := o.proveLevel(pay); proven {
			best, bestRank, ok = plan{pay: pay, value: value, proven: true}, rank, true
		}
	})
	return best, ok
}

// rank orders mixes that all meet the tolerance, the best lowest. A mix at an end of the level's range comes
// first, so that level 0 or the cap is reported exactly. Otherwise the nearer to the guess, the better.
func (o *saddleSearch) rank(m mix) float64 {
	const priceDiscount = 16 // an error in the price matters less to the result than one in the level
	x := m.of(m.a.at[level], m.b.at[level])
	distance := math.Abs(numeric.LogDistance(o.box[level].guess, x)) +
		math.Abs(numeric.LogDistance(o.box[price].guess, m.price()))/priceDiscount
	if o.box[level].atEnd(x) {
		return -1 / (1 + distance) // negative, and still rising with the distance
	}
	return distance
}

// provesContributions reports whether a mix's contributions are, to the tolerance, the best way to pay for its
// level. Its two quotes must be close together. Each agent's contribution rises with the price, so none is further
// from its best value than the sum is from the cost at the nearer quote. That error must be small, unless the two
// prices cannot be told apart: the contributions then jump there, and any mix of them is best. A mix of a single
// sample must pay the cost exactly, or leave over only money that is worth nothing.
func (o *saddleSearch) provesContributions(m mix) bool {
	if m.a == m.b {
		return m.a.excess[price] == 0 || m.a.leavesWorthlessMoney()
	}
	if !o.isClose(m.a.at[price], m.b.at[price]) || !o.isClose(m.a.at[level], m.b.at[level]) {
		return false
	}
	return m.hasOnePrice() || min(m.a.excess[price], -m.b.excess[price]) <= o.Tolerance/4*o.Terms.UnitCost*m.level()
}

// leavesWorthlessMoney reports whether the money that a sample has left over adds nothing to welfare. The sample
// must be at the least price, which stands for 0, and the weights must not be so tiny that this price matters.
func (s *sample) leavesWorthlessMoney() bool {
	const invisible = 1e-30 // as a fraction of the welfare, this is far below its rounding
	return s.at[price] == search.LeastPrice && -s.excess[price]*search.LeastPrice < invisible*math.Abs(s.Welfare)
}

// hasOnePrice reports whether the prices of a mix's two samples differ only by rounding.
func (m mix) hasOnePrice() bool {
	return numeric.Within(m.a.at[price], m.b.at[price], numeric.Resolution)
}

// isClose reports whether two levels or two prices are within half the tolerance. Two
// figures that are both so close to a third are within the whole tolerance of each other.
func (o *saddleSearch) isClose(a, b float64) bool { return numeric.Within(a, b, o.Tolerance/2) }

// isAtOptimalLevel reports whether a sample's level is close to both
// ends of the level's bracket, and so to the optimum.
func (o *saddleSearch) isAtOptimalLevel(s *sample) bool {
	return o.isClose(s.at[level], o.box[level].lo) && o.isClose(s.at[level], o.box[level].hi)
}

// wantsNoOtherLevel reports whether a sample meets the first-order condition on the level: the marginal
// welfare equals the marginal cost, or the sample is at an end of the range and its excess points beyond that end.
func (o *saddleSearch) wantsNoOtherLevel(s *sample) bool {
	x, excess := s.at[level], s.excess[level]
	return excess == 0 || x == o.box[level].most && excess > 0 || x == o.box[level].least && excess < 0
}

// proveLevel reports whether the level of the mix pay is proven optimal. If so, it also returns the mix
// that gives the personal prices, which is one near pay whose marginal welfare equals the marginal cost.
//
// The usual proof is that the bracket on the level has closed around pay. If many levels are optimal the bracket
// never closes, and pay's own samples must instead meet the first-order condition at a single price.
func (o *saddleSearch) proveLevel(pay mix) (value mix, proven bool) {
	a, b := pay.a, pay.b
	bracketed := o.isAtOptimalLevel(a) && o.isAtOptimalLevel(b)
	if a.at[level] == b.at[level] && o.wantsNoOtherLevel(a) && o.wantsNoOtherLevel(b) {
		return pay, bracketed || pay.hasOnePrice()
	}
	if !bracketed {
		return mix{}, false
	}
	allowedExcess := o.Tolerance / 2 * a.size[level]
	marginalJumps := math.Abs(a.excess[level]-b.excess[level]) > allowedExcess
	contributionsJump := a.excess[price]-b.excess[price] > o.Tolerance*o.Terms.UnitCost*a.at[level]
	if marginalJumps && contributionsJump {
		// The answers change so fast here that only pay's own marginal values belong with its contributions.
		return pay, math.Abs(pay.of(a.excess[level], b.excess[level])) <= allowedExcess
	}
	return o.balanceMarginals(pay.price())
}

// balanceMarginals returns a mix whose marginal welfare equals the marginal cost, and whether there is one. Among
// the samples close to the optimal level and to this price, it mixes the two with the smallest excess of each sign.
// The agents' personal prices are taken from this mix, because they must add up to the marginal cost.
func (o *saddleSearch) balanceMarginals(q float64) (mix, bool) {
	var up, down *sample
	for k := range o.samples {
		s := &o.samples[k]
		if !o.isAtOptimalLevel(s) || !o.isClose(s.at[price], q) || !s.exact() {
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
	return mixToCancel(level, up, down), true
}

// gap returns an upper bound on the optimal welfare. It also returns how far the
// plan's welfare can be below the optimum, scaled by search.RelativeGap.
//
// Each sample's tangent bounds the optimal welfare by W + q·(T − c·x) + (P − c·q)·(x* − x), where W, T and P are its
// summed welfare, contributions and marginal welfare at level x and price q, c is the unit cost, and the optimal
// level x* lies in its bracket. gap takes the least of those bounds, and of one more: the mix of the plan's own two
// tangents. In that mix W drops out, and with it the rounding that would swamp a small gap.
func (o *saddleSearch) gap(p plan) (bound, gap float64) {
	lo, hi := o.box[level].lo, o.box[level].hi
	if lo == o.box[level].least {
		lo = 0
	}
	// above returns how far a sample's tangent lies above its own welfare, if the optimal level is x.
	above := func(s *sample, x float64) float64 {
		surplus := s.Contribution - o.Terms.UnitCost*s.level
		return s.at[price]*surplus + (s.Marginal-s.marginalCost)*(x-s.level)
	}
	m := p.pay
	gap = max(m.wa*above(m.a, lo)+m.wb*above(m.b, lo), m.wa*above(m.a, hi)+m.wb*above(m.b, hi))
	if !numeric.Finite(gap) {
		gap = economy.Huge
	}
	welfare := m.welfare()
	for k := range o.samples {
		s := &o.samples[k]
		if !s.exact() || economy.Saturated(s.Welfare) {
			continue
		}
		magnitude := math.Abs(s.Welfare) + math.Abs(welfare) + s.at[price]*s.size[price] + s.size[level]*max(hi, s.level)
		byTangent := s.Welfare - welfare + max(above(s, lo), above(s, hi)) + numeric.AnswerNoise*magnitude
		if byTangent < gap {
			gap = byTangent
		}
	}
	gap = max(gap, 0)
	cost := o.Terms.UnitCost * cmp.Or(m.level(), o.LevelScale())
	return economy.Saturate(welfare + gap), max(search.RelativeGap(gap, welfare, p.price(), cost), search.LeastGap)
}
