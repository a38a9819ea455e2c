// Package bracket is the default method.
package bracket

import (
	"errors"
	"fmt"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/planner/rule/search"
)

// Problem is a search.Problem with its method.
type Problem struct {
	search.Problem
	Method economy.Method
}

// These are the contract's.
type (
	Solver   = search.Search
	Progress = search.Progress
	Solution = search.Solution
)

// By returns the start of a method.
func By(m economy.Method) func(search.Problem, []float64) (search.Search, error) {
	return func(p search.Problem, state []float64) (search.Search, error) {
		if state == nil {
			return New(Problem{p, m}), nil
		}
		return Restore(Problem{p, m}, state)
	}
}

func (Problem) Close() {}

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
