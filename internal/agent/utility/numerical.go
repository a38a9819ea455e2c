package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/numeric"
)

// numericalUtility is the form of a utility that has no closed forms: a formula, or a Model. It finds its
// answers by numerical search. Its check is in survey.go, and its willingnessToPay in indifference.go.
type numericalUtility struct{}

// slopes evaluates the utility's slopes. At level 0, where they may be undefined, it takes the limit of the marginal
// rate of substitution. Below the subsistence level, such as the 5 of log(x - 5), more of the good is worth any
// price. In both cases the slope in t is given as −1, since callers use only the signs and the ratio.
func (numericalUtility) slopes(s *setting, a *agent, x, t float64) (dx, dt float64) {
	f := newSurface(s, a)
	switch {
	case x < a.subsistence.Level:
		return math.Inf(1), -1
	case x == 0:
		return formula.LimitAtZero(func(x float64) float64 { return f.marginalRateAt(x, t) }), -1
	}
	at := f.tangentAt(x, t, f.keptAfter(t))
	return at.dx, at.dt
}

// answerWelfare searches for the contribution t that maximises αU + q·t at each quoted level and price of money q,
// where α is the agent's weight. Below the subsistence level, where the utility is undefined, it reports a welfare of
// −∞ and a slope of +∞, which tell the planner to raise the level at any cost.
func (numericalUtility) answerWelfare(s *setting, a *agent, batch *quoteBatch, rows economy.Replies) {
	f := newSurface(s, a)
	for j := range batch.quotes {
		at := &batch.quotes[j]
		t, best := f.bestContribution(max(at.Level, a.subsistence.Level), at.Price)
		if at.Level < a.subsistence.Level {
			best.u, best.dx = math.Inf(-1), math.Inf(1)
		}
		economy.WelfareAnswer{
			Contribution: t,
			Marginal:     a.weight * best.dx,
			Welfare:      a.weight * best.u,
		}.Write(rows.Row(j))
	}
}

// lindahlPayment searches for the payment t that equals the agent's Lindahl bill at the level x when it pays t. That
// bill is the marginal rate of substitution times k units, or times x units if the good harms the agent. Below the
// subsistence level, where the utility is undefined, the agent offers all it has.
func (numericalUtility) lindahlPayment(s *setting, a *agent, x, k float64) float64 {
	f, w := newSurface(s, a), a.endowment
	if x < a.subsistence.Level {
		return w
	}
	bill := func(at tangent) float64 { return unitsPaid(at.dx, x, k) * marginalRate(at.dx, at.dt) }
	if f.isLinearInMoney() { // the bill does not depend on t
		return numeric.Clamp(bill(f.tangentAt(x, 0, w)), s.floor, w)
	}
	// This guess is exact if the bill is proportional to the money kept, as it is for a Cobb-Douglas utility.
	guess := w / (1 + w/bill(f.cachedTangentAt(x, 0, w)))
	root, _ := f.findContribution(x, guess, linear, func(t float64, at tangent) (gain, loss float64) {
		return t, bill(at)
	})
	return root.t
}

// demand returns the level x and the contribution t that maximise αU + q·t − p·x, where α is the agent's weight, p
// its own price of the good and q the price of money. It uses two nested searches. The inner one finds the best t for
// a level. The outer one finds the level at which α·∂U/∂x, with that t, falls to the price p.
func (numericalUtility) demand(s *setting, a *agent, p, q float64) economy.Demand {
	// A logarithmic search cannot start at 0. This part of the typical level
	// stands in for 0, since it is far too small to show in any sum of levels.
	const negligible = 1e-30
	f := newSurface(s, a)
	try := func(x float64) trial {
		_, best := f.bestContribution(x, q)
		return trial{z: x, gain: a.weight * best.dx, loss: p}
	}
	least, typical := a.subsistence.Level, f.typicalLevel()
	levels := axis{lo: least + negligible*typical, hi: s.top, offset: -least, typical: least + typical, scale: logarithmic}
	x := levels.findRoot(try(levels.hi), try(least+typical/2), try)
	t, best := f.bestContribution(x, q)
	if x <= levels.lo {
		x = least
	}
	return newDemand(x, t, a.weight*best.u, p, q)
}
