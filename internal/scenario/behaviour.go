package scenario

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/text"
)

// A behaviour says how a member moves in a game, under the key plays or starts. It is written as a preference is, as a
// formula with parameters or as a list, so a template holds it as one more [preference]. This file has what differs.

// behaviourKeys state a behaviour, in an entry and as the headers of a table.
var behaviourKeys = []string{string(economy.Plays), string(economy.Starts)}

const defaultPeriods = 10

// readGame adds the periods and the penalty to the terms of a game. Any other method ignores them, so that
// a study can switch between methods. A host's file has no procedures to say that groves_ledyard implies a game.
func (r *reader) readGame(top fields, s *Settings) {
	periods := r.count(top.get("periods"), economy.MaxPeriods, defaultPeriods)
	penalty := r.number(top.get("penalty"), positive, 0)
	isGrovesLedyard := s.Terms.Outcome == economy.GrovesLedyard
	if s.Method == economy.Play || isGrovesLedyard {
		s.Terms.Periods = periods
	}
	if isGrovesLedyard {
		s.Terms.Penalty = penalty
	}
}

// isGame reports whether the scenario's method is play.
func (l *loader) isGame() bool { return l.scenario.Terms.IsGame() }

// isBehaviour reports whether a key states a behaviour, and not a preference.
func isBehaviour(statement economy.Statement) bool {
	return statement == economy.Plays || statement == economy.Starts
}

// readBehaviours reads an entry's plays and starts. They share the params of its true preference.
func (l *loader) readBehaviours(e *entry, m fields) {
	for i, p := range e.stated.behaviours() {
		*p = preference{statementField: statementField{column: noColumn}, params: e.stated.truth.params, paramsAt: e.stated.truth.paramsAt}
		f := m.get(behaviourKeys[i])
		if !f.given() {
			continue
		}
		if isBlank(f.node) || f.node.Kind == yaml.MappingNode && !isDistribution(f.node) {
			l.refuse(f, "a number, a distribution, a list of moves, or a formula such as 0.9*others")
			return
		}
		l.setStatement(p, l.statementInYAML(f), yamlSource{l})
		e.moveParameters = slices.Concat(e.moveParameters, l.parametersOf(p), l.analyseFormula(p).words)
	}
}

// setBehaviour finishes what setStatement does for a behaviour. One number is a list whose only item repeats.
func setBehaviour(p *preference, source preferenceSource) {
	if p.notation == asNumber {
		p.notation = asList
	}
	if p.statement == economy.Starts && len(p.numbers) > 1 {
		source.failAtStatement(p, "starts is the move in period 1 alone, so it cannot be a list; a list of moves belongs under plays")
	}
}

// analyseBehaviour returns the names to which a formula for a move needs a value.
func analyseBehaviour(typed string) formulaAnalysis {
	if typed == economy.Person {
		return formulaAnalysis{}
	}
	f, err := formula.Parse(formula.Move, typed)
	if err != nil {
		return formulaAnalysis{err: fmt.Errorf("%s does not parse: %w", text.Quote(typed), err)}
	}
	var analysis formulaAnalysis
	for _, name := range f.Parameters() {
		if slices.Contains(economy.MoveWords(), name) {
			analysis.words = append(analysis.words, name)
		} else {
			analysis.parameters = append(analysis.parameters, name)
		}
	}
	return analysis
}

// bindBehaviours gives each behaviour of a template its parameters. Only a game checks the formulas.
func (l *loader) bindBehaviours(t *template, source preferenceSource) {
	for _, p := range t.behaviours() {
		l.bindParameters(p, source)
		if !l.isGame() {
			continue
		}
		l.checkFormula(p, source)
		for _, word := range l.analyseFormula(p).words {
			number, _ := findNumber(t.truth.numbers, word)
			if _, isParameter := findNumber(p.params, word); isParameter || number.column != noColumn {
				source.failAtStatement(p, fmt.Sprintf("%s has the word %s, which is also the name of a parameter; rename the parameter",
					p.statement, word))
			}
		}
		if t.truth.notation == asNumber && p.takesParameter(loneNumberName) {
			source.failAtStatement(p, fmt.Sprintf("%s has a parameter called %s, which is reserved; rename it", p.statement, loneNumberName))
		}
	}
}

// mayGoWithoutPreference reports whether a template's agents need no preference, because they are people or
// only play a game. A host's own file need not name the method, so there it is enough that they state their moves.
func (l *loader) mayGoWithoutPreference(t *template) bool {
	movesByProgram := l.isGame() && l.options.UtilityOptional
	return l.options.People || movesByProgram || t.plays.isStated() && (l.isGame() || l.options.View == Private)
}

// findBehaviourColumns finds the columns plays and starts. It leaves them unread unless the scenario is a game,
// because a table that was written before there were games may have such a header.
func (t *tableLoader) findBehaviourColumns() {
	for i, inEntry := range t.entry.stated.behaviours() {
		key := behaviourKeys[i]
		t.behaviourColumns[i] = preferenceColumns{inEntry: inEntry}
		if !t.offersColumn(key) || slices.Contains(t.parametersOf(&t.entry.stated.truth), key) {
			continue
		}
		column, _ := t.lookUpColumn(key)
		if t.isGame() {
			column = t.useColumn(key)
		}
		if column == noColumn {
			continue
		}
		t.noteMoveParameters(economy.Statement(key), column)
		if t.isGame() {
			t.behaviourColumns[i].sets = []statementColumns{{statement: economy.Statement(key), notation: asFormula, columns: []int{column}}}
		} else {
			t.scenario.gameFault = printable(fmt.Errorf("%s: the column %s is read only under `method: play`; add that to this file",
				t.describeLocation(t.entry.at), text.Quote(t.table.Header[column])))
		}
	}
}

// noteMoveParameters adds to the entry's moveParameters those of the formulas in a column. Every row counts, kept or
// not, so that all shards accept the same file. It reads nothing if the entry has no key that could be unused.
func (t *tableLoader) noteMoveParameters(statement economy.Statement, column int) {
	if len(t.entry.stated.truth.params) == 0 && len(t.chosenColumns) == 0 {
		return
	}
	for row := range t.table.Len() {
		if cell, _ := t.table.Text(row, column); mayBeFormula(cell) {
			for _, name := range t.parametersOf(&preference{statementField: statementField{statement: statement, formula: cell}}) {
				t.entry.moveParameters = appendIfNew(t.entry.moveParameters, name)
			}
		}
	}
}

// behavioursOf returns an agent's plays and starts, as the preferences that they are written like.
func behavioursOf(a *economy.Agent) [2]*economy.Preference {
	return [2]*economy.Preference{(*economy.Preference)(&a.Plays), (*economy.Preference)(&a.Starts)}
}

// isOneMove reports whether a behaviour can be written as one number.
func isOneMove(p economy.Preference) bool {
	return isBehaviour(p.Statement) && p.Text == "" && len(p.Values) == 1
}

// addBehaviours adds an agent's plays and starts to its entry, and their parameters to the entry's params.
func addBehaviours(entry *yaml.Node, a *economy.Agent) {
	for _, p := range behavioursOf(a) {
		forEachPair(preferenceNode(*p), func(key, value *yaml.Node) {
			known := valueUnder(entry, key.Value)
			if known == nil {
				entry.Content = append(entry.Content, key, value)
				return
			}
			forEachPair(value, func(name, number *yaml.Node) { // Only params can be there already.
				if valueUnder(known, name.Value) == nil {
					known.Content = append(known.Content, name, number)
				}
			})
		})
	}
}

// valueUnder returns the value of a key in a mapping that this package has built, or nil.
func valueUnder(mapping *yaml.Node, key string) (found *yaml.Node) {
	forEachPair(mapping, func(k, value *yaml.Node) {
		if k.Value == key {
			found = value
		}
	})
	return found
}

// maxRoundsOf returns max_rounds for a result or a summary, or nil for a game, whose periods take its place.
func maxRoundsOf(s Settings) any {
	if s.Terms.IsGame() {
		return nil
	}
	return s.MaxRounds
}
