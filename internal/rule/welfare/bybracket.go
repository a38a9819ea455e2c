package welfare

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/welfare/bracket"
)

// byBracket solves for members with utilities and a unit cost, by package bracket. It turns to the slower byLevel if
// that method gets stuck, or if a lower level is optimal too, because the least optimal level is the one to report.
// If many splits are optimal, it picks the one nearest to the Lindahl bills. Without a cap, an optimum at the
// highest level searched means that the group wants ever more, and the run fails.
func byBracket(d *search.Dialogue) search.Solution {
	method := bracket.New(d.Problem)
	s := d.Run(checkpoint.Bracket, method)
	d.SetFallback(s)
	switch {
	case method.Stuck():
		if finer := byLevel(d, method.Floor(), s.Level); finer.Converged {
			return finer
		}
		return s
	case !s.Converged:
		return s
	case s.Level == d.Terms.Top() && !d.Terms.Capped():
		d.StopUnbounded("the group wants")
	}

	lowerTies, higherTies := askIfNeighboursTie(d, s, method.Floor(), method.PayingPrice())
	if lowerTies {
		return byLevel(d, method.Floor(), s.Level)
	}
	s.LevelOpen = higherTies
	if s.SplitOpen && s.Certificate.Price > 0 {
		unitPrices := slices.Clone(s.Shares)
		for i := range unitPrices {
			unitPrices[i] *= d.Terms.UnitCost
		}
		splitNearestToLindahl(d, &s, unitPrices, method.Floor(), method.PayingPrice())
	}
	return s
}

// askIfNeighboursTie reports whether a level a little lower than an optimal solution's, and one a little higher, are
// optimal too. All optimal levels share one price of money, so it quotes both levels at that price. Each level is
// quoted just below and just above the price, because the contributions may jump there. A level is optimal if the
// two answers enclose its cost, and its marginal welfare equals the marginal cost.
func askIfNeighboursTie(d *search.Dialogue, s search.Solution, floor, payingPrice float64) (lower, higher bool) {
	levels := []float64{max(s.Level*(1-crossing.TieDistance), d.LeastLevel()), crossing.TieStep(d, s.Level).To}
	below, above := pricesAround(payingPrice)
	q := economy.WelfareQuotes{Floor: floor}
	for _, level := range levels {
		q.Quotes = append(q.Quotes,
			economy.WelfareQuote{Level: level, Price: below}, economy.WelfareQuote{Level: level, Price: above})
	}
	answers := search.Ask(d, search.Check, q)

	// The paying price is the price of money at which the contributions meet the cost. The solution's own price is
	// about the same, or exactly 0 where money is worth nothing. Doubling it lets it decide only in that case.
	marginalCost := min(payingPrice, 2*s.Certificate.Price) * d.Terms.UnitCost
	isOptimal := func(k int) bool {
		low, high, cost := answers.At(2*k), answers.At(2*k+1), d.Cost.At(levels[k])
		paysCost := high.Contribution >= cost && (low.Contribution <= cost || s.Certificate.Price == 0)
		ofLow, ofHigh := crossing.Weights(cost-low.Contribution, cost-high.Contribution)
		return paysCost && equalsMarginalCost(ofLow*low.Marginal+ofHigh*high.Marginal, marginalCost)
	}
	return s.Level > 0 && isOptimal(0), s.Level < d.Terms.Top() && isOptimal(1)
}

// equalsMarginalCost reports whether a marginal welfare equals the marginal cost in welfare, to within noise.
// A price of 0 is quoted as search.LeastPrice, so a marginal welfare of about that size counts as 0.
func equalsMarginalCost(marginal, marginalCost float64) bool {
	const noise = 100 * numeric.AnswerNoise // the answers are to prices that are themselves a few AnswerNoise off
	isZero := marginal >= 0 && marginal < numeric.Magnification*search.LeastPrice
	return numeric.Within(marginal, marginalCost, noise) || marginalCost == 0 && isZero
}
