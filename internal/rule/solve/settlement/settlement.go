// Package settlement asks and checks the question that ends a search by quotes. The search has
// seen only sums over the agents, and the settlement gives it each agent's own part, or stake.
package settlement

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// Ask puts a settlement to the agents and returns their stakes. A settlement lists a few quotes with weights, its
// blends. An agent's stake is the weighted mean of its own answers to them: its contribution and its personal price.
// sums holds the summed answers that the search had for those quotes, in the same order. The script fails if the
// stakes do not agree with those.
func Ask[Q economy.Quote](d *search.Dialogue, q economy.Settlement[Q], sums []economy.Stake) economy.Answers[economy.Stake] {
	stakes := search.Ask(d, search.Round, q)
	if err := Check(stakes, q.Blends, sums, d.Tolerance); err != nil {
		d.Fail(err)
	}
	return stakes
}

// Check returns an error unless the agents' stakes, which are their own contributions and personal prices, add up to
// what the search saw earlier. Each blend is a quote with one weight for contributions (Pay) and one for personal
// prices (Value), and sums holds the group's earlier answer to each quote. The totals differ only if an agent gave
// two answers to one quote. Totals that overflowed are not compared.
func Check[Q economy.Quote](
	stakes economy.Answers[economy.Stake], blends []economy.Blend[Q], sums []economy.Stake, tolerance float64,
) error {
	var want, magnitude economy.Stake // the magnitude of all terms bounds the rounding of their sum
	for k, blend := range blends {
		want.Contribution += blend.Pay * sums[k].Contribution
		want.PersonalPrice += blend.Value * sums[k].PersonalPrice
		magnitude.Contribution += blend.Pay * math.Abs(sums[k].Contribution)
		magnitude.PersonalPrice += blend.Value * math.Abs(sums[k].PersonalPrice)
	}
	var paid, valued numeric.Sum
	for _, stake := range stakes.All() {
		paid.Add(stake.Contribution)
		valued.Add(stake.PersonalPrice)
		magnitude.Contribution += math.Abs(stake.Contribution)
		magnitude.PersonalPrice += math.Abs(stake.PersonalPrice)
	}
	differs := func(got, want, magnitude float64) bool {
		return math.Abs(got-want) > max(tolerance, numeric.SumNoise)*magnitude && !economy.Saturated(magnitude)
	}
	const mismatch = "the %s add up to %g in the settlement, but to %g in the answers to the same quotes"
	switch {
	case differs(paid.Value(), want.Contribution, magnitude.Contribution):
		return fmt.Errorf(mismatch, "contributions", paid.Value(), want.Contribution)
	case differs(valued.Value(), want.PersonalPrice, magnitude.PersonalPrice):
		return fmt.Errorf(mismatch, "marginal values", valued.Value(), want.PersonalPrice)
	}
	return nil
}

// Contributions returns each agent's contribution from the stakes, which are the agents' answers to a settlement.
func Contributions(stakes economy.Answers[economy.Stake]) []float64 {
	return stakes.Column(func(s economy.Stake) float64 { return s.Contribution })
}

// PersonalPrices returns each agent's marginal value of the good from the stakes, which are the agents' answers to a
// settlement.
func PersonalPrices(stakes economy.Answers[economy.Stake]) []float64 {
	return stakes.Column(func(s economy.Stake) float64 { return s.PersonalPrice })
}
