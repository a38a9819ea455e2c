package formula

// slope returns the node for the derivative of f by refX or refT.
func (g *graph) slope(f, by ref) ref {
	switch {
	case f == by:
		return refOne
	case f == refY && by == refT:
		return g.constant(-1)
	case g.nodes[f].op <= opParameter:
		return refZero
	}
	key := [2]ref{f, by}
	d, ok := g.slopes[key]
	if !ok {
		d = g.differentiate(f, by)
		g.slopes[key] = d
	}
	return d
}

func (g *graph) differentiate(f, by ref) ref {
	n := g.nodes[f]
	da, db := g.slope(n.a, by), g.slope(n.b, by)
	if da == refZero && db == refZero {
		return refZero
	}
	switch n.op {
	case opAdd, opSub:
		return g.apply(n.op, da, db)
	case opMul:
		return g.apply(opAdd, g.times(da, n.b), g.times(n.a, db))
	case opDiv:
		if n.hasOneVariable() && g.isStraight(n.a, da) && g.isStraight(n.b, db) {
			// The variable cancels in the numerator. Left there, it would cost digits and hide the slope's sign.
			origin := map[ref]ref{refX: refZero, refY: refZero}
			top := g.apply(opSub, g.times(da, g.substitute(n.b, origin)), g.times(g.substitute(n.a, origin), db))
			return g.apply(opDiv, g.apply(opDiv, top, n.b), n.b)
		}
		return g.apply(opDiv, g.apply(opSub, da, g.times(f, db)), n.b)
	case opPow:
		return g.powerSlope(f, da, db)
	case opLog:
		return g.apply(opDiv, da, n.a)
	case opExp:
		return g.times(f, da)
	case opSqrt:
		return g.apply(opDiv, g.times(g.constant(0.5), da), f)
	case opMin:
		return g.operate(operation{opPick, da, db, g.lead(n.a, n.b)})
	default: // opMax
		return g.operate(operation{opPick, db, da, g.lead(n.a, n.b)})
	}
}

// isStraight reports whether f, which has the given slope, is a straight line.
func (g *graph) isStraight(f, slope ref) bool {
	return g.nodes[f].stage != perAgent && g.nodes[slope].stage == perAgent
}

// times multiplies within a slope, where a zero factor cancels anything.
func (g *graph) times(a, b ref) ref {
	if a == refZero || b == refZero {
		return refZero
	}
	return g.apply(opMul, a, b)
}

func (g *graph) powerSlope(f, dBase, dExponent ref) ref {
	base, exponent := g.nodes[f].a, g.nodes[f].b
	d := refZero
	if dBase != refZero {
		var lower ref // base^(exponent − 1)
		if g.nodes[base].positive {
			lower = g.apply(opDiv, f, base) // far cheaper than a power
		} else {
			lower = g.apply(opPow, base, g.apply(opSub, exponent, refOne))
		}
		d = g.times(g.times(exponent, dBase), lower)
	}
	if dExponent != refZero {
		d = g.apply(opAdd, d, g.times(g.times(dExponent, g.apply(opLog, base, refZero)), f))
	}
	return d
}

// lead returns a node with the sign of a − b. A tie goes the way it would at a
// slightly larger t, or failing that x. Every min and max thus takes the same
// side of a kink, and the two slopes are those of one smooth piece.
func (g *graph) lead(a, b ref) ref {
	lead := g.apply(opSub, a, b)
	for _, by := range []ref{refT, refX} {
		lead = g.apply(opOr, lead, g.apply(opSub, g.slope(a, by), g.slope(b, by)))
	}
	return lead
}
