package count

import (
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
)

// manySteps is the length of a completion from which the result says how to shorten it.
const manySteps = 10_000

// EqualShares is the method of equal shares of Peters, Pierczyński and Skowron (2021), with the points as utilities.
// Every voter gets the same part of the budget, and pays only for projects that it supports. A lane describes the
// method, and a walk its completions.
func EqualShares(d *search.Dialogue) search.Solution {
	c := openContest(d)
	const scoringRounds = 1
	w := newWalk(c, d.Counting, d.MaxRounds-scoringRounds)
	d.Run(checkpoint.EqualShares, w)
	if !w.ended() {
		d.Stop(w.unfinishedAdvice(d.MaxRounds))
	}

	c.Endowment, c.CompletionSteps = new(w.endowment(w.kept.step)), w.kept.step
	if w.closest < 1 {
		c.ClosestCall = &w.closest
	}
	backings := c.audit(d, w.kept.purchases, slices.DeleteFunc(slices.Clone(w.contenders), w.kept.has))
	for _, p := range w.kept.purchases {
		c.buy(p.project)
		c.Projects[p.project].Price = &p.price
	}
	if w.Completion == economy.Add1U || w.Completion == economy.Add1EU {
		c.buyByScore(0, economy.SkipUnaffordable)
	}
	c.noteLostTies(w.kept.purchases)
	c.explainLosses(backings)
	c.present(d, nil)
	return c.solution(w.notes()...)
}

// noteLostTies records each tie in which a rival of the purchase got nothing in the end.
// These come before any tie of the filling by score, as they did in the count.
func (c *contest) noteLostTies(purchases []purchase) {
	later := c.Ties
	c.Ties = nil
	for _, p := range purchases {
		if losers := slices.DeleteFunc(slices.Clone(p.rivals), c.isBought); len(losers) > 0 {
			_, by := c.breakTie(p.project, losers[0])
			c.noteTie(append([]int{p.project}, losers...), by)
		}
	}
	c.Ties = append(c.Ties, later...)
}

// explainLosses says why each candidate that is not bought lost. It keeps the figures of any filling by score.
func (c *contest) explainLosses(backings map[int]*result.Backing) {
	for _, j := range c.candidates {
		if c.isBought(j) {
			continue
		}
		p, backing := &c.Projects[j], backings[j]
		if backing == nil {
			p.Loss = &result.Loss{Reason: result.OverBudget}
			continue
		}
		if p.Loss == nil {
			p.Loss = &result.Loss{}
		}
		p.Loss.Reason, p.Loss.Backing = result.SpentElsewhere, backing
		if tiedUpTo(backing.AtStart) < p.Cost {
			p.Loss.Reason = result.TooFewSupporters
		}
	}
}

// unfinishedAdvice says why a walk has not ended, and what to try.
func (w *walk) unfinishedAdvice(maxRounds int) string {
	switch {
	case w.cutShort:
		return advice.CutShort
	case w.kept == nil:
		return advice.OutOfRounds(maxRounds)
	}
	return advice.OutOfRounds(maxRounds) + ", or raise `increment` so that the completion takes fewer steps"
}

// notes says when the increment suits the amounts of the election badly.
func (w *walk) notes() []string {
	switch part := w.Budget / float64(w.Voters); {
	case w.kept.step >= manySteps:
		return []string{fmt.Sprintf("The completion took %d steps. A larger `increment` would shorten it, "+
			"and might change the winners.", w.kept.step)}
	case w.kept.step == 0 && w.Increment > part && !w.isLast(w.kept):
		return []string{fmt.Sprintf("The completion's first step overspent, because `increment` is more than a voter's "+
			"part of the budget, which is %.6g. A smaller one might fund more.", part)}
	}
	return nil
}
