package store

import (
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// Format is the version of the stored folder.
const Format = 1

// Kind says what an Event records.
type Kind string

// The kinds of event. Each comment names the fields of Event that the kind uses.
const (
	Begin       Kind = "begin"    // Format and Keys. It is the first event.
	SetTerms    Kind = "terms"    // Terms and Outcome
	SetDeadline Kind = "deadline" // Deadline
	Link        Kind = "link"     // Name, Token and Joined. It adds a member, or replaces a member's link.
	Remove      Kind = "remove"   // Name
	Save        Kind = "answer"   // Name and Answer
	CloseNow    Kind = "close"
	Reopen      Kind = "reopen"  // It withdraws any decision, and lifts a deadline that has passed.
	Restart     Kind = "restart" // Outcome and KeepAnswers. It is Reopen, and also discards a game's periods.
	Decide      Kind = "decide"  // Answers and Result
	EndPeriod   Kind = "period"  // Answers, which has a move for every member
)

// Event is one change of the State, and one line of the folder's log.
type Event struct {
	Kind Kind      `json:"event"`
	Time time.Time `json:"time"`

	Format   int               `json:"format,omitzero"`
	Keys     Keys              `json:"keys,omitzero"`
	Terms    map[string]string `json:"terms,omitempty"`
	Deadline Deadline          `json:"deadline,omitzero"`

	Name   string    `json:"name,omitzero"`
	Token  string    `json:"token,omitzero"`
	Joined string    `json:"joined,omitzero"`
	Answer []float64 `json:"answer,omitempty"`

	Outcome     economy.Outcome `json:"outcome,omitzero"`
	KeepAnswers bool            `json:"keep_answers,omitzero"`

	Answers map[string][]float64 `json:"answers,omitempty"` // by the member's name
	Result  *result.Result       `json:"result,omitempty"`
}

// Keys are the secrets in the links that belong to no member.
type Keys struct {
	Organiser string `json:"organiser"`
	Projector string `json:"projector"`
	Room      string `json:"room"`
}

// Deadline is when the answers close by themselves.
type Deadline struct {
	// Given is the deadline as the organiser wrote it. A restart with the same text, such as "3d", does not move it.
	Given string    `json:"given"`
	At    time.Time `json:"at,omitzero"` // zero if there is none, or if it has been lifted
}

// HasPassed reports whether there is a deadline, and it is over at the given time.
func (d Deadline) HasPassed(now time.Time) bool { return !d.At.IsZero() && !now.Before(d.At) }
