package voters

import (
	"cmp"
	"slices"

	"publicgood/internal/economy"
)

// bid adds up the bids and their slopes. A ballot with k marks takes k²/2 steps.
func (c *count) bid(q economy.Market, sums []float64) {
	projects := len(q.Signals)
	slopes := make([]float64, projects*projects) // a pair's slope is split between its two places
	for ballot, supports := range c.ballots() {
		signalled := worth(supports, q.Signals)
		rate, atLimit := q.Rate(signalled, leastPoints(supports))
		for _, s := range supports {
			sums[s.project] += c.copies[ballot] * rate * s.points
		}
		if atLimit { // its bids do not change with the signals
			continue
		}
		perPair := c.copies[ballot] * rate / signalled
		for i, s := range supports {
			row, perPoint := slopes[s.project*projects:][:projects], perPair*s.points
			for _, other := range supports[i:] {
				row[other.project] += perPoint * other.points
			}
		}
	}
	for j := range projects {
		for k := range projects {
			row := q.SlopeRow(j, k)
			sums[row] = min(sums[row]+slopes[j*projects+k], economy.Huge)
		}
	}
}

// worth returns the sum of a ballot's points times each project's figure. For amounts, that is the voter's utility.
func worth(supports []support, byProject []float64) (sum float64) {
	for _, s := range supports {
		sum += s.points * byProject[s.project]
	}
	return sum
}

// leastPoints returns the least points that a ballot gives to a project, or 1 if that is less.
func leastPoints(supports []support) float64 {
	least := 1.0
	for _, s := range supports {
		if s.points < least {
			least = s.points
		}
	}
	return least
}

// receive counts the voters who get nothing, and those for whom the prices break the definition of an equilibrium.
func (c *count) receive(q economy.Funding) (r economy.Reception) {
	for ballot, supports := range c.ballots() {
		utility := worth(supports, q.Amounts)
		if utility == 0 {
			r.Unserved += c.copies[ballot]
		}
		if q.Prices == nil {
			continue
		}
		rate, _ := q.Prices.Rate(worth(supports, q.Prices.Signals), leastPoints(supports))
		priceOf := func(s support) float64 { return rate * s.points / max(q.Prices.Bids[s.project], 1) }
		var bill float64
		for _, s := range supports {
			bill += priceOf(s) * q.Amounts[s.project]
		}
		if bill > q.Prices.Endowment*(1+economy.EquilibriumSlack) {
			r.Overcharged += c.copies[ballot]
		}
		if utility < c.bestUtility(supports, priceOf, q.Prices.Endowment)*(1-economy.EquilibriumSlack) {
			r.Dissatisfied += c.copies[ballot]
		}
	}
	return r
}

// bestUtility returns the most utility that a voter could buy with its money, if it alone chose the amounts.
// It buys first where a point is cheapest, and no more of a project than that project costs.
func (c *count) bestUtility(supports []support, priceOf func(support) float64, money float64) (utility float64) {
	slices.SortFunc(supports, func(a, b support) int { return cmp.Compare(priceOf(a)/a.points, priceOf(b)/b.points) })
	for _, s := range supports {
		project, price := c.projects[s.project], priceOf(s)
		switch {
		case project.Withdrawn():
		case price*project.Cost > money:
			return utility + s.points*money/price
		default:
			utility, money = utility+s.points*project.Cost, money-price*project.Cost
		}
	}
	return utility
}
