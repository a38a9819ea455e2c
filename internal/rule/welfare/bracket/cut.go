package bracket

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// box is the pair of brackets, on the level and on the price.
//
// The optimum z* = (x*, q*) is a saddle point of a function that is concave in x
// and convex in q, and a sample's excesses are that function's slopes. So every
// sample z cuts the plane in two, and z* lies on the side where
//
//	excess[level]·(x* − x) + excess[price]·(q* − q) ≥ 0.
//
// Eliminating one unknown, between two cuts or between a cut and that unknown's
// bracket, bounds the other. Nothing else ever narrows the box.
type box [2]axis

// narrow applies the cuts of the samples, of which the last fresh are new.
func (b *box) narrow(samples []sample, fresh int, tolerance float64) {
	noise := numeric.Clamp(tolerance/256, numeric.Resolution, numeric.AnswerNoise)
	for n := len(samples) - fresh; n < len(samples); n++ {
		for o := range n {
			b.cutPair(level, &samples[n], &samples[o], noise)
			b.cutPair(price, &samples[n], &samples[o], noise)
		}
	}
	// A narrower bracket on either unknown makes single cuts bite on the other.
	for range 3 {
		for n := range samples {
			b.cutSingle(level, &samples[n], noise)
			b.cutSingle(price, &samples[n], noise)
		}
	}
}

// cutSingle bounds unknown i by one sample and the other unknown's bracket.
func (b *box) cutSingle(i int, s *sample, noise float64) {
	j := other(i)
	if s.excess[i] == 0 || economy.Saturated(s.size[j]) {
		return
	}
	room := 0.0 // how far the other unknown can follow its excess
	switch {
	case s.excess[j] > 0:
		room = min(b[j].hi*(1+noise), b[j].most) - s.at[j]
	case s.excess[j] < 0:
		room = s.at[j] - max(b[j].lo*(1-noise), b[j].least)
	}
	if room <= 0 {
		b[i].bound(s.excess[i], s.at[i])
	} else if excess := math.Abs(s.excess[i]) - noise*s.size[i]; excess > 0 {
		reach := mulDiv(math.Abs(s.excess[j])+noise*s.size[j], room, excess)
		b[i].bound(s.excess[i], s.at[i]-math.Copysign(reach, s.excess[i]))
	}
}

// cutPair bounds unknown i by two samples whose excesses in the other are opposed.
func (b *box) cutPair(i int, up, down *sample, noise float64) {
	j := other(i)
	if up.excess[j] < 0 {
		up, down = down, up
	}
	if up.excess[j] <= 0 || down.excess[j] >= 0 || !up.exact() || !down.exact() {
		return
	}
	m := cancel(j, up, down)
	if min(m.wa, m.wb) < 1e-290 {
		return // a weight has underflowed
	}
	excessUp, excessDown := m.wa*up.excess[i], m.wb*down.excess[i]
	excess, apart := excessUp+excessDown, down.at[i]-up.at[i]
	if excess == 0 || apart != 0 && math.Abs(excess) < 1e-3*math.Abs(excessUp) {
		return // the cuts are all but parallel, and noise decides where they cross
	}
	room := down.at[j] - up.at[j] + numeric.Resolution*up.at[j]
	if apart == 0 && numeric.Within(up.at[j], down.at[j], numeric.Resolution) && steady(up.excess[i], down.excess[i], math.Sqrt(noise)/2*up.size[i]) {
		room = 0 // or the cuts on the two sides of a jump would never meet
	}
	margin := noise * (m.of(up.size[i], down.size[i])*math.Abs(apart) + m.of(up.size[j], down.size[j])*math.Abs(room))
	if v := up.at[i] + (excessDown*apart-m.wa*up.excess[j]*room-margin)/excess; numeric.Finite(v) {
		b[i].bound(excess, v)
	}
}

// steady reports whether an excess is beyond doubt between two quotes that are too
// close to tell apart: it keeps its sign, or moves so little as to be straight.
func steady(a, b, little float64) bool {
	return min(a, b) >= 0 || max(a, b) <= 0 || math.Abs(a-b) <= little
}

// mulDiv returns a·b/c, with no overflow or underflow on the way.
func mulDiv(a, b, c float64) float64 {
	fa, ea := math.Frexp(a)
	fb, eb := math.Frexp(b)
	fc, ec := math.Frexp(c)
	return math.Ldexp(fa*fb/fc, ea+eb-ec)
}

// area measures what is left to search.
func (b *box) area() float64 {
	return max(b[level].width(), finestSpread) * max(b[price].width(), finestSpread)
}
