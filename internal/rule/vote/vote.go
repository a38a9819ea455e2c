// Package vote lets a majority choose the level, with the cost split by fixed shares.
package vote

import (
	"errors"
	"fmt"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
)

// Accepts refuses a good over whose levels a member's preference may have several
// peaks, because the median then need not win. Options are accepted, since they
// are voted on in pairs. It also refuses a roster in which nobody pays.
func Accepts(p search.Problem) error {
	switch {
	case p.TotalCostShares() == 0:
		return search.ErrNoCostShares
	case len(p.Terms.Options) > 0 || p.Concave():
		return nil
	case p.Traits.RisesUntil > 0:
		return errors.New("needs every member to have a single best level, and values that do not fall can give it two " +
			"(a list counts as 0 past its end, so one that ends below 0 rises there, " +
			"unless `max_level` is no more than its length)")
	}
	return errors.New("needs every member to have a single best level, and a fixed cost can give it two")
}

// Solve returns the level or the option that no other beats in a vote, with its cost split by the cost shares.
func Solve(d *search.Dialogue) search.Solution {
	choose := median
	if len(d.Terms.Options) > 0 {
		choose = headToHead
	}
	s := choose(d)
	d.ShowSolution(s)
	d.Review(&s, nil)
	s.SetSharesByUnitPrices()
	return s
}

// countVotes asks the members whether they would take each step, and pay their share of its cost.
// It fails the script if a count is impossible for the roster.
func countVotes(d *search.Dialogue, steps []economy.Step, purpose search.Purpose) economy.Answers[economy.Votes] {
	counts := search.Ask(d, purpose, economy.Ballot{Steps: steps, PartPerShare: 1 / d.TotalCostShares()})
	for _, count := range counts.All() {
		if min(count.For, count.Against) < 0 || count.For+count.Against > float64(len(d.Weights)) {
			d.Fail(fmt.Errorf("a ballot has %g votes for and %g against, from %s",
				count.For, count.Against, advice.Members(len(d.Weights))))
		}
	}
	return counts
}

// median returns the lower median of the members' best levels: the least level beyond which no more than
// half of them want to go. If every preference has a single peak, no other level has a majority over it.
func median(d *search.Dialogue) search.Solution {
	ask := func(steps []economy.Step, purpose search.Purpose) ([]crossing.Balance, bool) {
		balances := make([]crossing.Balance, len(steps))
		for k, votes := range countVotes(d, steps, purpose).All() {
			balances[k] = majority(votes, len(d.Weights))
		}
		return balances, true
	}
	found := crossing.LevelSearch{Ask: ask, Top: d.Terms.Top(), WhoWants: "a majority wants"}.Find(d)
	s := d.SplitByCostShares(found.Level)
	s.LevelOpen = found.Tied
	if found.AtTop {
		s.MarkBinding(search.MaxLevel)
	}
	return s
}

// majority turns the votes on a step into a balance. The balance is even unless more than half of all the members,
// counting the indifferent ones, are on one side. Only such a majority moves the median, so a mere plurality must
// not move the search.
func majority(votes economy.Votes, members int) crossing.Balance {
	half := float64(members) / 2
	if votes.For > half || votes.Against > half {
		return crossing.Balance{For: votes.For, Against: votes.Against}
	}
	return crossing.Balance{For: half, Against: half}
}

// Proof returns the sentence that says what a solved result guarantees.
func Proof(*result.Result, func(float64) string) []string {
	return []string{"With the cost split by these shares, no majority prefers anything else."}
}
