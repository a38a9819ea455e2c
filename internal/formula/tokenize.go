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

// The classes of token. The grammar sees only the first three, as the tokenizer rewrites the others.
const (
	classNumber      = "Number"
	className        = "Name"
	classSymbol      = "Symbol"
	classMoney       = "Money"       // $1,200 or 1,50 €
	classSuperscript = "Superscript" // the exponent of x² or x⁻¹
	classFraction    = "Fraction"    // ½
)

// namePattern matches the name of a variable, a parameter or a function.
const namePattern = `[\pL_][\pL\d_]*`

// lexicon returns the patterns of the classes. The first pattern that matches wins, and spaces are dropped.
var lexicon = sync.OnceValue(func() *lexer.StatefulDefinition {
	const amount, gap = `\d([\d.,]*\d)?`, `\p{Zs}?`
	return lexer.MustSimple([]lexer.SimpleRule{
		{Name: "space", Pattern: `[\s\p{Zs}\p{Cf}]+`},
		{Name: classMoney, Pattern: `\p{Sc}` + gap + amount + `|\d+([.,]\d+)?` + gap + `\p{Sc}\B`},
		{Name: classNumber, Pattern: `(\d+\.?\d*|\.\d+)([eE][-+−]?\d+)?`},
		{Name: className, Pattern: namePattern},
		{Name: classSuperscript, Pattern: `[⁺⁻]?[⁰¹²³⁴-⁹]+`},
		{Name: classFraction, Pattern: `[¼-¾⅐-⅞]`},
		{Name: classSymbol, Pattern: `\*\*|.`},
	})
})

// hasClass reports whether a token belongs to the given class of the lexicon.
func hasClass(token lexer.Token, class string) bool { return token.Type == lexicon().Symbols()[class] }

// plainSymbols maps the symbols that a web page or a word processor may use to the symbols of the grammar.
var plainSymbols = map[string]string{
	"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-",
	"×": "*", "·": "*", "⋅": "*", "∙": "*", "∗": "*", "•": "*",
	"÷": "/", "∕": "/", "⁄": "/",
	"[": "(", "]": ")", "{": "(", "}": ")", "′": "'", "’": "'",
}

// plainSpelling returns a token's text with typographic characters replaced by plain ones: - for −, and 2 for ².
func plainSpelling(token lexer.Token) string {
	return cmp.Or(plainSymbols[token.Value], strings.ReplaceAll(norm.NFKC.String(token.Value), "−", "-"))
}

// The tokenizer inserts these operators where a product has no *. They differ from * so that lowering can
// refuse an ambiguous product such as 1/2x. A × or · in the source becomes *, so it is not mistaken for them.
const (
	adjacentProduct = "×" // as in 5x
	spacedProduct   = "·" // as in 5 x
)

// tokenStream is a formula in the plain spelling that the grammar knows.
// Each token keeps its position in the source, for error messages.
type tokenStream struct {
	source      string
	tokens      []lexer.Token
	previousEnd int // the byte offset at which the previous token of the source ended
}

// tokenize cuts a formula into tokens and rewrites them in plain spelling,
// so that the grammar need not know the many ways in which people type mathematics.
func tokenize(source string) (*tokenStream, error) {
	scanner, err := lexicon().LexString("", source)
	if err != nil {
		return nil, err
	}
	typed, err := lexer.ConsumeAll(scanner)
	if err != nil {
		return nil, err
	}
	ts := &tokenStream{source: source}
	for _, token := range typed {
		ts.insertImplicitProduct(token)
		if err := ts.appendPlain(token); err != nil {
			return nil, err
		}
		ts.previousEnd = token.Pos.Offset + len(token.Value)
	}
	return ts, nil
}

// insertImplicitProduct appends a multiplication if the next token starts a factor
// straight after a number or a closing parenthesis, as in 5x, 2(x + 1) and (x + 1)√y.
func (ts *tokenStream) insertImplicitProduct(next lexer.Token) {
	last, symbol := ts.last(), plainSpelling(next)
	endsFactor := hasClass(last, classNumber) || last.Value == ")"
	startsFactor := hasClass(next, className) || symbol == "(" || symbol == "√"
	if !endsFactor || !startsFactor {
		return
	}
	// A superscript leaves a ")" whose position holds a character outside ASCII. A superscript
	// shows where the exponent ends, so x²y is as clear as x^2 y, and counts as spaced.
	afterSuperscript := last.Value == ")" && ts.source[last.Pos.Offset] >= utf8.RuneSelf
	if ts.touchesPrevious(next) && !afterSuperscript {
		ts.emit(next, classSymbol, adjacentProduct)
	} else {
		ts.emit(next, classSymbol, spacedProduct)
	}
}

// appendPlain appends a token of the source in the grammar's spelling. For example,
// $1,200 becomes 1200, ½ becomes 0.5, ² becomes ^(+2), and 25% becomes 25e-2.
func (ts *tokenStream) appendPlain(token lexer.Token) error {
	last, plain := ts.last(), plainSpelling(token)
	afterNumber := hasClass(last, classNumber)
	switch {
	case hasClass(token, classMoney):
		if err := ts.emitFigure(token, token.Value); err != nil {
			return fmt.Errorf("the amount at character %d %w", ts.position(token), err)
		}
	case hasClass(token, classNumber):
		ts.emit(token, classNumber, plain)
	case hasClass(token, classSuperscript):
		ts.emit(token, classSymbol, "^", "(", pick(plain[0] == '-', "-", "+"))
		ts.emit(token, classNumber, strings.TrimLeft(plain, "+-"))
		ts.emit(token, classSymbol, ")")
	case hasClass(token, classFraction) && !afterNumber: // 1½ is left for the parser to refuse
		return ts.emitFigure(token, plain)
	case plain == "%" && afterNumber && !strings.ContainsAny(last.Value, "eE"):
		ts.tokens[len(ts.tokens)-1].Value += "e-2"
	case token.Value == "·" && afterNumber && ts.touchesPrevious(token) && ts.precedesDigit(token):
		return fmt.Errorf("the · at character %d could be a product or a decimal point: write * or . in its place",
			ts.position(token))
	case hasClass(token, classSymbol):
		ts.emit(token, classSymbol, plain)
	default:
		ts.tokens = append(ts.tokens, token)
	}
	return nil
}

// emit appends a token of the given class for each value. The new tokens
// take the position of origin, the token of the source that they come from.
func (ts *tokenStream) emit(origin lexer.Token, class string, values ...string) {
	for _, value := range values {
		ts.tokens = append(ts.tokens, lexer.Token{Type: lexicon().Symbols()[class], Value: value, Pos: origin.Pos})
	}
}

// emitFigure reads an amount of money or a fraction, and appends its value as a plain number.
func (ts *tokenStream) emitFigure(origin lexer.Token, figure string) error {
	value, err := numeral.Figure(figure)
	if err != nil {
		return err
	}
	ts.emit(origin, classNumber, strconv.FormatFloat(value, 'g', -1, 64))
	return nil
}

// last returns the token that was appended last, or the zero token if there is none.
func (ts *tokenStream) last() lexer.Token {
	if len(ts.tokens) == 0 {
		return lexer.Token{}
	}
	return ts.tokens[len(ts.tokens)-1]
}

// touchesPrevious reports whether the token being read follows the previous one without a space.
func (ts *tokenStream) touchesPrevious(token lexer.Token) bool {
	return token.Pos.Offset == ts.previousEnd
}

// precedesDigit reports whether the character straight after a token of the source is a digit.
func (ts *tokenStream) precedesDigit(token lexer.Token) bool {
	rest := ts.source[token.Pos.Offset+len(token.Value):]
	return rest != "" && rest[0] >= '0' && rest[0] <= '9'
}

// position returns where a token starts in the source, for an error message.
func (ts *tokenStream) position(token lexer.Token) int { return characterNumber(ts.source, token.Pos) }

// characterNumber converts a position in the source from bytes to characters, counted from 1 as a reader would.
func characterNumber(source string, at lexer.Position) int {
	return utf8.RuneCountInString(source[:at.Offset]) + 1
}

// Next hands the parser the next token, as a lexer.Lexer does. At the end it keeps returning the EOF token.
func (ts *tokenStream) Next() (lexer.Token, error) {
	token := ts.tokens[0]
	if !token.EOF() {
		ts.tokens = ts.tokens[1:]
	}
	return token, nil
}
