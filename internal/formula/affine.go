package formula

// affineMap is the expression slope·inner + intercept, where inner is a node.
type affineMap struct {
	inner            ref
	slope, intercept float64
}

// asAffine writes a node as slope·inner + intercept with the current agent's parameters, so that proofs and exact
// integrals can recognise the inner part. It does so by peeling off every addition, subtraction, multiplication and
// division by a constant. For 3·(ln(x) + 2), inner is ln(x), the slope is 3 and the intercept is 6. A node with
// nothing to peel off is its own inner node, with slope 1.
func (e *Evaluator) asAffine(r ref) affineMap {
	nodes, itself := e.formula.nodes, affineMap{r, 1, 0}
	n := &nodes[r]
	if !n.op.isArithmetic() {
		return itself
	}
	varying, fixed := n.a, n.b
	if nodes[varying].stage == perAgent {
		varying, fixed = fixed, varying
	}
	oneOperandVaries := nodes[varying].stage != perAgent && nodes[fixed].stage == perAgent
	divisorVaries := n.op == opDiv && varying == n.b
	if !oneOperandVaries || divisorVaries {
		return itself
	}
	switch u, c := e.asAffine(varying), e.values[fixed]; {
	case n.op == opAdd:
		return affineMap{u.inner, u.slope, u.intercept + c}
	case n.op == opMul:
		return affineMap{u.inner, u.slope * c, u.intercept * c}
	case n.op == opDiv:
		return affineMap{u.inner, u.slope / c, u.intercept / c}
	case varying == n.a: // u − c
		return affineMap{u.inner, u.slope, u.intercept - c}
	default: // c − u
		return affineMap{u.inner, -u.slope, c - u.intercept}
	}
}
