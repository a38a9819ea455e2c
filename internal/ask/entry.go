package ask

import (
	"fmt"
	"maps"

	"publicgood/internal/economy"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// entry is what the scenario says about one member.
type entry struct {
	name      string
	values    scenario.Values
	isPerson  bool
	costShare float64
	record    economy.Agent

	// The member is at this index of a scenario that holds its private fields, if it has any.
	source *scenario.Scenario
	index  int
}

// readEntries adds the members of every entry under agents. public is the scenario as loaded with the given options.
// The loader refuses a member without a preference, so where there may be one, each entry is loaded by itself.
func (p *Plan) readEntries(file *scenario.File, options scenario.Options, public *scenario.Scenario) error {
	if public.Total > MaxMembers {
		return fmt.Errorf("%s lists %d members, and ask takes at most %d", text.Printable(public.Files()[0]), public.Total, MaxMembers)
	}
	options.View = scenario.Whole
	if whole, err := file.Load(options); err == nil {
		p.addEntries(whole, 0, whole.Total, false)
		return nil
	}
	end := 0
	for _, source := range public.Sources {
		first := end
		end += source.Agents
		if source.Table == nil && len(public.PrivateFields) == 0 {
			p.addEntries(public, first, end, true)
			continue
		}
		options.Keep = func(index int, _ string) bool { return first <= index && index < end }
		own, err := file.Load(options)
		switch {
		case err == nil:
			p.addEntries(own, 0, source.Agents, false)
		case !noPreference.MatchString(err.Error()):
			return err
		case source.Table != nil && !p.Terms.IsGame(): // Outside a game, a column headed plays means something else.
			p.addEntries(public, first, end, true)
		default:
			players, err := file.Load(asPlayers(options, p.Terms))
			switch {
			case err == nil:
				p.addEntries(players, 0, source.Agents, true)
			case p.Terms.IsGame():
				return err
			default: // The terms cannot be those of a game, as an election's cannot.
				p.addEntries(public, first, end, true)
			}
		}
	}
	return nil
}

// asPlayers returns the options under which the loader takes members without
// a preference, and still reads their endowment and their `plays: person`.
func asPlayers(options scenario.Options, terms economy.Terms) scenario.Options {
	options.UtilityOptional = true
	if !terms.IsGame() {
		options.Set = []string{"outcome=voluntary", "method=play"}
	}
	return options
}

// addEntries adds the members of a scenario from the index first up to end. They are
// people if they lack a preference, if they are marked as absent, or if they say `plays: person`.
func (p *Plan) addEntries(s *scenario.Scenario, first, end int, lackPreference bool) {
	p.addWarnings(s.Warnings)
	shares := economy.Weighting{CostShares: s.Roster.CostShares}
	for i := first; i < end; i++ {
		e := &entry{name: s.Roster.Names.At(i), values: s.Member(i), costShare: shares.CostShare(i), source: s, index: i}
		s.Agent(i, &e.record)
		saysPerson := e.record.Plays.Text == economy.Person
		e.isPerson = saysPerson || e.record.Absent || lackPreference && e.record.Plays.Statement == ""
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
