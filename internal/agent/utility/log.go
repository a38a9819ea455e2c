package utility

import (
	"math"

	"publicgood/internal/economy"
)

var logFamily = family(logUtility{}, "log", parameter{name: "a", rule: nonNegative}, parameter{name: "b", rule: positive})

// logUtility is U = a·ln x + b·ln y. The agent keeps y = αb/q, floor permitting.
type logUtility struct{}

func (logUtility) check(*worker, agent) *Error { return nil }

func (logUtility) answer(w *worker, ag agent, answers []economy.WelfareAnswer) {
	a, b := w.weight*ag.params[0], w.weight*ag.params[1]
	logB, logMost := w.lastLog.of(b), math.NaN()
	for j, at := range w.quotes {
		t, logY := ag.endowment-b/at.Price, logB-at.logPrice
		if t <= w.floor {
			if math.IsNaN(logMost) {
				logMost = math.Log(ag.endowment - w.floor)
			}
			t, logY = w.floor, logMost
		}
		answers[j] = economy.WelfareAnswer{Contribution: t, Marginal: a / at.Level, Welfare: a*at.logLevel + b*logY}
	}
}

func (logUtility) slopes(_ *worker, ag agent, x, t float64) (dx, dt float64) {
	return ag.params[0] * (ag.endowment - t), -ag.params[1] * x
}

func (logUtility) trade(_ *worker, ag agent, from, to, t float64) float64 {
	a, b := ag.params[0], ag.params[1]
	switch {
	case a == 0:
		return 0
	case from == 0 || to == 0:
		return math.Copysign(math.Inf(1), to-from)
	}
	return -(ag.endowment - t) * math.Expm1(-a/b*logRatio(to, from))
}

// logRatio returns ln(a/b), with all its digits where the two are close.
func logRatio(a, b float64) float64 {
	if a < b/2 {
		return math.Log(a / b)
	}
	return math.Log1p((a - b) / b)
}

func (logUtility) payment(_ *worker, ag agent, x, k float64) float64 {
	a, b := ag.params[0], ag.params[1]
	return ag.endowment * (a / (a + b*(x/k)))
}

func (logUtility) demand(w *worker, ag agent, p, q float64) economy.Demand {
	a, b := w.weight*ag.params[0], w.weight*ag.params[1]
	x, t, y := w.top, w.floor, ag.endowment-w.floor
	if p > 0 {
		x = min(a/p, x)
	}
	if q > 0 && ag.endowment-b/q > t {
		t, y = ag.endowment-b/q, b/q
	}
	// Only underflow, or a = 0, makes x or y zero.
	const least = 0x1p-1022
	return newDemand(x, t, a*math.Log(max(x, least))+b*math.Log(max(y, least)), p, q)
}

// lastLog remembers one logarithm. It is the dearest step
// of an answer, and neighbours in a roster often share their tastes.
type lastLog struct{ argument, result float64 }

func (l *lastLog) of(v float64) float64 {
	if v != l.argument || v == 0 {
		l.argument, l.result = v, math.Log(v)
	}
	return l.result
}
