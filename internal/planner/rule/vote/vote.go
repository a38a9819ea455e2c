// Package vote lets a majority choose the level, with the cost split by fixed shares.
package vote

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/planner/rule/line"
	"publicgood/internal/planner/rule/search"
	"publicgood/internal/result"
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
	level, open, capped := choose(d)

	cost, bills := d.Cost.At(level), d.CostParts()
	for i := range bills {
		bills[i] *= cost
	}
	s := search.Billed(level, cost, bills)
	s.LevelOpen = open
	d.ShowSettled(s)
	if capped {
		s.Bind(search.MaxLevel)
	}
	d.Review(&s, 0)
	s.ShareByWorth()
	return s
}

func ballots(d *search.Dialogue, steps []economy.Step, check bool) []economy.Balance {
	q := economy.Question{Kind: economy.AskBallot, Price: 1 / d.TotalCostShares(), Steps: steps, Check: check}
	counts := economy.Read(d.Ask(q), economy.Row.Balance)
	for _, count := range counts {
		if min(count.For, count.Against) < 0 || count.For+count.Against > float64(len(d.Weights)) {
			d.Fail(fmt.Errorf("a ballot has %g votes for and %g against, from %s", count.For, count.Against, search.CountMembers(len(d.Weights))))
		}
	}
	return counts
}

// median returns the lower median of the members' best levels: the least level
// beyond which no more than half want to go. With single peaks, no other has a majority over it.
func median(d *search.Dialogue) (level float64, open, capped bool) {
	half := float64(len(d.Weights)) / 2
	found := line.Levels{Top: d.Terms.Top(), Who: "a majority wants", Ask: func(steps []economy.Step, check bool) ([]line.Point, bool) {
		points := make([]line.Point, len(steps))
		for k, count := range ballots(d, steps, check) {
			// A step that has no majority either way is in balance.
			points[k].Balance = economy.Balance{For: max(count.For, half), Against: max(count.Against, half)}
			if count.For > half {
				points[k].Against = count.Against
			} else if count.Against > half {
				points[k].For = count.For
			}
		}
		return points, true
	}}.Find(d)
	return found.Level, found.Open, found.AtTop
}

// headToHead returns the first option, with none before all, that no other beats.
func headToHead(d *search.Dialogue) (level float64, open, _ bool) {
	count := len(d.Terms.Options) + 1
	var pairs []economy.Step
	for from := range count {
		for to := from + 1; to < count; to++ {
			pairs = append(pairs, economy.Step{From: float64(from), To: float64(to)})
		}
	}
	beatenBy := slices.Repeat([]int{-1}, count)
	for chunk := range slices.Chunk(pairs, economy.MaxQuotes) {
		for k, votes := range ballots(d, chunk, false) {
			switch from, to := int(chunk[k].From), int(chunk[k].To); {
			case votes.Net() > 0:
				beatenBy[from] = to
			case votes.Net() < 0:
				beatenBy[to] = from
			}
		}
	}
	winner := slices.Index(beatenBy, -1)
	if winner < 0 {
		d.Stop("each option loses a vote to another: " + cycle(d.Terms, beatenBy) + "; remove an option, or choose another outcome")
	}
	return float64(winner), slices.Contains(beatenBy[winner+1:], -1), false
}

// cycle describes options that beat each other in a circle.
func cycle(terms economy.Terms, beatenBy []int) string {
	start := 0
	for range beatenBy { // enough moves to be on the circle
		start = beatenBy[start]
	}
	name := func(level int) string {
		if level == 0 {
			return "none"
		}
		return fmt.Sprintf("%q", terms.OptionAt(float64(level)))
	}
	var defeats []string
	for at := start; len(defeats) == 0 || at != start; at = beatenBy[at] {
		defeats = append(defeats, name(beatenBy[at])+" beats "+name(at))
	}
	slices.Reverse(defeats)
	return "in this cycle, " + strings.Join(defeats, ", ")
}

// Proof words what a solved result shows.
func Proof(*result.Result, func(float64) string) []string {
	return []string{"With the cost split by these shares, no majority prefers anything else."}
}
