// Package ruletest holds what the tests of the rules share: economies to solve, agents that answer without a bus,
// and judges that check a solution against the definitions. Only tests import it. It lies outside internal/rule
// because it uses the agents' side, which the rules must not import.
package ruletest

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/rule"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/audit"
)

// Tolerance is the default tolerance, to which the tests hold a result.
const Tolerance = 1e-9

// RosterSizes has one size for each width of grid.
var RosterSizes = []int{1, 1001, 50000}

// Near reports whether got is within a relative error of want.
func Near(got, want, part float64) bool { return math.Abs(got-want) <= part*math.Abs(want) }

// Attempt runs a solver against agents that may not be honest.
func Attempt(p Problem, respond Responder) (search.Solution, error) {
	s := Start(p)
	for !s.Done() {
		if err := s.Observe(respond(s.Next().Question), true); err != nil {
			return search.Solution{}, err
		}
	}
	return s.Solution(), nil
}

// Problem is a search.Problem with the method that is to solve it.
type Problem struct {
	search.Problem
	Method economy.Method
}

// Start starts a search by the rule in the table, from a checkpoint unless state is nil.
func (p Problem) Start(state []float64) (*search.Search, error) {
	chosen, _ := rule.Find(p.Terms.Outcome, p.Method)
	return chosen.Start(p.Problem, state)
}

// Start starts a new search, and panics if it cannot.
func Start(p Problem) *search.Search {
	s, err := p.Start(nil)
	if err != nil {
		panic(err)
	}
	return s
}

// Finished is a finished run.
type Finished struct {
	search.Solution
	Rounds, Checks, Quotes, Widest int
}

// Drive takes a solver to its end, and holds its questions to their contract and
// the answers to the audit that the planner makes.
func Drive(tb testing.TB, p Problem, s *search.Search, respond Responder) Finished {
	tb.Helper()
	var out Finished
	var record History
	defer s.Close()
	for !s.Done() {
		query := s.Next()
		wire := messages.QuestionOf(query.Question)
		if query.Purpose == search.Round && out.Rounds >= p.MaxRounds {
			tb.Fatalf("round %d comes after the last round", out.Rounds+1)
		}
		if rows := query.Question.Shape().Rows; rows > economy.MaxQuotes || math.IsInf(wire.Floor, 0) || wire.Floor < p.Terms.Floor {
			tb.Fatalf("round %d has %d quotes and floor %g", out.Rounds+1, rows, wire.Floor)
		}
		replies := respond(query.Question)
		if err := record.check(p.Terms, query.Question, replies); err != nil {
			tb.Fatalf("round %d: %v", out.Rounds+1, err)
		}
		if err := s.Observe(replies, true); err != nil {
			tb.Fatalf("round %d: %v", out.Rounds+1, err)
		}
		if query.Purpose == search.Check {
			continue
		}
		out.Rounds++
		switch wire.Kind {
		case messages.Quote:
			out.Quotes += len(wire.Entries())
			out.Widest = max(out.Widest, len(wire.Entries()))
		case messages.Settle:
			out.Quotes += len(wire.Entries())
		}
	}
	out.Solution = s.Solution()
	return out
}

// History holds the welfare quotes of a run so far, with their floors and answers.
type History struct {
	Quotes  []economy.WelfareQuote
	Floors  []float64
	Answers []economy.WelfareAnswer
}

// Add appends the quotes of one question, with their answers.
func (h *History) Add(q economy.WelfareQuotes, replies economy.Replies) {
	for i, answer := range economy.AnswersTo(q, replies).All() {
		h.Quotes, h.Floors, h.Answers = append(h.Quotes, q.Quotes[i]), append(h.Floors, q.Floor), append(h.Answers, answer)
	}
}

// check refuses quotes that the terms do not allow, and answers that fail the planner's audit.
func (h *History) check(terms economy.Terms, q economy.Question, replies economy.Replies) error {
	allowed := func(level float64) bool { return level > 0 && level <= terms.Top() }
	switch q := q.(type) {
	case economy.WelfareQuotes:
		for _, quote := range q.Quotes {
			if !allowed(quote.Level) || !(quote.Price > 0) || terms.Outcome != economy.Welfare {
				return fmt.Errorf("the rule quotes %+v", quote)
			}
		}
		h.Add(q, replies)
		if err := audit.Answers(terms, h.Quotes, h.Floors, h.Answers, len(q.Quotes)); err != nil {
			return fmt.Errorf("honest agents are accused: %w", err)
		}
	case economy.LindahlQuotes:
		for _, quote := range q.Quotes {
			if !allowed(quote.Level) || quote.Units > 0 || terms.Outcome == economy.Welfare {
				return fmt.Errorf("the rule quotes %+v", quote)
			}
		}
		if err := audit.Prices(q, economy.AnswersTo(q, replies)); err != nil {
			return fmt.Errorf("honest agents are accused: %w", err)
		}
	}
	return nil
}

// Percentile returns the pth percentile of the counts.
func Percentile(counts []int, p int) int {
	return slices.Sorted(slices.Values(counts))[(len(counts)-1)*p/100]
}

func allNear(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-8*max(math.Abs(b), 1) })
}

// Snapshot prints all that a solver shows. %v keeps every bit of a float.
func Snapshot(s *search.Search) string {
	if s.Done() {
		return fmt.Sprint(s.Progress(), Printed(s.Solution()))
	}
	return fmt.Sprint(s.Progress(), s.Next())
}

// Printed returns a solution as text that keeps every bit of its figures.
func Printed(s search.Solution) string {
	certificate := s.Certificate
	s.Certificate = nil
	return fmt.Sprint(s, certificate)
}

// Restore starts a search from a checkpoint, and fails the test if that is refused.
func Restore(t *testing.T, p Problem, state []float64) *search.Search {
	t.Helper()
	s, err := p.Start(state)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// ReadState reads a golden checkpoint.
func ReadState(t testing.TB, path string) (state []float64) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &state)
	}
	if err != nil {
		t.Fatal(err)
	}
	return state
}
