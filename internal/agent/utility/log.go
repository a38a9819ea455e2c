package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

var logFamily = family(logUtility{}, "log",
	parameter{name: "a", must: nonNegative},
	parameter{name: "b", must: positive},
)

// logUtility is the form U = a·ln x + b·ln y.
type logUtility struct{}

// check accepts every agent, since U is concave for all the parameters allowed.
func (logUtility) check(*setting, *agent, bool) (findings, *Error) { return findings{}, nil }

// answerWelfare maximises αU + q·t over the contribution t, at each quoted level x and price of money q, for
// U = a·ln x + b·ln y and the weight α. The first-order condition αb/y = q says that the agent keeps y = αb/q,
// unless its contribution would then be below the floor.
func (logUtility) answerWelfare(s *setting, ag *agent, batch *quoteBatch, rows economy.Replies) {
	a, b := ag.weight*ag.params[0], ag.weight*ag.params[1]
	w, floor := ag.endowment, s.floor
	logB, logMostKept := ag.logCache.log(b), math.NaN() // the second is computed only if the floor binds
	for j, at := range batch.quotes {
		t, logY := w-b/at.Price, logB-at.logPrice
		if t <= floor {
			if math.IsNaN(logMostKept) {
				logMostKept = math.Log(w - floor)
			}
			t, logY = floor, logMostKept
		}
		economy.WelfareAnswer{
			Contribution: t,
			Marginal:     a / at.Level,
			Welfare:      a*at.logLevel + b*logY,
		}.Write(rows.Row(j))
	}
}

// slopes returns ∂U/∂x = a/x and ∂U/∂t = −b/y, both multiplied by x·y so that they stay finite where x or y is 0.
func (logUtility) slopes(_ *setting, ag *agent, x, t float64) (dx, dt float64) {
	return ag.params[0] * (ag.endowment - t), -ag.params[1] * x
}

// willingnessToPay returns the most that an agent who keeps y = w − t would pay in addition, to have the level to
// instead of from. It solves a·ln(to) + b·ln(y − e) = a·ln(from) + b·ln y for the extra payment e, which gives
// e = y·(1 − (from/to)^(a/b)).
func (logUtility) willingnessToPay(_ *setting, ag *agent, from, to, t float64) float64 {
	a, b := ag.params[0], ag.params[1]
	switch {
	case a == 0:
		return 0
	case from == 0 || to == 0: // U is −∞ at level 0
		return math.Copysign(math.Inf(1), to-from)
	}
	return -(ag.endowment - t) * math.Expm1(-a/b*logOfRatio(to, from))
}

// equivalentPayment moves an outcome to another level along its indifference curve. Level 0 is as bad as
// keeping no money, so an outcome there is equivalent to paying the endowment.
func (l logUtility) equivalentPayment(s *setting, ag *agent, outcome bundle, level float64) float64 {
	if needsGood := ag.params[0] > 0; needsGood && outcome.x == 0 {
		return ag.endowment
	}
	return outcome.t + l.willingnessToPay(s, ag, outcome.x, level, outcome.t)
}

// logOfRatio returns ln(a/b). Where a and b are close it works from their difference, so that no digits are lost.
func logOfRatio(a, b float64) float64 {
	if a < b/2 {
		return math.Log(a / b)
	}
	return math.Log1p((a - b) / b)
}

// lindahlPayment returns the payment t at which the agent would choose the level x, if its price a unit is paid for k
// units. It sets the marginal rate of substitution a·(w − t)/(b·x) equal to the price t/k, which gives
// t = w·a/(a + b·x/k). That always lies between 0 and the endowment w, so it needs no clamp.
func (logUtility) lindahlPayment(_ *setting, ag *agent, x, k float64) float64 {
	a, b := ag.params[0], ag.params[1]
	return ag.endowment * (a / (a + b*(x/k)))
}

// demand returns the level x and the contribution t that maximise αU + q·t − p·x, where α is the agent's weight, p
// its own price of the good and q the price of money. The first-order conditions give x = αa/p and y = αb/q, which
// the cap and the floor may limit. At a price that is not positive, the agent takes all that they allow.
func (logUtility) demand(s *setting, ag *agent, p, q float64) economy.Demand {
	a, b := ag.weight*ag.params[0], ag.weight*ag.params[1]
	x, t, y := s.top, s.floor, ag.endowment-s.floor
	if p > 0 {
		x = min(a/p, x)
	}
	if q > 0 && ag.endowment-b/q > t {
		t, y = ag.endowment-b/q, b/q
	}
	// Only underflow, or a = 0, makes x or y zero. The logarithms must stay finite then.
	welfare := a*math.Log(max(x, numeric.SmallestNormal)) + b*math.Log(max(y, numeric.SmallestNormal))
	return newDemand(x, t, welfare, p, q)
}

// logCache remembers the last logarithm that it computed. A logarithm is the slowest
// operation in an answer of the log family, and consecutive agents often share their parameters.
type logCache struct{ argument, result float64 }

// log returns ln v, and computes it only if v differs from the last argument.
func (c *logCache) log(v float64) float64 {
	if v != c.argument || v == 0 { // an unused cache has the argument 0, but not its logarithm
		c.argument, c.result = v, math.Log(v)
	}
	return c.result
}
