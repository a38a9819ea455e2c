package utility

import (
	"math"

	"publicgood/internal/economy"
)

var quadraticFamily = &kind{quadratic{}, "quadratic", []parameter{
	{name: "a"},
	{name: "b", rule: nonNegative},
	{name: "c", rule: nonNegative, optional: true, fallback: 1},
	{name: "d", rule: nonNegative, optional: true},
}}

// quadratic is U = a·x − b·x² − c·t − d·t².
type quadratic struct{}

func (quadratic) checkTogether(params []float64) *Error {
	if params[2] == 0 && params[3] == 0 {
		return refuse("params.c", "and d must not both be 0, or paying would cost the agent nothing")
	}
	return nil
}

func (quadratic) check(*worker, agent) *Error { return nil }

func (quadratic) answer(w *worker, ag agent, answers []economy.Answer) {
	good, money := parabolas(ag)
	for j, at := range w.quotes {
		t := money.best(-at.Price, w.floor, ag.endowment)
		answers[j] = economy.Answer{Contribution: t, Marginal: good.slope(at.Level), Welfare: good.at(at.Level) + money.at(t)}
	}
}

// payment takes the root nearest 0 of t·(c + 2d·t) = x·∂U/∂x. Far past
// satiation there is none: no subsidy would make the agent buy so much.
func (quadratic) payment(w *worker, ag agent, x float64) float64 {
	a, b, c, d := ag.params[0], ag.params[1], ag.params[2], ag.params[3]
	slope := economy.Clamp(a - 2*b*x)
	if slope == 0 {
		return 0
	}
	reach := math.Sqrt(8*d) * math.Sqrt(x) * math.Sqrt(math.Abs(slope))
	root := math.Hypot(c, reach)
	if slope < 0 {
		if reach > c {
			return w.floor
		}
		root = math.Sqrt(c-reach) * math.Sqrt(c+reach)
	}
	return min(max(2*slope/(c+root)*x, w.floor), ag.endowment)
}

func (quadratic) slopes(_ *worker, ag agent, x, t float64) (dx, dt float64) {
	good, money := parabolas(ag)
	return good.slope(x), money.slope(t)
}

func (quadratic) demand(w *worker, ag agent, p, q float64) economy.Demand {
	good, money := parabolas(ag)
	x, t := good.best(p, 0, w.terms.MaxLevel), money.best(-q, w.floor, ag.endowment)
	return newDemand(x, t, good.at(x)+money.at(t), p, q)
}

// parabola is linear·z − square·z².
type parabola struct{ linear, square float64 }

// parabolas splits αU into its part in x and its part in t.
func parabolas(ag agent) (good, money parabola) {
	return parabola{ag.weight * ag.params[0], ag.weight * ag.params[1]},
		parabola{-ag.weight * ag.params[2], ag.weight * ag.params[3]}
}

func (p parabola) at(z float64) float64 { return economy.Clamp(z * (p.linear - p.square*z)) }

func (p parabola) slope(z float64) float64 { return p.linear - 2*p.square*z }

// best maximises the parabola less price·z on [lo, hi], which holds 0. Where
// every z is as good, it is 0.
func (p parabola) best(price, lo, hi float64) float64 {
	if p.linear == price {
		return 0
	}
	return min(max((p.linear-price)/(2*math.Abs(p.square)), lo), hi) // Abs, as a parameter may be −0
}
