// Package method is the planner's mathematics: it decides what to ask in each
// round and what the answers prove. It is deterministic and does no I/O. The
// caller takes a Question to the agents, hands their replies to Observe, and
// repeats until Done. docs/method.md explains the methods.
package method

import (
	"errors"
	"fmt"
	"math"

	"publicgood/internal/economy"
)

// Problem is what the planner knows before the first round.
type Problem struct {
	Terms     economy.Terms
	Method    economy.Method
	Weights   []float64 // one for each agent in the run; never modified
	Tolerance float64   // relative
	MaxRounds int       // the settlement counts as one
	Step      float64   // Algorithm 1's r; 0 derives it from the first answers
}

// Solver conducts one run. It is not safe for concurrent use.
type Solver interface {
	// Question returns what the next round asks, and the same until Observe.
	// The caller must not modify it.
	Question() economy.Question
	// Observe takes the replies to Question, and keeps their Stakes. fresh is false when some Demands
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

// machine is a Solver that can be written to a checkpoint and read from one.
type machine interface {
	Solver
	// transcribe passes every field of the state through c.
	transcribe(c *codec)
	// resume derives the rest from the fields that transcribe has read.
	resume()
}

// New starts a run.
func New(p Problem) Solver { return newMachine(p) }

func newMachine(p Problem) machine {
	if p.Method == economy.Subgradient {
		return newSubgradient(p)
	}
	return newBracket(p)
}

// Restore continues a run from its State, bit for bit. The problem must be the
// same, except that MaxRounds may be higher.
func Restore(p Problem, state []float64) (Solver, error) {
	m := newMachine(p)
	if err := decode(p, m, state); err != nil {
		return nil, fmt.Errorf("cannot restore the solver: %w", err)
	}
	m.resume()
	return m, nil
}

var errOver = errors.New("the run is over and asks nothing more")

const concludedAdvice = "the run was cut short before its result was proven"

// unknownProgress is the progress of a run that knows nothing yet.
func unknownProgress() Progress {
	return Progress{Price: math.NaN(), DualValue: math.NaN(), Gap: math.NaN()}
}

// checkReplies refuses replies that do not fit the question, or are not numbers.
func checkReplies[R any](kind string, replies []R, want int, fields func(R) [3]float64) error {
	if len(replies) != want {
		return fmt.Errorf("got %d %ss, want %d", len(replies), kind, want)
	}
	for i, reply := range replies {
		for _, v := range fields(reply) {
			if !finite(v) {
				return fmt.Errorf("%s %d holds %v", kind, i+1, v)
			}
		}
	}
	return nil
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// saturated reports whether v tells only its sign. Sums of saturated answers
// and blends of them may fall a little short of Huge itself.
func saturated(v float64) bool { return math.Abs(v) >= economy.Huge/2 }
