package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// A gain cannot rank two outcomes at different levels, because what money is worth to a member with a utility
// depends on the level. So this file moves each outcome along the member's indifference curve to one reference level.
// The payment there is the outcome's equivalent payment. At one level a lower payment is always better, so the
// equivalent payments rank the outcomes exactly as the utility does.

// EquivalentGain returns the gain that agent i would need at the reference level, to be as well off as it is with
// the level and its payment. For one reference it rises strictly with the agent's utility, and it is 0 for no good
// and no bill. For a member in money it is the Gain. It is NaN if no payment at the reference is equivalent.
//
// An agent that cannot put a price on the reference level is measured at level 0. For example, with the utility
// sqrt(x) + sqrt(y), a level above the endowment is better than having none of the good even if it takes all the money.
// So is an agent whom the reference level harms by more than its endowment. With ln(y) - x, it takes e^100 endowments
// to make up for the level 100, and figures of that size would hide all other members' in a sum.
func (p *Population) EquivalentGain(i int, terms economy.Terms, reference, level, paid float64) float64 {
	w := borrowWorker(newSetting(terms))
	defer w.release()
	s, a := w.loadUnweighted(p, i)
	outcome, nothing := bundle{level, paid}, bundle{}
	if a.inMoney() || outcome == nothing {
		return gain(s, a, level, paid)
	}
	// The choice of the level must not depend on the outcome, or two outcomes could be measured at different levels.
	for _, at := range [...]float64{reference, noGood} {
		if worth := equivalentPayment(s, a, nothing, at); worth >= -a.endowment {
			return worth - equivalentPayment(s, a, outcome, at)
		}
	}
	return math.NaN()
}

// Change returns in money how much better off agent i is after a change of the level and of its payment. Its sign is
// that of the change in the agent's utility. Both outcomes are measured at the level before the change. If one has no
// equivalent payment there, they are measured at the level after it, or else at level 0. Failing that it is NaN.
func (p *Population) Change(i int, terms economy.Terms, levelBefore, paidBefore, levelAfter, paidAfter float64) float64 {
	w := borrowWorker(newSetting(terms))
	defer w.release()
	s, a := w.loadUnweighted(p, i)
	before, after := bundle{levelBefore, paidBefore}, bundle{levelAfter, paidAfter}
	for _, at := range [...]float64{levelBefore, levelAfter, noGood} {
		if change := equivalentPayment(s, a, before, at) - equivalentPayment(s, a, after, at); !math.IsNaN(change) {
			return change
		}
	}
	return math.NaN()
}

// equivalentPayment returns the most that the agent could pay for the level, and be as well off as with the outcome.
// It is NaN if there is no such payment. A failure at one level says nothing about another, so it is not kept.
func equivalentPayment(s *setting, a *agent, outcome bundle, level float64) float64 {
	if !a.inMoney() {
		// A utility is undefined beyond the endowment, as for a liar who is billed the money that it needs to subsist.
		if outcome.t > a.endowment*(1+numeric.SumNoise) {
			return math.NaN()
		}
		outcome.t = min(outcome.t, a.endowment)
	}
	payment := reportable(a, a.form.equivalentPayment(s, a, outcome, level))
	a.failure = nil
	return payment
}

// equivalentPayment searches for the largest payment at which the level has the utility of the outcome.
//
// To some members nothing is worse than having none of the good, whatever money they keep: U is 0 then for x*y, and
// −∞ for ln(x) + ln(y). Such a member would give all its money for any level, so an outcome that is as bad as
// having none of the good is equivalent to paying the endowment.
func (numericalUtility) equivalentPayment(s *setting, a *agent, outcome bundle, level float64) float64 {
	f, w := newSurface(s, a), a.endowment
	utility := func(x, t float64) float64 {
		u, _ := f.valueAt(x, t)
		return u
	}
	target := utility(outcome.x, outcome.t)
	if f.isLinearInMoney() { // such a utility extends beyond the endowment
		unpaid, dt := f.valueAt(level, noPayment)
		return (unpaid - target) / -dt
	}
	without, payingAll := utility(noGood, noPayment), utility(level, w)
	needsGood := math.IsInf(without, -1) || utility(noGood, w) == without
	switch {
	case needsGood && target == without:
		return w
	case payingAll > target, needsGood && payingAll == target, !numeric.Finite(target):
		return math.NaN()
	}
	return f.largestPaymentFor(target, level)
}

// largestPaymentFor returns the largest payment at which the level still has the target utility, or NaN if no
// payment reaches the target. Paying the whole endowment must not be better than the target.
//
// The utility may rise with the payment at first, as it does for a member who enjoys giving, or be flat, as min(x, y)
// is. The search counts all such payments as too low. So it ends at the root on the falling side, or else at the peak.
func (f *surface) largestPaymentFor(target, level float64) float64 {
	w := f.endowment
	try := func(t float64) trial {
		u, dt := f.valueAt(level, t)
		if beforeTheFall := math.IsNaN(u) || dt > 0 || (dt == 0 && u >= target); beforeTheFall {
			u = math.Inf(1)
		}
		return trial{z: t, gain: u, loss: target}
	}
	payments := axis{lo: -largestFigure, hi: w, offset: w, typical: w, scale: linear}
	left, right := payments.bracketRoot(try(noPayment), try(w/2), try)
	peakUtility, _ := f.valueAt(level, right.z)
	endedAtLowPeak := math.IsInf(left.gain, 1) && excessBeyondNoise(peakUtility, target) < 0
	if left.z == payments.lo || endedAtLowPeak {
		return math.NaN()
	}
	near, _ := byBalance(left, right)
	return near.z
}
