package formula

import "math"

// shape is what is proved of a function f on a domain: its bounds, as in interval arithmetic, and its curvature.
//
// Curvature is measured by an exponent p. A function f ≥ 0 is p-concave if fᵖ/p is concave, or for p = 0
// if ln f is concave. It is p-convex if the same expression is convex. So 1-concave means concave, a larger
// p is a stronger claim, and any p implies quasi-concavity. For example, √x is 2-concave and x² is ½-concave.
//
// The exponents of a product, a power or a sum follow from those of the operands. That proves Cobb-Douglas
// and CES utilities concave, which plain concavity and convexity of their parts cannot.
//
// If f may be negative, only p = 1 has a meaning.
type shape struct {
	lo, hi    float64 // NaN if f may be undefined somewhere
	concavity float64 // the largest p for which f is proved p-concave; −∞ for none, +∞ for a constant
	convexity float64 // the least p for which f is proved p-convex; +∞ for none, −∞ for a constant
}

// undefinedShape is the shape of a function that may have no value somewhere on the domain.
var undefinedShape = boundedShape(math.NaN(), math.NaN())

// boundedShape returns the shape of a function between lo and hi whose curvature is unknown.
func boundedShape(lo, hi float64) shape { return shape{lo, hi, math.Inf(-1), math.Inf(1)} }

// affineShape returns the shape of a function between lo and hi that is both concave and convex, as a variable is.
func affineShape(lo, hi float64) shape { return shape{lo, hi, 1, 1} }

// constantShape returns the shape of the constant v, whose bounds are both v. A constant has every curvature, so it
// gets the strongest claim of concavity, +∞, and the strongest of convexity, −∞.
func constantShape(v float64) shape { return shape{v, v, math.Inf(1), math.Inf(-1)} }

// isDefined reports whether f is proved to have a value on the whole domain. Otherwise its bounds are NaN.
func (f shape) isDefined() bool { return f.lo <= f.hi }

// isConstant reports whether f is proved to be a constant. Equal bounds are not enough: 0·ln(max(x − 5, 0))
// has them, but is NaN below 5. Only a true constant also has a concavity above its convexity.
func (f shape) isConstant() bool { return f.lo == f.hi && f.concavity > f.convexity }

// isConcave reports whether f is proved concave: fᵖ is concave for a p of at least 1, give or take rounding.
func (f shape) isConcave() bool { return f.concavity >= 1-fewRoundings }

// isConvex reports whether f is proved convex: fᵖ/p is convex for a p of at most 1, give or take rounding.
func (f shape) isConvex() bool { return f.convexity <= 1+fewRoundings }

// isAffine reports whether f is proved both concave and convex.
func (f shape) isAffine() bool { return f.isConcave() && f.isConvex() }

// isQuasiConcave reports whether fᵖ/p is proved concave for some p (ln f for p = 0), which implies quasi-concavity.
func (f shape) isQuasiConcave() bool { return f.concavity > math.Inf(-1) }

// isLogConcave reports whether ln f is proved concave, which is p-concavity for p = 0.
func (f shape) isLogConcave() bool { return f.concavity >= 0 }

// isLogConvex reports whether ln f is proved convex, which is p-convexity for p = 0.
func (f shape) isLogConvex() bool { return f.convexity <= 0 }

// hasUnknownCurvature reports whether f is defined, but is proved neither concave nor convex.
func (f shape) hasUnknownCurvature() bool { return f.isDefined() && !f.isConcave() && !f.isConvex() }

// isPositive reports whether f is proved to be above 0 in the interior of the domain. A lower bound of 0 is enough if
// fᵖ/p is concave for some p, or ln f is convex, since such a function can reach 0 only on the boundary.
func (f shape) isPositive() bool {
	zeroOnlyOnBoundary := f.isQuasiConcave() || f.isLogConvex()
	return f.lo > 0 || (f.lo == 0 && f.hi > 0 && zeroOnlyOnBoundary)
}

// isNonPositive reports whether f is never above 0 and may be below 0. The curvature of a product or a power is then
// found from −f, since the theorems about that curvature apply only to non-negative functions.
func (f shape) isNonPositive() bool { return f.lo < 0 && f.hi <= 0 }

// withConcavity returns f marked as p-concave, which means that fᵖ/p is concave. If f may be negative, only plain
// concavity has a meaning, so f is marked as concave if p ≥ 1, and is otherwise unchanged.
func (f shape) withConcavity(p float64) shape {
	switch {
	case f.lo >= 0:
		f.concavity = p
	case p >= 1-fewRoundings:
		f.concavity = 1
	}
	return f
}

// withConvexity returns f marked as p-convex, which means that fᵖ/p is convex. If f may be negative, only plain
// convexity has a meaning, so f is marked as convex if p ≤ 1, and is otherwise unchanged.
func (f shape) withConvexity(p float64) shape {
	switch {
	case f.lo >= 0:
		f.convexity = p
	case p <= 1+fewRoundings:
		f.convexity = 1
	}
	return f
}

// withCurvature returns f marked as concave, convex or both, with p = 1. A false argument changes nothing.
func (f shape) withCurvature(concave, convex bool) shape {
	if concave {
		f.concavity = 1
	}
	if convex {
		f.convexity = 1
	}
	return f
}

// add returns the shape of f + g. A sum of concave functions is concave, and a sum of convex ones is convex. By
// Minkowski's inequality, a sum of non-negative functions also keeps the weaker of their exponents, if they are
// p-concave with p ≥ 1 or p-convex with p ≤ 1. (f is p-concave or p-convex if fᵖ/p is concave or convex.)
func (f shape) add(g shape) shape {
	concave, convex := f.isConcave() && g.isConcave(), f.isConvex() && g.isConvex()
	sum := boundedShape(f.lo+g.lo, f.hi+g.hi).withCurvature(concave, convex)
	if f.lo >= 0 && g.lo >= 0 {
		if concave {
			sum.concavity = min(f.concavity, g.concavity)
		}
		if convex {
			sum.convexity = max(f.convexity, g.convexity)
		}
	}
	return sum
}

// scale returns the shape of c·f. A positive c keeps the curvature, and a negative c swaps concave and
// convex. A c of 0 gives the constant 0 only if f is proved finite, because 0·∞ is undefined.
func (f shape) scale(c float64) shape {
	switch {
	case f.isConstant():
		return constantShape(c * f.lo)
	case c > 0:
		return shape{c * f.lo, c * f.hi, f.concavity, f.convexity}
	case c < 0:
		return boundedShape(c*f.hi, c*f.lo).withCurvature(f.isConvex(), f.isConcave())
	case f.isConcave() || f.isConvex(): // so f is finite in the interior of the domain
		return constantShape(0)
	}
	return boundedShape(0, 0)
}

// mul returns the shape of f·g. Its bounds are the extremes among the products of the factors' bounds. Its curvature
// is known if neither factor changes sign: by Hölder's inequality, the product of a p-concave and a q-concave
// function is r-concave with 1/r = 1/p + 1/q, for p, q ≥ 0. (f is p-concave if fᵖ/p is concave.)
func (f shape) mul(g shape) shape {
	switch {
	case f.isConstant():
		return g.scale(f.lo)
	case g.isConstant():
		return f.scale(g.lo)
	case f.isNonPositive():
		return f.scale(-1).mul(g).scale(-1)
	case g.isNonPositive():
		return g.mul(f)
	}
	a, b := productOrZero(f.lo, g.lo), productOrZero(f.lo, g.hi)
	c, d := productOrZero(f.hi, g.lo), productOrZero(f.hi, g.hi)
	product := boundedShape(min(a, b, c, d), max(a, b, c, d))
	if f.lo >= 0 && g.lo >= 0 {
		if f.isLogConcave() && g.isLogConcave() {
			product.concavity = productExponent(f.concavity, g.concavity)
		}
		if f.isLogConvex() && g.isLogConvex() { // the same inequality, applied to 1/f and 1/g
			product.convexity = -productExponent(f.convexity, g.convexity)
		}
	}
	return product
}

// productExponent returns the r with 1/r = 1/|p| + 1/|q|. By Hölder's inequality, the product of a p-concave and a
// q-concave function is r-concave. (f is p-concave if fᵖ/p is concave.) The absolute values let it serve for
// convexity too, where the exponents are at most 0.
func productExponent(p, q float64) float64 { return 1 / (1/math.Abs(p) + 1/math.Abs(q)) }

// pow returns the shape of f^c for a constant c. If f is non-negative and p-concave (fᵖ/p is concave), f^c is
// (p/c)-concave, and a negative c swaps concave and convex. If f may be negative, only a whole c gives a defined
// result. If f may be 0 inside the domain, a negative c does not.
func (f shape) pow(c float64) shape {
	isEven := math.Mod(c, 2) == 0
	switch {
	case c == 1:
		return f
	case c == 0: // the constant 1, if f is proved finite
		return f.scale(0).add(constantShape(1))
	case f.isPositive() || (f.lo >= 0 && c > 0):
		atLo, atHi := math.Pow(math.Abs(f.lo), c), math.Pow(math.Abs(f.hi), c) // Abs turns −0 into 0
		if c > 0 {
			return shape{atLo, atHi, f.concavity / c, f.convexity / c}
		}
		return shape{atHi, atLo, f.convexity / c, f.concavity / c}
	case isWhole(c) && f.isNonPositive():
		return f.scale(-1).pow(c).scale(pick(isEven, 1.0, -1))
	case isEven && c > 0: // f changes sign, and an even power of an affine function is convex
		const concave = false
		return boundedShape(0, math.Pow(max(-f.lo, f.hi), c)).withCurvature(concave, f.isAffine())
	case isWhole(c) && c > 0: // f changes sign, and an odd power keeps the order of the bounds
		return boundedShape(math.Pow(f.lo, c), math.Pow(f.hi, c))
	}
	return undefinedShape
}

// log returns the shape of ln f, which is undefined if f may be negative or is never positive.
// By definition, ln f is concave if f is log-concave, and convex if f is log-convex.
func (f shape) log() shape {
	if f.lo < 0 || f.hi <= 0 {
		return undefinedShape
	}
	if f.isConstant() {
		return constantShape(math.Log(f.lo))
	}
	return boundedShape(math.Log(f.lo), math.Log(f.hi)).withCurvature(f.isLogConcave(), f.isLogConvex())
}

// exp returns the shape of e^f. Its logarithm is f, so e^f is log-concave
// (p = 0) if f is concave, and log-convex if f is convex.
func (f shape) exp() shape {
	result := boundedShape(math.Exp(f.lo), math.Exp(f.hi))
	if f.isConcave() {
		result.concavity = 0
	}
	if f.isConvex() {
		result.convexity = 0
	}
	return result
}
