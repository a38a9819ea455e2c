package formula

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

var operators = map[string]op{"+": opAdd, "-": opSub, "*": opMul, "/": opDiv, touching: opMul, spaced: opMul}

func (s *sum) lower(g *scope) ref {
	total := s.First.lower(g)
	for _, next := range s.Rest {
		total = g.apply(operators[next.Op], total, next.Term.lower(g))
	}
	return total
}

func (p *product) lower(g *scope) ref {
	total, last, divides := p.First.lower(g), p.First, false
	for _, next := range p.Rest {
		// Readers disagree on whether the x of 1/2x, e^2x and √2x belongs to the 2.
		enclosing := last.Exponent != nil || last.Base.Root != nil
		if (next.Op == touching && (divides || enclosing)) || (next.Op == spaced && divides) {
			return g.fail("the product at character %d can be read in two ways: write its *, or parentheses",
				utf8.RuneCountInString(g.source[:next.Factor.Pos.Offset])+1)
		}
		total, last, divides = g.apply(operators[next.Op], total, next.Factor.lower(g)), next.Factor, next.Op == "/"
	}
	return total
}

func (p *power) lower(g *scope) ref {
	var result ref
	switch {
	case p.Exponent == nil:
		result = p.Base.lower(g)
	case p.Base.Name == "e" && p.Base.Arguments == nil && !slices.Contains(g.given, "e"):
		g.noteAlias("e")
		result = g.apply(opExp, p.Exponent.lower(g), refZero)
	default:
		result = g.apply(opPow, p.Base.lower(g), p.Exponent.lower(g))
	}
	for _, sign := range p.Signs {
		result = g.apply(operators[sign], refZero, result)
	}
	return result
}

// functions has those whose names no parameter can have.
var functions = map[string]op{"log": opLog, "ln": opLog, "exp": opExp, "sqrt": opSqrt, "min": opMin, "max": opMax}

func (a *atom) lower(g *scope) ref {
	switch {
	case a.Group != nil:
		return a.Group.lower(g)
	case a.Root != nil:
		return g.apply(opSqrt, a.Root.lower(g), refZero)
	case a.Number != "":
		v, err := strconv.ParseFloat(a.Number, 64)
		if err != nil {
			return g.fail("the number %s is too large", a.Number)
		}
		return g.constant(v)
	case a.Arguments != nil:
		return a.lowerCall(g)
	}
	if _, ok := functions[a.Name]; ok {
		return g.fail("%s is a function, and needs parentheses around its argument", a.Name)
	}
	return g.resolve(a.Name)
}

func (a *atom) lowerCall(g *scope) ref {
	name := strings.ToLower(a.Name)
	several := name == "min" || name == "max"
	switch number := a.splitNumber(g.source); {
	case !slices.Contains(Functions(), name):
		g.err = &UnknownFunctionError{a.Name}
		return refZero
	case a.Name == "LOG":
		return g.fail("LOG has base 10 in a spreadsheet, and base e here: write log10 or ln")
	case number != "":
		return g.fail("%s could be one number or two arguments of %s: %s, or put a space after the comma", number, a.Name, plainNumbers)
	case several && len(a.Arguments) < 2:
		return g.fail("%s takes two arguments or more (got 1)", a.Name)
	case !several && len(a.Arguments) > 1:
		return g.fail("%s takes one argument (got %d)", a.Name, len(a.Arguments))
	}
	result := a.Arguments[0].lower(g)
	switch name {
	case "min", "max":
		for _, argument := range a.Arguments[1:] {
			result = g.apply(functions[name], result, argument.lower(g))
		}
		return result
	case "abs":
		return g.apply(opMax, result, g.apply(opSub, refZero, result))
	case "log10":
		return g.apply(opDiv, g.apply(opLog, result, refZero), g.constant(math.Ln10))
	case "log2":
		return g.apply(opDiv, g.apply(opLog, result, refZero), g.constant(math.Ln2))
	}
	return g.apply(functions[name], result, refZero)
}

var (
	digitsBeforeComma = regexp.MustCompile(`(?:^|[^\pL\d_.])(\d+,)$`)
	leadingDigits     = regexp.MustCompile(`^\d+`)
)

// splitNumber returns the likes of 1,000 if its comma parts two arguments, although
// it was probably typed as one number. max(0,40 - x) has no such doubt.
func (a *atom) splitNumber(source string) string {
	number, looseCommas, constants := "", false, 0
	for i, argument := range a.Arguments {
		if f := argument.First; len(argument.Rest)+len(f.Rest) == 0 && f.First.Exponent == nil && f.First.Base.Number != "" {
			constants++
		}
		if i == 0 {
			continue
		}
		head, tail := source[:argument.Pos.Offset], source[argument.Pos.Offset:]
		looseCommas = looseCommas || !strings.HasSuffix(head, ",")
		if before, after := digitsBeforeComma.FindStringSubmatch(head), leadingDigits.FindString(tail); before != nil && after != "" {
			number = before[1] + after
			if len(after) > 1 && after[0] == '0' {
				return number
			}
		}
	}
	// Nobody takes the least of two plain numbers, or spaces only some commas.
	if len(a.Arguments) > 2 && (constants > 1 || looseCommas) {
		return number
	}
	return ""
}

// Functions returns the names that a formula may call.
func Functions() []string {
	return []string{"log", "ln", "log10", "log2", "exp", "sqrt", "abs", "min", "max"}
}

// UnknownFunctionError reports a call of a name that is not among Functions.
type UnknownFunctionError struct{ Name string }

func (e *UnknownFunctionError) Error() string {
	return fmt.Sprintf("%s is not a function: those are %s, and a product needs a *", e.Name, strings.Join(Functions(), ", "))
}
