package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/numeric"
	"publicgood/internal/text"
)

// benefitFormula is the curve of a member who gave a formula for the benefit B(x).
type benefitFormula struct{}

// check refuses a constant other than 0, which the user probably meant as the worth of a unit or of an option. It
// then checks that the benefit is defined, and concave where the terms need that.
func (b benefitFormula) check(s *setting, a *agent, mayBeBrief bool) (findings, *Error) {
	if !a.formula.Varies() && a.evaluator.Value(1) != 0 {
		return findings{}, refuse(a.statement, "%s does not depend on the level %s, so the good would add nothing. "+
			"Write what each unit is worth under marginal_benefit, or for a good that is bought once or not at all, "+
			"list it under options and give its value by name", text.Quote(a.text), a.letters.ForLevel())
	}
	return checkCurve(s, a, b, mayBeBrief, "is not concave")
}

// marginal returns B′(x), the slope of the formula.
func (benefitFormula) marginal(_ *setting, a *agent, x float64) float64 { return a.evaluator.Slope(x) }

// increase returns B(to) − B(from), the change in the formula's value.
func (benefitFormula) increase(_ *setting, a *agent, from, to float64) float64 {
	return a.evaluator.Change(from, to)
}

// marginalBenefitFormula is the curve of a member who gave a formula for the marginal benefit B′(x).
type marginalBenefitFormula struct{}

// check refuses a marginal benefit that is undefined, or that rises where the terms do not allow that.
func (m marginalBenefitFormula) check(s *setting, a *agent, mayBeBrief bool) (findings, *Error) {
	return checkCurve(s, a, m, mayBeBrief, "rises")
}

// marginal returns B′(x), the value of the formula.
func (marginalBenefitFormula) marginal(_ *setting, a *agent, x float64) float64 {
	return a.evaluator.Value(x)
}

// increase returns B(to) − B(from), the integral of the formula.
func (marginalBenefitFormula) increase(_ *setting, a *agent, from, to float64) float64 {
	return a.evaluator.Integral(from, to)
}

// findFlaw looks for a place between 0 and top where the agent's formula is undefined or slopes the wrong way. Unless
// the formula's structure proves that there is none, it surveys the formula by sampling it. If mayBeBrief is true, a
// few samples may do. Where the planner compares all levels, a flaw changes the answers and is no mere error, so the
// survey is never brief.
func findFlaw(s *setting, a *agent, top float64, mayBeBrief bool) (formula.Flaw, findings) {
	if a.evaluator.Proven(top) {
		return formula.Flaw{}, findings{}
	}
	brief := mayBeBrief && !s.comparesAllLevels()
	return a.evaluator.Survey(top, brief), findings{surveyedBriefly: brief}
}

// checkCurve refuses a member's formula for its benefit or marginal benefit, if the formula is undefined at some
// level. It also refuses one whose marginal benefit rises, since a search could then stop at the wrong peak. A rise
// is allowed only if the levels are whole and few enough to compare them all. The message describes such a rise with
// risingPhrase.
func checkCurve(s *setting, a *agent, c curve, mayBeBrief bool, risingPhrase string) (findings, *Error) {
	flaw, found := findFlaw(s, a, s.top, mayBeBrief)
	// A formula such as 1/0 has the right shape and still no finite value, so try one level that is not a round number.
	if x := min(1, s.top) / math.E; flaw.Cause == formula.NoFlaw && !numeric.Finite(c.marginal(s, a, x)) {
		flaw = formula.Flaw{At: x, Cause: formula.Undefined}
	}
	switch {
	case flaw.Cause == formula.NoFlaw:
		return found, nil
	case flaw.Cause == formula.Undefined:
		return findings{}, refuse(a.statement, "%s is undefined or infinite at %s = %.6g: "+
			"it needs a value at every level from 0 up to max_level", text.Quote(a.text), a.letters.ForLevel(), flaw.At)
	case s.comparesAllLevels():
		return findRisingValues(s, a, c, s.top)
	}
	return findings{}, refuse(a.statement, "%s %s near %s = %.6g: a further unit may be worth more than the one before "+
		"only with levels: whole and a max_level of at most %d",
		text.Quote(a.text), risingPhrase, a.letters.ForLevel(), flaw.At, economy.MaxRisesUntil)
}
