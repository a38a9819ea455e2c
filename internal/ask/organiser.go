package ask

import (
	"crypto/rand"
	"slices"

	"publicgood/internal/ask/store"
	"publicgood/internal/economy"
)

// Person is what the organiser may know of a member before the bills: never the answer.
type Person struct {
	ID       int
	Name     string
	Link     string // empty if the person has been removed
	Answered bool
}

// People returns the status with every person who has a link, or who was removed and could be put back.
func (m *Meeting) People() (Status, []Person) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return m.status(), m.people()
}

func (m *Meeting) people() (people []Person) {
	for _, member := range m.store.Members {
		p := Person{ID: member.ID, Name: member.Name, Answered: member.Answer != nil}
		if !member.Removed() {
			p.Link = m.options.LinkOf(member.Token)
		}
		if m.isKnown(member) {
			people = append(people, p)
		}
	}
	return people
}

// isKnown reports whether a member has joined the room, or is still listed by the scenario.
func (m *Meeting) isKnown(member *store.Member) bool {
	_, isListed := m.store.Terms[personPrefix+member.Name]
	return isListed || member.Joined != ""
}

// ErrNoPerson is the refusal of an ID that is no Person's.
const ErrNoPerson Refusal = "There is no such member."

// errRosterFixed is the refusal of a change that would rewrite what has happened.
const errRosterFixed Refusal = "The members cannot change after a decision, or after the first period of a game."

// IsRosterFixed reports whether it is too late to remove a member or to put one back.
func (s Status) IsRosterFixed() bool { return s.Result != nil || s.Period > 1 }

// member returns the member with a Person's ID, or nil.
func (m *Meeting) member(id int) *store.Member {
	if id < 0 || id >= len(m.store.Members) || !m.isKnown(m.store.Members[id]) {
		return nil
	}
	return m.store.Members[id]
}

// ReplaceLink gives a person a new link, so that the old one no longer works. Their answer stays.
// It also puts back a person who was removed.
func (m *Meeting) ReplaceLink(id int) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	member := m.member(id)
	switch {
	case member == nil:
		return ErrNoPerson
	case member.Removed() && m.status().IsRosterFixed():
		return errRosterFixed
	case member.Removed() && m.Plan.Terms.IsGame() && len(m.roster) >= m.Plan.mostPlayers():
		return ErrRoomFull
	}
	return m.changeMembers(store.Event{Kind: store.Link, Name: member.Name, Token: rand.Text(), Joined: member.Joined})
}

// Remove takes a person off the roster, with their link and their answer. They then pay nothing.
func (m *Meeting) Remove(id int) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	member := m.member(id)
	switch {
	case member == nil:
		return ErrNoPerson
	case member.Removed():
		return nil
	case m.status().IsRosterFixed():
		return errRosterFixed
	}
	return m.changeMembers(store.Event{Kind: store.Remove, Name: member.Name})
}

// CloseAnswers takes no more answers until Reopen.
func (m *Meeting) CloseAnswers() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.store.Closed {
		return nil
	}
	return m.append(store.Event{Kind: store.CloseNow})
}

// Reopen takes answers again. It withdraws any decision, and lifts a deadline that has passed.
func (m *Meeting) Reopen() error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.status().Open {
		return nil
	}
	return m.append(store.Event{Kind: store.Reopen})
}

// Alternative is another rule under which the members could be asked.
type Alternative struct {
	Outcome     economy.Outcome
	Description string
	KeepAnswers bool // The question and the promise are the same, so the answers still hold.
}

// Alternatives lists the other rules that can take the scenario, if it is about one good and is no game.
func (m *Meeting) Alternatives() (alternatives []Alternative) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.Plan.Terms.IsGame() || m.Plan.Terms.IsElection() {
		return nil
	}
	for _, outcome := range []economy.Outcome{economy.Lindahl, economy.Vote, economy.Voluntary, economy.Clarke, economy.Welfare} {
		if q, err := m.Plan.inquiry(outcome); err == nil && outcome != m.inquiry.rule.Outcome {
			alternatives = append(alternatives, Alternative{outcome, q.rule.ForMembers.Decision, q.asksTheSameAs(m.inquiry)})
		}
	}
	return alternatives
}

// Restart reopens the answers under one of the Alternatives, after a run that reached no decision. With an empty
// outcome it starts a game again. It does nothing if the meeting has moved on since the organiser chose this.
func (m *Meeting) Restart(stage int, outcome economy.Outcome) error {
	isOffered := slices.ContainsFunc(m.Alternatives(), func(a Alternative) bool { return a.Outcome == outcome })
	m.mu.Lock()
	defer m.mu.Unlock()
	isUndecided := m.store.Result != nil && !m.store.Result.Status.Solved()
	switch {
	case stage != m.store.Stage || !isUndecided && m.game == nil:
		return nil
	case !isOffered && (outcome != "" || !m.Plan.Terms.IsGame()):
		return Refusal("Choose one of the rules.")
	}
	q, err := m.Plan.inquiry(outcome)
	if err != nil {
		return err
	}
	keep := outcome != "" && q.asksTheSameAs(m.inquiry)
	if err := m.append(store.Event{Kind: store.Restart, Outcome: outcome, KeepAnswers: keep}); err != nil {
		return err
	}
	m.inquiry, m.game = q, nil
	return nil
}
