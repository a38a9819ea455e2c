package formula

// partial identifies the partial derivative of a node by a variable.
type partial struct{ of, by ref }

// derivative returns the node for the derivative of f by the variable refX or refT. The money kept,
// y = w − t, counts as a function of t. Results are cached, since nodes share their operands.
func (g *graph) derivative(f, by ref) ref {
	switch {
	case f == by:
		return refOne
	case f == refY && by == refT:
		return g.constant(-1)
	case g.nodes[f].op.isLeaf():
		return refZero
	}
	d, ok := g.derivatives[partial{f, by}]
	if !ok {
		d = g.differentiate(f, by)
		g.derivatives[partial{f, by}] = d
	}
	return d
}

// differentiate builds the derivative of the operation f from the derivatives of its
// operands, by the identities of calculus. Callers use derivative, which caches the result.
func (g *graph) differentiate(f, by ref) ref {
	n := g.nodes[f]
	da, db := g.derivative(n.a, by), g.derivative(n.b, by)
	if da == refZero && db == refZero {
		return refZero
	}
	switch n.op {
	case opAdd, opSub:
		return g.apply(n.op, da, db)
	case opMul:
		return g.apply(opAdd, g.times(da, n.b), g.times(n.a, db))
	case opDiv:
		return g.quotientDerivative(f, da, db)
	case opPow:
		return g.powerDerivative(f, da, db)
	case opLog:
		return g.apply(opDiv, da, n.a)
	case opExp:
		return g.times(f, da)
	case opSqrt:
		return g.apply(opDiv, g.times(g.constant(0.5), da), f)
	case opMin:
		return g.nodeFor(operation{opIfNegative, da, db, g.comparison(n.a, n.b)})
	default: // opMax
		return g.nodeFor(operation{opIfNegative, db, da, g.comparison(n.a, n.b)})
	}
}

// times returns the node for a·b within a derivative. Unlike apply, it simplifies 0·b to 0:
// a term whose factor is always 0 adds nothing to a derivative, even where b is infinite.
func (g *graph) times(a, b ref) ref {
	if a == refZero || b == refZero {
		return refZero
	}
	return g.apply(opMul, a, b)
}

// quotientDerivative returns the derivative of f = a/b, given the derivatives of a and b.
//
// In general that is (a′ − f·b′)/b. If a and b are affine in the same variable, as in x/(x + k), the variable
// cancels in the numerator of (a′·b − a·b′)/b². Computing that cancellation would lose digits and hide
// the derivative's sign from the proofs, so the numerator is built with the variable set to 0.
func (g *graph) quotientDerivative(f, da, db ref) ref {
	n := g.nodes[f]
	hasOneVariable := n.dependsOnlyOn(refX) || n.dependsOnlyOn(refY)
	if hasOneVariable && g.isAffine(n.a, da) && g.isAffine(n.b, db) {
		atZero := map[ref]ref{refX: refZero, refY: refZero}
		numerator := g.apply(opSub, g.times(da, g.substitute(n.b, atZero)), g.times(g.substitute(n.a, atZero), db))
		return g.apply(opDiv, g.apply(opDiv, numerator, n.b), n.b)
	}
	return g.apply(opDiv, g.apply(opSub, da, g.times(f, db)), n.b)
}

// isAffine reports whether f varies and its derivative df does not, as for 2·x + k.
func (g *graph) isAffine(f, df ref) bool {
	return g.nodes[f].stage != perAgent && g.nodes[df].stage == perAgent
}

// powerDerivative returns the derivative of f = u^c, given the derivatives of the base u and the
// exponent c. That is c·u′·u^(c − 1) + c′·ln(u)·f, less either term if its derivative is 0.
func (g *graph) powerDerivative(f, dBase, dExponent ref) ref {
	base, exponent := g.nodes[f].a, g.nodes[f].b
	d := refZero
	if dBase != refZero {
		var reducedPower ref // u^(c − 1)
		if g.nodes[base].positive {
			reducedPower = g.apply(opDiv, f, base) // a division is far cheaper than a second power
		} else {
			reducedPower = g.apply(opPow, base, g.apply(opSub, exponent, refOne))
		}
		d = g.times(g.times(exponent, dBase), reducedPower)
	}
	if dExponent != refZero {
		d = g.apply(opAdd, d, g.times(g.times(dExponent, g.applyUnary(opLog, base)), f))
	}
	return d
}

// comparison returns a node that is negative where a is less than b. The derivative of a min or a max uses
// it to choose an operand. Where a equals b, the node compares them at a slightly larger t, or failing that
// at a slightly larger x. So every min and max takes the same side of a kink, and the derivatives in x
// and t belong to the same smooth piece of the formula.
func (g *graph) comparison(a, b ref) ref {
	difference := g.apply(opSub, a, b)
	for _, by := range []ref{refT, refX} {
		tieBreaker := g.apply(opSub, g.derivative(a, by), g.derivative(b, by))
		difference = g.apply(opFirstNonzero, difference, tieBreaker)
	}
	return difference
}
