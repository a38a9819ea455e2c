package crossing

import (
	"cmp"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// This file chooses which values to ask about. A poor choice costs rounds, but cannot make
// the root wrong. All distances, errors and widths here are logarithmic.

// guesser holds the estimate of the root, and how far that estimate can be trusted.
type guesser struct {
	guess         float64
	expectedError float64 // how far from the root the guess is expected to be

	// A round with few points either tests the guess or divides the bracket evenly. Each guess
	// that fails doubles the number of rounds that divide before the next guess is tested.
	dividingRounds int // still to be played
	failedGuesses  int

	flat bool // the balance is piecewise constant, so plain bisection needs the fewest points
}

const (
	// ManyPoints is the number of points from which one round can both test a guess and divide the bracket.
	ManyPoints = 8
	// fewestToDivide is the number of points that a dividing round may use, even if it was given fewer.
	fewestToDivide = 3
	// firstError is the expected error of Start: a factor of e², or about 7.
	firstError = 2
	// firstReach keeps the first round within a factor of e¹⁶, or about 10⁷, of Start.
	// That spares the agents extreme quotes, which they may find hard to evaluate.
	firstReach = 16
	// wideBracket is the width from which a bracket is divided more finely near Start: a factor of about 55.
	wideBracket = 4
	// maxDoublings limits the rounds of dividing between two guesses to 2⁶.
	maxDoublings = 6
	// maxExponent is a little below ln(math.MaxFloat64), so that its exponential is finite.
	maxExponent = 700
)

// These say how many rounds a search waits before it asks about the ends of its range.
const (
	endsAtOnce     = 0 // no other value is left to ask about
	endsIfRoomy    = 1 // the round has points to spare
	endsIfDividing = 2 // the round has few points, and guesses have failed
)

// Next returns the values to ask about in the next round, in rising order.
// There are at most n of them, or at most three if n is less than that.
func (b *Bracket) Next(n int) []float64 {
	lo, hi := b.ends()
	values := b.candidates(n)
	for i, value := range values {
		values[i] = numeric.Clamp(value, lo, hi)
	}
	values = slices.DeleteFunc(values, b.isUninformative)
	if len(values) == 0 {
		values = append(b.untriedEnds(endsAtOnce), b.middle())
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// NextWith is Next with some more values that the caller suggests. Those that lie inside the bracket take the place
// of others in a round of many points, and come on top in a round of few.
func (b *Bracket) NextWith(n int, suggested []float64) []float64 {
	suggested = slices.DeleteFunc(suggested, b.isUninformative)
	if n >= ManyPoints {
		n = max(n-len(suggested), ManyPoints)
	}
	values := append(b.Next(n), suggested...)
	slices.Sort(values)
	return slices.Compact(values)
}

// IsFlat reports whether the last round showed the balance to be constant on one side of the root.
func (b *Bracket) IsFlat() bool { return b.flat }

// candidates picks the strategy for a round of about n points, and returns the values that the strategy proposes.
// They may be repeated or lie outside the bracket. It uses up the Hints, which are values that the caller has
// suggested.
func (b *Bracket) candidates(n int) []float64 {
	hints := slices.DeleteFunc(b.Hints, b.isUninformative)
	b.Hints = nil
	switch lo, hi := b.ends(); {
	case b.Whole && hi-lo < float64(n): // every whole number that is left fits in this round
		var all []float64
		for k := lo; k <= hi; k++ {
			all = append(all, k)
		}
		return all
	case n >= ManyPoints: // there is room for every strategy at once
		values := slices.Concat(hints[:min(len(hints), n/2)], b.untriedEnds(endsIfRoomy))
		if b.rounds > 0 {
			values = append(values, b.aroundGuess((n-len(values))/4)...)
		}
		return append(values, b.divide(n-len(values))...)
	case len(hints) > 0:
		return hints[:min(len(hints), max(n, fewestToDivide))]
	case b.flat: // the balance is piecewise constant, so bisect with a single point
		return b.divide(1)
	case b.dividingRounds > 0: // guesses have failed lately
		values := b.untriedEnds(endsIfDividing)
		return append(values, b.divide(max(n, fewestToDivide)-len(values))...)
	}
	return b.aroundGuess(1) // one pair of values
}

// isUninformative reports whether an answer at this value could not narrow the
// bracket, because the value lies outside it or is an end that has been asked about.
func (b *Bracket) isUninformative(value float64) bool {
	lo, hi := b.ends()
	aboveLo := value > lo || value == lo && b.Lo == nil
	belowHi := value < hi || value == hi && b.Hi == nil
	return !aboveLo || !belowHi
}

// middle returns the arithmetic middle of the bracket, rounded down in a whole range.
func (b *Bracket) middle() float64 {
	lo, hi := b.ends()
	if b.Whole {
		return math.Floor(lo/2 + hi/2)
	}
	return lo/2 + hi/2
}

// untriedEnds returns the ends of the range that still bound the bracket, once the search has had so
// many rounds. Only an answer at the very end can prove that the root lies there. Two likely ends
// are returned without that wait: the least whole number, and a Top at which the search started.
func (b *Bracket) untriedEnds(afterRounds int) (ends []float64) {
	if b.Lo == nil && (b.rounds >= afterRounds || b.Whole) {
		ends = append(ends, b.Least)
	}
	if b.Hi == nil && (b.rounds >= afterRounds || b.Start == b.Top) {
		ends = append(ends, b.Top)
	}
	return ends
}

// aroundGuess returns pairs of values, one on each side of the guess, in the hope that a pair encloses
// the root. A single pair lies at the expected error. Several pairs are spaced geometrically, from
// one that is narrow enough to end the search out to the expected error.
func (b *Bracket) aroundGuess(pairs int) (values []float64) {
	nearest := max(b.Tolerance/8, numeric.Epsilon) // such a pair is half as wide as Done requires
	if b.Whole {
		nearest = 0.5 / (b.guess + 1) // half a unit
	}
	furthest := max(min(b.expectedError, b.width()/4), nearest)
	for k := range pairs {
		distance := furthest
		if pairs > 1 {
			distance = nearest * math.Pow(furthest/nearest, float64(k)/float64(pairs-1))
		}
		values = append(values, b.valueAt(b.guess, -distance), b.valueAt(b.guess, distance))
	}
	return values
}

// divide returns n values that cut the bracket into parts of equal logarithmic width. A wide bracket is
// cut evenly in asinh(distance from Start) instead, which is finer near Start, where the root is likelier to be.
func (b *Bracket) divide(n int) []float64 {
	lo, hi := b.ends()
	from, to := math.Asinh(b.distance(b.Start, lo)), math.Asinh(b.distance(b.Start, hi))
	if b.rounds == 0 {
		from, to = max(from, -math.Asinh(firstReach)), min(to, math.Asinh(firstReach))
	}
	values := make([]float64, n)
	for k := range values {
		fraction := float64(k+1) / float64(n+1)
		if b.width() > wideBracket {
			values[k] = b.valueAt(b.Start, math.Sinh(from+fraction*(to-from)))
		} else {
			values[k] = b.valueAt(lo, fraction*b.width())
		}
	}
	return values
}

// updateGuess estimates the root and its error anew, after a round that left this fraction of the
// bracket's width. If guessing is not paying off, it schedules some rounds of dividing instead.
func (b *Bracket) updateGuess(fractionLeft float64) {
	oldGuess, oldError := b.guess, b.expectedError
	b.guess = b.estimate()
	// The error of linear interpolation grows with the square of the distance that it spans.
	moved := math.Abs(b.distance(oldGuess, b.guess))
	b.expectedError = min(moved*min(moved, 1)/2, b.width()*b.width())

	// A guess has paid off if the bracket, or else the expected error, has shrunk to a quarter.
	bracketStalled := fractionLeft > 0.25
	guessImproved := b.expectedError < oldError/4 && moved > 0
	switch {
	case b.dividingRounds > 0:
		b.dividingRounds--
		b.expectedError = min(b.width()/8, b.width()*b.width())
	case bracketStalled && !guessImproved && b.rounds > 1:
		b.dividingRounds = 1 << min(b.failedGuesses, maxDoublings)
		b.failedGuesses++
	}
}

// estimate guesses the root by the secant method. It tries the pair of points that forms the
// bracket and the neighbouring pair on each side, and takes the secant whose root is nearest to its
// own two points. If no secant has its root in the bracket, it returns the bracket's logarithmic middle.
func (b *Bracket) estimate() float64 {
	lo, hi := b.ends()
	indexOfHi, _ := slices.BinarySearchFunc(b.points, hi, func(p Point, at float64) int { return cmp.Compare(p.At, at) })
	best, leastError := b.valueAt(lo, b.width()/2), math.Inf(1)
	for k := max(indexOfHi-2, 0); k <= indexOfHi && k+1 < len(b.points); k++ {
		p, q := b.points[k], b.points[k+1]
		root := b.secantRoot(p, q)
		if b.Lo == nil || b.Hi == nil {
			root = numeric.Clamp(root, lo, hi)
		}
		// A secant's error grows with the product of the distances to its two points.
		likelyError := math.Abs(b.distance(p.At, root) * b.distance(q.At, root))
		if root >= lo && root <= hi && likelyError < leastError {
			best, leastError = root, likelyError
		}
	}
	return best
}

// secantRoot returns the value at which the secant through two points is in balance, or NaN if the balance does not
// fall from p to q. Where all four sides are positive it works in logarithms, in which a power law is exactly
// linear. It also returns NaN if a side has overflowed (is saturated), because its true size is unknown.
func (b *Bracket) secantRoot(p, q Point) float64 {
	if economy.Saturated(p.For + p.Against + q.For + q.Against) {
		return math.NaN()
	}
	atP, atQ := p.Net(), q.Net()
	logarithmic := min(p.For, p.Against, q.For, q.Against) > 0
	if logarithmic {
		atP, atQ = numeric.LogDistance(p.Against, p.For), numeric.LogDistance(q.Against, q.For)
	}
	switch falls, fraction := atP > atQ, atP/(atP-atQ); {
	case !falls:
		return math.NaN()
	case logarithmic && !b.Whole:
		return b.valueAt(p.At, numeric.Clamp(fraction*b.distance(p.At, q.At), -maxExponent, maxExponent))
	case logarithmic: // as valueAt does, but without rounding to a whole number
		return (p.At+1)*math.Exp(fraction*b.distance(p.At, q.At)) - 1
	default:
		return p.At + fraction*(q.At-p.At)
	}
}
