// Package economy is the vocabulary that the planner and the agents share:
// the public terms of a decision, the questions of a round and their answers.
// It holds nothing private and does no I/O.
package economy

// Outcome names the kind of solution that a run looks for.
type Outcome string

const (
	// Welfare maximises the weighted sum of utilities, as the paper does.
	Welfare Outcome = "welfare"
	// Lindahl has each agent pay its own marginal value.
	Lindahl Outcome = "lindahl"
)

// Method names the process by which prices move.
type Method string

const (
	// Bracket quotes common prices and closes in on the optimum from both sides.
	Bracket Method = "bracket"
	// Subgradient is the paper's Algorithm 1.
	Subgradient Method = "subgradient"
)

// Terms are the public facts of the problem.
type Terms struct {
	Outcome  Outcome
	MaxLevel float64 // L, positive
	UnitCost float64 // c, positive
	Floor    float64 // the least contribution: 0, negative, or -Inf for any transfer
}

// Huge is the largest magnitude of any number in an answer. A true value beyond
// it, such as a slope that overflows, is reported as ±Huge and tells only its
// sign. Answers therefore stay finite, and so does any sum of them.
const Huge = 1e250

// Quote asks what agents would do at one level x and one price of money q.
// Both are positive, except that the Lindahl outcome leaves Price at 0.
type Quote struct {
	Level float64
	Price float64
}

// Answer is one agent's response to a Quote, or the sum of several.
//
// For the welfare outcome, Contribution is a t in [floor, w] that maximises
// αU(x, t) + q·t, Marginal is a slope in x of that maximum, and Welfare is
// αU(x, t). For the Lindahl outcome, Marginal is the price s at which the agent
// would itself buy x, Contribution is s·x, and Welfare is 0.
type Answer struct {
	Contribution float64
	Marginal     float64
	Welfare      float64
}

// Blend is one term of a settlement: a quote, and how much each agent's answer
// to it counts towards the agent's contribution and personal price.
type Blend struct {
	Quote
	Pay   float64
	Value float64
}

// Stake is one agent's response to a settlement.
type Stake struct {
	Contribution float64 // Σ Pay·contribution
	Marginal     float64 // Σ Value·marginal
	Leeway       float64 // its largest less its smallest contribution, over the blends with Pay ≠ 0
}

// Demand is one agent's response to personal prices (step 3 of Algorithm 1):
// the x in [0, L] and t in [floor, w] that maximise αU(x, t) + q·t − p·x.
type Demand struct {
	Level        float64
	Contribution float64
	Surplus      float64 // that maximum, the paper's gᵢ
}

// Question is what one round asks. Exactly one of its slices is set.
type Question struct {
	// Floor is the least contribution in this round. It is finite: where the
	// terms allow any transfer, the method picks a working one.
	Floor float64

	Quotes []Quote // each is answered by the sum of the agents' Answers
	Blends []Blend // answered by a Stake for each agent

	Personal []float64 // pᵢ for each agent, answered by its Demand
	Price    float64   // q, which goes with Personal
}

// Replies are the responses to a Question. Only the slice that it calls for is set.
type Replies struct {
	Answers []Answer // by quote
	Stakes  []Stake  // by agent
	Demands []Demand // by agent
}

// MaxQuotes is the most quotes, or blends, that one round may carry.
const MaxQuotes = 64

// Clamp holds v to the range that an answer can carry.
func Clamp(v float64) float64 {
	return min(max(v, -Huge), Huge)
}
