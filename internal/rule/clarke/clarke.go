// Package clarke buys the level of greatest surplus, splits its cost by fixed
// shares, and taxes each member by what its answers cost the others. That is
// Clarke's pivot mechanism, under which no lie pays.
package clarke

import (
	"errors"

	"publicgood/internal/result"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
)

// Accepts refuses members whose gain is not their benefit less their payment.
func Accepts(p search.Problem) error {
	switch {
	case !p.InMoney():
		return errors.New("needs every member to state its preference in money, as a benefit, a marginal_benefit or a demand")
	case p.TotalCostShares() == 0:
		return search.ErrNoCostShares
	}
	return nil
}

// Solve returns the best level, with the bills and the taxes.
func Solve(d *search.Dialogue) search.Solution {
	level := best.Surplus(d).Find(d)
	cost, bills := d.Cost.At(level.At), d.CostParts()
	for i := range bills {
		bills[i] *= cost
	}
	s := search.Billed(level.At, cost, bills)
	level.Mark(d, &s)
	d.ShowSettled(s)
	s.Taxes = taxes(d, level.At)
	d.Review(&s, nil)
	s.ShareByWorth()
	return s
}

// Proof words what a solved result shows.
func Proof(*result.Result, func(float64) string) []string {
	return []string{"No other level has a greater surplus before taxes.", "Each tax is what that member's answers cost the others, so no lie would have paid."}
}
