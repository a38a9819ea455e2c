package scenario

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// yamlSource is the preferenceSource for what an entry states itself. It has no columns, and its errors name a line.
type yamlSource struct{ *loader }

// parameterColumn returns noColumn, because an entry without a table takes every parameter from its params.
func (yamlSource) parameterColumn(*preference, string) int { return noColumn }

// failAtStatement records an error at the line where the entry states the preference.
func (s yamlSource) failAtStatement(p *preference, message string) { s.failf(p.at, "%s", message) }

// warnAtStatement records a warning at the line where the entry states the preference.
func (s yamlSource) warnAtStatement(p *preference, message string) { s.warnf(p.at, "%s", message) }

// preferenceInYAML reads a preference from the fields of an entry, or from those of its claims with claimsPrefix.
// The fields may have params, and at most one of utility, benefit, marginal_benefit and demand.
func (l *loader) preferenceInYAML(m fields, prefix string) preference {
	p := preference{statementField: statementField{column: noColumn}, prefix: prefix, paramsAt: m.get("params").at}
	for _, f := range l.mapping(m.get("params"), prefix+"params.") {
		if isBlank(f.node) {
			l.failf(f.at, "parameter %s has no value; %s", text.Quote(f.key), commaHint)
		}
		p.params = append(p.params, l.numberInYAML(f, f.key))
	}

	statements := m.among(statementKeys...)
	if len(statements) > 1 {
		l.failf(statements[1].at, "%s", twoStatements(statements[1].name, statements[0].name))
	}
	if len(statements) > 0 {
		l.setStatement(&p, l.statementInYAML(statements[0]), yamlSource{l})
	}
	return p
}

// twoStatements returns the message about an agent that states its preference under two keys, or in two columns.
func twoStatements(second, first string) string {
	return fmt.Sprintf("%s cannot stand beside %s, since both state the preference; keep one", second, first)
}

// statementInYAML reads a field such as `benefit: [7, 13]`, and tells from the value which notation it is in.
func (l *loader) statementInYAML(f field) statementField {
	s := statementField{statement: economy.Statement(f.key), at: f.at, column: noColumn}
	switch items := itemsInText(s.statement, f.node.Value); {
	case s.statement == economy.ByUtility:
		s.formula = strings.TrimSpace(l.text(f, ""))
		l.warnIfMistyped(f)
	case isDistribution(f.node) || isMeantAsNumber(f.node):
		if warning := l.unspacedListWarning(s.statement, f.node.Value, false); warning != "" {
			l.warnf(f.at, "%s %s", f.name, warning)
		}
		number := l.numberInYAML(f, loneNumberName)
		s.notation, s.numbers, s.isZero = asNumber, []preferenceNumber{number}, number.inEntry.isConstant(0)
	case items != nil:
		f.node = listOfTexts(items, f.at)
		s.notation, s.numbers = asList, l.listInYAML(f)
	case f.node.Kind == yaml.ScalarNode:
		s.formula = l.formula(f)
	case s.statement == economy.ByDemand:
		l.refuse(f, "a formula in p, such as 40 - 5*p")
	case f.node.Kind == yaml.SequenceNode:
		s.notation, s.numbers = asList, l.listInYAML(f)
	case s.statement == economy.ByBenefit:
		s.notation, s.numbers = asOptions, l.optionValuesInYAML(f)
	default:
		l.refuse(f, "a formula, a number, a distribution or a list", "the value of each option goes under benefit")
	}
	return s
}

// listOfTexts returns a YAML list of the given items, all at one location.
func listOfTexts(items []string, at location) *yaml.Node {
	list := &yaml.Node{Kind: yaml.SequenceNode}
	for _, item := range items {
		list.Content = append(list.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: item, Line: int(at)})
	}
	return list
}

// numberInYAML reads one number or distribution of a preference, which is to be known by the given name.
func (r *reader) numberInYAML(f field, name string) preferenceNumber {
	return preferenceNumber{name: name, fieldName: f.name, column: noColumn, inEntry: r.quantity(f, anyNumber)}
}

// listInYAML reads a list that has a number or a distribution for each unit of the good.
func (r *reader) listInYAML(f field) []preferenceNumber {
	if len(f.node.Content) == 0 {
		r.refuse(f, "a list of at least one number")
	}
	var numbers []preferenceNumber
	for i, item := range r.listItems(f) {
		numbers = append(numbers, r.numberInYAML(itemField(listItemName(f.name, i), item), ""))
	}
	return numbers
}

// listItemName returns what messages call an item of a list. The item with index 0 of benefit is "benefit.1".
func listItemName(list string, index int) string { return list + "." + strconv.Itoa(index+1) }

// optionValuesInYAML reads a benefit that has a number for each option, and refuses a name that is not an option.
// An agent's own file need not list the options. Its host then checks the names against the planner's options.
func (l *loader) optionValuesInYAML(f field) []preferenceNumber {
	options := optionNames(l.scenario.Terms.Options)
	var numbers []preferenceNumber
	for _, value := range l.mapping(f, f.name+".") {
		name := NormalName(value.key)
		switch _, isRepeated := findNumber(numbers, name); {
		case isRepeated:
			l.failf(value.at, "key %s is given twice", text.Quote(value.name))
		case options == nil && l.options.View != Private:
			l.failf(f.at, "%s has a value for %s, but the scenario has no options; "+
				"list them under `options`, or give a formula in x", f.name, text.Quote(name))
		case options != nil && !slices.Contains(options, name):
			l.failf(value.at, "%s has a value for %s, which is not an option; %s",
				f.name, text.Quote(name), adviceForUnknownOption(value, options))
		}
		numbers = append(numbers, l.numberInYAML(value, name))
	}
	if len(numbers) == 0 {
		l.refuse(f, "a value for each option")
	}
	return numbers
}

// adviceForUnknownOption returns the most likely remedy for a field of a benefit whose key is none of the options.
func adviceForUnknownOption(f field, options []string) string {
	if isBlank(f.node) {
		return commaHint
	}
	if nearest := spelling.Nearest(f.key, options); nearest != "" {
		return fmt.Sprintf("did you mean %s?", text.Quote(nearest))
	}
	return "the options are " + text.QuoteAll(options)
}
