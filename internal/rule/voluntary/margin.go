package voluntary

import (
	"fmt"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/split"
)

// atMargin asks, at one level after another, what each member would give if all the gifts together bought
// that level. It returns the level at which those gifts just pay the cost, with the gifts.
// With smooth levels and no fixed cost, that is the equilibrium.
func atMargin(d *search.Dialogue) candidate {
	ask := func(steps []economy.Step, purpose search.Purpose) ([]crossing.Balance, bool) {
		balances := make([]crossing.Balance, len(steps))
		for k, gifts := range search.Ask(d, purpose, economy.Appeal{Steps: steps}).All() {
			balances[k] = giftsAgainstCost(d, steps[k], gifts)
		}
		return balances, true
	}
	found := crossing.LevelSearch{Ask: ask, Top: d.Terms.Top(), WhoWants: "a member wants"}.Find(d)

	gifts := make([]float64, len(d.Weights))
	if cost := d.Cost.At(found.Level); cost > 0 {
		// A member is indifferent within its range, so the gifts are made as equal as the ranges allow.
		least, most := askGiftRanges(d, found)
		gifts = split.Nearest(gifts, least, most, cost)
		if paid, _ := numeric.SumBySign(gifts); !numeric.Within(paid, cost, d.Tolerance) {
			d.Fail(fmt.Errorf("the gifts add up to %g one by one, but covered the cost of %g in their sums", paid, cost))
		}
	}
	return review(d, found.Level, gifts)
}

// askIfCapBinds reports whether a level is at the cap, and the members' gifts would buy more.
func askIfCapBinds(d *search.Dialogue, level float64) bool {
	if level < d.Terms.Top() || len(d.Terms.Options) > 0 {
		return false
	}
	step := crossing.MarginalStep(d.Terms, level)
	more := giftsAgainstCost(d, step, search.Ask(d, search.Check, economy.Appeal{Steps: []economy.Step{step}}).At(0))
	return more.Net() > 0 && !more.IsEven(numeric.Resolution)
}

// giftsAgainstCost weighs the sum of the members' gifts against the cost of the level at the end of a step. The
// balance is in favour if the gifts would buy that level. A level with no finite cost is never bought.
func giftsAgainstCost(d *search.Dialogue, step economy.Step, gifts economy.Gift) crossing.Balance {
	cost := d.Cost.At(step.To)
	switch {
	case !numeric.Finite(cost):
		return crossing.Balance{Against: 1}
	case cost == 0: // a free level is taken if at least one member wants it
		return crossing.Balance{For: gifts.Wants, Against: 0.5}
	case d.Terms.Whole(): // gifts that exactly pay for a unit do buy it, so tip the balance by more than its noise
		cost *= 1 - 4*numeric.Resolution
	}
	return crossing.Balance{For: gifts.Amount, Against: cost}
}

// askGiftRanges returns the range of gifts with which each member is content at the level found. A member
// gives at most what it offers at the lower end of the search's bracket. It gives at least what it offers at the
// upper end, less the cost of the next whole unit, since with a smaller gift it would want to buy more by itself.
func askGiftRanges(d *search.Dialogue, found crossing.Found) (least, most []float64) {
	steps := []economy.Step{crossing.MarginalStep(d.Terms, found.Lo.At)}
	if found.Hi != nil {
		steps = append(steps, crossing.MarginalStep(d.Terms, found.Hi.At))
	}
	offers := search.Ask(d, search.Round, economy.Appeal{Steps: steps, Each: true})
	nextUnitCost := 0.0
	if d.Terms.Whole() && found.Hi != nil {
		nextUnitCost = d.StepCost(steps[1])
	}
	least, most = make([]float64, len(d.Weights)), make([]float64, len(d.Weights))
	for i := range most {
		most[i] = offers.At(i * len(steps)).Amount
		if found.Hi != nil {
			atUpperEnd := offers.At(i*len(steps)+1).Amount - nextUnitCost
			least[i], most[i] = max(min(atUpperEnd, most[i]), 0), max(most[i], atUpperEnd)
		}
	}
	if total, _ := numeric.SumBySign(least); total > d.Cost.At(found.Level) {
		split.ScaleToCost(least, d.Cost.At(found.Level))
	}
	return least, most
}
