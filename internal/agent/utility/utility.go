// Package utility holds members' private preferences and works out their answers
// to the planner's questions. The built-in families answer in closed form; formulas
// and outside models are solved numerically. It does no I/O.
//
// Throughout, x is the level, t an agent's contribution, w its endowment,
// y = w − t what it keeps, α its weight and q the price of money.
package utility

import (
	"fmt"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
)

// Spec describes one agent's preference. The caller may reuse its slices after Add.
type Spec struct {
	economy.Preference
	Endowment float64 // 0 for none, which only a member in money may lack
}

// Error says what is wrong with one agent's preference.
type Error = economy.AgentError

// refuse returns an Error whose Agent is left for the caller to fill in.
func refuse[Field ~string](field Field, format string, args ...any) *Error {
	return &Error{Field: string(field), Reason: fmt.Sprintf(format, args...)}
}

// agent is one member of a population, as a question meets it. It is no larger than
// four words, which Go keeps in registers; the worker has the rest.
type agent struct {
	endowment float64   // the most that it can pay: +∞ if it has none, and less what it needs to subsist
	params    []float64 // in the order of its kind's parameters
}

// A form is the mathematics of one way to state a preference. It holds no state,
// so any number of goroutines may use it, each with a worker of its own that has
// loaded the agent. Results may be infinite; a failure is left in the worker.
//
// Most questions need only slopes and trade. The other methods are there because
// a search asks them in every round, and most forms know them without a search.
type form interface {
	// check reports why the agent cannot take part on these terms, or nil.
	check(w *worker, a agent) *Error

	// slopes returns those of U in x and t, times any positive factor, for x ≥ 0 and t ≤ w.
	slopes(w *worker, a agent, x, t float64) (dx, dt float64)
	// trade returns the most that the agent would pay beyond t ≤ w, to have the level
	// to instead of from. It is ±∞ if no sum makes up for the worse of the two.
	// Otherwise an agent with a utility offers at most all that it has left.
	trade(w *worker, a agent, from, to, t float64) float64

	// answer responds to each of the worker's welfare quotes.
	answer(w *worker, a agent, answers []economy.WelfareAnswer)
	// payment returns the t in [floor, w] at which a little more of the level x is worth
	// t/k a unit, or t/x if t is negative.
	payment(w *worker, a agent, x, k float64) float64
	// demand responds to a personal price p and a price of money q.
	demand(w *worker, a agent, p, q float64) economy.Demand
}

// kind is a form together with the way in which users specify it.
type kind struct {
	form
	statement economy.Statement
	text      string // the family's name or the formula; empty for a Model and a list
	params    []parameter
	formula   *formula.Formula // nil unless the text is one
	aliases   []string         // the formula's
}

func family(f form, name string, params ...parameter) *kind {
	return &kind{form: f, statement: economy.ByUtility, text: name, params: params}
}

func (k *kind) inMoney() bool { return k.statement != economy.ByUtility }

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
