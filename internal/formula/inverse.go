package formula

import "math"

// inverse solves "node = target" for a variable that occurs once in the node, by undoing the node's
// operations one by one. That spares a numerical search. The zero value stands for a node without an inverse.
type inverse struct {
	path     []pathOperation // from the node down to the variable
	variable ref
}

// exists reports whether there is an inverse.
func (in *inverse) exists() bool { return len(in.path) > 0 }

// pathOperation is one of the operations between a node and its variable.
type pathOperation struct {
	op              opcode
	other           ref  // the operand that does not contain the variable
	variableOnRight bool // the variable is in the second operand
}

// These are the values of variableOnRight.
const (
	onLeft  = false
	onRight = true
)

// invert returns the operations to undo in order to solve "f = target" without a search. The unknown is x if
// variableStage is perLevel, and t or y if it is perPoint. It follows the operand that contains the variable down
// from f, and gives up where both operands contain it. The exceptions are two quotients that differentiation builds,
// which it rewrites. It also gives up at the derivative of a min or a max, whose choice between two operands cannot
// be undone.
func (g *graph) invert(f ref, variableStage stage) inverse {
	var path []pathOperation
	for {
		n := g.nodes[f]
		a, b := g.nodes[n.a], g.nodes[n.b]
		dividesByOwnBase := n.op == opDiv && a.op == opPow && a.a == n.b // u^c/u, from powerDerivative
		dividesTwice := n.op == opDiv && a.op == opDiv && a.b == n.b     // c/u/u, from quotientDerivative
		switch {
		case n.stage != variableStage || n.op == opFirstNonzero || n.op == opIfNegative:
			return inverse{}
		case n.op == opInput:
			return inverse{path, f}
		case dividesByOwnBase && g.nodes[a.b].stage == perAgent: // as u^(c − 1)
			path, f = append(path, pathOperation{opPow, g.apply(opSub, a.b, refOne), onLeft}), n.b
		case dividesTwice && g.nodes[a.a].stage < variableStage: // as c/u²
			path, f = append(path, pathOperation{opDiv, a.a, onRight}, pathOperation{opPow, g.constant(2), onLeft}), n.b
		case a.stage == b.stage:
			return inverse{}
		case a.stage == variableStage:
			path, f = append(path, pathOperation{n.op, n.b, onLeft}), n.a
		default:
			path, f = append(path, pathOperation{n.op, n.a, onRight}), n.b
		}
	}
}

// invertSlope returns the inverse of a utility's derivative in t, which gives the best contribution at a price
// without a search. If y occurs more than once in the derivative, invertSlope tries again with a part of the utility
// read as a function with a constant elasticity of substitution (CES), whose derivative can be written with one y.
// That reading is a guess, so a root must be tested.
func (g *graph) invertSlope(utility ref) inverse {
	if direct := g.invert(g.derivative(utility, refT), perPoint); direct.exists() {
		return direct
	}
	for part := range utility + 1 {
		if guess, ok := g.cesDerivative(part); ok {
			// With only the guess in the cache, the utility is differentiated afresh around the guess.
			g.derivatives = map[partial]ref{{part, refT}: guess}
			found := g.invert(g.derivative(utility, refT), perPoint)
			clear(g.derivatives)
			return found
		}
	}
	return inverse{}
}

// cesDerivative reports whether f is (A + term)^p, where A has no money in it and the term depends only on y. If so,
// it assumes that the term is B·y^(1/p), as in a utility with a constant elasticity of substitution (CES). It returns
// the derivative in t as −B·(A·y^(−1/p) + B)^(p − 1), in which y occurs once, so that it can be solved for y without
// a search.
func (g *graph) cesDerivative(f ref) (derivative ref, ok bool) {
	n := g.nodes[f]
	if n.op != opPow || g.nodes[n.a].op != opAdd || g.nodes[n.b].stage != perAgent {
		return refZero, false
	}
	a, term, p := g.nodes[n.a].a, g.nodes[n.a].b, n.b
	if g.nodes[a].stage == perPoint {
		a, term = term, a
	}
	if g.nodes[a].stage == perPoint || !g.nodes[term].dependsOnlyOn(refY) {
		return refZero, false
	}
	b := g.substitute(term, map[ref]ref{refY: refOne})
	powerOfY := g.apply(opPow, refY, g.apply(opDiv, g.constant(-1), p))
	base := g.apply(opAdd, g.apply(opMul, a, powerOfY), b)
	return g.apply(opMul, g.negate(b), g.apply(opPow, base, g.apply(opSub, p, refOne))), true
}

// invertKinks looks at each min and max among the nodes up to last, and returns the inverse in t or y of
// the difference between its operands, where there is one. Solving that inverse for 0 locates the kink.
func (g *graph) invertKinks(last ref) []inverse {
	var found []inverse
	for _, n := range g.nodes[:last+1] {
		if !n.op.isKink() {
			continue
		}
		difference := g.nodeFor(operation{op: opSub, a: n.a, b: n.b})
		if in := g.invert(difference, perPoint); in.exists() {
			found = append(found, in)
		}
	}
	return found
}

// solve returns the variable's value at which the inverted node equals target, or NaN if it finds none.
// values has the values of the nodes that do not contain the variable. Of an even power, solve takes the
// positive root. It gives NaN on the flat side of a min or a max, where the solution is not unique.
func (in *inverse) solve(target float64, values []float64) float64 {
	if !in.exists() {
		return math.NaN()
	}
	for _, o := range in.path {
		switch other := values[o.other]; o.op {
		case opAdd:
			target -= other
		case opSub:
			target = pick(o.variableOnRight, other-target, other+target)
		case opMul:
			target /= other
		case opDiv:
			target = pick(o.variableOnRight, other/target, other*target)
		case opPow:
			switch {
			case o.variableOnRight:
				target = log(target) / log(other)
			case target < 0 && other != 1:
				return math.NaN()
			default:
				target = pow(target, 1/other)
			}
		case opLog:
			target = exp(target)
		case opExp:
			target = log(target)
		case opSqrt:
			target = pick(target >= 0, target*target, math.NaN())
		case opMin:
			target = pick(target < other, target, math.NaN())
		case opMax:
			target = pick(target > other, target, math.NaN())
		}
	}
	return target
}

// Solvable reports whether algebra can spare a numerical search: for the price at which a demand has a given value
// (Solve), or for the contribution at which a utility has a given slope (SolveSlope).
func (f *Formula) Solvable() bool { return f.inverse.exists() }

// Solve returns the price at which a demand has the given value. It
// returns NaN if algebra does not find the price, and the caller must then search.
func (e *Evaluator) Solve(value float64) float64 { return e.formula.inverse.solve(value, e.values) }

// SolveSlope returns the contribution t and the money kept y at which a utility has the given derivative
// in t, at the level x. Both are NaN if algebra does not find them. The caller must test the
// result: it may lie outside the domain, or be wrong for a utility that only resembles a CES function.
func (e *Evaluator) SolveSlope(x, slope float64) (t, y float64) {
	return e.solveForMoney(&e.formula.inverse, x, slope)
}

// Kinks returns how many kinks in money a utility has that Evaluator.Kink can locate. min(2*x, y) has one.
func (f *Formula) Kinks() int { return len(f.kinkInverses) }

// Kink returns the contribution t and the money kept y at which a utility has its i-th kink, at the level x. They may
// lie outside the domain, or be NaN. The best contribution often lies at a kink, where a search would be slow to find
// it.
func (e *Evaluator) Kink(i int, x float64) (t, y float64) {
	return e.solveForMoney(&e.formula.kinkInverses[i], x, 0)
}

// solveForMoney solves an inverse in t or in y for the target, at the level x.
// It returns both t and y, since either follows from the other by y = w − t.
func (e *Evaluator) solveForMoney(in *inverse, x, target float64) (t, y float64) {
	e.setLevel(x)
	root := in.solve(target, e.values)
	if in.variable == refT {
		return root, e.values[refW] - root
	}
	return e.values[refW] - root, root
}
