// Package count has the rules that choose among projects within one budget: Greedy, EqualShares and Lindahl.
// Each sees only sums over the voters. It first asks for the scores, and last shows the voters what is funded.
//
// The budget is shared among the voters who are counted, so absent and dropped voters have no part of it. Equal shares
// reports a tie only if a project lost the tie and got nothing. It reports neither ties among winners nor ties in the
// step of a completion that overspent, although those too can change what is funded. A Lindahl equilibrium need not be
// unique, and the limit on a voter's rate in an economy.Market picks among the equilibria.
package count

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
)

// budgetNoise is the part of the budget by which a sum of costs may exceed it and still fit. It allows for the
// rounding of economy.MaxProjects costs with decimals, and is less than a cent in a budget of a hundred billion.
const budgetNoise = economy.MaxProjects * numeric.Epsilon

// A contest is an election whose scores are known, and whose outcome a rule fills in.
type contest struct {
	result.Election
	// candidates are the projects that take part, by falling score and then in the order of the list.
	candidates []int
	purchases  int // how many of them are bought
}

// openContest asks for the scores, and marks the projects that take no part as lost.
func openContest(d *search.Dialogue) *contest {
	scores := search.Ask(d, search.Round, economy.Scoring{Projects: len(d.Terms.Projects)})
	c := &contest{Election: result.Election{Budget: d.Terms.Budget, Voters: len(d.Weights)}}
	for j, project := range d.Terms.Projects {
		entry := result.Project{Name: project.Name, Cost: project.Cost, Score: roundScore(scores.At(j))}
		switch {
		case project.Withdrawn():
			entry.Loss = &result.Loss{Reason: result.Withdrawn}
		case entry.Score == 0:
			entry.Loss = &result.Loss{Reason: result.NoSupport}
		default:
			c.candidates = append(c.candidates, j)
		}
		c.Projects = append(c.Projects, entry)
	}
	slices.SortStableFunc(c.candidates, func(j, k int) int { return cmp.Compare(c.Projects[k].Score, c.Projects[j].Score) })
	return c
}

// roundScore removes the noise that adding leaves in a sum of points with decimals, so that 0.1 + 0.2 ties with 0.3.
func roundScore(score float64) float64 {
	if score == math.Trunc(score) {
		return score
	}
	const digits = 14 // a float64 has almost 16
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(score, 'g', digits, 64), 64)
	return rounded
}

// fits reports whether the budget covers so much spending.
func (c *contest) fits(spending float64) bool { return spending <= c.Budget*(1+budgetNoise) }

// buy funds a project in full.
func (c *contest) buy(project int) {
	p := &c.Projects[project]
	c.purchases++
	p.Funded, p.Order, p.Loss = p.Cost, c.purchases, nil
	c.addUpCost()
}

// addUpCost sets the cost to the sum of what is funded. Rounding must not make that exceed the budget.
func (c *contest) addUpCost() {
	spent, _ := numeric.SumBySign(c.amounts())
	c.Cost = min(spent, c.Budget)
}

// amounts returns what each project gets.
func (c *contest) amounts() []float64 {
	amounts := make([]float64, len(c.Projects))
	for j, p := range c.Projects {
		amounts[j] = p.Funded
	}
	return amounts
}

// isBought reports whether a project has any funding.
func (c *contest) isBought(project int) bool { return c.Projects[project].Funded > 0 }

// noteTie records a tie among projects, which are in the order that the tie-break gave them.
func (c *contest) noteTie(projects []int, brokenBy result.TieBreak) {
	tie := result.Tie{BrokenBy: brokenBy}
	for _, j := range projects {
		tie.Projects = append(tie.Projects, c.Projects[j].Name)
	}
	c.Ties = append(c.Ties, tie)
}

// present shows the voters what is funded, with the prices that the rule claims for it, if any.
func (c *contest) present(d *search.Dialogue, prices *economy.MarketPrices) economy.Reception {
	reception := search.Ask(d, search.Check, economy.Funding{Amounts: c.amounts(), Prices: prices}).At(0)
	c.Unserved = int(reception.Unserved)
	return reception
}

// solution returns the outcome as that of a search that has converged.
func (c *contest) solution(notes ...string) search.Solution {
	return search.Solution{Converged: true, Election: &c.Election, Notes: notes}
}

// progressOf returns the progress of a count.
func progressOf(spent float64, completionSteps int) search.Progress {
	p := search.NoProgress()
	p.Count = result.CountProgress{Spent: spent, CompletionSteps: completionSteps}
	return p
}
