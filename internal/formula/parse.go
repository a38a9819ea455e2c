package formula

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// These limits bound the work and the depth of recursion that a formula can cause.
const (
	maxLength = 2000 // characters
	maxDepth  = 50   // parentheses within each other
)

// These types are the nodes of the syntax tree, and their tags are the grammar. They go from
// the lowest precedence to the highest. As in mathematics, -x^2 is -(x^2), and x^-2 is allowed.
type (
	// sum is terms joined by + and -.
	sum struct {
		Pos   lexer.Position
		First *product `parser:"@@"`
		Rest  []struct {
			Op   string   `parser:"@('+' | '-')"`
			Term *product `parser:"@@"`
		} `parser:"@@*"`
	}
	// product is factors joined by *, / and the two implicit products.
	product struct {
		First *power `parser:"@@"`
		Rest  []struct {
			Op     string `parser:"@('*' | '/' | '×' | '·')"`
			Factor *power `parser:"@@"`
		} `parser:"@@*"`
	}
	// power is an atom with any leading signs and an optional exponent.
	power struct {
		Pos      lexer.Position
		Signs    []string `parser:"@('+' | '-')*"`
		Base     *atom    `parser:"@@"`
		Exponent *power   `parser:"(('^' | '**') @@)?"`
	}
	// atom is a number, a name, a function call, a sum in parentheses, or a square root.
	atom struct {
		Number    string `parser:"  @Number"`
		Name      string `parser:"| @Name"`
		Arguments []*sum `parser:"  ('(' @@ ((',' | ';') @@)* ')')?"`
		Group     *sum   `parser:"| '(' @@ ')'"`
		Root      *atom  `parser:"| '√' @@"`
	}
)

// parser returns the parser for the grammar, which is built on first use.
var parser = sync.OnceValue(func() *participle.Parser[sum] {
	return participle.MustBuild[sum](participle.Lexer(lexicon()), participle.UseLookahead(0))
})

// equation is a parsed formula, with the optional left side that people copy from a textbook.
type equation struct {
	source string
	left   string   // the name before an =, with any prime; "" if there is none
	right  *sum     // the syntax tree
	names  []string // every name on the right side
}

// parseEquation turns the text of a formula into a syntax tree. It refuses
// a text that is too long or too deeply nested before the parser sees it.
func parseEquation(source string) (*equation, error) {
	if n := utf8.RuneCountInString(source); n > maxLength {
		return nil, fmt.Errorf("it has %d characters, and the limit is %d", n, maxLength)
	}
	ts, err := tokenize(source)
	if err != nil {
		return nil, err
	}
	left, err := ts.cutLeftSide()
	if err != nil {
		return nil, err
	}
	deepest, unclosed := ts.nesting()
	if deepest > maxDepth {
		return nil, fmt.Errorf("its parentheses are nested more than %d deep", maxDepth)
	}
	eq := &equation{source: source, left: left, names: ts.names()}
	scanner, err := lexer.Upgrade(ts)
	if err != nil {
		return nil, err
	}
	eq.right, err = parser().ParseFromLexer(scanner)
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		return nil, ts.syntaxError(unexpected.Unexpected, unclosed)
	}
	return eq, err
}

// leftSide matches what may stand before an =: nothing, as in a spreadsheet, or
// a name with an optional prime and arguments. Its group is the name with the prime.
var leftSide = regexp.MustCompile(`^(?:([\pL_][\pL\d_]*'?)(?:\([\pL\d_,;]*\))?)?$`)

// cutLeftSide removes a left side such as "U(x, y) =" from the tokens, and returns
// its name, here "U". It returns "" if the formula has no left side.
func (ts *tokenStream) cutLeftSide() (string, error) {
	equals := slices.IndexFunc(ts.tokens, func(token lexer.Token) bool { return token.Value == "=" })
	if equals < 0 {
		return "", nil
	}
	var left strings.Builder
	for _, token := range ts.tokens[:equals] {
		left.WriteString(token.Value)
	}
	match := leftSide.FindStringSubmatch(left.String())
	if match == nil {
		return "", fmt.Errorf("only a name may stand before the = at character %d: solve the equation for it",
			ts.position(ts.tokens[equals]))
	}
	ts.tokens = ts.tokens[equals+1:]
	return match[1], nil
}

// nesting returns the greatest depth of parentheses, and how many are still open at the end.
func (ts *tokenStream) nesting() (deepest, unclosed int) {
	for _, token := range ts.tokens {
		switch token.Value {
		case "(":
			unclosed++
		case ")":
			unclosed--
		}
		deepest = max(deepest, unclosed)
	}
	return deepest, unclosed
}

// names returns the text of every token that is a name.
func (ts *tokenStream) names() []string {
	var names []string
	for _, token := range ts.tokens {
		if hasClass(token, className) {
			names = append(names, token.Value)
		}
	}
	return names
}

// plainNumbersHint is the advice for a comma that was probably typed as part of a number.
const plainNumbersHint = "write decimals with a point, and thousands without a separator"

// syntaxError describes a token that the parser did not expect, with a hint at the likely mistake,
// for someone who has not seen the grammar. unclosed is the number of parentheses that are never closed.
func (ts *tokenStream) syntaxError(token lexer.Token, unclosed int) error {
	if token.EOF() {
		if unclosed > 0 {
			return errors.New("a parenthesis is never closed")
		}
		return errors.New("it ends where a number or a name should follow")
	}
	hint := "a formula has numbers, names, parentheses and + - * / ^"
	switch {
	case hasClass(token, className) || hasClass(token, classNumber) || token.Value == "(":
		hint = "write * for a product, and parentheses around a function's argument"
	case token.Value == ",":
		hint = plainNumbersHint
	}
	return fmt.Errorf("unexpected %q at character %d: %s", token.Value, ts.position(token), hint)
}
