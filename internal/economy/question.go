package economy

import "cmp"

// Kind says what a question asks. It is also the kind of the message that carries it.
type Kind string

// The kinds of question. Each names the fields of a Question that it uses, and
// the type that its rows are read as.
const (
	// AskQuote has Quotes, each answered by the sum of the agents' Answers.
	AskQuote Kind = "quote"
	// AskSettle has Blends, which each agent answers with one Stake.
	AskSettle Kind = "settle"
	// AskPrices has the Price q and each agent's Personal price, and draws its Demand.
	AskPrices Kind = "prices"

	// AskValue has Steps, and draws a Balance: what each step is worth in money,
	// under For if that is positive and under Against if not. To a member with a
	// utility, a level is worth the most that it would pay for it rather than have none.
	AskValue Kind = "value"
	// AskBallot has Steps, and draws a Balance: 1 under For if the member would
	// rather take the step, 1 under Against if it would rather not, and neither if it
	// is indifferent. It pays its cost share times Price times the cost.
	AskBallot Kind = "ballot"
	// AskGift has Steps, and draws a Gift.
	AskGift Kind = "gift"
	// AskReview has one Step, whose To is the level, and all that each agent is to pay as
	// its Personal figure. It draws each agent's Review. Price is q under the welfare
	// outcome, and under the Lindahl outcome a positive bill divided by the price a unit.
	AskReview Kind = "review"
)

// Question is what one round asks.
type Question struct {
	Kind Kind

	// Floor is the least contribution in this round. It is finite: where the
	// terms allow any transfer, the search picks a working one.
	Floor float64
	Price float64

	Quotes   []Quote
	Blends   []Blend
	Steps    []Step
	Personal []float64 // by agent

	// Each asks for every agent's own row for each of the Steps, and not for their sum.
	Each bool
	// Check marks a question about an answer that is already found. It does not count
	// as a round. A host that lacks its Kind is not asked, and its agents' rows are NaN.
	Check bool
}

// MaxQuotes is the most quotes, blends or steps that one question may carry.
const MaxQuotes = 64

// Summed reports whether a host answers with sums over its agents.
func (q Question) Summed() bool {
	return q.Kind != AskSettle && q.Kind != AskPrices && q.Kind != AskReview && !q.Each
}

// Rows returns how many rows each agent gives, or all of them together if Summed.
func (q Question) Rows() int { return max(len(q.Quotes)+len(q.Steps), 1) }

// Quote asks what agents would do at one positive level x. Under the welfare
// outcome Price is q, the positive price of money. Under the Lindahl outcome it
// is k, the number of units that a positive price is paid for, where 0 means x.
type Quote struct {
	Level float64
	Price float64
}

// Units returns the k of a quote under the Lindahl outcome.
func (q Quote) Units() float64 { return cmp.Or(q.Price, q.Level) }

// Blend is one part of a settlement: a quote, and how much each agent's answer
// to it counts towards the agent's contribution and personal price.
type Blend struct {
	Quote
	Pay   float64
	Value float64
}

// Step is a move from one level to another, either of which may be 0. Where they
// are equal it stands for a little more of the good, counted by the unit.
//
// With whole levels it may end one unit beyond the cap, to show whether that
// binds. A member whose preference is undefined there answers with zeros, and one in
// money values that unit no higher than the last.
type Step struct {
	From, To float64
}
