// Package crossing finds the root of a falling function: the least value of one unknown at which
// a [Balance] is no longer in favour of more. Every rule that has one unknown at a time uses it.
// It assumes no scale and no smoothness. Guesses speed it up, but only answers narrow its bracket.
package crossing

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Point is a value of the unknown that has been asked about, with the balance there.
type Point struct {
	At float64
	Balance
}

// Range says where and how finely to look for the root.
type Range struct {
	Least, Top float64 // positive, except that Least may be 0 if the range is Whole
	Whole      bool    // only whole numbers count
	Start      float64 // where to look first
	Tolerance  float64 // the relative error allowed in the root
	Noise      float64 // the relative difference between For and Against that may be rounding
}

// Bracket narrows around the root. Call Next and Learn in turn until Done.
type Bracket struct {
	Range
	// Lo is the highest point at which more is known to be wanted, and Hi is the
	// next point above Lo. Each is nil until such a point has been found.
	Lo, Hi *Point
	// Hints are values to ask about in the next round, if they lie inside the bracket.
	Hints []float64

	points []Point // in rising order
	rounds int
	guesser
}

// New returns a bracket that spans the whole range.
func New(r Range) *Bracket {
	r.Start = numeric.Clamp(r.Start, r.Least, r.Top)
	return &Bracket{Range: r, guesser: guesser{guess: r.Start, expectedError: firstError}}
}

// PointsPerRound returns how many points a round should ask about, for a roster of this size. Each
// point costs the hosts a pass over all the agents, and each round costs a wait on the network.
// So a small roster gets many points in few rounds, and a large one gets few points in more rounds.
func PointsPerRound(agents int) int {
	switch {
	case agents <= 1000:
		return economy.MaxQuotes
	case agents < 50_000:
		return 9
	}
	return 2
}

// Sign is 1 if more is wanted at p, −1 if less is wanted, and 0 if the difference may be rounding. Two sides that
// have overflowed (are saturated) may look even when they are not, so they are compared exactly.
func (r Range) Sign(p Point) int {
	if p.IsEven(r.Noise) && !economy.Saturated(p.For) {
		return 0
	}
	return cmp.Compare(p.For, p.Against)
}

// Points returns every point learnt so far, in rising order. The caller must not modify them.
func (b *Bracket) Points() []Point { return b.points }

// Learn takes the answers of one round, narrows the bracket by them, and updates the guess at the root.
func (b *Bracket) Learn(points []Point) {
	oldWidth, oldLo, oldHi := b.width(), b.Lo, b.Hi
	lo, hi := b.ends()
	b.points = slices.Concat(b.points, points) // a new slice, since oldLo and oldHi point into the old one
	slices.SortStableFunc(b.points, func(p, q Point) int { return cmp.Compare(p.At, q.At) })
	b.points = slices.CompactFunc(b.points, func(p, q Point) bool { return p.At == q.At })
	b.Lo, b.Hi = b.firstCrossing(lo, hi)
	b.rounds++
	b.flat = b.Lo != nil && b.Hi != nil && (movedWithSameBalance(oldLo, b.Lo) || movedWithSameBalance(oldHi, b.Hi))
	b.updateGuess(b.width() / oldWidth)
}

// firstCrossing scans the known points in [from, to]. It returns the first one at which
// no more is wanted as hi, and the one before that as lo. Either is nil if there is none.
func (b *Bracket) firstCrossing(from, to float64) (lo, hi *Point) {
	for k := range b.points {
		switch p := &b.points[k]; {
		case p.At < from || p.At > to:
		case b.Sign(*p) > 0:
			lo = p
		default:
			return lo, p
		}
	}
	return lo, nil
}

// movedWithSameBalance reports whether an end of the bracket moved while the ratio of For to Against
// stayed the same. The balance is then piecewise constant, as a count of votes is, and interpolation is useless.
func movedWithSameBalance(before, now *Point) bool {
	return before != nil && before.At != now.At &&
		numeric.Within(before.For*now.Against, now.For*before.Against, numeric.Resolution)
}

// Done reports whether the root is found: the bracket is narrower than the
// tolerance, or the answers show that the root lies at an end of the range.
func (b *Bracket) Done() bool {
	switch lo, hi := b.ends(); {
	case b.Lo == nil || b.Hi == nil:
		return b.rounds > 0 && lo == hi
	case b.Whole:
		return hi-lo <= 1
	default:
		return numeric.Within(lo, hi, max(b.Tolerance/2, 2*numeric.Epsilon))
	}
}

// ends returns the values between which the root lies. An end of the range stands in for a missing Lo or Hi.
func (b *Bracket) ends() (lo, hi float64) {
	lo, hi = b.Least, b.Top
	if b.Lo != nil {
		lo = b.Lo.At
	}
	if b.Hi != nil {
		hi = b.Hi.At
	}
	return lo, hi
}

// width returns the logarithmic distance between the ends of the bracket.
func (b *Bracket) width() float64 { return b.distance(b.ends()) }

// distance returns ln(to/from), with all its digits even if the two values are close.
// In a whole range both values are first raised by 1, so that 0 has a logarithm.
func (r Range) distance(from, to float64) float64 {
	if r.Whole {
		from, to = from+1, to+1
	}
	if d := math.Log1p((to - from) / from); math.Abs(d) < 1 {
		return d
	}
	return numeric.LogDistance(from, to)
}

// valueAt is the inverse of distance: it returns the value that lies at a
// logarithmic distance from another. In a whole range it rounds to a whole number.
func (r Range) valueAt(from, distance float64) float64 {
	switch {
	case r.Whole:
		return math.Round(from + (from+1)*math.Expm1(distance))
	case math.Abs(distance) < 1:
		return from + from*math.Expm1(distance)
	}
	return from * math.Exp(distance/2) * math.Exp(distance/2) // Exp(distance) alone might overflow
}

// Root returns the best estimate of the root. Normally it interpolates between the ends of the
// bracket. If the balance jumps there, the root is a kink, and Root returns the number in the bracket
// that has the fewest digits, because people put kinks at round numbers.
func (b *Bracket) Root() float64 {
	lo, hi := b.ends()
	switch {
	case b.Lo == nil && b.Hi == nil:
		return b.guess
	case b.Hi == nil:
		return lo
	case b.Lo == nil || b.Whole:
		return hi
	case b.closedOnJump():
		return roundest(lo, hi)
	}
	ofLo, ofHi := Weights(b.Lo.Net(), b.Hi.Net())
	return numeric.Clamp(ofLo*lo+ofHi*hi, lo, hi)
}

// closedOnJump reports whether the bracket has closed while the balance at its lower end is still far
// from even. Under a coarse tolerance a steep curve looks just the same, so it then reports false.
func (b *Bracket) closedOnJump() bool {
	return b.Done() && !b.Lo.IsEven(numeric.Magnification*b.Tolerance) && b.Tolerance <= numeric.SearchSlack
}

// roundest returns the number in [lo, hi] that has the fewest significant decimal digits.
func roundest(lo, hi float64) float64 {
	const float64Digits = 17
	for decimals := range float64Digits {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(lo/2+hi/2, 'e', decimals, 64), 64)
		if rounded >= lo && rounded <= hi {
			return rounded
		}
	}
	return hi
}
