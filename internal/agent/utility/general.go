package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
)

// generalUtility is a utility without closed forms: a formula, or else a model.
type generalUtility struct {
	formula *formula.Formula
	text    string // the formula, as messages quote it
	model   Model
}

func (n *generalUtility) answer(w *worker, a agent, answers []economy.WelfareAnswer) {
	s := n.bind(w, a)
	for j := range w.quotes {
		at := &w.quotes[j]
		t, best := s.bestAt(max(at.Level, s.subsistence.Level), at.Price)
		if at.Level < s.subsistence.Level {
			best.u, best.dx = math.Inf(-1), math.Inf(1) // any level above it is better, at any cost
		}
		answers[j] = economy.WelfareAnswer{Contribution: t, Marginal: w.weight * best.dx, Welfare: w.weight * best.u}
	}
}

func (n *generalUtility) payment(w *worker, a agent, x, k float64) float64 {
	s := n.bind(w, a)
	if x < s.subsistence.Level {
		return s.endowment
	}
	bill := func(at tangent) float64 { return unitsPaid(at.dx, x, k) * rate(at.dx, at.dt) }
	if s.isLinear() {
		return min(max(bill(s.tangentAt(x, 0, s.endowment)), s.floor), s.endowment)
	}
	// This guess is exact where the bill is in proportion to what is kept.
	guess := s.endowment / (1 + s.endowment/bill(s.recall(x, 0, s.endowment)))
	near, _ := s.findPayment(x, guess, linear, func(t float64, at tangent) (gain, loss float64) { return t, bill(at) })
	return near.t
}

// demand finds the level at which the marginal value, with the best t for each
// level, falls to p.
func (n *generalUtility) demand(w *worker, a agent, p, q float64) economy.Demand {
	s := n.bind(w, a)
	try := func(x float64) trial {
		_, best := s.bestAt(x, q)
		return trial{x, w.weight * best.dx, p}
	}
	const negligible = 1e-30 // a level this far below the natural one counts as 0
	least, natural := s.subsistence.Level, s.naturalLevel()
	levels := axis{lo: least + negligible*natural, hi: w.top, offset: -least, natural: least + natural, spacing: logarithmic}
	x := closer(levels.cross(try(levels.hi), try(least+natural/2), try)).z
	t, best := s.bestAt(x, q)
	if x <= levels.lo {
		x = least
	}
	return newDemand(x, t, w.weight*best.u, p, q)
}

// isLinear reports whether each unit of money is worth the same to the agent.
func (n *generalUtility) isLinear() bool { return n.formula != nil && n.formula.LinearInMoney() }
