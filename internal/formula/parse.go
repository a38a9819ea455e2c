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

const (
	maxLength = 2000 // characters
	maxDepth  = 50   // parentheses within each other
)

// The grammar, from the loosest binding to the tightest. A power binds tighter
// than a sign on its left and takes a sign on its right, as in mathematics.
type (
	sum struct {
		Pos   lexer.Position
		First *product `parser:"@@"`
		Rest  []struct {
			Op   string   `parser:"@('+' | '-')"`
			Term *product `parser:"@@"`
		} `parser:"@@*"`
	}
	product struct {
		First *power `parser:"@@"`
		Rest  []struct {
			Op     string `parser:"@('*' | '/' | '×' | '·')"`
			Factor *power `parser:"@@"`
		} `parser:"@@*"`
	}
	power struct {
		Pos      lexer.Position
		Signs    []string `parser:"@('+' | '-')*"`
		Base     *atom    `parser:"@@"`
		Exponent *power   `parser:"(('^' | '**') @@)?"`
	}
	atom struct {
		Number    string `parser:"  @Number"`
		Name      string `parser:"| @Name"`
		Arguments []*sum `parser:"  ('(' @@ ((',' | ';') @@)* ')')?"`
		Group     *sum   `parser:"| '(' @@ ')'"`
		Root      *atom  `parser:"| '√' @@"`
	}
)

var parser = sync.OnceValue(func() *participle.Parser[sum] {
	return participle.MustBuild[sum](participle.Lexer(lexicon()), participle.UseLookahead(0))
})

// equation is a formula as it was typed.
type equation struct {
	source string
	left   string // the name before an =, with any prime
	right  *sum
	names  []string // all those on the right
}

func parse(source string) (*equation, error) {
	if n := utf8.RuneCountInString(source); n > maxLength {
		return nil, fmt.Errorf("it has %d characters, and the limit is %d", n, maxLength)
	}
	ts, err := tokenize(source)
	if err != nil {
		return nil, err
	}
	eq := &equation{source: source}
	if eq.left, err = ts.cutLeftSide(); err != nil {
		return nil, err
	}
	depth := 0
	for _, token := range ts.plain {
		switch {
		case token.Value == "(":
			depth++
		case token.Value == ")":
			depth--
		case is(token, "Name"):
			eq.names = append(eq.names, token.Value)
		}
		if depth > maxDepth {
			return nil, fmt.Errorf("its parentheses are nested more than %d deep", maxDepth)
		}
	}
	scanner, err := lexer.Upgrade(ts)
	if err != nil {
		return nil, err
	}
	eq.right, err = parser().ParseFromLexer(scanner)
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		return nil, ts.explain(unexpected.Unexpected, depth)
	}
	return eq, err
}

var leftSide = regexp.MustCompile(`^(?:([\pL_][\pL\d_]*'?)(?:\([\pL\d_,;]*\))?)?$`)

// cutLeftSide removes the likes of "U(x, y) =" from the start, and returns the name in it.
func (ts *tokens) cutLeftSide() (string, error) {
	equals := slices.IndexFunc(ts.plain, func(token lexer.Token) bool { return token.Value == "=" })
	if equals < 0 {
		return "", nil
	}
	var left strings.Builder
	for _, token := range ts.plain[:equals] {
		left.WriteString(token.Value)
	}
	match := leftSide.FindStringSubmatch(left.String())
	if match == nil {
		return "", fmt.Errorf("only a name may stand before the = at character %d: solve the equation for it", ts.character(ts.plain[equals]))
	}
	ts.plain = ts.plain[equals+1:]
	return match[1], nil
}

// explain rewords a syntax error for someone who has not seen the grammar.
func (ts *tokens) explain(token lexer.Token, unclosed int) error {
	if token.EOF() {
		if unclosed > 0 {
			return errors.New("a parenthesis is never closed")
		}
		return errors.New("it ends where a number or a name should follow")
	}
	cure := "a formula has numbers, names, parentheses and + - * / ^"
	switch {
	case is(token, "Name") || is(token, "Number") || token.Value == "(":
		cure = "write * for a product, and parentheses around a function's argument"
	case token.Value == ",":
		cure = plainNumbers
	}
	return fmt.Errorf("unexpected %q at character %d: %s", token.Value, ts.character(token), cure)
}

const plainNumbers = "write decimals with a point, and thousands without a separator"
