// Package lindahl splits the cost by what the good is worth to each member, so
// that nobody is worse off than without it.
package lindahl

import (
	"errors"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/split"
)

// Accepts refuses a problem that neither of the rule's two methods can solve: the surplus is not concave, so
// equilibrium prices need not exist, and some member has a utility, so there is no surplus in money either.
func Accepts(p search.Problem) error {
	if !p.Concave() && !p.InMoney() {
		return errors.New("needs every member to state its preference in money, " +
			"where the good has options, a fixed cost, or values that do not fall")
	}
	return nil
}

// Solve finds the level at which the members' own prices add up to the marginal cost. An indivisible good need
// not have such a level, so if all members are in money it is bought at the level of greatest surplus instead.
func Solve(d *search.Dialogue) search.Solution {
	if d.Indivisible() && d.InMoney() {
		return bySurplus(d)
	}
	return byPrices(d)
}

// bySurplus buys the level of greatest surplus, and splits its cost by what it is worth to each member.
func bySurplus(d *search.Dialogue) search.Solution {
	level := best.Surplus(d).Find(d)
	bills, floored := Bills(d, level.At)
	s := search.NewSolution(level.At, d.Cost.At(level.At), bills)
	level.Mark(d, &s)
	if floored {
		s.MarkBinding(search.MinContribution)
	}
	d.ShowSolution(s)
	d.Review(&s, economy.LindahlEquilibrium{})
	return s
}

// Bills asks what a level is worth to each member, and splits its cost in proportion.
// floored reports whether the floor cut short the compensation of a member whom the good harms.
func Bills(d *search.Dialogue, level float64) (bills []float64, floored bool) {
	if level == 0 {
		return make([]float64, len(d.Weights)), false
	}
	bills = askWorth(d, level)
	floored = split.ByWorth(bills, d.Cost.At(level), d.Terms.Floor)
	return bills, floored
}

// askWorth returns the figure by which each member is billed for a level. If the surplus is concave, that is the
// member's value of the last unit times the level. Otherwise it is the member's whole benefit. A concave surplus has
// Lindahl prices, which are the values of the last unit, but any other need not.
func askWorth(d *search.Dialogue, level float64) []float64 {
	ask := func(step economy.Step) []float64 {
		q := economy.Valuation{Steps: []economy.Step{step}, Each: true}
		return search.Ask(d, search.Round, q).Column(economy.Worth.Net)
	}
	marginalAt := func(level float64) []float64 { return ask(crossing.MarginalStep(d.Terms, level)) }
	var worth []float64
	switch {
	case !d.Concave():
		return ask(economy.Step{To: level})
	case d.Terms.Whole():
		worth = marginalAt(level - 1)
	default:
		below, above := d.LevelsAround(level) // the level may be a kink
		worth = crossing.MixAtKink(marginalAt(below), marginalAt(above), d.Cost.Marginal(above))
	}
	for i := range worth {
		worth[i] = economy.Saturate(worth[i] * level)
	}
	return worth
}

// Proof returns the sentences that say what a solved result guarantees. It promises that nobody
// loses only if the floor is known not to have limited anyone's compensation.
func Proof(r *result.Result, _ func(float64) string) []string {
	if r.Level == 0 {
		return []string{"No amount of the good is worth more to the members than it costs."}
	}
	sentences := []string{"The payments cover the cost, and nobody pays more than the good is worth to them."}
	// A member without a unit price was not reviewed. If it pays nothing,
	// the floor may have limited its compensation.
	unreviewed := false
	for _, a := range r.Agents.All() {
		unreviewed = unreviewed || r.Option == "" && a.Contribution <= 0 && a.UnitPrice == nil
	}
	if unreviewed || slices.Contains(r.Binding, search.MinContribution) {
		return append(sentences, "So nobody loses by it. The exception is a harmed member whose compensation is limited.")
	}
	return append(sentences, "So nobody is worse off than without it.")
}
