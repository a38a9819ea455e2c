package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// A member with a warm glow enjoys giving: its utility rises with its own gift at first, and falls later, as
// ln(x) + ln(y) + ln(t) does. Only the voluntary outcome takes such a member. A willingness to pay cannot rank its
// choices, since it may dislike a lower payment. So the functions here compare its utilities directly.

// enjoysGiving reports whether the agent's utility rises with its first gift, at the level x. The utility is
// quasi-concave, so if it does not rise there it rises nowhere.
func enjoysGiving(s *setting, a *agent, x float64) bool {
	if _, isNumerical := a.form.(numericalUtility); !isNumerical {
		return false
	}
	_, dt := a.form.slopes(s, a, max(x, numeric.LeastLevel), leastPayment*a.endowment)
	return dt > 0
}

// utilityTrial weighs the utility of one bundle, as the gain, against that of another, as the loss. Far out, one
// more whole unit changes a utility by less than its rounding. The slopes between the bundles then decide.
func utilityTrial(s *setting, a *agent, one, other bundle) trial {
	f := newSurface(s, a)
	gain, _ := f.valueAt(one.x, one.t)
	loss, _ := f.valueAt(other.x, other.t)
	extraLevel := one.x - other.x
	if isShort := math.Abs(extraLevel) < numeric.SearchSlack*one.x; isShort && excessBeyondNoise(gain, loss) == 0 {
		dx, dt := a.form.slopes(s, a, (one.x+other.x)/2, (one.t+other.t)/2)
		gain, loss = dx*extraLevel, lossByPaying(dt, one.t-other.t)
	}
	return trial{z: one.t, gain: gain, loss: loss}
}

// lossByPaying returns the utility that an extra payment costs, where the utility's slope in the payment is dt.
func lossByPaying(dt, payment float64) float64 {
	if payment == 0 { // dt may be infinite, and ∞·0 is NaN
		return 0
	}
	return -dt * payment
}

// glowingTrial weighs a step for an agent that enjoys giving, and whose gift with the step is the given one.
// Without the step the agent would save the step's cost, or its whole gift if that is less.
func glowingTrial(s *setting, a *agent, at *step, gift float64) trial {
	if !at.isMarginal() {
		return utilityTrial(s, a, bundle{at.To, gift}, bundle{at.From, max(gift-at.extraCost, 0)})
	}
	dx, dt := a.form.slopes(s, a, at.To, gift)
	return trial{z: gift, gain: dx, loss: lossByPaying(dt, at.extraCost)}
}

// noteRise records that the utility clearly rises with the contribution at a point of the survey, and fails unless
// the outcome takes that as a warm glow. A member who is harmed by the good and still enjoys giving may have several
// best gifts if the marginal cost rises, and a review would find only one of them.
func (v *survey) noteRise(p point) {
	if v.rise == nil {
		v.rise = &p
	}
	switch {
	case v.terms.Outcome != economy.Voluntary:
		v.fail(v.risesError(p, "Only outcome: voluntary takes a member who enjoys giving"))
	case p.dx < 0 && !v.terms.ByUnitCost() && !v.hasOptions():
		v.fail(v.risesError(p, "A member who enjoys giving where the good harms it needs a unit_cost, "+
			"and not a formula for the cost"))
	}
}

// risesError says that the utility rises with the contribution at a point, and adds a sentence of advice.
func (v *survey) risesError(p point, advice string) *Error {
	return refuse("utility", "%s rises with the agent's own contribution at %s: "+
		"t is what it pays, and %s = w - t what it keeps. %s", v.name(), v.place(p), v.letters.ForMoney(), advice)
}
