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
func (e *Evaluator) Prove(maxLevel, floor float64) Proof { return e.prove(maxLevel, floor, false) }

// ProveFromParts is Prove, but takes the curvature of each part in x alone or in y
// alone from a survey. A line has a hundredth of the points that the plane would need.
func (e *Evaluator) ProveFromParts(maxLevel, floor float64) Proof {
	return e.prove(maxLevel, floor, e.Subsistence() == Subsistence{})
}

func (e *Evaluator) prove(maxLevel, floor float64, surveyParts bool) Proof {
	f := e.formula
	e.shapeNodes(max(f.value, f.dt), maxLevel, floor, surveyParts)
	u := e.shapes[f.value]
	if !(e.shapes[f.dt].hi <= 0) && floor < 0 { // it may rise only where t is negative
		e.shapeNodes(f.dt, maxLevel, 0, false)
	}
	return Proof{
		Concave:      u.isConcave(),
		QuasiConcave: u.concavity > math.Inf(-1),
		NeverRises:   e.shapes[f.dt].hi <= 0,
	}
}

// shapeNodes works out the shapes of the nodes up to last.
func (e *Evaluator) shapeNodes(last ref, maxLevel, floor float64, surveyParts bool) {
	e.shapes = resize(e.shapes, len(e.values))
	s, w, least := e.shapes, e.values[refW], e.Subsistence()
	s[refX], s[refT], s[refY] = affine(least.Level, maxLevel), affine(floor, w-least.Kept), affine(least.Kept, w-floor)
	for i := range last + 1 {
		switch n := &e.formula.nodes[i]; {
		case n.stage == perAgent && e.inRange[perAgent]:
			s[i] = constant(e.values[i])
		case n.stage == perAgent:
			s[i] = undefined
		case n.op != opInput:
			s[i] = combine(n.op, s[n.a], s[n.b])
			if surveyParts && s[i].isDefined() && !s[i].isConcave() && !s[i].isConvex() {
				s[i] = e.surveyPart(i, maxLevel)
			}
		}
	}
}

// parts returns the slope of each largest part up to last that is in x alone or in y alone.
func (g *graph) parts(last ref) map[ref]ref {
	slopes := make(map[ref]ref)
	for _, n := range g.nodes[:last+1] {
		for _, part := range []ref{n.a, n.b} {
			if operand := g.nodes[part]; operand.hasOneVariable() && operand.inputs != n.inputs {
				slopes[part] = g.slope(part, pick(operand.stage == perLevel, refX, refT))
			}
		}
	}
	return slopes
}

// surveyPart returns a node's shape, with the curvature that a survey finds if it is one of the parts.
func (e *Evaluator) surveyPart(part ref, maxLevel float64) shape {
	slope, found := e.formula.parts[part]
	if !found {
		return e.shapes[part]
	}
	w, top, sign := e.values[refW], maxLevel, 1.0
	if e.formula.nodes[part].stage == perPoint { // its slope is in t, which runs against y
		top, sign = min(e.shapes[refY].hi, 1e15*max(w, maxLevel)), -1
	}
	bends := func(sign float64) bool {
		s := curveSurvey{Evaluator: e, value: part, marginal: slope, sign: sign}
		return s.run(min(top, w, 1), top).Kind == NoFlaw
	}
	concave := bends(sign)
	return e.shapes[part].curved(concave, !concave && bends(-sign))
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
