package utility

import (
	"math"

	"publicgood/internal/formula"
	"publicgood/internal/numeric"
	"publicgood/internal/text"
)

// demandCurve is the curve of a member who gave a formula D(p) for the level that it would buy at each
// price. The marginal benefit at x is the inverse of D: the least price at which it would buy no more than x.
type demandCurve struct{}

const (
	// highestPrice stands in for a price without bound. Its square is still finite.
	highestPrice = 1e150
	// highestSurveyedPrice ends the search for a flaw in a demand, far above any price in a real currency.
	highestSurveyedPrice = 1e30
)

// check refuses a demand that is undefined at some price, that rises with the price, or that never falls.
func (demandCurve) check(s *setting, a *agent, mayBeBrief bool) (findings, *Error) {
	flaw, found := findFlaw(s, a, highestSurveyedPrice, mayBeBrief)
	switch flaw.Cause {
	case formula.Undefined:
		return findings{}, refuse(a.statement, "%s is undefined at p = %.6g: "+
			"it needs a value at every price from 0 until it falls to 0", text.Quote(a.text), flaw.At)
	case formula.WrongWay:
		return findings{}, refuse(a.statement, "%s rises with the price near p = %.6g: "+
			"a demand is the level that is bought at the price p, and must fall or stay. "+
			"If it should end where a term reaches 0, write that term as max(0, …)", text.Quote(a.text), flaw.At)
	}
	if whenFree := a.evaluator.Value(0); whenFree > 0 && a.evaluator.Value(highestPrice) >= whenFree {
		return findings{}, refuse(a.statement, "%s does not fall as the price p rises, "+
			"so the good would be worth more than any sum. "+
			"If it is what one more unit is worth, write it under marginal_benefit", text.Quote(a.text))
	}
	return found, nil
}

// marginal returns the marginal benefit at the level x, for a member who gave its demand D(p). That is the least
// price p ≥ 0 with D(p) ≤ x, or +∞ if the member would buy more than x at every price. It uses the formula's symbolic
// inverse if there is one, and otherwise searches.
func (demandCurve) marginal(_ *setting, a *agent, x float64) float64 {
	solved := a.evaluator.Solve(x) // NaN if there is no inverse
	if solved >= 0 && solved < highestPrice {
		return math.Abs(solved) // Abs turns −0 into 0
	}
	// A negative demand is not raised to 0 here, so that the secant method solves a linear demand at once.
	try := func(p float64) trial { return trial{z: p, gain: a.evaluator.Value(p), loss: x} }
	first := try(0)
	switch {
	case first.excess() <= 0: // the member wants no more than x even for free
		return 0
	case solved >= highestPrice:
		return math.Inf(1)
	}
	prices := axis{hi: highestPrice, typical: 1, scale: linear}
	if math.IsInf(first.gain, 1) { // a demand such as 4/p is probably a power of the price
		prices.scale, first = logarithmic, try(2)
	}
	price := prices.findRoot(first, try(1), try)
	if price == highestPrice {
		return math.Inf(1)
	}
	// A price that is lower by this part raises a sloping demand by far more than rounding.
	const discount = 1e-9
	if isFlat := try(price*(1-discount)).excess() <= 0; isFlat {
		return startOfFlatDemand(a, &prices, x, price)
	}
	return price
}

// startOfFlatDemand returns the least price with D(p) ≤ x, given a price on a stretch where the demand stays at x.
// The root finder would stop anywhere on that stretch. So it is given a function that jumps from 1 to 0
// at the start of the stretch, and is asked where that function crosses ½.
func startOfFlatDemand(a *agent, prices *axis, x, price float64) float64 {
	try := func(p float64) trial { return trial{z: p, gain: oneIfPositive(a.evaluator.Value(p) - x), loss: 0.5} }
	_, start := prices.bracketRoot(try(0), try(price), try)
	return start.z
}

// increase returns what a rise of the level is worth to a member who gave its demand D(p). That is the area under the
// marginal benefit between the two levels. It integrates along the price, so that it need not invert the demand at
// every point. With low and high the prices at the two ends, the area is the rectangle low·(to − from), plus the
// integral of D(p) − from between low and high.
func (d demandCurve) increase(s *setting, a *agent, from, to float64) float64 {
	low, high := d.marginal(s, a, to), d.marginal(s, a, from)
	switch {
	case math.IsInf(high, 1) && (from > 0 || math.IsInf(low, 1)): // some units are bought at any price
		return high
	case from == 0:
		if math.IsInf(high, 1) {
			high = d.cutoffPrice(s, a, a.evaluator.Value(low))
		}
		return low*to + a.evaluator.Integral(low, high)
	}
	// Every unit of the step is worth between low and high. The clamp keeps rounding from breaking that.
	aboveRectangle := a.evaluator.Integral(low, high) - from*(high-low)
	return low*(to-from) + numeric.Clamp(aboveRectangle, 0, max(high-low, 0)*(to-from))
}

// cutoffPrice returns the price at which to stop integrating a demand that never reaches 0. That is the price
// at which the demand has fallen to a negligible part of the given level, provided that the demand dies
// away about as fast as an exponential. The tail of a slower demand still counts, so the result is then +∞.
func (d demandCurve) cutoffPrice(s *setting, a *agent, level float64) float64 {
	const (
		negligible     = 0x1p-56 // a sixteenth of numeric.Epsilon
		sqrtNegligible = 0x1p-28
		// From the one part to the other, the price of an exponential demand doubles. Allow twice that.
		mostGrowth = 4
	)
	if cutoff := d.marginal(s, a, level*negligible); cutoff <= mostGrowth*d.marginal(s, a, level*sqrtNegligible) {
		return cutoff
	}
	return math.Inf(1)
}
