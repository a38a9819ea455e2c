package welfare

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/settlement"
)

// This file finds the limits that bind where the members' review of their own bills cannot show that. A limit binds
// if the welfare would be greater without it.

// stoppedByBudget reports whether the search for the level ended at the most that the members can pay, below the cap.
func stoppedByBudget(d *search.Dialogue, level best.Level) bool {
	return level.AtTop && level.At < d.Terms.Top()
}

// askIfBestIsOutOfReach reports whether members in money would have their greatest surplus at a level that costs
// more than their budget. An indivisible good may have such a level far beyond the budget, with worse levels in
// between, so this searches once more without the budget.
func askIfBestIsOutOfReach(d *search.Dialogue, budget float64) bool {
	allAffordable := !numeric.Finite(budget) || len(d.Terms.Options) == 0 && d.Cost.At(d.Terms.Top()) <= budget
	if allAffordable || !d.Indivisible() || !d.InMoney() {
		return false
	}
	surplus := best.Surplus(d)
	if !d.Terms.Capped() { // stop short of the top, so that an endless wish for more does not fail the run
		surplus.Budget = d.Cost.At(d.Terms.Top() / 2)
	}
	return d.Cost.At(surplus.Find(d).At) > budget*(1+numeric.Resolution)
}

// endowmentsBind reports whether the members would buy another level if they had more money. With whole levels
// the search could not judge a next unit that is out of reach, so the members are asked whether it is worth its cost.
func (v *valueFunction) endowmentsBind(level best.Level, f *funding, contributions []float64) bool {
	next := crossing.MarginalStep(v.Terms, level.At)
	switch byUnits := v.Terms.Whole() && len(v.Terms.Options) == 0; {
	case !v.Terms.Whole() && stoppedByBudget(v.Dialogue, level):
		return true
	case byUnits && next.To <= v.Terms.Top() && !v.canAfford(next.To):
		worth := v.ReviewUnbought(economy.Review{
			Floor: v.floor, Level: next.To, Payments: contributions, Criterion: economy.WelfareOptimum{Price: f.price},
		})
		if worth > v.StepCost(next) {
			return true
		}
	}
	return !v.Concave() && askIfBestIsOutOfReach(v.Dialogue, v.budget)
}

// askIfInfinitelyBad reports whether the true welfare of the chosen level is minus infinity, which only a lack of
// money explains. At level 0 that depends on whether the slope times x vanishes there, as it does for sqrt(x) and
// does not for ln(x). So that product is compared with the same product at a far higher, and still tiny, level.
func (v *valueFunction) askIfInfinitelyBad(f *funding) bool {
	if f.level > 0 || f.marginal <= 0 {
		return f.isInfinitelyBad(f.magnitude)
	}
	_, hi := f.ends()
	quote := economy.WelfareQuote{Level: numeric.LeastLevel, Price: hi.At}
	return f.isInfinitelyBad(askTotal(v.Dialogue, v.floor, quote).Marginal * quote.Level)
}

// askIfUnitPastCapPays reports whether one whole unit beyond the cap would raise the welfare, given that the last
// unit under the cap does. A member whose preference is undefined there cannot answer a quote, but it gives a worth of
// 0 for that level. If some member seems to be such a one, the last unit under the cap decides.
func (v *valueFunction) askIfUnitPastCapPays() bool {
	next := crossing.MarginalStep(v.Terms, v.Terms.Top())
	steps := []economy.Step{{To: next.From}, {To: next.To}}
	worths := search.Ask(v.Dialogue, search.Check, economy.Valuation{Steps: steps, Each: true})
	for i := range v.Weights {
		if atCap, pastCap := worths.At(2*i), worths.At(2*i+1); pastCap.Net() == 0 && atCap.Net() != 0 {
			return true
		}
	}
	v.fund(next.From, next.To)
	return rises(v.change(next))
}

// askIfTransfersPay reports whether moving money between members would raise the welfare, where nobody pays
// anything and the floor is 0. That is so unless money is worth the same to all. A member starts to pay once the price
// of money passes its own value of money. So this finds the least price at which somebody pays, and asks whether
// everybody does at a slightly higher one. Most groups differ so much that a rough search shows it.
func askIfTransfersPay(d *search.Dialogue, level float64) bool {
	if d.InMoney() || len(d.Weights) == 1 { // money is worth its weight to a member in money
		return slices.Min(d.Weights) < slices.Max(d.Weights)
	}
	const floor, roughly = 0, 0.1
	level = max(level, d.LeastLevel())
	prices := crossing.New(crossing.Range{Least: search.LeastPrice, Top: search.MostPrice, Start: d.Weights[0]})
	for _, prices.Tolerance = range []float64{roughly, numeric.SearchSlack} {
		for !prices.Done() {
			q := economy.WelfareQuotes{Floor: floor}
			for _, price := range prices.Next(crossing.PointsPerRound(len(d.Weights))) {
				q.Quotes = append(q.Quotes, economy.WelfareQuote{Level: level, Price: price})
			}
			var points []crossing.Point
			for k, answer := range search.Ask(d, search.Check, q).All() {
				nobodyPays := crossing.Balance{For: 1} // calls for a higher price
				if answer.Contribution > 0 {
					nobodyPays = crossing.Balance{Against: 1}
				}
				points = append(points, crossing.Point{At: q.Quotes[k].Price, Balance: nobodyPays})
			}
			prices.Learn(points)
		}
		if prices.Hi == nil {
			return false
		}
		stakes := askStakes(d, floor, level, prices.Hi.At*(1+numeric.SearchSlack), search.Check)
		if slices.Min(settlement.Contributions(stakes)) <= 0 {
			return true
		}
	}
	return false
}
