package search

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

const (
	// FinestTolerance is the least that can be proven with sums of float64.
	FinestTolerance = 10 * numeric.Resolution

	// LeastPrice is the lowest price of money that may be quoted, and stands for 0.
	LeastPrice = 1e-150
	// MostPrice is the highest.
	MostPrice = 1e150

	// FloorMargin is how far a working floor stays below any money in sight.
	// No agent can receive more than all the others own.
	FloorMargin = 1e24
	// LowestFloor bounds a working floor.
	LowestFloor = -1e200
)

// Scale returns a level to start from: the cap, or 1 if there is none.
func (p Problem) Scale() float64 {
	if p.Terms.Capped() {
		return p.Terms.Top()
	}
	return 1
}

// LeastLevel returns the quote that stands for level 0, where a logarithm has no value.
func (p Problem) LeastLevel() float64 { return 1e-100 * numeric.Clamp(p.Terms.Top(), 1e-150, 1) }

// Beside returns levels just beyond both ends of the bracket in which a level was found.
func (p Problem) Beside(level float64) (below, above float64) {
	return level * (1 - min(p.Tolerance, 0.5)), min(level*(1+p.Tolerance), p.Terms.Top())
}

// WorkingFloor returns the terms' floor, or if they have none, one far below this much money.
func (p Problem) WorkingFloor(money float64) float64 {
	if numeric.Finite(p.Terms.Floor) {
		return p.Terms.Floor
	}
	return max(-FloorMargin*max(money, 1), LowestFloor)
}

// Distance returns ln(to/from).
func Distance(from, to float64) float64 {
	if d := math.Log(to / from); numeric.Finite(d) {
		return d
	}
	return math.Log(to) - math.Log(from)
}

// Imbalance is |paid − cost| over the larger of the two.
func Imbalance(paid, cost float64) float64 {
	cost = economy.Saturate(cost)
	if paid == cost {
		return 0
	}
	return math.Abs(paid-cost) / max(math.Abs(paid), cost)
}

// RelativeGap divides a gap in welfare by what the cost is worth at the price q.
// Where that is 0 it is no measure, and the welfare takes its place.
func RelativeGap(gap, welfare, q, cost float64) float64 {
	if q == 0 || cost == 0 {
		return economy.Saturate(gap / max(math.Abs(welfare), 1))
	}
	return economy.Saturate(gap / max(q, LeastPrice) / cost)
}

// LeastGap is the rounding of the contributions, which no bound can undercut.
const LeastGap = 0x1p-52
