package utility

import (
	"math"

	"publicgood/internal/economy"
)

// Vouch reviews a Lindahl settlement on behalf of a planner of the first release, which sends
// no review. It takes the replies of the agents from `from` on, and returns an
// *Error for the first that would not buy the level at its price.
func (p *Population) Vouch(terms economy.Terms, members economy.Weighting, settlement economy.Settlement[economy.LindahlQuote], from int, replies economy.Replies) error {
	stakes := economy.AnswersTo(settlement, replies)
	level, least, most := 0.0, math.Inf(1), 0.0
	for _, b := range settlement.Blends {
		if b.Pay != 0 {
			level, least, most = level+b.Pay*b.Quote.Level, min(least, b.Quote.Level), max(most, b.Quote.Level)
		}
	}
	review := economy.Review{
		Floor: settlement.Floor, Level: level, Criterion: economy.LindahlEquilibrium{Units: level},
		Payments: stakes.Column(func(s economy.Stake) float64 { return s.Contribution }),
	}
	reviews, err := p.Respond(terms, members, review, from, from+stakes.Len())
	if err != nil {
		return err
	}
	// A search that was cut short blends levels that lie apart, and claims no equilibrium.
	settled := most <= least*(1+slack) && level >= least*(1-slack)
	w := borrowWorker(newSetting(terms, terms.Floor))
	defer workers.Put(w)
	for i, opinion := range economy.AnswersTo(review, reviews).All() {
		if opinion.Choice == level || members.Weight(from+i) == 0 {
			continue
		}
		w.load(p, from+i, 1)
		var fault *Error
		switch needed := w.subsistence.Level; {
		case level < needed:
			fault = refuse("utility", "needs a level above %.6g, and the payments offered buy only %.6g", needed, level)
		case settled && (stakes.At(i).Contribution < 0 || opinion.Choice < level):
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
