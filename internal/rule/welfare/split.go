package welfare

import (
	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/lindahl"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/settlement"
	"publicgood/internal/rule/solve/split"
)

// splitNearestToLindahl chooses among many optimal splits. A member that is indifferent to money at the paying
// price can pay anything in a range. Within those ranges it sets the contributions nearest to the Lindahl
// bills, which avoids needless transfers. unitPrices are the personal prices in money, and are overwritten.
func splitNearestToLindahl(d *search.Dialogue, s *search.Solution, unitPrices []float64, floor, payingPrice float64) {
	below, above := pricesAround(payingPrice)
	least := settlement.Contributions(askStakes(d, floor, s.Level, below, search.Check))
	most := settlement.Contributions(askStakes(d, floor, s.Level, above, search.Check))
	negligible := negligiblePayment(d, s.Cost, s.Contributions)
	for i, t := range s.Contributions {
		if most[i]-least[i] <= negligible { // this member is not indifferent, and keeps its contribution
			least[i], most[i] = t, t
		}
	}
	s.Contributions = split.Nearest(lindahlBills(d, s, unitPrices), least, most, s.Cost)
	s.SplitOpen = isSplitOpen(least, most, s.Cost, negligible)
	s.SetCharges()
}

// lindahlBills returns what the Lindahl rule would bill for a solution's level. For a divisible good the bills
// follow from the unit prices, which are overwritten. For an indivisible one the members must be asked.
func lindahlBills(d *search.Dialogue, s *search.Solution, unitPrices []float64) []float64 {
	if d.Indivisible() {
		bills, _ := lindahl.Bills(d, s.Level)
		return bills
	}
	bills := unitPrices
	for i := range bills {
		bills[i] *= s.Level
	}
	if s.Level > 0 {
		split.ByWorth(bills, s.Cost, d.Terms.Floor)
	}
	return bills
}

// pricesAround returns a price just below and one just above a price that a search found to within
// numeric.AnswerNoise. If the contributions jump at that price, the two lie on opposite sides of the jump.
func pricesAround(price float64) (below, above float64) {
	const margin = 4 * numeric.AnswerNoise
	price = max(price, search.LeastPrice)
	return price * (1 - margin), price * (1 + margin)
}

// negligiblePayment returns the largest difference in one member's contribution that is put down to rounding.
// It is a tiny part of an average member's money. Where nothing is bought, a plausible cost gives the scale.
func negligiblePayment(d *search.Dialogue, cost float64, contributions []float64) float64 {
	money := max(cost, split.Turnover(contributions))
	if cost == 0 {
		money = max(money, min(d.Cost.At(d.LevelScale()), 1))
	}
	return numeric.NegligibleMoney * money / float64(len(contributions))
}

// isSplitOpen reports whether more than one split pays the cost, if member i may
// pay anything from least[i] to most[i]. That needs two members with a range,
// and a cost that forces them neither all to the bottom nor all to the top.
func isSplitOpen(least, most []float64, cost, negligible float64) bool {
	var atLeast, atMost numeric.Sum
	flexible := 0
	for i := range least {
		atLeast.Add(economy.Saturate(least[i]))
		atMost.Add(economy.Saturate(most[i]))
		if most[i]-least[i] > negligible {
			flexible++
		}
	}
	return flexible > 1 && atLeast.Value() < cost-negligible && atMost.Value() > cost+negligible
}
