package formula

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// Functions returns the names that a formula may call.
func Functions() []string {
	return []string{"log", "ln", "log10", "log2", "exp", "sqrt", "abs", "min", "max"}
}

// primitives has the functions that are one operation of the graph. No parameter can have one
// of these names. The names of the other functions stay free, as stored scenarios may use them.
var primitives = map[string]opcode{"log": opLog, "ln": opLog, "exp": opExp, "sqrt": opSqrt, "min": opMin, "max": opMax}

// UnknownFunctionError reports a call of a name that is not among Functions.
type UnknownFunctionError struct{ Name string }

// Error lists the functions. It also mentions the *, since k(x + 1) is often meant as a product.
func (e *UnknownFunctionError) Error() string {
	return fmt.Sprintf("%s is not a function: those are %s, and a product needs a *",
		e.Name, strings.Join(Functions(), ", "))
}

// lowerCall returns the graph node for a function call. It writes abs, log10 and log2
// in terms of the primitives, so that the later passes need no cases for them.
func (a *atom) lowerCall(s *scope) ref {
	if err := a.checkCall(s.source); err != nil {
		s.err = err
		return refZero
	}
	name, result := strings.ToLower(a.Name), a.Arguments[0].lower(s)
	switch name {
	case "min", "max":
		for _, argument := range a.Arguments[1:] {
			result = s.apply(primitives[name], result, argument.lower(s))
		}
		return result
	case "abs":
		return s.apply(opMax, result, s.negate(result))
	case "log10":
		return s.apply(opDiv, s.applyUnary(opLog, result), s.constant(math.Ln10))
	case "log2":
		return s.apply(opDiv, s.applyUnary(opLog, result), s.constant(math.Ln2))
	}
	return s.applyUnary(primitives[name], result)
}

// checkCall returns an error if a call names no function, can be read in two ways,
// or has the wrong number of arguments. source is the text of the whole formula.
func (a *atom) checkCall(source string) error {
	name := strings.ToLower(a.Name)
	isVariadic := name == "min" || name == "max"
	switch number := a.numberWithComma(source); {
	case !slices.Contains(Functions(), name):
		return &UnknownFunctionError{a.Name}
	case a.Name == "LOG":
		return fmt.Errorf("%s has base 10 in a spreadsheet, and base e here: write log10 or ln", a.Name)
	case number != "":
		return fmt.Errorf("%s could be one number or two arguments of %s: %s, or put a space after the comma",
			number, a.Name, plainNumbersHint)
	case isVariadic && len(a.Arguments) < 2:
		return fmt.Errorf("%s takes two arguments or more (got 1)", a.Name)
	case !isVariadic && len(a.Arguments) > 1:
		return fmt.Errorf("%s takes one argument (got %d)", a.Name, len(a.Arguments))
	}
	return nil
}

var (
	digitsBeforeComma = regexp.MustCompile(`(?:^|[^\pL\d_.])(\d+,)$`) // not the end of a name or of a decimal
	leadingDigits     = regexp.MustCompile(`^\d+`)
)

// numberWithComma returns text such as "1,500" that the parser read as two arguments of a call,
// although it was probably typed as one number. It returns "" if the call has no such text.
//
// Digits on both sides of a comma are not enough, since max(0,40 - x) is common. One of these must also hold:
//   - The digits after the comma have a leading zero, as in max(1,000 - x).
//   - There are three or more arguments and two are bare numbers, as in min(x,1,500).
//   - There are three or more arguments and another separator is not a bare comma, as in min(x, 0,5*y).
func (a *atom) numberWithComma(source string) string {
	number, hasOtherSeparator := "", false
	for _, argument := range a.Arguments[1:] {
		head, tail := source[:argument.Pos.Offset], source[argument.Pos.Offset:]
		hasOtherSeparator = hasOtherSeparator || !strings.HasSuffix(head, ",")
		before, after := digitsBeforeComma.FindStringSubmatch(head), leadingDigits.FindString(tail)
		if before == nil || after == "" {
			continue
		}
		number = before[1] + after
		if hasLeadingZero := len(after) > 1 && after[0] == '0'; hasLeadingZero {
			return number
		}
	}
	if len(a.Arguments) > 2 && (countBareNumbers(a.Arguments) > 1 || hasOtherSeparator) {
		return number
	}
	return ""
}

// countBareNumbers returns how many of the arguments are a single number, with at most a sign. A min or max has no
// use for two of them, so two suggest one number that was typed with a comma.
func countBareNumbers(arguments []*sum) int {
	count := 0
	for _, argument := range arguments {
		term := argument.First
		isOneFactor := len(argument.Rest) == 0 && len(term.Rest) == 0
		if factor := term.First; isOneFactor && factor.Exponent == nil && factor.Base.Number != "" {
			count++
		}
	}
	return count
}
