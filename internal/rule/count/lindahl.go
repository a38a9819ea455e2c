package count

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
)

// LindahlTolerance is the default tolerance of Lindahl. It leaves the amounts well within economy.EquilibriumSlack.
const LindahlTolerance = 1e-8

// maxMarketRounds ends a search that goes round in circles. Real elections take fewer than 100 rounds.
const maxMarketRounds = 500

// Lindahl finds a Lindahl equilibrium among divisible projects, each of which may get any amount up to its cost.
// Every voter has the same part of the budget, and a utility that is the sum of its points times the amounts.
//
// The program of Kroer and Peters (arXiv 2503.16414, program 14) comes down to one signal y for each project. With
// the bids G of an economy.Market, a project gets x = y·G, and the signals must be such that
//
//	G ≥ 1 where x is the cost,   G = 1 where x lies between,   G ≤ 1 where x is 0.
//
// The search for them has no proof of convergence. So the outcome stands only once it has met the definition itself.
func Lindahl(d *search.Dialogue) search.Solution {
	c := openContest(d)
	c.Endowment = new(c.Budget / float64(c.Voters))
	caps := make([]float64, len(c.candidates))
	for i, j := range c.candidates {
		caps[i] = min(c.Projects[j].Cost, 2*c.Budget) // a cap above the budget never binds, and would only spoil the scale
	}
	point := newInteriorPoint(caps)
	for range maxMarketRounds {
		prices, slope := c.askMarket(d, point.signals())
		bids := make([]float64, len(caps))
		for i, j := range c.candidates {
			bids[i] = prices.Bids[j]
		}
		c.fund(prices, caps, min(d.Tolerance, LindahlTolerance))
		d.Show(progressOf(c.Cost, 0))
		if point.violation(bids) <= d.Tolerance && c.isEquilibrium(d, prices) {
			return c.solution()
		}
		if !point.step(bids, slope) {
			break
		}
	}
	return search.Solution{Advice: fmt.Sprintf(
		"no equilibrium was found to within %g; try a larger `tolerance`, or choose another outcome", d.Tolerance)}
}

// askMarket asks for the bids at the candidates' signals. The slope function, too, counts among the candidates.
func (c *contest) askMarket(d *search.Dialogue, signals []float64) (_ *economy.MarketPrices, slope func(i, k int) float64) {
	q := economy.Market{Endowment: *c.Endowment, Signals: make([]float64, len(c.Projects))}
	for i, j := range c.candidates {
		q.Signals[j] = signals[i]
	}
	sums := search.Ask(d, search.Round, q)
	prices := &economy.MarketPrices{Market: q, Bids: make([]float64, len(c.Projects))}
	for _, j := range c.candidates {
		prices.Bids[j] = sums.At(j)
	}
	return prices, func(i, k int) float64 { return sums.At(q.SlopeRow(c.candidates[i], c.candidates[k])) }
}

// fund gives each candidate the amount that the prices imply. The search never reaches a bound,
// so an amount is set to 0 or to the cost if it is within a part of its cap from there.
func (c *contest) fund(prices *economy.MarketPrices, caps []float64, part float64) {
	var whole, partial numeric.Sum
	for i, j := range c.candidates {
		p := &c.Projects[j]
		p.Signal, p.Bids, p.Loss = &prices.Signals[j], &prices.Bids[j], nil
		switch p.Funded = *p.Signal * *p.Bids; {
		case p.Funded >= p.Cost*(1-part):
			p.Funded = p.Cost
			whole.Add(p.Funded)
		case p.Funded <= caps[i]*part && *p.Bids < 1:
			p.Funded, p.Loss = 0, &result.Loss{Reason: result.BidsTooLow}
		default:
			partial.Add(p.Funded)
		}
	}
	// If the whole budget is spent, the projects that are funded in part make up for those small changes.
	if left := c.Budget - whole.Value(); left > 0 && math.Abs(partial.Value()-left) <= economy.EquilibriumSlack*left {
		for _, j := range c.candidates {
			if p := &c.Projects[j]; p.Funded < p.Cost {
				p.Funded = min(p.Funded*(left/partial.Value()), p.Cost)
			}
		}
	}
	c.addUpCost()
}

// isEquilibrium checks what is funded against the definition. The amounts are within the budget. The voters' prices
// for a project add up to at most 1, which holds by their construction, and to 1 if the project is funded.
// Each voter can afford the amounts at its own prices, and could buy none that it likes better.
func (c *contest) isEquilibrium(d *search.Dialogue, prices *economy.MarketPrices) bool {
	if spent, _ := numeric.SumBySign(c.amounts()); !c.fits(spent) {
		return false
	}
	for _, j := range c.candidates {
		if c.isBought(j) && prices.Bids[j] < 1-economy.EquilibriumSlack {
			return false
		}
	}
	reception := c.present(d, prices)
	return reception.Overcharged == 0 && reception.Dissatisfied == 0
}
