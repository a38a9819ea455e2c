package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/text"
)

// template is the preferences that some agents have in common, with the place where each agent gets each number.
// All the agents of an entry share one template, unless the rows of its table state their preferences differently.
type template struct {
	truth  preference
	claims preference // not stated if the agents are honest

	plays, starts preference // the behaviours, either of which may be left out
}

// all returns the preferences and then the behaviours, which is the order of an agent's cells.
func (t *template) all() [4]*preference {
	return [4]*preference{&t.truth, &t.claims, &t.plays, &t.starts}
}

// behaviours returns plays and then starts.
func (t *template) behaviours() [2]*preference { return [2]*preference{&t.plays, &t.starts} }

// preferences returns the true preference and then the claimed one.
func (t *template) preferences() [2]*preference { return [2]*preference{&t.truth, &t.claims} }

// truthNeedsEndowment reports whether the true preference is a utility, which depends on the money that is left.
// An agent that states no preference needs an endowment too, if a program will supply its utility.
func (l *loader) truthNeedsEndowment(t *template) bool {
	return t.truth.statement == economy.ByUtility || !t.truth.isStated() && !l.mayGoWithoutPreference(t)
}

// claimsNeedEndowment reports whether the claimed preference is a utility, which depends on the money that is left.
func (t *template) claimsNeedEndowment() bool { return t.claims.statement == economy.ByUtility }

// lacksPreference reports whether a template states no true preference, although its agents need one.
func (l *loader) lacksPreference(t *template) bool {
	return !t.truth.isStated() && !l.options.UtilityOptional && !l.mayGoWithoutPreference(t)
}

// completeTemplate takes preferences as an entry or a row states them, finds the source of each parameter, and checks
// that the formulas are valid and that no option lacks a value. It returns the template that the agents will use.
func (l *loader) completeTemplate(t template, source preferenceSource) template {
	l.bindParameters(&t.truth, source)
	l.bindClaimedParameters(&t, source)
	l.bindBehaviours(&t, source)
	for _, p := range t.preferences() {
		l.checkFormula(p, source)
		l.warnOfTwoNames(p, source)
		l.checkEveryOptionHasValue(p, source)
	}
	return t
}

// bindParameters gives the true preference, or a behaviour, a number for each parameter that its formula takes. The number
// comes from the parameter's column, or else from the entry's params. It may have neither, since a family has defaults.
func (l *loader) bindParameters(p *preference, source preferenceSource) {
	for _, name := range l.parametersOf(p) {
		number, _ := findNumber(p.params, name)
		number.fieldName, number.column = "params."+name, source.parameterColumn(p, name)
		p.numbers = append(p.numbers, number)
	}
}

// bindClaimedParameters gives the claimed preference a number for each parameter that its formula takes.
// Whatever the claims leave out, the formula or a parameter, is taken from the true preference.
func (l *loader) bindClaimedParameters(t *template, source preferenceSource) {
	truth, claims := &t.truth, &t.claims
	claimsOnlyParams := !claims.isStated() && claims.paramsAt != noLocation
	if claimsOnlyParams && truth.notation == asFormula {
		claims.statement, claims.formula, claims.at = truth.statement, truth.formula, claims.paramsAt
	}
	for _, name := range l.parametersOf(claims) {
		number, isInClaims := findNumber(claims.params, name)
		number.column = source.parameterColumn(claims, name)
		if !isInClaims && number.column == noColumn {
			number, _ = findNumber(truth.params, name)
			number.column = source.parameterColumn(truth, name)
		}
		number.fieldName = claimsPrefix + "params." + name
		claims.numbers = append(claims.numbers, number)
	}
}

// checkFormula refuses a preference whose formula Options.ParametersOf rejects.
// The message begins with the name of the field, unless the error does so already.
func (l *loader) checkFormula(p *preference, source preferenceSource) {
	err := l.analyseFormula(p).err
	if err == nil {
		return
	}
	switch {
	case isBehaviour(p.statement):
		source.failAtStatement(p, p.fieldName()+" "+err.Error())
	case strings.HasPrefix(err.Error(), string(p.statement)):
		source.failAtStatement(p, p.prefix+err.Error())
	default:
		source.failAtStatement(p, p.fieldName()+": "+err.Error())
	}
}

// checkEveryOptionHasValue refuses a benefit that gives values for some options and leaves another out.
func (l *loader) checkEveryOptionHasValue(p *preference, source preferenceSource) {
	if p.notation != asOptions {
		return
	}
	for _, option := range l.scenario.Terms.Options {
		if _, found := findNumber(p.numbers, option.Name); !found {
			source.failAtStatement(p, fmt.Sprintf("%s has no value for the option %s; write 0 if it is worth nothing",
				p.fieldName(), text.Quote(option.Name)))
		}
	}
}

// passOnUnusedParameters deals with the entry's params that no formula of a template or its entry takes. Beside a formula, it
// adds such a parameter to the preference: the caller knows the formula, and can refuse the parameter with a better
// message. Beside a number or a list, it refuses the parameter at once.
//
// There is one exception. If an override has replaced the statement, the params that were
// given before that override need not suit the new statement.
func (l *loader) passOnUnusedParameters(t *template, e *entry) {
	for _, p := range t.preferences() {
		for _, param := range p.params {
			precedesOverride := p.at.isOverride() && param.inEntry.at > p.at // Later overrides have lower locations.
			isForMoves := p == &t.truth && slices.Contains(e.moveParameters, param.name)
			if p.takesParameter(param.name) || t.claims.takesParameter(param.name) || isForMoves || precedesOverride {
				continue
			}
			if !p.isStated() && t.plays.isStated() && !l.options.UtilityOptional {
				l.failf(param.inEntry.at, "%s is not a parameter of plays or starts", param.fieldName)
			}
			// A true preference that is not stated is a program's, and the program may take any parameter.
			if p.notation == asFormula && (p.isStated() || p == &t.truth) {
				p.numbers = append(p.numbers, param)
				continue
			}
			l.failf(param.inEntry.at, "%s has no use, since %s is not a formula",
				param.fieldName, cmp.Or(p.statement, t.truth.statement))
		}
	}
}

// takesParameter reports whether the preference is a formula to which the named parameter has been bound.
func (p *preference) takesParameter(name string) bool {
	_, found := findNumber(p.numbers, name)
	return found && p.notation == asFormula
}

// formulaKey identifies a formula or a family. The same text may mean different things under different keys.
type formulaKey struct {
	statement economy.Statement
	formula   string
}

// formulaAnalysis is what Options.ParametersOf returns for a formula or a family.
type formulaAnalysis struct {
	parameters []string
	words      []string // in a behaviour, those of economy.MoveWords
	err        error
}

// analyseFormula asks Options.ParametersOf about a preference's formula, and remembers the answer, because many
// agents have the same formula. The analysis is empty if there is no formula, or no function to ask.
func (l *loader) analyseFormula(p *preference) formulaAnalysis {
	if p.notation != asFormula || p.formula == "" || l.options.ParametersOf == nil && !isBehaviour(p.statement) {
		return formulaAnalysis{}
	}
	key := formulaKey{p.statement, p.formula}
	analysis, isCached := l.parameterCache[key]
	switch {
	case isCached:
		return analysis
	case isBehaviour(p.statement):
		analysis = analyseBehaviour(p.formula)
	default:
		analysis.parameters, analysis.err = l.options.ParametersOf(p.statement, p.formula, l.scenario.Letters)
	}
	l.parameterCache[key] = analysis
	return analysis
}

// parametersOf returns the names of the parameters that a preference's formula takes, if it has a valid formula.
func (l *loader) parametersOf(p *preference) []string { return l.analyseFormula(p).parameters }
