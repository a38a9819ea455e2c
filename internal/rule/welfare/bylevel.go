package welfare

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/settlement"
	"publicgood/internal/rule/solve/split"
)

// valueFunction is V(x), the greatest welfare with which the members can pay for level x. Let q be the price of
// money at which the sum of the contributions T meets the cost C. With the summed welfare W and
// the summed marginal welfare P of the answers at that price,
//
//	V = W + q·(T − C)    V′ = P − q·C′
//
// V is concave wherever the cost is convex, so package best can maximise it.
type valueFunction struct {
	*search.Dialogue
	floor  float64
	budget float64              // all that the members can pay
	funded map[float64]*funding // by level

	seemsToRise   map[economy.Step]bool // the signs that roughSlopes has given
	sortedWeights []float64             // each once
	rounds        int                   // of quotes, so far
}

// welfareNoise is the rounding in a difference of two values of V, each of which takes a few operations.
const welfareNoise = 8 * numeric.Epsilon

// byLevel solves for any good and any members, by maximising the valueFunction: the greatest welfare with which the
// members can pay for a level. Each level that it tries needs its own search for a price, so it takes about three
// times the rounds of package bracket. start is the level to try first, or 0.
func byLevel(d *search.Dialogue, floor, start float64) search.Solution {
	v := &valueFunction{
		Dialogue: d, floor: floor, budget: math.Inf(1),
		funded: map[float64]*funding{}, seemsToRise: map[economy.Step]bool{},
	}
	if allHaveEndowments := d.Traits.Budgeted == d.Traits.InMoney; allHaveEndowments && d.Terms.Top() > 0 {
		// At the highest price of money, every member offers all that it can.
		dearest := economy.WelfareQuote{Level: min(d.Terms.Top(), 1), Price: search.MostPrice}
		v.budget = askTotal(d, floor, dearest).Contribution
	}
	v.sortedWeights = slices.Compact(slices.Sorted(slices.Values(d.Weights)))
	objective := best.Objective{
		Changes: v.changes, Slopes: v.roughSlopes, GuessKink: v.guessKink,
		StepsPerRound: min(crossing.PointsPerRound(len(d.Weights)), crossing.ManyPoints),
		Noise:         welfareNoise, Budget: v.budget, Start: start,
	}
	level := objective.Find(d)
	if !v.confirmSlopes(level.At) {
		objective.Slopes = v.exactSlopes
		level = objective.Find(d)
	}
	return v.settle(level)
}

// isOutOfReach reports whether a level is above the cap, or costs more than all the members can pay.
func (v *valueFunction) isOutOfReach(level float64) bool {
	return level > v.Terms.Top() || !v.canAfford(level)
}

// canAfford reports whether a level costs no more than all the members can pay, apart from rounding.
func (v *valueFunction) canAfford(level float64) bool {
	return v.Cost.At(level) <= v.budget*(1+numeric.Resolution)
}

// parts holds each agent's own answers at the two ends of a funding's bracket on the price.
type parts struct {
	least, most    []float64 // the agent's lower and higher contribution
	contributions  []float64 // interpolated, so that they add up to the cost
	personalPrices []float64 // interpolated in the same way
}

// settle turns the best level into a solution: it asks each agent for its part of the cost, and adds the shares and
// the certificate. If no trustworthy split exists, the solution has only advice. If some member is indifferent to
// money at the paying price, many splits are optimal, and settle takes the one nearest to the Lindahl bills.
func (v *valueFunction) settle(level best.Level) search.Solution {
	v.fund(level.At)
	f := v.funded[level.At]
	switch {
	case economy.Saturated(f.welfare) && v.Traits.InMoney == 0, f.isUnaffordable():
		return search.Solution{Advice: "no level that the agents can pay for gives them a finite welfare; " +
			"check their subsistence levels, and the scale of the weights"}
	case f.splitUnknown:
		return search.Solution{Advice: "rounding hides how the money should be divided between agents " +
			"to whom it is worth almost exactly the same; set `min_contribution`"}
	}
	p := v.askParts(level, f)
	contributions, failure := v.payCost(p, f.cost)
	if failure != "" {
		return search.Solution{Advice: failure}
	}
	s := search.Solution{Converged: true, Feasible: true, Level: level.At, Cost: f.cost, Contributions: contributions}
	infinitelyBad := v.askIfInfinitelyBad(f)
	if infinitelyBad || v.endowmentsBind(level, f, contributions) {
		s.MarkBinding(search.Endowment)
	}
	if level.AtTop && level.At == v.Terms.Top() && v.Terms.Whole() {
		level.AtTop = v.askIfUnitPastCapPays()
	}
	level.Mark(v.Dialogue, &s)

	price := v.priceOfMoney(level, f)
	s.Certificate = certify(price, economy.Saturate(f.welfare), level.Gap, s.Cost)
	if v.Terms.Whole() {
		s.Shares = split.Shares(s.Contributions, s.Cost) // there need be no prices that support a whole level
		s.SetCharges()
	} else {
		s.SetSharesAndCharges(p.personalPrices, v.Cost.Marginal(level.At))
	}
	if f.personalPrices == nil && price > 0 && p.anyJumps(negligiblePayment(v.Dialogue, s.Cost, s.Contributions)) {
		unitPrices := p.personalPrices
		for i := range unitPrices {
			unitPrices[i] /= f.price
		}
		splitNearestToLindahl(v.Dialogue, &s, unitPrices, v.floor, f.price)
	}
	if economy.Saturated(f.welfare) || infinitelyBad {
		s.Certificate = nil // there is no finite welfare to certify
	}
	v.ShowSolution(s)
	return s
}

// askParts asks every agent for its own contribution and personal price at both ends of the bracket on the price of
// money, and interpolates them so that the contributions pay for the level. It replaces the interpolated personal
// prices if the agents were already asked for exact ones, or if the level is a kink, where they do not add up to the
// marginal cost.
func (v *valueFunction) askParts(level best.Level, f *funding) parts {
	lo, hi := f.ends()
	atLo := askStakes(v.Dialogue, v.floor, f.quotedLevel, lo.At, search.Round)
	atHi := askStakes(v.Dialogue, v.floor, f.quotedLevel, hi.At, search.Round)
	ofLo, ofHi := f.weights()
	column := func() []float64 { return make([]float64, atLo.Len()) }
	p := parts{column(), column(), column(), column()}
	for i, a := range atLo.All() {
		b := atHi.At(i)
		p.least[i], p.most[i] = min(a.Contribution, b.Contribution), max(a.Contribution, b.Contribution)
		p.contributions[i] = ofLo*a.Contribution + ofHi*b.Contribution
		p.personalPrices[i] = ofLo*a.PersonalPrice + ofHi*b.PersonalPrice
	}
	// At an interior optimum the personal prices add up to the marginal cost, unless the level is a kink.
	switch interior := !v.Terms.Whole() && level.At > 0 && !level.AtTop; {
	case f.personalPrices != nil:
		p.personalPrices = f.personalPrices
	case interior && !numeric.Within(f.marginal, f.price*v.Cost.Marginal(level.At), numeric.SearchSlack):
		p.personalPrices = v.askPersonalPricesAtKink(f)
	}
	return p
}

// askPersonalPricesAtKink returns the personal prices at a level where some of them jump. It asks for
// them just below and just above the level, and mixes the two so that they add up to the marginal cost.
func (v *valueFunction) askPersonalPricesAtKink(f *funding) []float64 {
	below, above := v.LevelsAround(f.level)
	askAt := func(level float64) []float64 {
		return settlement.PersonalPrices(search.Ask(v.Dialogue, search.Round, f.settlementAt(v.floor, level)))
	}
	return crossing.MixAtKink(askAt(below), askAt(above), f.price*v.Cost.Marginal(above))
}

// payCost returns contributions that add up to the cost exactly, each within its agent's range. If the ranges fall
// clearly short of the cost, or a contribution comes near the working floor, which stands in for "no limit on
// transfers" and so must not bind, it returns advice instead.
func (v *valueFunction) payCost(p parts, cost float64) (contributions []float64, failure string) {
	contributions = split.Nearest(p.contributions, p.least, p.most, cost)
	paid, received := numeric.SumBySign(contributions)
	forgiven := numeric.Magnification * float64(len(contributions)) * negligiblePayment(v.Dialogue, cost, contributions)
	if cost+received-paid > forgiven {
		return nil, "the agents' own contributions fall short of their sums at the same prices; " +
			"check that they answer alike each time"
	}
	split.ScaleToCost(contributions, cost) // where money is worth nothing, some may be left over
	if v.NearWorkingFloor(contributions, v.floor) {
		return nil, advice.NearWorkingFloor(v.floor)
	}
	return contributions, ""
}

// anyJumps reports whether some agent's contribution differs between the two prices by
// far more than a negligible payment. That agent is indifferent, so other splits may be optimal too.
func (p parts) anyJumps(negligible float64) bool {
	const margin = 100 // so that a contribution which is only steep in the price does not count
	for i := range p.least {
		if p.most[i]-p.least[i] > negligible*margin {
			return true
		}
	}
	return false
}

// priceOfMoney returns the price for the certificate, which is normally the one that funds the level. If the members
// pay all that they have, every higher price funds it too, and the price is the one at which the summed marginal
// welfare equals the marginal cost in welfare. That condition needs smooth levels and a positive marginal cost.
func (v *valueFunction) priceOfMoney(level best.Level, f *funding) float64 {
	if marginalCost := v.Cost.Marginal(level.At); stoppedByBudget(v.Dialogue, level) && !v.Terms.Whole() && marginalCost > 0 {
		return max(f.price, f.marginal/marginalCost)
	}
	return f.price
}
