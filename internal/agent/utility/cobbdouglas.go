package utility

import (
	"math"

	"publicgood/internal/economy"
)

var cobbDouglasFamily = family(cobbDouglas{}, "cobb-douglas", parameter{name: "a", rule: positive}, parameter{name: "b", rule: positive})

// cobbDouglas is U = xᵃ·yᵇ. It works in logarithms, which cannot overflow.
// It has the indifference curves of logUtility, and so its slopes and payment.
type cobbDouglas struct{ logUtility }

// exponentSlack lets exponents that add up to 1 as decimals do so as floats.
const exponentSlack = 0x1p-50

func (cobbDouglas) check(w *worker, ag agent) *Error {
	a, b := ag.params[0], ag.params[1]
	if !w.welfare || (a+b <= 1+exponentSlack && max(a, b) < 1) {
		return nil
	}
	return refuse("utility", "cobb-douglas is not concave unless a + b is at most 1 (got %v + %v), and the welfare outcome needs that: "+
		"divide both by their sum, use the log family, or use outcome: %s", a, b, w.ordinalOutcome())
}

func (cobbDouglas) answer(w *worker, ag agent, answers []economy.WelfareAnswer) {
	a, b := ag.params[0], ag.params[1]
	logWeight, logB, logMost := math.Log(w.weight), math.Log(b), math.Log(ag.endowment-w.floor)
	for j, at := range w.quotes {
		logScale := logWeight + a*at.logLevel
		t, logY := keep(ag, w.floor, logMost, (logScale+logB-at.logPrice)/(1-b))
		logWelfare := logScale + b*logY
		answers[j] = economy.WelfareAnswer{Contribution: t, Marginal: a * math.Exp(logWelfare-at.logLevel), Welfare: math.Exp(logWelfare)}
	}
}

// keep returns t and ln y for an agent that would like to keep exp(logY), and
// that the floor allows exp(logMost).
func keep(ag agent, floor, logMost, logY float64) (t, logKept float64) {
	if logY >= logMost {
		return floor, logMost
	}
	return max(ag.endowment-math.Exp(logY), floor), logY
}

func (c cobbDouglas) trade(w *worker, ag agent, from, to, t float64) float64 {
	return min(c.logUtility.trade(w, ag, from, to, t), ag.endowment-t) // U is 0 without the good, and not −∞
}

// demand uses that the marginal value of x rises with y. It is therefore the
// lesser of its value with y free and with y at its most, and so is the demand.
func (cobbDouglas) demand(w *worker, ag agent, p, q float64) economy.Demand {
	a, b := ag.params[0], ag.params[1]
	logWeight, logMost := math.Log(w.weight), math.Log(ag.endowment-w.floor)
	logYAtOne := (logWeight + math.Log(b) - math.Log(max(q, 0))) / (1 - b)

	x := w.top
	if p > 0 {
		logBargain := logWeight + math.Log(a) - math.Log(p)
		x = min(x, math.Exp((logBargain+b*logMost)/(1-a)))
		switch logGain, curvature := logBargain+b*logYAtOne, 1-a-b; {
		case curvature > exponentSlack:
			x = min(x, math.Exp(logGain*(1-b)/curvature))
		case logGain <= 0: // constant returns: all or nothing
			x = 0
		}
	}
	if x == 0 {
		return demandForNothing(ag, w.floor, q)
	}
	logX := math.Log(x)
	t, logY := keep(ag, w.floor, logMost, logYAtOne+a*logX/(1-b))
	return newDemand(x, t, math.Exp(logWeight+a*logX+b*logY), p, q)
}

// demandForNothing is the demand at x = 0 of an agent whose utility is then 0.
func demandForNothing(ag agent, floor, q float64) economy.Demand {
	if q > 0 {
		return newDemand(0, ag.endowment, 0, 0, q)
	}
	return newDemand(0, floor, 0, 0, q)
}
