package search

import (
	"math"

	"publicgood/internal/rule/solve/split"
)

// AbsentPayer is a member who is asked nothing, and still pays its cost share. A script sees only the agents
// in the run, whose parts of the cost then add up to less than 1. The search adds the other bills when the script ends.
type AbsentPayer struct {
	Row       int // its index among all who pay, in roster order
	CostShare float64
}

// addAbsentPayers inserts the absent members who pay into a solution's figures. Nobody knows what the
// good is worth to them, so they have no unit price and no move, and every member's share is its part of the cost.
func (s *Solution) addAbsentPayers(p Problem) {
	if len(p.Absent) == 0 || !s.Feasible {
		return
	}
	total := p.TotalCostShares()
	s.Contributions = insertAbsent(s.Contributions, p.Absent, func(a AbsentPayer) float64 { return a.CostShare / total * s.Cost })
	s.Shares, s.Charges = split.Shares(s.Contributions, s.Cost), make([]float64, len(s.Contributions))
	for _, figures := range []*[]float64{&s.UnitPrices, &s.Moves} {
		if *figures != nil {
			*figures = insertAbsent(*figures, p.Absent, func(AbsentPayer) float64 { return math.NaN() })
		}
	}
}

// insertAbsent returns the figures of the agents in the run, with a figure for each absent member in that member's row.
func insertAbsent(present []float64, absent []AbsentPayer, figureOf func(AbsentPayer) float64) []float64 {
	all := make([]float64, 0, len(present)+len(absent))
	for _, payer := range absent {
		before := payer.Row - len(all)
		all = append(append(all, present[:before]...), figureOf(payer))
		present = present[before:]
	}
	return append(all, present...)
}
