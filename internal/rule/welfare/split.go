package welfare

import (
	"cmp"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/lindahl"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
)

// stakes returns every agent's own answer to one quote.
func stakes(d *search.Dialogue, floor, level, price float64, purpose search.Purpose) economy.Answers[economy.Stake] {
	quote := economy.WelfareQuote{Level: cmp.Or(level, d.LeastLevel()), Price: price}
	return search.Ask(d, purpose, economy.SettlementAt(floor, quote))
}

// answerTo returns the sum of the agents' answers to one quote.
func answerTo(d *search.Dialogue, floor float64, quote economy.WelfareQuote) economy.WelfareAnswer {
	return search.Ask(d, search.Round, economy.WelfareQuotes{Floor: floor, Quotes: []economy.WelfareQuote{quote}}).At(0)
}

// resplit replaces a split that may be one of many optimal ones by the one nearest
// to the Lindahl bills, which moves no money for nothing. unitPrices are the personal
// prices in money, and are overwritten.
func resplit(d *search.Dialogue, s *search.Solution, unitPrices []float64, floor, paying float64) {
	prices := around(paying)
	least := search.Contributions(stakes(d, floor, s.Level, prices[0], search.Check))
	most := search.Contributions(stakes(d, floor, s.Level, prices[1], search.Check))
	small := notable(d, s.Cost, s.Contributions)
	for i, t := range s.Contributions {
		if most[i]-least[i] <= small {
			least[i], most[i] = t, t
		}
	}

	bills := unitPrices
	if d.Lumpy() {
		bills, _ = lindahl.Bills(d, s.Level)
	} else {
		for i := range bills {
			bills[i] *= s.Level
		}
		if s.Level > 0 {
			lindahl.Split(bills, s.Cost, d.Terms.Floor)
		}
	}
	s.Contributions, s.SplitOpen = search.Nearest(bills, least, most, s.Cost), isOpen(least, most, s.Cost, small)
	s.Charge()
}

// notable returns the least range in a contribution that is not put down to rounding.
func notable(d *search.Dialogue, cost float64, contributions []float64) float64 {
	money := max(cost, search.Turnover(contributions))
	if cost == 0 {
		money = max(money, min(d.Cost.At(d.Scale()), 1))
	}
	return 1e-7 * money / float64(len(contributions))
}

// isOpen reports whether money can move between two members within their ranges.
func isOpen(least, most []float64, cost, small float64) bool {
	var atLeast, atMost numeric.Sum
	free := 0
	for i := range least {
		atLeast.Add(economy.Saturate(least[i]))
		atMost.Add(economy.Saturate(most[i]))
		if most[i]-least[i] > small {
			free++
		}
	}
	return free > 1 && atLeast.Value() < cost-small && atMost.Value() > cost+small
}

// bySurplus serves members in money with equal weights, to whom every split is as
// good as any other. Only the sum of their endowments can hold the level back.
func bySurplus(d *search.Dialogue) search.Solution {
	weight, count := d.Weights[0], len(d.Weights)
	floor := d.WorkingFloor(d.Cost.At(d.Scale()))
	least, most := slices.Repeat([]float64{floor}, count), slices.Repeat([]float64{economy.Huge}, count)
	surplus := best.Surplus(d)
	if d.Traits.Budgeted > 0 {
		most = search.Contributions(stakes(d, floor, min(d.Terms.Top(), 1), 2*weight, search.Round))
	}
	if d.Traits.Budgeted == count {
		surplus.Budget, _ = search.Sides(most)
	}
	level, short := withinBudget(d, surplus)

	bills, _ := lindahl.Bills(d, level.At)
	cost := d.Cost.At(level.At)
	s := search.Billed(level.At, cost, search.Nearest(bills, least, most, cost))
	s.Shares, s.SplitOpen = search.Shares(bills, cost), isOpen(least, most, cost, notable(d, cost, bills))
	level.Mark(d, &s)

	// At a price equal to their weight, members in money pay nothing, and so give their benefit alone.
	quote := economy.WelfareQuote{Level: max(level.At, d.LeastLevel()), Price: weight}
	total, price := answerTo(d, floor, quote), weight
	if short {
		s.Bind(search.Endowment)
		if marginalCost := d.Cost.Marginal(level.At); !d.Terms.Whole() && level.At > 0 && marginalCost > 0 {
			price = max(price, total.Marginal/marginalCost)
		}
	}
	if !economy.Saturated(total.Welfare) {
		s.Certificate = certify(price, total.Welfare-weight*cost, weight*level.Gap, cost)
		s.Charge()
	}
	d.ShowSettled(s)
	return s
}

// withinBudget returns the best level, and whether a better one is out of the budget's reach.
func withinBudget(d *search.Dialogue, o best.Objective) (level best.Level, short bool) {
	level = o.Find(d)
	if level.AtTop || !d.Lumpy() || !numeric.Finite(o.Budget) || d.Cost.At(d.Terms.Top()) <= o.Budget && len(d.Terms.Options) == 0 {
		return level, level.AtTop && level.At < d.Terms.Top()
	}
	// A lumpy good may have a better level far beyond the budget, with worse ones between.
	o.Budget = math.MaxFloat64
	if !d.Terms.Capped() {
		o.Budget = d.Cost.At(d.Terms.Top() / 2) // so that wanting more without end is no failure here
	}
	return level, o.Find(d).At != level.At && d.Cost.At(level.At) < o.Budget
}

func certify(price, welfare, gap, cost float64) *search.Certificate {
	return &search.Certificate{Price: price, Welfare: welfare, Gap: max(search.RelativeGap(gap, welfare, price, cost), search.LeastGap)}
}
