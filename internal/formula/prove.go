package formula

import "publicgood/internal/numeric"

// Proof is what a utility's structure proves about it on a domain. False means only that there is no proof.
type Proof struct {
	Concave      bool // the utility is defined and concave
	QuasiConcave bool // the utility is defined and quasi-concave
	NeverRises   bool // the utility never rises with the contribution t, where t is positive
}

// Prove returns what the structure of a utility proves about it, with the current agent's parameters. That can spare
// the caller a survey, which samples the utility for faults. The domain lies above the least level and money at which
// the utility has a value (its Subsistence), with levels x ≤ maxLevel and contributions t ≥ floor. The floor may be
// −∞. A proof costs about as much as ten evaluations.
func (e *Evaluator) Prove(maxLevel, floor float64) Proof {
	f := e.formula
	e.inferShapes(max(f.value, f.dt), maxLevel, floor)
	utility, neverRises := e.shapes[f.value], e.shapes[f.dt].hi <= 0
	if !neverRises && floor < 0 { // a rise at a negative t does not count, so try again from t = 0
		const noTransfers = 0
		e.inferShapes(f.dt, maxLevel, noTransfers)
		neverRises = e.shapes[f.dt].hi <= 0
	}
	return Proof{Concave: utility.isConcave(), QuasiConcave: utility.isQuasiConcave(), NeverRises: neverRises}
}

// inferShapes fills e.shapes with the bounds and curvature of each node up to last, working from the variables
// upwards. The proofs read their results from there. The domain lies above the least level and money at which the
// formula has a value (its Subsistence), with x ≤ maxLevel and t ≥ floor. A node that depends on no variable is a
// constant, unless it is not finite or the constants overflowed or underflowed. It then counts as undefined, so that
// no proof rests on it.
func (e *Evaluator) inferShapes(last ref, maxLevel, floor float64) {
	e.shapes = resize(e.shapes, len(e.values))
	s, w, least := e.shapes, e.values[refW], e.Subsistence()
	s[refX] = affineShape(least.Level, maxLevel)
	s[refT] = affineShape(floor, w-least.Kept)
	s[refY] = affineShape(least.Kept, w-floor)
	for i := range last + 1 {
		switch n := &e.formula.nodes[i]; {
		case n.stage == perAgent && e.inRange[perAgent] && numeric.Finite(e.values[i]):
			s[i] = constantShape(e.values[i])
		case n.stage == perAgent:
			s[i] = undefinedShape
		case n.op != opInput:
			s[i] = shapeOf(n.op, s[n.a], s[n.b])
			if (n.op == opMul || n.op == opDiv) && s[i].hasUnknownCurvature() {
				s[i] = s[i].withCurvature(e.curvatureOfAffinePair(n.operation))
			}
		}
	}
}

// curvatureOfAffinePair finds the curvature of a product or a quotient whose operands are both affine in the
// same node u, as in u·(k − u) and u/(u + k). The shapes of the operands alone cannot show that curvature.
// Such a product is a multiple of u² plus an affine function of u. Such a quotient is a multiple
// of 1/divisor plus a constant. Both results are false if the curvature is unknown.
func (e *Evaluator) curvatureOfAffinePair(o operation) (concave, convex bool) {
	a, b := e.asAffine(o.a), e.asAffine(o.b)
	if a.inner != b.inner {
		return false, false
	}
	var curvedPart shape
	switch u := e.shapes[a.inner]; {
	case o.op == opDiv:
		curvedPart = e.shapes[o.b].pow(-1).scale(a.intercept - a.slope*b.intercept/b.slope)
	case u.isAffine():
		curvedPart = u.pow(2).scale(a.slope * b.slope)
	default:
		return false, false
	}
	return curvedPart.isConcave(), curvedPart.isConvex()
}

// shapeOf returns the bounds and curvature of "a op b" that follow from
// those of the operands. The result is undefined if either operand may be.
func shapeOf(op opcode, a, b shape) shape {
	if !a.isDefined() || !b.isDefined() {
		return undefinedShape
	}
	switch op {
	case opAdd:
		return a.add(b)
	case opSub:
		return a.add(b.scale(-1))
	case opMul:
		return a.mul(b)
	case opDiv:
		return shapeOf(opMul, a, b.pow(-1))
	case opPow:
		if b.isConstant() {
			return a.pow(b.lo)
		}
		return shapeOf(opExp, shapeOf(opMul, b, a.log()), constantShape(0)) // a^b is exp(b·ln a)
	case opLog:
		return a.log()
	case opExp:
		return a.exp()
	case opSqrt:
		return a.pow(0.5)
	case opMin:
		return boundedShape(min(a.lo, b.lo), min(a.hi, b.hi)).withConcavity(min(a.concavity, b.concavity))
	case opMax:
		return boundedShape(max(a.lo, b.lo), max(a.hi, b.hi)).withConvexity(max(a.convexity, b.convexity))
	default: // the operation selects one of its operands
		return boundedShape(min(a.lo, b.lo), max(a.hi, b.hi))
	}
}
