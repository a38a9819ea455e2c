package ask

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"publicgood/internal/ask/questionnaire"
	"publicgood/internal/ask/store"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// MemberView is what one member's link shows.
type MemberView struct {
	Status
	Name    string
	Sheet   questionnaire.Sheet // with the saved answer filled in
	Receipt []string            // the saved answer, or nil
	Saved   time.Time
}

// Member returns the view of the member whose link has this token, or ErrNoLink.
func (m *Meeting) Member(token string) (MemberView, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	return m.memberView(token)
}

// MemberStatus is Member for a page that only asks whether anything has changed.
func (m *Meeting) MemberStatus(token string) (Status, error) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.store.Holder(token) == nil {
		return Status{}, ErrNoLink
	}
	return m.status(), nil
}

func (m *Meeting) memberView(token string) (MemberView, error) {
	member := m.store.Holder(token)
	if member == nil {
		return MemberView{}, ErrNoLink
	}
	v := MemberView{Status: m.status(), Name: member.Name, Sheet: m.inquiry.Sheet(m.entries[member.Name].person(m.shares))}
	v.Sheet.Explanation = append(v.Sheet.Explanation, m.describeGroup(m.entries[member.Name], v.Status)...)
	if member.Answer != nil {
		v.Sheet.Fill(member.Answer)
		v.Receipt, v.Saved = v.Sheet.Receipt(member.Answer), member.Answered
	}
	return v, nil
}

// AnyStage stands for the stage of a request that does not say which form it came from.
const AnyStage = -1

// ErrMistyped means that an answer was not saved, and that the view's Sheet says what is wrong with it.
var ErrMistyped = errors.New("the answer has a mistake")

// Answer saves what a member typed into a form of the given stage. With an error, it
// returns the view in which to show that error. An answer that is the same as the saved one changes nothing.
func (m *Meeting) Answer(token string, stage int, typed func(name string) string) (MemberView, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	v, err := m.memberView(token)
	switch isStale := stage != AnyStage && stage != v.Stage; {
	case err != nil:
		return v, err
	case isStale && v.IsGame():
		return v, Refusal("That period has ended, so this form changed nothing.")
	case !v.Open:
		return v, Refusal("The answers are closed, so this one was not saved.")
	case isStale:
		return v, Refusal("The question has changed, so this answer was not saved. Please answer again.")
	}
	answer := v.Sheet.Read(typed)
	switch {
	case answer == nil:
		return v, ErrMistyped
	case slices.Equal(answer, m.store.Holder(token).Answer):
		return v, nil
	}
	if err := m.append(store.Event{Kind: store.Save, Name: v.Name, Answer: answer}); err != nil {
		return v, err
	}
	m.endPeriodIfAllMoved()
	return v, nil
}

// Limits on a room.
const (
	MaxJoined   = 2000 // people, with the removed ones
	longestName = 60   // characters
)

// The refusals of a room that no other name would get round.
const (
	ErrRoomClosed Refusal = "It is too late to join. If you have joined already, ask the organiser for your link."
	ErrRoomFull   Refusal = "This room is full, so nobody else can join."
)

// Join adds a person to the room, and returns the token of their link. request is a secret that the join form
// carried, or empty. A repeat with the same name and request, as from a double click, returns the same token.
func (m *Meeting) Join(name, request string) (token string, err error) {
	name = scenario.NormalName(strings.Join(strings.Fields(name), " "))
	m.mu.Lock()
	defer m.mu.Unlock()
	if member := m.store.Named(name); member != nil && !member.Removed() && request != "" && isSecret(request, member.Joined) {
		return member.Token, nil
	}
	switch {
	case !m.status().CanJoin:
		return "", ErrRoomClosed
	case m.isFull():
		return "", ErrRoomFull
	}
	if err := m.checkName(name); err != nil {
		return "", err
	}
	token = rand.Text()
	if request == "" || len(request) > len(token) {
		request = rand.Text()
	}
	return token, m.changeMembers(store.Event{Kind: store.Link, Name: name, Token: token, Joined: request})
}

// isFull reports whether the room has reached one of its limits.
func (m *Meeting) isFull() bool {
	joined := 0
	for _, member := range m.store.Members {
		if member.Joined != "" {
			joined++
		}
	}
	return joined >= MaxJoined || m.Plan.Terms.IsGame() && len(m.roster) >= m.Plan.mostPlayers()
}

// checkName refuses a name that cannot be shown, or that could be taken for another member's.
func (m *Meeting) checkName(name string) error {
	isVisible := func(r rune) bool { return unicode.In(r, unicode.L, unicode.N, unicode.S, unicode.P) }
	isTaken := slices.ContainsFunc(m.Plan.entries, func(e *entry) bool { return strings.EqualFold(e.name, name) }) ||
		slices.ContainsFunc(m.store.Members, func(m *store.Member) bool { return strings.EqualFold(m.Name, name) })
	switch {
	case !strings.ContainsFunc(name, isVisible):
		return Refusal("Write your name here.")
	case utf8.RuneCountInString(name) > longestName:
		return Refusal(fmt.Sprintf("This name is too long. Use at most %d characters.", longestName))
	case !utf8.ValidString(name) || strings.ContainsFunc(name, text.IsControl):
		return Refusal("This name has a character that cannot be shown. Type it again.")
	case isTaken:
		return Refusal("Somebody has this name already. If that is you, ask the organiser for your link. If not, add to the name.")
	}
	return nil
}
