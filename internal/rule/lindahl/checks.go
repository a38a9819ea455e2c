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
	"publicgood/internal/rule/solve/split"
)

// This file checks whether a level at which the prices add up is an equilibrium.

// confirm has each member review a proposal, and returns its solution. Prices that add up are only a first-order
// condition, so it withdraws the solution if a member would choose another level at its own price.
func confirm(d *search.Dialogue, p proposal) search.Solution {
	s := p.Solution
	objections := d.Review(&s, economy.LindahlEquilibrium{Units: p.paidUnits})
	if !s.Converged {
		return s
	}
	if p.knowsLimits {
		s.Binding = p.Binding // a member sees that its bill is at a limit, but not whether that changed the bill
	}
	_, above := d.LevelsAround(s.Level)
	if onlyFreeUnits := s.Level > 0 && split.Turnover(s.Contributions) == 0 && d.Cost.Marginal(above) > 0; onlyFreeUnits {
		// A bill of 0 suggests a price of 0, at which a member wants more. But further units are not free.
		objections = slices.DeleteFunc(objections, func(o search.Objection) bool { return o.Level > s.Level })
	}
	if len(objections) == 0 {
		return s
	}
	cure := "choose the outcome welfare"
	if d.Terms.Floor < 0 {
		cure = "set `min_contribution: 0`, or " + cure
	}
	return search.Solution{Advice: fmt.Sprintf(
		"no Lindahl equilibrium was found, and there may be none: the prices add up at a level of %.6g, "+
			"but at its own price %s would choose another; %s", s.Level, advice.Members(len(objections)), cure)}
}

// confirmTie reports whether a smooth level at which the prices tie with those of a slightly higher level is really
// no better. The floor clamps a negative price and so may hide a harm, so members in money are asked for their values.
func (m market) confirmTie(level float64) bool {
	if !m.InMoney() || !numeric.Finite(m.Terms.Floor) {
		return true
	}
	change := best.Surplus(m.Dialogue).Changes([]economy.Step{crossing.TieStep(m.Dialogue, level)}, search.Check)[0]
	return change.IsEven(numeric.AnswerNoise)
}

// pricesRise reports whether the sum of the members' unit prices was seen to rise from one quoted level to the next.
// That suggests a utility that is not quasi-concave, so a level where the prices add up need not be one that the
// members want. It allows for the floor: a harmed member's price is at least floor/level, and so may rise with the
// level. It compares only sums that start positive and have not overflowed (saturated), and none so large that the
// stand-in for a missing floor may have held a price.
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
		mayReachWorkingFloor := !numeric.Finite(m.Terms.Floor) && higher.Contribution > -m.floor*numeric.SumNoise
		if lower.UnitPrice <= 0 || !exact || mayReachWorkingFloor || numeric.Within(lower.Level, higher.Level, tooClose) {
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
