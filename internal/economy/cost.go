package economy

import "errors"

// Cost is what each level of the good costs. It is safe for concurrent use.
type Cost struct {
	terms Terms
}

// NewCost returns the cost that the terms describe.
func NewCost(terms Terms) (*Cost, error) {
	if terms.Cost != "" || terms.MarginalCost != "" {
		return nil, errors.New("cost formulas are not read yet")
	}
	return &Cost{terms: terms}, nil
}

// At returns C(x), with the fixed cost. It is 0 at level 0.
func (c *Cost) At(x float64) float64 {
	switch {
	case x == 0:
		return 0
	case len(c.terms.Options) > 0:
		return c.terms.FixedCost + c.terms.Options[int(x)-1].Cost
	}
	return Clamp(c.terms.FixedCost + c.terms.UnitCost*x)
}

// Marginal returns C′(x), on the right of any kink. Options have none.
func (c *Cost) Marginal(float64) float64 { return c.terms.UnitCost }

// Fixed returns what any level above 0 costs at least, but for the options' own costs.
func (c *Cost) Fixed() float64 { return c.terms.FixedCost }
