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

func newTotals(demands economy.Answers[economy.Demand], floor float64) totals {
	t := totals{lowest: math.Inf(1)}
	var levels, paid, dual numeric.Sum
	for _, d := range demands.All() {
		levels.Add(d.Level)
		paid.Add(d.Contribution)
		dual.Add(d.Surplus)
		t.lowest, t.highest = min(t.lowest, d.Level), max(t.highest, d.Level)
		t.turnover += math.Abs(d.Contribution)
		t.floored = t.floored || d.Contribution <= floor*(1-1e-9)
	}
	t.mean = numeric.Clamp(levels.Value()/float64(demands.Len()), t.lowest, t.highest)
	t.paid, t.dual = economy.Saturate(paid.Value()), economy.Saturate(dual.Value())
	return t
}

// record writes the round's line of the trace.
func (s *Method) record(t totals, demands economy.Answers[economy.Demand]) {
	s.swings *= 0.98
	if t.dual > s.progress.DualValue {
		s.swings += 0.02
	}
	q, cost := s.question.Price, s.Terms.UnitCost*t.mean
	s.progress = search.Progress{Level: t.mean, Contributions: t.paid, Imbalance: search.Imbalance(t.paid, cost), Price: q, DualValue: t.dual, Gap: math.NaN()}
	if q > 0 {
		loss := q * math.Abs(t.paid-cost)
		for i, d := range demands.All() {
			d := d
			loss += math.Abs(s.question.Personal[i] * (d.Level - t.mean))
		}
		s.progress.Gap = search.RelativeGap(loss, t.dual, q, s.Terms.UnitCost*cmp.Or(t.mean, s.Terms.MaxLevel))
	}
}

// stationary reports whether the levels demanded and the level paid for all
// agree. Each agent is then at its best, at prices that add up to the cost.
func (s *Method) stationary(t totals) bool {
	tolerance := s.Tolerance / 2
	positive, negative := search.Sides(s.question.Personal)
	if !numeric.Within(positive, negative+s.Terms.UnitCost*s.question.Price, max(tolerance/8, numeric.Resolution)) {
		return false // a huge step has drowned the prices in rounding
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
