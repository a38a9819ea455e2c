// Package questionnaire asks a person what a scenario file would otherwise state, and turns the answer into
// that person's entry. There is one questionnaire for each kind of scenario, and [For] chooses it.
//
// An answer is a number for each field of the questionnaire. The package does no I/O and knows no HTML.
package questionnaire

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
	"publicgood/internal/scenario"
)

// Questionnaire is the way in which people are asked about one scenario.
type Questionnaire interface {
	// Sheet returns the question as it is put to one person, with nothing filled in.
	Sheet(Person) Sheet
	// Entry returns the keys by which a scenario states a person's answer, such as benefit.
	Entry(p Person, answer []float64) scenario.Values
}

// Person is what a questionnaire may know of the one whom it asks.
type Person struct {
	Part  float64       // of the cost, under a rule that splits it by fixed shares
	Dealt economy.Agent // the endowment and the preference that a game deals the person
}

// Sheet is a question for one person.
type Sheet struct {
	Question    string
	Explanation []string // sentences
	Promise     string   // what the rule means for the person's bill
	Fields      []Field

	// readBack returns the sentences of a receipt. If it is nil, the receipt repeats each field.
	readBack func(answer []float64) []string
}

// For returns the questionnaire for a scenario's settings. levels are the quantities about which to ask
// where the rule needs their worth. If there are none, they follow from max_level.
func For(s scenario.Settings, levels []float64) (Questionnaire, error) {
	g, err := newGood(s)
	if err != nil {
		return nil, err
	}
	isVote, hasOptions := s.Terms.Outcome == economy.Vote, len(s.Terms.Options) > 0
	switch {
	case levels != nil && (isVote || hasOptions || s.Terms.IsGame() || s.Terms.IsElection()):
		return nil, errors.New("--levels applies only where the members say what a quantity is worth; leave it out")
	case s.Terms.IsElection():
		return approval{g}, nil
	case s.Terms.IsGame():
		return move{g}, nil
	case isVote && len(s.Terms.Options) == 1:
		return yesOrNo{ranking{g}}, nil
	case isVote && hasOptions:
		return ranking{g}, nil
	case isVote:
		return wanted{g}, nil
	case hasOptions:
		return worth{g}, nil
	}
	return newMenu(g, levels)
}

// Read takes what a person typed or chose in each field. It returns the answer, or nil if any field has a problem.
// The sheet then holds the problems, and keeps what was typed.
func (s *Sheet) Read(typed func(name string) string) (answer []float64) {
	for i := range s.Fields {
		f := &s.Fields[i]
		f.Typed = typed(f.Name)
		var value float64
		value, f.Problem = f.read()
		answer = append(answer, value)
	}
	if slices.ContainsFunc(s.Fields, func(f Field) bool { return f.Problem != "" }) {
		return nil
	}
	return answer
}

// Fill puts a saved answer into the fields, so that reading them gives the same answer.
func (s *Sheet) Fill(answer []float64) {
	for i, value := range answer {
		s.Fields[i].Typed = typeable(value)
	}
}

// Receipt reads a saved answer back to the person, in a few short lines.
func (s *Sheet) Receipt(answer []float64) (lines []string) {
	if s.readBack != nil {
		return s.readBack(answer)
	}
	for i, f := range s.Fields {
		lines = append(lines, f.Label+": "+f.show(answer[i]))
	}
	return lines
}

// good is a scenario's settings, with the means to speak of them.
type good struct {
	scenario.Settings
	cost  *economy.Cost
	words account.Words
}

func newGood(s scenario.Settings) (good, error) {
	cost, err := economy.NewCost(s.Terms)
	return good{Settings: s, cost: cost, words: WordsOf(s)}, err
}

// WordsOf returns the words in which people are told of a scenario's amounts and quantities. They always have a unit.
func WordsOf(s scenario.Settings) account.Words {
	return account.Words{
		Unit:     display.ShortName(cmp.Or(s.Words.Unit, "units")),
		Currency: display.ShortName(s.Words.Currency),
	}
}

// Quantity writes a level with its unit, as in "4 lamps". Unlike Words.Quantity, it never speaks of a level.
func Quantity(words account.Words, level float64) string {
	if written := words.Quantity(level, ""); !strings.HasPrefix(written, "a level of") {
		return written
	}
	return words.InUnits(display.Figure(level))
}

// fund returns the money that the group already holds.
func (g good) fund() float64 {
	if g.Billing.Fund == nil {
		return 0
	}
	return *g.Billing.Fund
}
