package formula

// line is slope·of + intercept.
type line struct {
	of               ref
	slope, intercept float64
}

// lineOf writes a node as a straight line in the innermost node that allows it.
func (e *Evaluator) lineOf(r ref) line {
	nodes := e.formula.nodes
	n := &nodes[r]
	inner, fixed := n.a, n.b
	if nodes[inner].stage == perAgent {
		inner, fixed = fixed, inner
	}
	if n.op < opAdd || n.op > opDiv || nodes[fixed].stage != perAgent || nodes[inner].stage == perAgent || (n.op == opDiv && inner == n.b) {
		return line{r, 1, 0}
	}
	switch l, c := e.lineOf(inner), e.values[fixed]; {
	case n.op == opAdd:
		return line{l.of, l.slope, l.intercept + c}
	case n.op == opMul:
		return line{l.of, l.slope * c, l.intercept * c}
	case n.op == opDiv:
		return line{l.of, l.slope / c, l.intercept / c}
	case inner == n.a:
		return line{l.of, l.slope, l.intercept - c}
	default:
		return line{l.of, -l.slope, c - l.intercept}
	}
}
