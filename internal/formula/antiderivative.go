package formula

import "math"

// closedIntegral integrates a node from a to b, where a < b, if it is a sum of powers and
// exponentials of straight lines, and returns NaN otherwise. size is the sum of the terms' sizes.
func (e *Evaluator) closedIntegral(r ref, a, b float64) (integral, size float64) {
	nodes := e.formula.nodes
	if nodes[r].stage == perAgent {
		integral = times(e.values[r], b-a)
		return integral, math.Abs(integral)
	}
	l := e.lineOf(r)
	switch n := &nodes[l.of]; n.op {
	case opAdd, opSub:
		first, firstSize := e.closedIntegral(n.a, a, b)
		second, secondSize := e.closedIntegral(n.b, a, b)
		integral, size = first+pick(n.op == opAdd, second, -second), firstSize+secondSize
	case opDiv:
		integral = e.fixed(n.a) * e.integralOfPower(n.b, -1, a, b)
		size = math.Abs(integral)
	default:
		integral = e.integralOfPower(l.of, 1, a, b)
		size = integral
	}
	flat := times(l.intercept, b-a)
	return l.slope*integral + flat, math.Abs(l.slope)*size + math.Abs(flat)
}

// fixed returns a node's value, or NaN if it varies.
func (e *Evaluator) fixed(r ref) float64 {
	return pick(e.formula.nodes[r].stage == perAgent, e.values[r], math.NaN())
}

// integralOfPower integrates a positive node to the power c, or returns NaN. It factors
// out the larger end of the antiderivative, so that a short range keeps its digits.
func (e *Evaluator) integralOfPower(r ref, c, a, b float64) float64 {
	n := &e.formula.nodes[r]
	switch n.op {
	case opSqrt:
		c, r = c/2, n.a
	case opPow:
		c, r = c*e.fixed(n.b), n.a
	case opExp:
		r = n.a
	}
	l := e.lineOf(r)
	if l.of != refX {
		return math.NaN()
	}
	atA, atB, steepness := l.slope*a+l.intercept, l.slope*b+l.intercept, math.Abs(l.slope)
	var integral float64
	switch lo, hi := min(atA, atB), max(atA, atB); {
	case n.op == opExp:
		integral = exp(max(c*lo, c*hi)) * -math.Expm1(-steepness*(b-a))
	case lo < 0:
		return math.NaN()
	case c == -1:
		integral = math.Log1p(steepness * (b - a) / lo)
	default:
		span, power := math.Log1p(steepness*(b-a)/math.Abs(lo)), math.Abs(c+1)
		integral = pow(pick(c > -1, hi, lo), c+1) * -math.Expm1(-power*span) / power
	}
	return pick(integral > 1e-290, integral/steepness, math.NaN()) // a factor may make up for an underflow
}
