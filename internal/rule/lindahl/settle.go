package lindahl

import (
	"cmp"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/settlement"
	"publicgood/internal/rule/solve/split"
)

// This file turns the level that the search found into bills. A level at a kink has four cases:
//
//   - In general, each member blends its answers on the two sides of the kink (blendEnds).
//   - If the marginal cost jumps, the paid units are searched for first (searchPaidUnits).
//   - If the next unit harms a member in money, the cost is split by worth (settleBeforeHarm).
//   - If many prices support the level for members in money, the bills are those nearest
//     to the split by worth (billsNearestToWorth).

// settle asks each member for its part of the level found, and returns the solution with its bills. It also returns
// the units for which a positive price is paid, by which a member can tell its price from its bill. The cost is
// split by worth, in the two cases that need that, only if the level is proven and all members are in money, since
// only those can state a worth that does not depend on their bill.
func (m market) settle(found crossing.Found) (_ search.Solution, paidUnits float64) {
	if found.Lo == nil && !found.Proven {
		return search.Solution{}, 0 // no level is known whose cost the members would cover
	}
	lo, hi := m.quotesToSettle(found)
	mayUseWorth := found.Proven && m.InMoney()
	harmChangesUnits := !m.Terms.ByUnitCost() && hi.Harm > lo.Harm && m.Cost.At(lo.Level) > 0
	if mayUseWorth && harmChangesUnits && m.straddleKink(found, lo, hi) {
		return m.settleBeforeHarm(found.Root(), lo)
	}

	level, blends := m.blendEnds(found, lo, hi)
	q := economy.Settlement[economy.LindahlQuote]{Floor: m.floor, Blends: blends}
	stakes := settlement.Ask(m.Dialogue, q, []economy.Stake{lo.Stake(), hi.Stake()})
	bills := stakes.Column(func(stake economy.Stake) float64 { return max(stake.Contribution, m.Terms.Floor) })
	if found.Lo == nil { // not even the least level is wanted
		level = 0
		clear(bills)
	}
	if mayUseWorth && m.manyPricesSupport(found, lo, hi) {
		bills = m.billsNearestToWorth(level, lo, hi)
	}
	split.ScaleToCost(bills, m.Cost.At(level))
	s := search.NewSolution(level, m.Cost.At(level), bills)
	if level == 0 {
		s.Shares = split.Shares(settlement.PersonalPrices(stakes), m.StepCost(crossing.MarginalStep(m.Terms, 0)))
	}
	m.ShowSolution(s)
	return s, cmp.Or(lo.Units, level)
}

// quotesToSettle returns the quotes whose answers the settlement blends: lo, whose payments cover the cost, and hi,
// whose payments do not. They are the same quote where one is enough, as with whole levels or at the cap. One quote
// also serves if the answers overflowed, and cannot be interpolated. If the marginal cost jumps between the two, the
// number of units for which members pay is searched for first.
func (m market) quotesToSettle(found crossing.Found) (lo, hi answeredQuote) {
	switch {
	case found.Lo == nil:
		lo = m.known[found.Hi.At]
	case m.Terms.Whole() && found.Lo.At == m.Terms.Top():
		// The last quote was for a unit beyond the cap, so quote the last unit that is bought.
		lastUnit := crossing.MarginalStep(m.Terms, found.Lo.At-1)
		if _, answered := m.ask([]economy.Step{lastUnit}, search.Round); !answered {
			m.Stop(m.UnfinishedAdvice())
		}
		lo = m.known[lastUnit.From]
	case found.Hi == nil || m.Terms.Whole() || economy.Saturated(found.Lo.For-found.Hi.For):
		lo = m.known[found.Lo.At]
	default:
		lo, hi = m.known[found.Lo.At], m.known[found.Hi.At]
		if unitsDrop := hi.PaidUnits() < lo.PaidUnits() && !m.samePaidUnits(lo, hi); unitsDrop && found.Proven {
			return m.searchPaidUnits(lo, hi)
		}
		return lo, hi
	}
	return lo, lo
}

// blendEnds returns the level to buy, and the weights of the two quotes with which the payments meet its cost.
// If the payments jump across the cost between the quotes, the level is the kink that the search found.
// Otherwise the level is interpolated along with the payments.
func (m market) blendEnds(found crossing.Found, lo, hi answeredQuote) (float64, []economy.Blend[economy.LindahlQuote]) {
	if lo == hi {
		return lo.Level, economy.SettlementAt(m.floor, lo.LindahlQuote).Blends
	}
	level := found.Root()
	cost := m.Cost.At(level)
	ofLo, ofHi := crossing.Weights(lo.Contribution-cost, hi.Contribution-cost)
	if missesCost := lo.Contribution < cost || hi.Contribution > cost; missesCost || !m.pricesJump(found) {
		ofLo, ofHi = crossing.Weights(lo.Contribution-m.Cost.At(lo.Level), hi.Contribution-m.Cost.At(hi.Level))
		level = numeric.Clamp(ofLo*lo.Level+ofHi*hi.Level, lo.Level, hi.Level)
	}
	return level, []economy.Blend[economy.LindahlQuote]{
		{Quote: lo.LindahlQuote, Pay: ofLo, Value: ofLo},
		{Quote: hi.LindahlQuote, Pay: ofHi, Value: ofHi},
	}
}

// pricesJump reports whether the sum of the prices is still far above the marginal cost
// just below the level found. The balance then jumps at that level, which is a kink.
func (m market) pricesJump(found crossing.Found) bool { return !found.Lo.IsEven(m.JumpThreshold()) }

// straddleKink reports whether two quotes lie on the two sides of a kink at the level found.
func (m market) straddleKink(found crossing.Found, lo, hi answeredQuote) bool {
	return lo.Level < hi.Level && m.pricesJump(found)
}

// samePaidUnits reports whether two neighbouring quotes have members pay their price for the same number of units,
// up to what a smooth cost and the noise in the answers explain. A larger difference means that the marginal cost,
// or the harm to some member, jumps between the two.
func (m market) samePaidUnits(a, b answeredQuote) bool {
	return numeric.Within(a.PaidUnits(), b.PaidUnits(), max(m.JumpThreshold(), 10*numeric.SumNoise))
}

// manyPricesSupport reports whether the level leaves the members' prices open, so that billsNearestToWorth must
// choose among them. That is so at a kink in a member's value, and at the cap. At the cap a choice is needed only if
// some member has an endowment, since scaling the payments to the cost otherwise gives the split by worth. A kink at
// which the number of units paid for also jumps is left out, because the marginal cost or a harm jumps there, and
// each has its own way to settle.
func (m market) manyPricesSupport(found crossing.Found, lo, hi answeredQuote) bool {
	if lo == hi {
		return found.AtTop && m.Traits.Budgeted > 0
	}
	return m.straddleKink(found, lo, hi) && m.samePaidUnits(lo, hi)
}

// settleBeforeHarm computes the bills when the level lies at a kink, the next unit would harm some member, and there
// is no unit cost. The harm changes the paid units, the number by which a member's price is multiplied to give its
// bill, so no blend of the answers on the two sides gives each member one price. It splits the cost by worth
// instead, and returns the paid units that those bills imply.
func (m market) settleBeforeHarm(level float64, lo answeredQuote) (_ search.Solution, paidUnits float64) {
	bills, _ := Bills(m.Dialogue, level)
	s := search.NewSolution(level, m.Cost.At(level), bills)
	m.ShowSolution(s)
	paid, received := numeric.SumBySign(bills)
	_, above := m.LevelsAround(level)
	positivePrices := min(m.Cost.Marginal(above), lo.UnitPrice) + received/level
	return s, paid / positivePrices
}

// billsNearestToWorth chooses the bills where many sets of prices support the level. Each member may pay
// anything between its answers to the quotes lo and hi. At the cap, where those are one quote, it may pay anything
// from 0 up to its answer. Within those ranges, the bills are the nearest to the split by worth.
func (m market) billsNearestToWorth(level float64, lo, hi answeredQuote) []float64 {
	most := m.askPayments(lo.LindahlQuote)
	least := make([]float64, len(most))
	if lo != hi {
		least = m.askPayments(hi.LindahlQuote)
	}
	for i := range least {
		least[i] = min(least[i], most[i])
	}
	byWorth, _ := Bills(m.Dialogue, level)
	return split.Nearest(byWorth, least, most, m.Cost.At(level))
}

// searchPaidUnits handles a level at which the marginal cost jumps up, so that the paid units (the number by which a
// member's price is multiplied to give its bill) drop from those of the quote left to those of the quote right. Any
// number between the two suits the level. It searches for the number at which the payments meet the cost, and
// returns the quotes on both sides of it as quotesToSettle does.
func (m market) searchPaidUnits(left, right answeredQuote) (lo, hi answeredQuote) {
	bracket := crossing.New(crossing.Range{
		Least: right.PaidUnits(), Top: left.PaidUnits(), Start: left.PaidUnits(),
		Tolerance: m.Tolerance, Noise: numeric.Resolution,
	})
	byUnits := map[float64]answeredQuote{}
	for !bracket.Done() {
		var quotes []economy.LindahlQuote
		for _, units := range bracket.Next(crossing.PointsPerRound(len(m.Weights))) {
			quotes = append(quotes, economy.LindahlQuote{Level: left.Level, Units: units})
		}
		answers, answered := m.try(quotes, search.Round)
		if !answered {
			m.Stop(m.UnfinishedAdvice())
		}
		points := make([]crossing.Point, len(quotes))
		for j, answer := range answers.All() {
			byUnits[quotes[j].Units] = answeredQuote{quotes[j], answer}
			shortfall := crossing.Balance{For: m.Cost.At(left.Level), Against: answer.Contribution} // calls for more units
			points[j] = crossing.Point{At: quotes[j].Units, Balance: shortfall}
		}
		bracket.Learn(points)
	}
	switch {
	case bracket.Hi == nil: // no number of units covers the cost
		return left, right
	case bracket.Lo == nil: // even the fewest units cover it, because a member's value jumps at this level too
		return byUnits[bracket.Hi.At], right
	}
	return byUnits[bracket.Hi.At], byUnits[bracket.Lo.At]
}
