package bracket

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// This file estimates where the optimum is, by interpolating one round's answers. A poor
// estimate costs rounds, but cannot make the result wrong, because only cuts narrow the brackets.

// curve is a piecewise linear function through some points, which are in rising order.
type curve struct {
	at, value []float64
}

// segment returns the k for which u lies between points k−1 and k. If u
// lies outside the points, it returns the k of the first or the last such pair.
func segment(points []float64, u float64) int {
	k, _ := slices.BinarySearch(points, u)
	return min(max(k, 1), len(points)-1)
}

// eval returns the value of the curve at u. Beyond the points it extends the outermost segment.
func (c curve) eval(u float64) float64 {
	if len(c.at) == 1 {
		return c.value[0]
	}
	k := segment(c.at, u)
	return c.value[k-1] + (c.value[k]-c.value[k-1])*(u-c.at[k-1])/(c.at[k]-c.at[k-1])
}

// root returns where a falling curve first reaches zero, clamped to [lo, hi]. It extrapolates if the
// points do not enclose a zero. Where the curve does not fall, it returns the end towards which the sign points.
func (c curve) root(lo, hi float64) float64 {
	k := slices.IndexFunc(c.value, func(v float64) bool { return v <= 0 })
	if k < 0 {
		k = len(c.value) - 1
	}
	k = min(max(k, 1), len(c.value)-1)
	switch {
	case k > 0 && c.value[k-1] > c.value[k]:
		return numeric.Clamp(c.at[k-1]+(c.at[k]-c.at[k-1])*c.value[k-1]/(c.value[k-1]-c.value[k]), lo, hi)
	case c.value[k] > 0:
		return hi
	case c.value[k] < 0:
		return lo
	}
	return numeric.Clamp(c.at[k], lo, hi)
}

// span is the range in which one unknown is estimated. Interpolation works
// in the coordinate ln(value/origin), which keeps all its digits near the origin.
type span struct {
	origin, lo, hi float64
}

// coordinate returns the logarithmic coordinate of a value.
func (s span) coordinate(v float64) float64 { return numeric.LogDistance(s.origin, v) }

// coordinates returns the coordinate of each value.
func (s span) coordinates(values []float64) []float64 {
	us := make([]float64, len(values))
	for k, v := range values {
		us[k] = s.coordinate(v)
	}
	return us
}

// value returns the value at a coordinate, clamped to the span. It returns
// the ends without rounding, so that an estimate at the cap is exactly the cap.
func (s span) value(u float64) float64 {
	switch {
	case u <= s.coordinate(s.lo):
		return s.lo
	case u >= s.coordinate(s.hi):
		return s.hi
	}
	return numeric.Clamp(s.origin*math.Exp(u), s.lo, s.hi)
}

// spacingAt returns the logarithmic distance over which an estimate at v was interpolated, by which the search
// judges how far off the estimate may be. That is the distance between the two quoted points around v, or if v lies
// outside the points, from the second nearest point out to v. A single point gives 0 wherever v lies, because
// nothing was interpolated: an unknown has a single point once it is proven to be at an end of its range.
func spacingAt(points []float64, v float64) float64 {
	if len(points) == 1 {
		return 0
	}
	k := segment(points, v)
	return numeric.LogDistance(min(points[k-1], v), max(points[k], v))
}

// linearizer returns a rising function that makes the samples' marginal welfare nearly linear in the logarithms of
// the level and the price, so that it interpolates well. That is the logarithm, which suits power laws, or compress
// if some value is not positive.
func linearizer(samples []sample) func(float64) float64 {
	unit := samples[len(samples)/2].marginalCost
	if slices.ContainsFunc(samples, func(s sample) bool { return s.Marginal <= 0 }) {
		return func(v float64) float64 { return compress(v, unit) }
	}
	return func(v float64) float64 { return numeric.LogDistance(unit, v) }
}

// compress is a logarithm that also takes 0 and negative numbers. It is
// linear in v up to a magnitude of about unit, and logarithmic beyond.
func compress(v, unit float64) float64 { return math.Asinh(economy.Saturate(v / unit)) }

// grid is one round's samples: every point of the level with every point of the price.
type grid struct {
	points  [2][]float64
	samples []sample // by level, then by price
}

// sample returns the sample at one point of the level and one of the price, given by their indices.
func (g grid) sample(index [2]int) *sample {
	return &g.samples[index[level]*len(g.points[price])+index[price]]
}

// model stands in for the agents between the points of a grid. It interpolates P and T,
// both transformed to be nearly linear, first along the level and then along the price.
type model struct {
	spans            [2]span
	unitCost, wealth float64 // wealth is the magnitude up to which T is taken to be linear
	linearize        func(float64) float64

	marginals, contributions []curve // along the level, for each of the grid's prices
	alongPrice               curve   // memory for the curve at one level
}

// newModel returns the model of a grid's answers, for estimates within the spans. The model interpolates the summed
// marginal welfare and contributions between the quotes, so that the optimum can be estimated without asking again.
func newModel(g grid, spans [2]span, unitCost, wealth float64) model {
	xs, qs := spans[level].coordinates(g.points[level]), spans[price].coordinates(g.points[price])
	m := model{
		spans: spans, unitCost: unitCost, wealth: wealth, linearize: linearizer(g.samples),
		marginals: make([]curve, len(qs)), contributions: make([]curve, len(qs)),
		alongPrice: curve{qs, make([]float64, len(qs))},
	}
	for row := range qs {
		marginals, contributions := make([]float64, len(xs)), make([]float64, len(xs))
		for column := range xs {
			s := g.sample([2]int{level: column, price: row})
			marginals[column], contributions[column] = m.linearize(s.Marginal), compress(s.Contribution, wealth)
		}
		m.marginals[row], m.contributions[row] = curve{xs, marginals}, curve{xs, contributions}
	}
	return m
}

// fundedLevel is a level x and the price q that pays for it, both as coordinates, with the excess of the level there.
type fundedLevel struct{ x, q, excess float64 }

// fund finds the price at which the modelled contributions pay for the level at coordinate x,
// and by how much the modelled marginal welfare exceeds the marginal cost at that price.
func (m model) fund(x float64) fundedLevel {
	levels, prices := m.spans[level], m.spans[price]
	cost := compress(m.unitCost*levels.origin*math.Exp(x), m.wealth)
	for row := range m.contributions {
		m.alongPrice.value[row] = cost - m.contributions[row].eval(x)
	}
	q := m.alongPrice.root(prices.coordinate(prices.lo), prices.coordinate(prices.hi))
	for row := range m.marginals {
		m.alongPrice.value[row] = m.marginals[row].eval(x)
	}
	return fundedLevel{x, q, m.alongPrice.eval(q) - m.linearize(m.unitCost*prices.origin*math.Exp(q))}
}

// optimum returns the level and the price, within the spans, at which the modelled contributions meet the cost and
// the modelled marginal welfare meets the marginal cost. It bisects the level, and finds the price that pays for
// each level that it tries.
func (m model) optimum() [2]float64 {
	// A coordinate is a logarithm, so it needs absolute precision, and 60 halvings give more than its value can
	// hold. numeric.Bisect would spend its tests on relative precision near coordinate 0.
	const halvings = 60
	levels := m.spans[level]
	lo, hi := m.fund(levels.coordinate(levels.lo)), m.fund(levels.coordinate(levels.hi))
	for range halvings {
		if middle := m.fund((lo.x + hi.x) / 2); middle.excess > 0 {
			lo = middle
		} else {
			hi = middle
		}
	}
	best := lo
	switch {
	case hi.excess > 0:
		best = hi
	case lo.excess > 0 && numeric.Finite(lo.excess-hi.excess):
		// If a whole range of prices pays for the level, lo and hi end up at the two
		// ends of that range, and the excess of the level picks the price between them.
		best.q += (hi.q - lo.q) * lo.excess / (lo.excess - hi.excess)
	}
	return [2]float64{levels.value(best.x), m.spans[price].value(best.q)}
}
