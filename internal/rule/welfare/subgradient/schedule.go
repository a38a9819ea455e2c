package subgradient

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

const (
	// derivedStart is the k at which a derived schedule enters r/(k+1). So far
	// along, steps shrink slowly, and need not begin by overshooting.
	derivedStart = 1 << 12
	// derivedEnd is the k at which it gives up, twenty retreats later.
	derivedEnd = derivedStart << 20
)

// schedule gives Algorithm 1 its steps, ζₖ = r/(k+1).
//
// A good r depends on the scale of money and of utility, which no public figure
// reveals. Without one from the user, the first rounds probe for the price at
// which equal shares balance the budget, and r follows from the demands there.
// It then differs between λ and μ, as the paper's appendix allows, which keeps
// the number of rounds from growing with the roster.
type schedule struct {
	k            float64
	lambda, nu   float64 // r for each; 0 while probing
	probe        float64 // the price to try next
	stride       float64 // how far the next probe goes, as a logarithm
	short, ample probe   // the nearest on each side of the balance
}

// probe is a price and the budget's surplus there. The price is 0 until found.
type probe struct {
	price, surplus float64
}

func newSchedule(p search.Problem) schedule {
	if p.StepSize > 0 {
		return schedule{lambda: p.StepSize, nu: p.StepSize}
	}
	weights, _ := search.Sides(p.Weights)
	return schedule{probe: numeric.Clamp(weights/p.Terms.UnitCost/p.Terms.MaxLevel, search.LeastPrice, search.MostPrice), stride: math.Ln2}
}

func (s *schedule) transcribe(c *search.Codec) {
	c.Floats(&s.k, &s.lambda, &s.nu, &s.probe, &s.stride, &s.short.price, &s.short.surplus, &s.ample.price, &s.ample.surplus)
	c.Require(min(s.k, s.lambda, s.nu, s.stride, s.short.price, s.ample.price) >= 0 && (s.lambda > 0 || s.probe > 0), "holds a step out of range")
}

func (s *schedule) probing() bool   { return s.lambda == 0 }
func (s *schedule) exhausted() bool { return s.k >= derivedEnd }

// next returns this round's steps for λ and for μ.
func (s *schedule) next() (lambda, nu float64) {
	s.k++
	return s.lambda / s.k, s.nu / s.k
}

// retreat skips ahead to steps of half the length.
func (s *schedule) retreat() { s.k *= 2 }

// calibrate takes the demands at the probe, and returns the next round's price.
func (s *schedule) calibrate(p search.Problem, t totals) float64 {
	q, c := s.probe, p.Terms.UnitCost
	if found := (probe{q, economy.Saturate(t.paid - c*t.mean)}); found.surplus < 0 {
		s.short = found
	} else {
		s.ample = found
	}
	switch {
	case s.short.price == 0 && q > search.LeastPrice:
		s.probe = max(q/math.Exp(s.stride), search.LeastPrice)
		s.stride *= 2
	case s.ample.price == 0 && q < search.MostPrice:
		s.probe = min(q*math.Exp(s.stride), search.MostPrice)
		s.stride *= 2
	case s.short.price == 0 || s.ample.price == 0:
		s.k = derivedEnd
	case s.ample.price > 1.5*s.short.price:
		s.probe = math.Sqrt(s.short.price) * math.Sqrt(s.ample.price)
	default:
		s.derive(p, t)
	}
	return s.probe
}

// derive sets each first step to about the inverse of the steepest response
// that it meets.
func (s *schedule) derive(p search.Problem, t totals) {
	m, c := float64(len(p.Weights)), p.Terms.UnitCost
	slope := (s.ample.surplus - s.short.surplus) / (s.ample.price - s.short.price)
	s.k = derivedStart
	s.lambda = numeric.Clamp(derivedStart*0.7/(m*slope), 1/economy.Huge, economy.Huge)

	// The agent that demands least now ends with the lowest personal price, and
	// so with the steepest demand.
	x, part := p.Terms.MaxLevel, 1.0
	if t.mean > 0 {
		x, part = t.mean, max(t.lowest/t.mean, 0.05)
	}
	s.nu = economy.Saturate(derivedStart * part * (c * s.probe / m) / (m * x))
}

// probe takes the place of step 5 until the steps are derived.
func (s *Method) probe(t totals, fresh bool) {
	if fresh {
		s.spreadEvenly(s.schedule.calibrate(s.Problem, t))
	}
	if !s.schedule.probing() {
		s.returnToBest()
	}
}

// spreadEvenly sets the price to q, and every personal price to c·q/m.
func (s *Method) spreadEvenly(q float64) {
	for i := range s.agents {
		s.agents[i] = multipliers{lambda: q / float64(len(s.agents))}
	}
}

func (s *Method) returnToBest() {
	for i, kept := range s.best {
		s.agents[i] = kept.multipliers
	}
}
