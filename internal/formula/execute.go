package formula

import (
	"math"

	"publicgood/internal/numeric"
)

// instruction is an operation and the node in which to store its result.
type instruction struct {
	operation
	result ref
}

// execute runs instructions that read and write the nodes' values v. It reports whether every
// result kept its precision. If one overflowed or underflowed, the caller must turn to executeWide.
func execute(code []instruction, v []float64) (inRange bool) {
	inRange = true
	for _, in := range code {
		a, b := v[in.a], v[in.b]
		var r float64
		switch in.op {
		case opAdd:
			r = a + b
		case opSub:
			r = a - b
		case opMul:
			r = a * b
		case opDiv:
			r = a / b
		case opPow:
			r, inRange = pow(a, b), inRange && !isSubnormal(a)
		case opLog:
			r, inRange = log(a), inRange && !isSubnormal(a)
		case opExp:
			r = exp(a)
		case opSqrt:
			r = math.Sqrt(a)
		case opMin:
			r = min(a, b)
		case opMax:
			r = max(a, b)
		case opFirstNonzero:
			r = pick(a != 0, a, b)
		case opIfNegative:
			r = pick(v[in.c] < 0, a, b)
		}
		if !isNormal(r) {
			inRange = inRange && isExactResult(in.op, a, b, r)
		}
		v[in.result] = r
	}
	return inRange
}

// isExactResult judges a result of "a op b" that is 0, subnormal, infinite or NaN. It reports true if
// the result is right, as for 0·5 and 1/0, and false if the result comes from underflow or overflow.
func isExactResult(op opcode, a, b, result float64) bool {
	switch {
	case result != 0 && numeric.Finite(result): // a subnormal number has lost digits
		return false
	case !numeric.Finite(a) || !numeric.Finite(b) || math.IsNaN(result): // a wider range would not help
		return true
	case op == opMul || op == opDiv:
		return a == 0 || b == 0
	case op == opPow || op == opExp:
		return a == 0
	}
	// Of the other operations none underflows to 0, and only log(0) is truly infinite.
	return result == 0 || op == opLog
}

// A float64 has a sign bit, then 11 bits of exponent with a bias added, and then the fraction.
const (
	fractionBits = 52
	exponentBias = 1023
	exponentMask = 0x7ff
)

// biasedExponent returns the exponent bits of v. They are 0 for
// zero and the subnormal numbers, and exponentMask for infinity and NaN.
func biasedExponent(v float64) uint64 { return math.Float64bits(v) << 1 >> (fractionBits + 1) }

// isNormal reports whether v is finite, not 0, and large enough to have all its digits. It runs
// after every instruction, so it makes only one comparison: an exponent of 0 wraps around to a huge number.
func isNormal(v float64) bool { return biasedExponent(v)-1 < exponentMask-1 }

// isSubnormal reports whether v is positive but too small to have all its digits.
// Such an argument counts as out of range, because math.Log gives a wrong result for it on amd64.
func isSubnormal(v float64) bool { return v > 0 && v < numeric.SmallestNormal }
