package bracket

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// The two unknowns, as indices. Much of the search treats them alike.
const (
	level = iota
	price
)

func other(i int) int { return level + price - i }

// sample is a quote with the sum of all the agents' answers to it.
type sample struct {
	economy.WelfareAnswer
	at    [2]float64 // the quote
	level float64    // the level that it stands for
	cost  float64    // of one more unit, in the units of Marginal
	// excess is positive where an unknown should rise: P − c·q for the level and
	// c·x − T for the price. It is the difference of two sums as large as size.
	excess, size [2]float64
}

func newSample(p search.Problem, q economy.WelfareQuote, a economy.WelfareAnswer) sample {
	s := sample{WelfareAnswer: a, at: [2]float64{q.Level, q.Price}, level: q.Level}
	if q.Level == p.LeastLevel() {
		s.level = 0
	}
	s.cost = numeric.Clamp(p.Terms.UnitCost*q.Price, 1/economy.Huge, economy.Huge)
	s.compare(level, a.Marginal, s.cost)
	s.compare(price, p.Terms.UnitCost*s.level, a.Contribution)
	return s
}

func (s *sample) compare(i int, raising, lowering float64) {
	raising, lowering = economy.Saturate(raising), economy.Saturate(lowering)
	s.size[i] = max(math.Abs(raising), math.Abs(lowering))
	if !numeric.Within(raising, lowering, numeric.Resolution) {
		s.excess[i] = raising - lowering
	}
}

func (s *sample) quote() economy.WelfareQuote {
	return economy.WelfareQuote{Level: s.at[level], Price: s.at[price]}
}

// exact reports whether the excesses are magnitudes, and not mere signs.
func (s *sample) exact() bool {
	return !economy.Saturated(s.size[level]) && !economy.Saturated(s.size[price])
}

func (s *sample) transcribe(c *search.Codec, p search.Problem) {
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
	wa, wb float64 // kept apart, as one may be far below the other's rounding
}

func only(s *sample) mix { return mix{a: s, b: s, wa: 1} }

// cancel mixes two samples whose excesses on unknown i are opposed, to leave none.
func cancel(i int, a, b *sample) mix {
	switch {
	case a == b || a.excess[i] == 0:
		return only(a)
	case b.excess[i] == 0:
		return only(b)
	}
	span := a.excess[i] - b.excess[i]
	return mix{a: a, b: b, wa: -b.excess[i] / span, wb: a.excess[i] / span}
}

// of mixes a figure of a with that of b. The result stays between the two.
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

// eachBalance visits the mixes of samples that pay for their level: exactly,
// or, in the case of a single sample, with money to spare.
func eachBalance(samples []sample, visit func(mix)) {
	for i := range samples {
		b := &samples[i]
		if b.excess[price] > 0 || !b.exact() {
			continue
		}
		visit(only(b))
		for j := range samples {
			if a := &samples[j]; a.excess[price] > 0 && b.excess[price] < 0 && a.exact() {
				visit(cancel(price, a, b))
			}
		}
	}
}
