package formula

import "math"

// Subsistence is the level, and the money kept, below which a formula has no
// value: 5 and 10 for log(x - 5) + log(y - 10). Most formulas have 0 for both.
type Subsistence struct{ Level, Kept float64 }

// threshold is a part of a formula that may not be negative, such as the x - 5 of log(x - 5). The
// part is affine in x alone or in money alone, and is the argument of a logarithm or the base of a power.
// A divisor is no threshold, since a formula has values on both sides of a pole. To make 10 a subsistence level,
// -1/(y - 10) can be written as -1/sqrt(y - 10)^2.
type threshold struct {
	by        ref // the variable: refX, or refT for money
	intercept ref // the part's value at x = 0 or at y = 0
	slope     ref // the part's derivative by the variable
	exponent  ref // the power to which the part is raised; a whole exponent allows a negative base after all
}

// thresholds finds the parts of a formula that may limit its domain, such as the x - 5 of log(x - 5), among the nodes
// up to last. Such a part is the argument of a logarithm or a root, or the base of a constant power. It must be
// affine in one variable, so that its zero follows from its slope and intercept. A part that is always positive sets
// no limit. The zeros depend on an agent's parameters, so Evaluator.Subsistence computes them later.
func (g *graph) thresholds(last ref) []threshold {
	var found []threshold
	atZero := map[ref]ref{refX: refZero, refT: refW, refY: refZero}
	for i := range last + 1 {
		n := g.nodes[i]
		part, exponent := n.a, g.constant(0.5) // a logarithm refuses a negative argument as a square root does
		switch n.op {
		case opLog, opSqrt:
		case opPow:
			exponent = n.b
		default:
			continue
		}
		by, slope, isAffine := g.affineInOneVariable(part)
		if isAffine && !g.nodes[part].positive && g.nodes[exponent].stage == perAgent {
			found = append(found, threshold{by, g.substitute(part, atZero), slope, exponent})
		}
	}
	return found
}

// affineInOneVariable reports whether f varies with only one of x and t, and has a constant derivative by that
// variable. If so, it returns the variable and the node for the derivative. The zero of such a part, as in log(x -
// 5), can be found without a search.
func (g *graph) affineInOneVariable(f ref) (by, slope ref, ok bool) {
	switch dx, dt := g.derivative(f, refX), g.derivative(f, refT); {
	case dx != refZero && dt == refZero:
		return refX, dx, g.nodes[dx].stage == perAgent
	case dt != refZero && dx == refZero:
		return refT, dt, g.nodes[dt].stage == perAgent
	}
	return refZero, refZero, false
}

// Subsistence returns the least level and the least money kept at which the formula has a value for the current
// agent: 5 and 10 for log(x - 5) + log(y - 10). A part sets such a limit if it is negative at 0 and rises from there,
// unless it is raised to a whole power, which allows a negative base. A figure above 0 lies a few roundings inside
// the domain, so that the formula can be evaluated there.
func (e *Evaluator) Subsistence() Subsistence {
	var s Subsistence
	v := e.values
	for _, t := range e.formula.thresholds {
		intercept, slope, exponent := v[t.intercept], v[t.slope], v[t.exponent]
		if undefinedAtZero := intercept < 0 && !isWhole(exponent); !undefinedAtZero {
			continue
		}
		switch {
		case t.by == refX && slope > 0:
			s.Level = max(s.Level, -intercept/slope*(1+fewRoundings))
		case t.by == refT && slope < 0: // the part falls with t, so it rises with y
			s.Kept = max(s.Kept, intercept/slope+fewRoundings*v[refW])
		}
	}
	return s
}

// isWhole reports whether v has no fractional part.
func isWhole(v float64) bool { return v == math.Trunc(v) }
