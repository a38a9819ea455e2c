package bracket

import (
	"math"

	"publicgood/internal/numeric"
)

// This file detects answers that jump, as they do at a kink in a utility. Interpolation
// closes in on a jump only slowly, but the welfare on its two sides shows where it is.

// signChange describes the interval between two neighbouring quotes over which an excess turns negative.
type signChange struct {
	width, fall float64 // of the interval, and of the excess across it
	steepness   float64 // fall over width, relative to the size of the excess's terms
	isJump      bool    // the fall has not shrunk along with the width
}

// jump is the estimated value of one unknown at which the answers jump. Its zero value means none.
type jump struct {
	at, expectedError float64
}

// findSignChange looks for the two neighbouring quotes between which unknown i turns from too low to too high, so
// that its excess changes sign. It looks along the row or column of the grid that is nearest to the estimate. last
// is the sign change of the round before, and is returned again if this grid shows none. If the two together reveal
// a jump, it also returns where that is.
func (g grid) findSignChange(i int, estimate [2]float64, last signChange) (signChange, jump) {
	var index [2]int
	index[other(i)] = nearest(g.points[other(i)], estimate[other(i)])
	for k := 1; k < len(g.points[i]); k++ {
		index[i] = k - 1
		a := g.sample(index)
		index[i] = k
		b := g.sample(index)
		if a.excess[i] <= 0 || b.excess[i] >= 0 || !a.exact() || !b.exact() {
			continue
		}
		c := signChange{width: numeric.LogDistance(a.at[i], b.at[i]), fall: a.excess[i] - b.excess[i]}
		c.steepness = c.fall / max(a.size[i], b.size[i]) / c.width
		if c.isJump = c.persistsSince(last); c.isJump {
			return c, c.locateJump(i, a, b)
		}
		return c, jump{}
	}
	last.isJump = false
	return last, jump{}
}

// persistsSince reports whether the fall of the excess across a sign change has shrunk much less than the interval
// since the last round, which marks a jump. A smooth excess falls in proportion to the width. To tell the two apart,
// the width must have halved, unless the last round already showed a jump.
func (c signChange) persistsSince(last signChange) bool {
	const mostOfTheFall = 0.7 // about √½, which is the threshold when the width has just halved
	canTell := last.width > 0 && (last.isJump || c.width < last.width/2)
	return canTell && c.fall > last.fall*min(math.Sqrt(c.width/last.width), mostOfTheFall)
}

// locateJump estimates where the answers jump between samples a and b, which differ in unknown i. That is where their
// tangents meet. If rounding in the welfare hides that point, it aims at the middle, and if
// the point lies outside the interval, there is more than one jump and it returns none.
func (c signChange) locateJump(i int, a, b *sample) jump {
	at, rounding := tangentsMeet(i, a, b), numeric.Epsilon*math.Abs(a.Welfare)/c.fall/a.at[i]
	switch {
	case rounding > max(c.width/2, numeric.Resolution):
		return jump{a.at[i]/2 + b.at[i]/2, c.width / 8} // with this spread, two quotes cut the interval in three
	case at >= a.at[i]*(1-numeric.Resolution) && at <= b.at[i]*(1+numeric.Resolution):
		return jump{at, rounding}
	}
	return jump{}
}

// tangentsMeet returns the value of unknown i at which the tangents to W + q·T (the welfare plus the price times the
// contributions) cross, for two samples that differ only in that unknown. If the answers are constant on each side
// of one jump, that is exactly where the jump is.
func tangentsMeet(i int, a, b *sample) float64 {
	if i == price {
		return (a.Welfare - b.Welfare) / (b.Contribution - a.Contribution)
	}
	gain := b.Welfare - a.Welfare + a.at[price]*(b.Contribution-a.Contribution)
	return a.at[level] + (gain-b.Marginal*(b.at[level]-a.at[level]))/(a.Marginal-b.Marginal)
}
