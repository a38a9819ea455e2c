// Package vote lets a majority choose the level, with the cost split by fixed shares.
//
// A quantity goes to the weighted lower median of the members' best levels, unless the scenario requires a larger
// majority. Options are voted on in pairs (options.go). An indifferent member votes neither way, and a member who pays
// nothing votes for any benefit, however small. A member with a utility votes against a level that it cannot afford.
// The planner sees only the count, so it cannot report that such an endowment binds.
package vote

import (
	"errors"
	"fmt"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/majority"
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

// Solve returns the level or the option that the vote chooses, with its cost split by the cost shares.
func Solve(d *search.Dialogue) search.Solution {
	choose := highestCarried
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
	present := d.TotalVotes()
	for _, count := range counts.All() {
		if min(count.For, count.Against) < 0 || majority.Exceeds(count.For+count.Against, present) {
			d.Fail(fmt.Errorf("a ballot has %g votes for and %g against, of %g in all", count.For, count.Against, present))
		}
	}
	return counts
}

// highestCarried returns the greatest level that the required majority of the votes present wants or exceeds. Under a
// simple majority that is the lower median of the members' best levels, weighted by their votes. If every preference
// has a single peak, no other level has a majority over that median.
func highestCarried(d *search.Dialogue) search.Solution {
	present := d.TotalVotes()
	ask := func(steps []economy.Step, purpose search.Purpose) ([]crossing.Balance, bool) {
		balances := make([]crossing.Balance, len(steps))
		for k, votes := range countVotes(d, steps, purpose).All() {
			balances[k] = balanceOf(votes, present, d.Majority)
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

// balanceOf turns the votes on a step up into a balance. The balance is for the step if the step carries among all the
// votes present, so a mere plurality does not move the search. It is against the step if the step would fall short even
// with the votes of the indifferent members. Otherwise it is even.
func balanceOf(votes economy.Votes, present float64, required majority.Required) crossing.Balance {
	switch needed := required.Part(); {
	case required.Carries(votes.For, majority.Rest(present, votes.For)):
		return crossing.Balance{For: votes.For, Against: votes.Against}
	case !majority.Reaches(majority.Rest(present, votes.Against), needed*present):
		// A minority can block the step, so each side counts relative to the part that it needs.
		return crossing.Balance{For: 2 * (1 - needed) * votes.For, Against: 2 * needed * votes.Against}
	case required > 0 && !majority.Exceeds(present/2, votes.Against):
		// Half the votes are against. A simple vote is then tied, but a stated majority is plainly not reached.
		return crossing.Balance{For: votes.For / 2, Against: votes.Against}
	}
	return crossing.Balance{For: present / 2, Against: present / 2}
}

// Proof returns the sentence that says what a solved result guarantees.
func Proof(r *result.Result, _ func(float64) string) []string {
	var guarantee string
	switch hasOptions := len(r.Settings.Terms.Options) > 0; {
	case r.Settings.Majority == 0 && r.Turnout == nil:
		guarantee = "no majority prefers anything else"
	case r.Settings.Majority == 0:
		guarantee = "no majority of the votes present prefers anything else"
	case !hasOptions:
		guarantee = "no higher level has the required majority"
	case r.Level == none:
		guarantee = "no option has the required majority"
	default:
		guarantee = "this option has the required majority, and loses no vote to another option that has it"
	}
	return []string{"With the cost split by these shares, " + guarantee + "."}
}
