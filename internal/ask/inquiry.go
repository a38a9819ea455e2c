package ask

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"publicgood/internal/agent"
	"publicgood/internal/ask/questionnaire"
	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
	"publicgood/internal/simulate"
	"publicgood/internal/text"
)

// inquiry is a plan under one rule: the questionnaire for the people, and the scenario into which their answers go.
type inquiry struct {
	questionnaire.Questionnaire
	plan      *Plan
	rule      rule.Rule
	data      scenario.Data              // without members
	simulated map[*entry]scenario.Values // the simulated members' entries in that scenario
}

// inquiry returns the plan under an outcome, or under its own if that is empty.
// It refuses an outcome that could not run, whatever the people answer.
func (p *Plan) inquiry(outcome economy.Outcome) (*inquiry, error) {
	settings := p.Settings
	q := &inquiry{plan: p, data: scenario.Data{Source: p.data.Source, Settings: maps.Clone(p.data.Settings)}}
	if outcome != "" {
		settings.Terms.Outcome, settings.Method = outcome, economy.Bracket
		q.data.Set("outcome", string(outcome))
		q.data.Set("method", string(settings.Method))
	}
	q.rule, _ = rule.Find(settings.Terms.Outcome, settings.Method)

	var err error
	if q.Questionnaire, err = questionnaire.For(settings, p.levels); err != nil {
		return nil, fmt.Errorf("%s: %w", text.Printable(p.data.Source), err)
	}
	if asksForAmounts := q.rule.Outcome != economy.Vote && !p.Terms.IsGame() && !p.Terms.IsElection(); asksForAmounts {
		q.data.Set("min_contribution", 0) // Nobody is to be paid for an answer.
	}
	if menu, isMenu := q.Questionnaire.(questionnaire.Menu); isMenu {
		q.data.Set("options", menu.Options)
		delete(q.data.Settings, "fixed_cost") // The options' costs include it.
	}
	q.simulated = map[*entry]scenario.Values{}
	for _, e := range p.entries {
		if !e.isPerson {
			if q.simulated[e], err = q.simulatedEntry(e); err != nil {
				return nil, err
			}
		}
	}
	return q, q.rehearse()
}

// simulatedEntry returns a simulated member's entry. On a menu it answers as a person
// does, with the most that it would pay for each level, since its formula is for a quantity.
func (q *inquiry) simulatedEntry(e *entry) (scenario.Values, error) {
	menu, isMenu := q.Questionnaire.(questionnaire.Menu)
	if !isMenu {
		return e.values, nil
	}
	group, err := agent.Gather(e.source.Records(), []int32{int32(e.index)}, q.plan.catalog, nil)
	if err == nil {
		err = group.Check(q.plan.Terms)
	}
	if err != nil {
		return nil, err
	}
	if group.Preferences.Lies(0) {
		return nil, e.source.Fault(e.index, "claims", "cannot be used where people are asked about a few quantities; list those as options")
	}
	var totals []float64
	for _, level := range menu.Levels {
		worth, _ := group.Preferences.Gain(0, q.plan.Terms, level, 0)
		if math.IsNaN(worth) {
			return nil, e.source.Fault(e.index, string(e.record.Preference.Statement),
				fmt.Sprintf("gives the level %g no finite worth, which is what people are asked for", level))
		}
		totals = append(totals, worth)
	}
	values := withoutPreference(e.values)
	maps.Copy(values, menu.EntryOfTotals(totals))
	return values, nil
}

// rehearse builds the scenario with an answer of zeros from every person, so that a fault shows before anybody is asked.
func (q *inquiry) rehearse() error {
	const leastForAnyRule = 3 // members
	members := roster(slices.Clone(q.plan.entries))
	if q.plan.room {
		for k := range max(leastForAnyRule, len(q.plan.templates)) {
			members = append(members, q.plan.newcomer(fmt.Sprintf("newcomer %d to the room", k+1), k))
		}
	}
	if q.plan.Terms.IsGame() && len(members) > q.plan.mostPlayers() {
		return fmt.Errorf("%s: a game of %d periods takes at most %d members (got %d)",
			text.Printable(q.data.Source), q.plan.Terms.Periods, q.plan.mostPlayers(), len(members))
	}
	zeros := make([]float64, len(q.Sheet(questionnaire.Person{}).Fields))
	_, err := q.parties(members, func(string) []float64 { return zeros }, 0)
	return err
}

// mostPlayers returns the most members for which a result keeps every move of the game.
func (p *Plan) mostPlayers() int { return result.MaxMoves / p.Terms.Periods }

// parties builds the scenario of the given members. answerOf returns a person's answer, or nil if they are absent.
// If periods is not 0, a game ends after so many.
func (q *inquiry) parties(members roster, answerOf func(name string) []float64, periods int) (*simulate.Parties, error) {
	data := scenario.Data{Source: q.data.Source, Settings: maps.Clone(q.data.Settings)}
	if periods > 0 {
		data.Set("periods", periods)
	}
	shares := members.costShares()
	for _, e := range members {
		values := q.simulated[e]
		if e.isPerson {
			values = scenario.Values{"absent": true}
			if answer := answerOf(e.name); answer != nil {
				values = q.Entry(e.person(shares), answer)
			}
			maps.Copy(values, e.values)
			values["name"] = e.name
		}
		data.Members = append(data.Members, values)
	}
	s, err := scenario.Build(data, scenario.Options{Procedures: rule.Procedures(), ParametersOf: q.plan.catalog.ParametersOf})
	if err != nil {
		return nil, err
	}
	return simulate.NewParties(s, q.plan.catalog, 0)
}

// roster is the members who take part, people and simulated ones, in the order of the result.
type roster []*entry

// costShares returns the sum of the members' cost shares.
func (r roster) costShares() float64 {
	var sum numeric.Sum
	for _, e := range r {
		sum.Add(e.costShare)
	}
	return sum.Value()
}

// person returns what a questionnaire knows of a member, in a group whose cost shares have this sum.
func (e *entry) person(costShares float64) questionnaire.Person {
	p := questionnaire.Person{Dealt: e.record}
	if costShares > 0 {
		p.Part = e.costShare / costShares
	}
	return p
}

// asksTheSameAs reports whether an answer to one inquiry holds for the other.
// The promise must be the same too, because a person may have relied on it.
func (q *inquiry) asksTheSameAs(other *inquiry) bool {
	a, b := q.Sheet(questionnaire.Person{}), other.Sheet(questionnaire.Person{})
	return a.Question == b.Question && a.Promise == b.Promise
}
