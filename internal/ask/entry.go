package ask

import (
	"maps"

	"publicgood/internal/economy"
	"publicgood/internal/scenario"
)

// entry is what the scenario says about one member.
type entry struct {
	name      string
	values    scenario.Values
	isPerson  bool
	costShare float64
	votes     float64
	record    economy.Agent

	// The member is at this index of the scenario that lists it, if one does.
	source *scenario.Scenario
	index  int
}

// addEntries adds the members of a scenario. They are people if they say `plays: person`, or if they state no
// preference, moves or ballot, as a member who is marked as absent does not.
func (p *Plan) addEntries(s *scenario.Scenario) {
	figures := economy.Weighting{CostShares: s.Roster.CostShares, Votes: s.Roster.Votes}
	for i, name := range s.Roster.Names.All() {
		e := &entry{name: name, values: s.Member(i), costShare: figures.CostShare(i), votes: figures.VotesOf(i), source: s, index: i}
		s.Agent(i, &e.record)
		_, hasBallot := e.values["supports"]
		saysPerson := e.record.Plays.Text == economy.Person
		e.isPerson = saysPerson || e.record.Preference.Statement == "" && e.record.Plays.Statement == "" && !hasBallot
		if e.isPerson {
			e.values = p.unasked(e.values)
		}
		if saysPerson && p.room {
			p.templates = append(p.templates, e)
		} else {
			p.entries = append(p.entries, e)
		}
	}
}

// unasked returns the part of a person's entry that stands beside any answer: the
// public figures, and in a game also what the game deals. Elsewhere an endowment could overrule what the person wrote.
func (p *Plan) unasked(entry scenario.Values) scenario.Values {
	if p.Terms.IsGame() {
		return without(entry, "absent", "plays", "starts")
	}
	return without(withoutPreference(entry), "absent", "plays", "starts", "claims", "endowment")
}

// withoutPreference returns a copy of an entry that states no preference.
func withoutPreference(entry scenario.Values) scenario.Values {
	entry = without(entry, "params")
	for _, statement := range economy.Statements() {
		delete(entry, string(statement))
	}
	return entry
}

// without returns a copy of an entry that lacks the given keys.
func without(entry scenario.Values, keys ...string) scenario.Values {
	rest := scenario.Values{}
	maps.Copy(rest, entry)
	for _, key := range keys {
		delete(rest, key)
	}
	return rest
}
