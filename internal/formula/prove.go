package formula

import "math"

// Proof is what a formula's structure shows about it on a domain. False means
// only that nothing was shown.
type Proof struct {
	Concave      bool // and defined
	QuasiConcave bool // and defined
	NeverRises   bool // with a positive t
}

// Prove examines the bound formula above its Subsistence, for x ≤ maxLevel and
// t ≥ floor. The floor may be −∞. It costs about as much as ten evaluations.
func (e *Evaluator) Prove(maxLevel, floor float64) Proof {
	f := e.formula
	e.shapeNodes(max(f.value, f.dt), maxLevel, floor)
	u := e.shapes[f.value]
	if !(e.shapes[f.dt].hi <= 0) && floor < 0 { // it may rise only where t is negative
		e.shapeNodes(f.dt, maxLevel, 0)
	}
	return Proof{
		Concave:      u.isConcave(),
		QuasiConcave: u.concavity > math.Inf(-1),
		NeverRises:   e.shapes[f.dt].hi <= 0,
	}
}

// shapeNodes works out the shapes of the nodes up to last.
func (e *Evaluator) shapeNodes(last ref, maxLevel, floor float64) {
	e.shapes = resize(e.shapes, len(e.values))
	s, w, least := e.shapes, e.values[refW], e.Subsistence()
	s[refX], s[refT], s[refY] = affine(least.Level, maxLevel), affine(floor, w-least.Kept), affine(least.Kept, w-floor)
	for i := range last + 1 {
		switch n := &e.formula.nodes[i]; {
		case n.stage == perAgent && e.inRange[perAgent] && math.Abs(e.values[i]) < math.Inf(1):
			s[i] = constant(e.values[i])
		case n.stage == perAgent:
			s[i] = undefined
		case n.op != opInput:
			s[i] = combine(n.op, s[n.a], s[n.b])
			if (n.op == opMul || n.op == opDiv) && s[i].isDefined() && !s[i].isConcave() && !s[i].isConvex() {
				s[i] = s[i].curved(e.curvatureOfPair(n.operation))
			}
		}
	}
}

// curvatureOfPair judges a product or a quotient of two straight lines in one node u, as in
// u·(k − u) and u/(u + k). The shapes of the two operands alone cannot show theirs.
func (e *Evaluator) curvatureOfPair(o operation) (concave, convex bool) {
	a, b := e.lineOf(o.a), e.lineOf(o.b)
	if a.of != b.of {
		return false, false
	}
	var bent shape // the result, less a straight line
	if u := e.shapes[a.of]; o.op == opDiv {
		bent = e.shapes[o.b].pow(-1).scale(a.intercept - a.slope*b.intercept/b.slope)
	} else if u.isConcave() && u.isConvex() {
		bent = u.pow(2).scale(a.slope * b.slope)
	} else {
		return false, false
	}
	return bent.isConcave(), bent.isConvex()
}

func combine(o op, a, b shape) shape {
	if !a.isDefined() || !b.isDefined() {
		return undefined
	}
	switch o {
	case opAdd:
		return a.add(b)
	case opSub:
		return a.add(b.scale(-1))
	case opMul:
		return a.mul(b)
	case opDiv:
		return combine(opMul, a, b.pow(-1))
	case opPow:
		if b.isConstant() {
			return a.pow(b.lo)
		}
		return combine(opExp, combine(opMul, b, a.log()), b)
	case opLog:
		return a.log()
	case opExp:
		return a.exp()
	case opSqrt:
		return a.pow(0.5)
	case opMin:
		return bounded(min(a.lo, b.lo), min(a.hi, b.hi)).withConcavity(min(a.concavity, b.concavity))
	case opMax:
		return bounded(max(a.lo, b.lo), max(a.hi, b.hi)).withConvexity(max(a.convexity, b.convexity))
	default: // one or the other
		return bounded(min(a.lo, b.lo), max(a.hi, b.hi))
	}
}
