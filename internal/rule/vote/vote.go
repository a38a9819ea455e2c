// Package vote lets a majority choose the level, with the cost split by fixed shares.
package vote

import (
	"errors"
	"fmt"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
)

// Accepts refuses levels over which a member's preference may have several peaks.
func Accepts(p search.Problem) error {
	switch {
	case p.TotalCostShares() == 0:
		return search.ErrNoCostShares
	case len(p.Terms.Options) > 0 || p.Falling():
		return nil
	case p.Traits.RisesUntil > 0:
		return errors.New("needs every member to have a single best level, and values that do not fall can give it two " +
			"(a list counts as 0 past its end, so one that ends below 0 rises there, unless `max_level` is no more than its length)")
	}
	return errors.New("needs every member to have a single best level, and a fixed cost can give it two")
}

// Solve returns the level that no other beats.
func Solve(d *search.Dialogue) search.Solution {
	choose := median
	if len(d.Terms.Options) > 0 {
		choose = headToHead
	}
	s := choose(d)
	d.ShowSettled(s)
	d.Review(&s, nil)
	s.ShareByWorth()
	return s
}

// byShares splits the cost of a level by the cost shares.
func byShares(d *search.Dialogue, level float64) search.Solution {
	cost, bills := d.Cost.At(level), d.CostParts()
	for i := range bills {
		bills[i] *= cost
	}
	return search.Billed(level, cost, bills)
}

func ballots(d *search.Dialogue, steps []economy.Step, purpose search.Purpose) economy.Answers[economy.Votes] {
	counts := search.Ask(d, purpose, economy.Ballot{Steps: steps, PartPerShare: 1 / d.TotalCostShares()})
	for _, count := range counts.All() {
		if min(count.For, count.Against) < 0 || count.For+count.Against > float64(len(d.Weights)) {
			d.Fail(fmt.Errorf("a ballot has %g votes for and %g against, from %s", count.For, count.Against, search.CountMembers(len(d.Weights))))
		}
	}
	return counts
}

// median returns the lower median of the members' best levels: the least level
// beyond which no more than half want to go. With single peaks, no other has a majority over it.
func median(d *search.Dialogue) search.Solution {
	half := float64(len(d.Weights)) / 2
	found := crossing.Levels{Top: d.Terms.Top(), Who: "a majority wants", Ask: func(steps []economy.Step, purpose search.Purpose) ([]crossing.Point, bool) {
		points := make([]crossing.Point, len(steps))
		for k, count := range ballots(d, steps, purpose).All() {
			// A step that has no majority either way is in balance.
			points[k].Balance = search.Balance{For: max(count.For, half), Against: max(count.Against, half)}
			if count.For > half {
				points[k].Against = count.Against
			} else if count.Against > half {
				points[k].For = count.For
			}
		}
		return points, true
	}}.Find(d)
	s := byShares(d, found.Level)
	s.LevelOpen = found.Open
	if found.AtTop {
		s.Bind(search.MaxLevel)
	}
	return s
}

// Proof words what a solved result shows.
func Proof(*result.Result, func(float64) string) []string {
	return []string{"With the cost split by these shares, no majority prefers anything else."}
}
