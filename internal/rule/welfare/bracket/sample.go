package bracket

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
)

// The two unknowns, as indices. Much of the search treats them alike.
const (
	level = iota
	price
)

// other returns the index of the unknown that is not i.
func other(i int) int { return level + price - i }

// sample is a quote with the sum of all the agents' answers to it.
type sample struct {
	economy.WelfareAnswer
	at           [2]float64 // the quoted level and price
	level        float64    // the level that the quote stands for, which is 0 for the least level
	marginalCost float64    // c·q, the cost of one more unit in welfare

	// excess is positive where an unknown should rise: it is P − c·q for the level, and c·x − T for the price.
	// size is the larger magnitude of the two terms of that difference, and so bounds its rounding.
	excess, size [2]float64
}

// newSample pairs a quote with its summed answer, and works out how far that is from each condition of the optimum.
// The conditions are that the marginal welfare equals the marginal cost in welfare, and that the contributions equal
// the cost.
func newSample(p search.Problem, q economy.WelfareQuote, a economy.WelfareAnswer) sample {
	s := sample{WelfareAnswer: a, at: [2]float64{q.Level, q.Price}, level: q.Level}
	if q.Level == p.LeastLevel() {
		s.level = 0
	}
	s.marginalCost = numeric.Clamp(p.Terms.UnitCost*q.Price, 1/economy.Huge, economy.Huge)
	s.setExcess(level, a.Marginal, s.marginalCost)
	s.setExcess(price, p.Terms.UnitCost*s.level, a.Contribution)
	return s
}

// setExcess sets the excess of unknown i to the term that calls for raising it, less the term
// that calls for lowering it. A difference that is only rounding counts as an excess of exactly 0.
func (s *sample) setExcess(i int, raising, lowering float64) {
	raising, lowering = economy.Saturate(raising), economy.Saturate(lowering)
	s.size[i] = max(math.Abs(raising), math.Abs(lowering))
	if !numeric.Within(raising, lowering, numeric.Resolution) {
		s.excess[i] = raising - lowering
	}
}

// quote returns the quote that the sample answers.
func (s *sample) quote() economy.WelfareQuote {
	return economy.WelfareQuote{Level: s.at[level], Price: s.at[price]}
}

// exact reports whether both excesses are true numbers. If an answer overflowed, an excess tells only its sign.
func (s *sample) exact() bool {
	return !economy.Saturated(s.size[level]) && !economy.Saturated(s.size[price])
}

// transcribe writes the sample's quote and answer to a checkpoint, or reads them and works out the rest again.
func (s *sample) transcribe(c *checkpoint.Codec, p search.Problem) {
	q, a := s.quote(), s.WelfareAnswer
	c.Floats(&q.Level, &q.Price, &a.Contribution, &a.Marginal, &a.Welfare)
	if c.Restoring() {
		c.Require(q.Level > 0 && q.Level <= p.Terms.Top() && q.Price > 0, "holds a quote out of range")
		*s = newSample(p, q, a)
	}
}

// mix is a convex combination of two samples.
type mix struct {
	a, b   *sample
	wa, wb float64 // the weights add up to 1; both are kept, since 1 − wa would lose a tiny wb
}

// only returns the mix that consists of one sample.
func only(s *sample) mix { return mix{a: s, b: s, wa: 1} }

// mixToCancel returns the weighted mean of two samples in which the excess of unknown i is 0. For the price, that
// mix pays its cost exactly. For the level, its marginal welfare equals the marginal cost. Their own excesses must
// not have the same sign.
func mixToCancel(i int, a, b *sample) mix {
	switch {
	case a == b || a.excess[i] == 0:
		return only(a)
	case b.excess[i] == 0:
		return only(b)
	}
	span := a.excess[i] - b.excess[i]
	return mix{a: a, b: b, wa: -b.excess[i] / span, wb: a.excess[i] / span}
}

// of returns the weighted mean of a figure of sample a and the same figure
// of sample b. Rounding never takes the result outside the two figures.
func (m mix) of(a, b float64) float64 {
	if a == b {
		return a
	}
	return numeric.Clamp(m.wa*a+m.wb*b, min(a, b), max(a, b))
}

func (m mix) level() float64   { return m.of(m.a.level, m.b.level) }
func (m mix) price() float64   { return m.of(m.a.at[price], m.b.at[price]) }
func (m mix) welfare() float64 { return m.of(m.a.Welfare, m.b.Welfare) }
func (m mix) paid() float64    { return m.of(m.a.Contribution, m.b.Contribution) }

// eachFeasibleMix visits the mixes whose contributions pay for their level. Those are each single sample that pays
// enough, and each mix of a sample that pays too little with one that pays too much, weighted to pay exactly.
// Samples whose answers overflowed are left out, because their true amounts are unknown.
func eachFeasibleMix(samples []sample, visit func(mix)) {
	for i := range samples {
		b := &samples[i]
		if b.excess[price] > 0 || !b.exact() {
			continue
		}
		visit(only(b))
		for j := range samples {
			if a := &samples[j]; a.excess[price] > 0 && b.excess[price] < 0 && a.exact() {
				visit(mixToCancel(price, a, b))
			}
		}
	}
}
