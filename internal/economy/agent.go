package economy

import (
	"time"

	"publicgood/internal/stringlist"
)

// Agent is the record of one member: all that a scenario says about it.
// No message carries one.
type Agent struct {
	Name       string
	Weight     float64
	Endowment  float64 // 0 means that it has none
	Preference Preference
	Absent     bool // it gave no answer, and so has no Preference

	// Claims is the preference by which the agent answers when it lies.
	// An honest agent's Claims has no Statement.
	Claims Preference

	// Plays and Starts are how it moves in a game. A member who states Plays may lack a Preference.
	Plays, Starts Behaviour

	Supports []Support // its ballot among projects

	Delay time.Duration // how long it waits before each answer, to simulate slowness
	Loss  float64       // the chance that an answer is dropped, to simulate a poor network
	// SilentFrom is the first round that it does not answer, to simulate its leaving. It is 0 if the agent stays.
	SilentFrom int
}

// Records are the agents from which hosts are built. They are read one at a time,
// because ten million Agents would not fit in memory at once.
type Records struct {
	Scenario string // the name of the scenario in which the agents take part
	Seed     int64  // the scenario's seed, which fixes every random draw
	Names    stringlist.List

	// Read fills in the record of the agent with index i in Names. It may reuse the slices of into.
	Read func(i int, into *Agent)
	// Fault returns an error that says where a field of agent i was written, and what is wrong with it.
	Fault func(i int, field, reason string) error
	// Disagreements lists, in sentences, the public terms that the agents' own
	// file states differently from the planner.
	Disagreements func(planner Terms) []string

	// IsGame is true if the agents' own file says that they play a game. The planner may ask for one
	// all the same, and GameFault then says why the records cannot serve it, or is nil if they can.
	IsGame    bool
	GameFault error
}

// AgentError says what is wrong with a field of one agent's record.
type AgentError struct {
	Agent  int    // the agent's position among those of its host
	Field  string // such as "benefit", "endowment" or "params.NAME"
	Reason string // a clause to follow Field, with the value and the usual remedy
}

func (e *AgentError) Error() string { return e.Field + " " + e.Reason }
