package bracket

import (
	"math"

	"publicgood/internal/economy"
)

// sides returns the sum of the positive values, and the size of the sum of the others.
func sides(values []float64) (positive, negative float64) {
	var above, below economy.Sum
	for _, v := range values {
		if v > 0 {
			above.Add(v)
		} else {
			below.Add(-v)
		}
	}
	return above.Value(), below.Value()
}

func turnover(contributions []float64) float64 {
	paid, received := sides(contributions)
	return paid + received
}

// balance makes contributions add up to cost, as far as moving them towards zero
// can: it cuts the payments in a surplus, and the transfers in a shortfall. That
// can breach no floor and no endowment.
func balance(contributions []float64, cost float64) {
	paid, received := sides(contributions)
	payments, transfers := 1.0, 1.0
	switch {
	case cost > 0 && within(paid, cost+received, 2*resolution):
		return // an agent that gives all should not be billed a hair less
	case paid > cost+received:
		payments = (cost + received) / paid
	case received > 0:
		transfers = clamp((paid-cost)/received, 0, 1)
	}
	for i, t := range contributions {
		if t > 0 {
			contributions[i] = t * payments
		} else {
			contributions[i] = t*transfers + 0 // never −0
		}
	}
}

// shares divides personal prices by the total that they should add up to. At the
// cap they add up to more, and any lower ones support the level as well; at level
// 0 to less, and any higher ones do. The positive prices take up the difference.
func shares(personal []float64, total float64) []float64 {
	positive, negative := sides(personal)
	parts := make([]float64, len(personal))
	m := float64(len(parts))
	for i, p := range personal {
		switch {
		case total == 0 || economy.Saturated(negative/total):
			parts[i] = 1 / m // money is worth nothing, so any shares will do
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

// apportion returns the shares pᵢ/(c·q) and the charges pᵢ·x − q·tᵢ of an allocation.
func apportion(personal []float64, s Solution, unitCost float64) (parts, charges []float64) {
	parts = shares(personal, unitCost*s.Certificate.Price)
	charges = make([]float64, len(parts))
	for i, part := range parts {
		charges[i] = economy.Clamp(s.Certificate.Price * economy.Clamp(part*unitCost*s.Level-s.Contributions[i]))
	}
	return parts, charges
}

// imbalance is |paid − cost| over the larger of the two.
func imbalance(paid, cost float64) float64 {
	if cost = economy.Clamp(cost); paid == cost {
		return 0
	}
	return math.Abs(paid-cost) / max(math.Abs(paid), cost)
}
