// Package voluntary finds what members give if each gives what suits it, given the
// others' gifts: the Nash equilibrium of Bergstrom, Blume and Varian.
//
// Among members in money, the one who would buy most by itself pays for everything, and equal members share
// equally. An indivisible good may have several equilibria, or none. A member who enjoys giving may give more when
// the others do, so then even smooth levels may have several. The gifts always add up to the cost, so at the cap
// no member can give more.
package voluntary

import (
	"cmp"
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/split"
)

// maxChanges bounds how many times members may change their gifts in turn,
// before the search gives up. An indivisible good may have no equilibrium at all.
const maxChanges = 16

// candidate is a set of gifts that the members have reviewed. It is an equilibrium if nobody objects.
type candidate struct {
	search.Solution
	objections []search.Objection
}

// Solve returns gifts that no member would change, given the others' gifts. It notes
// where there may be other equilibria, and does not converge if it finds none.
func Solve(d *search.Dialogue) search.Solution {
	find := atMargin
	if d.Indivisible() {
		find = byBestReplies
	}
	c := find(d)
	s := c.Solution

	// With such members, the one who would buy most by itself fixes the level, so no other equilibrium has another.
	oneBuyerDecides := d.Concave() && d.InMoney() && d.Traits.Budgeted == 0
	switch {
	case len(c.objections) > 0:
		s.Converged = false
		s.Advice = fmt.Sprintf("no equilibrium was found, and there may be none: "+
			"at a level of %.6g, %s would change a gift; choose another outcome",
			s.Level, advice.Members(len(c.objections)))
	case d.Traits.WarmGlow && len(d.Weights) > 1:
		s.Notes = append(s.Notes,
			"Nobody would change a gift here, but a member enjoys giving, so there may be other such equilibria.")
	case d.Indivisible() && !oneBuyerDecides:
		s.Notes = append(s.Notes,
			"Nobody would change a gift here, but with a good that comes in steps there may be other such equilibria.")
	}
	if s.Converged && oneBuyerDecides && s.Level < d.Terms.Top() {
		s.LevelOpen = askIfIndifferent(d, s.Level)
	}
	if s.Converged && askIfCapBinds(d, s.Level) {
		s.MarkBinding(search.MaxLevel)
	}
	s.SetSharesByUnitPrices()
	return s
}

// byBestReplies looks for an equilibrium of an indivisible good. It first tries that nobody gives, which is often
// one. Failing that, it starts from the gifts at which no member would buy one more unit (atMargin), a test that
// needs values that fall and no options, and lets objecting members change their gifts in turn.
func byBestReplies(d *search.Dialogue) candidate {
	c := review(d, 0, make([]float64, len(d.Weights)))
	valuesFall := len(d.Terms.Options) == 0 && d.Traits.RisesUntil == 0
	if len(c.objections) > 0 && valuesFall {
		if marginal := atMargin(d); marginal.Level > 0 {
			c = marginal
		}
	}
	for changes := 0; changes < maxChanges && len(c.objections) > 0; changes++ {
		c = changeGifts(d, c)
	}
	return c
}

// changeGifts lets the objecting member that wants the most costly level have its way, and reviews the new
// gifts. If several members want that level and it costs more, they share the extra cost equally,
// so that their order on the roster does not decide who pays.
func changeGifts(d *search.Dialogue, c candidate) candidate {
	byCost := func(a, b search.Objection) int { return cmp.Compare(d.Cost.At(a.Level), d.Cost.At(b.Level)) }
	level := slices.MaxFunc(c.objections, byCost).Level
	if level >= d.Terms.Top() && !d.Terms.Capped() {
		d.StopUnbounded("a member wants")
	}
	movers := slices.DeleteFunc(c.objections, func(o search.Objection) bool { return o.Level != level })
	gifts, extraCost := slices.Clone(c.Contributions), d.Cost.At(level)-c.Cost
	if extraCost < 0 {
		movers = movers[:1] // one member's withdrawal is enough to reach the level
	}
	for _, mover := range movers {
		gifts[mover.Agent] = max(gifts[mover.Agent]+extraCost/float64(len(movers)), 0)
	}
	split.ScaleToCost(gifts, d.Cost.At(level)) // money that buys nothing is handed back
	return review(d, level, gifts)
}

// review asks the members whether any would change its gift, given the level and the others' gifts. It ignores a
// member who gives nothing and wants a lower level that costs no more, because that member has no gift to withdraw.
func review(d *search.Dialogue, level float64, gifts []float64) candidate {
	s := search.NewSolution(level, d.Cost.At(level), gifts)
	d.ShowSolution(s)
	objections := slices.DeleteFunc(d.Review(&s, economy.NashEquilibrium{}), func(o search.Objection) bool {
		return gifts[o.Agent] == 0 && o.Level < level && d.Cost.At(o.Level) <= s.Cost
	})
	return candidate{s, objections}
}

// askIfIndifferent reports whether some member is indifferent to buying more than the level at its own
// expense, which makes a higher level an equilibrium too. Such a member votes neither for nor against.
func askIfIndifferent(d *search.Dialogue, level float64) bool {
	payingAlone := economy.Ballot{Steps: []economy.Step{crossing.TieStep(d, level)}, PartPerShare: 1}
	votes := search.Ask(d, search.Check, payingAlone).At(0)
	return votes.For+votes.Against < float64(len(d.Weights))
}

// Proof returns the sentence that says what a solved result guarantees.
func Proof(*result.Result, func(float64) string) []string {
	return []string{"Each member has checked that it would not change its gift, given the others' gifts."}
}
