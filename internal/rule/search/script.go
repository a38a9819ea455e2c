package search

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"publicgood/internal/economy"
)

// Script is a rule's search, written as plain sequential code.
type Script func(*Dialogue) Solution

// Start turns a script into a Search, which continues from state unless that is nil.
func (script Script) Start(p Problem, state []float64) (Search, error) {
	cost, err := economy.NewCost(p.Terms)
	if err != nil {
		return nil, err
	}
	s := &scripted{d: &Dialogue{Problem: p, Cost: cost, progress: NoProgress()}}
	s.d.Tolerance = max(p.Tolerance, FinestTolerance)
	if err := s.d.read(state); err != nil {
		return nil, err
	}
	s.next, s.stop = iter.Pull(func(yield func(Query) bool) {
		s.d.yield = yield
		s.ending = script.run(s.d)
		s.solution.verify(p)
	})
	s.advance()
	if s.err == nil && s.d.stored != nil {
		s.err = errors.New("the state belongs to another rule")
	}
	if s.err != nil {
		s.Close()
		return nil, s.err
	}
	return s, nil
}

// verify takes back the convergence of a solution that falls short of what every rule promises.
func (s *Solution) verify(p Problem) {
	switch {
	case !s.Converged:
	case p.Tolerance < FinestTolerance:
		s.Converged = false
		s.Advice = fmt.Sprintf("the result is proven to %g, and rounding allows no more; raise `tolerance` to that", FinestTolerance)
	case !Pay(s.Contributions, s.Cost, max(p.Tolerance, 1e-9)):
		*s = Solution{Advice: fmt.Sprintf("at a level of %.6g, no split was found that adds up to the cost; choose another outcome", s.Level)}
	}
}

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

// scripted runs a script as a coroutine, which pauses at each question.
type scripted struct {
	d    *Dialogue
	next func() (Query, bool)
	stop func()

	query  Query
	asking bool
	ending
}

func (s *scripted) advance() { s.query, s.asking = s.next() }

func (s *scripted) Next() Query        { return s.query }
func (s *scripted) Progress() Progress { return s.d.progress }
func (s *scripted) Done() bool         { return !s.asking }
func (s *scripted) Solution() Solution { return s.solution }
func (s *scripted) State() []float64   { return s.d.write() }
func (s *scripted) Close()             { s.stop() }

func (s *scripted) Conclude() {
	if s.asking && !s.d.concluded {
		s.d.concluded = true
		s.advance()
	}
}

func (s *scripted) Observe(replies economy.Replies, fresh bool) error {
	if s.Done() {
		return errors.New("the search is over and asks nothing more")
	}
	if err := s.d.fit(s.query.Question, replies); err != nil {
		return err
	}
	s.d.observed = observation{replies: replies, fresh: fresh, answered: true}
	s.advance()
	return s.err
}

// fit refuses replies that do not fit the question, or are not numbers.
func (p Problem) fit(q economy.Question, replies economy.Replies) error {
	shape := q.Shape()
	if want := shape.RowsFrom(len(p.Weights)); replies.Width != shape.Width || replies.Len() != want {
		return fmt.Errorf("got %d rows of %d numbers in reply to %T, want %d of %d", replies.Len(), replies.Width, q, want, shape.Width)
	}
	_, mayBeUnknown := q.(economy.Review) // a host of the first release is left out of a review
	for i, number := range replies.Numbers {
		if math.IsInf(number, 0) || math.IsNaN(number) && !mayBeUnknown {
			return fmt.Errorf("row %d of the reply to %T holds %v", i/shape.Width+1, q, number)
		}
	}
	return nil
}
