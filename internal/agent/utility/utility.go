// Package utility holds agents' private preferences and works out their best
// responses to the planner's questions. The built-in families answer in closed
// form; formulas and outside models are solved numerically. It does no I/O.
//
// Throughout, x is the level, t an agent's contribution, w its endowment,
// y = w − t what it keeps, α its weight and q the price of money.
package utility

import (
	"fmt"

	"publicgood/internal/economy"
)

// Spec describes one agent's preferences.
type Spec struct {
	Utility   string // a family's name, or a formula
	Endowment float64

	// Params and Values are parallel. The caller may reuse them after Add.
	Params []string
	Values []float64
}

// Error says what is wrong with one agent's preferences.
type Error struct {
	Agent  int    // its index in the population
	Field  string // "utility", "endowment" or "params.NAME"
	Reason string // a clause to follow Field, with the value and the usual cure
}

func (e *Error) Error() string { return e.Field + " " + e.Reason }

// refuse returns an Error whose Agent is left for the caller to fill in.
func refuse(field, format string, args ...any) *Error {
	return &Error{Field: field, Reason: fmt.Sprintf(format, args...)}
}

// agent is one member of a population, as a question meets it.
type agent struct {
	weight, endowment float64
	params            []float64 // in the order of its kind's parameters
}

// A form is the mathematics of one utility function. It holds no state, so
// any number of goroutines may use it, each with a worker of its own. Results
// may be infinite; a failure is left in the worker.
type form interface {
	// check reports why the agent cannot take part on these terms, or nil.
	check(w *worker, a agent) *Error
	// answer responds to each of the worker's quotes, for the welfare outcome.
	answer(w *worker, a agent, answers []economy.Answer)
	// payment returns s·x, for the price s at which the agent would buy x.
	payment(w *worker, a agent, x float64) float64
	// demand responds to a personal price p and a price of money q.
	demand(w *worker, a agent, p, q float64) economy.Demand
}

// kind is a form together with the way in which users specify it.
type kind struct {
	form
	text   string // the family's name or the formula; empty for a Model
	params []parameter
}

// parameter is a number that a kind takes from each agent.
type parameter struct {
	name     string
	rule     rule
	optional bool
	fallback float64 // the value of an optional one that is left out
}

// rule is a range of values. The zero rule allows any.
type rule struct {
	holds   func(float64) bool
	wording string
}

var (
	positive    = rule{func(v float64) bool { return v > 0 }, "positive"}
	nonNegative = rule{func(v float64) bool { return v >= 0 }, "0 or more"}
)
