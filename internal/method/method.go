// Package method is the planner's mathematics: it decides what to ask in each
// round and what the answers prove. It is deterministic and does no I/O. The
// caller takes a Question to the agents, hands their replies to Observe, and
// repeats until Done. docs/method.md explains the methods.
package method

import "publicgood/internal/economy"

// Problem is what the planner knows before the first round.
type Problem struct {
	Terms     economy.Terms
	Method    economy.Method
	Weights   []float64 // one for each agent in the run; never modified
	Tolerance float64   // relative
	MaxRounds int       // the settlement counts as one
	Step      float64   // Algorithm 1's r; 0 derives it from the public figures
}

// Solver conducts one run. It is not safe for concurrent use.
type Solver interface {
	// Question returns what the next round asks, and the same until Observe.
	// The caller must not modify it.
	Question() economy.Question
	// Observe takes the replies to Question. fresh is false when some Demands
	// are old ones: such a round moves prices but proves nothing. An error
	// means that the answers are impossible, and ends the run; it is a
	// *Contradiction where two quotes show it.
	Observe(replies economy.Replies, fresh bool) error
	// Progress describes the last observed round.
	Progress() Progress
	// Done reports whether the run has converged, given up or used its rounds.
	Done() bool
	// Conclude cuts the search short. Afterwards either Done holds, or Question
	// is the settlement of the best feasible allocation so far.
	Conclude()
	// Solution returns the result, once Done.
	Solution() Solution
	// State returns a checkpoint for Restore. Its numbers are all finite.
	State() []float64
}

// Progress is one round's line in the trace.
type Progress struct {
	Level         float64
	Contributions float64 // their sum
	Imbalance     float64 // |contributions − cost| over the larger of the two

	// These are NaN where unknown or not applicable.
	Price, DualValue, Gap float64
}

// Solution is the result of a run.
type Solution struct {
	Converged bool
	Advice    string // if not converged: why, and what to try

	Feasible bool // the fields below are set, and finite
	Level    float64

	Price, Welfare, Gap float64 // for the welfare outcome only

	Contributions, Shares, Charges []float64 // by agent

	SplitOpen bool // other contributions would be just as good
}

// New starts a run.
func New(p Problem) Solver { return nil }

// Restore continues a run from its State, bit for bit.
func Restore(p Problem, state []float64) (Solver, error) { return nil, nil }
