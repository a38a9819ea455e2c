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

// proposal is a level with its bills, before the members have reviewed them.
type proposal struct {
	search.Solution
	// paidUnits is the number of units for which a positive price is paid. With it a member can tell its price from
	// its bill.
	paidUnits float64
	// knowsLimits is true if Binding is complete. Otherwise the review shows whether an endowment or the floor binds.
	knowsLimits bool
}

// propose turns the level that the search found into bills. Where the sum of the prices meets the marginal cost
// smoothly, each member has one price. At the cap, at a kink and with whole units each has a range of prices.
func (m market) propose(found crossing.Found) proposal {
	var p proposal
	switch {
	case !found.Proven:
		return m.settleUnfinished(found)
	case m.Terms.Whole():
		return m.settleWholeUnits(found)
	case found.Lo == nil:
		p = m.settleNothing()
	case found.Level == m.Terms.Top():
		p = m.settleInRanges(found.Level, m.rangesBelow(m.lastUnitUnderCap()))
	case m.balanceJumps(found):
		p = m.settleInRanges(found.Level, m.rangesAtKink(found.Level, m.known[found.Lo.At], m.known[found.Hi.At]))
	default:
		p = m.settleBetween(m.known[found.Lo.At], m.known[found.Hi.At])
	}
	if found.AtTop {
		p.MarkBinding(search.MaxLevel)
	}
	p.LevelOpen = found.Tied && m.confirmTie(p.Level)
	return p
}

// balanceJumps reports whether the prices are still far from the marginal cost at an end of the search's last
// bracket. The level found is then a kink, in a member's value or in the cost.
func (m market) balanceJumps(found crossing.Found) bool {
	return !found.Lo.IsEven(m.JumpThreshold()) || !found.Hi.IsEven(m.JumpThreshold())
}

// settleUnfinished returns the best allocation that a search knows when its rounds have run out. There is none
// unless the members were seen to cover the cost of some level.
func (m market) settleUnfinished(found crossing.Found) proposal {
	if found.Lo == nil {
		return proposal{}
	}
	lo := m.known[found.Lo.At]
	if found.Hi == nil || m.Terms.Whole() {
		return m.settleBetween(lo, lo)
	}
	return m.settleBetween(lo, m.known[found.Hi.At])
}

// settleBetween interpolates between two quotes: lo, whose payments cover the cost of its level, and hi, whose
// payments do not. The level and each member's bill are the weighted means at which the payments meet the cost.
// It uses lo alone if the two are the same quote, or if the answers overflowed and cannot be interpolated.
func (m market) settleBetween(lo, hi answeredQuote) proposal {
	level, q := lo.Level, economy.SettlementAt(m.floor, lo.LindahlQuote)
	if lo != hi && !economy.Saturated(lo.UnitPrice) {
		ofLo, ofHi := crossing.Weights(lo.Contribution-m.Cost.At(lo.Level), hi.Contribution-m.Cost.At(hi.Level))
		level = numeric.Clamp(ofLo*lo.Level+ofHi*hi.Level, lo.Level, hi.Level)
		q.Blends = []economy.Blend[economy.LindahlQuote]{
			{Quote: lo.LindahlQuote, Pay: ofLo, Value: ofLo},
			{Quote: hi.LindahlQuote, Pay: ofHi, Value: ofHi},
		}
	}
	stakes := settlement.Ask(m.Dialogue, q, []economy.Stake{lo.Stake(), hi.Stake()})
	bills := stakes.Column(func(stake economy.Stake) float64 { return max(stake.Contribution, m.Terms.Floor) })
	return proposal{Solution: m.solution(level, bills), paidUnits: cmp.Or(lo.Units, level)}
}

// settleNothing buys nothing, and takes the shares from what the first of the good is worth to each member. Neither
// the floor nor an endowment limits a bill of 0.
func (m market) settleNothing() proposal {
	first := m.known[0]
	if !m.Terms.Whole() {
		first = m.known[min(m.LeastLevel(), m.Terms.Top())]
	}
	s := m.solution(0, make([]float64, len(m.Weights)))
	s.Shares = split.Shares(settlement.PersonalPrices(m.askStakes(first)), m.StepCost(crossing.MarginalStep(m.Terms, 0)))
	return proposal{Solution: s, knowsLimits: true}
}

// askStakes returns each member's own part of the summed answer to a quote.
func (m market) askStakes(q answeredQuote) economy.Answers[economy.Stake] {
	return settlement.Ask(m.Dialogue, economy.SettlementAt(m.floor, q.LindahlQuote), []economy.Stake{q.Stake()})
}

// solution returns the solution that buys a level with these bills, after it has scaled away any difference between
// their sum and the cost. It also shows the solution in the trace.
func (m market) solution(level float64, bills []float64) search.Solution {
	split.ScaleToCost(bills, m.Cost.At(level))
	s := search.NewSolution(level, m.Cost.At(level), bills)
	m.ShowSolution(s)
	return s
}
