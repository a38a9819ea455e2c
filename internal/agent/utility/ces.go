package utility

import (
	"math"

	"publicgood/internal/economy"
)

var cesFamily = family(ces{}, "ces",
	parameter{name: "a", rule: positive},
	parameter{name: "b", rule: positive},
	parameter{name: "r", rule: rule{func(r float64) bool { return r < 1 && r != 0 }, "less than 1 and not 0 (cobb-douglas is the limit at 0)"}},
)

// ces is U = (a·xʳ + b·yʳ)^(1/r). Its slopes depend on y/x alone.
type ces struct{}

func (ces) check(w *worker, ag agent) *Error {
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	if !w.welfare || math.Abs(math.Log(a+b)/r) <= math.Log(largestFigure) {
		return nil
	}
	return refuse("utility", "ces has the factor (a + b)^(1/r) = %v^%v, which is too far from 1 to compute with: make a and b add up to 1", a+b, 1/r)
}

func (ces) answer(w *worker, ag agent, answers []economy.WelfareAnswer) {
	m := newPowerMean(w.weight, ag)
	logMost := math.Log(ag.endowment - w.floor)
	for j, at := range w.quotes {
		t, logY := keep(ag, w.floor, logMost, at.logLevel-m.swapped().logRatioAt(at.logPrice))
		logMean := m.logValue(logY - at.logLevel)
		answers[j] = economy.WelfareAnswer{Contribution: t, Marginal: math.Exp(m.logSlope(logMean)), Welfare: math.Exp(m.logScale + logMean + at.logLevel)}
	}
}

func (ces) slopes(_ *worker, ag agent, x, t float64) (dx, dt float64) {
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	if x == 0 {
		return a, 0
	}
	return a * math.Pow((ag.endowment-t)/x, 1-r), -b
}

// trade solves a·toʳ + b·(y − s)ʳ = a·fromʳ + b·yʳ for s.
func (ces) trade(_ *worker, ag agent, from, to, t float64) float64 {
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	y := max(ag.endowment-t, ag.endowment*0x1p-200)
	// The level with the larger power is factored out of (fromʳ − toʳ)/yʳ, so that neither overflows alone.
	larger, smaller, sign := from, to, 1.0
	if (to > from) == (r > 0) {
		larger, smaller, sign = to, from, -1
	}
	change := -sign * math.Pow(larger/y, r) * math.Expm1(r*logRatio(smaller, larger))
	return -y * math.Expm1(math.Log1p(max(a/b*change, -1))/r)
}

// payment solves t = (k/x)·(a/b)·xʳ·y^(1−r) by Newton's method in u = ln(t/y). There
// the equation is convex or concave, with a slope between 1 and 1 − r, so the
// method converges from anywhere.
func (ces) payment(_ *worker, ag agent, x, k float64) float64 {
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	target := math.Log(a) - math.Log(b) + r*(math.Log(x)-math.Log(ag.endowment)) + math.Log(k/x)
	u := 0.0
	for range 300 { // a step gains at least about 1 while r·exp(u) is large, and |r| < exp(231)
		logPaid, logKept := -softPlus(-u), -softPlus(u)
		step := (target - logPaid + (1-r)*logKept) / (math.Exp(logKept) + (1-r)*math.Exp(logPaid))
		u += step
		if math.Abs(step) <= 1e-9 { // the error is now about step²
			break
		}
	}
	return ag.endowment * math.Exp(-softPlus(-u))
}

// softPlus returns ln(1 + eᵘ).
func softPlus(u float64) float64 { return max(u, 0) + math.Log1p(math.Exp(-math.Abs(u))) }

// demand uses constant returns: while y is free, each unit of x is worth the
// same. So the agent wants none, or so much that y is at its most.
func (ces) demand(w *worker, ag agent, p, q float64) economy.Demand {
	m := newPowerMean(w.weight, ag)
	logMost := math.Log(ag.endowment - w.floor)
	logKeptPerUnit := -m.swapped().logRatioAt(math.Log(max(q, 0)))

	x := w.top
	if p > 0 {
		x = 0
		if breakEven := m.logRatioAt(math.Log(p)); breakEven < logKeptPerUnit {
			x = min(w.top, math.Exp(logMost-breakEven))
		}
	}
	if x > 0 {
		logX := math.Log(x)
		t, logY := keep(ag, w.floor, logMost, logX+logKeptPerUnit)
		return newDemand(x, t, math.Exp(m.logScale+m.logValue(logY-logX)+logX), p, q)
	}
	if m.r > 0 && math.IsInf(logKeptPerUnit, 1) { // money is worth keeping even without the good
		return newDemand(0, w.floor, math.Exp(m.logScale+math.Log(m.other)/m.r+logMost), p, q)
	}
	return demandForNothing(ag, w.floor, q)
}

// powerMean is αU as scale·(own·xʳ + other·yʳ)^(1/r), where own + other = 1. In
// that form it can be computed accurately for r near 0 and for r far below it.
type powerMean struct{ logScale, own, other, r float64 }

func newPowerMean(weight float64, ag agent) powerMean {
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	return powerMean{math.Log(weight) + math.Log(a+b)/r, a / (a + b), b / (a + b), r}
}

// swapped exchanges the parts of x and y.
func (m powerMean) swapped() powerMean { return powerMean{m.logScale, m.other, m.own, m.r} }

// logValue returns the logarithm of the unscaled mean at x = 1, y = exp(logRatio).
func (m powerMean) logValue(logRatio float64) float64 {
	switch z := m.r * logRatio; {
	case z > 1:
		return logRatio + math.Log(m.other+m.own*math.Exp(-z))/m.r
	case z < -1:
		return math.Log(m.own+m.other*math.Exp(z)) / m.r
	default:
		return math.Log1p(m.other*math.Expm1(z)) / m.r
	}
}

// logSlope returns ln(α·∂U/∂x) from logValue's result.
func (m powerMean) logSlope(logValue float64) float64 {
	return m.logScale + math.Log(m.own) + (1-m.r)*logValue
}

// logRatioAt returns the ln(y/x) at which α·∂U/∂x = exp(logPrice). It is −∞ if
// the slope is always above that price, and +∞ if always below.
func (m powerMean) logRatioAt(logPrice float64) float64 {
	z := m.r / (1 - m.r) * (logPrice - m.logScale - math.Log(m.own)) // ln(own + other·(y/x)ʳ)
	if math.Abs(z) <= 1 {
		return math.Log1p(max(math.Expm1(z)/m.other, -1)) / m.r
	}
	return (z + math.Log1p(max(-m.own*math.Exp(-z), -1)) - math.Log(m.other)) / m.r
}
