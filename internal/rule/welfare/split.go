package welfare

import (
	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/lindahl"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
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
	s.Contributions = nearestToLindahl(d, *s, billsByWorth(d, *s, unitPrices), least, most)
	s.SplitOpen = isSplitOpen(least, most, s.Cost, negligible)
	s.SetCharges()
}

// billsByWorth returns what the Lindahl rule would bill for a solution's level, if no endowment limited a bill. For
// a divisible good the bills follow from the unit prices, which are overwritten. Otherwise the members must be asked.
func billsByWorth(d *search.Dialogue, s search.Solution, unitPrices []float64) []float64 {
	bills := unitPrices
	switch {
	case !d.Concave():
		bills, _ = lindahl.Bills(d, s.Level)
		return bills
	case d.Terms.Whole():
		bills = askWorthOfLastUnit(d, s)
	}
	for i := range bills {
		bills[i] = economy.Saturate(bills[i]*s.Level) + 0 // adding 0 turns −0 into 0
	}
	if s.Level > 0 {
		split.ByWorth(bills, s.Cost, d.Terms.Floor)
	}
	return bills
}

// nearestToLindahl returns the contributions that are nearest to the Lindahl bills, among those that pay for a
// solution's level and keep member i within [least[i], most[i]]. byWorth are the Lindahl bills without endowments.
func nearestToLindahl(d *search.Dialogue, s search.Solution, byWorth, least, most []float64) []float64 {
	for i, bill := range byWorth {
		if mayExceedEndowment := bill > most[i]; mayExceedEndowment && d.Concave() && s.Level > 0 {
			byWorth = withinEndowments(d, s, byWorth)
			break
		}
	}
	return split.Nearest(byWorth, least, most, s.Cost)
}

// withinEndowments moves what some members cannot pay of their Lindahl bills to the others, as the Lindahl rule does:
// nobody pays more for a unit than the last one is worth to it. That leaves room only at the cap, at a kink or with
// whole units. Without enough room the bills fall short of the cost, since the Lindahl rule would buy less.
func withinEndowments(d *search.Dialogue, s search.Solution, bills []float64) []float64 {
	endowments := settlement.Contributions(askStakes(d, d.DefaultFloor(), s.Level, search.MostPrice, search.Check))
	worth := askWorthOfLastUnit(d, s)

	_, compensation := numeric.SumBySign(bills)
	least, most := make([]float64, len(bills)), make([]float64, len(bills))
	// setRanges fills in least and most for a marginal cost C′, and reports whether they leave room to pay the cost.
	setRanges := func(marginalCost float64) bool {
		// A price is paid for (C + N·x)/(C′ + N) units, where N·x is the compensation of those whom the good harms.
		paidUnits := s.Level
		if unitCost := marginalCost + compensation/s.Level; unitCost > 0 {
			paidUnits = (s.Cost + compensation) / unitCost
		}
		for i, bill := range bills {
			least[i], most[i] = min(bill, endowments[i]), min(bill, endowments[i])
			highest := max(worth[i], 0)*paidUnits + min(worth[i], 0)*s.Level
			if highest > bill { // the worth is NaN if the member's host cannot review
				most[i] = min(highest, endowments[i])
			}
		}
		affordable, received := numeric.SumBySign(most)
		return affordable-received > s.Cost
	}

	onLeft := d.StepCost(crossing.MarginalStep(d.Terms, startOfLastUnit(d, s.Level)))
	if !setRanges(onLeft) {
		return most
	}
	if _, above := d.LevelsAround(s.Level); !d.Terms.Whole() && d.Cost.Marginal(above) > onLeft {
		// Where the marginal cost jumps, the Lindahl rule takes the steepest slope between its two sides that leaves room.
		steepest, _ := numeric.Bisect(onLeft, d.Cost.Marginal(above), setRanges)
		setRanges(steepest)
	}
	return split.Nearest(bills, least, most, s.Cost)
}

// askWorthOfLastUnit returns what the last unit of a solution's level is worth to each member that pays its
// contribution. A Valuation would not do, because a member with a utility values no level above its endowment there.
func askWorthOfLastUnit(d *search.Dialogue, s search.Solution) []float64 {
	level := crossing.MarginalStep(d.Terms, startOfLastUnit(d, s.Level)).To
	q := economy.Review{
		Floor: d.DefaultFloor(), Level: level, Payments: s.Contributions, Criterion: economy.WelfareOptimum{},
	}
	return search.Ask(d, search.Check, q).Column(func(o economy.Opinion) float64 { return o.UnitPrice })
}

// startOfLastUnit returns the level from which the last unit of a level is bought. For a smooth
// good that is a little below the level, which may be a kink.
func startOfLastUnit(d *search.Dialogue, level float64) float64 {
	if d.Terms.Whole() {
		return level - 1
	}
	below, _ := d.LevelsAround(level)
	return below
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
