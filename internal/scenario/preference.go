package scenario

import (
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// A preference is written in YAML (preference_yaml.go) or in the cells of a table (preference_table.go). Those two
// files only recognise what was typed, and each hands over a statementField. What the field means is decided here
// and in template.go, once for both.

// claimsPrefix begins the name of every field of the preference that an agent claims to have.
const claimsPrefix = "claims."

// noColumn stands for a value that no column of a table gives. Package table uses the same number.
const noColumn = -1

// notation is the way in which the value of a key such as benefit is written.
type notation uint8

const (
	asFormula notation = iota // a formula such as 90 - x, or the name of a family such as log
	asNumber                  // one number or distribution
	asList                    // a number for each unit, such as [7, 6, 5]
	asOptions                 // a number for each option, such as {patch: 2500, slate: 7000}
)

// statementField is the one key that states a preference, with its value, as in `marginal_benefit: [7, 6]`.
// It is the same whether the value was written in YAML or in a row of a table. Its statement is "" if no key is given.
type statementField struct {
	statement economy.Statement // the key
	notation  notation
	formula   string             // under asFormula
	numbers   []preferenceNumber // under the other notations; under asFormula, the parameters once they are bound
	isZero    bool               // under asNumber, whether the number is 0

	at     location // of the entry's own statement, or noLocation
	column int      // that a row's statement came from, or noColumn
}

// preference is an economy.Preference whose numbers may differ from agent to agent.
type preference struct {
	statementField
	prefix   string             // of the names of its fields: "" for the true preference, or claimsPrefix
	params   []preferenceNumber // the entry's params, whether or not the formula takes them
	paramsAt location           // of the key params, or noLocation
}

// preferenceNumber says where each agent gets one number of a preference: from its cell in a table's column, or, if
// there is no column or the cell is empty, from the entry.
type preferenceNumber struct {
	name      string // of the parameter or the option; "" in a list
	fieldName string // what messages call the number, such as "params.a" or "claims.benefit.slate"
	column    int    // or noColumn
	inEntry   quantity
}

// preferenceSource is the place where a preference is written: an entry's YAML, or a row of the entry's table.
type preferenceSource interface {
	// parameterColumn returns the column that gives the named parameter of a preference, or noColumn.
	parameterColumn(p *preference, name string) int
	// failAtStatement records an error that points to the line or the cell of the preference's statement.
	failAtStatement(p *preference, message string)
	// warnAtStatement records a warning that points there. A table gives only the first.
	warnAtStatement(p *preference, message string)
}

// fieldName returns what messages call the preference's statement, such as "benefit" or "claims.demand".
func (p *preference) fieldName() string { return p.prefix + string(p.statement) }

// isStated reports whether one of the keys utility, benefit, marginal_benefit and demand is given.
func (p *preference) isStated() bool { return p.statement != "" }

// findNumber returns the number with the given name. If there is none, it returns a number that has the name and
// no value, and false.
func findNumber(numbers []preferenceNumber, name string) (preferenceNumber, bool) {
	i := slices.IndexFunc(numbers, func(n preferenceNumber) bool { return n.name == name })
	if i < 0 {
		return preferenceNumber{name: name, column: noColumn}, false
	}
	return numbers[i], true
}

// loneNumberName is both the formula and its only parameter when a preference is one number: `marginal_benefit: 5`
// becomes the formula "value" with value=5. Agents with different numbers can then share one compiled formula.
const loneNumberName = "value"

// isLoneNumber reports whether an agent's preference can be written as its one number, and read back the same.
// That is not so for a utility, nor for a benefit other than 0, since a number means something else under those keys.
func isLoneNumber(p economy.Preference) bool {
	if p.Text != loneNumberName || len(p.Values) != 1 || p.Statement == economy.ByUtility || isBehaviour(p.Statement) {
		return false
	}
	return p.Statement != economy.ByBenefit || p.Values[0] == 0
}

// setStatement makes f the statement of the preference p. If f is a single number, it also works out what that
// number means for the scenario's good, and refuses a number that means nothing there.
//
// A marginal benefit or a demand of one number is a constant formula. A benefit of one number is the worth of the
// only thing that can be bought. Where several things can be bought, only a benefit of 0 says enough.
func (l *loader) setStatement(p *preference, f statementField, source preferenceSource) {
	p.statementField = f
	if isBehaviour(f.statement) {
		setBehaviour(p, source)
	}
	if p.notation != asNumber {
		return
	}
	terms, number := l.scenario.Terms, f.numbers[0]
	hasOptions := len(terms.Options) > 0
	isOneUnit := terms.Whole() && terms.Top() == 1
	termsMayBeMissing := l.options.View == Private // The host then checks the number against the planner's terms.
	switch {
	case f.statement != economy.ByBenefit, f.isZero && !hasOptions:
		p.formula = loneNumberName
	case len(terms.Options) == 1, f.isZero:
		p.notation, p.numbers = asOptions, nil
		for _, option := range terms.Options {
			number.name = option.Name
			p.numbers = append(p.numbers, number)
		}
	case hasOptions:
		source.failAtStatement(p, p.fieldName()+" is one number, but each option needs its own: "+
			text.QuoteAll(optionNames(terms.Options)))
	case isOneUnit || termsMayBeMissing:
		number.name = ""
		p.notation, p.numbers = asList, []preferenceNumber{number}
	default:
		source.failAtStatement(p, p.fieldName()+" is one number, which does not say how the worth grows with the level; "+
			"give a formula in x, a list such as 7; 13; 18, or marginal_benefit if each unit is worth that much")
	}
}

// acceptsList reports whether a preference may be stated under this key as a list, with a number for each unit or period.
func acceptsList(statement economy.Statement) bool {
	return statement == economy.ByBenefit || statement == economy.ByMarginalBenefit || isBehaviour(statement)
}

// itemsInText returns the items of a list that is written as one piece of text, such as "7; 6; 5", "7, 6, 5" or
// "[7,6]". It returns nil if the text is no list, or if the statement cannot be one. A comma without a space
// separates items only inside brackets, because "7,5" may be a number. Text with a parenthesis is a formula.
func itemsInText(statement economy.Statement, typed string) []string {
	if !acceptsList(statement) || strings.Contains(typed, "(") {
		return nil
	}
	inner := strings.TrimSuffix(strings.TrimPrefix(typed, "["), "]")
	hasBrackets := inner != typed
	var separator string
	switch {
	case strings.Contains(inner, ";"):
		separator = ";"
	case strings.Contains(inner, ", "):
		separator = ", "
	case hasBrackets:
		separator = ","
	default:
		return nil
	}
	return strings.Split(strings.TrimRight(inner, "; "), separator)
}
