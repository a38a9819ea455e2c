package formula

import (
	"math"

	"publicgood/internal/numeric"
)

// wideFloat is the number fraction·2^exponent. It has the precision of a float64 and a far larger range.
// It serves formulas such as (x^-40 + y^-40)^(-1/40), whose parts overflow or underflow at ordinary
// sums of money although the whole does not.
type wideFloat struct {
	fraction float64 // between ½ and 1 in magnitude, unless it is 0, infinite or NaN
	exponent float64 // a whole number
}

// newWide returns v·2^exponent as a wideFloat, with its fraction normalised as math.Frexp does.
func newWide(v, exponent float64) wideFloat {
	const (
		maxExponent    = 1e300            // exponents are clamped to this, so that the sum of two stays finite
		exponentOfHalf = exponentBias - 1 // the biased exponent of the numbers from ½ up to 1
	)
	if isNormal(v) && math.Abs(exponent) < maxExponent { // the common case, without the cost of math.Frexp
		fraction := math.Float64bits(v)&^(exponentMask<<fractionBits) | exponentOfHalf<<fractionBits
		return wideFloat{math.Float64frombits(fraction), exponent + float64(int(biasedExponent(v))-exponentOfHalf)}
	}
	if v == 0 || !numeric.Finite(v) {
		return wideFloat{v, 0}
	}
	fraction, shift := math.Frexp(v)
	return wideFloat{fraction, numeric.Clamp(exponent+float64(shift), -maxExponent, maxExponent)}
}

// float converts a to a float64. The result is 0 or infinite if a lies outside the range of float64.
func (a wideFloat) float() float64 {
	const (
		withinRange = 1000 // up to this exponent, 2^exponent is a normal float64 that can be built from its bits
		beyondRange = 2000 // from this exponent on, the result is certainly 0 or infinite
	)
	if a.exponent > -withinRange && a.exponent < withinRange {
		return a.fraction * math.Float64frombits(uint64(a.exponent+exponentBias)<<fractionBits)
	}
	return math.Ldexp(a.fraction, int(numeric.Clamp(a.exponent, -beyondRange, beyondRange)))
}

// add returns a + b. It scales the smaller operand to the exponent of the larger, and adds the fractions.
func (a wideFloat) add(b wideFloat) wideFloat {
	if bIsLarger := a.fraction == 0 || (b.fraction != 0 && b.exponent > a.exponent); bIsLarger {
		a, b = b, a
	}
	return newWide(a.fraction+wideFloat{b.fraction, b.exponent - a.exponent}.float(), a.exponent)
}

// sub returns a − b.
func (a wideFloat) sub(b wideFloat) wideFloat { return a.add(wideFloat{-b.fraction, b.exponent}) }

// pow returns a^p, computed as 2^(p·exponent + p·log₂|fraction|). The product p·exponent can be large, so
// pow sets its whole part aside and recovers its rounding error, to keep all the digits of the result.
func (a wideFloat) pow(p float64) wideFloat {
	if a.fraction == 0 || !numeric.Finite(a.fraction) || !numeric.Finite(p) {
		return newWide(math.Pow(a.float(), p), 0)
	}
	sign := 1.0
	if a.fraction < 0 {
		sign = math.Pow(-1, p) // NaN unless p is whole
	}
	product := a.exponent * p
	whole, productError := math.Floor(product), math.FMA(a.exponent, p, -product)
	log2Fraction := log(2*math.Abs(a.fraction))*math.Log2E - 1 // exact if a is a power of 2
	rest := wideExp2(product - whole + productError + p*log2Fraction)
	return newWide(sign*rest.fraction, whole+rest.exponent)
}

// wideExp2 returns 2^power. The whole part of the power goes into the exponent, so the result cannot overflow.
func wideExp2(power float64) wideFloat {
	if !numeric.Finite(power) {
		return wideFloat{math.Exp2(power), 0}
	}
	whole := math.Floor(power)
	return newWide(exp((power-whole)*math.Ln2), whole)
}

// executeWide computes every node as a wideFloat and stores it in v. It is the slow fallback for an
// evaluation in which execute met overflow or underflow. Only the leaves are read from values.
func executeWide(nodes []node, values []float64, v []wideFloat) {
	for i, n := range nodes {
		if n.op.isLeaf() {
			v[i] = newWide(values[i], 0)
			continue
		}
		switch a, b := v[n.a], v[n.b]; n.op {
		case opAdd:
			v[i] = a.add(b)
		case opSub:
			v[i] = a.sub(b)
		case opMul:
			v[i] = newWide(a.fraction*b.fraction, a.exponent+b.exponent)
		case opDiv:
			v[i] = newWide(a.fraction/b.fraction, a.exponent-b.exponent)
		case opPow:
			v[i] = a.pow(b.float())
		case opLog:
			v[i] = newWide(log(a.fraction)+a.exponent*math.Ln2, 0)
		case opExp:
			v[i] = wideExp2(a.float() * math.Log2E)
		case opSqrt:
			v[i] = a.pow(0.5)
		case opMin, opMax:
			aIsLess := a.sub(b).fraction < 0
			v[i] = pick(aIsLess == (n.op == opMin), a, b)
			if math.IsNaN(a.fraction) || math.IsNaN(b.fraction) {
				v[i] = wideFloat{math.NaN(), 0}
			}
		case opFirstNonzero:
			v[i] = pick(a.fraction != 0, a, b)
		case opIfNegative:
			v[i] = pick(v[n.c].fraction < 0, a, b)
		}
	}
}
