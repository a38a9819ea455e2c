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

	s, units := m.settle(found)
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
		confirm(d, &s, units)
	}
	return s
}

func (m market) ask(steps []economy.Step, check bool) ([]line.Point, bool) {
	q := economy.Question{Kind: economy.AskQuote, Floor: m.floor, Quotes: make([]economy.Quote, len(steps)), Check: check}
	for k, step := range steps {
		q.Quotes[k] = m.quote(step, 0)
	}
	replies, answered := m.Try(q)
	if answered && !m.Terms.ByUnitCost() && slices.ContainsFunc(replies, func(row economy.Row) bool { return row.Answer().Welfare > 0 }) {
		// N does not depend on k, so asking once more is enough.
		q.Quotes = make([]economy.Quote, len(steps))
		for k, step := range steps {
			q.Quotes[k] = m.quote(step, replies[k].Answer().Welfare)
		}
		replies, answered = m.Try(q)
	}
	points := make([]line.Point, len(replies))
	for k, row := range replies {
		quote, a := q.Quotes[k], row.Answer()
		if audit.Mispriced(quote, m.floor, a) {
			m.Fail(&audit.Contradiction{A: quote, B: quote, FloorA: m.floor, FloorB: m.floor})
		}
		m.quotes[steps[k].From] = quote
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

// settle mixes the two ends of the bracket so that the payments meet the cost, or
// takes the lower alone. It also returns the k that goes with them.
func (m market) settle(found line.Found) (search.Solution, float64) {
	lo, hi := found.Lo, found.Hi
	switch {
	case lo == nil && !found.Proven:
		return search.Solution{}, 0
	case lo == nil:
		lo = hi
	case hi == nil || m.Terms.Whole() || economy.Saturated(lo.For-hi.For):
		hi = lo
	}
	quotes := [2]economy.Quote{m.quotes[lo.At], m.quotes[hi.At]}
	sums := []economy.Answer{lo.Row.Answer(), hi.Row.Answer()}
	blends, level := []economy.Blend{{Quote: quotes[0], Pay: 1, Value: 1}}, quotes[0].Level
	if lo != hi {
		level = found.Root()
		ofLo, ofHi := line.Weights(sums[0].Contribution-m.Cost.At(level), sums[1].Contribution-m.Cost.At(level))
		if sums[0].Contribution < m.Cost.At(level) || sums[1].Contribution > m.Cost.At(level) || search.Within(lo.For, lo.Against, 1e3*m.Tolerance) {
			// The payments hardly differ between the ends, so the level must follow them.
			ofLo, ofHi = line.Weights(sums[0].Contribution-m.Cost.At(lo.At), sums[1].Contribution-m.Cost.At(hi.At))
			level = search.Clamp(ofLo*lo.At+ofHi*hi.At, lo.At, hi.At)
		}
		blends = []economy.Blend{{Quote: quotes[0], Pay: ofLo, Value: ofLo}, {Quote: quotes[1], Pay: ofHi, Value: ofHi}}
	}
	stakes := m.Settle(m.floor, blends, sums)

	bills := economy.Read(stakes, func(row economy.Row) float64 { return max(search.Contribution(row), m.Terms.Floor) })
	if found.Lo == nil {
		level = 0
		clear(bills)
	}
	search.Balance(bills, m.Cost.At(level))
	s := search.Billed(level, m.Cost.At(level), bills)
	if level == 0 {
		s.Shares = search.Shares(economy.Read(stakes, search.Marginal), m.StepCost(line.Step(m.Terms, 0)))
	}
	m.ShowSettled(s)
	if quotes[0].Price == 0 {
		return s, level
	}
	return s, quotes[0].Price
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
