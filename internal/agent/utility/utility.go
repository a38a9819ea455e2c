// Package utility holds members' private preferences and works out their answers
// to the planner's questions. The built-in families answer in closed form; formulas
// and outside models are solved numerically. It does no I/O.
//
// Throughout, x is the level, t an agent's contribution, w its endowment, y = w − t the
// money that it keeps, U its utility, α its weight and q the price of money. A negative t
// is a transfer to the agent, and the floor is the least t allowed. A member "in money"
// has stated a benefit B in place of a utility, so that U = B(x) − t.
//
// # The files
//
// A [Builder] turns what users wrote into a [Population]:
//
//	builder.go, population.go  collect and store the agents
//	template.go, catalog.go    parse a preference, once for all the agents who share its text
//	parameters.go              checks each agent's own figures
//	digest.go                  writes the figures out for hashing
//
// A population then answers questions. These files work with any form of preference:
//
//	accept.go                  checks that every agent can take part on the terms
//	respond.go                 picks the responder for a question, and adds up the answers
//	quotes.go, settlement.go   answer quotes, personal prices and settlements
//	steps.go                   answers valuations, ballots and appeals
//	review.go, bestreply.go    check a member's bill against the level that it would choose
//	bestmove.go, addition.go   find a member's best move in a period of a game
//	warmglow.go                compares the choices of a member who enjoys giving
//	vouch.go                   runs that review for a planner of the first release
//	gain.go                    measures in money what an outcome is worth to a member
//	equivalent.go              measures outcomes at one reference level, so that they can be compared
//
// They reach the mathematics through a few types:
//
//	form.go                    is the interface that every form of preference implements
//	setting.go                 is what all the agents share in one call
//	agent.go                   is the one agent that is being asked
//	worker.go                  spreads the agents over the cores, and holds scratch space
//
// These are the forms:
//
//	log.go, cobbdouglas.go, ces.go, quadratic.go  the families, in closed form
//	money.go                   a member in money, whose benefit is one of the next three
//	benefit.go                 a formula for the benefit or the marginal benefit
//	demandcurve.go             a formula for the demand
//	valuelist.go               a value for each unit or option
//	numerical.go, model.go     any other utility: a formula, or an outside program
//	unstated.go                a member of a game who states no preference
//
// These are the numerical methods, mostly for that last form:
//
//	surface.go                 evaluates the utility, and remembers recent points
//	contribution.go            finds the best contribution at a level
//	indifference.go            follows an indifference curve to another level
//	survey.go, grid.go         sample the utility in search of a fault
//	curvature.go               tests two sampled points for concavity
//	root.go                    is the root finder
//	tolerance.go               names the allowances for rounding
package utility

import (
	"fmt"

	"publicgood/internal/economy"
)

// Spec describes one agent's preference. The caller may reuse its slices after Add.
type Spec struct {
	economy.Preference
	Endowment float64 // 0 for none, which only a member in money may lack
}

// Error says what is wrong with one agent's preference.
type Error = economy.AgentError

// refuse returns an Error about a field of the user's input. The caller fills in its Agent.
func refuse[Field ~string](field Field, format string, args ...any) *Error {
	return &Error{Field: string(field), Reason: fmt.Sprintf(format, args...)}
}
