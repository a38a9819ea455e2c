package formula

import "math"

// Subsistence is the level, and the money kept, below which a formula has no
// value: 5 and 10 for log(x - 5) + log(y - 10). Most formulas have 0 for both.
type Subsistence struct{ Level, Kept float64 }

// threshold is a part of a formula that is straight in x alone or in y alone,
// and stands in a logarithm or is the base of a power. A divisor is none: the
// formula has values on both sides of a pole, and must answer for them all.
type threshold struct {
	by               ref // refX or refT
	intercept, slope ref // its value at x = 0 or y = 0, and its slope in by
	exponent         ref // a whole one allows a negative base
}

// thresholds finds those among the nodes up to last.
func (g *graph) thresholds(last ref) []threshold {
	var found []threshold
	origins := map[ref]ref{refX: refZero, refT: refW, refY: refZero}
	for i := range last + 1 {
		n := g.nodes[i]
		part, exponent := n.a, g.constant(0.5)
		switch n.op {
		case opLog, opSqrt:
		case opPow:
			exponent = n.b
		default:
			continue
		}
		by, slope, across := refX, g.slope(part, refX), g.slope(part, refT)
		if slope == refZero {
			by, slope, across = refT, across, slope
		}
		straight := slope != refZero && across == refZero && g.nodes[slope].stage == perAgent
		if straight && !g.nodes[part].positive && g.nodes[exponent].stage == perAgent {
			found = append(found, threshold{by, g.substitute(part, origins), slope, exponent})
		}
	}
	return found
}

// substitute returns the node for f with its inputs replaced, and adds it to replaced.
func (g *graph) substitute(f ref, replaced map[ref]ref) ref {
	n := g.nodes[f]
	if n.stage == perAgent {
		return f
	}
	if _, ok := replaced[f]; !ok {
		replaced[f] = g.apply(n.op, g.substitute(n.a, replaced), g.substitute(n.b, replaced))
	}
	return replaced[f]
}

// Subsistence returns that of the bound formula. A figure that is not 0 lies a
// few roundings inside the domain, so the formula can be evaluated there.
func (e *Evaluator) Subsistence() Subsistence {
	const margin = 0x1p-50
	var s Subsistence
	v := e.values
	for _, t := range e.formula.thresholds {
		switch intercept, slope, exponent := v[t.intercept], v[t.slope], v[t.exponent]; {
		case !(intercept < 0 && exponent != math.Trunc(exponent)):
		case t.by == refX && slope > 0:
			s.Level = max(s.Level, -intercept/slope*(1+margin))
		case t.by == refT && slope < 0:
			s.Kept = max(s.Kept, intercept/slope+margin*v[refW])
		}
	}
	return s
}
