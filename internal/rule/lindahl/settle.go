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
	economy.Quote
	economy.Answer
}

// settle mixes the answers to two quotes so that the payments meet the cost, or
// takes those to one. It also returns the k that goes with them.
func (m market) settle(found crossing.Found) (search.Solution, float64) {
	if found.Lo == nil && !found.Proven {
		return search.Solution{}, 0
	}
	lo, hi := m.ends(found)
	harmChangesK := !m.Terms.ByUnitCost() && hi.Harm() > lo.Harm() && m.Cost.At(lo.Level) > 0
	if harmChangesK && found.Proven && m.InMoney() && lo.Level < hi.Level && m.isJump(found) {
		return m.beforeHarm(found.Root(), lo)
	}
	blends, level := []economy.Blend{{Quote: lo.Quote, Pay: 1, Value: 1}}, lo.Level
	manyPrices := found.AtTop && m.Traits.Budgeted > 0 // without endowments, scaling to the cost is the split by worth
	if lo != hi {
		level = found.Root()
		cost := m.Cost.At(level)
		ofLo, ofHi := crossing.Weights(lo.Contribution-cost, hi.Contribution-cost)
		smooth := !m.isJump(found)
		manyPrices = !smooth && lo.Level < hi.Level && numeric.Within(lo.Units(), hi.Units(), max(1e3*m.Tolerance, 1e-8))
		if lo.Contribution < cost || hi.Contribution > cost || smooth {
			// No blend meets the root's cost, or the payments do not jump between the ends.
			// So take the level between them at which payments and cost meet.
			ofLo, ofHi = crossing.Weights(lo.Contribution-m.Cost.At(lo.Level), hi.Contribution-m.Cost.At(hi.Level))
			level = numeric.Clamp(ofLo*lo.Level+ofHi*hi.Level, lo.Level, hi.Level)
		}
		blends = []economy.Blend{{Quote: lo.Quote, Pay: ofLo, Value: ofLo}, {Quote: hi.Quote, Pay: ofHi, Value: ofHi}}
	}
	stakes := m.Settle(m.floor, blends, []economy.Answer{lo.Answer, hi.Answer})

	bills := economy.Read(stakes, func(row economy.Row) float64 { return max(search.Contribution(row), m.Terms.Floor) })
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
		s.Shares = search.Shares(economy.Read(stakes, search.Marginal), m.StepCost(crossing.Step(m.Terms, 0)))
	}
	m.ShowSettled(s)
	if lo.Price == 0 {
		return s, level
	}
	return s, lo.Price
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
	return s, paid / (min(m.Cost.Marginal(above), lo.Marginal) + received/level)
}

// nearestToWorth serves at the cap and at a member's kink, where many prices support
// the level. Of their bills it returns those nearest to the split by worth.
func (m market) nearestToWorth(level float64, lo, hi answered) []float64 {
	payments := func(at answered) []float64 {
		blends := []economy.Blend{{Quote: at.Quote, Pay: 1, Value: 1}}
		return economy.Read(m.Ask(economy.Question{Kind: economy.AskSettle, Check: true, Floor: m.floor, Blends: blends}), search.Contribution)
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
	at := func(p *crossing.Point) answered { return answered{m.quotes[p.At], p.Row.Answer()} }
	switch {
	case found.Lo == nil:
		lo = at(found.Hi)
	case m.Terms.Whole() && found.Lo.At == m.Terms.Top(): // that quote was for a unit beyond the cap
		points, asked := m.ask([]economy.Step{crossing.Step(m.Terms, found.Lo.At-1)}, false)
		if !asked {
			m.Stop(m.Unfinished())
		}
		points[0].At = found.Lo.At - 1
		lo = at(&points[0])
	case found.Hi == nil || m.Terms.Whole() || economy.Saturated(found.Lo.For-found.Hi.For):
		lo = at(found.Lo)
	default:
		lo, hi = at(found.Lo), at(found.Hi)
		if found.Proven && hi.Units() < lo.Units() && !numeric.Within(lo.Units(), hi.Units(), max(1e3*m.Tolerance, 1e-8)) {
			return m.atKink(lo, hi)
		}
		return lo, hi
	}
	return lo, lo
}

// atKink serves where the marginal cost jumps, and k with it. Any k between its two
// values suits the level, so it finds the one at which the payments meet the cost.
func (m market) atKink(left, right answered) (lo, hi answered) {
	ks := crossing.New(crossing.Range{Least: right.Units(), Top: left.Units(), Start: left.Units(), Tolerance: m.Tolerance, Noise: numeric.Resolution})
	for !ks.Done() {
		var quotes []economy.Quote
		for _, k := range ks.Next(crossing.Width(len(m.Weights))) {
			quotes = append(quotes, economy.Quote{Level: left.Level, Price: k})
		}
		points := make([]crossing.Point, len(quotes))
		for j, row := range m.mustAsk(quotes...) {
			points[j] = crossing.Point{At: quotes[j].Price, Row: row, Balance: economy.Balance{For: m.Cost.At(left.Level), Against: row.Answer().Contribution}}
		}
		ks.Learn(points)
	}
	at := func(p *crossing.Point) answered {
		return answered{economy.Quote{Level: left.Level, Price: p.At}, p.Row.Answer()}
	}
	switch {
	case ks.Hi == nil:
		return left, right
	case ks.Lo == nil: // a member's value jumps at this level too
		return at(ks.Hi), right
	}
	return at(ks.Hi), at(ks.Lo)
}
