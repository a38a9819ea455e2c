package welfare

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/lindahl"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/settlement"
)

// bySurplus solves for members in money with equal weights. Every split gives them the same welfare, so it
// buys the level of greatest surplus that the sum of their endowments allows. It then bills
// as nearly by the Lindahl rule as each member's endowment and the floor allow.
func bySurplus(d *search.Dialogue) search.Solution {
	weight, members, floor := d.Weights[0], len(d.Weights), d.DefaultFloor()
	least, most := slices.Repeat([]float64{floor}, members), slices.Repeat([]float64{economy.Huge}, members)
	surplus := best.Surplus(d)
	if d.Traits.Budgeted > 0 {
		// At a price above its weight, a member in money offers its whole endowment, at any level.
		most = settlement.Contributions(askStakes(d, floor, min(d.Terms.Top(), 1), 2*weight, search.Round))
	}
	if d.Traits.Budgeted == members {
		surplus.Budget, _ = numeric.SumBySign(most)
	}
	level := surplus.Find(d)
	pastCap := crossing.MarginalStep(d.Terms, d.Terms.Top())
	if level.AtTop && level.At == pastCap.From && d.Cost.At(pastCap.To) > surplus.Budget {
		level.AtTop = false // a higher cap would buy nothing more
	}
	budgetBinds := stoppedByBudget(d, level) || !level.AtTop && askIfBestIsOutOfReach(d, surplus.Budget)

	bills, _ := lindahl.Bills(d, level.At)
	cost := d.Cost.At(level.At)
	s := search.NewSolution(level.At, cost, bills)
	s.Contributions = nearestToLindahl(d, s, bills, least, most)
	s.SplitOpen = isSplitOpen(least, most, cost, negligiblePayment(d, cost, bills))
	level.Mark(d, &s)

	// At a price equal to their weight, members in money pay nothing, so their welfare is their weighted benefit.
	total := askTotal(d, floor, economy.WelfareQuote{Level: max(level.At, d.LeastLevel()), Price: weight})
	price := weight
	if budgetBinds {
		s.MarkBinding(search.Endowment)
		if marginalCost := d.Cost.Marginal(level.At); !d.Terms.Whole() && level.At > 0 && marginalCost > 0 {
			price = max(price, total.Marginal/marginalCost) // scarce money is worth the welfare that more of it would buy
		}
	}
	if !economy.Saturated(total.Welfare) {
		s.Certificate = certify(price, total.Welfare-weight*cost, weight*level.Gap, cost)
		s.SetCharges()
	}
	d.ShowSolution(s)
	return s
}
