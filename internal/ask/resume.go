package ask

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"publicgood/internal/ask/questionnaire"
	"publicgood/internal/ask/store"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// resume brings the folder into line with the plan and the options, and picks up a game where it was.
// With the same plan and options as before it writes nothing, so it works on a full disk too.
func (m *Meeting) resume() (err error) {
	events, err := m.changesOfPlan()
	if err != nil {
		return err
	}
	if deadline := m.options.Deadline; deadline.Given != "" && deadline.Given != m.store.Deadline.Given {
		events = append(events, store.Event{Kind: store.SetDeadline, Deadline: deadline})
	}
	if err := m.append(events...); err != nil {
		return err
	}
	if m.inquiry, err = m.Plan.inquiry(m.store.Outcome); err != nil {
		return err
	}
	m.seat()
	if err := m.store.WriteLinks(m.linksCSV()); err != nil {
		return err
	}
	if len(m.store.Periods) > 0 {
		if m.game, err = m.play(m.store.Periods); err != nil {
			return err
		}
	}
	m.endPeriodIfAllMoved()
	return nil
}

// changesOfPlan returns the events that record the plan's terms and its people.
// It refuses a change that would alter what an existing answer means.
func (m *Meeting) changesOfPlan() (events []store.Event, err error) {
	terms, s := m.Plan.terms(), m.store
	isUnderWay := s.Result != nil || len(s.Periods) > 0
	hasAnswers := isUnderWay || slices.ContainsFunc(s.Members, func(m *store.Member) bool { return m.Answer != nil })
	if changed := changedTerms(s.Terms, terms, !isUnderWay); hasAnswers && changed != nil {
		return nil, fmt.Errorf("%s holds answers to other terms, since these have changed: %s; "+
			"undo the change, or start afresh with another --data", text.Printable(m.options.Dir), text.QuoteAll(changed))
	}

	listed := map[string]bool{}
	for _, e := range m.Plan.entries {
		listed[e.name] = e.isPerson
		member := s.Named(e.name)
		_, wasListed := s.Terms[personPrefix+e.name]
		switch {
		case member != nil && member.Joined != "":
			return nil, fmt.Errorf("%s lists %s, but somebody has joined the room under that name; choose another",
				text.Printable(m.Plan.data.Source), text.Quote(e.name))
		case e.isPerson && (member == nil || member.Removed() && !wasListed):
			events = append(events, store.Event{Kind: store.Link, Name: e.name, Token: rand.Text()})
		}
	}
	for _, member := range s.Members {
		if member.Joined == "" && !member.Removed() && !listed[member.Name] {
			events = append(events, store.Event{Kind: store.Remove, Name: member.Name})
		}
	}
	if !maps.Equal(terms, s.Terms) { // This comes last, so that a crash before it repeats the comparison.
		change := store.Event{Kind: store.SetTerms, Terms: terms}
		if hasAnswers {
			change.Outcome = s.Outcome
		}
		events = append(events, change)
	}
	return events, nil
}

// personPrefix begins the key under which the terms have a person's entry.
const personPrefix = "member "

// terms returns everything on which the meaning of an answer depends, as JSON by key. A setting that is added to the
// product later counts only if a scenario gives it, so that a folder outlives an upgrade.
func (p *Plan) terms() map[string]string {
	terms := map[string]string{}
	set := func(key string, value any) {
		encoded, _ := json.Marshal(value) // Its numbers are finite.
		terms[key] = string(encoded)
	}
	understood := p.Public()
	for key, given := range p.data.Settings {
		if value, isKnown := understood[key]; isKnown {
			given = value // So 2/3 and 2 / 3 are the same.
		}
		set(key, given)
	}
	for _, harmless := range []string{"format", "name", "notice", "warning", "tolerance", "max_rounds", "step", "barrier"} {
		delete(terms, harmless)
	}
	set("outcome", p.Terms.Outcome)
	set("quorum", p.Barrier.Quorum)
	if q, err := questionnaire.For(p.Settings, p.levels); err == nil {
		if menu, isMenu := q.(questionnaire.Menu); isMenu {
			set("--levels", menu.Levels)
		}
	}

	var simulated, templates []scenario.Values
	for _, e := range p.entries {
		if e.isPerson {
			set(personPrefix+e.name, e.values)
		} else {
			simulated = append(simulated, e.values)
		}
	}
	for _, e := range p.templates {
		templates = append(templates, e.values)
	}
	for key, entries := range map[string][]scenario.Values{"simulated members": simulated, "room's template": templates} {
		if entries != nil {
			set(key, entries)
			set(key, fmt.Sprintf("%x", sha256.Sum256([]byte(terms[key]))))
		}
	}
	return terms
}

// changedTerms lists the keys whose values differ. If people may be added, a new person is no change.
func changedTerms(old, current map[string]string, mayAddPeople bool) (keys []string) {
	for key, value := range old {
		if current[key] != value {
			keys = append(keys, key)
		}
	}
	for key := range current {
		if _, isOld := old[key]; !isOld && (!mayAddPeople || !strings.HasPrefix(key, personPrefix)) {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}
