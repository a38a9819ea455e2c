package utility

import (
	"math"

	"publicgood/internal/economy"
)

// money is the form of a member in money: U = B(x) − t.
type money struct{ curve }

// A curve is a benefit B, however it is stated.
type curve interface {
	// check is that of a form. It leaves in the worker where the values stop rising.
	check(w *worker, a agent) *Error
	// marginal returns B′(x), on the right of any kink. It never needs an integral.
	marginal(w *worker, a agent, x float64) float64
	// worth returns B(to) − B(from), for from < to.
	worth(w *worker, a agent, from, to float64) float64
}

func (m money) slopes(w *worker, a agent, x, _ float64) (dx, dt float64) {
	return m.marginal(w, a, x), -1
}

func (m money) trade(w *worker, a agent, from, to, _ float64) float64 {
	switch {
	case from < to:
		return m.rise(w, a, from, to)
	case from > to:
		return -m.rise(w, a, to, from)
	}
	return 0
}

// rise is worth, except that the unit past a whole cap is worth no more than the one
// before. The planner takes values to fall there, and they are checked only up to the cap.
func (m money) rise(w *worker, a agent, from, to float64) float64 {
	worth := m.worth(w, a, from, to)
	if w.whole && from == w.top && from > 0 {
		return min(worth, m.worth(w, a, from-1, from))
	}
	return worth
}

func (m money) payment(w *worker, a agent, x, k float64) float64 {
	price := m.marginal(w, a, x)
	return min(max(price*unitsPaid(price, x, k), w.floor), a.endowment)
}

// total returns B(x). It is counted from level 0, or from level 1 if the first of
// the good is worth more than any sum.
func (m money) total(w *worker, a agent, x float64) float64 {
	if total := m.trade(w, a, 0, x, 0); !math.IsInf(total, 1) {
		return total
	}
	return m.trade(w, a, min(1, w.top), x, 0)
}

func (m money) answer(w *worker, a agent, answers []economy.WelfareAnswer) {
	var level, marginal, total float64
	for j, at := range w.quotes {
		if at.Level != level { // quotes often share one
			level, marginal = at.Level, m.marginal(w, a, at.Level)
			if w.reportsWelfare { // the welfare may take an integral, so it is not computed in vain
				total = m.total(w, a, level)
			}
		}
		t := linearContribution(w.weight, at.Price, w.floor, a.endowment)
		answer := economy.WelfareAnswer{Contribution: t, Marginal: w.weight * marginal, Welfare: w.weight * (total - t)}
		if math.IsInf(t, 1) {
			answer.Welfare = -t
		}
		answers[j] = answer
	}
}

// linearContribution is the best t at the price q, if each unit of money is worth the same to the agent.
func linearContribution(worth, q, floor, endowment float64) float64 {
	switch {
	case q > worth:
		return endowment
	case q < worth:
		return floor
	}
	return 0
}

func (m money) demand(w *worker, a agent, p, q float64) economy.Demand {
	try := func(x float64) trial { return trial{z: x, gain: w.weight * m.marginal(w, a, x), loss: p} }
	levels := axis{hi: w.top, natural: min(1, w.top), spacing: linear}
	x := closer(levels.cross(try(0), try(levels.natural), try)).z
	t := min(linearContribution(w.weight, q, w.floor, a.endowment), economy.Huge)
	return economy.Demand{Level: x, Contribution: t, Surplus: economy.Saturate(w.weight*m.total(w, a, x)) - economy.Saturate(p*x) + (q-w.weight)*t}
}

// findRises sets the worker's risesUntil, from the worth of each unit up to last.
func findRises(w *worker, a agent, c curve, last float64) *Error {
	before := math.Inf(1)
	for x := 1.0; x <= last && len(w.terms.Options) == 0; x++ {
		worth := c.worth(w, a, x-1, x)
		if math.IsNaN(worth) {
			return refuse(w.kind.statement, "is undefined between x = %v and %v", x-1, x)
		}
		if margin(worth, before) > 0 {
			w.risesUntil = x
		}
		before = worth
	}
	if w.risesUntil > economy.MaxRisesUntil {
		return refuse(w.kind.statement, "values unit %v above the one before, and values may rise only up to unit %d", w.risesUntil, economy.MaxRisesUntil)
	}
	return nil
}
