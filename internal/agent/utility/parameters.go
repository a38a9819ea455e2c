package utility

import (
	"math"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// appendValues appends the preference's figures in the order of the kind's parameters.
func (k *kind) appendValues(values []float64, spec economy.Preference) ([]float64, *Error) {
	if k.text == "" {
		for _, v := range spec.Values {
			if !(math.Abs(v) <= largestFigure) {
				return values, refuse(k.statement, "must have numbers between %g and %g (got %v)", -largestFigure, largestFigure, v)
			}
		}
		return append(values, spec.Values...), nil
	}
	for _, param := range k.params {
		v, err := k.valueOf(param, spec)
		if err != nil {
			return values, err
		}
		values = append(values, v)
	}
	return values, k.checkNames(spec.Names)
}

// valueOf finds one parameter's value in the spec, and checks its range.
func (k *kind) valueOf(param parameter, spec economy.Preference) (float64, *Error) {
	at := slices.Index(spec.Names, param.name)
	if at < 0 {
		if param.optional {
			return param.fallback, nil
		}
		return 0, k.missing(param.name, spec.Names)
	}
	switch v := spec.Values[at]; {
	case !(math.Abs(v) <= largestFigure):
		return 0, refuse("params."+param.name, "must be a number between %g and %g (got %v)", -largestFigure, largestFigure, v)
	case param.rule.holds != nil && !param.rule.holds(v):
		return 0, refuse("params."+param.name, "must be %s for %s (got %v)", param.rule.wording, k.text, v)
	default:
		return v, nil
	}
}

// missing explains the lack of a parameter, which a misspelling often causes.
func (k *kind) missing(name string, given []string) *Error {
	if k.formula != nil {
		variables, cure := variablesOf(k.statement, name)
		return refuse(k.statement, "%s has the unknown name %s%s: %s", text.Quote(k.text), name, suggest(name, slices.Concat(given, variables)), cure)
	}
	if err := k.checkNames(given); err != nil {
		return err
	}
	return refuse("params."+name, "is missing: %s takes %s", k.text, list(k.parameterNames()))
}

// variablesOf returns the variables of a statement's formula, and the cure for an unknown name in it.
func variablesOf(statement economy.Statement, unknown string) (variables []string, cure string) {
	switch unknown = strings.ToLower(unknown); {
	case statement == economy.ByUtility:
		return []string{"x", "t", "w", "y"}, "give it a value under params, or use only x, t, w and y"
	case statement == economy.ByDemand && (unknown == "x" || unknown == "q"):
		return nil, "a demand gives the level at the price p. A price that depends on the level belongs under marginal_benefit"
	case statement == economy.ByDemand:
		return []string{"p"}, "give it a value under params, or use only the price p"
	case unknown == "p":
		return nil, "a level that depends on the price belongs under demand"
	case unknown == "t" || unknown == "y":
		return nil, "a benefit leaves out what is paid. A formula in t or y belongs under utility"
	}
	return []string{"x"}, "give it a value under params, or use only the level x"
}

// checkNames refuses a name that the kind does not take, or that comes twice.
func (k *kind) checkNames(given []string) *Error {
	for i, name := range given {
		if slices.Contains(given[:i], name) {
			return refuse("params."+name, "is given twice")
		}
		if !slices.ContainsFunc(k.params, func(p parameter) bool { return p.name == name }) {
			names := k.parameterNames()
			return refuse("params."+name, "is not a parameter of %s, which takes %s%s", text.Quote(k.text), list(names), suggest(name, names))
		}
	}
	return nil
}

// list writes names as in a sentence.
func list(names []string) string {
	switch last := len(names) - 1; last {
	case -1:
		return "none"
	case 0:
		return names[0]
	default:
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
}
