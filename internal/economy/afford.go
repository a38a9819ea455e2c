package economy

import (
	"math"

	"publicgood/internal/numeric"
)

// Covers reports whether a sum of money pays for a cost. It allows for rounding,
// so that gifts of 0.1 and 0.7 pay for something that costs 0.8.
func Covers(money, cost float64) bool { return money >= cost*(1-numeric.AnswerNoise) }

// Affordable returns the highest level that a sum of money pays for, up to the terms' Top.
// Among options it returns the dearest that the money covers, or the first of equally dear ones.
func (c *Cost) Affordable(money float64) float64 {
	top := c.terms.Top()
	switch {
	case len(c.terms.Options) > 0:
		return c.dearestCovered(money)
	case !Covers(money, c.fixed):
		return 0
	case c.terms.Whole():
		return math.Floor(c.mostFor(money/(1-numeric.AnswerNoise), top))
	case Covers(money, c.At(top)):
		return top
	}
	return c.mostFor(money, top)
}

// mostFor returns the highest level up to top that costs no more than a sum which covers the fixed cost.
func (c *Cost) mostFor(money, top float64) float64 {
	spare := money - c.fixed
	if Covers(c.fixed, money) { // what is left is only rounding
		spare = 0
	}
	switch {
	case c.variable(0, top) <= spare:
		return top
	case c.evaluators == nil:
		return spare / c.terms.UnitCost
	}
	level, _ := numeric.Bisect(0, top, func(x float64) bool { return c.variable(0, x) <= spare })
	if level < numeric.LeastLevel { // the cost of such a level has only underflowed
		return 0
	}
	return level
}

// dearestCovered returns the level of the dearest option that a sum of money covers, or 0 if it covers none.
func (c *Cost) dearestCovered(money float64) (level float64) {
	dearest := math.Inf(-1)
	for k := range c.terms.Options {
		if cost := c.At(float64(k + 1)); cost > dearest && Covers(money, cost) {
			level, dearest = float64(k+1), cost
		}
	}
	return level
}
