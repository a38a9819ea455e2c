package utility

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// parameter is a number that a template takes from each agent.
type parameter struct {
	name     string
	must     constraint
	optional bool
	fallback float64 // the value of an optional parameter that is left out
}

// constraint limits the values of a parameter. The zero constraint allows any value.
type constraint struct {
	holds   func(float64) bool
	wording string // completes "must be …"
}

var (
	positive    = constraint{func(v float64) bool { return v > 0 }, "positive"}
	nonNegative = constraint{func(v float64) bool { return v >= 0 }, "0 or more"}
)

// jointlyConstrained is a form with a constraint that involves several of its parameters.
type jointlyConstrained interface {
	checkTogether(params []float64) *Error
}

// isComputable reports whether v is a number, and small enough to compute with.
func isComputable(v float64) bool { return math.Abs(v) <= largestFigure }

// appendValues checks one agent's figures, and appends them in the order of the template's parameters. A template
// without text is a list of values, one for each unit or option, which are appended as they were given.
func (t *template) appendValues(values []float64, stated economy.Preference) ([]float64, *Error) {
	if isList := t.text == ""; isList {
		for _, v := range stated.Values {
			if !isComputable(v) {
				return values, refuse(t.statement, "must have numbers between %g and %g (got %v)",
					-largestFigure, largestFigure, v)
			}
		}
		return append(values, stated.Values...), nil
	}
	for _, param := range t.parameters {
		v, err := t.valueOf(param, stated)
		if err != nil {
			return values, err
		}
		values = append(values, v)
	}
	return values, t.checkNames(stated.Names)
}

// valueOf returns the value that an agent states for a parameter, or the parameter's
// default. It refuses a value that is missing or breaks the parameter's constraint.
func (t *template) valueOf(param parameter, stated economy.Preference) (float64, *Error) {
	at := slices.Index(stated.Names, param.name)
	if at < 0 {
		if param.optional {
			return param.fallback, nil
		}
		return 0, t.missingError(param.name, stated.Names)
	}
	switch v := stated.Values[at]; {
	case !isComputable(v):
		return 0, refuse("params."+param.name, "must be a number between %g and %g (got %v)",
			-largestFigure, largestFigure, v)
	case param.must.holds != nil && !param.must.holds(v):
		return 0, refuse("params."+param.name, "must be %s for %s (got %v)", param.must.wording, t.text, v)
	default:
		return v, nil
	}
}

// missingError explains why a parameter has no value among the given names. The cause is
// often a misspelling, either in the formula or in those names, so it looks for one first.
func (t *template) missingError(name string, given []string) *Error {
	if t.formula != nil {
		variables, remedy := t.adviceOnUnknownName(name)
		return refuse(t.statement, "%s has the unknown name %s%s: %s",
			text.Quote(t.text), name, spelling.Hint(name, slices.Concat(given, variables)), remedy)
	}
	if err := t.checkNames(given); err != nil {
		return err
	}
	return refuse("params."+name, "is missing: %s takes %s", t.text, joinNames(t.parameterNames()))
}

// adviceOnUnknownName returns the variables that an unknown name in a formula might be a misspelling of, and
// a remedy. If the name is a variable under another key, as p is under demand, the remedy points to that key.
func (t *template) adviceOnUnknownName(unknown string) (variables []string, remedy string) {
	const giveValue = "give it a value under params, or use only "
	level, money := t.letters.ForLevel(), t.letters.ForMoney()
	rename := ""
	if t.letters.Level == "" && strings.EqualFold(unknown, "G") { // the usual letter for a public good
		rename = fmt.Sprintf(". If %s is the level, add `letters: {level: %[1]s}`", unknown)
	}
	switch unknown = strings.ToLower(unknown); {
	case t.statement == economy.ByUtility:
		return []string{level, "t", "w", money}, giveValue + level + ", t, w and " + money + rename
	case t.statement == economy.ByDemand && (unknown == "x" || unknown == "q"):
		return nil, "a demand gives the level at the price p. " +
			"A price that depends on the level belongs under marginal_benefit"
	case t.statement == economy.ByDemand:
		return []string{"p"}, giveValue + "the price p"
	case unknown == "p":
		return nil, "a level that depends on the price belongs under demand"
	case unknown == "t" || unknown == money:
		return nil, "a benefit leaves out what is paid. A formula in t or " + money + " belongs under utility"
	}
	return []string{level}, giveValue + "the level " + level + rename
}

// checkNames refuses a name that is not a parameter of the template, or that is given twice.
func (t *template) checkNames(given []string) *Error {
	for i, name := range given {
		if slices.Contains(given[:i], name) {
			return refuse("params."+name, "is given twice")
		}
		if name != "" && (name == t.letters.Level || name == t.letters.Money) {
			return refuse("params."+name, "has a name that letters gives to a variable: rename one of the two")
		}
		if !slices.ContainsFunc(t.parameters, func(p parameter) bool { return p.name == name }) {
			names := t.parameterNames()
			return refuse("params."+name, "is not a parameter of %s, which takes %s%s",
				text.Quote(t.text), joinNames(names), spelling.Hint(name, names))
		}
	}
	return nil
}

// joinNames writes names as in a sentence: "none", "a", "a and b", or "a, b and c".
func joinNames(names []string) string {
	switch last := len(names) - 1; last {
	case -1:
		return "none"
	case 0:
		return names[0]
	default:
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
}
