package formula

import (
	"slices"
	"strconv"
)

// Lowering translates the syntax tree into the expression graph. Each lower
// method returns the node for its part of the tree, and records any error in the scope.

// operators maps the operators of sums and products to their opcodes.
var operators = map[string]opcode{
	"+": opAdd, "-": opSub, "*": opMul, "/": opDiv, adjacentProduct: opMul, spacedProduct: opMul,
}

// lower returns the graph node for a sum, whose terms are added or subtracted from left to right.
func (terms *sum) lower(s *scope) ref {
	total := terms.First.lower(s)
	for _, next := range terms.Rest {
		total = s.apply(operators[next.Op], total, next.Term.lower(s))
	}
	return total
}

// lower returns the graph node for a product, whose factors are multiplied or divided
// from left to right. It refuses an implicit product that has two readings, such as 1/2x.
func (p *product) lower(s *scope) ref {
	total := p.First.lower(s)
	previous, previousIsDivisor := p.First, false
	for _, next := range p.Rest {
		if isAmbiguousProduct(previous, previousIsDivisor, next.Op) {
			return s.fail("the product at character %d can be read in two ways: write its *, or parentheses",
				characterNumber(s.source, next.Factor.Pos))
		}
		total = s.apply(operators[next.Op], total, next.Factor.lower(s))
		previous, previousIsDivisor = next.Factor, next.Op == "/"
	}
	return total
}

// isAmbiguousProduct reports whether the operator after the factor previous is an implicit product that
// people read in different ways. They disagree on whether the x of 1/2x, e^2x and √2x belongs with the 2.
// A space ends an exponent or a root, as in x^2 y, but 1/2 x is still ambiguous.
func isAmbiguousProduct(previous *power, previousIsDivisor bool, operator string) bool {
	switch operator {
	case adjacentProduct:
		return previousIsDivisor || previous.Exponent != nil || previous.Base.Root != nil
	case spacedProduct:
		return previousIsDivisor
	}
	return false
}

// lower returns the graph node for a power with its leading signs. The base e
// means the exponential function, unless the scenario gives e a value or makes it one of the Letters.
func (p *power) lower(s *scope) ref {
	var result ref
	baseIsE := p.Base.Name == "e" && p.Base.Arguments == nil && s.letters.Level != "e" && s.letters.Money != "e"
	switch {
	case p.Exponent == nil:
		result = p.Base.lower(s)
	case baseIsE && !slices.Contains(s.given, "e"):
		s.noteAlias("e")
		result = s.applyUnary(opExp, p.Exponent.lower(s))
	default:
		result = s.apply(opPow, p.Base.lower(s), p.Exponent.lower(s))
	}
	for _, sign := range p.Signs {
		result = s.apply(operators[sign], refZero, result)
	}
	return result
}

// lower returns the graph node for a sum in parentheses, a square root, a number, a function call or a name. A bare
// name such as log is refused, since no parameter may have the name of a basic function.
func (a *atom) lower(s *scope) ref {
	switch {
	case a.Group != nil:
		return a.Group.lower(s)
	case a.Root != nil:
		return s.applyUnary(opSqrt, a.Root.lower(s))
	case a.Number != "":
		v, err := strconv.ParseFloat(a.Number, 64)
		if err != nil {
			return s.fail("the number %s is too large", a.Number)
		}
		return s.constant(v)
	case a.Arguments != nil:
		return a.lowerCall(s)
	}
	if _, ok := primitives[a.Name]; ok {
		return s.fail("%s is a function, and needs parentheses around its argument", a.Name)
	}
	return s.resolve(a.Name)
}
