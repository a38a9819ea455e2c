// Package lindahl splits the cost by what the good is worth to each member, so
// that nobody is worse off than without it.
//
// The rule has four cases:
//
//   - With smooth levels, the level is the one at which the members' prices add up to the marginal cost
//     (prices.go). That is only a first-order condition, so the members then confirm it (checks.go). An
//     equilibrium on a part of a demand that bends backwards is not searched for.
//   - At the cap or at a kink, many sets of prices support the level (ranges.go). At the cap, the bills are in
//     proportion to what the last unit is worth, as far as the endowments and the floor allow. At a kink, every
//     price moves the same part of the way down its range, until the prices add up to the marginal cost.
//   - With whole units whose values do not rise, each unit is bought that is worth its cost and that the members
//     can cover (whole.go). So endowments may lower the level, but the floor never raises it.
//   - With options, a fixed cost or values that rise, no equilibrium prices need exist. The level has the greatest
//     surplus, whatever the endowments, and [Bills] splits its cost.
//
// For example, ten units cost 10 each, and each is worth 50 to Ada and 100 to Bo. Under a cap of 10 units,
// they pay 33.33 and 66.67. If Bo's endowment is 60, they pay 40 and 60, and the endowment binds.
//
// Weights play no part. A utility need only be quasi-concave, as x·y is, and rescaling it changes nothing.
package lindahl

import (
	"errors"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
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

// Solve finds the level at which the members' own prices add up to the marginal cost. Where the surplus is not
// concave there need be no such level, and the level of greatest surplus is bought. For whole units and members in
// money without endowments the two ways agree, and the second takes fewer rounds.
func Solve(d *search.Dialogue) search.Solution {
	if !d.Concave() || d.Terms.Whole() && d.InMoney() && d.Traits.Budgeted == 0 {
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
	return confirm(d, proposal{Solution: s, knowsLimits: true})
}

// Bills asks members in money what a level is worth to each, and splits its cost in proportion. It ignores their
// endowments. floored reports whether the floor cut short the compensation of a member whom the good harms.
//
// A concave surplus has Lindahl prices, which are the values of the last unit, so the split is by those. Any other
// surplus need not have such prices, and the split is by the whole benefit. If that is infinite for some member, as
// ln(x) is, the split is by the last unit again, but nobody pays more than its whole benefit.
func Bills(d *search.Dialogue, level float64) (bills []float64, floored bool) {
	if level == 0 {
		return make([]float64, len(d.Weights)), false
	}
	cost, floor := d.Cost.At(level), d.Terms.Floor
	if d.Concave() {
		bills = forAllUnits(askWorthOfLastUnit(d, level), level)
		return bills, split.ByWorth(bills, cost, floor)
	}
	benefits := askWorth(d, economy.Step{To: level})
	if !slices.ContainsFunc(benefits, economy.Saturated) {
		return benefits, split.ByWorth(benefits, cost, floor)
	}
	lastUnit := askWorthOfLastUnit(d, level)
	if d.Terms.Whole() && level == 1 { // the last unit is the whole benefit, so only the margin at its end is finite
		lastUnit = askWorth(d, economy.Step{From: level, To: level})
	}
	bills = forAllUnits(lastUnit, level)
	return bills, split.ByWorthUpTo(bills, benefits, cost, floor)
}

// askWorth returns what a step is worth to each member.
func askWorth(d *search.Dialogue, step economy.Step) []float64 {
	q := economy.Valuation{Steps: []economy.Step{step}, Each: true}
	return search.Ask(d, search.Round, q).Column(economy.Worth.Net)
}

// askWorthOfLastUnit returns what the last unit of a level is worth to each member. A smooth level may be a kink,
// where the values are chosen between those on its two sides.
func askWorthOfLastUnit(d *search.Dialogue, level float64) []float64 {
	marginalAt := func(level float64) []float64 { return askWorth(d, crossing.MarginalStep(d.Terms, level)) }
	switch {
	case d.Terms.Whole():
		return marginalAt(level - 1)
	case level == d.Terms.Top():
		return underCap(d, marginalAt, func(worth []float64) float64 {
			benefit, harm := numeric.SumBySign(worth)
			return benefit - harm
		})
	}
	if level == d.Terms.Top() { // no further unit can be bought, so the values past a kink there do not count
		return marginalAt(level * (1 - numeric.AnswerNoise))
	}
	below, above := d.LevelsAround(level)
	return crossing.MixAtKink(marginalAt(below), marginalAt(above), d.Cost.Marginal(above))
}

// underCap returns the members' answer about the last little bit of a smooth good below its cap. An answer at the cap
// itself is exact, but at a kink it tells of units that cannot be bought. So it serves only if its total is the same as
// that of an answer just below the cap.
func underCap[A any](d *search.Dialogue, askAt func(level float64) A, total func(A) float64) A {
	atCap, justBelow := askAt(d.Terms.Top()), askAt(d.Terms.Top()*(1-numeric.AnswerNoise))
	if numeric.Within(total(atCap), total(justBelow), numeric.SumNoise) {
		return atCap
	}
	return justBelow
}

// forAllUnits multiplies what one unit is worth to each member by the level, in place, and returns the slice.
func forAllUnits(worth []float64, level float64) []float64 {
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
