package utility

import (
	"math"

	"publicgood/internal/numeric"
)

// trial is one evaluation in the search for a root. At the value z of the unknown, a little more
// z brings the gain and costs the loss. The root is the z at which gain and loss are equal.
type trial struct{ z, gain, loss float64 }

// excess returns the gain less the loss. It is positive left of the root, and negative right of it.
func (t trial) excess() float64 { return t.gain - t.loss }

// balanced reports whether gain and loss differ by rounding only, so that z counts as the root.
func (t trial) balanced() bool {
	return math.Abs(t.excess()) <= balanceRounding*math.Abs(t.loss) && numeric.Finite(t.loss)
}

// byBalance orders two trials, so that the one whose gain and loss are nearer to each other comes first. A search
// ends with a trial on each side of the root, and the first result is the better estimate.
func byBalance(left, right trial) (near, far trial) {
	if math.Abs(right.excess()) < math.Abs(left.excess()) {
		return right, left
	}
	return left, right
}

// scale is the scale on which a search expects its function to be about linear.
type scale bool

const (
	// linear interpolates gain − loss against z.
	linear scale = false
	// logarithmic interpolates ln(gain/loss) against ln(offset + z). The slopes of
	// logarithms and powers are linear on that scale, and so are solved in one iteration.
	logarithmic scale = true
)

// axis is the range [lo, hi] of the unknown z in a search, with hints that make the search faster.
type axis struct {
	lo, hi  float64
	offset  float64 // moves in z are measured relative to offset + z
	typical float64 // the likely magnitude of z
	scale   scale
}

// findRoot returns the z at which gain equals loss, or the end of the axis that is nearest to such a z. The search
// starts from the trials first and second, and try evaluates the gain and the loss at any z. Of the two trials that
// end up around the root, it takes the one whose gain and loss are nearer.
func (ax *axis) findRoot(first, second trial, try func(z float64) trial) float64 {
	near, _ := byBalance(ax.bracketRoot(first, second, try))
	return near.z
}

// bracketRoot finds where the excess of gain over loss turns from positive to negative, starting from
// two trials. It returns the trials just left and right of that place, or one trial twice if that trial is
// balanced or at an end of the axis. If the axis holds 0, the first trial must be at 0.
//
// Like Brent's method, it uses the secant method while the moves shrink fast enough, and otherwise
// bisects. So it needs no derivative of the excess, and it finds a jump as surely as a smooth root.
func (ax *axis) bracketRoot(first, second trial, try func(z float64) trial) (left, right trial) {
	const nudgeGrowth = 8 // each nudge is so many times the last, until one crosses the root
	if first.balanced() {
		return first, first
	}
	b := bracket{left: trial{z: ax.lo}, right: trial{z: ax.hi}, reach: 2}
	b.narrow(first)
	best, latest := first, second
	lastMove, moveBeforeLast := math.Inf(1), math.Inf(1)
	nudge := closedWidth
	for {
		if latest.balanced() && latest.z >= b.left.z && latest.z <= b.right.z {
			return latest, latest
		}
		b.narrow(latest)
		if b.closed() {
			return b.ends()
		}
		other := latest
		if math.Abs(latest.excess()) <= math.Abs(best.excess()) {
			best, other = latest, best
		}
		z, move := ax.secant(best, other)
		if least := nudge * math.Abs(best.z); math.Abs(z-best.z) < least || math.Abs(other.z-best.z) < least {
			// The points are so close that rounding hides the slope. Nudge z past the root, to close the bracket.
			z, move = best.z+math.Copysign(least, best.excess()), 0
			nudge *= nudgeGrowth
		}
		inBracket, converging := z > b.left.z && z < b.right.z, move < moveBeforeLast/2 || move == 0
		if inBracket && converging {
			lastMove, moveBeforeLast = move, lastMove
		} else {
			z = b.bisectionPoint(ax.typical)
			lastMove, moveBeforeLast = math.Inf(1), math.Inf(1)
		}
		latest = try(z)
	}
}

// secant estimates the root by interpolating between two trials on the axis's scale. The estimate may be NaN.
// It also returns the relative size of the move from a to that estimate.
// A logarithmic axis falls back on linear interpolation unless the gains and the loss are positive.
func (ax *axis) secant(a, b trial) (z, move float64) {
	from := ax.offset + a.z
	if ratio := a.gain / a.loss; ax.scale == logarithmic && a.loss > 0 && ratio > 0 && b.gain > 0 {
		logFactor := math.Log(ratio) / math.Log(a.gain/b.gain) * math.Log1p((b.z-a.z)/from)
		// Both results are from·exp(logFactor) − offset. The first keeps
		// its digits after a large fall, and the second after a small change.
		if logFactor < -0.5 {
			return from*math.Exp(logFactor) - ax.offset, -logFactor
		}
		return a.z + from*math.Expm1(logFactor), math.Abs(logFactor)
	}
	change := a.excess() / (a.excess() - b.excess()) * (b.z - a.z)
	return a.z + change, math.Abs(change / from)
}

// bracket is the interval that is known to hold the root. An end that has not been tried is still the axis's own end.
type bracket struct {
	left, right           trial
	leftTried, rightTried bool
	reach                 float64 // the largest factor by which the next bisection may differ from the typical z
}

// narrow makes a trial the bracket's left end if its gain exceeds its loss, since the root then lies to its right,
// and otherwise the right end. It ignores a trial outside the bracket.
func (b *bracket) narrow(t trial) {
	switch {
	case t.z < b.left.z || t.z > b.right.z:
	case t.excess() > 0:
		b.left, b.leftTried = t, true
	default:
		b.right, b.rightTried = t, true
	}
}

// closed reports whether the search is over. Either the two ends are only a rounding
// apart, or a trial at an end of the axis has shown that the root lies beyond that end.
func (b *bracket) closed() bool {
	width := b.right.z - b.left.z
	if !b.leftTried || !b.rightTried {
		return width == 0
	}
	return width <= closedWidth*math.Abs(b.left.z) || width <= math.SmallestNonzeroFloat64
}

// ends returns the trials at the ends of a closed bracket. If only one end was tried, it returns that trial twice.
func (b *bracket) ends() (left, right trial) {
	switch {
	case !b.leftTried:
		return b.right, b.right
	case !b.rightTried:
		return b.left, b.left
	}
	return b.left, b.right
}

// bisectionPoint returns the z to try when the secant method does not help. An untried end comes first, since
// answers often lie at a bound. Then it takes the midpoint of a narrow bracket, or the geometric mean of a wide one.
// A bracket may span 600 decades, so that mean is held within the factor reach of the typical z. Each use squares reach.
func (b *bracket) bisectionPoint(typical float64) float64 {
	const narrowRatio = 4 // of the ends' magnitudes, up to which the two means differ little
	switch {
	case !b.leftTried:
		return b.left.z
	case !b.rightTried:
		return b.right.z
	}
	small, large := math.Abs(b.left.z), math.Abs(b.right.z)
	if small > large {
		small, large = large, small
	}
	if large <= narrowRatio*max(small, math.SmallestNonzeroFloat64) {
		return b.left.z + (b.right.z-b.left.z)/2
	}
	mean := math.Sqrt(max(small, math.SmallestNonzeroFloat64)) * math.Sqrt(large)
	anchor := numeric.Clamp(typical, small, large)
	mean = numeric.Clamp(mean, anchor/b.reach, anchor*b.reach)
	b.reach *= b.reach
	return math.Copysign(mean, b.left.z+b.right.z)
}
