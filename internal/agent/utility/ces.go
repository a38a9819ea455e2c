package utility

import (
	"math"

	"publicgood/internal/economy"
)

var cesFamily = family(ces{}, "ces",
	parameter{name: "a", must: positive},
	parameter{name: "b", must: positive},
	parameter{name: "r", must: constraint{
		func(r float64) bool { return r < 1 && r != 0 },
		"less than 1 and not 0 (cobb-douglas is the limit at 0)",
	}},
)

// ces is the form U = (a·xʳ + b·yʳ)^(1/r), which has a constant elasticity of
// substitution. It has constant returns to scale, so its slopes depend on y/x alone.
type ces struct{}

// check refuses parameters whose factor (a + b)^(1/r) is so far from 1 that U would overflow
// or underflow. That matters only to an outcome that uses the values of U.
func (ces) check(s *setting, ag *agent, _ bool) (findings, *Error) {
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	if !s.cardinal || math.Abs(math.Log(a+b)/r) <= math.Log(largestFigure) {
		return findings{}, nil
	}
	return findings{}, refuse("utility", "ces has the factor (a + b)^(1/r) = %v^%v, "+
		"which is too far from 1 to compute with: make a and b add up to 1", a+b, 1/r)
}

// answerWelfare maximises αU + q·t over the contribution t, at each quoted level x and price of money q, where α is
// the agent's weight. The first-order condition α·∂U/∂y = q fixes the ratio x/y, and so the money y that the agent
// keeps at the quoted level.
func (ces) answerWelfare(s *setting, ag *agent, batch *quoteBatch, rows economy.Replies) {
	m := newPowerMean(ag)
	logMostKept := math.Log(ag.endowment - s.floor)
	for j, at := range batch.quotes {
		t, logY := contributionToKeep(s, ag, at.logLevel-m.swapped().logRatioAtSlope(at.logPrice), logMostKept)
		logMean := m.logMean(logY - at.logLevel)
		economy.WelfareAnswer{
			Contribution: t,
			Marginal:     math.Exp(m.logSlope(logMean)),
			Welfare:      math.Exp(m.logScale + logMean + at.logLevel),
		}.Write(rows.Row(j))
	}
}

// slopes returns ∂U/∂x = a·(U/x)^(1−r) and ∂U/∂t = −b·(U/y)^(1−r), both divided by (U/y)^(1−r), since callers use
// only their signs and their ratio. At level 0 the marginal rate of substitution is infinite, which a slope of 0 in t
// expresses.
func (ces) slopes(_ *setting, ag *agent, x, t float64) (dx, dt float64) {
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	if x == 0 {
		return a, 0
	}
	return a * math.Pow((ag.endowment-t)/x, 1-r), -b
}

// willingnessToPay returns the most that an agent who keeps y = w − t would pay in addition, to have the level to
// instead of from. It solves a·toʳ + b·(y − e)ʳ = a·fromʳ + b·yʳ for the extra payment e. That gives
// e = y·(1 − (1 + (a/b)·change)^(1/r)), where change = (fromʳ − toʳ)/yʳ.
func (ces) willingnessToPay(_ *setting, ag *agent, from, to, t float64) float64 {
	// The formula divides by y. This part of w stands in for y = 0: it is far
	// below the rounding of any payment, and far above underflow.
	const leastPartKept = 0x1p-200
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	y := max(ag.endowment-t, ag.endowment*leastPartKept)
	// The level with the larger rth power is factored out of change, so that neither power overflows alone.
	larger, smaller, sign := from, to, 1.0
	if (to > from) == (r > 0) {
		larger, smaller, sign = to, from, -1
	}
	change := -sign * math.Pow(larger/y, r) * math.Expm1(r*logOfRatio(smaller, larger))
	return -y * math.Expm1(math.Log1p(max(a/b*change, -1))/r)
}

// equivalentPayment moves an outcome to another level along its indifference curve. With r < 0, level 0 is as bad as
// keeping no money, so an outcome there is equivalent to paying the endowment. With r > 0 the curve can end at y = 0
// before it reaches the level, and willingnessToPay is then all the money that is left.
func (c ces) equivalentPayment(s *setting, ag *agent, outcome bundle, level float64) float64 {
	needsGood := ag.params[2] < 0
	switch {
	case needsGood && outcome.x == 0:
		return ag.endowment
	case outcome.x == level:
		return outcome.t
	}
	extra := c.willingnessToPay(s, ag, outcome.x, level, outcome.t)
	if !needsGood && extra >= ag.endowment-outcome.t {
		return math.NaN()
	}
	return outcome.t + extra
}

// lindahlPayment returns the payment t at which the agent would choose the level x, if its price a unit is paid for k
// units. It sets the marginal rate of substitution (a/b)·(y/x)^(1−r) equal to the price t/k. In logarithms that is
// ln(t/w) − (1 − r)·ln(y/w) = target, which has no closed form. It uses Newton's method in u = ln(t/y). The left side
// is convex or concave in u, with a slope between 1 and 1 − r, so the method converges from anywhere.
func (ces) lindahlPayment(_ *setting, ag *agent, x, k float64) float64 {
	const (
		// An iteration moves u by about 1 or more while r·exp(u) is large, and |r| ≤ largestFigure < exp(231).
		mostIterations = 300
		// Newton's method squares the error, so after a correction this small the error is below rounding.
		lastCorrection = 1e-9
	)
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	target := math.Log(a) - math.Log(b) + r*(math.Log(x)-math.Log(ag.endowment)) + math.Log(k/x)
	u := 0.0
	for range mostIterations {
		logPaid, logKept := -softPlus(-u), -softPlus(u) // ln(t/w) and ln(y/w)
		correction := (target - logPaid + (1-r)*logKept) / (math.Exp(logKept) + (1-r)*math.Exp(logPaid))
		u += correction
		if math.Abs(correction) <= lastCorrection {
			break
		}
	}
	return ag.endowment * math.Exp(-softPlus(-u))
}

// softPlus returns ln(1 + eᵘ), without overflow for a large u.
func softPlus(u float64) float64 { return max(u, 0) + math.Log1p(math.Exp(-math.Abs(u))) }

// demand returns the level x and the contribution t that maximise αU + q·t − p·x, where α is the agent's weight, p
// its own price of the good and q the price of money. The price of money fixes the ratio y/x, so every unit of the
// good has the same worth until the floor stops y from growing. If that worth is at most p, the agent wants none.
// Otherwise it keeps the most that it can, and buys until y/x falls to where a unit is worth p.
func (ces) demand(s *setting, ag *agent, p, q float64) economy.Demand {
	m := newPowerMean(ag)
	logMostKept := math.Log(ag.endowment - s.floor)
	logWantedRatio := -m.swapped().logRatioAtSlope(math.Log(max(q, 0))) // ln(y/x) where α·∂U/∂y = q

	x := s.top
	if p > 0 {
		x = 0
		if logBreakEvenRatio := m.logRatioAtSlope(math.Log(p)); logBreakEvenRatio < logWantedRatio {
			x = min(s.top, math.Exp(logMostKept-logBreakEvenRatio))
		}
	}
	if x > 0 {
		logX := math.Log(x)
		t, logY := contributionToKeep(s, ag, logX+logWantedRatio, logMostKept)
		return newDemand(x, t, math.Exp(m.logScale+m.logMean(logY-logX)+logX), p, q)
	}
	if m.r > 0 && math.IsInf(logWantedRatio, 1) { // money is worth keeping even without the good
		return newDemand(0, s.floor, math.Exp(m.logScale+math.Log(m.shareY)/m.r+logMostKept), p, q)
	}
	return demandAtLevelZero(s, ag, q)
}

// powerMean is a CES agent's αU written as scale·(shareX·xʳ + shareY·yʳ)^(1/r), where the shares add
// up to 1. Written so, αU can be computed accurately both for r near 0 and for r far below 0.
type powerMean struct{ logScale, shareX, shareY, r float64 }

// newPowerMean rewrites a CES agent's weighted utility α·(a·xʳ + b·yʳ)^(1/r) in a form that stays accurate for r near
// 0 and far below 0. It divides a and b by their sum, which moves the factor (a + b)^(1/r) into the scale.
func newPowerMean(ag *agent) powerMean {
	a, b, r := ag.params[0], ag.params[1], ag.params[2]
	return powerMean{math.Log(ag.weight) + math.Log(a+b)/r, a / (a + b), b / (a + b), r}
}

// swapped exchanges the roles of x and y, so that a method about the slope in x gives the slope in y.
func (m powerMean) swapped() powerMean { return powerMean{m.logScale, m.shareY, m.shareX, m.r} }

// logMean returns ln(αU/(scale·x)) = ln(shareX + shareY·(y/x)ʳ)/r, given logRatio = ln(y/x).
// Its three cases are the same formula, arranged so that it neither overflows nor loses digits.
func (m powerMean) logMean(logRatio float64) float64 {
	switch z := m.r * logRatio; {
	case z > 1:
		return logRatio + math.Log(m.shareY+m.shareX*math.Exp(-z))/m.r
	case z < -1:
		return math.Log(m.shareX+m.shareY*math.Exp(z)) / m.r
	default:
		return math.Log1p(m.shareY*math.Expm1(z)) / m.r
	}
}

// logSlope returns ln(α·∂U/∂x), given the result of logMean. That slope is scale·shareX·mean^(1−r).
func (m powerMean) logSlope(logMean float64) float64 {
	return m.logScale + math.Log(m.shareX) + (1-m.r)*logMean
}

// logRatioAtSlope returns the ln(y/x) at which α·∂U/∂x = exp(logSlope), by inverting logSlope and
// then logMean. It is −∞ if the slope is always above that value, and +∞ if it is always below.
func (m powerMean) logRatioAtSlope(logSlope float64) float64 {
	z := m.r / (1 - m.r) * (logSlope - m.logScale - math.Log(m.shareX)) // ln(shareX + shareY·(y/x)ʳ)
	if math.Abs(z) <= 1 {
		return math.Log1p(max(math.Expm1(z)/m.shareY, -1)) / m.r
	}
	return (z + math.Log1p(max(-m.shareX*math.Exp(-z), -1)) - math.Log(m.shareY)) / m.r
}
