package utility

import (
	"errors"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// A template is a preference without its figures, such as the family "log" or the formula
// "a*sqrt(x) + y". Many agents share one template, and each gives its own values of the parameters.
type template struct {
	form       form
	statement  economy.Statement // the key under which the user wrote the preference
	text       string            // the family's name or the formula; empty for a Model and for a list of values
	parameters []parameter
	formula    *formula.Formula // nil unless the text is a formula
	letters    formula.Letters  // in which the formula is written
	aliases    []string         // names in the formula, such as Q, that mean a variable unless they are given a value
	model      Model            // nil unless an outside program computes the utility
}

// inMoney reports whether the preference is stated in money, and not as a utility.
func (t *template) inMoney() bool { return t.statement != economy.ByUtility }

// parameterNames returns the names of the parameters, in their order.
func (t *template) parameterNames() []string {
	names := make([]string, len(t.parameters))
	for i, p := range t.parameters {
		names[i] = p.name
	}
	return names
}

// families are the built-in utilities, which users choose by name.
var families = []*template{logFamily, cobbDouglasFamily, cesFamily, quadraticFamily}

// family returns the template of a built-in utility.
func family(f form, name string, parameters ...parameter) *template {
	return &template{form: f, statement: economy.ByUtility, text: name, parameters: parameters}
}

// newTemplate parses a preference, and picks the form that does its mathematics. The key under which the user wrote
// the preference says whether it is a utility. Any other is stated in money: as a list of values if it has no text,
// and otherwise as a formula for the benefit, the marginal benefit or the demand.
func newTemplate(key templateKey) (*template, *Error) {
	source := strings.TrimSpace(key.text)
	switch {
	case key.statement == economy.ByUtility:
		return newUtilityTemplate(key, source)
	case source == "":
		return newListTemplate(key.statement, key.length, key.nameList())
	}
	t, err := compile(key, source)
	switch {
	case err != nil:
		return nil, parseError(key.statement, source, err)
	case t.formula.Role() == formula.Benefit:
		t.form = quasiLinear{benefitFormula{}}
	case t.formula.Role() == formula.MarginalBenefit:
		t.form = quasiLinear{marginalBenefitFormula{}}
	default:
		t.form = quasiLinear{demandCurve{}}
	}
	return t, nil
}

// newUtilityTemplate reads the text under the key "utility", which is either a family's name or a formula. A formula
// must depend on the money paid or kept, or paying would cost the agent nothing.
func newUtilityTemplate(key templateKey, source string) (*template, *Error) {
	var names []string
	for _, family := range families {
		if strings.EqualFold(source, family.text) {
			return family, nil
		}
		names = append(names, family.text)
	}
	if source == "" {
		return nil, refuse("utility", "is missing: give a formula or a family (%s)", strings.Join(names, ", "))
	}

	t, err := compile(key, source)
	if err == nil && t.formula.Varies() {
		if !t.formula.UsesMoney() {
			return nil, ignoresPaymentError(text.Quote(source), key.letters)
		}
		t.form = numericalUtility{}
		return t, nil
	}
	// Text with arithmetic was meant as a formula. Mere words were probably meant as a family's name.
	if hasArithmetic := strings.ContainsAny(source, "()+*/^=0123456789"); err != nil && hasArithmetic {
		return nil, parseError(economy.ByUtility, source, err)
	}
	return nil, refuse("utility", "%s is neither a family (%s) nor a formula in %s, t or %s%s",
		text.Quote(source), strings.Join(names, ", "), key.letters.ForLevel(), key.letters.ForMoney(), spelling.Hint(source, names))
}

// compile parses a formula into a template, which all agents with that formula share. The caller then sets the
// template's form, which is the mathematics that answers for those agents. The key's names are those
// such as Q that would mean a variable, but have a value and so are parameters.
func compile(key templateKey, source string) (*template, error) {
	f, err := key.letters.Parse(formula.Role(key.statement), source, key.nameList()...)
	if err != nil {
		return nil, err
	}
	t := &template{statement: key.statement, text: source, formula: f, letters: key.letters, aliases: f.Aliases()}
	for _, name := range f.Parameters() {
		t.parameters = append(t.parameters, parameter{name: name})
	}
	return t, nil
}

// parseError explains why a formula does not parse, with a hint if a function's name is misspelt.
func parseError(statement economy.Statement, source string, err error) *Error {
	hint := ""
	if unknown, ok := errors.AsType[*formula.UnknownFunctionError](err); ok {
		hint = spelling.Hint(unknown.Name, formula.Functions())
	}
	return refuse(statement, "%s does not parse: %v%s", text.Quote(source), err, hint)
}
