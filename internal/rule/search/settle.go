package search

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Settle has each agent blend its own answers. The sums are the summed answers to the quotes of
// the blends, in their order. The script fails if the stakes do not add up to the same blend of those.
func Settle[Q economy.Quote](d *Dialogue, q economy.Settlement[Q], sums []economy.Stake) economy.Answers[economy.Stake] {
	stakes := Ask(d, Round, q)
	if err := CheckStakes(stakes, q.Blends, sums, d.Tolerance); err != nil {
		d.Fail(err)
	}
	return stakes
}

// CheckStakes refuses stakes that do not add up to the answers that their blends rest on.
func CheckStakes[Q economy.Quote](stakes economy.Answers[economy.Stake], blends []economy.Blend[Q], sums []economy.Stake, tolerance float64) error {
	var want, size economy.Stake
	for k, blend := range blends {
		want.Contribution += blend.Pay * sums[k].Contribution
		want.PersonalPrice += blend.Value * sums[k].PersonalPrice
		size.Contribution += blend.Pay * math.Abs(sums[k].Contribution)
		size.PersonalPrice += blend.Value * math.Abs(sums[k].PersonalPrice)
	}
	var paid, valued numeric.Sum
	for _, s := range stakes.All() {
		paid.Add(s.Contribution)
		valued.Add(s.PersonalPrice)
		size.Contribution += math.Abs(s.Contribution)
		size.PersonalPrice += math.Abs(s.PersonalPrice)
	}
	slack := max(tolerance, 1e3*numeric.AnswerNoise)
	differs := func(got, want, size float64) bool { return math.Abs(got-want) > slack*size && !economy.Saturated(size) }
	switch {
	case differs(paid.Value(), want.Contribution, size.Contribution):
		return fmt.Errorf("the contributions add up to %g in the settlement, but to %g in the answers to the same quotes", paid.Value(), want.Contribution)
	case differs(valued.Value(), want.PersonalPrice, size.PersonalPrice):
		return fmt.Errorf("the marginal values add up to %g in the settlement, but to %g in the answers to the same quotes", valued.Value(), want.PersonalPrice)
	}
	return nil
}

// Contributions returns the contribution of each stake.
func Contributions(stakes economy.Answers[economy.Stake]) []float64 {
	return stakes.Column(func(s economy.Stake) float64 { return s.Contribution })
}

// PersonalPrices returns the personal price of each stake.
func PersonalPrices(stakes economy.Answers[economy.Stake]) []float64 {
	return stakes.Column(func(s economy.Stake) float64 { return s.PersonalPrice })
}
