package utility

import (
	"math"

	"publicgood/internal/economy"
)

// A form is the mathematics of one functional form of preference. It never changes, so any
// number of goroutines may use it, each with its own agent. Results may be infinite.
// A form that cannot compute a result records why with agent.fail.
//
// Most questions need only slopes and willingnessToPay. The last three methods are there because
// a rule asks for them in every round, and most forms can give them without a numerical search.
type form interface {
	// check returns what it found out about the agent, or why the agent cannot take part on
	// the setting's terms. If mayBeBrief is true, a formula may be surveyed at a few points only.
	check(s *setting, a *agent, mayBeBrief bool) (findings, *Error)

	// slopes returns ∂U/∂x and ∂U/∂t, for x ≥ 0 and t ≤ w. Callers use only their
	// signs and their ratio, so both may be multiplied by any positive factor.
	slopes(s *setting, a *agent, x, t float64) (dx, dt float64)
	// willingnessToPay returns the most that an agent who pays t ≤ w would pay in addition, to
	// have the level to instead of from. That is the e with U(to, t + e) = U(from, t), and it is
	// negative if to is the worse level. It is ±∞ if no sum makes up for the worse of the two.
	// Otherwise an agent with a utility offers at most the money that it has left.
	willingnessToPay(s *setting, a *agent, from, to, t float64) float64
	// equivalentPayment returns the largest payment e with U(level, e) = U(outcome). It is not finite if there
	// is none: if no sum makes up for the level, or if the level is still better when the agent pays all it has.
	// A utility that is linear or quadratic in money extends beyond the endowment, so e may exceed that.
	equivalentPayment(s *setting, a *agent, outcome bundle, level float64) float64

	// answerWelfare writes to row j the agent's answer to quote j: the t in
	// [floor, w] that maximises αU(x, t) + q·t, with αU and its slope in x there.
	answerWelfare(s *setting, a *agent, batch *quoteBatch, rows economy.Replies)
	// lindahlPayment returns the t in [floor, w] at which the agent's marginal rate of substitution
	// at the level x equals its price a unit. That price is t/k, where k is the number of units that a
	// positive price is paid for. If t is negative, the price is t/x. unitsPaid explains the difference.
	lindahlPayment(s *setting, a *agent, x, k float64) float64
	// demand returns the level and the contribution that maximise αU(x, t) + q·t − p·x,
	// where p is the agent's personal price of the good.
	demand(s *setting, a *agent, p, q float64) economy.Demand
}

// These name the zeros among the arguments of willingnessToPay.
const (
	noGood    = 0.0 // the level at which nothing is bought
	noPayment = 0.0 // the contribution of an agent that pays nothing
)

// findings are what a check learns about an agent that passes it.
type findings struct {
	// risesUntil is the last whole unit that is worth more than the unit before it, or 0 if there is none.
	risesUntil float64
	// surveyedBriefly is true if the agent's formula passed only a brief survey.
	surveyedBriefly bool
	// warmGlow is true if the agent's utility rises with its own gift at first.
	warmGlow bool
}

// marginalRate returns the marginal rate of substitution, which is what one more
// unit of the good is worth in money, from a utility's slopes in x and t.
func marginalRate(dx, dt float64) float64 {
	switch {
	case dx == 0:
		return 0
	case dt >= 0: // money is worth nothing
		return math.Copysign(math.Inf(1), dx)
	case math.IsInf(dt, -1): // money is worth infinitely much; this avoids ∞/∞
		return 0
	}
	return dx / -dt
}

// bidFor returns the agent's willingness to pay for a move between two levels when it pays t already, for comparing
// with the price of that move. An agent with a utility cannot offer more than it has left. If it offers all of that,
// the bid is +∞, so that the agent is taken to prefer the step even at a price of all that it has.
func bidFor(s *setting, a *agent, from, to, t float64) float64 {
	worth := a.form.willingnessToPay(s, a, from, to, t)
	left := a.endowment - t
	if offersAll := worth >= left && left > 0; offersAll && !a.inMoney() {
		return math.Inf(1)
	}
	return worth
}

// newDemand returns the demand for the level x with the contribution t, where welfare is the weighted utility
// αU(x, t), p the agent's price of the good and q the price of money. Each term of the surplus αU + q·t − p·x is first
// clamped to a finite range, so that ∞ − ∞ cannot make it NaN.
func newDemand(x, t, welfare, p, q float64) economy.Demand {
	surplus := economy.Saturate(welfare) + economy.Saturate(q*t) - economy.Saturate(p*x)
	return economy.Demand{Level: x, Contribution: t, Surplus: surplus}
}

// linearContribution returns the t in [floor, endowment] that maximises (q − worthOfMoney)·t. That is
// the best contribution of an agent to whom every unit of money has the same worth. A tie gives 0.
func linearContribution(worthOfMoney, q, floor, endowment float64) float64 {
	switch {
	case q > worthOfMoney:
		return endowment
	case q < worthOfMoney:
		return floor
	}
	return 0
}
