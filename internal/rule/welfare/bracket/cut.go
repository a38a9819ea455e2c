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

const (
	// singleCutPasses is how often the single cuts are repeated. Each pass may narrow one
	// unknown's bracket, which lets the next pass narrow the other's.
	singleCutPasses = 3
	// nearlyParallel is the fraction of an excess that must be left when two cuts are combined.
	// With less, the cuts are almost parallel, and noise decides where they cross.
	nearlyParallel = 1 / numeric.Magnification
	// noisePerTolerance is the error that a cut allows in an answer, as a fraction
	// of the tolerance. It is small, so that a bracket can still close to the tolerance.
	noisePerTolerance = 1.0 / 256
)

// applyCuts narrows the brackets on the level and the price by the samples' cuts. A cut is the half-plane to which
// one sample confines the optimum. The last fresh samples are new: applyCuts combines each of those with every
// earlier sample, and then each sample with the brackets.
func (b *box) applyCuts(samples []sample, fresh int, tolerance float64) {
	noise := numeric.Clamp(tolerance*noisePerTolerance, numeric.Resolution, numeric.AnswerNoise)
	for n := len(samples) - fresh; n < len(samples); n++ {
		for earlier := range n {
			b.cutPair(level, &samples[n], &samples[earlier], noise)
			b.cutPair(price, &samples[n], &samples[earlier], noise)
		}
	}
	for range singleCutPasses {
		for n := range samples {
			b.cutSingle(level, &samples[n], noise)
			b.cutSingle(price, &samples[n], noise)
		}
	}
}

// cutSingle narrows the bracket on unknown i, the level or the price, by one sample. The sample's excess in an
// unknown is positive where that unknown should rise. The optimum lies in the direction of the excess in i, unless
// the other unknown makes up for that by moving in the direction of its own excess. The other unknown's bracket
// limits that move, and so limits how far back unknown i can lie. If the other excess has overflowed, its size is
// unknown and nothing is proven.
func (b *box) cutSingle(i int, s *sample, noise float64) {
	j := other(i)
	if s.excess[i] == 0 || economy.Saturated(s.size[j]) {
		return
	}
	room := 0.0 // how far the other unknown can move in the direction of its excess
	switch {
	case s.excess[j] > 0:
		room = min(b[j].hi*(1+noise), b[j].most) - s.at[j]
	case s.excess[j] < 0:
		room = s.at[j] - max(b[j].lo*(1-noise), b[j].least)
	}
	if room <= 0 {
		b[i].narrow(s.excess[i], s.at[i])
	} else if leastExcess := math.Abs(s.excess[i]) - noise*s.size[i]; leastExcess > 0 {
		back := mulDiv(math.Abs(s.excess[j])+noise*s.size[j], room, leastExcess)
		b[i].narrow(s.excess[i], s.at[i]-math.Copysign(back, s.excess[i]))
	}
}

// cutPair narrows the bracket on unknown i, the level or the price, by two samples that call for moving the other
// unknown in opposite directions. Each sample confines the optimum to a half-plane, its cut. cutPair adds the two
// cuts with the weights that eliminate the other unknown, which leaves an inequality in unknown i alone. The bound
// is loosened by as much as the relative noise in the answers could shift it. A pair is skipped if its figures
// overflow or underflow, or if its cuts are so nearly parallel that noise decides where they cross.
func (b *box) cutPair(i int, up, down *sample, noise float64) {
	j := other(i)
	if up.excess[j] < 0 {
		up, down = down, up
	}
	if up.excess[j] <= 0 || down.excess[j] >= 0 || !up.exact() || !down.exact() {
		return
	}
	m := mixToCancel(j, up, down)
	if min(m.wa, m.wb) < numeric.NearUnderflow {
		return
	}
	excessUp, excessDown := m.wa*up.excess[i], m.wb*down.excess[i]
	excess, apart := excessUp+excessDown, down.at[i]-up.at[i]
	if excess == 0 || apart != 0 && math.Abs(excess) < nearlyParallel*math.Abs(excessUp) {
		return
	}
	otherApart := down.at[j] - up.at[j] + numeric.Resolution*up.at[j]
	sameQuote := apart == 0 && numeric.Within(up.at[j], down.at[j], numeric.Resolution)
	if sameQuote && canInterpolate(up.excess[i], down.excess[i], math.Sqrt(noise)/2*up.size[i]) {
		otherApart = 0 // otherwise the cuts on the two sides of a jump would never meet
	}
	margin := noise * (m.of(up.size[i], down.size[i])*math.Abs(apart) + m.of(up.size[j], down.size[j])*math.Abs(otherApart))
	if bound := up.at[i] + (excessDown*apart-m.wa*up.excess[j]*otherApart-margin)/excess; numeric.Finite(bound) {
		b[i].narrow(excess, bound)
	}
}

// canInterpolate reports whether the sign of an excess can be trusted between two quotes that are too close
// to tell apart, where it is a and b. It can if the sign is the same at both, or if the
// excess changes by no more than little, so that it is as good as linear in between.
func canInterpolate(a, b, little float64) bool {
	return min(a, b) >= 0 || max(a, b) <= 0 || math.Abs(a-b) <= little
}

// mulDiv returns a·b/c. It handles the exponents separately, so that a·b cannot overflow or underflow on the way.
func mulDiv(a, b, c float64) float64 {
	fractionA, exponentA := math.Frexp(a)
	fractionB, exponentB := math.Frexp(b)
	fractionC, exponentC := math.Frexp(c)
	return math.Ldexp(fractionA*fractionB/fractionC, exponentA+exponentB-exponentC)
}

// area measures what is left to search, as the product of the two brackets' widths. A closed
// bracket counts as very narrow and not as 0, so that progress in the other one still shows.
func (b *box) area() float64 {
	return max(b[level].width(), finestSpread) * max(b[price].width(), finestSpread)
}
