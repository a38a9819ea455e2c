package subgradient

import (
	"cmp"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// totals sums up a round's demands.
type totals struct {
	mean, lowest, highest float64 // of the levels
	paid, turnover        float64 // Σt and Σ|t|
	dual                  float64 // g
	floored               bool    // some contribution is at the floor
}

// newTotals adds up one round's demands, and notes whether any contribution is at the floor.
func newTotals(demands economy.Answers[economy.Demand], floor float64) totals {
	t := totals{lowest: math.Inf(1)}
	var levels, paid, dual numeric.Sum
	for _, d := range demands.All() {
		levels.Add(d.Level)
		paid.Add(d.Contribution)
		dual.Add(d.Surplus)
		t.lowest, t.highest = min(t.lowest, d.Level), max(t.highest, d.Level)
		t.turnover += math.Abs(d.Contribution)
		t.floored = t.floored || d.Contribution <= floor*(1-numeric.SumNoise)
	}
	t.mean = numeric.Clamp(levels.Value()/float64(demands.Len()), t.lowest, t.highest)
	t.paid, t.dual = economy.Saturate(paid.Value()), economy.Saturate(dual.Value())
	return t
}

// recordProgress sets what the trace shows of a round. Its gap values the agents' disagreement about the level, and
// the imbalance of the budget, at the round's prices. It also updates riseRate, the fraction of recent rounds in
// which the dual value rose, by which the advice tells that a step size is too large.
func (s *Method) recordProgress(t totals, demands economy.Answers[economy.Demand]) {
	const newestWeight = 0.02 // the average covers about the last fifty rounds
	s.riseRate *= 1 - newestWeight
	if t.dual > s.progress.DualValue {
		s.riseRate += newestWeight
	}
	q, cost := s.question.Price, s.Terms.UnitCost*t.mean
	s.progress = search.Progress{
		Level: t.mean, Contributions: t.paid, Imbalance: search.Imbalance(t.paid, cost),
		Price: q, DualValue: t.dual, Gap: math.NaN(),
	}
	if q > 0 {
		loss := q * math.Abs(t.paid-cost)
		for i, d := range demands.All() {
			loss += math.Abs(s.question.Personal[i] * (d.Level - t.mean))
		}
		s.progress.Gap = search.RelativeGap(loss, t.dual, q, s.Terms.UnitCost*cmp.Or(t.mean, s.Terms.MaxLevel))
	}
}

// isOptimal reports whether every level demanded, and the level that the contributions pay for, agree to half the
// tolerance. Each agent is then at its best, at personal prices that add up to the marginal cost. If nobody demands
// any of the good, the contributions need only cancel.
func (s *Method) isOptimal(t totals) bool {
	tolerance := s.Tolerance / 2
	positive, negative := numeric.SumBySign(s.question.Personal)
	if !numeric.Within(positive, negative+s.Terms.UnitCost*s.question.Price, max(tolerance/8, numeric.Resolution)) {
		return false // after a huge step size, rounding has left personal prices that do not add up to c·q
	}
	if t.highest == 0 {
		return math.Abs(t.paid) <= tolerance*t.turnover
	}
	funded := t.paid / s.Terms.UnitCost
	if s.question.Price == 0 {
		funded = min(funded, t.highest) // money that is worth nothing may be left over
	}
	return numeric.Within(min(t.lowest, funded), max(t.highest, funded), tolerance)
}
