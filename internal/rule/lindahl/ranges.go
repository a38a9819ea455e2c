package lindahl

import (
	"cmp"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/settlement"
	"publicgood/internal/rule/solve/split"
)

// This file finds the bills where many sets of prices support a level. A member is content with any price from
// what the next unit is worth to it up to what the last unit is worth. Within those ranges, the bills are
// the ones nearest to a split by worth. It reads only answers that every form of preference gives alike, so the bills
// do not depend on how a preference was typed.

// offers are the members' own answers to one quote.
type offers struct {
	economy.LindahlQuote
	payments []float64 // each lies between the floor and the member's endowment
	worth    []float64 // of one unit; it differs from the price of a payment only where one of those limits binds
}

// askOffers returns the members' own offers for a quote whose summed answer is known.
func (m market) askOffers(q answeredQuote) offers {
	stakes := m.askStakes(q)
	if q.Level <= m.Terms.Top() && q.Contribution >= m.Cost.At(q.Level) {
		m.SetFallback(m.solution(q.Level, settlement.Contributions(stakes))) // in case the search is cut short from here on
	}
	return m.askWorthAt(q.LindahlQuote, stakes)
}

// askWorthAt turns the members' own answers to a quote into offers, by adding what a unit is worth to each at its
// payment. An answer hides the worth of a member whom a limit holds, so a review supplies that. A host that
// cannot review leaves the worth at the price that was offered.
func (m market) askWorthAt(q economy.LindahlQuote, stakes economy.Answers[economy.Stake]) offers {
	o := offers{q, settlement.Contributions(stakes), settlement.PersonalPrices(stakes)}
	review := economy.Review{
		Floor: m.floor, Level: q.Level, Payments: o.payments, Criterion: economy.LindahlEquilibrium{Units: q.PaidUnits()},
	}
	for i, opinion := range search.Ask(m.Dialogue, search.Check, review).All() {
		switch {
		case opinion.Limit == economy.AtEndowment:
			o.worth[i] = max(o.worth[i], opinion.UnitPrice)
		case o.payments[i] <= m.Terms.Floor && opinion.UnitPrice < o.worth[i]:
			o.worth[i] = opinion.UnitPrice
		}
	}
	return o
}

// without returns the payments that the members would offer if one limit were lifted: search.Endowment or
// search.MinContribution. Any other key lifts none.
func (o offers) without(limit string) []float64 {
	payments := slices.Clone(o.payments)
	for i, worth := range o.worth {
		switch {
		case limit == search.Endowment && worth > 0:
			payments[i] = economy.Saturate(worth * o.PaidUnits())
		case limit == search.MinContribution && worth < 0:
			payments[i] = economy.Saturate(worth * o.Level)
		}
	}
	return payments
}

// priceRanges are the members' offers at the two ends of their ranges of prices.
type priceRanges struct {
	lastUnit, nextUnit offers
	marginalCost       float64 // of the next unit, or +Inf if none can be bought; the prices add up to no more
}

// rangesBelow returns the ranges where only the last unit limits the prices, because no further unit can be bought
// or the level is whole. A member who gains by the last unit is content with any price from 0 up to that gain. A
// member whom the last unit harms is paid just that harm.
func (m market) rangesBelow(lastUnit offers) priceRanges {
	harmOnly := func(figures []float64) []float64 {
		harms := make([]float64, len(figures))
		for i, figure := range figures {
			harms[i] = min(figure, 0)
		}
		return harms
	}
	nextUnit := offers{lastUnit.LindahlQuote, harmOnly(lastUnit.payments), harmOnly(lastUnit.worth)}
	return priceRanges{lastUnit, nextUnit, math.Inf(1)}
}

// lastUnitUnderCap returns the offers for the last little bit of a smooth good below its cap.
func (m market) lastUnitUnderCap() offers {
	payments := func(q answeredQuote) float64 { return q.Contribution }
	return m.askOffers(underCap(m.Dialogue, m.answerAt, payments))
}

// rangesAtKink returns the ranges at a level that lies between two neighbouring quotes. If the marginal cost or
// the harm jumps there, the two quotes have different paid units, and one number must first be found for both.
func (m market) rangesAtKink(level float64, left, right answeredQuote) priceRanges {
	if !numeric.Within(left.PaidUnits(), right.PaidUnits(), m.JumpThreshold()) {
		units := m.searchPaidUnits(level, left, right)
		both := m.answer([]economy.LindahlQuote{{Level: left.Level, Units: units}, {Level: right.Level, Units: units}})
		left, right = both[0], both[1]
	}
	return priceRanges{m.askOffers(left), m.askOffers(right), m.Cost.Marginal(right.Level)}
}

// searchPaidUnits returns the paid units k = (C + N·x)/P with which prices inside the members' ranges support a level
// x at a kink. N is the harm, and P is the sum of the positive prices, which must equal the marginal cost plus N. The
// search is for the P that the members offer when k follows from it. As P rises it passes through three stages:
//
//  1. The marginal cost rises from its slope on the left to its slope on the right. Members pay their highest prices.
//  2. At one value of P, the pivot, the positive prices fall to the least that each member accepts.
//  3. The harm rises from that on the left to that on the right.
//
// So nobody is paid for a harm that only further units would do, unless nothing else holds the level at the kink.
func (m market) searchPaidUnits(level float64, left, right answeredQuote) float64 {
	slopeOnLeft, slopeOnRight := m.Cost.Marginal(left.Level), m.Cost.Marginal(right.Level)
	pivot := max(slopeOnRight+left.Harm, search.LeastPrice)
	pastPivot := math.Nextafter(pivot, math.Inf(1))
	quoteFor := func(positivePrices float64) economy.LindahlQuote {
		side, harm := left, left.Harm
		if positivePrices > pivot {
			side, harm = right, max(positivePrices-slopeOnRight, left.Harm)
		}
		return economy.LindahlQuote{Level: side.Level, Units: m.paidUnits(level, harm, positivePrices)}
	}

	bracket := crossing.New(crossing.Range{
		Least: numeric.Clamp(slopeOnLeft+left.Harm, search.LeastPrice, pivot), Top: max(slopeOnRight+right.Harm, pastPivot),
		Start: pivot, Tolerance: numeric.AnswerNoise, Noise: numeric.Resolution,
	})
	for next := []float64{pivot, pastPivot}; !bracket.Done(); next = bracket.Next(m.pointsPerRound()) {
		quotes, points := make([]economy.LindahlQuote, len(next)), make([]crossing.Point, len(next))
		for j, needed := range next {
			quotes[j] = quoteFor(needed)
		}
		for j, offered := range m.answer(quotes) {
			points[j] = crossing.Point{At: next[j], Balance: crossing.Balance{For: offered.positivePrices(), Against: next[j]}}
		}
		bracket.Learn(points)
	}
	return quoteFor(bracket.Root()).Units
}

// settleInRanges buys a level, and bills the members within their ranges of prices. The endowments or the floor
// bind if the bills would be different without them.
func (m market) settleInRanges(level float64, ranges priceRanges) proposal {
	const noLimitLifted = ""
	bills := m.billsWithout(noLimitLifted, level, ranges)
	p := proposal{paidUnits: cmp.Or(ranges.lastUnit.Units, level), knowsLimits: true}
	p.Solution = m.solution(level, slices.Clone(bills))
	meanBill := split.Turnover(bills) / float64(len(bills))
	isSameBill := func(a, b float64) bool { return math.Abs(a-b) <= numeric.SearchSlack*(math.Abs(a)+meanBill) }
	for _, limit := range []string{search.Endowment, search.MinContribution} {
		if !slices.EqualFunc(bills, m.billsWithout(limit, level, ranges), isSameBill) {
			p.MarkBinding(limit)
		}
	}
	return p
}

// billsWithout returns the bills that are nearest to the split by worth, among those that pay for the level and
// keep each member within its range of prices. It lifts one limit, as offers.without does.
func (m market) billsWithout(limit string, level float64, ranges priceRanges) []float64 {
	floor := m.Terms.Floor
	if limit == search.MinContribution {
		floor = math.Inf(-1)
	}
	byWorth := crossing.MixAtKink(slices.Clone(ranges.lastUnit.worth), slices.Clone(ranges.nextUnit.worth), ranges.marginalCost)
	split.ByWorth(forAllUnits(byWorth, level), m.Cost.At(level), floor)
	return split.InRanges(byWorth, ranges.nextUnit.without(limit), ranges.lastUnit.without(limit), m.Cost.At(level))
}
