// Package formula compiles a preference or a cost that is typed as a formula. It evaluates
// the formula with its exact derivatives, integrates it, inverts it, and checks its shape.
//
// A utility is written in the level x, the contribution t, the endowment w, the money kept
// y = w − t, and parameters of any other name. Every other formula is a curve. A curve has
// one variable, which this package calls x even where the variable is a price. A scenario's [Letters]
// may give the level and the money kept other names in the text.
//
// [Parse] compiles a text once, into a [Formula] that all agents share. An [Evaluator] binds
// the Formula to one agent's endowment and parameters, and computes that agent's figures.
//
// # Compiling
//
// The passes run in this order, driven by compile.go:
//
//	tokenize.go     turns the text into tokens in one plain spelling: 5x² becomes 5*x^(+2)
//	parse.go        turns the tokens into a syntax tree
//	lower.go        turns the tree into an expression graph (graph.go), with the help of
//	                call.go for function calls and names.go for variables and parameters
//	derivative.go   adds the derivatives in x and t to the graph
//	subsistence.go  finds where the domain begins: at x = 5 for log(x - 5)
//	inverse.go      finds the equations that can be solved without a search
//	compile.go      lists the graph's operations as instructions, in three stages
//
// # Evaluating
//
//	evaluate.go        binds an agent, and reruns only the stages whose inputs changed
//	execute.go         runs instructions in float64, and notices overflow and underflow
//	elementary.go      has a faster exp, log and pow for those instructions
//	wide.go            repeats an evaluation that overflowed, with a wider exponent
//	rounding.go        bounds the rounding error of an evaluation
//	curve.go           gives a curve's value and slope, with their limits at 0
//	integral.go        integrates a curve by one of the next two files
//	antiderivative.go  integrates sums of powers and exponentials exactly
//	quadrature.go      integrates any other curve numerically, as a sum of panels (panel.go)
//
// # Checking the shape
//
// The planner's searches need concave preferences and convex costs.
//
//	prove.go    proves concavity from the structure of the graph
//	shape.go    has the arithmetic of bounds and curvature that the proofs use
//	inspect.go  samples a curve for a flaw when there is no proof
//
// Both proofs and exact integrals use affine.go to recognise a·u + b. The tolerances that
// several files share are in tolerance.go.
//
// Many comparisons are negated, as in !(a > b), so that they also hold when a side is NaN.
package formula
