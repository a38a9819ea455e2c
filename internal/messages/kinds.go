package messages

import (
	"math"

	"publicgood/internal/economy"
)

// layout is how one kind of question, and the reply to it, go on the wire.
type layout struct {
	kind, reply Kind
	original    bool // every host can answer it, and so need not say so

	// The body is the list, if there is one. Where personal has a name, the list has
	// one entry, and a figure for each agent of the page follows.
	list     list
	personal string

	// columns names the numbers of a row of the reply. One without a name is unused.
	columns [3]string
	// flaw says what is impossible about a row that stands for this many agents, or nothing.
	flaw func(row economy.Row, q *economy.Question, terms *economy.Terms, agents float64) string
}

// list is how a body holds a question's quotes, blends or steps.
type list struct {
	width int // the numbers of one entry
	write func(numbers []float64, q *economy.Question) []float64
	// read adds to q the entry with which the rest of a body starts.
	read func(q *economy.Question, rest []float64, terms economy.Terms) *Fault
}

// layouts is the table of questions. A new kind needs an entry here, and an answer from the hosts.
var layouts = []layout{
	{
		kind: Quote, reply: Answer, original: true, list: quoteList,
		columns: [3]string{"contribution", "marginal", "welfare"},
		flaw: func(row economy.Row, q *economy.Question, _ *economy.Terms, agents float64) string {
			return belowFloor(row.Answer().Contribution, q.Floor*agents)
		},
	},
	{
		kind: Settle, reply: Stakes, original: true, list: blendList,
		columns: [3]string{"contribution", "marginal", "leeway"},
		flaw: func(row economy.Row, _ *economy.Question, _ *economy.Terms, _ float64) string {
			return unless(row.Stake().Leeway >= 0, "a leeway is negative")
		},
	},
	{
		kind: Prices, reply: Demands, original: true, personal: "personal_price",
		columns: [3]string{"level", "contribution", "surplus"},
		flaw: func(row economy.Row, q *economy.Question, terms *economy.Terms, _ float64) string {
			if level := row.Demand().Level; level < 0 || level > terms.Top() {
				return "a level is negative, or above max_level"
			}
			return belowFloor(row.Demand().Contribution, q.Floor)
		},
	},
	{
		kind: Kind(economy.AskValue), reply: Rows, list: stepList,
		columns: [3]string{"benefit", "harm"},
		flaw: func(row economy.Row, _ *economy.Question, _ *economy.Terms, _ float64) string {
			return unless(min(row.Balance().For, row.Balance().Against) >= 0, "a benefit or a harm is negative")
		},
	},
	{
		kind: Kind(economy.AskBallot), reply: Rows, list: stepList,
		columns: [3]string{"for", "against"},
		flaw: func(row economy.Row, _ *economy.Question, _ *economy.Terms, agents float64) string {
			votes := row.Balance()
			return unless(isCount(votes.For, agents) && isCount(votes.Against, agents-votes.For), "the votes must be whole, and at most one for each agent")
		},
	},
	{
		kind: Kind(economy.AskGift), reply: Rows, list: stepList,
		columns: [3]string{"contribution", "wants"},
		flaw: func(row economy.Row, _ *economy.Question, _ *economy.Terms, agents float64) string {
			gift := row.Gift()
			return unless(gift.Amount >= 0 && isCount(gift.Wants, agents), "a gift is negative, or those who want the step are miscounted")
		},
	},
	{
		kind: Kind(economy.AskReview), reply: Rows, list: stepList, personal: "bill",
		columns: [3]string{"unit_price", "limit", "choice"},
		flaw: func(row economy.Row, _ *economy.Question, _ *economy.Terms, _ float64) string {
			review := row.Review()
			return unless(isCount(float64(review.Limit), float64(economy.BelowSubsistence)) && review.Choice >= 0, "a limit is unknown, or a choice is negative")
		},
	},
}

// layoutOf returns nil if kind is no question.
func layoutOf(kind Kind) *layout {
	for i := range layouts {
		if layouts[i].kind == kind {
			return &layouts[i]
		}
	}
	return nil
}

// IsQuestion reports whether kind asks a host about its agents' preferences.
func IsQuestion(kind Kind) bool { return layoutOf(kind) != nil }

// ReplyTo returns the kind of the reply to a question.
func ReplyTo(asked economy.Kind) Kind { return layoutOf(Kind(asked)).reply }

// Figures returns plain names for a question's personal figure, if it has one,
// and for the numbers of a row of its reply. An unused number has no name.
func Figures(asked economy.Kind) (personal string, columns [3]string) {
	f := layoutOf(Kind(asked))
	return f.personal, f.columns
}

// Abilities lists all that this release can do beyond what every host can.
func Abilities() []string {
	abilities := economy.AllNeeds()
	for _, outcome := range outcomes {
		abilities = append(abilities, NeedsOfOutcome(outcome)...)
	}
	for _, f := range layouts {
		if !f.original {
			abilities = append(abilities, string(f.kind))
		}
	}
	return abilities
}

// Needs lists the abilities that it takes to answer a kind of question.
func Needs(asked economy.Kind) []string {
	if layoutOf(Kind(asked)).original {
		return nil
	}
	return []string{string(asked)}
}

// Rounding is the relative error that a host's sums are forgiven.
const Rounding = 1e-9

func belowFloor(contribution, floor float64) string {
	return unless(contribution >= floor-Rounding*math.Abs(floor), "a contribution is below the floor")
}

func isCount(v, most float64) bool { return v >= 0 && v <= most && v == math.Trunc(v) }

func unless(holds bool, flaw string) string {
	if holds {
		return ""
	}
	return flaw
}
