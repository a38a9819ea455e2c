package lindahl

import (
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/planner/rule/audit"
	"publicgood/internal/planner/rule/line"
	"publicgood/internal/planner/rule/search"
)

// market quotes levels, at which each member names the price s that one more unit is
// worth to it when it pays s·k. Where Σs = C′, the payments add up to C, given
//
//	k = (C + N·x) / (C′ + N)
//
// where N is the size of the sum of the negative prices, which are paid by the unit.
// With N = 0 this is Kaneko's ratio equilibrium, and with a unit cost k is x.
type market struct {
	*search.Dialogue
	floor  float64
	quotes map[float64]economy.Quote // by the level from which each step starts
}

func byPrices(d *search.Dialogue) search.Solution {
	m := market{Dialogue: d, floor: d.WorkingFloor(d.Cost.At(d.Scale())), quotes: map[float64]economy.Quote{}}
	var earlier releasedState
	d.Restore(&earlier)
	found := line.Levels{Ask: m.ask, Top: d.Terms.Top(), Start: earlier.guess, Near: earlier.spread, Who: "the group wants"}.Find(d)

	s, k := m.settle(found)
	switch {
	case !found.Proven:
		s.Converged, s.Advice = false, d.Unfinished()
	case m.rises(found.Points()):
		s.Converged = false
		s.Advice = fmt.Sprintf("the agents would pay more a unit at a higher level, so a level where their prices add up to %g "+
			"need not be one that they want; check that every utility is quasi-concave", d.Cost.Marginal(s.Level))
	case !search.Finite(d.Terms.Floor) && slices.Min(s.Contributions) < m.floor/2:
		s.Converged, s.Advice = false, search.FloorAdvice(m.floor)
	default:
		s.LevelOpen = found.Open
		if found.AtTop {
			s.Bind(search.MaxLevel)
		}
		if m.Terms.Whole() && !found.AtTop && m.wouldBuyNext(found) {
			s.Bind(search.Endowment)
		}
		confirm(d, &s, k)
	}
	return s
}

func (m market) ask(steps []economy.Step, check bool) ([]line.Point, bool) {
	quotes := make([]economy.Quote, len(steps))
	for k, step := range steps {
		quotes[k] = m.quote(step, 0)
	}
	replies, answered := m.try(quotes, check)
	if answered && !m.Terms.ByUnitCost() && slices.ContainsFunc(replies, func(row economy.Row) bool { return row.Answer().Welfare > 0 }) {
		// N does not depend on k, so asking once more is enough.
		quotes = make([]economy.Quote, len(steps))
		for k, step := range steps {
			quotes[k] = m.quote(step, replies[k].Answer().Welfare)
		}
		replies, answered = m.try(quotes, check)
	}
	points := make([]line.Point, len(replies))
	for k, row := range replies {
		a := row.Answer()
		m.quotes[steps[k].From] = quotes[k]
		points[k] = line.Point{Row: row, Balance: economy.Balance{For: a.Marginal, Against: m.StepCost(steps[k])}}
		switch {
		case steps[k].To > m.Terms.Top() && !search.Finite(points[k].Against):
			points[k].Balance = economy.Balance{Against: 1}
		case !economy.Saturated(a.Welfare) && a.Welfare < 1e3*(a.Marginal+a.Welfare): // unless N would drown the difference
			points[k].For, points[k].Against = a.Marginal+a.Welfare, points[k].Against+a.Welfare
		}
	}
	return points, answered
}

func (m market) try(quotes []economy.Quote, check bool) (economy.Replies, bool) {
	replies, answered := m.Try(economy.Question{Kind: economy.AskQuote, Floor: m.floor, Quotes: quotes, Check: check})
	for k, row := range replies {
		if audit.Mispriced(quotes[k], m.floor, row.Answer()) {
			m.Fail(&audit.Contradiction{A: quotes[k], B: quotes[k], FloorA: m.floor, FloorB: m.floor})
		}
	}
	return replies, answered
}

// mustAsk is try for quotes without which there is no answer.
func (m market) mustAsk(quotes ...economy.Quote) economy.Replies {
	replies, answered := m.try(quotes, false)
	if !answered {
		m.Stop(m.Unfinished())
	}
	return replies
}

func (m market) quote(step economy.Step, harm float64) economy.Quote {
	x := step.To
	if m.Terms.ByUnitCost() && m.Terms.UnitCost > 0 {
		return economy.Quote{Level: x}
	}
	k := (m.Cost.At(x) + harm*x) / (m.StepCost(step) + harm)
	if m.Terms.ByUnitCost() || !(k > 0 && k < x) {
		k = x
	}
	return economy.Quote{Level: x, Price: k}
}

// wouldBuyNext reports whether one more whole unit is worth its cost to the members,
// and goes unbought only because their endowments hold their prices down.
func (m market) wouldBuyNext(found line.Found) bool {
	step, quote := line.Step(m.Terms, found.Hi.At), m.quotes[found.Hi.At]
	if step.To > m.Terms.Top() {
		return false
	}
	stakes := m.Ask(economy.Question{Kind: economy.AskSettle, Check: true, Floor: m.floor, Blends: []economy.Blend{{Quote: quote, Pay: 1, Value: 1}}})
	reviews := m.Ask(economy.Question{
		Kind: economy.AskReview, Check: true, Floor: m.floor, Price: units(quote),
		Steps: []economy.Step{{From: step.To, To: step.To}}, Personal: economy.Read(stakes, search.Contribution),
	})
	worth, held := 0.0, false
	for _, row := range reviews {
		worth, held = worth+row.Review().UnitPrice, held || row.Review().Limit == economy.AtEndowment
	}
	return held && worth > m.StepCost(step)*(1+search.AnswerNoise)
}

// rises reports whether the agents would pay more a unit at a higher level, beyond
// what the floor explains by thinning out their compensation.
func (m market) rises(points []line.Point) bool {
	for k := 1; k < len(points); k++ {
		x, lower, higher := m.quotes[points[k-1].At].Level, points[k-1].Row.Answer().Marginal, points[k].Row.Answer().Marginal
		if lower <= 0 || economy.Saturated(lower) || economy.Saturated(higher) || search.Within(points[k-1].At, points[k].At, 1e-3) {
			continue
		}
		if higher-lower > 1e-6*higher-float64(len(m.Weights))*m.floorIfAny()/x && m.Terms.ByUnitCost() {
			return true
		}
	}
	return false
}

func (m market) floorIfAny() float64 {
	if search.Finite(m.Terms.Floor) {
		return m.Terms.Floor
	}
	return 0
}
