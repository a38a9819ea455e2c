package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

var (
	statementKeys  = []string{"utility", "benefit", "marginal_benefit", "demand"}
	preferenceKeys = append(slices.Clone(statementKeys), "params")
)

const claimsPrefix = "claims."

// form is the way in which a preference is written.
type form uint8

const (
	asFormula form = iota // or a family's name
	asNumber
	asList
	asOptions
)

// numberName is the formula, and its one parameter, that a number is handed on as.
// Members who give a number each can then share one formula.
const numberName = "value"

// isOneNumber reports whether a preference reads the same if it is written as its one number.
func isOneNumber(p economy.Preference) bool {
	return p.Text == numberName && len(p.Values) == 1 && p.Statement != economy.ByUtility && (p.Statement != economy.ByBenefit || p.Values[0] == 0)
}

// preference is an economy.Preference whose numbers may differ from agent to agent.
type preference struct {
	prefix    string // of its fields: empty, or claimsPrefix
	statement economy.Statement
	form      form
	text      string
	slots     []slot // the number, the list or the options' values; once bound, a formula's parameters
	params    []slot // as the entry gives them

	line, paramsLine int
	column           int // that the statement came from, or -1
}

// slot is one number of a preference: a table's cell, or else the entry's quantity.
type slot struct {
	name  string // empty in a list
	field string // for messages: "params.a" or "claims.benefit.slate"
	quantity
	column int // or -1
}

func (p *preference) field() string { return p.prefix + string(p.statement) }

func slotNamed(slots []slot, name string) (slot, bool) {
	at := slices.IndexFunc(slots, func(s slot) bool { return s.name == name })
	if at < 0 {
		return slot{name: name, column: -1}, false
	}
	return slots[at], true
}

// preference reads the keys of an entry, or of its claims, that state a preference.
func (l *loader) preference(m fields, prefix string) preference {
	params := m.get("params")
	p := preference{prefix: prefix, paramsLine: params.line, column: -1}
	for _, f := range l.mapping(params, prefix+"params.") {
		if isBlank(f.node) {
			l.failf(f.line, "parameter %s has no value; %s", text.Quote(f.key), commaHint)
		}
		p.params = append(p.params, l.slot(f, f.key))
	}

	given := m.among(statementKeys...)
	if len(given) == 0 {
		return p
	}
	if len(given) > 1 {
		l.failf(given[1].line, "%s cannot stand beside %s, since both state the preference; keep one", given[1].name, given[0].name)
	}
	f := given[0]
	p.statement, p.line = economy.Statement(f.key), f.line
	switch {
	case p.statement == economy.ByUtility:
		p.text = strings.TrimSpace(l.text(f, ""))
		l.doubt(f)
	case isDistribution(f.node) || isNumber(f.node):
		p.form, p.slots = asNumber, []slot{l.slot(f, numberName)}
		if reason := l.placeNumber(&p, p.slots[0].shape == fixed && p.slots[0].a == 0); reason != "" {
			l.failf(f.line, "%s %s", f.name, reason)
		}
	case p.statement != economy.ByDemand && f.node.Kind == yaml.ScalarNode && splitList(f.node.Value) != nil:
		list := yaml.Node{Kind: yaml.SequenceNode}
		for _, item := range splitList(f.node.Value) {
			list.Content = append(list.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: item, Line: f.line})
		}
		p.form, p.slots = asList, l.list(field{f.key, f.name, f.line, &list})
	case f.node.Kind == yaml.ScalarNode:
		p.text = l.formula(f)
	case p.statement == economy.ByDemand:
		l.refuse(f, "a formula in p, such as 40 - 5*p")
	case f.node.Kind == yaml.SequenceNode:
		p.form, p.slots = asList, l.list(f)
	case p.statement == economy.ByBenefit:
		p.form, p.slots = asOptions, l.optionValues(f)
	default:
		l.refuse(f, "a formula, a number, a distribution or a list", "the value of each option goes under benefit")
	}
	return p
}

func (r *reader) slot(f field, name string) slot {
	return slot{name: name, field: f.name, quantity: r.quantity(f, anyNumber), column: -1}
}

// placeNumber says what a preference of one number stands for, or why it cannot stand.
// As a benefit, only 0 suits every good; any other suits a good that is bought or not.
func (l *loader) placeNumber(p *preference, zero bool) (reason string) {
	terms, value := l.scenario.Terms, p.slots[0]
	switch {
	case p.statement != economy.ByBenefit || zero && len(terms.Options) == 0:
		p.text = numberName
	case len(terms.Options) == 1 || zero:
		p.form, p.slots = asOptions, nil
		for _, option := range terms.Options {
			value.name = option.Name
			p.slots = append(p.slots, value)
		}
	case len(terms.Options) > 0:
		return "is one number, but each option needs its own: " + text.QuoteAll(optionNames(terms.Options))
	case terms.Whole() && terms.Top() == 1 || l.options.View == Private:
		p.form, p.slots[0].name = asList, ""
	default:
		return "is one number, which does not say how the worth grows with the level; give a formula in x, or marginal_benefit if each unit is worth that much"
	}
	return ""
}

func (r *reader) list(f field) []slot {
	if len(f.node.Content) == 0 {
		r.refuse(f, "a list of at least one number")
	}
	var slots []slot
	for i, item := range r.items(f) {
		slots = append(slots, r.slot(field{name: f.name + "." + strconv.Itoa(i+1), line: item.Line, node: resolve(item)}, ""))
	}
	return slots
}

// optionValues reads a benefit for each option. An agent's own file may not list
// the options, and then its host judges the names by the planner's.
func (l *loader) optionValues(f field) []slot {
	known := optionNames(l.scenario.Terms.Options)
	var slots []slot
	for _, value := range l.mapping(f, f.name+".") {
		name := NormalName(value.key)
		switch _, repeated := slotNamed(slots, name); {
		case repeated:
			l.failf(value.line, "key %s is given twice", text.Quote(value.name))
		case known == nil && l.options.View != Private:
			l.failf(f.line, "%s has a value for %s, but the scenario has no options; list them under `options`, or give a formula in x", f.name, text.Quote(name))
		case known != nil && !slices.Contains(known, name):
			l.failf(value.line, "%s has a value for %s, which is not an option; %s", f.name, text.Quote(name), adviseOption(value, known))
		}
		slots = append(slots, l.slot(value, name))
	}
	if len(slots) == 0 {
		l.refuse(f, "a value for each option")
	}
	return slots
}

func adviseOption(f field, known []string) string {
	if isBlank(f.node) {
		return commaHint
	}
	if near := spelling.Nearest(f.key, known); near != "" {
		return fmt.Sprintf("did you mean %s?", text.Quote(near))
	}
	return "the options are " + text.QuoteAll(known)
}

// requireOptions refuses a benefit that leaves an option out.
func (l *loader) requireOptions(p preference) {
	for _, option := range l.scenario.Terms.Options {
		if _, found := slotNamed(p.slots, option.Name); !found && p.form == asOptions {
			l.failf(p.line, "%s has no value for the option %s; write 0 if it is worth nothing", p.field(), text.Quote(option.Name))
		}
	}
}

// model is all that some agents state in common, with every number's source.
type model struct {
	truth, claims preference
}

// bind makes a model, by finding each parameter that its formulas take. column
// finds the column for a parameter of a preference, or -1. What claims leave
// out, the formula or a parameter, is the member's own.
func (l *loader) bind(truth, claims preference, column func(p *preference, name string) int) model {
	m := model{truth, claims}
	for _, name := range l.parameters(truth).names {
		s, _ := slotNamed(truth.params, name)
		s.field, s.column = "params."+name, column(&truth, name)
		m.truth.slots = append(m.truth.slots, s)
	}
	if claims.statement == "" && claims.paramsLine != 0 && truth.form == asFormula {
		m.claims.statement, m.claims.text, m.claims.line = truth.statement, truth.text, claims.paramsLine
	}
	for _, name := range l.parameters(m.claims).names {
		s, own := slotNamed(claims.params, name)
		s.column = column(&m.claims, name)
		if !own && s.column < 0 {
			s, _ = slotNamed(truth.params, name)
			s.column = column(&truth, name)
		}
		s.field = claimsPrefix + "params." + name
		m.claims.slots = append(m.claims.slots, s)
	}
	return m
}

// addStrays hands on the parameters that a model's formulas do not take, for the
// caller to refuse. A formula from an override need not take the file's.
func (l *loader) addStrays(m *model) {
	for _, p := range []*preference{&m.truth, &m.claims} {
		for _, s := range p.params {
			_, taken := slotNamed(p.slots, s.name)
			_, claimed := slotNamed(m.claims.slots, s.name)
			switch {
			case taken && p.form == asFormula, claimed && m.claims.form == asFormula, p.line < 0 && s.line > p.line:
			case p.form == asFormula && (p.statement != "" || p.prefix == ""):
				p.slots = append(p.slots, s)
			default:
				l.failf(s.line, "%s has no use, since %s is not a formula", s.field, cmp.Or(string(p.statement), m.truth.field()))
			}
		}
	}
}

// formulaKey identifies a formula or a family, and lookup is what Options.ParametersOf says of it.
type (
	formulaKey struct {
		statement economy.Statement
		text      string
	}
	lookup struct {
		names []string
		err   error
	}
)

func (l *loader) parameters(p preference) lookup {
	if p.form != asFormula || p.text == "" || l.options.ParametersOf == nil {
		return lookup{}
	}
	key := formulaKey{p.statement, p.text}
	found, known := l.lookups[key]
	if !known {
		found.names, found.err = l.options.ParametersOf(p.statement, p.text)
		l.lookups[key] = found
	}
	return found
}

// formulaFault words what is wrong with a preference's formula, or returns "".
func (l *loader) formulaFault(p preference) string {
	switch err := l.parameters(p).err; {
	case err == nil:
		return ""
	case strings.HasPrefix(err.Error(), string(p.statement)):
		return p.prefix + err.Error()
	default:
		return p.field() + ": " + err.Error()
	}
}
