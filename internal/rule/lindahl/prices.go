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
	"publicgood/internal/rule/solve/best"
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

// positivePrices returns the sum of the prices that are above 0. It needs a quote that gives Units, since the answer
// to any other has no harm.
func (a answeredQuote) positivePrices() float64 { return max(a.UnitPrice+a.Harm, 0) }

// byPrices finds the level at which the members' unit prices add up to the marginal cost, and bills each
// member at its own price. The solution converges only if the checks find it to be a real equilibrium.
func byPrices(d *search.Dialogue) search.Solution {
	m := market{Dialogue: d, floor: d.DefaultFloor(), known: map[float64]answeredQuote{}}
	var earlier legacyState
	d.Restore(checkpoint.FirstReleaseLindahl, earlier.read)
	levels := crossing.LevelSearch{
		Ask: m.ask, Top: d.Terms.Top(), PointsPerRound: m.pointsPerRound(),
		Start: earlier.guess, StartError: earlier.guessError, WhoWants: "the group wants",
	}
	if d.Terms.Whole() {
		// The last step to ask about ends at the highest level. Whether more is wanted even there depends on what
		// the next unit is worth, which settleWholeUnits asks.
		levels.Top, levels.Noise = max(d.Terms.Top()-1, 0), best.WorthNoise
	}
	found := levels.Find(d)

	p := m.propose(found)
	switch {
	case !found.Proven:
		p.Converged, p.Advice = false, d.UnfinishedAdvice()
	case m.pricesRise(found.Points()):
		p.Converged = false
		p.Advice = fmt.Sprintf("the agents would pay more a unit at a higher level, "+
			"so a level where their prices add up to %g need not be one that they want; "+
			"check that every utility is quasi-concave", d.Cost.Marginal(p.Level))
	case d.NearWorkingFloor(p.Contributions, m.floor):
		p.Converged, p.Advice = false, advice.NearWorkingFloor(m.floor)
	default:
		return confirm(d, p)
	}
	return p.Solution
}

// pointsPerRound returns how many quotes a round of a search has. Under a cost formula each level may be quoted
// twice, and a kink needs a second search, so even the largest roster gets enough quotes to keep the rounds few.
func (m market) pointsPerRound() int {
	if m.Terms.ByUnitCost() {
		return crossing.PointsPerRound(len(m.Weights))
	}
	return max(crossing.PointsPerRound(len(m.Weights)), crossing.ManyPoints)
}

// answerAt returns the quote for the margin at a level, or for the whole unit after it, with the members' answer. It
// asks them only if the search has not, and stops the script if the rounds have run out.
func (m market) answerAt(level float64) answeredQuote {
	if _, known := m.known[level]; !known {
		if _, answered := m.ask([]economy.Step{crossing.MarginalStep(m.Terms, level)}, search.Round); !answered {
			m.Stop(m.UnfinishedAdvice())
		}
	}
	return m.known[level]
}

// answer returns the quotes with the members' answers, and stops the script if the rounds have run out.
func (m market) answer(quotes []economy.LindahlQuote) []answeredQuote {
	answers, answered := m.try(quotes, search.Round)
	if !answered {
		m.Stop(m.UnfinishedAdvice())
	}
	all := make([]answeredQuote, len(quotes))
	for j, answer := range answers.All() {
		all[j] = answeredQuote{quotes[j], answer}
	}
	return all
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

// quote returns the quote for the level at the end of a step, given the harm there. Under a positive unit cost the
// paid units are the level, and the quote leaves them out, as the first release did.
func (m market) quote(step economy.Step, harm float64) economy.LindahlQuote {
	if m.Terms.ByUnitCost() && m.Terms.UnitCost > 0 {
		return economy.LindahlQuote{Level: step.To}
	}
	return economy.LindahlQuote{Level: step.To, Units: m.paidUnits(step.To, harm, m.StepCost(step)+harm)}
}

// paidUnits returns k = (C + N·x)/P: the number of units for which positive prices that add up to P must be paid, to
// cover the cost C of the level x and the harm N of each of its units. If nothing is to be paid, as at the last of some
// free units, k is tiny, since a quote cannot carry 0. If there are no prices to pay, as for a free good, k is x.
func (m market) paidUnits(level, harm, positivePrices float64) float64 {
	units := (m.Cost.At(level) + harm*level) / positivePrices
	if usable := units < level; !usable || m.Terms.ByUnitCost() {
		return level
	}
	return max(units, numeric.Epsilon*level)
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
