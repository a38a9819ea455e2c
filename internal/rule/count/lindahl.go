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

// These end a search that goes round in circles. On real elections the interior method takes fewer than 100 rounds.
const maxInteriorRounds, maxProportionalRounds = 200, 2000

// A signalSearch proposes a signal for each candidate, round after round.
type signalSearch interface {
	signals() []float64
	// step takes the bids at the signals, and their slopes. It reports false if the search cannot go on.
	step(bids []float64, slope func(j, k int) float64) bool
}

// Lindahl finds a Lindahl equilibrium among divisible projects, each of which may get any amount up to its cost.
// Every voter has the same part of the budget, and a utility that is the sum of its points times the amounts.
//
// The program of Kroer and Peters (arXiv 2503.16414, program 14) comes down to one signal y for each project. With
// the bids G of an economy.Market, a project gets x = y·G, and the signals must be such that
//
//	G ≥ 1 where x is the cost,   G = 1 where x lies between,   G ≤ 1 where x is 0.
//
// An interiorPoint searches for them, and where it fails, a proportional search. Neither has a proof of
// convergence, so the outcome stands only once it has met the definition itself.
func Lindahl(d *search.Dialogue) search.Solution {
	c := openContest(d)
	c.Endowment = new(c.Budget / float64(c.Voters))
	caps := make([]float64, len(c.candidates))
	for i, j := range c.candidates {
		caps[i] = min(c.Projects[j].Cost, 2*c.Budget) // a cap above the budget never binds, and would only spoil the scale
	}
	if c.seek(d, caps, newInteriorPoint(caps), maxInteriorRounds) || c.seek(d, caps, newProportional(caps), maxProportionalRounds) {
		return c.solution()
	}
	return search.Solution{Advice: fmt.Sprintf(
		"no equilibrium was found to within %g; try a larger `tolerance`, or choose another outcome", d.Tolerance)}
}

// seek runs a search for at most so many rounds, and reports whether what is then funded is an equilibrium.
func (c *contest) seek(d *search.Dialogue, caps []float64, by signalSearch, rounds int) bool {
	bids := make([]float64, len(caps))
	for range rounds {
		signals := by.signals()
		prices, slope := c.askMarket(d, signals)
		for i, j := range c.candidates {
			bids[i] = prices.Bids[j]
		}
		c.fund(prices)
		d.Show(progressOf(c.Cost, 0))
		if violation(caps, signals, bids) <= d.Tolerance && c.isEquilibrium(d, prices) {
			return true
		}
		if !by.step(bids, slope) {
			break
		}
	}
	return false
}

// violation returns how far some signals and their bids are from the conditions of an equilibrium.
func violation(caps, signals, bids []float64) (worst float64) {
	for j, signal := range signals {
		funded, excess := signal*bids[j]/caps[j], math.Log(bids[j])
		worst = max(worst, funded-1, min(excess, 1-funded), min(-excess, funded))
	}
	return worst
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

// negligible is the part of a cost, or of an endowment, that the check of an equilibrium cannot notice.
const negligible = economy.EquilibriumSlack / 4

// fund gives each candidate the amount that the prices imply. The search never quite reaches
// a bound, so an amount is set to the cost or to 0 where it is all but that.
func (c *contest) fund(prices *economy.MarketPrices) {
	var whole, partial numeric.Sum
	for _, j := range c.candidates {
		p := &c.Projects[j]
		p.Signal, p.Bids, p.Loss = &prices.Signals[j], &prices.Bids[j], nil
		switch p.Funded = *p.Signal * *p.Bids; {
		case *p.Bids < 1-negligible || *p.Bids <= 1+negligible && p.Funded <= negligible*min(prices.Endowment, p.Cost):
			p.Funded, p.Loss = 0, &result.Loss{Reason: result.BidsTooLow}
		case p.Funded >= p.Cost*(1-negligible):
			p.Funded = p.Cost
			whole.Add(p.Funded)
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
// for a project add up to at most 1 by their construction, and fund has left no amount where they fall short of 1.
// Each voter can afford the amounts at its own prices, and could buy none that it likes better.
func (c *contest) isEquilibrium(d *search.Dialogue, prices *economy.MarketPrices) bool {
	if spent, _ := numeric.SumBySign(c.amounts()); !c.fits(spent) {
		return false
	}
	reception := c.present(d, prices)
	return reception.Overcharged == 0 && reception.Dissatisfied == 0
}
