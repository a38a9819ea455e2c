// Package split divides a cost among the members. It is arithmetic on slices that have one
// figure for each member, and asks no questions. A negative contribution is a transfer to the member.
package split

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Turnover returns all the money that changes hands: the sum of the contributions' magnitudes.
func Turnover(contributions []float64) float64 {
	paid, received := numeric.SumBySign(contributions)
	return paid + received
}

// AddsUp reports whether the contributions add up to the cost. The tolerance is relative to the
// largest of the payments, the transfers and the cost, because rounding grows with those.
func AddsUp(contributions []float64, cost, tolerance float64) bool {
	paid, received := numeric.SumBySign(contributions)
	return math.Abs(paid-received-cost) <= tolerance*max(paid, received, math.Abs(cost))
}

// ScaleToCost makes the contributions add up to the cost, in place, as far as moving them towards
// zero can. In a surplus it scales down the payments, and in a shortfall it scales down the
// transfers. No contribution moves away from zero, so none can breach a floor or an endowment.
func ScaleToCost(contributions []float64, cost float64) {
	paid, received := numeric.SumBySign(contributions)
	paymentScale, transferScale := 1.0, 1.0
	switch {
	case cost > 0 && numeric.Within(paid, cost+received, 2*numeric.Resolution):
		return // only rounding is left, and a member who gives its whole endowment should be billed exactly that
	case paid > cost+received:
		paymentScale = (cost + received) / paid
	case received > 0:
		transferScale = numeric.Clamp((paid-cost)/received, 0, 1)
	}
	for i, t := range contributions {
		if t > 0 {
			contributions[i] = t * paymentScale
		} else {
			contributions[i] = t*transferScale + 0 // adding 0 turns −0 into 0
		}
	}
}

// ByWorth turns what the good is worth to each member into that member's bill, in place.
// A member whom the good harms is compensated, but its bill is not lower than the floor. The others
// share the cost and that compensation in proportion to their worth. floored reports whether
// the floor cut someone's compensation short.
func ByWorth(worth []float64, cost, floor float64) (floored bool) {
	for i, w := range worth {
		floored = floored || w < floor
		worth[i] = max(w, floor) + 0 // adding 0 turns −0 into 0
	}
	benefit, harm := numeric.SumBySign(worth)
	for i, w := range worth {
		switch {
		case benefit == 0: // nobody gains, as at a kink where one more unit is worth nothing, so all share equally
			worth[i] = w + (cost+harm)/float64(len(worth))
		case w > 0:
			worth[i] = w / benefit * (cost + harm)
		}
	}
	return floored
}

// ByWorthUpTo is ByWorth where member i pays no more than most[i], or the floor if that is higher. What a member
// cannot pay is shared by the others in proportion to their worth, or equally if none of them has a positive worth.
func ByWorthUpTo(worth, most []float64, cost, floor float64) (floored bool) {
	bills, limits := make([]float64, len(worth)), make([]float64, len(worth))
	for i, w := range worth {
		floored = floored || min(w, most[i]) < floor
		worth[i], limits[i] = max(w, floor), max(most[i], floor)
	}
	fallsShortAt := func(scale float64) bool {
		var paid numeric.Sum
		for i, w := range worth {
			bills[i] = min(economy.Saturate(max(w, 0)*scale)+min(w, 0), limits[i])
			paid.Add(bills[i])
		}
		return paid.Value() < cost
	}
	scale, _ := numeric.Bisect(0, economy.Huge, fallsShortAt)
	fallsShortAt(scale)
	copy(worth, Nearest(bills, bills, limits, cost))
	return floored
}

// Shares turns the members' personal prices into shares that add up to 1, by dividing them by
// the total that they should add up to. The prices can miss that total: they add up to more at
// the cap, and to less at level 0. The positive prices are then scaled to take up the
// difference, or all prices are raised equally if none is positive.
func Shares(personalPrices []float64, total float64) []float64 {
	positive, negative := numeric.SumBySign(personalPrices)
	shares := make([]float64, len(personalPrices))
	members := float64(len(shares))
	for i, price := range personalPrices {
		switch {
		case total == 0 || economy.Saturated(negative/total):
			shares[i] = 1 / members // the good is free or nearly so, and any shares will do
		case positive == 0:
			shares[i] = (price+negative/members)/total + 1/members
		case price > 0:
			shares[i] = price / positive * (1 + negative/total)
		default:
			shares[i] = price / total
		}
	}
	return shares
}
