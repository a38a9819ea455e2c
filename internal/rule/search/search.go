// Package search is the contract between a rule and the planner. A rule is a [Script]: sequential
// code that asks the agents questions through a [Dialogue], and returns a [Solution]. The planner
// sees a running script as a [Search]: it takes the next question to the hosts, hands their
// replies to Observe, and repeats until Done. A search is deterministic and does no I/O.
package search

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/rule/checkpoint"
)

// Script is a rule's way of finding its solution, written as plain sequential code.
type Script func(*Dialogue) Solution

// Search is one script at work on one problem. The script runs as a coroutine, which
// pauses at each question. A Search is not safe for concurrent use.
type Search struct {
	dialogue *Dialogue
	resume   func() (Query, bool) // runs the script up to its next question, or to its end
	stop     func()

	query  Query
	asking bool   // the script is paused, and waits for the replies to query
	ending ending // set once the script is over
}

// Query is a question, and the purpose for which a search asks it.
type Query struct {
	Question economy.Question
	Purpose  Purpose
	// Optional is set on a check that the solution does not depend on. A host that stays silent
	// does not hold up the run, and its agents' rows are NaN.
	Optional bool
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

// ending is how a script ended. A script that ends early panics with an ending, which run recovers.
type ending struct {
	solution Solution
	err      error
}

// Start runs the script up to the first question that needs the hosts. If state is not nil, it is
// the State of an earlier search, and the script continues from there.
func (script Script) Start(p Problem, state []float64) (*Search, error) {
	cost, err := economy.NewCost(p.Terms)
	if err != nil {
		return nil, err
	}
	record, err := checkpoint.Open(p.Terms, len(p.Weights), state)
	if err != nil {
		return nil, err
	}
	d := &Dialogue{Problem: p, Cost: cost, record: record, progress: NoProgress()}
	d.Tolerance = max(p.Tolerance, FinestTolerance)

	s := &Search{dialogue: d}
	s.resume, s.stop = iter.Pull(func(yield func(Query) bool) {
		d.yield = yield
		s.ending = script.run(d)
		s.ending.solution.addAbsentPayers(p)
		s.ending.solution.verify(p.Tolerance)
	})
	s.advance()
	err = s.ending.err
	if err == nil && record.HasStoredMethod() { // the script has not claimed that state, so it did not write it
		err = errors.New("the state belongs to another rule")
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// run calls the script, and returns how it ended: by returning a solution, or early through
// a method such as Dialogue.Stop, which panics with an ending. Any other panic is a bug, and is passed on.
func (script Script) run(d *Dialogue) (end ending) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case ending:
			end = cause
		default:
			panic(cause)
		}
	}()
	return ending{solution: script(d)}
}

// advance lets the script run until it asks its next question or ends.
func (s *Search) advance() { s.query, s.asking = s.resume() }

// Next returns what to ask next, and the same until Observe. The caller must not modify it.
func (s *Search) Next() Query { return s.query }

// Observe takes the replies to Next, which it may keep, and lets the script go on. fresh is false
// when old answers stand in for those of silent hosts: such a round moves prices but proves nothing.
// An error means that the answers are impossible, and ends the run.
func (s *Search) Observe(replies economy.Replies, fresh bool) error {
	if s.Done() {
		return errors.New("the search is over and asks nothing more")
	}
	if err := checkReplies(s.query.Question, replies, len(s.dialogue.Weights)); err != nil {
		return err
	}
	s.dialogue.observed = observation{replies: replies, fresh: fresh, answered: true}
	s.advance()
	return s.ending.err
}

// Conclude cuts the search short. Afterwards either Done holds, or Next is one last
// question: the settlement of the best feasible allocation so far.
func (s *Search) Conclude() {
	if s.asking && !s.dialogue.concluded {
		s.dialogue.concluded = true
		s.advance()
	}
}

// Progress describes the last observed round.
func (s *Search) Progress() Progress { return s.dialogue.progress }

// Done reports whether the search has converged, given up or used its rounds.
func (s *Search) Done() bool { return !s.asking }

// Solution returns the result, once the search is Done.
func (s *Search) Solution() Solution { return s.ending.solution }

// State returns a checkpoint from which Start can continue. Its numbers are all finite.
func (s *Search) State() []float64 { return s.dialogue.record.Encode() }

// Close frees the search, whether or not it is Done.
func (s *Search) Close() { s.stop() }

// checkReplies refuses replies that do not have the shape that the question asks of so many agents, or that hold a
// number that is not finite. Only a review may hold NaN.
func checkReplies(q economy.Question, replies economy.Replies, agents int) error {
	shape := q.Shape()
	if want := shape.RowsFrom(agents); replies.Width != shape.Width || replies.Len() != want {
		return fmt.Errorf("got %d rows of %d numbers in reply to %T, want %d of %d",
			replies.Len(), replies.Width, q, want, shape.Width)
	}
	_, mayBeUnknown := q.(economy.Review) // a host of the first release cannot review, so its rows are NaN
	for i, number := range replies.Numbers {
		if math.IsInf(number, 0) || math.IsNaN(number) && !mayBeUnknown {
			return fmt.Errorf("row %d of the reply to %T holds %v", i/shape.Width+1, q, number)
		}
	}
	return nil
}
