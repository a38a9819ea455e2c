package crossing

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// Balance weighs the case for a higher value of the unknown against the case for a lower one, such
// as a marginal benefit against a marginal cost. The two sides are kept apart, because their
// sizes show how much of their difference is rounding.
type Balance struct {
	For, Against float64
}

// Net returns For less Against. It is positive where a higher value is wanted.
func (b Balance) Net() float64 { return b.For - b.Against }

// IsEven reports whether the two sides are equal to within a relative tolerance.
func (b Balance) IsEven(tolerance float64) bool { return numeric.Within(b.For, b.Against, tolerance) }

// AfterCost returns the balance with a cost counted against it. A negative cost, as that of a step to
// a cheaper option, counts for it. An undefined cost, which may occur beyond the cap, outweighs anything.
func (b Balance) AfterCost(cost float64) Balance {
	if math.IsNaN(cost) {
		return Balance{Against: economy.Huge}
	}
	return Balance{For: b.For + max(-cost, 0), Against: b.Against + max(cost, 0)}
}

// ShowLevel makes the trace record a level and the balance there. The trace has a column for the
// contributions, which are not known yet, so it gets the cost scaled by the ratio of For to Against.
func ShowLevel(d *search.Dialogue, level float64, b Balance) {
	p := search.NoProgress()
	p.Level, p.Imbalance = level, min(search.Imbalance(economy.Saturate(b.For), b.Against), 1)
	if offered := d.Cost.At(level) * (b.For / b.Against); !math.IsNaN(offered) {
		p.Contributions = economy.Saturate(offered)
	}
	d.Show(p)
}

// Weights returns the weights of linear interpolation to zero: a falling figure that is lo at one
// point and hi at the next has ofLo·lo + ofHi·hi = 0. If the figure does not change sign, the point that
// is nearer to zero gets all the weight. Both weights are returned, since 1 − ofLo would lose a tiny ofHi.
func Weights(lo, hi float64) (ofLo, ofHi float64) {
	switch {
	case hi >= 0:
		return 0, 1
	case lo <= 0:
		return 1, 0
	}
	return -hi / (lo - hi), lo / (lo - hi)
}

// MixAtKink chooses the members' marginal values at a kink, where each may lie anywhere between its value
// just left of the kink and its lower value just right of it. It interpolates so that the values come
// nearest to adding up to total, and may overwrite both slices. All values fall to 0 before any
// falls below 0, so that nobody is compensated for a harm that only further units would do.
func MixAtKink(left, right []float64, total float64) []float64 {
	excess := func(values []float64) float64 {
		positive, negative := numeric.SumBySign(values)
		return positive - negative - total
	}
	nearestToZero := make([]float64, len(left))
	for i := range nearestToZero {
		nearestToZero[i] = numeric.Clamp(0, right[i], left[i])
	}
	if excess(nearestToZero) > 0 {
		left = nearestToZero
	} else {
		right = nearestToZero
	}
	ofLeft, ofRight := Weights(excess(left), excess(right))
	for i := range left {
		left[i] = ofLeft*left[i] + ofRight*right[i]
	}
	return left
}
