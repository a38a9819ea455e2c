package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Vouch reviews a Lindahl settlement on behalf of a planner of the first release, which sends no review. A settlement
// is the question that turns the level found into each agent's contribution. The replies are the answers to it,
// starting at the agent from.
//
// Vouch returns an *Error for the first agent in the run that needs a higher level to subsist, or that would not buy
// the settled level at its own price: it would buy less, or it is compensated and would buy another level. The price
// is not held against a search that was cut short, since such a search claims no equilibrium.
func (p *Population) Vouch(
	terms economy.Terms, weighting economy.Weighting,
	settlement economy.Settlement[economy.LindahlQuote], from int, replies economy.Replies,
) error {
	stakes := economy.AnswersTo(settlement, replies)
	level, claimsEquilibrium := settledLevel(settlement)
	review := economy.Review{
		Floor: settlement.Floor, Level: level, Criterion: economy.LindahlEquilibrium{Units: level},
		Payments: stakes.Column(func(s economy.Stake) float64 { return s.Contribution }),
	}
	opinions, err := p.Respond(terms, weighting, review, from, from+stakes.Len())
	if err != nil {
		return err
	}
	w := borrowWorker(newSetting(terms))
	defer w.release()
	for i, opinion := range economy.AnswersTo(review, opinions).All() {
		if opinion.Choice == level || weighting.Weight(from+i) == 0 {
			continue
		}
		_, a := w.loadUnweighted(p, from+i)
		var fault *Error
		switch needed := a.subsistence.Level; {
		case level < needed:
			fault = refuse("utility", "needs a level above %.6g, and the payments offered buy only %.6g", needed, level)
		case claimsEquilibrium && (stakes.At(i).Contribution < 0 || opinion.Choice < level):
			fault = refuse("utility", "gives no price at which the agent would buy the level %.6g that the others want, "+
				"as its demand bends backwards there: use the welfare outcome, or min_contribution: 0", level)
		default:
			continue
		}
		fault.Agent = from + i
		return fault
	}
	return nil
}

// settledLevel returns the level of a Lindahl settlement, which is the weighted mean of its quotes' levels. Each
// quote is weighted by Pay, its weight in the agents' contributions, so a quote with a Pay of 0 plays no part. The
// settlement claims an equilibrium only if those levels are all close to that mean. A search that was cut short
// averages levels that lie apart.
func settledLevel(settlement economy.Settlement[economy.LindahlQuote]) (level float64, claimsEquilibrium bool) {
	least, most := math.Inf(1), 0.0
	for _, b := range settlement.Blends {
		if b.Pay != 0 {
			level += b.Pay * b.Quote.Level
			least, most = min(least, b.Quote.Level), max(most, b.Quote.Level)
		}
	}
	return level, most <= least*(1+numeric.SearchSlack) && level >= least*(1-numeric.SearchSlack)
}
