// Package voluntary finds what members give if each gives what suits it, given the
// others' gifts: the Nash equilibrium of Bergstrom, Blume and Varian.
package voluntary

import (
	"cmp"
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
)

// maxChanges bounds how many members may change their gift, one after another,
// before the search gives up on a good that need have no equilibrium.
const maxChanges = 16

// Solve returns gifts that nobody would change.
func Solve(d *search.Dialogue) search.Solution {
	var s search.Solution
	var objections []search.Objection
	if d.Lumpy() { // nobody giving is then often an equilibrium, whatever others there are
		s, objections = review(d, 0, make([]float64, len(d.Weights)))
	}
	if !d.Lumpy() || len(objections) > 0 && len(d.Terms.Options) == 0 && d.Traits.RisesUntil == 0 {
		if byMargin, against := atMargin(d); !d.Lumpy() || byMargin.Level > 0 {
			s, objections = byMargin, against
		}
	}
	for range maxChanges {
		if len(objections) == 0 || !d.Lumpy() {
			break
		}
		s, objections = change(d, s, objections)
	}

	switch {
	case len(objections) > 0:
		s.Converged = false
		s.Advice = fmt.Sprintf("no equilibrium was found, and there may be none: at a level of %.6g, %s would change a gift; choose another outcome",
			s.Level, search.CountMembers(len(objections)))
	case d.Lumpy() && (!d.Falling() || !d.InMoney() || d.Traits.Budgeted > 0):
		s.Notes = append(s.Notes, "Nobody would change a gift here, but with a good that comes in steps there may be other such equilibria.")
	}
	if s.Converged && d.Falling() && d.InMoney() && d.Traits.Budgeted == 0 && s.Level < d.Terms.Top() {
		s.LevelOpen = askIfIndifferent(d, s.Level)
	}
	s.ShareByWorth()
	return s
}

// askIfIndifferent reports whether a member would as soon buy more by itself as not.
func askIfIndifferent(d *search.Dialogue, level float64) bool {
	votes := search.Ask(d, search.Check, economy.Ballot{Steps: []economy.Step{crossing.Next(d, level)}, PartPerShare: 1}).At(0)
	return votes.For+votes.Against < float64(len(d.Weights))
}

func review(d *search.Dialogue, level float64, gifts []float64) (search.Solution, []search.Objection) {
	s := search.Billed(level, d.Cost.At(level), gifts)
	d.ShowSettled(s)
	objections := slices.DeleteFunc(d.Review(&s, economy.NashEquilibrium{}), func(o search.Objection) bool {
		return o.Level < level && d.Cost.At(o.Level) <= s.Cost && gifts[o.Agent] == 0 // nobody can take back what another took for free
	})
	return s, objections
}

// atMargin finds the level at which what the members would give, if that were the
// total, pays for it. With smooth levels and no fixed cost that is the equilibrium.
func atMargin(d *search.Dialogue) (search.Solution, []search.Objection) {
	found := crossing.Levels{Top: d.Terms.Top(), Who: "a member wants", Ask: func(steps []economy.Step, purpose search.Purpose) ([]crossing.Point, bool) {
		points := make([]crossing.Point, len(steps))
		for k, gift := range search.Ask(d, purpose, economy.Appeal{Steps: steps}).All() {
			points[k].Balance = balance(d, steps[k], gift)
		}
		return points, true
	}}.Find(d)

	gifts := make([]float64, len(d.Weights))
	if cost := d.Cost.At(found.Level); cost > 0 {
		// Each gives at least what it would towards a higher level, and at most what it
		// would towards this one. Those in between are indifferent, and share equally.
		least, most := ranges(d, found)
		gifts = search.Nearest(gifts, least, most, cost)
		if paid, _ := search.Sides(gifts); !numeric.Within(paid, cost, d.Tolerance) {
			d.Fail(fmt.Errorf("the gifts add up to %g one by one, but covered the cost of %g in their sums", paid, cost))
		}
	}
	s, objections := review(d, found.Level, gifts)
	if found.AtTop {
		s.Bind(search.MaxLevel)
	}
	return s, objections
}

func balance(d *search.Dialogue, step economy.Step, gift economy.Gift) search.Balance {
	cost := d.Cost.At(step.To)
	switch {
	case !numeric.Finite(cost):
		return search.Balance{Against: 1}
	case cost == 0: // whoever wants more of what is free takes it
		return search.Balance{For: gift.Wants, Against: 0.5}
	case d.Terms.Whole(): // gifts that just pay for a unit do buy it
		cost *= 1 - 4*numeric.Resolution
	}
	return search.Balance{For: gift.Amount, Against: cost}
}

func ranges(d *search.Dialogue, found crossing.Found) (least, most []float64) {
	steps := []economy.Step{crossing.Step(d.Terms, found.Lo.At)}
	if found.Hi != nil {
		steps = append(steps, crossing.Step(d.Terms, found.Hi.At))
	}
	gifts := search.Ask(d, search.Round, economy.Appeal{Steps: steps, Each: true})
	least, most = make([]float64, len(d.Weights)), make([]float64, len(d.Weights))
	nextUnit := 0.0
	if d.Terms.Whole() && found.Hi != nil {
		nextUnit = d.StepCost(steps[1])
	}
	for i := range most {
		most[i] = gifts.At(i * len(steps)).Amount
		if found.Hi != nil {
			atHi := gifts.At(i*len(steps) + 1).Amount
			least[i], most[i] = max(min(atHi-nextUnit, most[i]), 0), max(most[i], atHi-nextUnit)
		}
	}
	if floor, _ := search.Sides(least); floor > d.Cost.At(found.Level) {
		search.ScaleToCost(least, d.Cost.At(found.Level))
	}
	return least, most
}

// change lets the member that would spend most change its gift. Equals who would
// do the same share that change, so that their order does not decide who pays.
func change(d *search.Dialogue, s search.Solution, objections []search.Objection) (search.Solution, []search.Objection) {
	level := slices.MaxFunc(objections, func(a, b search.Objection) int { return cmp.Compare(d.Cost.At(a.Level), d.Cost.At(b.Level)) }).Level
	if level >= d.Terms.Top() && !d.Terms.Capped() {
		d.StopWithoutEnd("a member wants")
	}
	movers := slices.DeleteFunc(objections, func(o search.Objection) bool { return o.Level != level })
	gifts, more := slices.Clone(s.Contributions), d.Cost.At(level)-s.Cost
	if more < 0 {
		movers = movers[:1]
	}
	for _, o := range movers {
		gifts[o.Agent] = max(gifts[o.Agent]+more/float64(len(movers)), 0)
	}
	search.ScaleToCost(gifts, d.Cost.At(level)) // what buys nothing is handed back
	return review(d, level, gifts)
}

// Proof words what a solved result shows.
func Proof(*result.Result, func(float64) string) []string {
	return []string{"Each member has checked that it would not change its gift, given the others' gifts."}
}
