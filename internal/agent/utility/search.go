package utility

import (
	"math"

	"publicgood/internal/numeric"
)

// trial is one step of a search: what a little more z gains and loses there.
type trial struct{ z, gain, loss float64 }

func (t trial) excess() float64 { return t.gain - t.loss }

// balanced reports whether gain and loss differ by rounding only.
func (t trial) balanced() bool {
	return math.Abs(t.excess()) <= 0x1p-49*math.Abs(t.loss) && numeric.Finite(t.loss)
}

// spacing is the scale on which a search expects to find straight lines.
type spacing bool

const (
	linear spacing = false
	// logarithmic plots ln(gain/loss) against ln(offset + z). The slopes of
	// logarithms and powers are then straight, and are solved in one step.
	logarithmic spacing = true
)

// axis is the range of a search.
type axis struct {
	lo, hi  float64
	offset  float64
	natural float64 // the likely size of z
	spacing spacing
}

// resolution is the relative width of a bracket that is closed.
const resolution = 0x1p-51

// cross finds where the excess of gain over loss turns from positive to
// negative, starting from two trials. It returns the trials just left and right
// of that place, or one trial twice if it is balanced or at an end of the axis.
// If the axis holds 0, that must be the first trial.
//
// It takes secant steps while they shrink fast enough, as Brent's method does,
// and otherwise bisects. So it needs no second derivative, and closes on a kink
// as surely as on a smooth root.
func (ax *axis) cross(best, other trial, try func(z float64) trial) (left, right trial) {
	if best.balanced() {
		return best, best
	}
	b := bracket{left: trial{z: ax.lo}, right: trial{z: ax.hi}, reach: 2}
	b.narrow(best)
	stride, strideBefore := math.Inf(1), math.Inf(1)
	nudge := resolution
	for {
		// Here other is the latest trial.
		if other.balanced() && other.z >= b.left.z && other.z <= b.right.z {
			return other, other
		}
		b.narrow(other)
		if math.Abs(other.excess()) <= math.Abs(best.excess()) {
			best, other = other, best
		}
		if b.closed() {
			return b.ends()
		}
		z, size := ax.secant(best, other)
		if least := nudge * math.Abs(best.z); math.Abs(z-best.z) < least || math.Abs(other.z-best.z) < least {
			// Rounding hides the slope. Step just past the root, to close the bracket.
			z, size = best.z+math.Copysign(least, best.excess()), 0
			nudge *= 8
		}
		if z > b.left.z && z < b.right.z && (size < strideBefore/2 || size == 0) {
			stride, strideBefore = size, stride
		} else {
			z = b.split(ax.natural)
			stride, strideBefore = math.Inf(1), math.Inf(1)
		}
		other = try(z)
	}
}

// secant returns where the line through two trials crosses 0, which may be NaN,
// and the length of that step from a on the axis's own scale.
func (ax *axis) secant(a, b trial) (z, size float64) {
	from := ax.offset + a.z
	if ratio := a.gain / a.loss; ax.spacing == logarithmic && a.loss > 0 && ratio > 0 && b.gain > 0 {
		step := math.Log(ratio) / math.Log(a.gain/b.gain) * math.Log1p((b.z-a.z)/from)
		if step < -0.5 {
			return from*math.Exp(step) - ax.offset, -step
		}
		return a.z + from*math.Expm1(step), math.Abs(step)
	}
	step := a.excess() / (a.excess() - b.excess()) * (b.z - a.z)
	return a.z + step, math.Abs(step / from)
}

// bracket holds the crossing. An end that has not been tried is the axis's own.
type bracket struct {
	left, right           trial
	leftTried, rightTried bool
	reach                 float64 // how far from the natural size the next split may go
}

func (b *bracket) narrow(t trial) {
	switch {
	case t.z < b.left.z || t.z > b.right.z:
	case t.excess() > 0:
		b.left, b.leftTried = t, true
	default:
		b.right, b.rightTried = t, true
	}
}

func (b *bracket) closed() bool {
	width := b.right.z - b.left.z
	if !b.leftTried || !b.rightTried {
		return width == 0
	}
	return width <= resolution*math.Abs(b.left.z) || width <= math.SmallestNonzeroFloat64
}

func (b *bracket) ends() (left, right trial) {
	switch {
	case !b.leftTried:
		return b.right, b.right
	case !b.rightTried:
		return b.left, b.left
	}
	return b.left, b.right
}

// split returns an end that is still untried, as answers often lie there, and
// otherwise the geometric middle. A bracket may span 600 decades, so the middle
// is held near the natural size at first.
func (b *bracket) split(natural float64) float64 {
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
	if large <= 4*max(small, math.SmallestNonzeroFloat64) {
		return b.left.z + (b.right.z-b.left.z)/2
	}
	middle := math.Sqrt(max(small, math.SmallestNonzeroFloat64)) * math.Sqrt(large)
	anchor := min(max(natural, small), large)
	middle = min(max(middle, anchor/b.reach), anchor*b.reach)
	b.reach *= b.reach
	return math.Copysign(middle, b.left.z+b.right.z)
}

// byBalance returns first the one of two trials whose gain and loss are nearer to each other.
func byBalance(left, right trial) (near, far trial) {
	if math.Abs(right.excess()) < math.Abs(left.excess()) {
		return right, left
	}
	return left, right
}

func closer(left, right trial) trial {
	near, _ := byBalance(left, right)
	return near
}
