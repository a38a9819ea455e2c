package welfare

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
)

// This file tells package best how V, the greatest welfare that pays for a level, changes from level to level. Most
// levels are far from the best, and a rough price of money shows that. So a level's price is refined only as far as
// the comparison at hand needs.

// change returns how V, the greatest welfare that pays for a level, changes over a step, or the slope V′ if the
// step's ends are one level. It is as exact as the fundings of both ends are. A step to a level that the
// members cannot afford is a loss, and a step away from a welfare of minus infinity is a gain. For a difference of
// two values, both sides include the magnitude of V, so that its rounding counts as a tie.
func (v *valueFunction) change(step economy.Step) crossing.Balance {
	from, to := v.funded[step.From], v.funded[step.To]
	switch {
	case step.From == step.To:
		marginal := crossing.Balance{For: max(to.marginal, 0), Against: max(-to.marginal, 0)}
		return marginal.AfterCost(economy.Saturate(to.price * v.StepCost(step)))
	case to.isUnaffordable():
		return crossing.Balance{Against: 1}
	case from.isInfinitelyBad(to.magnitude):
		return crossing.Balance{For: economy.Huge}
	}
	magnitude, rise := max(from.magnitude, to.magnitude), to.welfare-from.welfare
	return crossing.Balance{For: magnitude + max(rise, 0), Against: magnitude + max(-rise, 0)}
}

// changes returns how V changes over each step, exactly enough to rank the levels by. Any one quote bounds V from
// above, so each new level is first quoted once, and a level whose bound is below another level's V is refined no more.
func (v *valueFunction) changes(steps []economy.Step, _ search.Purpose) []crossing.Balance {
	fundings := v.fundingsOf(endsOf(steps))
	if unquoted := slices.DeleteFunc(slices.Clone(fundings), (*funding).isQuoted); len(unquoted) > crossing.ManyPoints {
		for chunk := range slices.Chunk(unquoted, economy.MaxQuotes) {
			var prices [][]float64
			for _, f := range chunk {
				prices = append(prices, []float64{f.Start})
			}
			v.quote(chunk, prices)
		}
	}
	v.refine(fundings, v.isBeaten)
	return v.changesOver(steps)
}

// isBeaten reports whether a level is sure to have less welfare than some other. Level 0 and a level whose figures
// have overflowed never count as beaten, because their true welfare may be minus infinity.
func (v *valueFunction) isBeaten(f *funding) bool {
	if f.level == 0 || economy.Saturated(f.magnitude) {
		return false
	}
	for _, rival := range v.funded {
		isReal := rival.level > 0 && rival.isBracketed() && !v.isOutOfReach(rival.level)
		if isReal && rival.welfare-rival.doubt-f.welfare > numeric.SumNoise*(rival.magnitude+f.magnitude) {
			return true
		}
	}
	return false
}

// exactSlopes returns how V changes over each step, which is a whole unit or the margin at a level.
func (v *valueFunction) exactSlopes(steps []economy.Step, _ search.Purpose) []crossing.Balance {
	steps = v.withinReach(steps)
	v.fund(endsOf(steps)...)
	return v.changesOver(steps)
}

// roughSlopes is exactSlopes, except that it stops refining a step once the sign and the rough size of its change
// are clear. Such a sign is only likely, so it is noted for confirmSlopes.
func (v *valueFunction) roughSlopes(steps []economy.Step, _ search.Purpose) []crossing.Balance {
	steps = v.withinReach(steps)
	v.refine(v.fundingsOf(endsOf(steps)), func(f *funding) bool {
		return !slices.ContainsFunc(steps, func(step economy.Step) bool {
			hasEndAtLevel := step.From == f.level || step.To == f.level
			return hasEndAtLevel && !v.isClearByValues(step) && !v.isClearByMargins(step)
		})
	})
	slopes := make([]crossing.Balance, len(steps))
	for k, step := range steps {
		slopes[k] = v.roughSlope(step)
		v.seemsToRise[step] = rises(slopes[k])
	}
	return slopes
}

// roughSlope returns the change of V over a step that is clear. It puts a whole unit's benefit against its cost, from
// which a search guesses best. Near a tie it keeps the magnitude of V on both sides, which shows the rounding.
func (v *valueFunction) roughSlope(step economy.Step) crossing.Balance {
	from, to, change := v.funded[step.From], v.funded[step.To], v.change(step)
	if from == to {
		return change
	}
	rise, cost := change.Net(), (from.price+to.price)/2*v.StepCost(step)
	switch isNearTie := change.IsEven(2 * numeric.Magnification * numeric.Resolution); {
	case !v.isClearByValues(step):
		return crossing.Balance{For: economy.Saturate((from.marginal + to.marginal) / 2), Against: economy.Saturate(cost)}
	case isNearTie || min(cost, cost+rise) <= 0 || economy.Saturated(rise) || to.isUnaffordable():
		return change
	}
	return crossing.Balance{For: cost + rise, Against: cost}
}

// isClearByValues reports whether the change of V over a whole unit is known to within a quarter of its size.
func (v *valueFunction) isClearByValues(step economy.Step) bool {
	from, to := v.funded[step.From], v.funded[step.To]
	if from.Done() && to.Done() {
		return true
	}
	isComparable := from.level > 0 || from.Done() // only an exact price shows whether level 0 is infinitely bad
	return isComparable && from.isQuoted() && to.isQuoted() && from.doubt+to.doubt < math.Abs(to.welfare-from.welfare)/4
}

// isClearByMargins reports whether the slope P − q·C′ is known to within about half its size over a step. It must be
// alike at both ends of the step, and at both ends of their brackets on the price. If a bracket is still open on one side
// after a few prices, the slope must be clear at the known end, with the true price in the direction that makes it clearer.
func (v *valueFunction) isClearByMargins(step economy.Step) bool {
	const fewPrices, clearImbalance = 4, 0.5
	var imbalances []float64
	for _, f := range []*funding{v.funded[step.From], v.funded[step.To]} {
		if f.level == 0 || !f.isBracketed() && len(f.answers) < fewPrices {
			return false
		}
		lo, hi := f.ends()
		for _, end := range []*crossing.Point{lo, hi} {
			marginal, cost := f.answers[end.At].Marginal, economy.Saturate(end.At*v.StepCost(step))
			imbalance := (marginal - cost) / max(math.Abs(marginal), cost)
			if f.Hi == nil && imbalance > -clearImbalance || f.Lo == nil && imbalance < clearImbalance {
				return false
			}
			imbalances = append(imbalances, imbalance)
		}
	}
	least, most := slices.Min(imbalances), slices.Max(imbalances)
	return most-least < max(-least, most)/2
}

// confirmSlopes reports whether exact prices confirm the two signs on which the search for the peak rests: that of
// the last step that seemed to rise, and that of the next. V is concave there, so those two alone prove the peak.
// The level that was chosen gets its exact price in the same rounds.
func (v *valueFunction) confirmSlopes(chosen float64) bool {
	steps := slices.SortedFunc(maps.Keys(v.seemsToRise), func(a, b economy.Step) int { return cmp.Compare(a.From, b.From) })
	turn := slices.IndexFunc(steps, func(step economy.Step) bool { return !v.seemsToRise[step] })
	if turn < 0 {
		turn = len(steps)
	}
	steps = steps[max(turn-1, 0):min(turn+1, len(steps))]
	v.fund(append(endsOf(steps), chosen)...)
	return !slices.ContainsFunc(steps, func(step economy.Step) bool { return rises(v.change(step)) != v.seemsToRise[step] })
}

// rises reports whether a change is a gain by more than rounding, as a search for the level judges it.
func rises(change crossing.Balance) bool {
	return crossing.Range{Noise: numeric.Resolution}.Sign(crossing.Point{Balance: change}) > 0
}

// guessKink returns the level at which the tangents of V at two levels meet. That is where V peaks if it has a kink
// between them, as it has where a member's endowment runs out.
func (v *valueFunction) guessKink(lo, hi crossing.Point) float64 {
	rise := v.funded[hi.At].likelyWelfare - v.funded[lo.At].likelyWelfare
	return lo.At + (rise-hi.Net()*(hi.At-lo.At))/(lo.Net()-hi.Net())
}

// withinReach returns the steps, except that a whole unit beyond the cap or the budget is replaced by the unit before
// it. No price pays for such a unit, so it cannot be judged itself.
func (v *valueFunction) withinReach(steps []economy.Step) []economy.Step {
	steps = slices.Clone(steps)
	for k, step := range steps {
		if step.From > 0 && step.From != step.To && v.isOutOfReach(step.To) {
			steps[k] = economy.Step{From: step.From - 1, To: step.From}
		}
	}
	return steps
}

// changesOver returns the change over each of the steps.
func (v *valueFunction) changesOver(steps []economy.Step) []crossing.Balance {
	changes := make([]crossing.Balance, len(steps))
	for k, step := range steps {
		changes[k] = v.change(step)
	}
	return changes
}

// endsOf returns the levels at both ends of every step.
func endsOf(steps []economy.Step) (levels []float64) {
	for _, step := range steps {
		levels = append(levels, step.From, step.To)
	}
	return levels
}
