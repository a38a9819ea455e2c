package formula

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

const (
	maxLength = 2000 // characters
	maxDepth  = 50   // parentheses within each other
)

// The grammar, from the loosest binding to the tightest. A power binds tighter
// than a sign on its left and takes a sign on its right, as in mathematics.
type (
	sum struct {
		First *product `parser:"@@"`
		Rest  []struct {
			Op   string   `parser:"@('+' | '-')"`
			Term *product `parser:"@@"`
		} `parser:"@@*"`
	}
	product struct {
		First *power `parser:"@@"`
		Rest  []struct {
			Op     string `parser:"@('*' | '/')"`
			Factor *power `parser:"@@"`
		} `parser:"@@*"`
	}
	power struct {
		Signs    []string `parser:"@('+' | '-')*"`
		Base     *atom    `parser:"@@"`
		Exponent *power   `parser:"(('^' | '**') @@)?"`
	}
	atom struct {
		Number    string `parser:"  @Number"`
		Name      string `parser:"| @Name"`
		Arguments []*sum `parser:"  ('(' @@ (',' @@)* ')')?"`
		Group     *sum   `parser:"| '(' @@ ')'"`
	}
)

var parser = sync.OnceValue(func() *participle.Parser[sum] {
	tokens := lexer.MustSimple([]lexer.SimpleRule{
		{Name: "space", Pattern: `[\s\p{Zs}]+`},
		{Name: "Number", Pattern: `(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`},
		{Name: "Name", Pattern: `[\pL_][\pL\d_]*`},
		{Name: "Symbol", Pattern: `\*\*|.`},
	})
	return participle.MustBuild[sum](participle.Lexer(tokens), participle.UseLookahead(0))
})

func parse(text string) (*sum, error) {
	if n := utf8.RuneCountInString(text); n > maxLength {
		return nil, fmt.Errorf("it has %d characters, and the limit is %d", n, maxLength)
	}
	depth := 0
	for _, c := range text {
		switch c {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth > maxDepth {
			return nil, fmt.Errorf("its parentheses are nested more than %d deep", maxDepth)
		}
	}
	tree, err := parser().ParseString("", text)
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		return nil, explain(text, unexpected.Unexpected)
	}
	return tree, err
}

// explain rewords a syntax error for someone who has not seen the grammar.
func explain(text string, token lexer.Token) error {
	if token.EOF() {
		if strings.Count(text, "(") > strings.Count(text, ")") {
			return errors.New("a parenthesis is never closed")
		}
		return errors.New("it ends where a number or a name should follow")
	}
	cure := "a formula has numbers, names, parentheses and + - * / ^"
	switch symbols := parser().Lexer().Symbols(); {
	case token.Type == symbols["Name"] || token.Type == symbols["Number"] || token.Value == "(":
		cure = "write * for a product, and parentheses around a function's argument"
	case token.Value == ",":
		cure = "write decimals with a point"
	}
	return fmt.Errorf("unexpected %q at character %d: %s", token.Value, utf8.RuneCountInString(text[:token.Pos.Offset])+1, cure)
}

var operators = map[string]op{"+": opAdd, "-": opSub, "*": opMul, "/": opDiv}

func (s *sum) lower(g *scope) ref {
	total := s.First.lower(g)
	for _, next := range s.Rest {
		total = g.apply(operators[next.Op], total, next.Term.lower(g))
	}
	return total
}

func (p *product) lower(g *scope) ref {
	total := p.First.lower(g)
	for _, next := range p.Rest {
		total = g.apply(operators[next.Op], total, next.Factor.lower(g))
	}
	return total
}

func (p *power) lower(g *scope) ref {
	result := p.Base.lower(g)
	if p.Exponent != nil {
		result = g.apply(opPow, result, p.Exponent.lower(g))
	}
	for _, sign := range p.Signs {
		result = g.apply(operators[sign], refZero, result)
	}
	return result
}

var functions = map[string]op{"log": opLog, "ln": opLog, "exp": opExp, "sqrt": opSqrt, "min": opMin, "max": opMax}

func (a *atom) lower(g *scope) ref {
	switch {
	case a.Group != nil:
		return a.Group.lower(g)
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
	function, ok := functions[a.Name]
	if !ok {
		g.err = &UnknownFunctionError{a.Name}
		return refZero
	}
	result := a.Arguments[0].lower(g)
	if function != opMin && function != opMax {
		if len(a.Arguments) > 1 {
			return g.fail("%s takes one argument (got %d)", a.Name, len(a.Arguments))
		}
		return g.apply(function, result, refZero)
	}
	if len(a.Arguments) < 2 {
		return g.fail("%s takes two arguments or more (got 1)", a.Name)
	}
	for _, argument := range a.Arguments[1:] {
		result = g.apply(function, result, argument.lower(g))
	}
	return result
}

// Functions returns the names that a formula may call.
func Functions() []string { return []string{"log", "ln", "exp", "sqrt", "min", "max"} }

// UnknownFunctionError reports a call of a name that is not among Functions.
type UnknownFunctionError struct{ Name string }

func (e *UnknownFunctionError) Error() string {
	return fmt.Sprintf("%s is not a function: those are %s, and a product needs a *", e.Name, strings.Join(Functions(), ", "))
}
