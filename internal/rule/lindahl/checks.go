package lindahl

import (
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/solve/settlement"
	"publicgood/internal/rule/solve/split"
)

// This file checks a level at which the prices add up: whether it is an equilibrium, and what holds it back.

// confirm has each member check that it would choose the solution's level at its own price, and withdraws the
// solution if one would not. Prices that add up are only a first-order condition, and do not show that. A member's
// price is its bill divided by paidUnits.
func (m market) confirm(s *search.Solution, paidUnits float64) {
	objections := m.Review(s, economy.LindahlEquilibrium{Units: paidUnits})
	_, above := m.LevelsAround(s.Level)
	if onlyFreeUnits := s.Level > 0 && m.Cost.Marginal(above) > 0 && split.Turnover(s.Contributions) == 0; onlyFreeUnits {
		// A bill of 0 suggests a price of 0, at which a member wants more. But further units are not free.
		objections = slices.DeleteFunc(objections, func(o search.Objection) bool { return o.Level > s.Level })
	}
	if len(objections) == 0 || !s.Converged {
		return
	}
	cure := "choose the outcome welfare"
	if m.Terms.Floor < 0 {
		cure = "set `min_contribution: 0`, or " + cure
	}
	*s = search.Solution{Advice: fmt.Sprintf(
		"no Lindahl equilibrium was found, and there may be none: the prices add up at a level of %.6g, "+
			"but at its own price %s would choose another; %s", s.Level, advice.Members(len(objections)), cure)}
}

// markTieAndLimits writes into a solution whether a higher level ties with its own, and whether the cap or the
// members' endowments hold the level back. Under a floor, prices that tie may hide a harm, so members in money
// confirm the tie by their values.
func (m market) markTieAndLimits(found crossing.Found, s *search.Solution) {
	s.LevelOpen = found.Tied
	if found.Tied && m.InMoney() && numeric.Finite(m.Terms.Floor) {
		s.LevelOpen = m.askIfSurplusTies(s.Level)
	}
	switch {
	case found.AtTop:
		s.MarkBinding(search.MaxLevel)
	case m.Terms.Whole() && m.askIfEndowmentsBarUnit(found.Hi.At):
		s.MarkBinding(search.Endowment)
	}
}

// askIfSurplusTies reports whether a slightly higher level has the same surplus. It asks for
// the members' values and not their prices, because the floor clamps a negative price and so may hide a harm.
func (m market) askIfSurplusTies(level float64) bool {
	change := best.Surplus(m.Dialogue).Changes([]economy.Step{crossing.TieStep(m.Dialogue, level)}, search.Check)[0]
	return change.IsEven(numeric.AnswerNoise)
}

// askIfEndowmentsBarUnit reports whether the whole unit after a level is worth more to the members
// than it costs, and goes unbought only because their endowments hold their prices down.
func (m market) askIfEndowmentsBarUnit(level float64) bool {
	step, quote := crossing.MarginalStep(m.Terms, level), m.known[level].LindahlQuote
	if step.To > m.Terms.Top() {
		return false
	}
	worth, atEndowment := m.ReviewUnbought(economy.Review{
		Floor: m.floor, Level: step.To, Payments: m.askPayments(quote),
		Criterion: economy.LindahlEquilibrium{Units: quote.PaidUnits()},
	})
	return atEndowment && worth > m.StepCost(step)*(1+numeric.AnswerNoise)
}

// askPayments returns what each member would pay in answer to one quote. It does not use a round.
func (m market) askPayments(quote economy.LindahlQuote) []float64 {
	return settlement.Contributions(search.Ask(m.Dialogue, search.Check, economy.SettlementAt(m.floor, quote)))
}

// pricesRise reports whether the sum of the members' unit prices was seen to rise from one quoted level to the next.
// That suggests a utility that is not quasi-concave, so a level where the prices add up need not be one that the
// members want. It allows for the floor: a harmed member's price is at least floor/level, and so may rise with the
// level. It compares only sums that start positive and have not overflowed (saturated).
//
// The test needs a unit cost, under which a member pays its price for every unit of the level. Under another cost
// it pays for a number of units that can fall as the level rises, and paying less may rightly raise its price.
func (m market) pricesRise(points []crossing.Point) bool {
	const tooClose = 1e-3 // between levels nearer than this, relatively, noise may outweigh the fall in price
	if !m.Terms.ByUnitCost() {
		return false
	}
	for j := 1; j < len(points); j++ {
		lower, higher := m.known[points[j-1].At], m.known[points[j].At]
		exact := !economy.Saturated(lower.UnitPrice) && !economy.Saturated(higher.UnitPrice)
		if lower.UnitPrice <= 0 || !exact || numeric.Within(points[j-1].At, points[j].At, tooClose) {
			continue
		}
		explainedByFloor := 0.0
		if numeric.Finite(m.Terms.Floor) {
			explainedByFloor = -float64(len(m.Weights)) * m.Terms.Floor / lower.Level
		}
		if higher.UnitPrice-lower.UnitPrice > numeric.SearchSlack*higher.UnitPrice+explainedByFloor {
			return true
		}
	}
	return false
}
