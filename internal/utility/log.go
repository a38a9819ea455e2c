package utility

import (
	"math"

	"publicgood/internal/economy"
)

var logFamily = &kind{logarithmic{}, "log", []parameter{{name: "a", rule: nonNegative}, {name: "b", rule: positive}}}

// logarithmic is U = a·ln x + b·ln y. The agent keeps y = αb/q, floor permitting.
type logarithmic struct{}

func (logarithmic) check(*worker, agent) *Error { return nil }

func (logarithmic) answer(w *worker, ag agent, answers []economy.Answer) {
	a, b := ag.weight*ag.params[0], ag.weight*ag.params[1]
	logB, logMost := math.Log(b), math.NaN()
	for j, at := range w.quotes {
		t, logY := ag.endowment-b/at.Price, logB-at.logPrice
		if t <= w.floor {
			if math.IsNaN(logMost) {
				logMost = math.Log(ag.endowment - w.floor)
			}
			t, logY = w.floor, logMost
		}
		answers[j] = economy.Answer{Contribution: t, Marginal: a / at.Level, Welfare: a*at.logLevel + b*logY}
	}
}

func (logarithmic) payment(_ *worker, ag agent, _ float64) float64 {
	a, b := ag.params[0], ag.params[1]
	return ag.endowment * (a / (a + b))
}

func (logarithmic) demand(w *worker, ag agent, p, q float64) economy.Demand {
	a, b := ag.weight*ag.params[0], ag.weight*ag.params[1]
	x, t, y := w.terms.MaxLevel, w.floor, ag.endowment-w.floor
	if p > 0 {
		x = min(a/p, x)
	}
	if q > 0 && ag.endowment-b/q > t {
		t, y = ag.endowment-b/q, b/q
	}
	// Only underflow, or a = 0, makes x or y zero.
	const least = math.SmallestNonzeroFloat64
	return newDemand(x, t, a*math.Log(max(x, least))+b*math.Log(max(y, least)), p, q)
}
