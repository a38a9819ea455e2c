package lindahl

import (
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/audit"
	"publicgood/internal/rule/solve/crossing"
)

// market looks for the level x at which the members' marginal benefits add up to the marginal cost C′.
// At each quoted level, a member names the unit price s that one more unit is worth to it
// when it pays s·k. The paid units k are chosen so that the payments add up to the cost C wherever Σs = C′:
//
//	k = (C + N·x) / (C′ + N)
//
// Here N is the harm, the magnitude of the sum of the negative prices, which are paid for all x units.
// With N = 0 this is Kaneko's ratio equilibrium, and with a unit cost k is x.
type market struct {
	*search.Dialogue
	floor float64
	known map[float64]answeredQuote // by the level from which each quoted step starts
}

// answeredQuote is a quote with the sum of the members' answers to it.
type answeredQuote struct {
	economy.LindahlQuote
	economy.LindahlAnswer
}

// byPrices finds the level at which the members' unit prices add up to the marginal cost, and bills each
// member at its own price. The solution converges only if the checks find it to be a real equilibrium.
func byPrices(d *search.Dialogue) search.Solution {
	m := market{Dialogue: d, floor: d.DefaultFloor(), known: map[float64]answeredQuote{}}
	var earlier legacyState
	d.Restore(checkpoint.FirstReleaseLindahl, earlier.read)
	found := crossing.LevelSearch{
		Ask: m.ask, Top: d.Terms.Top(), Start: earlier.guess, StartError: earlier.guessError, WhoWants: "the group wants",
	}.Find(d)

	s, paidUnits := m.settle(found)
	switch {
	case !found.Proven:
		s.Converged, s.Advice = false, d.UnfinishedAdvice()
	case m.pricesRise(found.Points()):
		s.Converged = false
		s.Advice = fmt.Sprintf("the agents would pay more a unit at a higher level, "+
			"so a level where their prices add up to %g need not be one that they want; "+
			"check that every utility is quasi-concave", d.Cost.Marginal(s.Level))
	case d.NearWorkingFloor(s.Contributions, m.floor):
		s.Converged, s.Advice = false, advice.NearWorkingFloor(m.floor)
	default:
		m.markTieAndLimits(found, &s)
		m.confirm(&s, paidUnits)
	}
	return s
}

// ask quotes the level at the end of each step, remembers the answers, and returns the balance of prices against
// cost for each. Without a unit cost the number of units for which members pay depends on the harm, the size of the
// sum of the negative prices, which only the answers reveal. So if there is any harm, ask quotes once more. It
// reports false if the rounds ran out.
func (m market) ask(steps []economy.Step, purpose search.Purpose) ([]crossing.Balance, bool) {
	quotes := m.quotes(steps, make([]float64, len(steps)))
	answers, answered := m.try(quotes, purpose)
	harms := answers.Column(func(a economy.LindahlAnswer) float64 { return a.Harm })
	if answered && !m.Terms.ByUnitCost() && slices.Max(harms) > 0 {
		quotes = m.quotes(steps, harms) // the harm does not depend on the paid units, so a second try is the last
		answers, answered = m.try(quotes, purpose)
	}
	balances := make([]crossing.Balance, answers.Len())
	for j, answer := range answers.All() {
		m.known[steps[j].From] = answeredQuote{quotes[j], answer}
		balances[j] = m.pricesAgainstCost(steps[j], answer)
	}
	return balances, answered
}

// quotes returns the quote for each step, given the harm that is expected there: the size of the sum of the members'
// negative prices.
func (m market) quotes(steps []economy.Step, harms []float64) []economy.LindahlQuote {
	quotes := make([]economy.LindahlQuote, len(steps))
	for j, step := range steps {
		quotes[j] = m.quote(step, harms[j])
	}
	return quotes
}

// quote returns the quote for the level x at the end of a step. A member with a positive price pays it for k = (C +
// harm·x)/(C′ + harm) units, where C is the cost, C′ the marginal cost, and harm the size of the sum of the negative
// prices. With that k, prices that add up to C′ give payments that add up to C. Under a positive unit cost k is x,
// and the quote leaves it out, as the first release did. Where the formula does not give a k between 0 and the
// level, as for a free good, k is the level.
func (m market) quote(step economy.Step, harm float64) economy.LindahlQuote {
	level := step.To
	if m.Terms.ByUnitCost() && m.Terms.UnitCost > 0 {
		return economy.LindahlQuote{Level: level}
	}
	units := (m.Cost.At(level) + harm*level) / (m.StepCost(step) + harm)
	if usable := units > 0 && units < level; !usable || m.Terms.ByUnitCost() {
		units = level
	}
	return economy.LindahlQuote{Level: level, Units: units}
}

// pricesAgainstCost weighs the sum of the members' unit prices against the cost of a step. It normally puts the
// positive prices on one side and the harm (the size of the negative ones) beside the cost, so that the sizes of the
// sides show their rounding. A harm that dwarfs the positive prices stays in the sum, since it would round the
// difference away. A step beyond the cap may have no finite cost, and then counts as unwanted.
func (m market) pricesAgainstCost(step economy.Step, a economy.LindahlAnswer) crossing.Balance {
	cost, positivePrices := m.StepCost(step), a.UnitPrice+a.Harm
	switch {
	case step.To > m.Terms.Top() && !numeric.Finite(cost):
		return crossing.Balance{Against: 1}
	case !economy.Saturated(a.Harm) && a.Harm < numeric.Magnification*positivePrices:
		return crossing.Balance{For: positivePrices, Against: cost + a.Harm}
	}
	return crossing.Balance{For: a.UnitPrice, Against: cost}
}

// try puts quotes to the members as search.Try does, and fails the script if an answer contradicts itself.
func (m market) try(
	quotes []economy.LindahlQuote, purpose search.Purpose,
) (_ economy.Answers[economy.LindahlAnswer], answered bool) {
	q := economy.LindahlQuotes{Floor: m.floor, Quotes: quotes}
	answers, answered := search.Try(m.Dialogue, purpose, q)
	if err := audit.Prices(q, answers); err != nil {
		m.Fail(err)
	}
	return answers, answered
}
