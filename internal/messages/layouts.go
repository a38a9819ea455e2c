package messages

import (
	"fmt"
	"slices"

	"publicgood/internal/economy"
)

// This file converts each kind of question to and from the wire. The released protocol gives
// some fields several meanings: "price" has three, and a quote means one thing under the
// welfare outcome and another under all others. Nothing outside this file needs to know that.

// layout is how one kind of question, and the reply to it, go on the wire.
type layout struct {
	kind, reply Kind
	original    bool // every host can answer it, and so need not list it among its abilities
	// forProjects is true for the questions of an election. Each checks the length of its own list, and no trace shows them.
	forProjects bool

	// These name the numbers, as a trace shows them. A trace leaves out a number that has no name.
	entry    []string // the numbers of one entry of the question's list
	personal []string // the numbers that the question has for each agent, if it has any
	columns  []string // the numbers of one row of the reply; those beyond the row's type are 0

	// read is the inverse of QuestionOf. The lengths of q's lists have been checked.
	read func(q Question, terms *economy.Terms) (economy.Question, *Fault)
	// flaw says what is impossible about a row that stands for so many agents, or returns "".
	flaw func(row []float64, agents float64, q *Question, terms *economy.Terms) string
}

// QuestionOf returns q as it goes on the wire. It shares the memory of q's personal figures.
func QuestionOf(q economy.Question) Question {
	switch q := q.(type) {
	case economy.WelfareQuotes:
		return Question{Kind: Quote, Floor: q.Floor, Each: q.Each, List: flatten(q.Quotes, appendWelfareQuote)}
	case economy.LindahlQuotes:
		return Question{Kind: Quote, Floor: q.Floor, Each: q.Each, List: flatten(q.Quotes, appendLindahlQuote)}
	case economy.Settlement[economy.WelfareQuote]:
		return Question{Kind: Settle, Floor: q.Floor, List: flattenBlends(q.Blends, appendWelfareQuote)}
	case economy.Settlement[economy.LindahlQuote]:
		return Question{Kind: Settle, Floor: q.Floor, List: flattenBlends(q.Blends, appendLindahlQuote)}
	case economy.PersonalPrices:
		return Question{Kind: Prices, Floor: q.Floor, Price: q.Price, Personal: [][]float64{q.Personal}}
	case economy.Scoring:
		return Question{Kind: Tally}
	case economy.Shares:
		return Question{Kind: Shares, List: flattenShares(q)}
	case economy.Market:
		return Question{Kind: Market, List: flattenMarket(q)}
	case economy.Funding:
		return Question{Kind: Funding, List: flattenFunding(q)}
	case economy.Valuation:
		return Question{Kind: Value, Each: q.Each, List: flatten(q.Steps, appendStep)}
	case economy.Ballot:
		return Question{Kind: Ballot, Price: q.PartPerShare, Each: q.Each, List: flatten(q.Steps, appendStep)}
	case economy.Appeal:
		return Question{Kind: Gift, Each: q.Each, List: flatten(q.Steps, appendStep)}
	case economy.Review:
		return Question{
			Kind: Review, Floor: q.Floor, Price: priceOf(q.Criterion), List: []float64{q.Level, q.Level}, Personal: [][]float64{q.Payments},
		}
	case economy.Period:
		return periodQuestion(q)
	}
	panic(fmt.Sprintf("messages: the question %T has no layout", q))
}

// The kinds of question, and of the replies to them.
const (
	Quote  Kind = "quote"
	Settle Kind = "settle"
	Prices Kind = "prices"
	Value  Kind = "value"
	Ballot Kind = "ballot"
	Gift   Kind = "gift"
	Review Kind = "review"

	Answer  Kind = "answer"
	Stakes  Kind = "stakes"
	Demands Kind = "demands"
	Rows    Kind = "rows" // the reply to every kind of question that the first release lacked
)

var stepEntry = []string{"from_level", "level"}

var layouts = []layout{
	{
		kind: Quote, reply: Answer, original: true,
		entry: []string{"level", "price"}, columns: []string{"contribution", "marginal", "welfare"},
		read: func(q Question, terms *economy.Terms) (economy.Question, *Fault) {
			if terms.Outcome == economy.Welfare {
				quotes, fault := unflatten(q.List, 2, terms, readWelfareQuote)
				return economy.WelfareQuotes{Floor: q.Floor, Quotes: quotes, Each: q.Each}, fault
			}
			quotes, fault := unflatten(q.List, 2, terms, readLindahlQuote)
			return economy.LindahlQuotes{Floor: q.Floor, Quotes: quotes, Each: q.Each}, fault
		},
		flaw: func(row []float64, agents float64, q *Question, _ *economy.Terms) string {
			contribution := row[0] // in the answers to both types of quote
			return belowFloor(contribution, q.Floor*agents)
		},
	},
	{
		kind: Settle, reply: Stakes, original: true,
		entry: []string{"level", "price", "", ""}, columns: []string{"contribution", "marginal", "leeway"},
		read: func(q Question, terms *economy.Terms) (economy.Question, *Fault) {
			if terms.Outcome == economy.Welfare {
				return readSettlement(q, terms, readWelfareQuote)
			}
			return readSettlement(q, terms, readLindahlQuote)
		},
		flaw: func(row []float64, _ float64, _ *Question, _ *economy.Terms) string {
			stake := economy.Settlement[economy.WelfareQuote]{}.Read(row)
			return unless(stake.Leeway >= 0, "a leeway is negative")
		},
	},
	{
		kind: Prices, reply: Demands, original: true,
		personal: []string{"personal_price"}, columns: []string{"level", "contribution", "surplus"},
		read: func(q Question, terms *economy.Terms) (economy.Question, *Fault) {
			if terms.Outcome != economy.Welfare {
				return nil, Faultf(Malformed, "personal prices are for the welfare outcome")
			}
			return economy.PersonalPrices{Floor: q.Floor, Price: q.Price, Personal: q.Personal[0]}, nil
		},
		flaw: func(row []float64, _ float64, q *Question, terms *economy.Terms) string {
			demand := economy.PersonalPrices{}.Read(row)
			if demand.Level < 0 || demand.Level > terms.Top() {
				return "a level is negative, or above max_level"
			}
			return belowFloor(demand.Contribution, q.Floor)
		},
	},
	{
		kind: Value, reply: Rows,
		entry: stepEntry, columns: []string{"benefit", "harm", ""},
		read: func(q Question, terms *economy.Terms) (economy.Question, *Fault) {
			steps, fault := unflatten(q.List, 2, terms, readStep)
			return economy.Valuation{Steps: steps, Each: q.Each}, fault
		},
		flaw: func(row []float64, _ float64, _ *Question, _ *economy.Terms) string {
			worth := economy.Valuation{}.Read(row)
			return unless(worth.Benefit >= 0 && worth.Harm >= 0, "a benefit or a harm is negative")
		},
	},
	{
		kind: Ballot, reply: Rows,
		entry: stepEntry, columns: []string{"for", "against", ""},
		read: func(q Question, terms *economy.Terms) (economy.Question, *Fault) {
			steps, fault := unflatten(q.List, 2, terms, readStep)
			return economy.Ballot{Steps: steps, PartPerShare: q.Price, Each: q.Each}, fault
		},
		flaw: func(row []float64, agents float64, _ *Question, _ *economy.Terms) string {
			votes := economy.Ballot{}.Read(row)
			counted := isCount(votes.For, agents) && isCount(votes.Against, agents-votes.For)
			return unless(counted, "the votes must be whole, and at most one for each agent")
		},
	},
	{
		kind: Gift, reply: Rows,
		entry: stepEntry, columns: []string{"contribution", "wants", ""},
		read: func(q Question, terms *economy.Terms) (economy.Question, *Fault) {
			steps, fault := unflatten(q.List, 2, terms, readStep)
			return economy.Appeal{Steps: steps, Each: q.Each}, fault
		},
		flaw: func(row []float64, agents float64, _ *Question, _ *economy.Terms) string {
			gift := economy.Appeal{}.Read(row)
			return unless(gift.Amount >= 0 && isCount(gift.Wants, agents), "a gift is negative, or those who want the step are miscounted")
		},
	},
	{
		kind: Review, reply: Rows,
		entry: stepEntry, personal: []string{"bill"}, columns: []string{"unit_price", "limit", "choice"},
		read: func(q Question, terms *economy.Terms) (economy.Question, *Fault) {
			step, fault := readStep(q.List, terms)
			return economy.Review{Floor: q.Floor, Level: step.To, Payments: q.Personal[0], Criterion: criterionOf(terms.Outcome, q.Price)}, fault
		},
		flaw: func(row []float64, _ float64, _ *Question, _ *economy.Terms) string {
			opinion := economy.Review{}.Read(row)
			known := isCount(float64(opinion.Limit), float64(economy.BelowSubsistence))
			return unless(known && opinion.Choice >= 0, "a limit is unknown, or a choice is negative")
		},
	},
	periodLayout,
	tallyLayout, sharesLayout, marketLayout, fundingLayout,
}

// layoutOf returns nil if kind is no question.
func layoutOf(kind Kind) *layout {
	if i := slices.IndexFunc(layouts, func(l layout) bool { return l.kind == kind }); i >= 0 {
		return &layouts[i]
	}
	return nil
}

// priceOf returns the "price" of a review. The wire leaves the rest of the criterion to the run's outcome.
func priceOf(criterion economy.Criterion) float64 {
	switch c := criterion.(type) {
	case economy.WelfareOptimum:
		return c.Price
	case economy.LindahlEquilibrium:
		return c.Units
	}
	return 0
}

// criterionOf is the inverse of priceOf.
func criterionOf(outcome economy.Outcome, price float64) economy.Criterion {
	switch outcome {
	case economy.Welfare:
		return economy.WelfareOptimum{Price: price}
	case economy.Lindahl:
		return economy.LindahlEquilibrium{Units: price}
	case economy.Voluntary:
		return economy.NashEquilibrium{}
	}
	return nil
}
