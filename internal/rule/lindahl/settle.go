package lindahl

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
)

// answered is a quote with the sum of its answers.
type answered struct {
	economy.LindahlQuote
	economy.LindahlAnswer
}

// settle mixes the answers to two quotes so that the payments meet the cost, or
// takes those to one. It also returns the k that goes with them.
func (m market) settle(found crossing.Found) (search.Solution, float64) {
	if found.Lo == nil && !found.Proven {
		return search.Solution{}, 0
	}
	lo, hi := m.ends(found)
	harmChangesK := !m.Terms.ByUnitCost() && hi.Harm > lo.Harm && m.Cost.At(lo.Level) > 0
	if harmChangesK && found.Proven && m.InMoney() && lo.Level < hi.Level && m.isJump(found) {
		return m.beforeHarm(found.Root(), lo)
	}
	blends, level := []economy.Blend[economy.LindahlQuote]{{Quote: lo.LindahlQuote, Pay: 1, Value: 1}}, lo.Level
	manyPrices := found.AtTop && m.Traits.Budgeted > 0 // without endowments, scaling to the cost is the split by worth
	if lo != hi {
		level = found.Root()
		cost := m.Cost.At(level)
		ofLo, ofHi := crossing.Weights(lo.Contribution-cost, hi.Contribution-cost)
		smooth := !m.isJump(found)
		manyPrices = !smooth && lo.Level < hi.Level && numeric.Within(lo.PaidUnits(), hi.PaidUnits(), max(1e3*m.Tolerance, 1e-8))
		if lo.Contribution < cost || hi.Contribution > cost || smooth {
			// No blend meets the root's cost, or the payments do not jump between the ends.
			// So take the level between them at which payments and cost meet.
			ofLo, ofHi = crossing.Weights(lo.Contribution-m.Cost.At(lo.Level), hi.Contribution-m.Cost.At(hi.Level))
			level = numeric.Clamp(ofLo*lo.Level+ofHi*hi.Level, lo.Level, hi.Level)
		}
		blends = []economy.Blend[economy.LindahlQuote]{{Quote: lo.LindahlQuote, Pay: ofLo, Value: ofLo}, {Quote: hi.LindahlQuote, Pay: ofHi, Value: ofHi}}
	}
	stakes := search.Settle(m.Dialogue, economy.Settlement[economy.LindahlQuote]{Floor: m.floor, Blends: blends}, []economy.Stake{lo.Stake(), hi.Stake()})

	bills := stakes.Column(func(stake economy.Stake) float64 { return max(stake.Contribution, m.Terms.Floor) })
	if found.Lo == nil {
		level = 0
		clear(bills)
	}
	if manyPrices && found.Proven && m.InMoney() {
		bills = m.nearestToWorth(level, lo, hi)
	}
	search.ScaleToCost(bills, m.Cost.At(level))
	s := search.Billed(level, m.Cost.At(level), bills)
	if level == 0 {
		s.Shares = search.Shares(search.PersonalPrices(stakes), m.StepCost(crossing.Step(m.Terms, 0)))
	}
	m.ShowSettled(s)
	if lo.Units == 0 {
		return s, level
	}
	return s, lo.Units
}

// isJump reports whether the prices are still far above the marginal cost just below the level.
func (m market) isJump(found crossing.Found) bool {
	return !numeric.Within(found.Lo.For, found.Lo.Against, 1e3*m.Tolerance)
}

// beforeHarm serves at a kink beyond which a member is harmed, where the cost is not by the
// unit. The harm changes k, so no blend of the answers on the two sides has one price a unit.
func (m market) beforeHarm(level float64, lo answered) (search.Solution, float64) {
	bills, _ := Bills(m.Dialogue, level)
	s := search.Billed(level, m.Cost.At(level), bills)
	m.ShowSettled(s)
	paid, received := search.Sides(bills)
	_, above := m.Beside(level)
	return s, paid / (min(m.Cost.Marginal(above), lo.UnitPrice) + received/level)
}

// nearestToWorth serves at the cap and at a member's kink, where many prices support
// the level. Of their bills it returns those nearest to the split by worth.
func (m market) nearestToWorth(level float64, lo, hi answered) []float64 {
	payments := func(at answered) []float64 {
		return search.Contributions(search.Ask(m.Dialogue, search.Check, economy.SettlementAt(m.floor, at.LindahlQuote)))
	}
	most := payments(lo)
	least := slices.Clone(most)
	if lo != hi {
		least = payments(hi)
	}
	for i := range least {
		if lo == hi { // at the cap, any lower price will do
			least[i] = min(least[i], 0)
		}
		least[i] = min(least[i], most[i])
	}
	byWorth, _ := Bills(m.Dialogue, level)
	return search.Nearest(byWorth, least, most, m.Cost.At(level))
}

// ends returns a quote whose payments cover the cost, and one whose payments do
// not. They are the same where one quote settles the matter.
func (m market) ends(found crossing.Found) (lo, hi answered) {
	at := func(p *crossing.Point) answered { return m.known[p.At] }
	switch {
	case found.Lo == nil:
		lo = at(found.Hi)
	case m.Terms.Whole() && found.Lo.At == m.Terms.Top(): // that quote was for a unit beyond the cap
		_, asked := m.ask([]economy.Step{crossing.Step(m.Terms, found.Lo.At-1)}, search.Round)
		if !asked {
			m.Stop(m.Unfinished())
		}
		lo = m.known[found.Lo.At-1]
	case found.Hi == nil || m.Terms.Whole() || economy.Saturated(found.Lo.For-found.Hi.For):
		lo = at(found.Lo)
	default:
		lo, hi = at(found.Lo), at(found.Hi)
		if found.Proven && hi.PaidUnits() < lo.PaidUnits() && !numeric.Within(lo.PaidUnits(), hi.PaidUnits(), max(1e3*m.Tolerance, 1e-8)) {
			return m.atKink(lo, hi)
		}
		return lo, hi
	}
	return lo, lo
}

// atKink serves where the marginal cost jumps, and k with it. Any k between its two
// values suits the level, so it finds the one at which the payments meet the cost.
func (m market) atKink(left, right answered) (lo, hi answered) {
	ks := crossing.New(crossing.Range{Least: right.PaidUnits(), Top: left.PaidUnits(), Start: left.PaidUnits(), Tolerance: m.Tolerance, Noise: numeric.Resolution})
	known := map[float64]answered{} // by k
	for !ks.Done() {
		var quotes []economy.LindahlQuote
		for _, k := range ks.Next(crossing.Width(len(m.Weights))) {
			quotes = append(quotes, economy.LindahlQuote{Level: left.Level, Units: k})
		}
		points := make([]crossing.Point, len(quotes))
		for j, answer := range m.mustAsk(quotes...).All() {
			known[quotes[j].Units] = answered{quotes[j], answer}
			points[j] = crossing.Point{At: quotes[j].Units, Balance: search.Balance{For: m.Cost.At(left.Level), Against: answer.Contribution}}
		}
		ks.Learn(points)
	}
	switch {
	case ks.Hi == nil:
		return left, right
	case ks.Lo == nil: // a member's value jumps at this level too
		return known[ks.Hi.At], right
	}
	return known[ks.Hi.At], known[ks.Lo.At]
}
