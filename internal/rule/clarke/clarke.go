// Package clarke buys the level of greatest surplus, splits its cost by fixed
// shares, and taxes each member by what its answers cost the others. That is
// Clarke's pivot mechanism, under which no lie pays.
//
// A member's tax is the most that the others could gain at another level, at the same shares of the cost. Each tax
// is found to the tolerance times one member's average part of the money, or to 10⁻¹³ of all the money if that is more.
// The questions for the taxes are answered member by member, so their traffic grows with the roster.
package clarke

import (
	"errors"

	"publicgood/internal/result"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
)

// Accepts refuses members who have a utility, because the tax makes truth the best policy only if
// each member's gain is its benefit in money less its payment. It also refuses a roster in which nobody pays.
func Accepts(p search.Problem) error {
	switch {
	case !p.InMoney():
		return errors.New("needs every member to state its preference in money, " +
			"as a benefit, a marginal_benefit or a demand")
	case p.TotalCostShares() == 0:
		return search.ErrNoCostShares
	}
	return nil
}

// Solve finds the level of greatest surplus, splits its cost by the cost shares, and adds each member's tax.
func Solve(d *search.Dialogue) search.Solution {
	level := best.Surplus(d).Find(d)
	s := d.SplitByCostShares(level.At)
	level.Mark(d, &s)
	d.ShowSolution(s)
	s.Taxes = assessTaxes(d, level.At)
	d.Review(&s, nil)
	s.SetSharesByUnitPrices()
	return s
}

// Proof returns the sentences that say what a solved result guarantees.
func Proof(*result.Result, func(float64) string) []string {
	return []string{
		"No other level has a greater surplus before taxes.",
		"Each tax is what that member's answers cost the others, so no lie would have paid.",
	}
}
