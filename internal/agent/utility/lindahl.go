package utility

import (
	"math"

	"publicgood/internal/economy"
)

// worth returns x times the agent's own price for the good, from its slopes.
func worth(x, dx, dt float64) float64 {
	switch {
	case dx == 0:
		return 0
	case dt >= 0: // money is worth nothing
		return math.Copysign(math.Inf(1), dx)
	case math.IsInf(dt, -1):
		return 0
	}
	return x * (dx / -dt)
}

// sloped is a form whose payment can jump as the level moves.
type sloped interface {
	slopes(w *worker, a agent, x, t float64) (dx, dt float64)
}

// checkJump examines an agent whose Lindahl payment differs between the levels
// of a settlement. At a kink in its utility, every payment in between suits it
// too. But if its demand bends backwards, the payment leaps from one solution
// to another, and a blend of the two is no equilibrium.
func (w *worker) checkJump(f sloped, a agent, blends []economy.Blend, answers []economy.Answer) {
	least, most := -1, -1
	for j, answer := range answers {
		if blends[j].Pay == 0 {
			continue
		}
		if least < 0 || answer.Contribution < answers[least].Contribution {
			least = j
		}
		if most < 0 || answer.Contribution > answers[most].Contribution {
			most = j
		}
	}
	if least < 0 {
		return
	}
	const tight = 1e-6
	low, high := answers[least].Contribution, answers[most].Contribution
	xLow, xHigh := blends[least].Level, blends[most].Level
	if high-low <= tight*max(-low, high) || math.Abs(xHigh-xLow) > tight*xLow {
		return
	}
	for _, part := range []float64{0.01, 0.5, 0.99} {
		t := low + part*(high-low)
		excess := func(x float64) float64 {
			dx, dt := f.slopes(w, a, x, t)
			return t - worth(x, dx, dt)
		}
		if slack := 1e-9 * math.Abs(t); excess(xLow) < -slack || excess(xHigh) > slack {
			w.fail(refuse("utility", "gives no price at which the agent would buy the level %.6g that the others want, "+
				"as its demand bends backwards there: use the welfare outcome, or min_contribution: 0", xLow))
			return
		}
	}
}
