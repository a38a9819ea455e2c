package store

import (
	"fmt"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

// State is what the events so far add up to. Only a Store changes it.
type State struct {
	Keys     Keys
	Terms    map[string]string
	Deadline Deadline
	Outcome  economy.Outcome // the organiser's choice in place of the scenario's, or empty

	Members []*Member // in the order in which they were added, with the removed ones
	Closed  bool      // by the organiser
	Result  *result.Result
	Periods []map[string][]float64 // each member's move in each period of a game that has ended
	// Missed has, for each of the Periods, the members who had not moved when it ended, and so got the default move.
	Missed []map[string]bool

	// Version counts the events. Stage counts those after which a questionnaire that
	// is still on somebody's screen asks the wrong question, such as the end of a period.
	Version, Stage int
	// JoinedLate is true if a member has joined after another had answered.
	JoinedLate bool

	byName, byToken map[string]*Member
	anyAnswer       bool
}

// Member is a person who has a link, or had one.
type Member struct {
	ID    int // the member's index in State.Members
	Name  string
	Token string // the secret in the link; empty once the member is removed
	// Joined is empty for a member whom the scenario lists. For one who joined
	// a room it identifies the request, so that a repeat of that request is known.
	Joined string

	Answer   []float64 // nil if there is none; in a game, for the current period
	Answered time.Time
}

// Removed reports whether the organiser has removed the member.
func (m *Member) Removed() bool { return m.Token == "" }

// Named returns the member with this name, removed or not, or nil.
func (s *State) Named(name string) *Member { return s.byName[name] }

// Holder returns the member whose link has this token now, or nil.
func (s *State) Holder(token string) *Member { return s.byToken[token] }

// apply changes the state by one event. It fails only for an event that no Store would have written.
func (s *State) apply(e Event) error {
	member := s.byName[e.Name]
	if member == nil && (e.Kind == Save || e.Kind == Remove) {
		return fmt.Errorf("there is no member %s", text.Quote(e.Name))
	}
	switch e.Kind {
	case Begin:
		s.Keys, s.byName, s.byToken = e.Keys, map[string]*Member{}, map[string]*Member{}
	case SetTerms:
		s.Terms, s.Outcome = e.Terms, e.Outcome
		s.Stage++
	case SetDeadline:
		s.Deadline = e.Deadline
	case Link:
		s.link(member, e)
	case Remove:
		delete(s.byToken, member.Token)
		member.Token, member.Answer = "", nil
	case Save:
		member.Answer, member.Answered, s.anyAnswer = e.Answer, e.Time, true
	case CloseNow:
		s.Closed = true
	case Reopen:
		s.reopen(e.Time)
	case Restart:
		s.reopen(e.Time)
		s.Outcome, s.Periods, s.Missed = e.Outcome, nil, nil
		if !e.KeepAnswers {
			s.nextStage()
		}
	case Decide:
		s.Closed, s.Result = true, e.Result
	case EndPeriod:
		s.Periods, s.Missed = append(s.Periods, e.Answers), append(s.Missed, s.unanswered())
		s.nextStage()
	default:
		return fmt.Errorf("the event %s is unknown", text.Quote(string(e.Kind)))
	}
	s.Version++
	return nil
}

// unanswered returns the names of the members who have a link and no answer.
func (s *State) unanswered() map[string]bool {
	names := map[string]bool{}
	for _, member := range s.Members {
		if !member.Removed() && member.Answer == nil {
			names[member.Name] = true
		}
	}
	return names
}

// link gives a member the event's token in place of any earlier one. It adds the member if that is nil.
func (s *State) link(member *Member, e Event) {
	if member == nil {
		member = &Member{ID: len(s.Members), Name: e.Name}
		s.Members, s.byName[e.Name] = append(s.Members, member), member
		s.JoinedLate = s.JoinedLate || s.anyAnswer
	}
	delete(s.byToken, member.Token)
	member.Token, member.Joined, s.byToken[e.Token] = e.Token, e.Joined, member
}

// reopen withdraws the decision, and lets the members answer again.
func (s *State) reopen(now time.Time) {
	s.Closed, s.Result = false, nil
	if s.Deadline.HasPassed(now) {
		s.Deadline.At = time.Time{}
	}
}

// nextStage sets every member's answer aside, because the question has changed.
func (s *State) nextStage() {
	s.Stage++
	for _, member := range s.Members {
		member.Answer = nil
	}
}
