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
	floor  float64
	quotes map[float64]economy.Quote // by the level from which each step starts
}

func byPrices(d *search.Dialogue) search.Solution {
	m := market{Dialogue: d, floor: d.WorkingFloor(d.Cost.At(d.Scale())), quotes: map[float64]economy.Quote{}}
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

func (m market) ask(steps []economy.Step, check bool) ([]crossing.Point, bool) {
	quotes := make([]economy.Quote, len(steps))
	for j, step := range steps {
		quotes[j] = m.quote(step, 0)
	}
	replies, answered := m.try(quotes, check)
	if answered && !m.Terms.ByUnitCost() && slices.ContainsFunc(replies, func(row economy.Row) bool { return row.Answer().Harm() > 0 }) {
		// N does not depend on k, so asking once more is enough.
		quotes = make([]economy.Quote, len(steps))
		for j, step := range steps {
			quotes[j] = m.quote(step, replies[j].Answer().Harm())
		}
		replies, answered = m.try(quotes, check)
	}
	points := make([]crossing.Point, len(replies))
	for j, row := range replies {
		m.quotes[steps[j].From] = quotes[j]
		points[j] = crossing.Point{Row: row, Balance: m.balance(steps[j], row.Answer())}
	}
	return points, answered
}

// balance sets the positive prices against the cost and the harm, so that the sizes of
// the two sides show their rounding. A harm far above those prices stays in Σs, since
// it would round their difference away.
func (m market) balance(step economy.Step, a economy.Answer) economy.Balance {
	cost, positive := m.StepCost(step), a.Marginal+a.Harm()
	switch {
	case step.To > m.Terms.Top() && !numeric.Finite(cost):
		return economy.Balance{Against: 1}
	case !economy.Saturated(a.Harm()) && a.Harm() < 1e3*positive:
		return economy.Balance{For: positive, Against: cost + a.Harm()}
	}
	return economy.Balance{For: a.Marginal, Against: cost}
}

func (m market) try(quotes []economy.Quote, check bool) (economy.Replies, bool) {
	replies, answered := m.Try(economy.Question{Kind: economy.AskQuote, Floor: m.floor, Quotes: quotes, Check: check})
	for j, row := range replies {
		if audit.Mispriced(quotes[j], m.floor, row.Answer()) {
			m.Fail(&audit.Contradiction{A: quotes[j], B: quotes[j], FloorA: m.floor, FloorB: m.floor})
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

// askIfTied looks at values and not at prices, in which the floor may hide a harm.
func (m market) askIfTied(level float64) bool {
	next := best.Surplus(m.Dialogue).Rise([]economy.Step{crossing.Next(m.Dialogue, level)}, true)[0]
	return numeric.Within(next.For, next.Against, numeric.AnswerNoise)
}

// reviewNextUnit notes that endowments bind if one more whole unit is worth its cost
// to the members, and goes unbought only because those hold their prices down.
func (m market) reviewNextUnit(found crossing.Found, s *search.Solution) {
	step, quote := crossing.Step(m.Terms, found.Hi.At), m.quotes[found.Hi.At]
	if step.To > m.Terms.Top() {
		return
	}
	stakes := m.Ask(economy.Question{Kind: economy.AskSettle, Check: true, Floor: m.floor, Blends: []economy.Blend{{Quote: quote, Pay: 1, Value: 1}}})
	reviews := m.Ask(economy.Question{
		Kind: economy.AskReview, Check: true, Floor: m.floor, Price: quote.Units(),
		Steps: []economy.Step{{From: step.To, To: step.To}}, Personal: economy.Read(stakes, search.Contribution),
	})
	worth, held := 0.0, false
	for _, row := range reviews {
		worth, held = worth+row.Review().UnitPrice, held || row.Review().Limit == economy.AtEndowment
	}
	if held && worth > m.StepCost(step)*(1+numeric.AnswerNoise) {
		s.Bind(search.Endowment)
	}
}

// rises reports whether the agents would pay more a unit at a higher level, beyond
// what the floor explains by thinning out their compensation.
func (m market) rises(points []crossing.Point) bool {
	for j := 1; j < len(points); j++ {
		x, lower, higher := m.quotes[points[j-1].At].Level, points[j-1].Row.Answer().Marginal, points[j].Row.Answer().Marginal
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
