package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// bundle is a level x, and the payment t that a member makes with it. The zero bundle is no good and no bill.
type bundle struct{ x, t float64 }

// budget is the bundles that a member under review could choose among. Starting from the
// bundle under review, the member pays for any change of the level, or is refunded.
type budget struct {
	price float64       // for each unit of the change, unless cost is set
	cost  *economy.Cost // if it is set, the member bears the whole change in the good's cost
}

// bundleAt returns the level x with the payment that the member would make for it on a budget. That is its payment
// under review, plus the cost of moving from the level under review to x: the change in the good's whole cost if the
// budget has a cost function, and otherwise the budget's price for each unit.
func (r *reviewer) bundleAt(b budget, x float64) bundle {
	if b.cost != nil {
		return bundle{x, r.t + b.cost.Between(r.x, x)}
	}
	return bundle{x, r.t + b.price*(x-r.x)}
}

// prefers reports whether the member clearly prefers one bundle (a level and its payment) to another.
// Its tolerance keeps a member from objecting to the small errors of the planner's search.
func (r *reviewer) prefers(one, other bundle) bool {
	if r.whole { // a whole level is exact, so the planner's search adds no error
		return prefers(r.setting, r.agent, one, other, numeric.AnswerNoise)
	}
	return prefers(r.setting, r.agent, one, other, numeric.SearchSlack)
}

// prefers reports whether an agent prefers one bundle to another. It does if the change
// of level is worth more than the change of payment, by more than a relative tolerance.
func prefers(s *setting, a *agent, one, other bundle, tolerance float64) bool {
	if enjoysGiving(s, a, one.x) || enjoysGiving(s, a, other.x) {
		utilities := utilityTrial(s, a, one, other)
		return excessBeyondNoise(utilities.gain, utilities.loss) > 0
	}
	extraPayment := one.t - other.t
	// The worth is always measured upwards from the lower level, because
	// no sum may be enough to make up for a move down to level 0.
	worth := 0.0
	switch {
	case one.x > other.x:
		worth = bidFor(s, a, other.x, one.x, other.t)
	case one.x < other.x:
		worth = -a.form.willingnessToPay(s, a, one.x, other.x, one.t)
	}
	return worth > extraPayment+tolerance*math.Abs(extraPayment)
}

// marginAt compares the utility that a little more of the good gains at the level x with the utility
// that paying for it on a budget loses. A positive excess means that the member wants a higher level.
// The loss is raised by the fraction handicap, so that a near tie does not count as a wish to move.
//
// The level x is infeasible if the payment for it is above the endowment or below the least allowed, or if the
// utility needs a higher level to subsist. Then the gain is infinite, with the sign that points back to the level
// under review.
func (r *reviewer) marginAt(b budget, x, handicap float64) trial {
	leastPayment, price := r.terms.Floor, b.price
	if b.cost != nil { // a gift cannot be negative
		leastPayment, price = 0, b.cost.Marginal(x)
	}
	t := r.bundleAt(b, x).t
	if infeasible := t > r.endowment || t < leastPayment || x < r.subsistence.Level; infeasible {
		return trial{z: x, gain: math.Copysign(math.Inf(1), r.x-x)}
	}
	dx, dt := r.form.slopes(r.setting, r.agent, x, t)
	loss := 0.0
	if price != 0 { // dt may be infinite, and ∞·0 is NaN
		loss = -dt * price
	}
	return trial{z: x, gain: dx, loss: loss * (1 + math.Copysign(1, loss)*handicap)}
}

// peakOn returns the smooth level that the member likes best on a budget, which says what it would pay for each
// level. A review uses it to see whether the member would choose another level. A quasi-concave utility has one peak
// along a budget. So it tests the margin just above and just below the level under review, and searches only on a
// side where the utility clearly rises. A utility that is flat there may rise further on, so the search first skips
// the flat stretch. A member who states a benefit in money needs no such skip, since a benefit is concave.
func (r *reviewer) peakOn(b budget) float64 {
	const slack = numeric.SearchSlack
	if above := max(r.x*(1+slack), numeric.LeastLevel, r.subsistence.Level); above < r.top {
		start := r.marginAt(b, above, slack)
		if start.excess() == 0 && !r.inMoney() {
			start = pastPlateau(start, r.top, func(x float64) trial { return r.marginAt(b, x, slack) })
		}
		if start.excess() > 0 {
			peak, _ := r.bracketPeak(b, start.z, r.top, start, slack)
			return peak.z
		}
	}
	if below := r.x * (1 - slack); below > numeric.LeastLevel {
		if start := r.marginAt(b, below, -slack); start.excess() < 0 {
			_, peak := r.bracketPeak(b, numeric.LeastLevel, below, start, -slack)
			if peak.z == numeric.LeastLevel {
				return 0
			}
			return peak.z
		}
	}
	return r.x
}

// bracketPeak searches the levels in [lo, hi] for the one at which more of the good stops being worth its price on a
// budget. It begins at start, and returns the trials on both sides of that level. The price is raised by the fraction
// handicap, so that a near tie does not count as a wish to move.
func (r *reviewer) bracketPeak(b budget, lo, hi float64, start trial, handicap float64) (left, right trial) {
	try := func(x float64) trial { return r.marginAt(b, x, handicap) }
	levels := axis{lo: lo, hi: hi, typical: max(r.x, min(1, hi)), scale: linear}
	return levels.bracketRoot(start, try(numeric.Clamp(2*start.z, lo, hi)), try)
}

// pastPlateau returns the gain and the loss from a little more of the good at the first level that it finds beyond a
// flat stretch of the utility, or at top. For example, max(0, x - 5)*y is flat up to 5 and rises afterwards.
// Without looking beyond the flat stretch, a search would miss that the member wants a higher level.
func pastPlateau(margin trial, top float64, marginAt func(x float64) trial) trial {
	const (
		firstProbe = 1e-9 // of one unit; growing from numeric.LeastLevel would take 150 more probes
		growth     = 4    // from one probe to the next
	)
	for x := max(margin.z, firstProbe*min(top, 1)); x < top && margin.excess() == 0; {
		x = min(growth*x, top)
		margin = marginAt(x)
	}
	return margin
}

// peakOrNothing returns the level that the member prefers of two: peak, which is its best level on the budget b, or 0
// with no bill. The second needs its own test, because following the budget down to level 0 need not bring the
// payment to 0. A tie goes to 0 if the level under review is 0, and otherwise to the peak.
func (r *reviewer) peakOrNothing(peak float64, b budget) float64 {
	if r.x == 0 {
		if peak > 0 && r.prefers(r.bundleAt(b, peak), bundle{}) {
			return peak
		}
		return 0
	}
	if peak > 0 && r.prefers(bundle{}, r.bundleAt(b, peak)) {
		return 0
	}
	return peak
}

// bestReply returns the best level that the member can bring about by changing its own gift, while the other members'
// gifts stay as they are. Voluntary gifts are a Nash equilibrium only if that is the level under review, for every
// member.
func (r *reviewer) bestReply() float64 {
	switch {
	case r.hasOptions():
		return r.bestReplyAmongOptions()
	case r.whole:
		return r.bestWholeReply()
	}
	gifts := budget{cost: r.cost}
	peak := r.peakOn(gifts)
	// If the others' gifts do not cover the fixed cost, giving nothing means level 0, which lies off the budget.
	if othersGive := r.totalCost - r.t; othersGive < r.cost.Fixed() {
		if canStart := r.cost.Fixed()-othersGive < r.endowment; canStart && enjoysGiving(r.setting, r.agent, peak) {
			peak = max(peak, numeric.LeastLevel) // it may pay the fixed cost for the joy of giving alone
		}
		return r.peakOrNothing(peak, gifts)
	}
	return peak
}

// giftNeededFor returns what the member must add to the others' gifts to pay for
// the level x. It is negative if the others give more than that level costs.
func (r *reviewer) giftNeededFor(x float64) float64 { return r.bundleAt(budget{cost: r.cost}, x).t }

// othersCover reports whether the other members' gifts alone pay for the level x, apart from noise.
func (r *reviewer) othersCover(x float64) bool {
	return r.giftNeededFor(x) <= numeric.AnswerNoise*r.totalCost
}

// better compares two bundles of a level and a payment, in the search for a member's best choice. It returns the
// candidate if the member can afford it and clearly prefers it. Otherwise it returns best.
func (r *reviewer) better(best, candidate bundle) bundle {
	if candidate.t <= r.endowment && r.prefers(candidate, best) {
		return candidate
	}
	return best
}

// bestReplyAmongOptions returns the option that the member would bring about by changing its own gift, while the
// others' gifts stay as they are. The member can top up the others' gifts to buy an option that they do not cover. Or
// it can give nothing, and get the dearest option that they do cover.
func (r *reviewer) bestReplyAmongOptions() float64 {
	best, dearestCovered := bundle{r.x, r.t}, 0.0
	for x := 0.0; x <= r.top; x++ {
		if r.othersCover(x) {
			dearestCovered = max(dearestCovered, r.cost.At(x))
		} else {
			best = r.better(best, bundle{x, r.giftNeededFor(x)})
		}
	}
	if r.x != 0 && r.othersCover(r.x) { // the others buy this option anyway, so giving nothing changes nothing
		return best.x
	}
	for x := 0.0; x <= r.top; x++ {
		if r.cost.At(x) == dearestCovered {
			best = r.better(best, bundle{x, 0})
		}
	}
	return best.x
}

// bestWholeReply returns the whole level that the member would bring about by changing its own gift, while the
// others' gifts stay as they are. It compares the level under review with free riding, which is giving nothing and
// getting what the others pay for. It then tries each higher level for as long as a unit may be worth more than the
// one before, since any of those could be best. Beyond them there is a single peak, which it searches for.
func (r *reviewer) bestWholeReply() float64 {
	unitsLost := firstFalse(0, r.x, func(fewer float64) bool { return !r.othersCover(r.x - fewer) })
	freeRiding := bundle{r.x - unitsLost, 0}
	best := r.better(bundle{r.x, r.t}, freeRiding)

	buying := func(x float64) bundle { return bundle{x, max(r.giftNeededFor(x), 0)} }
	x := freeRiding.x + 1
	for last := min(valuesRiseUntil(r.setting, r.agent), r.top); x < last; x++ {
		best = r.better(best, buying(x))
	}
	if x <= r.top && buying(x).t <= r.endowment {
		wantsNextUnit := func(x float64) bool {
			next := buying(x + 1)
			return next.t <= r.endowment && r.prefers(next, buying(x))
		}
		best = r.better(best, buying(firstFalse(x, r.top, wantsNextUnit)))
	}
	return best.x
}

// valuesRiseUntil returns the last unit that the member values above the unit before it, or 0 if there is none. Up to
// that unit the member may have several peaks, so a search for its best level must try each level. Only a preference
// that is stated in money may have such a unit. The form's check finds it, and a population does not store the
// result, so this runs the check again.
func valuesRiseUntil(s *setting, a *agent) float64 {
	if !a.inMoney() {
		return 0
	}
	const mayBeBrief = false // a brief survey could miss a rise
	found, err := a.form.check(s, a, mayBeBrief)
	a.fail(err)
	return found.risesUntil
}

// firstFalse returns the first whole number in [lo, hi) for which holds is false, or hi if there is none.
// Once holds is false, it must stay false for all larger numbers.
//
// It is an exponential search, which probes near lo first. In a review the answer is usually near lo,
// while hi may be astronomical, so a plain bisection would need dozens of tests in place of a few.
func firstFalse(lo, hi float64, holds func(float64) bool) float64 {
	for stride := 1.0; lo < hi; stride *= 2 {
		probe := min(lo+stride-1, lo+math.Floor((hi-lo)/2))
		if holds(probe) {
			lo = probe + 1
		} else {
			hi = probe
		}
	}
	return lo
}
