package messages

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// Kind says what a message is for.
type Kind string

// What a planner sends besides questions, whose kinds are in layouts.go.
const (
	Call  Kind = "call"  // asks every host that has not joined for a Hello
	Who   Kind = "who"   // asks one host for a page of its Hello
	Terms Kind = "terms" // the public terms and a page of weights, answered by Ready
	Bill  Kind = "bill"  // a page of bills, answered by a Receipt
	End   Kind = "end"   // how the run ended
)

// What a host sends besides the replies to questions.
const (
	Here    Kind = "here" // it has just connected, or was asked without terms
	Hello   Kind = "hello"
	Ready   Kind = "ready"
	Receipt Kind = "receipt"
)

// Error goes either way, and is never answered.
const Error Kind = "error"

// PlannerKinds lists what a planner sends.
func PlannerKinds() []Kind {
	kinds := []Kind{Call, Who, Terms, Bill, End, Error}
	for _, l := range layouts {
		kinds = append(kinds, l.kind)
	}
	return kinds
}

// HostKinds lists what a host sends.
func HostKinds() []Kind {
	kinds := []Kind{Here, Hello, Ready, Receipt, Error}
	for _, l := range layouts {
		if !slices.Contains(kinds, l.reply) {
			kinds = append(kinds, l.reply)
		}
	}
	return kinds
}

// IsReply reports whether kind answers a request of a barrier.
func IsReply(kind Kind) bool {
	return kind == Ready || kind == Receipt || slices.ContainsFunc(layouts, func(l layout) bool { return l.reply == kind })
}

// Turn places a request, and its reply repeats it.
type Turn struct {
	Run      string `json:"run,omitzero"`
	Epoch    int64  `json:"epoch,omitzero"`  // rises with each planner that takes the lead
	Sequence int    `json:"step,omitzero"`   // rises with each barrier of an epoch; the protocol calls it "step"
	Offset   int    `json:"offset,omitzero"` // the position of the page's first agent
	Resent   bool   `json:"resent,omitzero"` // on an End: the run ended earlier, and no bill is owed
}

// Message is a line of JSON followed by Numbers as little-endian doubles.
// Which fields are set depends on the Kind.
type Message struct {
	Version int  `json:"v"`
	Kind    Kind `json:"kind"`
	Turn

	// Instance is the host's process that speaks, or that an Error is meant for.
	// Instances sort by the time they started.
	Instance string `json:"instance,omitzero"`

	Count       int      `json:"count,omitzero"`       // Hello: how many agents the host serves
	Names       []string `json:"names,omitzero"`       // Hello: a page of them, in byte order
	Fingerprint string   `json:"fingerprint,omitzero"` // Hello: changes when their preferences do

	Can    []string        `json:"can,omitzero"` // Hello, Terms: the sender's Abilities
	Terms  *economy.Terms  `json:"terms,omitzero"`
	Traits *economy.Traits `json:"traits,omitzero"` // Ready, for the last page: of all the host's agents in the run

	Round int     `json:"round,omitzero"` // a question: the run's round, from 1; a check has that of the round before it
	Floor float64 `json:"floor,omitzero"` // a question
	Price float64 `json:"price,omitzero"` // a question
	Each  bool    `json:"each,omitzero"`  // a question: it wants every agent's rows, and not their sums

	Level    float64       `json:"level,omitzero"`    // Bill
	Option   string        `json:"option,omitzero"`   // Bill: the name of the option that is bought
	Taxed    bool          `json:"taxed,omitzero"`    // Bill: its rows have a tax
	Rounded  bool          `json:"rounded,omitzero"`  // Bill: its rows end with the amount due, after any tax
	Cost     float64       `json:"cost,omitzero"`     // Bill: what the level costs
	Currency string        `json:"currency,omitzero"` // Bill
	Status   result.Status `json:"status,omitzero"`   // End
	NoBills  bool          `json:"no_bills,omitzero"` // End: the run has an answer, for which nobody is billed

	Code Code   `json:"code,omitzero"` // Error
	Text string `json:"text,omitzero"` // Error

	Numbers []float64 `json:"-"`
}

// CheckReply names a field without which a Hello or another reply cannot be placed.
func (m *Message) CheckReply() *Fault {
	var missing string
	switch {
	case m.Kind != Hello && !IsReply(m.Kind):
		return nil
	case m.Instance == "":
		return Faultf(Malformed, "the %s lacks \"instance\", which every message of a host has", m.Kind)
	case m.Run == "" && m.Kind != Receipt: // its epoch and step say which run's bills it is for
		missing = "run"
	case m.Epoch == 0:
		missing = "epoch"
	case m.Sequence == 0 && m.Kind != Hello: // a Who may have none
		missing = "step"
	default:
		return nil
	}
	return Faultf(Malformed, "the %s lacks %q, which it must repeat from its request", m.Kind, missing)
}

// PageEnd returns where the page that starts at offset ends, among count agents.
func PageEnd(offset, count int) int {
	return min(offset+PageSize, count)
}
