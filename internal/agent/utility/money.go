package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// quasiLinear is the form of a member in money: U = B(x) − t.
type quasiLinear struct{ curve }

// A curve is the benefit B of a member in money, however the member stated it.
type curve interface {
	// check is the check of a form.
	check(s *setting, a *agent, mayBeBrief bool) (findings, *Error)
	// marginal returns B′(x), on the right of any kink. It never needs an integral.
	marginal(s *setting, a *agent, x float64) float64
	// increase returns B(to) − B(from), for from < to.
	increase(s *setting, a *agent, from, to float64) float64
}

// slopes returns those of U = B(x) − t, where B is the member's benefit in money: B′(x) in the level, and −1 in the
// contribution, whatever the member pays.
func (m quasiLinear) slopes(s *setting, a *agent, x, _ float64) (dx, dt float64) {
	return m.marginal(s, a, x), -1
}

// willingnessToPay returns B(to) − B(from), the change in the member's benefit in money. It does not depend on what
// the member pays already, because U = B(x) − t is linear in the payment.
func (m quasiLinear) willingnessToPay(s *setting, a *agent, from, to, _ float64) float64 {
	switch {
	case from < to:
		return m.worthOfStepUp(s, a, from, to)
	case from > to:
		return -m.worthOfStepUp(s, a, to, from)
	}
	return 0
}

// equivalentPayment adds to the outcome's payment what the move to the level is worth.
func (m quasiLinear) equivalentPayment(s *setting, a *agent, outcome bundle, level float64) float64 {
	return outcome.t + m.willingnessToPay(s, a, outcome.x, level, outcome.t)
}

// worthOfStepUp returns B(to) − B(from), for from < to. With whole levels, a step up from the cap counts for no more
// than the last unit below the cap. The planner assumes that values fall there, and no check looks past the cap.
func (m quasiLinear) worthOfStepUp(s *setting, a *agent, from, to float64) float64 {
	worth := m.increase(s, a, from, to)
	if s.whole && from == s.top && from > 0 {
		return min(worth, m.increase(s, a, from-1, from))
	}
	return worth
}

// lindahlPayment returns the member's Lindahl bill at the level x, clamped to what the member may pay. Its price is
// its marginal benefit B′(x). It pays a positive price for k units, which the planner chose so that the bills cover
// the cost. It is compensated at a negative price for all x units.
func (m quasiLinear) lindahlPayment(s *setting, a *agent, x, k float64) float64 {
	price := m.marginal(s, a, x)
	return numeric.Clamp(price*unitsPaid(price, x, k), s.floor, a.endowment)
}

// totalBenefit returns B(x) − B(0). If that is +∞, as it is for B = ln x, it counts from level 1 instead,
// or from a cap below 1. Welfare is only compared between levels, so any fixed starting level serves.
func (m quasiLinear) totalBenefit(s *setting, a *agent, x float64) float64 {
	if total := m.willingnessToPay(s, a, noGood, x, noPayment); !math.IsInf(total, 1) {
		return total
	}
	return m.willingnessToPay(s, a, min(1, s.top), x, noPayment)
}

// answerWelfare maximises α·(B(x) − t) + q·t over the contribution t, at each quoted level x and price of money q,
// where α is the member's weight and B its benefit. That is linear in t, so the member contributes its endowment if
// q > α, the floor if q < α, and 0 if they are equal.
func (m quasiLinear) answerWelfare(s *setting, a *agent, batch *quoteBatch, rows economy.Replies) {
	var level, marginal, total float64
	for j, at := range batch.quotes {
		if at.Level != level { // consecutive quotes often share a level
			level, marginal = at.Level, m.marginal(s, a, at.Level)
			if batch.needsWelfare { // the total may take an integral
				total = m.totalBenefit(s, a, level)
			}
		}
		t := linearContribution(a.weight, at.Price, s.floor, a.endowment)
		welfare := a.weight * (total - t)
		if math.IsInf(t, 1) { // the total may be infinite too, and ∞ − ∞ is NaN
			welfare = math.Inf(-1)
		}
		economy.WelfareAnswer{Contribution: t, Marginal: a.weight * marginal, Welfare: welfare}.Write(rows.Row(j))
	}
}

// demand returns the level x and the contribution t that maximise α·(B(x) − t) + q·t − p·x, where α is the member's
// weight, B its benefit, p its own price of the good and q the price of money. The level is the root of α·B′(x) = p,
// and the contribution depends only on whether q exceeds α.
func (m quasiLinear) demand(s *setting, a *agent, p, q float64) economy.Demand {
	try := func(x float64) trial { return trial{z: x, gain: a.weight * m.marginal(s, a, x), loss: p} }
	levels := axis{hi: s.top, typical: min(1, s.top), scale: linear}
	x := levels.findRoot(try(0), try(levels.typical), try)
	t := min(linearContribution(a.weight, q, s.floor, a.endowment), economy.Huge)
	surplus := economy.Saturate(a.weight*m.totalBenefit(s, a, x)) - economy.Saturate(p*x) + (q-a.weight)*t
	return economy.Demand{Level: x, Contribution: t, Surplus: surplus}
}

// findRisingValues goes through the whole units from 1 to last, and finds the last one that is worth more than the
// unit before it. The planner must compare every level up to that unit, so one that lies too far out is refused.
// Options have no order, so their values never count as rising.
func findRisingValues(s *setting, a *agent, c curve, last float64) (findings, *Error) {
	var found findings
	if s.hasOptions() {
		return found, nil
	}
	previous := math.Inf(1)
	for x := 1.0; x <= last; x++ {
		worth := c.increase(s, a, x-1, x)
		if math.IsNaN(worth) {
			return findings{}, refuse(a.statement, "is undefined between %s = %v and %v", a.letters.ForLevel(), x-1, x)
		}
		if excessBeyondNoise(worth, previous) > 0 {
			found.risesUntil = x
		}
		previous = worth
	}
	if found.risesUntil > economy.MaxRisesUntil {
		return findings{}, refuse(a.statement, "values unit %v above the one before, "+
			"and values may rise only up to unit %d", found.risesUntil, economy.MaxRisesUntil)
	}
	return found, nil
}
