package formula

import "math"

// shape is what is known of a function f on the domain: bounds, and curvature.
//
// A function f ≥ 0 is p-concave if fᵖ/p is concave (ln f, for p = 0), and
// p-convex likewise. So 1-concave is concave, a larger p says more, and any p
// implies quasi-concavity. The exponents follow simple rules under products,
// powers and sums. These prove Cobb-Douglas and CES forms concave, which the
// usual rules of composition cannot.
//
// Where f may be negative, only p = 1 has a meaning.
type shape struct {
	lo, hi    float64
	concavity float64 // the largest p known; −∞ for none, +∞ for a constant
	convexity float64 // the least p known; +∞ for none, −∞ for a constant
}

// roundingSlack lets exponents such as r·(1/r) and 0.3 + 0.7 count as 1.
const roundingSlack = 0x1p-50

var undefined = bounded(math.NaN(), math.NaN())

func bounded(lo, hi float64) shape { return shape{lo, hi, math.Inf(-1), math.Inf(1)} }
func affine(lo, hi float64) shape  { return shape{lo, hi, 1, 1} }
func constant(v float64) shape     { return shape{v, v, math.Inf(1), math.Inf(-1)} }

func (f shape) isDefined() bool  { return f.lo <= f.hi }
func (f shape) isConstant() bool { return f.lo == f.hi && f.concavity > f.convexity }
func (f shape) isConcave() bool  { return f.concavity >= 1-roundingSlack }
func (f shape) isConvex() bool   { return f.convexity <= 1+roundingSlack }

// isPositive reports whether f > 0 inside the domain. A bound of 0 may be
// reached only at the edge if f is p-concave, or if ln f is convex.
func (f shape) isPositive() bool {
	return f.lo > 0 || (f.lo == 0 && f.hi > 0 && (f.concavity > math.Inf(-1) || f.convexity <= 0))
}

// withConcavity records that f is p-concave, as far as its sign allows.
func (f shape) withConcavity(p float64) shape {
	switch {
	case f.lo >= 0:
		f.concavity = p
	case p >= 1-roundingSlack:
		f.concavity = 1
	}
	return f
}

func (f shape) withConvexity(p float64) shape {
	switch {
	case f.lo >= 0:
		f.convexity = p
	case p <= 1+roundingSlack:
		f.convexity = 1
	}
	return f
}

// curved records plain concavity and convexity.
func (f shape) curved(concave, convex bool) shape {
	if concave {
		f.concavity = 1
	}
	if convex {
		f.convexity = 1
	}
	return f
}

// add follows Minkowski's inequality: sums of non-negative functions keep
// p-concavity for p ≥ 1, and p-convexity for p ≤ 1.
func (f shape) add(g shape) shape {
	sum := bounded(f.lo+g.lo, f.hi+g.hi).curved(f.isConcave() && g.isConcave(), f.isConvex() && g.isConvex())
	if f.lo >= 0 && g.lo >= 0 {
		if sum.isConcave() {
			sum.concavity = min(f.concavity, g.concavity)
		}
		if sum.isConvex() {
			sum.convexity = max(f.convexity, g.convexity)
		}
	}
	return sum
}

func (f shape) scale(c float64) shape {
	switch {
	case f.isConstant():
		return constant(c * f.lo)
	case c > 0:
		return shape{c * f.lo, c * f.hi, f.concavity, f.convexity}
	case c < 0:
		return bounded(c*f.hi, c*f.lo).curved(f.isConvex(), f.isConcave())
	case f.isConcave() || f.isConvex(): // so f is finite inside the domain
		return constant(0)
	}
	return bounded(0, 0)
}

// mul follows Hölder's inequality: for p ≥ 0, the 1/p of non-negative factors add.
func (f shape) mul(g shape) shape {
	switch {
	case f.isConstant():
		return g.scale(f.lo)
	case g.isConstant():
		return f.scale(g.lo)
	case f.lo < 0 && f.hi <= 0:
		return f.scale(-1).mul(g).scale(-1)
	case g.lo < 0 && g.hi <= 0:
		return g.mul(f)
	}
	a, b, c, d := times(f.lo, g.lo), times(f.lo, g.hi), times(f.hi, g.lo), times(f.hi, g.hi)
	product := bounded(min(a, b, c, d), max(a, b, c, d))
	if f.lo >= 0 && g.lo >= 0 {
		if f.concavity >= 0 && g.concavity >= 0 {
			product.concavity = harmonic(f.concavity, g.concavity)
		}
		if f.convexity <= 0 && g.convexity <= 0 { // the same rule, for 1/f and 1/g
			product.convexity = -harmonic(f.convexity, g.convexity)
		}
	}
	return product
}

// times multiplies bounds, of which an infinite one is never attained.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func harmonic(p, q float64) float64 { return 1 / (1/math.Abs(p) + 1/math.Abs(q)) }

func (f shape) pow(c float64) shape {
	whole, even := c == math.Trunc(c), math.Mod(c, 2) == 0
	switch {
	case c == 1:
		return f
	case c == 0:
		return f.scale(0).add(constant(1))
	case f.isPositive() || (f.lo >= 0 && c > 0):
		lo, hi := math.Pow(math.Abs(f.lo), c), math.Pow(math.Abs(f.hi), c)
		if c > 0 {
			return shape{lo, hi, f.concavity / c, f.convexity / c}
		}
		return shape{hi, lo, f.convexity / c, f.concavity / c}
	case whole && f.lo < 0 && f.hi <= 0:
		return f.scale(-1).pow(c).scale(pick(even, 1.0, -1))
	case even && c > 0:
		return bounded(0, math.Pow(max(-f.lo, f.hi), c)).curved(false, f.isConcave() && f.isConvex())
	case whole && c > 0:
		return bounded(math.Pow(f.lo, c), math.Pow(f.hi, c))
	}
	return undefined
}

func (f shape) log() shape {
	if f.lo < 0 || f.hi <= 0 {
		return undefined
	}
	if f.isConstant() {
		return constant(math.Log(f.lo))
	}
	return bounded(math.Log(f.lo), math.Log(f.hi)).curved(f.concavity >= 0, f.convexity <= 0)
}

func (f shape) exp() shape {
	result := bounded(math.Exp(f.lo), math.Exp(f.hi))
	if f.isConcave() {
		result.concavity = 0
	}
	if f.isConvex() {
		result.convexity = 0
	}
	return result
}
