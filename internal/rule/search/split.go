package search

import (
	"errors"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Sides returns the sum of the positive values, and the size of the sum of the others.
func Sides(values []float64) (positive, negative float64) {
	var above, below numeric.Sum
	for _, v := range values {
		if v > 0 {
			above.Add(v)
		} else {
			below.Add(-v)
		}
	}
	return above.Value(), below.Value()
}

// Turnover returns all the money that changes hands.
func Turnover(contributions []float64) float64 {
	paid, received := Sides(contributions)
	return paid + received
}

// ScaleToCost makes contributions add up to cost, as far as moving them towards zero
// can: it cuts the payments in a surplus, and the transfers in a shortfall. That
// can breach no floor and no endowment.
func ScaleToCost(contributions []float64, cost float64) {
	paid, received := Sides(contributions)
	payments, transfers := 1.0, 1.0
	switch {
	case cost > 0 && numeric.Within(paid, cost+received, 2*numeric.Resolution):
		return // an agent that gives all should not be billed a hair less
	case paid > cost+received:
		payments = (cost + received) / paid
	case received > 0:
		transfers = numeric.Clamp((paid-cost)/received, 0, 1)
	}
	for i, t := range contributions {
		if t > 0 {
			contributions[i] = t * payments
		} else {
			contributions[i] = t*transfers + 0 // never −0
		}
	}
}

// Nearest returns the contributions nearest to target that add up to cost and lie
// between lo and hi, or come as near to the cost as those allow. Each is its
// target plus a common shift, held to its range.
func Nearest(target, lo, hi []float64, cost float64) []float64 {
	contributions := shifted(target, lo, hi, cost)
	if !Pay(contributions, cost, numeric.Resolution) {
		// A vast target leaves no digits for the shift. The least payments then stand in for it.
		return shifted(make([]float64, len(target)), lo, hi, cost)
	}
	return contributions
}

// Pay reports whether contributions add up to cost, within a part of all the money that changes hands.
func Pay(contributions []float64, cost, tolerance float64) bool {
	paid, received := Sides(contributions)
	return math.Abs(paid-received-cost) <= tolerance*max(paid, received, math.Abs(cost))
}

func shifted(target, lo, hi []float64, cost float64) []float64 {
	contributions := make([]float64, len(target))
	// apply returns what is left to pay, and how many could pay more of it, or less.
	apply := func(shift float64) (rest, free float64) {
		var left numeric.Sum
		left.Add(cost)
		var up, down float64
		for i, t := range target {
			t += shift
			contributions[i] = numeric.Clamp(t, lo[i], hi[i]) + 0
			left.Add(-contributions[i])
			if t >= lo[i] && t < hi[i] {
				up++
			}
			if t > lo[i] && t <= hi[i] {
				down++
			}
		}
		if left.Value() > 0 {
			return left.Value(), up
		}
		return left.Value(), down
	}
	// The sum is straight between the shifts at which someone meets a bound, so
	// Newton's step is exact once it stays on one piece. Halving keeps it from cycling.
	below, above := 0.0, 0.0
	for i, t := range target {
		below, above = min(below, lo[i]-t), max(above, hi[i]-t)
	}
	const maxSteps = 200
	for shift, step := 0.0, 0; step < maxSteps; step++ {
		rest, free := apply(shift)
		if math.Abs(rest) <= 0x1p-52*Turnover(contributions) {
			break
		}
		if rest > 0 {
			below = shift
		} else {
			above = shift
		}
		next := shift + rest/free
		if !(next > below && next < above) {
			next = between(below, above)
		}
		if next == shift {
			break
		}
		shift = next
	}
	return contributions
}

// between halves a range on one side of 0 by the count of the float64 in it, so
// that 64 halvings close one of any width.
func between(a, b float64) float64 {
	return math.Copysign(math.Float64frombits((math.Float64bits(math.Abs(a))+math.Float64bits(math.Abs(b))+1)/2), a+b)
}

// Shares divides personal prices by the total that they should add up to. At the
// cap they add up to more, and any lower ones support the level as well; at level
// 0 to less, and any higher ones do. The positive prices take up the difference.
func Shares(personal []float64, total float64) []float64 {
	positive, negative := Sides(personal)
	parts := make([]float64, len(personal))
	m := float64(len(parts))
	for i, p := range personal {
		switch {
		case total == 0 || economy.Saturated(negative/total):
			parts[i] = 1 / m // the good costs nothing that counts, so any shares will do
		case positive == 0:
			parts[i] = (p+negative/m)/total + 1/m
		case p > 0:
			parts[i] = p / positive * (1 + negative/total)
		default:
			parts[i] = p / total
		}
	}
	return parts
}

// Apportion sets the shares pᵢ/(q·C′) and the charges of a solution with a Certificate.
func (s *Solution) Apportion(personal []float64, marginalCost float64) {
	s.Shares = Shares(personal, marginalCost*s.Certificate.Price)
	s.Charge()
}

// Charge sets each charge to q times the agent's share of the cost less its
// contribution. With a unit cost that is the paper's pᵢ·x − q·tᵢ.
func (s *Solution) Charge() {
	s.Charges = make([]float64, len(s.Shares))
	for i, part := range s.Shares {
		s.Charges[i] = economy.Saturate(s.Certificate.Price * economy.Saturate(part*s.Cost-s.Contributions[i]))
	}
}

// CostParts returns each agent's part of the cost, by the cost shares.
func (p Problem) CostParts() []float64 {
	parts, total := make([]float64, len(p.Weights)), p.TotalCostShares()
	for i := range parts {
		parts[i] = 1 / total
		if p.CostShares != nil {
			parts[i] = p.CostShares[i] / total
		}
	}
	return parts
}

// TotalCostShares returns the sum of the agents' cost shares.
func (p Problem) TotalCostShares() float64 {
	if p.CostShares == nil {
		return float64(len(p.Weights))
	}
	total, _ := Sides(p.CostShares)
	return total
}

// Billed returns a converged solution without charges, whose shares are the
// parts of the cost that the contributions pay.
func Billed(level, cost float64, contributions []float64) Solution {
	return Solution{
		Converged: true, Feasible: true, Level: level, Cost: cost, Contributions: contributions,
		Shares: Shares(contributions, cost), Charges: make([]float64, len(contributions)),
	}
}

// ErrNoCostShares refuses a roster of which nobody pays, as one may be after others were dropped.
var ErrNoCostShares = errors.New("needs a member whose `cost_share` is above 0")
