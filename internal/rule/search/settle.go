package search

import (
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Settle has each agent blend its own answers, and checks that the stakes add up
// to the same blend of the sums, which are in the order of the blends.
func (d *Dialogue) Settle(floor float64, blends []economy.Blend, sums []economy.Answer) economy.Replies {
	stakes := d.Ask(economy.Question{Kind: economy.AskSettle, Floor: floor, Blends: blends})
	if err := CheckStakes(stakes, blends, sums, d.Tolerance); err != nil {
		d.Fail(err)
	}
	return stakes
}

// CheckStakes refuses stakes that do not add up to the answers that their blends rest on.
func CheckStakes(stakes economy.Replies, blends []economy.Blend, sums []economy.Answer, tolerance float64) error {
	var want, size economy.Stake
	for k, blend := range blends {
		want.Contribution += blend.Pay * sums[k].Contribution
		want.Marginal += blend.Value * sums[k].Marginal
		size.Contribution += blend.Pay * math.Abs(sums[k].Contribution)
		size.Marginal += blend.Value * math.Abs(sums[k].Marginal)
	}
	var paid, valued numeric.Sum
	for _, row := range stakes {
		s := row.Stake()
		paid.Add(s.Contribution)
		valued.Add(s.Marginal)
		size.Contribution += math.Abs(s.Contribution)
		size.Marginal += math.Abs(s.Marginal)
	}
	slack := max(tolerance, 1e3*numeric.AnswerNoise)
	differs := func(got, want, size float64) bool { return math.Abs(got-want) > slack*size && !economy.Saturated(size) }
	switch {
	case differs(paid.Value(), want.Contribution, size.Contribution):
		return fmt.Errorf("the contributions add up to %g in the settlement, but to %g in the answers to the same quotes", paid.Value(), want.Contribution)
	case differs(valued.Value(), want.Marginal, size.Marginal):
		return fmt.Errorf("the marginal values add up to %g in the settlement, but to %g in the answers to the same quotes", valued.Value(), want.Marginal)
	}
	return nil
}

// Contribution reads a stake's contribution, for economy.Read.
func Contribution(row economy.Row) float64 { return row.Stake().Contribution }

// Marginal reads a stake's marginal value, for economy.Read.
func Marginal(row economy.Row) float64 { return row.Stake().Marginal }

// Net reads what a step is worth, for economy.Read.
func Net(row economy.Row) float64 { return row.Balance().Net() }
