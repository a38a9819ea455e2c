package utility

import (
	"math"

	"publicgood/internal/economy"
)

// plan is a level, and what a member pays for it.
type plan struct{ x, t float64 }

// path is the plans that a member under review could choose. It pays for any change
// of the level at its own price a unit, or at the good's cost if that is set.
type path struct {
	price float64
	cost  *economy.Cost
}

func (r *reviewer) planAt(p path, x float64) plan {
	if p.cost != nil {
		return plan{x, r.t + p.cost.Between(r.x, x)}
	}
	return plan{x, r.t + p.price*(x-r.x)}
}

// prefers reports whether one plan is better than another by more than the slack.
func (r *reviewer) prefers(one, other plan) bool {
	extra, allowed := one.t-other.t, slack
	if r.whole { // nothing there is found by approximation
		allowed = indifference
	}
	worth := 0.0
	switch {
	case one.x > other.x:
		worth = offer(r.worker, r.form, r.own, other.x, one.x, other.t)
	case one.x < other.x: // a level of 0 is a sound start, and may be the end of no trade
		worth = -r.form.trade(r.worker, r.own, one.x, other.x, one.t)
	}
	return worth > extra+allowed*math.Abs(extra)
}

// weigh compares what a little more of the level x gains and loses along a path, with
// the loss raised by the part handicap. Where the member cannot pay, or would be
// paid more than is allowed, the result points back to the level under review.
func (r *reviewer) weigh(p path, x, handicap float64) trial {
	least, price := r.terms.Floor, p.price
	if p.cost != nil {
		least, price = 0, p.cost.Marginal(x)
	}
	t := r.planAt(p, x).t
	if t > r.own.endowment || t < least || x < r.subsistence.Level {
		return trial{z: x, gain: math.Copysign(math.Inf(1), r.x-x)}
	}
	dx, dt := r.form.slopes(r.worker, r.own, x, t)
	loss := 0.0
	if price != 0 {
		loss = -dt * price
	}
	return trial{z: x, gain: dx, loss: loss * (1 + math.Copysign(1, loss)*handicap)}
}

// bestOn returns the level that the member likes best on a path. Along it a
// quasi-concave utility has one peak, so the slopes on each side tell where that is.
func (r *reviewer) bestOn(p path) float64 {
	above, below := max(r.x*(1+slack), leastLevel, r.subsistence.Level), r.x*(1-slack)
	climb := func(lo, hi float64, first trial, handicap float64) (left, right trial) {
		try := func(x float64) trial { return r.weigh(p, x, handicap) }
		levels := axis{lo: lo, hi: hi, natural: max(r.x, min(1, hi)), spacing: linear}
		return levels.cross(first, try(min(max(2*first.z, lo), hi)), try)
	}
	if above < r.top {
		first := r.weigh(p, above, slack)
		if first.excess() == 0 && !r.kind.inMoney() {
			first = r.pastPlateau(p, first)
		}
		if first.excess() > 0 {
			best, _ := climb(first.z, r.top, first, slack)
			return best.z
		}
	}
	if below > leastLevel {
		if first := r.weigh(p, below, -slack); first.excess() < 0 {
			_, best := climb(leastLevel, below, first, -slack)
			if best.z == leastLevel {
				return 0
			}
			return best.z
		}
	}
	return r.x
}

// pastPlateau looks for a rise beyond a stretch on which the utility is flat, as max(0, x - 5)*y is at first.
func (r *reviewer) pastPlateau(p path, flat trial) trial {
	for x := max(flat.z, 1e-9*min(r.top, 1)); x < r.top && flat.excess() == 0; {
		x = min(4*x, r.top)
		flat = r.weigh(p, x, slack)
	}
	return flat
}

// bestOrNone returns the best of the level under review, a peak on the path, and having no good at no cost.
func (r *reviewer) bestOrNone(peak float64, p path) float64 {
	if r.x == 0 {
		if peak > 0 && r.prefers(r.planAt(p, peak), plan{}) {
			return peak
		}
		return 0
	}
	if peak > 0 && r.prefers(plan{}, r.planAt(p, peak)) {
		return 0
	}
	return peak
}

// bestGift returns the best level that the member can bring about, given the others' gifts.
func (r *reviewer) bestGift() float64 {
	if r.whole {
		return r.bestWholeGift()
	}
	gifts := path{cost: r.cost}
	peak := r.bestOn(gifts)
	// The others' gifts alone may not meet the fixed cost, and then the path ends short of giving nothing.
	if r.steps[0].costTo-r.t < r.cost.Fixed() {
		return r.bestOrNone(peak, gifts)
	}
	return peak
}

// bestWholeGift is bestGift among whole levels or options.
func (r *reviewer) bestWholeGift() float64 {
	gifts := path{cost: r.cost}
	best, rounding := plan{r.x, r.t}, indifference*r.steps[0].costTo
	consider := func(p plan) {
		if p.t <= r.own.endowment && r.prefers(p, best) {
			best = p
		}
	}
	coveredByOthers := func(x float64) bool { return r.planAt(gifts, x).t <= rounding }

	if len(r.terms.Options) > 0 {
		others := 0.0 // the cost of the dearest option that the others pay for
		for x := 0.0; x <= r.top; x++ {
			if coveredByOthers(x) {
				others = max(others, r.cost.At(x))
			} else {
				consider(r.planAt(gifts, x))
			}
		}
		// That is what it gets by giving nothing. It has no say in an option that the others have already chosen.
		for x := 0.0; x <= r.top && (r.x == 0 || !coveredByOthers(r.x)); x++ {
			if r.cost.At(x) == others {
				consider(plan{x, 0})
			}
		}
		return best.x
	}

	without := r.x - firstFailure(0, r.x, func(fewer float64) bool { return !coveredByOthers(r.x - fewer) })
	consider(plan{without, 0})
	own := func(x float64) plan { return plan{x, max(r.planAt(gifts, x).t, 0)} }
	x := without + 1
	for last := min(r.mayRiseUntil(), r.top); x < last; x++ {
		consider(own(x))
	}
	if x <= r.top && own(x).t <= r.own.endowment {
		consider(own(firstFailure(x, r.top, func(x float64) bool {
			next := own(x + 1)
			return next.t <= r.own.endowment && r.prefers(next, own(x))
		})))
	}
	return best.x
}

// mayRiseUntil returns a level from which the member's values are sure to fall.
func (r *reviewer) mayRiseUntil() float64 {
	r.risesUntil = 0
	if r.kind.inMoney() {
		r.fail(r.form.check(r.worker, r.own))
	}
	return r.risesUntil
}

// firstFailure returns the first whole number from lo at which holds fails, or hi if
// none before it does. holds must not be true again afterwards.
func firstFailure(lo, hi float64, holds func(float64) bool) float64 {
	for stride := 1.0; lo < hi; stride *= 2 {
		at := min(lo+stride-1, lo+math.Floor((hi-lo)/2))
		if holds(at) {
			lo = at + 1
		} else {
			hi = at
		}
	}
	return lo
}
