package utility

import (
	"math"

	"publicgood/internal/numeric"
)

// bestAt maximises αU + q·t at the level x.
func (s *surface) bestAt(x, q float64) (t float64, best tangent) {
	if s.isLinear() {
		best = s.recall(x, 0, s.endowment)
		if tie := (trial{gain: -s.weight * best.dt, loss: q}); !tie.balanced() {
			t = linearContribution(tie.gain, q, s.floor, s.endowment)
		}
		best.u += best.dt * t
		return t, best
	}
	if t, best, found := s.bestByInverse(x, q); found {
		return t, best
	}
	near, far := s.findPayment(x, s.endowment/2, logarithmic, func(_ float64, at tangent) (gain, loss float64) { return -s.weight * at.dt, q })
	best = s.recall(x, near.t, near.y)
	// At a kink, the slope in x is the mixture of the two sides' that balances gain
	// and loss, which makes it a supergradient of the maximised function.
	if part := 1 / (1 - far.excess/near.excess); far != near && part > 0 {
		if other := s.recall(x, far.t, far.y).dx; numeric.Finite(other) {
			best.dx = (1-part)*best.dx + part*other
		}
	}
	return near.t, best
}

// bestByInverse is bestAt for a formula whose slope in t can be solved for t. It
// tests what it finds, as the inverse may take the wrong root or lose digits.
func (s *surface) bestByInverse(x, q float64) (t float64, best tangent, found bool) {
	if s.formula == nil || !s.formula.Solvable() {
		return 0, best, false
	}
	t, y := s.evaluator.SolveSlope(x, -q/s.weight)
	switch y -= s.subsistence.Kept; {
	case t > s.floor && y > 0:
		best = s.tangentAt(x, t, y)
		// Where the slope is steep or its terms cancel, no t balances to the last digits.
		root := trial{gain: -s.weight * best.dt, loss: q}
		return t, best, root.balanced() || math.Abs(root.excess()) <= 8*s.weight*s.evaluator.SlopeNoise()
	case t <= s.floor || -s.weight*s.recall(x, 0, s.endowment).dt > q: // with no root in range, the best is at an end
		best = s.recall(x, s.floor, s.endowment-s.floor)
		return s.floor, best, -s.weight*best.dt > q
	}
	best = s.recall(x, s.endowment, s.leastKept())
	return s.endowment, best, -s.weight*best.dt < q
}

// split is a division of the endowment, and the excess of gain over loss from keeping more.
type split struct{ t, y, excess float64 }

// findPayment finds the t at which keeping more money stops gaining more than it loses. It
// returns the splits on both sides of that, the answer first. It searches in y above
// t = w/2 and in −t below, so that whichever of the two is small keeps all its digits.
func (s *surface) findPayment(x, guess float64, spacing spacing, weigh func(t float64, at tangent) (gain, loss float64)) (near, far split) {
	w := s.endowment
	try := func(z, t, y float64) trial {
		gain, loss := weigh(t, s.recall(x, t, y))
		return trial{z, gain, loss}
	}
	nothing := try(0, 0, w)
	if nothing.balanced() || (nothing.excess() > 0 && s.floor == 0) {
		return split{y: w}, split{y: w}
	}
	// A search would need fifty halvings to close on a kink, so look on both sides of each first.
	for i := 0; s.formula != nil && i < s.formula.Kinks(); i++ {
		t, y := s.evaluator.Kink(i, x)
		y -= s.subsistence.Kept
		const rounding = 0x1p-50
		less := split{t: t + rounding*math.Abs(t), y: y - rounding*y}
		more := split{t: t - rounding*math.Abs(t), y: y + rounding*y}
		if more.t > s.floor && y > 0 {
			less.excess, more.excess = try(0, less.t, less.y).excess(), try(0, more.t, more.y).excess()
			if less.excess > 0 && more.excess < 0 {
				return less, more
			}
		}
	}
	if !(guess > 0 && guess < w/2) {
		guess = w / 2
	}
	half := try(-guess, guess, w-guess)
	if nothing.excess() >= 0 || half.excess() >= 0 || guess < w/2 {
		transfers := axis{lo: -w / 2, hi: -s.floor, offset: w, natural: w / 2, spacing: spacing}
		near, far := byBalance(transfers.cross(nothing, half, func(z float64) trial { return try(z, 0-z, w+z) }))
		if near.z > transfers.lo || far.z > transfers.lo {
			return split{0 - near.z, w + near.z, near.excess()}, split{0 - far.z, w + far.z, far.excess()}
		}
		half = near
	}
	nothing.z, half.z = w, w/2
	kept := axis{lo: s.leastKept(), hi: w, natural: w / 2, spacing: spacing}
	keeping := func(at trial) split {
		if at.z == kept.lo {
			return split{w, at.z, at.excess()}
		}
		return split{w - at.z, at.z, at.excess()}
	}
	left, right := byBalance(kept.cross(nothing, half, func(y float64) trial { return try(y, keeping(trial{z: y}).t, y) }))
	return keeping(left), keeping(right)
}
