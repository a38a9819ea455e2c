// Package lindahl splits the cost by what the good is worth to each member, so
// that nobody is worse off than without it.
package lindahl

import (
	"errors"
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
)

// Accepts refuses what has no prices and no surplus in money to go by.
func Accepts(p search.Problem) error {
	if !p.Falling() && !p.InMoney() {
		return errors.New("needs every member to state its preference in money, where the good has options, a fixed cost, or values that do not fall")
	}
	return nil
}

// Solve finds the level at which the members' own prices add up to the marginal
// cost. A lumpy good need have none, and is bought for its greatest surplus.
func Solve(d *search.Dialogue) search.Solution {
	if d.Lumpy() && d.InMoney() {
		return bySurplus(d)
	}
	return byPrices(d)
}

func bySurplus(d *search.Dialogue) search.Solution {
	level := best.Surplus(d).Find(d)
	bills, floored := Bills(d, level.At)
	s := search.Billed(level.At, d.Cost.At(level.At), bills)
	level.Mark(d, &s)
	if floored {
		s.Bind(search.MinContribution)
	}
	d.ShowSettled(s)
	d.Review(&s, economy.LindahlEquilibrium{})
	return s
}

// Bills asks what a level is worth to each member, and splits its cost by that:
// by the last unit where values fall, and otherwise by the whole benefit.
// floored reports whether the floor cut someone's compensation short.
func Bills(d *search.Dialogue, level float64) (bills []float64, floored bool) {
	if level == 0 {
		return make([]float64, len(d.Weights)), false
	}
	bills = worthOf(d, level)
	floored = Split(bills, d.Cost.At(level), d.Terms.Floor)
	return bills, floored
}

func worthOf(d *search.Dialogue, level float64) []float64 {
	ask := func(step economy.Step) []float64 {
		return search.Ask(d, search.Round, economy.Valuation{Steps: []economy.Step{step}, Each: true}).Column(economy.Worth.Net)
	}
	var worth []float64
	switch {
	case !d.Falling():
		return ask(economy.Step{To: level})
	case d.Terms.Whole():
		worth = ask(crossing.Step(d.Terms, level-1))
	default:
		below, above := d.Beside(level) // the level may be a kink
		worth = crossing.Mix(ask(crossing.Step(d.Terms, below)), ask(crossing.Step(d.Terms, above)), d.Cost.Marginal(above))
	}
	for i := range worth {
		worth[i] = economy.Saturate(worth[i] * level)
	}
	return worth
}

// Split turns what the good is worth to each into bills, in place. Harm is made good,
// down to the floor, and the others share the cost and that compensation in proportion.
func Split(worth []float64, cost, floor float64) (floored bool) {
	for i, w := range worth {
		floored = floored || w < floor
		worth[i] = max(w, floor) + 0 // never −0
	}
	benefit, harm := search.Sides(worth)
	for i, w := range worth {
		switch {
		case benefit == 0: // at a kink, where one more unit is worth nothing to anyone
			worth[i] = w + (cost+harm)/float64(len(worth))
		case w > 0:
			worth[i] = w / benefit * (cost + harm)
		}
	}
	return floored
}

// confirm has each member check that it would choose the level at its own price.
// The condition that the prices meet is of first order only, and does not show that.
func confirm(d *search.Dialogue, s *search.Solution, k float64) {
	objections := d.Review(s, economy.LindahlEquilibrium{Units: k})
	if _, above := d.Beside(s.Level); s.Level > 0 && d.Cost.Marginal(above) > 0 && search.Turnover(s.Contributions) == 0 {
		// All that is free has been taken. A bill of 0 does not tell a member its part of the next unit's cost.
		objections = slices.DeleteFunc(objections, func(o search.Objection) bool { return o.Level > s.Level })
	}
	if len(objections) == 0 || !s.Converged {
		return
	}
	cure := "choose the outcome welfare"
	if d.Terms.Floor < 0 {
		cure = "set `min_contribution: 0`, or " + cure
	}
	*s = search.Solution{Advice: fmt.Sprintf("no Lindahl equilibrium was found, and there may be none: the prices add up at a level of %.6g, "+
		"but at its own price %s would choose another; %s", s.Level, search.CountMembers(len(objections)), cure)}
}

// Proof words what a solved result shows.
func Proof(r *result.Result, _ func(float64) string) []string {
	if r.Level == 0 {
		return []string{"No amount of the good is worth more to the members than it costs."}
	}
	sentences := []string{"The payments cover the cost, and nobody pays more than the good is worth to them."}
	// Where a member's limits were not reviewed, the floor may have bound on any that pays nothing.
	unreviewed := false
	for _, a := range r.Agents.All() {
		unreviewed = unreviewed || r.Option == "" && a.Contribution <= 0 && a.UnitPrice == nil
	}
	if unreviewed || slices.Contains(r.Binding, search.MinContribution) {
		return append(sentences, "So nobody loses by it. The exception is a harmed member whose compensation is limited.")
	}
	return append(sentences, "So nobody is worse off than without it.")
}
