package lindahl

import (
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/audit"
	"publicgood/internal/rule/solve/best"
	"publicgood/internal/rule/solve/crossing"
)

// market looks for the level at which the members' marginal benefits add up to the
// marginal cost. At each quoted level, a member names the price s that one more unit
// is worth to it when it pays s·k. Where Σs = C′, the payments add up to C, given
//
//	k = (C + N·x) / (C′ + N)
//
// where N is the size of the sum of the negative prices, which are paid by the unit.
// With N = 0 this is Kaneko's ratio equilibrium, and with a unit cost k is x.
type market struct {
	*search.Dialogue
	floor float64
	known map[float64]answered // by the level from which each step starts
}

func byPrices(d *search.Dialogue) search.Solution {
	m := market{Dialogue: d, floor: d.WorkingFloor(d.Cost.At(d.Scale())), known: map[float64]answered{}}
	var earlier legacyState
	d.Restore(&earlier)
	found := crossing.Levels{Ask: m.ask, Top: d.Terms.Top(), Start: earlier.guess, Near: earlier.spread, Who: "the group wants"}.Find(d)

	s, k := m.settle(found)
	switch {
	case !found.Proven:
		s.Converged, s.Advice = false, d.Unfinished()
	case m.rises(found.Points()):
		s.Converged = false
		s.Advice = fmt.Sprintf("the agents would pay more a unit at a higher level, so a level where their prices add up to %g "+
			"need not be one that they want; check that every utility is quasi-concave", d.Cost.Marginal(s.Level))
	case !numeric.Finite(d.Terms.Floor) && slices.Min(s.Contributions) < m.floor/2: // the working floor may have bent the answer
		s.Converged, s.Advice = false, search.FloorAdvice(m.floor)
	default:
		s.LevelOpen = found.Open
		if found.Open && m.InMoney() && numeric.Finite(m.Terms.Floor) {
			s.LevelOpen = m.askIfTied(s.Level)
		}
		if found.AtTop {
			s.Bind(search.MaxLevel)
		}
		if m.Terms.Whole() && !found.AtTop {
			m.reviewNextUnit(found, &s)
		}
		confirm(d, &s, k)
	}
	return s
}

func (m market) ask(steps []economy.Step, purpose search.Purpose) ([]crossing.Point, bool) {
	quotes := make([]economy.LindahlQuote, len(steps))
	for j, step := range steps {
		quotes[j] = m.quote(step, 0)
	}
	answers, asked := m.try(quotes, purpose)
	harms := answers.Column(func(a economy.LindahlAnswer) float64 { return a.Harm })
	if asked && !m.Terms.ByUnitCost() && slices.Max(harms) > 0 {
		// N does not depend on k, so asking once more is enough.
		quotes = make([]economy.LindahlQuote, len(steps))
		for j, step := range steps {
			quotes[j] = m.quote(step, harms[j])
		}
		answers, asked = m.try(quotes, purpose)
	}
	points := make([]crossing.Point, answers.Len())
	for j, answer := range answers.All() {
		m.known[steps[j].From] = answered{quotes[j], answer}
		points[j].Balance = m.balance(steps[j], answer)
	}
	return points, asked
}

// balance sets the positive prices against the cost and the harm, so that the sizes of
// the two sides show their rounding. A harm far above those prices stays in Σs, since
// it would round their difference away.
func (m market) balance(step economy.Step, a economy.LindahlAnswer) search.Balance {
	cost, positive := m.StepCost(step), a.UnitPrice+a.Harm
	switch {
	case step.To > m.Terms.Top() && !numeric.Finite(cost):
		return search.Balance{Against: 1}
	case !economy.Saturated(a.Harm) && a.Harm < 1e3*positive:
		return search.Balance{For: positive, Against: cost + a.Harm}
	}
	return search.Balance{For: a.UnitPrice, Against: cost}
}

func (m market) try(quotes []economy.LindahlQuote, purpose search.Purpose) (_ economy.Answers[economy.LindahlAnswer], asked bool) {
	q := economy.LindahlQuotes{Floor: m.floor, Quotes: quotes}
	answers, asked := search.Try(m.Dialogue, purpose, q)
	if err := audit.Prices(q, answers); err != nil {
		m.Fail(err)
	}
	return answers, asked
}

// mustAsk is try for quotes without which there is no answer.
func (m market) mustAsk(quotes ...economy.LindahlQuote) economy.Answers[economy.LindahlAnswer] {
	answers, asked := m.try(quotes, search.Round)
	if !asked {
		m.Stop(m.Unfinished())
	}
	return answers
}

func (m market) quote(step economy.Step, harm float64) economy.LindahlQuote {
	x := step.To
	if m.Terms.ByUnitCost() && m.Terms.UnitCost > 0 {
		return economy.LindahlQuote{Level: x}
	}
	k := (m.Cost.At(x) + harm*x) / (m.StepCost(step) + harm)
	if m.Terms.ByUnitCost() || !(k > 0 && k < x) {
		k = x
	}
	return economy.LindahlQuote{Level: x, Units: k}
}

// askIfTied looks at values and not at prices, in which the floor may hide a harm.
func (m market) askIfTied(level float64) bool {
	next := best.Surplus(m.Dialogue).Rise([]economy.Step{crossing.Next(m.Dialogue, level)}, search.Check)[0]
	return numeric.Within(next.For, next.Against, numeric.AnswerNoise)
}

// reviewNextUnit notes that endowments bind if one more whole unit is worth its cost
// to the members, and goes unbought only because those hold their prices down.
func (m market) reviewNextUnit(found crossing.Found, s *search.Solution) {
	step, quote := crossing.Step(m.Terms, found.Hi.At), m.known[found.Hi.At].LindahlQuote
	if step.To > m.Terms.Top() {
		return
	}
	stakes := search.Ask(m.Dialogue, search.Check, economy.SettlementAt(m.floor, quote))
	opinions := search.Ask(m.Dialogue, search.Check, economy.Review{
		Floor: m.floor, Level: step.To, Payments: search.Contributions(stakes), Criterion: economy.LindahlEquilibrium{Units: quote.PaidUnits()},
	})
	worth, held := 0.0, false
	for _, opinion := range opinions.All() {
		worth, held = worth+opinion.UnitPrice, held || opinion.Limit == economy.AtEndowment
	}
	if held && worth > m.StepCost(step)*(1+numeric.AnswerNoise) {
		s.Bind(search.Endowment)
	}
}

// rises reports whether the agents would pay more a unit at a higher level, beyond
// what the floor explains by thinning out their compensation.
func (m market) rises(points []crossing.Point) bool {
	for j := 1; j < len(points); j++ {
		x, lower, higher := m.known[points[j-1].At].Level, m.known[points[j-1].At].UnitPrice, m.known[points[j].At].UnitPrice
		if lower <= 0 || economy.Saturated(lower) || economy.Saturated(higher) || numeric.Within(points[j-1].At, points[j].At, 1e-3) {
			continue
		}
		byFloor := -float64(len(m.Weights)) * m.floorIfAny() / x // no price is below floor/x
		if higher-lower > 1e-6*higher+byFloor && m.Terms.ByUnitCost() {
			return true
		}
	}
	return false
}

func (m market) floorIfAny() float64 {
	if numeric.Finite(m.Terms.Floor) {
		return m.Terms.Floor
	}
	return 0
}
