package count

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
)

// Greedy goes down the projects by score, and buys each that fits in what is left of the budget. It takes one round.
func Greedy(d *search.Dialogue) search.Solution {
	c := openContest(d)
	c.buyByScore(d.Counting.MinScore, d.Counting.OnUnaffordable)
	d.Show(progressOf(c.Cost, 0))
	c.present(d, nil)
	return c.solution()
}

// buyByScore spends the rest of the budget by the greedy rule, and says why each remaining candidate lost.
func (c *contest) buyByScore(minScore float64, onUnaffordable economy.OnUnaffordable) {
	var stoppedAt string
	for first := 0; first < len(c.candidates); {
		equals := c.withEqualScores(first)
		spentBefore := c.Cost
		var contenders []int // those of equal score that are still to be bought, if the count comes to them
		if stoppedAt == "" && c.Projects[equals[0]].Score >= minScore {
			contenders = slices.DeleteFunc(slices.Clone(equals), c.isBought)
		}
		for i, j := range equals {
			p, rank := &c.Projects[j], first+i+1
			switch {
			case c.isBought(j):
			case p.Score < minScore:
				p.Loss = &result.Loss{Reason: result.BelowMinScore, Rank: rank}
			case stoppedAt != "":
				p.Loss = &result.Loss{Reason: result.CountStopped, Rank: rank, StoppedAt: stoppedAt}
			case c.fits(c.Cost + p.Cost):
				c.buy(j)
			default:
				p.Loss = &result.Loss{Reason: result.DidNotFit, Rank: rank, Left: new(c.Budget - c.Cost)}
				if onUnaffordable == economy.StopAtUnaffordable {
					stoppedAt = p.Name
				}
			}
		}
		if c.orderDecided(contenders, spentBefore, stoppedAt != "") {
			c.noteTie(contenders, result.ListOrder)
		}
		first += len(equals)
	}
}

// withEqualScores returns the candidate at an index, and those after it that have the same score.
func (c *contest) withEqualScores(first int) []int {
	end, score := first+1, c.Projects[c.candidates[first]].Score
	for end < len(c.candidates) && c.Projects[c.candidates[end]].Score == score {
		end++
	}
	return c.candidates[first:end]
}

// orderDecided reports whether another order of projects with equal scores would have funded others. That is so if a
// loser would have fitted had it come first. If the count stopped at one of them, it is also so if any was bought,
// because the count could have stopped before that one.
func (c *contest) orderDecided(equals []int, spentBefore float64, stopped bool) bool {
	return slices.ContainsFunc(equals, func(j int) bool {
		if c.isBought(j) {
			return stopped
		}
		return c.fits(spentBefore + c.Projects[j].Cost)
	})
}
