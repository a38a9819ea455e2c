package utility

import (
	"math"

	"publicgood/internal/economy"
)

var quadraticFamily = family(quadratic{}, "quadratic",
	parameter{name: "a"},
	parameter{name: "b", rule: nonNegative},
	parameter{name: "c", rule: nonNegative, optional: true, fallback: 1},
	parameter{name: "d", rule: nonNegative, optional: true},
)

// quadratic is U = a·x − b·x² − c·t − d·t².
type quadratic struct{}

func (quadratic) checkTogether(params []float64) *Error {
	if params[2] == 0 && params[3] == 0 {
		return refuse("params.c", "and d must not both be 0, or paying would cost the agent nothing")
	}
	return nil
}

func (quadratic) check(*worker, agent) *Error { return nil }

func (quadratic) answer(w *worker, ag agent, answers []economy.WelfareAnswer) {
	good, money := parabolas(w.weight, ag)
	for j, at := range w.quotes {
		t := money.best(-at.Price, w.floor, ag.endowment)
		answers[j] = economy.WelfareAnswer{Contribution: t, Marginal: good.slope(at.Level), Welfare: good.at(at.Level) + money.at(t)}
	}
}

// payment takes the root nearest 0 of t·(c + 2d·t) = k·∂U/∂x. Far past
// satiation there is none: no subsidy would make the agent buy so much.
func (quadratic) payment(w *worker, ag agent, x, k float64) float64 {
	a, b, c, d := ag.params[0], ag.params[1], ag.params[2], ag.params[3]
	slope := economy.Saturate(a - 2*b*x)
	return min(max(nearestRoot(2*d, c, slope, unitsPaid(slope, x, k)), w.floor), ag.endowment)
}

func (quadratic) trade(_ *worker, ag agent, from, to, t float64) float64 {
	a, b, c, d := ag.params[0], ag.params[1], ag.params[2], ag.params[3]
	slope := economy.Saturate(a-b*(from+to)) * math.Copysign(1, to-from)
	return min(nearestRoot(d, c+2*d*t, slope, math.Abs(to-from)), ag.endowment-t)
}

// nearestRoot returns the larger root s of square·s² + linear·s = slope·run, or −∞ if
// there is none. It does not form the product on the right, which may overflow.
func nearestRoot(square, linear, slope, run float64) float64 {
	reach := math.Sqrt(4*square) * math.Sqrt(run) * math.Sqrt(math.Abs(slope))
	root := math.Hypot(linear, reach)
	if slope < 0 {
		root = math.Sqrt(math.Abs(linear)-reach) * math.Sqrt(math.Abs(linear)+reach)
	}
	switch {
	case math.IsNaN(root):
		return math.Inf(-1)
	case linear < 0:
		return (root - linear) / (2 * square)
	case slope == 0:
		return 0
	}
	return 2 * slope / (linear + root) * run
}

func (quadratic) slopes(w *worker, ag agent, x, t float64) (dx, dt float64) {
	good, money := parabolas(w.weight, ag)
	return good.slope(x), money.slope(t)
}

func (quadratic) demand(w *worker, ag agent, p, q float64) economy.Demand {
	good, money := parabolas(w.weight, ag)
	x, t := good.best(p, 0, w.top), money.best(-q, w.floor, ag.endowment)
	return newDemand(x, t, good.at(x)+money.at(t), p, q)
}

// parabola is linear·z − square·z².
type parabola struct{ linear, square float64 }

// parabolas splits αU into its part in x and its part in t.
func parabolas(weight float64, ag agent) (good, money parabola) {
	return parabola{weight * ag.params[0], weight * ag.params[1]},
		parabola{-weight * ag.params[2], weight * ag.params[3]}
}

func (p parabola) at(z float64) float64 { return economy.Saturate(z * (p.linear - p.square*z)) }

func (p parabola) slope(z float64) float64 { return p.linear - 2*p.square*z }

// best maximises the parabola less price·z on [lo, hi], which holds 0. Where
// every z is as good, it is 0.
func (p parabola) best(price, lo, hi float64) float64 {
	if p.linear == price {
		return 0
	}
	return min(max((p.linear-price)/(2*math.Abs(p.square)), lo), hi) // Abs, as a parameter may be −0
}
