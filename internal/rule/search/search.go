// Package search is the contract between a rule and the planner, and the parts
// that rules share. A search is deterministic and does no I/O: the planner takes
// its next question to the hosts, hands their replies to Observe, and repeats until Done.
package search

import (
	"math"

	"publicgood/internal/economy"
)

// Problem is what the planner knows before the first round. Its slices have an
// entry for each agent in the run, and are never modified.
type Problem struct {
	Terms economy.Terms
	economy.Weighting
	Traits economy.Traits

	Tolerance float64 // relative
	MaxRounds int     // a settlement counts as one, and a check does not
	StepSize  float64 // Algorithm 1's r; 0 derives it from the first answers
}

// InMoney reports whether every member states its preference in money.
func (p Problem) InMoney() bool { return p.Traits.InMoney == len(p.Weights) }

// Search is one rule at work on one problem. It is not safe for concurrent use.
type Search interface {
	// Next returns what to ask next, and the same until Observe.
	// The caller must not modify it.
	Next() Query

	// Observe takes the replies to Next, and may keep them. fresh is false when
	// old answers stand in for some: such a round moves prices but proves nothing.
	// An error means that the answers are impossible, and ends the run.
	Observe(replies economy.Replies, fresh bool) error

	// Progress describes the last observed round.
	Progress() Progress

	// Done reports whether the search has converged, given up or used its rounds.
	Done() bool

	// Conclude cuts the search short. Afterwards either Done holds, or Next
	// is the settlement of the best feasible allocation so far, and the last one.
	Conclude()

	// Solution returns the result, once Done.
	Solution() Solution

	// State returns a checkpoint to start from. Its numbers are all finite.
	State() []float64

	// Close frees the search, whether or not it is Done.
	Close()
}

// Query is a question, and the purpose for which a search asks it.
type Query struct {
	Question economy.Question
	Purpose  Purpose
}

// Purpose says how the planner counts a question.
type Purpose int

const (
	// Round is a question that the search needs to find its answer. It counts towards MaxRounds.
	Round Purpose = iota
	// Check is a question about an answer that is already found. It does not count as a round.
	// A host that lacks its kind of question is not asked, and its agents' rows are NaN.
	Check
)

// Progress is what the trace records of one round.
type Progress struct {
	Level         float64
	Contributions float64 // their sum
	Imbalance     float64 // |contributions − cost| over the larger of the two

	// These are NaN where unknown or not applicable.
	Price, DualValue, Gap float64
}

// NoProgress returns the progress of a search that knows nothing yet.
func NoProgress() Progress {
	return Progress{Price: math.NaN(), DualValue: math.NaN(), Gap: math.NaN()}
}

// Solution is the result of a search.
type Solution struct {
	Converged bool
	Failed    bool     // the problem as stated has no answer
	Advice    string   // if not converged: why, and what to try
	Notes     []string // what a reader of the answer should know

	Feasible    bool // the fields below are set
	Level, Cost float64

	// By agent. Taxes and UnitPrices may be nil, and a unit price that is unknown is NaN.
	Contributions, Shares, Charges, Taxes, UnitPrices []float64

	Certificate *Certificate // nil where the rule does not maximise welfare
	LevelOpen   bool         // another level would be just as good
	SplitOpen   bool         // other contributions would be
	Binding     []string     // the scenario's keys that hold the answer back, sorted
}

// Certificate says how near to the greatest welfare an allocation is.
type Certificate struct {
	Price, Welfare, Gap float64
}
