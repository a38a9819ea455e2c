package subgradient

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
)

const (
	// derivedStart is the k at which a derived schedule enters r/(k+1). From so large
	// a k the step sizes shrink slowly, so the first ones need not be large enough to overshoot.
	derivedStart = 1 << 12
	// derivedEnd is the k at which a derived schedule gives up, after halving its step size twenty times.
	derivedEnd = derivedStart << 20
	// probeRatio is how close the prices on the two sides of a balanced budget must be, for probing to end.
	probeRatio = 1.5
	// damping keeps the first move of λ short of Newton's, whose slope is only an estimate.
	damping = 0.7
	// leastDemandRatio keeps an agent that demands almost nothing from making the step size for ν vanish.
	leastDemandRatio = 0.05
)

// schedule gives Algorithm 1 its step sizes, ζₖ = r/(k+1).
//
// A good r depends on the scale of money and of utility, which no public figure
// reveals. Without one from the user, the first rounds probe for the price at
// which equal shares balance the budget, and r follows from the demands there.
// It then differs between λ and μ, as the paper's appendix allows, which keeps
// the number of rounds from growing with the roster.
type schedule struct {
	k          float64
	lambda, nu float64 // r for each; 0 while probing

	probePrice       float64 // the price to try next
	stride           float64 // how far the next probe moves while only one side is known, as a logarithm
	deficit, surplus probe   // the nearest probe on each side of a balanced budget
}

// probe is a price of money, and the contributions less the cost at that price. The price is 0 until one is found.
type probe struct {
	price, balance float64
}

// newSchedule returns the schedule with the user's r. Without one, it returns a schedule that
// begins by probing at Σα/(c·L), which is about the right price for logarithmic utilities with weights α and a cap L.
func newSchedule(p search.Problem) schedule {
	if p.StepSize > 0 {
		return schedule{lambda: p.StepSize, nu: p.StepSize}
	}
	weights, _ := numeric.SumBySign(p.Weights)
	first := numeric.Clamp(weights/p.Terms.UnitCost/p.Terms.MaxLevel, search.LeastPrice, search.MostPrice)
	return schedule{probePrice: first, stride: math.Ln2}
}

// transcribe writes the schedule to a checkpoint, or reads it from one.
func (s *schedule) transcribe(c *checkpoint.Codec) {
	c.Floats(&s.k, &s.lambda, &s.nu, &s.probePrice, &s.stride)
	c.Floats(&s.deficit.price, &s.deficit.balance, &s.surplus.price, &s.surplus.balance)
	noneNegative := min(s.k, s.lambda, s.nu, s.stride, s.deficit.price, s.surplus.price) >= 0
	c.Require(noneNegative && (s.lambda > 0 || s.probePrice > 0), "holds a step out of range")
}

// probing reports whether the step sizes are still to be derived.
func (s *schedule) probing() bool { return s.lambda == 0 }

// exhausted reports whether the schedule has given up, because its step sizes have become too small to help.
func (s *schedule) exhausted() bool { return s.k >= derivedEnd }

// next advances the counter k, and returns this round's step sizes r/k: one for the multipliers λ, which add up to
// the price of money, and one for the multipliers ν, which set the personal prices apart.
func (s *schedule) next() (lambda, nu float64) {
	s.k++
	return s.lambda / s.k, s.nu / s.k
}

// halve halves the step sizes, which are r/k, by skipping ahead to twice the counter k.
func (s *schedule) halve() { s.k *= 2 }

// nextProbe takes the demands at the price last probed, and returns the price for the next round. It moves in ever
// longer strides until it has seen both a deficit and a surplus, and then bisects between them.
// Once the two are close it derives the step sizes, which ends the probing.
func (s *schedule) nextProbe(p search.Problem, t totals) float64 {
	q := s.probePrice
	if found := (probe{q, economy.Saturate(t.paid - p.Terms.UnitCost*t.mean)}); found.balance < 0 {
		s.deficit = found
	} else {
		s.surplus = found
	}
	switch {
	case s.deficit.price == 0 && q > search.LeastPrice:
		s.probePrice = max(q/math.Exp(s.stride), search.LeastPrice)
		s.stride *= 2
	case s.surplus.price == 0 && q < search.MostPrice:
		s.probePrice = min(q*math.Exp(s.stride), search.MostPrice)
		s.stride *= 2
	case s.deficit.price == 0 || s.surplus.price == 0: // no price balances the budget, so give up
		s.k = derivedEnd
	case s.surplus.price > probeRatio*s.deficit.price:
		s.probePrice = math.Sqrt(s.deficit.price) * math.Sqrt(s.surplus.price)
	default:
		s.derive(p, t)
	}
	return s.probePrice
}

// derive sets the r of the step sizes r/(k+1) from the prices probed. There is one r for the multipliers λ, which
// add up to the price of money, and one for the multipliers ν, which set the personal prices apart. As in Newton's
// method, each first step size is about the inverse of the slope with which the agents respond: that of the budget's
// balance for λ, and that of the steepest demand for ν.
func (s *schedule) derive(p search.Problem, t totals) {
	agents, unitCost := float64(len(p.Weights)), p.Terms.UnitCost
	slope := (s.surplus.balance - s.deficit.balance) / (s.surplus.price - s.deficit.price)
	s.k = derivedStart
	s.lambda = numeric.Clamp(derivedStart*damping/(agents*slope), 1/economy.Huge, economy.Huge)

	// The agent that demands least at equal prices will end with the lowest
	// personal price, and so the steepest demand.
	level, demandRatio := p.Terms.MaxLevel, 1.0
	if t.mean > 0 {
		level, demandRatio = t.mean, max(t.lowest/t.mean, leastDemandRatio)
	}
	equalPrice := unitCost * s.probePrice / agents
	s.nu = economy.Saturate(derivedStart * demandRatio * equalPrice / (agents * level))
}

// probe takes the place of the paper's step 5 until the step sizes are derived:
// it sets the multipliers for the next price to try. A round with stale answers
// is repeated. When probing ends, the method starts from the best round so far.
func (s *Method) probe(t totals, fresh bool) {
	if fresh {
		s.spreadEvenly(s.schedule.nextProbe(s.Problem, t))
	}
	if !s.schedule.probing() {
		s.returnToBest()
	}
}

// spreadEvenly sets the multipliers so that the price of money is q, and every agent has the same personal price.
func (s *Method) spreadEvenly(q float64) {
	for i := range s.agents {
		s.agents[i] = multipliers{lambda: q / float64(len(s.agents))}
	}
}

// returnToBest sets the multipliers back to those of the round with the least dual value, if there has been one.
func (s *Method) returnToBest() {
	for i, kept := range s.best {
		s.agents[i] = kept.multipliers
	}
}
