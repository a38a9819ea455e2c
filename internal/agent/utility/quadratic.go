package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

var quadraticFamily = family(quadratic{}, "quadratic",
	parameter{name: "a"},
	parameter{name: "b", must: nonNegative},
	parameter{name: "c", must: nonNegative, optional: true, fallback: 1},
	parameter{name: "d", must: nonNegative, optional: true},
)

// quadratic is the form U = a·x − b·x² − c·t − d·t².
type quadratic struct{}

// checkTogether refuses parameters with which U does not depend on the contribution.
func (quadratic) checkTogether(params []float64) *Error {
	if c, d := params[2], params[3]; c == 0 && d == 0 {
		return refuse("params.c", "and d must not both be 0, or paying would cost the agent nothing")
	}
	return nil
}

// check accepts every agent, since U is concave for all the parameters allowed.
func (quadratic) check(*setting, *agent, bool) (findings, *Error) { return findings{}, nil }

// answerWelfare maximises αU + q·t over the contribution t, at each quoted level x and price of money q, where α is
// the agent's weight. U is a parabola in x plus a parabola in t, so the best t does not depend on the level.
func (quadratic) answerWelfare(s *setting, ag *agent, batch *quoteBatch, rows economy.Replies) {
	good, money := parabolas(ag)
	for j, at := range batch.quotes {
		t := money.bestAtPrice(-at.Price, s.floor, ag.endowment)
		economy.WelfareAnswer{
			Contribution: t,
			Marginal:     good.slope(at.Level),
			Welfare:      good.at(at.Level) + money.at(t),
		}.Write(rows.Row(j))
	}
}

// lindahlPayment returns the payment t at which the agent would choose the level x, if its price a unit is paid for k
// units. It sets the marginal rate of substitution (a − 2b·x)/(c + 2d·t) equal to the price t/k, and takes the larger
// root of 2d·t² + c·t = k·(a − 2b·x). Past satiation the price is negative, and is paid for x units in place of k.
// Far past satiation there is no root, since no subsidy would make the agent buy so much. The payment is then the
// floor.
func (quadratic) lindahlPayment(s *setting, ag *agent, x, k float64) float64 {
	a, b, c, d := ag.params[0], ag.params[1], ag.params[2], ag.params[3]
	slope := economy.Saturate(a - 2*b*x)
	return numeric.Clamp(largerRoot(2*d, c, slope, unitsPaid(slope, x, k)), s.floor, ag.endowment)
}

// willingnessToPay returns the most that an agent who pays t would pay in addition, to have the level to instead of
// from, up to the money that it has left. It solves U(to, t + e) = U(from, t) for the extra payment e. That is the
// quadratic equation d·e² + (c + 2d·t)·e = (a − b·(from + to))·(to − from).
func (quadratic) willingnessToPay(_ *setting, ag *agent, from, to, t float64) float64 {
	a, b, c, d := ag.params[0], ag.params[1], ag.params[2], ag.params[3]
	gainPerUnit := economy.Saturate(a-b*(from+to)) * math.Copysign(1, to-from)
	return min(largerRoot(d, c+2*d*t, gainPerUnit, math.Abs(to-from)), ag.endowment-t)
}

// equivalentPayment moves an outcome to another level along its indifference curve, past the endowment if need be.
func (q quadratic) equivalentPayment(s *setting, ag *agent, outcome bundle, level float64) float64 {
	return outcome.t + ag.withUnlimitedMoney(func() float64 {
		return q.willingnessToPay(s, ag, outcome.x, level, outcome.t)
	})
}

// largerRoot returns the larger root z of square·z² + linear·z = perUnit·units, or −∞ if there is none.
// Neither square nor units may be negative. It never forms the product on the right, which
// may overflow, and it picks the version of the quadratic formula that avoids cancellation.
func largerRoot(square, linear, perUnit, units float64) float64 {
	// The discriminant is linear² ± term², with the sign of perUnit.
	term := math.Sqrt(4*square) * math.Sqrt(units) * math.Sqrt(math.Abs(perUnit))
	sqrtDiscriminant := math.Hypot(linear, term)
	if perUnit < 0 {
		sqrtDiscriminant = math.Sqrt(math.Abs(linear)-term) * math.Sqrt(math.Abs(linear)+term)
	}
	switch {
	case math.IsNaN(sqrtDiscriminant):
		return math.Inf(-1)
	case linear < 0:
		return (sqrtDiscriminant - linear) / (2 * square)
	case perUnit == 0:
		return 0
	}
	return 2 * perUnit / (linear + sqrtDiscriminant) * units
}

// slopes returns the slopes of U = a·x − b·x² − c·t − d·t² in the level x and the contribution t. Both are multiplied
// by the agent's weight, which does no harm, as callers use only their signs and their ratio.
func (quadratic) slopes(_ *setting, ag *agent, x, t float64) (dx, dt float64) {
	good, money := parabolas(ag)
	return good.slope(x), money.slope(t)
}

// demand returns the level x and the contribution t that maximise αU + q·t − p·x, where α is the agent's weight, p
// its own price of the good and q the price of money. The terms in x and the terms in t are maximised separately.
func (quadratic) demand(s *setting, ag *agent, p, q float64) economy.Demand {
	good, money := parabolas(ag)
	x, t := good.bestAtPrice(p, 0, s.top), money.bestAtPrice(-q, s.floor, ag.endowment)
	return newDemand(x, t, good.at(x)+money.at(t), p, q)
}

// parabola is the function linear·z − square·z².
type parabola struct{ linear, square float64 }

// parabolas divides a quadratic agent's weighted utility α·(a·x − b·x² − c·t − d·t²) into the part that depends on
// the level x and the part that depends on the contribution t, so that each can be maximised alone.
func parabolas(ag *agent) (good, money parabola) {
	return parabola{ag.weight * ag.params[0], ag.weight * ag.params[1]},
		parabola{-ag.weight * ag.params[2], ag.weight * ag.params[3]}
}

// at returns the parabola's value at z, clamped to a finite range so that the sum of two values cannot be ∞ − ∞.
func (p parabola) at(z float64) float64 { return economy.Saturate(z * (p.linear - p.square*z)) }

// slope returns the parabola's derivative at z.
func (p parabola) slope(z float64) float64 { return p.linear - 2*p.square*z }

// bestAtPrice returns the z in [lo, hi] that maximises the parabola less price·z. That is the z at
// which the slope equals the price, or the nearer end. The range must hold 0, which wins if every z is as good.
func (p parabola) bestAtPrice(price, lo, hi float64) float64 {
	if p.linear == price {
		return 0
	}
	return numeric.Clamp((p.linear-price)/(2*math.Abs(p.square)), lo, hi) // Abs, as a parameter may be −0
}
