package formula

import "math"

// inverse undoes a node in which one variable occurs once. It has no steps if there is none such.
type inverse struct {
	steps    []undo // from the outside in
	variable ref
}

// undo is one operation of an inverse, with the operand that does not hold the variable.
type undo struct {
	op      op
	other   ref
	onRight bool // the variable is in the second operand
}

// invert returns the inverse of f in the variable of the given stage.
func (g *graph) invert(f ref, of stage) inverse {
	var steps []undo
	for {
		n := g.nodes[f]
		a, b := g.nodes[n.a], g.nodes[n.b]
		switch {
		case n.stage != of || n.op >= opOr:
			return inverse{}
		case n.op == opInput:
			return inverse{steps, f}
		case n.op == opDiv && a.op == opPow && a.a == n.b && g.nodes[a.b].stage == perAgent: // as powerSlope writes u^(c − 1)
			steps, f = append(steps, undo{opPow, g.apply(opSub, a.b, refOne), false}), n.b
		case n.op == opDiv && a.op == opDiv && a.b == n.b && g.nodes[a.a].stage < of: // as differentiate writes c/u²
			steps, f = append(steps, undo{opDiv, a.a, true}, undo{opPow, g.constant(2), false}), n.b
		case a.stage == b.stage:
			return inverse{}
		case a.stage == of:
			steps, f = append(steps, undo{n.op, n.b, false}), n.a
		default:
			steps, f = append(steps, undo{n.op, n.a, true}), n.b
		}
	}
}

// invertSlope returns the inverse of a utility's slope in t. In the slope of (A + B·y^r)^p, y occurs
// twice. So that takes the form that it has if p·r = 1, as in CES, and the caller must test the root.
func (g *graph) invertSlope(utility ref) inverse {
	if plain := g.invert(g.slope(utility, refT), perPoint); plain.steps != nil {
		return plain
	}
	for i, n := range g.nodes[:utility+1] {
		if n.op != opPow || g.nodes[n.a].op != opAdd || g.nodes[n.b].stage != perAgent {
			continue
		}
		a, term, p := g.nodes[n.a].a, g.nodes[n.a].b, n.b
		if g.nodes[a].stage == perPoint {
			a, term = term, a
		}
		if g.nodes[a].stage == perPoint || g.nodes[term].inputs != 1<<refY {
			continue
		}
		b := g.substitute(term, map[ref]ref{refY: refOne})
		base := g.apply(opAdd, g.apply(opMul, a, g.apply(opPow, refY, g.apply(opDiv, g.constant(-1), p))), b)
		slope := g.apply(opMul, g.apply(opSub, refZero, b), g.apply(opPow, base, g.apply(opSub, p, refOne)))
		g.slopes = map[[2]ref]ref{{ref(i), refT}: slope}
		defer clear(g.slopes)
		return g.invert(g.slope(utility, refT), perPoint)
	}
	return inverse{}
}

// invertKinks returns an inverse for each min and max up to last that has one.
func (g *graph) invertKinks(last ref) (found []inverse) {
	for _, n := range g.nodes[:last+1] {
		if n.op != opMin && n.op != opMax {
			continue
		}
		if in := g.invert(g.operate(operation{op: opSub, a: n.a, b: n.b}), perPoint); in.steps != nil {
			found = append(found, in)
		}
	}
	return found
}

// solve returns the variable's value at which the node equals target, or NaN if it
// finds none. It takes the positive root of a power, and stays off the flat side of a kink.
func (in *inverse) solve(target float64, v []float64) float64 {
	if len(in.steps) == 0 {
		return math.NaN()
	}
	for _, step := range in.steps {
		switch other := v[step.other]; step.op {
		case opAdd:
			target -= other
		case opSub:
			target = pick(step.onRight, other-target, other+target)
		case opMul:
			target /= other
		case opDiv:
			target = pick(step.onRight, other/target, other*target)
		case opPow:
			switch {
			case step.onRight:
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

// Solve returns the price at which a demand has the given value. It is NaN if that takes a search.
func (e *Evaluator) Solve(value float64) float64 { return e.formula.inverse.solve(value, e.values) }

// Solvable reports whether the formula has an inverse for Solve or SolveSlope.
func (f *Formula) Solvable() bool { return f.inverse.steps != nil }

// SolveSlope returns the t and y at which, at the level x, a utility has the given
// slope in t. They may lie outside its domain, and are NaN if they take a search.
func (e *Evaluator) SolveSlope(x, slope float64) (t, y float64) {
	return e.solveForMoney(&e.formula.inverse, x, slope)
}

// Kinks returns how many of a utility's min and max turn at a t that Kink can find.
func (f *Formula) Kinks() int { return len(f.kinkInverses) }

// Kink returns the t and y of one of the Kinks at the level x. They may lie outside the domain, or be NaN.
func (e *Evaluator) Kink(i int, x float64) (t, y float64) {
	return e.solveForMoney(&e.formula.kinkInverses[i], x, 0)
}

func (e *Evaluator) solveForMoney(in *inverse, x, target float64) (t, y float64) {
	e.setLevel(x)
	root := in.solve(target, e.values)
	if in.variable == refT {
		return root, e.values[refW] - root
	}
	return e.values[refW] - root, root
}
