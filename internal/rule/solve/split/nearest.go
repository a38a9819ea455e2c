package split

import (
	"math"

	"publicgood/internal/numeric"
)

// Nearest returns the contributions that are nearest to target, among those that add up to the
// cost and keep each member i within [least[i], most[i]]. If the ranges do not allow the cost,
// the sum comes as near to it as they do. This is a Euclidean projection: each contribution is
// its target plus one common shift, clamped to its range.
func Nearest(target, least, most []float64, cost float64) []float64 {
	contributions := projection{target, least, most, cost}.solve()
	if !AddsUp(contributions, cost, numeric.Resolution) {
		// A target as large as 1e250 leaves no digits for the shift, so aim at the smallest payments instead.
		return projection{make([]float64, len(target)), least, most, cost}.solve()
	}
	return contributions
}

// InRanges is Nearest for ranges whose ends, one[i] and other[i], may come in either order. Every contribution falls
// as near to 0 as its range allows before any becomes a larger transfer than its range demands. It overwrites the ends.
func InRanges(target, one, other []float64, cost float64) []float64 {
	least, most, nearestToZero := one, other, make([]float64, len(target))
	for i := range target {
		least[i], most[i] = min(one[i], other[i]), max(one[i], other[i])
		nearestToZero[i] = numeric.Clamp(0, least[i], most[i])
	}
	if paid, received := numeric.SumBySign(nearestToZero); paid-received > cost {
		return Nearest(target, least, nearestToZero, cost)
	}
	return Nearest(target, nearestToZero, most, cost)
}

// projection holds the arguments of Nearest.
type projection struct {
	target, least, most []float64
	cost                float64
}

// maxShifts bounds the shifts that a projection tries. Bisection alone needs at most 64.
const maxShifts = 200

// solve finds the common shift at which the clamped contributions add up to the cost, and returns
// those contributions. Their sum is piecewise linear in the shift, so Newton's method is exact
// once it is on the right piece. Bisection takes over whenever Newton's method leaves the bracket.
func (p projection) solve() []float64 {
	contributions := make([]float64, len(p.target))
	below, above := 0.0, 0.0 // the bracket on the shift
	for i, t := range p.target {
		below, above = min(below, p.least[i]-t), max(above, p.most[i]-t)
	}
	shift := 0.0
	for range maxShifts {
		unpaid, movable := p.apply(shift, contributions)
		if math.Abs(unpaid) <= numeric.Epsilon*Turnover(contributions) {
			break
		}
		if unpaid > 0 {
			below = shift
		} else {
			above = shift
		}
		next := shift + unpaid/movable
		if inside := next > below && next < above; !inside {
			next = outerMidpoint(below, above)
		}
		if next == shift {
			break
		}
		shift = next
	}
	return contributions
}

// apply sets each contribution to its target plus the shift, clamped to its range. It returns the
// part of the cost that is still unpaid, which is negative in a surplus. It also returns how many
// contributions can move in the direction that is needed, which is the slope for Newton's method.
func (p projection) apply(shift float64, contributions []float64) (unpaid, movable float64) {
	var rest numeric.Sum
	rest.Add(p.cost)
	var canRise, canFall float64
	for i, t := range p.target {
		t += shift
		contributions[i] = numeric.Clamp(t, p.least[i], p.most[i]) + 0 // adding 0 turns −0 into 0
		rest.Add(-contributions[i])
		if t >= p.least[i] && t < p.most[i] {
			canRise++
		}
		if t > p.least[i] && t <= p.most[i] {
			canFall++
		}
	}
	if rest.Value() > 0 {
		return rest.Value(), canRise
	}
	return rest.Value(), canFall
}

// outerMidpoint is numeric.Midpoint for a range on one side of 0. Where Midpoint would
// round down, it rounds away from 0, so that payments and transfers are treated alike.
func outerMidpoint(lo, hi float64) float64 {
	if hi > 0 {
		return -numeric.Midpoint(-hi, -lo)
	}
	return numeric.Midpoint(lo, hi)
}
