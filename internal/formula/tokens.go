package formula

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"publicgood/internal/numeral"

	"github.com/alecthomas/participle/v2/lexer"
	"golang.org/x/text/unicode/norm"
)

var lexicon = sync.OnceValue(func() *lexer.StatefulDefinition {
	const amount, gap = `\d([\d.,]*\d)?`, `\p{Zs}?`
	return lexer.MustSimple([]lexer.SimpleRule{
		{Name: "space", Pattern: `[\s\p{Zs}\p{Cf}]+`},
		{Name: "Money", Pattern: `\p{Sc}` + gap + amount + `|\d+([.,]\d+)?` + gap + `\p{Sc}\B`},
		{Name: "Number", Pattern: `(\d+\.?\d*|\.\d+)([eE][-+−]?\d+)?`},
		{Name: "Name", Pattern: `[\pL_][\pL\d_]*`},
		{Name: "Raised", Pattern: `[⁺⁻]?[⁰¹²³⁴-⁹]+`},
		{Name: "Fraction", Pattern: `[¼-¾⅐-⅞]`},
		{Name: "Symbol", Pattern: `\*\*|.`},
	})
})

// spellings has the plain symbol for each that a page or a word processor may have in its place.
var spellings = map[string]string{
	"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-",
	"×": "*", "·": "*", "⋅": "*", "∙": "*", "∗": "*", "•": "*",
	"÷": "/", "∕": "/", "⁄": "/",
	"[": "(", "]": ")", "{": "(", "}": ")", "′": "'", "’": "'",
}

// These stand in the tokens for the * that is left out of 5x and of 5 x.
const (
	touching = "×"
	spaced   = "·"
)

// tokens is a formula in the plain spelling that the grammar knows. Each token keeps its place in the source.
type tokens struct {
	source string
	plain  []lexer.Token
	end    int // where the last token of the source ended
}

func tokenize(source string) (*tokens, error) {
	scanner, err := lexicon().LexString("", source)
	if err != nil {
		return nil, err
	}
	typed, err := lexer.ConsumeAll(scanner)
	if err != nil {
		return nil, err
	}
	ts := &tokens{source: source}
	for _, token := range typed {
		if err := ts.take(token); err != nil {
			return nil, err
		}
		ts.end = token.Pos.Offset + len(token.Value)
	}
	return ts, nil
}

func is(token lexer.Token, kind string) bool { return token.Type == lexicon().Symbols()[kind] }

// take appends the plain spelling of a token.
func (ts *tokens) take(token lexer.Token) error {
	var last lexer.Token
	if n := len(ts.plain); n > 0 {
		last = ts.plain[n-1]
	}
	touches := token.Pos.Offset == ts.end
	add := func(kind string, values ...string) {
		for _, value := range values {
			ts.plain = append(ts.plain, lexer.Token{Type: lexicon().Symbols()[kind], Value: value, Pos: token.Pos})
		}
	}
	folded := strings.ReplaceAll(norm.NFKC.String(token.Value), "−", "-")
	symbol := cmp.Or(spellings[token.Value], folded)

	if (is(last, "Number") || last.Value == ")") && (is(token, "Name") || symbol == "(" || symbol == "√") {
		raised := !is(last, "Number") && ts.source[last.Pos.Offset] >= utf8.RuneSelf // a raised exponent shows where it ends
		add("Symbol", pick(touches && !raised, touching, spaced))
	}
	switch next, _ := utf8.DecodeRuneInString(ts.source[token.Pos.Offset+len(token.Value):]); {
	case is(token, "Money"):
		amount, err := numeral.Figure(token.Value)
		if err != nil {
			return fmt.Errorf("the amount at character %d %w", ts.character(token), err)
		}
		add("Number", strconv.FormatFloat(amount, 'g', -1, 64))
	case is(token, "Number"):
		add("Number", folded)
	case is(token, "Raised"):
		digits := strings.TrimLeft(folded, "+-")
		add("Symbol", "^", "(", pick(folded[0] == '-', "-", "+"))
		add("Number", digits)
		add("Symbol", ")")
	case is(token, "Fraction") && !is(last, "Number"):
		value, err := numeral.Figure(folded)
		if err != nil {
			return err
		}
		add("Number", strconv.FormatFloat(value, 'g', -1, 64))
	case symbol == "%" && is(last, "Number") && !strings.ContainsAny(last.Value, "eE"):
		ts.plain[len(ts.plain)-1].Value += "e-2"
	case token.Value == "·" && is(last, "Number") && touches && next >= '0' && next <= '9':
		return fmt.Errorf("the · at character %d could be a product or a decimal point: write * or . in its place", ts.character(token))
	case is(token, "Symbol"):
		add("Symbol", symbol)
	default:
		ts.plain = append(ts.plain, token)
	}
	return nil
}

// character returns the place of a token, counted from 1.
func (ts *tokens) character(token lexer.Token) int {
	return utf8.RuneCountInString(ts.source[:token.Pos.Offset]) + 1
}

// Next makes tokens a lexer. The last is the end of the input.
func (ts *tokens) Next() (lexer.Token, error) {
	token := ts.plain[0]
	if !token.EOF() {
		ts.plain = ts.plain[1:]
	}
	return token, nil
}
