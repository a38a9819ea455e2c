package utility

import (
	"math"

	"publicgood/internal/economy"
)

var cobbDouglasFamily = family(cobbDouglas{}, "cobb-douglas",
	parameter{name: "a", must: positive},
	parameter{name: "b", must: positive},
)

// cobbDouglas is the form U = xᵃ·yᵇ. It works in logarithms, which cannot overflow. It has the
// indifference curves of logUtility, and so inherits that form's slopes and Lindahl payment.
type cobbDouglas struct{ logUtility }

// check refuses exponents that make U not concave, if the outcome needs concavity. Each must be below 1, since the
// closed forms divide by 1 − a and 1 − b. Exponents that add up to 1 as decimals pass, even if their sum as floats is
// slightly more.
func (cobbDouglas) check(s *setting, ag *agent, _ bool) (findings, *Error) {
	a, b := ag.params[0], ag.params[1]
	if concave := a+b <= 1+inputRounding && max(a, b) < 1; concave || !s.cardinal {
		return findings{}, nil
	}
	return findings{}, refuse("utility",
		"cobb-douglas is not concave unless a + b is at most 1 (got %v + %v), and the welfare outcome needs that: "+
			"divide both by their sum, use the log family, or use outcome: %s", a, b, s.ordinalOutcome())
}

// answerWelfare maximises αU + q·t over the contribution t, at each quoted level x and price of money q, for
// U = xᵃ·yᵇ and the weight α. The first-order condition α·b·xᵃ·y^(b−1) = q gives
// ln y = (ln(α·xᵃ) + ln b − ln q)/(1 − b), and then α·∂U/∂x = a·αU/x.
func (cobbDouglas) answerWelfare(s *setting, ag *agent, batch *quoteBatch, rows economy.Replies) {
	a, b := ag.params[0], ag.params[1]
	logWeight, logB, logMostKept := math.Log(ag.weight), math.Log(b), math.Log(ag.endowment-s.floor)
	for j, at := range batch.quotes {
		logScale := logWeight + a*at.logLevel // ln(α·xᵃ)
		t, logY := contributionToKeep(s, ag, (logScale+logB-at.logPrice)/(1-b), logMostKept)
		logWelfare := logScale + b*logY
		economy.WelfareAnswer{
			Contribution: t,
			Marginal:     a * math.Exp(logWelfare-at.logLevel),
			Welfare:      math.Exp(logWelfare),
		}.Write(rows.Row(j))
	}
}

// contributionToKeep returns the contribution t of an agent that would like to keep the money exp(logWanted),
// and ln y for the money that it then keeps. The floor lets it keep at most w − floor = exp(logMostKept).
func contributionToKeep(s *setting, ag *agent, logWanted, logMostKept float64) (t, logY float64) {
	if logWanted >= logMostKept {
		return s.floor, logMostKept
	}
	return max(ag.endowment-math.Exp(logWanted), s.floor), logWanted
}

// willingnessToPay is that of logUtility, but at most the money that the agent has left. The two differ
// for a step up from level 0. There this U is 0 and not −∞, so giving up all money is just as bad as having no good.
func (c cobbDouglas) willingnessToPay(s *setting, ag *agent, from, to, t float64) float64 {
	return min(c.logUtility.willingnessToPay(s, ag, from, to, t), ag.endowment-t)
}

// demand returns the level x and the contribution t that maximise αU + q·t − p·x, where α is the agent's weight, p
// its own price of the good and q the price of money. It solves α·a·x^(a−1)·yᵇ = p for x twice: once with y at the
// most that the floor allows, and once with y at its unconstrained best for each x. The marginal utility of x rises
// with y, and the agent keeps the lesser of those two y, so it demands the lesser x.
func (cobbDouglas) demand(s *setting, ag *agent, p, q float64) economy.Demand {
	a, b := ag.params[0], ag.params[1]
	logWeight, logMostKept := math.Log(ag.weight), math.Log(ag.endowment-s.floor)
	// The unconstrained best y has ln y = logYAtOne + a·ln x/(1 − b).
	logYAtOne := (logWeight + math.Log(b) - math.Log(max(q, 0))) / (1 - b)

	x := s.top
	if p > 0 {
		logFactor := logWeight + math.Log(a) - math.Log(p) // ln(α·a/p)
		x = min(x, math.Exp((logFactor+b*logMostKept)/(1-a)))
		logReturnAtOne := logFactor + b*logYAtOne // ln(α·∂U/∂x / p) at x = 1, with the unconstrained y
		switch curvature := 1 - a - b; {
		case curvature > inputRounding: // decreasing returns to scale
			x = min(x, math.Exp(logReturnAtOne*(1-b)/curvature))
		case logReturnAtOne <= 0: // constant returns, and no unit is worth its price
			x = 0
		}
	}
	if x == 0 {
		return demandAtLevelZero(s, ag, q)
	}
	logX := math.Log(x)
	t, logY := contributionToKeep(s, ag, logYAtOne+a*logX/(1-b), logMostKept)
	return newDemand(x, t, math.Exp(logWeight+a*logX+b*logY), p, q)
}

// demandAtLevelZero is the demand of an agent that wants none of the good, and whose utility is then 0 whatever it
// keeps. Only q·t, its contribution times the price of money, is left to maximise. So the agent contributes
// everything if q is positive, and otherwise the least allowed.
func demandAtLevelZero(s *setting, ag *agent, q float64) economy.Demand {
	const welfare, p = 0, 0 // the price p of the good makes no difference, as none is bought
	if q > 0 {
		return newDemand(noGood, ag.endowment, welfare, p, q)
	}
	return newDemand(noGood, s.floor, welfare, p, q)
}
