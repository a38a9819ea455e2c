package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// willingnessToPay finds the extra payment e with U(to, t + e) = U(from, t). In other words, it follows the
// indifference curve through (from, t) to the level to. The result is infinite if either level has an infinite
// utility, and −∞ if no compensation makes up for the move.
func (numericalUtility) willingnessToPay(s *setting, a *agent, from, to, t float64) float64 {
	f := newSurface(s, a)
	before, _ := f.valueAt(from, t)
	after, dt := f.valueAt(to, t)
	switch {
	case math.IsInf(before, -1) && math.IsInf(after, -1): // the higher level is at least nearer to subsistence
		return math.Copysign(math.Inf(1), to-from)
	case math.IsInf(before, 0) || math.IsInf(after, 0):
		return after - before
	}
	extra, exists := f.paymentForUtility(before, point{to, t, tangent{u: after, dt: dt}})
	if !exists {
		return math.Inf(-1)
	}

	// Over a short step the two utilities share most of their digits, so their difference is inaccurate.
	// Integrating the slopes is then more accurate. Its result is taken if it agrees to within that noise.
	noise := utilityRounding * math.Abs(before/dt) // in money
	isNoisy := noise > numeric.AnswerNoise*math.Abs(extra) && numeric.Finite(noise)
	if hasSlopes := min(from, to) > 0 && t+extra >= s.terms.Floor; isNoisy && hasSlopes {
		if bySlopes := f.integrateMarginalRate(from, to, t); math.Abs(bySlopes-extra) <= noise {
			return min(bySlopes, a.endowment-t)
		}
	}
	return extra
}

// paymentForUtility finds the extra payment that brings the utility from its value at start to the target,
// while the level stays the same. A negative payment is compensation, and a positive one is at most the money left.
// exists is false if no compensation is enough to reach the target. The slope in x at start is not used.
func (f *surface) paymentForUtility(target float64, start point) (extra float64, exists bool) {
	w := f.endowment
	try := func(extra float64) trial {
		u, dt := f.valueAt(start.x, start.t+extra)
		// Where more compensation has stopped helping, a utility of +∞ sends the search back towards less.
		if stoppedHelping := math.IsNaN(u) || (start.t+extra < 0 && dt > 0); stoppedHelping {
			u = math.Inf(1)
		}
		return trial{z: extra, gain: u, loss: target}
	}
	extras := axis{lo: -economy.Huge, hi: w - start.t, offset: w, typical: w, scale: linear}
	if f.formula == nil { // each evaluation of a model costs a message, so search a shorter range
		extras.lo = -farthestTransfer * w
	}
	guess := (start.u - target) / -start.dt // one iteration of Newton's method
	if !numeric.Finite(guess) || start.dt > 0 {
		guess = math.Copysign(w/2, start.u-target)
	}
	noExtra := trial{z: 0, gain: start.u, loss: target}
	left, right := extras.bracketRoot(noExtra, try(numeric.Clamp(guess, extras.lo, extras.hi)), try)
	endedWhereHelpStops := math.IsInf(left.gain, 1) && !right.balanced()
	if left.z == extras.lo || endedWhereHelpStops {
		return 0, false
	}
	near, _ := byBalance(left, right)
	return near.z, true
}

// integrateMarginalRate returns the willingness to pay for a short step, from slopes alone. Along an
// indifference curve, dt/dx is the marginal rate of substitution. It integrates that differential
// equation over the step, by a single iteration of the classic fourth-order Runge–Kutta method.
func (f *surface) integrateMarginalRate(from, to, t float64) float64 {
	length := to - from
	// rateAfter returns the marginal rate after a part of the step, if the payment has risen at the given rate.
	rateAfter := func(part, rate float64) float64 {
		paid := numeric.Clamp(t+part*length*rate, max(f.terms.Floor, -economy.Huge), f.endowment)
		return f.marginalRateAt(from+part*length, paid)
	}
	k1 := rateAfter(0, 0)
	k2 := rateAfter(0.5, k1)
	k3 := rateAfter(0.5, k2)
	k4 := rateAfter(1, k3)
	return length * (k1 + 2*k2 + 2*k3 + k4) / 6
}
