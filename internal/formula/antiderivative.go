package formula

import "math"

// The common demands and marginal benefits have antiderivatives. Using them is worth the code: with
// quadrature alone, a whole simulation of 50,000 agents takes about three times the CPU time for the demand
// k*exp(-b*p), and 75% more for k/(p + a) - 100. BenchmarkFormulas in tests/e2e has those cases.

// exactIntegral integrates a node over x from a to b, where a < b, by its antiderivative. The node must be a
// weighted sum of constants, powers and exponentials of affine functions of x, such as 3/(x + 1) − exp(−x).
// For any other node the integral is NaN. magnitude is the sum of the absolute values of
// the terms' integrals, from which the caller can see how many digits were lost to cancellation.
func (e *Evaluator) exactIntegral(r ref, a, b float64) (integral, magnitude float64) {
	nodes := e.formula.nodes
	if nodes[r].stage == perAgent {
		integral = productOrZero(e.values[r], b-a)
		return integral, math.Abs(integral)
	}
	outer := e.asAffine(r)
	switch n := &nodes[outer.inner]; n.op {
	case opAdd, opSub:
		first, firstMagnitude := e.exactIntegral(n.a, a, b)
		second, secondMagnitude := e.exactIntegral(n.b, a, b)
		integral, magnitude = first+pick(n.op == opAdd, second, -second), firstMagnitude+secondMagnitude
	case opDiv:
		integral = e.constantValue(n.a) * e.integralOfPower(n.b, -1, a, b)
		magnitude = math.Abs(integral)
	default:
		integral = e.integralOfPower(outer.inner, 1, a, b)
		magnitude = integral
	}
	ofIntercept := productOrZero(outer.intercept, b-a)
	return outer.slope*integral + ofIntercept, math.Abs(outer.slope)*magnitude + math.Abs(ofIntercept)
}

// constantValue returns the value of a node that depends on no variable, and NaN for any other node. The NaN spreads
// to an exact integral that needs a constant there, and so marks it as unavailable.
func (e *Evaluator) constantValue(r ref) float64 {
	return pick(e.formula.nodes[r].stage == perAgent, e.values[r], math.NaN())
}

// integralOfPower integrates r^c over x from a to b, where c is 1 or −1. The node r must be u, √u, u^k
// or exp(u) for an affine function u of x, and only under exp may u be negative. Otherwise the result is NaN.
//
// Subtracting the antiderivative's values at the two ends would lose digits on a short range.
// So the larger value is factored out, and math.Expm1 and math.Log1p compute the rest.
func (e *Evaluator) integralOfPower(r ref, c, a, b float64) float64 {
	// An integral this close to the subnormal numbers may have lost digits to
	// underflow, which a large coefficient would bring to light. It is left to quadrature.
	const leastIntegral = 1e-290

	n := &e.formula.nodes[r]
	switch n.op {
	case opSqrt:
		c, r = c/2, n.a
	case opPow:
		c, r = c*e.constantValue(n.b), n.a
	case opExp:
		r = n.a
	}
	u := e.asAffine(r)
	if u.inner != refX {
		return math.NaN()
	}
	atA, atB, steepness := u.slope*a+u.intercept, u.slope*b+u.intercept, math.Abs(u.slope)
	lo, hi, width := min(atA, atB), max(atA, atB), steepness*(b-a) // the range of u
	var overU float64
	switch {
	case n.op == opExp:
		overU = exp(max(c*lo, c*hi)) * -math.Expm1(-width)
	case lo < 0:
		return math.NaN()
	case c == -1:
		overU = math.Log1p(width / lo)
	default:
		logRatio, power := math.Log1p(width/math.Abs(lo)), math.Abs(c+1) // Abs turns a lo of −0 into 0
		overU = pow(pick(c > -1, hi, lo), c+1) * -math.Expm1(-power*logRatio) / power
	}
	return pick(overU > leastIntegral, overU/steepness, math.NaN())
}
