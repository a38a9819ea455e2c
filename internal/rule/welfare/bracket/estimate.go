package bracket

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// This file guesses where the optimum is. A poor guess costs rounds, and
// nothing else: the brackets move only on proof.

// curve is a falling function, known at some points and straight between them.
type curve struct {
	at, value []float64
}

// segment returns k such that points k−1 and k are the nearest around u.
func segment(points []float64, u float64) int {
	k, _ := slices.BinarySearch(points, u)
	return min(max(k, 1), len(points)-1)
}

func (c curve) eval(u float64) float64 {
	if len(c.at) == 1 {
		return c.value[0]
	}
	k := segment(c.at, u)
	return c.value[k-1] + (c.value[k]-c.value[k-1])*(u-c.at[k-1])/(c.at[k]-c.at[k-1])
}

// root returns where the curve crosses zero, held to [lo, hi].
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

// span is a range of one unknown, with logarithmic coordinates for it.
type span struct {
	origin, lo, hi float64
}

func (s span) coordinate(v float64) float64 { return search.Distance(s.origin, v) }

func (s span) coordinates(values []float64) []float64 {
	us := make([]float64, len(values))
	for k, v := range values {
		us[k] = s.coordinate(v)
	}
	return us
}

// value undoes coordinate, exactly so at the ends.
func (s span) value(u float64) float64 {
	switch {
	case u <= s.coordinate(s.lo):
		return s.lo
	case u >= s.coordinate(s.hi):
		return s.hi
	}
	return numeric.Clamp(s.origin*math.Exp(u), s.lo, s.hi)
}

// step returns the distance over which an estimate at v was interpolated.
func step(points []float64, v float64) float64 {
	if len(points) == 1 {
		return 0
	}
	k := segment(points, v)
	return search.Distance(min(points[k-1], v), max(points[k], v))
}

// straightener returns a rising function that makes the samples' marginal values
// nearly straight in ln x and ln q: power laws exactly so.
func straightener(samples []sample) func(float64) float64 {
	unit := samples[len(samples)/2].cost
	if slices.ContainsFunc(samples, func(s sample) bool { return s.Marginal <= 0 }) {
		return func(v float64) float64 { return compress(v, unit) }
	}
	return func(v float64) float64 { return search.Distance(unit, v) }
}

// compress is linear in v up to about unit, and logarithmic beyond.
func compress(v, unit float64) float64 { return math.Asinh(economy.Saturate(v / unit)) }

// grid is one round's samples: every point of the level with every point of the price.
type grid struct {
	points  [2][]float64
	samples []sample // by level, then by price
}

func (g grid) sample(index [2]int) *sample {
	return &g.samples[index[level]*len(g.points[price])+index[price]]
}

// solve returns the point within spans at which both excesses vanish, if P and T
// are interpolated over the grid. wealth is the scale on which T is straight.
func (g grid) solve(spans [2]span, unitCost, wealth float64) [2]float64 {
	xs, qs := spans[level].coordinates(g.points[level]), spans[price].coordinates(g.points[price])
	straight := straightener(g.samples)
	marginals, contributions := make([]curve, len(qs)), make([]curve, len(qs)) // along the level, for each price
	for row := range qs {
		marginals[row], contributions[row] = curve{xs, make([]float64, len(xs))}, curve{xs, make([]float64, len(xs))}
		for column := range xs {
			s := g.sample([2]int{level: column, price: row})
			marginals[row].value[column], contributions[row].value[column] = straight(s.Marginal), compress(s.Contribution, wealth)
		}
	}

	type point struct{ x, q, excess float64 }
	qLo, qHi := spans[price].coordinate(spans[price].lo), spans[price].coordinate(spans[price].hi)
	column := curve{qs, make([]float64, len(qs))}
	balance := func(x float64) point {
		cost := compress(unitCost*spans[level].origin*math.Exp(x), wealth)
		for row := range qs {
			column.value[row] = cost - contributions[row].eval(x)
		}
		q := column.root(qLo, qHi)
		for row := range qs {
			column.value[row] = marginals[row].eval(x)
		}
		return point{x, q, column.eval(q) - straight(unitCost*spans[price].origin*math.Exp(q))}
	}

	lo, hi := balance(spans[level].coordinate(spans[level].lo)), balance(spans[level].coordinate(spans[level].hi))
	for range 60 {
		if mid := balance((lo.x + hi.x) / 2); mid.excess > 0 {
			lo = mid
		} else {
			hi = mid
		}
	}
	best := lo
	switch {
	case hi.excess > 0:
		best = hi
	case lo.excess > 0 && numeric.Finite(lo.excess-hi.excess):
		// Where a range of prices clears the budget, lo and hi end up at its
		// two ends, and the excess on the level picks the price between them.
		best.q += (hi.q - lo.q) * lo.excess / (lo.excess - hi.excess)
	}
	return [2]float64{spans[level].value(best.x), spans[price].value(best.q)}
}

// signChange describes the step between two points over which an excess changes sign.
type signChange struct {
	run, fall float64 // its width, and how much the excess falls over it
	steepness float64 // fall over run, relative to the sums compared
	jump      bool    // the fall does not shrink with the run
}

// signChange examines the sign change of excess i on the grid line nearest to z, given
// the last round's. If it is a jump, it also returns the place, and how far off that may be.
func (g grid) signChange(i int, z [2]float64, last signChange) (_ signChange, place, doubt float64) {
	var index [2]int
	index[other(i)] = nearest(g.points[other(i)], z[other(i)])
	for k := 1; k < len(g.points[i]); k++ {
		index[i] = k - 1
		a := g.sample(index)
		index[i] = k
		b := g.sample(index)
		if a.excess[i] <= 0 || b.excess[i] >= 0 || !a.exact() || !b.exact() {
			continue
		}
		c := signChange{run: search.Distance(a.at[i], b.at[i]), fall: a.excess[i] - b.excess[i]}
		c.steepness = c.fall / max(a.size[i], b.size[i]) / c.run
		c.jump = last.run > 0 && (last.jump || c.run < last.run/2) && c.fall > last.fall*min(math.Sqrt(c.run/last.run), 0.7)
		// The place is a difference of welfares, whose rounding grows with the roster.
		place, doubt = kink(i, a, b), 0x1p-52*math.Abs(a.Welfare)/c.fall/a.at[i]
		switch {
		case c.jump && doubt > max(c.run/2, numeric.Resolution):
			return c, a.at[i]/2 + b.at[i]/2, c.run / 8 // two quotes then cut the step in three
		case c.jump && place >= a.at[i]*(1-numeric.Resolution) && place <= b.at[i]*(1+numeric.Resolution):
			return c, place, doubt
		}
		return c, 0, 0
	}
	last.jump = false
	return last, 0, 0
}

// kink returns where the tangents at two samples on one grid line meet. If the
// answers only jump between them, that is where they do.
func kink(i int, a, b *sample) float64 {
	if i == price {
		return (a.Welfare - b.Welfare) / (b.Contribution - a.Contribution)
	}
	gain := b.Welfare - a.Welfare + a.at[price]*(b.Contribution-a.Contribution)
	return a.at[level] + (gain-b.Marginal*(b.at[level]-a.at[level]))/(a.Marginal-b.Marginal)
}
