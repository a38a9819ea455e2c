package result

// Election is the outcome of a choice among projects. Voters get no bills, so its result has no Allocation and no Agents.
type Election struct {
	Budget float64 `json:"budget"`
	Cost   float64 `json:"cost"`   // what is spent, which is at most the budget
	Voters int     `json:"voters"` // those who were counted, so without the absent and the dropped
	// Unserved is how many of the Voters support no project that is funded. It includes those whose ballot is empty.
	Unserved int `json:"unserved"`

	// Endowment is the money with which each voter starts, under equal shares and lindahl. A completion has raised
	// it CompletionSteps times, each time by the increment.
	Endowment       *float64 `json:"endowment,omitempty"`
	CompletionSteps int      `json:"completion_steps,omitempty"`

	Ties []Tie `json:"ties,omitempty"` // those that decided something
	// ClosestCall is set under equal shares, which compares prices with each other, and costs with supporters' money. Those
	// that were not within TieTolerance differed by at least this much, relatively. It is nil if there were none.
	ClosestCall *float64 `json:"closest_call,omitempty"`

	Projects []Project `json:"projects"` // in the scenario's order
}

// Winners returns the names of the projects that get any money, in the scenario's order.
func (e *Election) Winners() (names []string) {
	for _, p := range e.Projects {
		if p.Funded > 0 {
			names = append(names, p.Name)
		}
	}
	return names
}

// TieTolerance is the relative difference up to which equal shares counts two prices, or two sums of money, as equal.
// On real elections, rounding moves such figures by less than 1e-15, and unequal ones differ by more than 1e-9.
const TieTolerance = 1e-11

// Project is what became of one project.
type Project struct {
	Name   string  `json:"name"`
	Title  string  `json:"title,omitempty"`
	Cost   float64 `json:"cost"`
	Score  float64 `json:"score"`  // the sum of the voters' points
	Funded float64 `json:"funded"` // the cost or 0, or under lindahl any amount between
	// Published says whether the scenario's file lists the project as a winner. It is nil if the file lists no winners.
	Published *bool `json:"published,omitempty"`

	// Order is the project's place among the purchases, from 1. It is 0 for a project that lost, and under lindahl.
	Order int `json:"order,omitempty"`
	// Price is what a supporter paid for each of its points under equal shares, unless it had less left.
	// A winner without a Price was bought by its score.
	Price *float64 `json:"price,omitempty"`

	// Under lindahl, every voter's prices follow from the projects' Signal and Bids. Bids is the sum of what the
	// voters offer for one unit of money spent on the project: 1 or more if the project is funded, and otherwise at most 1.
	Signal *float64 `json:"signal,omitempty"`
	Bids   *float64 `json:"bids,omitempty"`

	Loss *Loss `json:"loss,omitempty"` // set if and only if Funded is 0
}

// Loss says why a project got nothing. Its Reason says which of the other fields are set.
type Loss struct {
	Reason LossReason `json:"reason"`

	Rank      int      `json:"rank,omitempty"`       // its place by score, from 1, among the projects that take part
	Left      *float64 `json:"left,omitempty"`       // what was left of the budget at its turn
	StoppedAt string   `json:"stopped_at,omitempty"` // the project that did not fit

	Backing *Backing `json:"backing,omitempty"`
}

// LossReason is the cause of a Loss.
type LossReason string

// The reasons for a loss.
const (
	// Under any rule.
	Withdrawn LossReason = "withdrawn" // its cost is economy.WithdrawnCost
	NoSupport LossReason = "no_support"

	// Under greedy. Each has a Rank.
	BelowMinScore LossReason = "below_min_score"
	DidNotFit     LossReason = "did_not_fit"   // has Left
	CountStopped  LossReason = "count_stopped" // the count ended before its turn; has StoppedAt

	// Under equal shares. All but OverBudget have a Backing, and also a Rank and Left if the completion fills by score.
	OverBudget       LossReason = "over_budget"        // it costs more than the whole budget
	TooFewSupporters LossReason = "too_few_supporters" // all their money together was less than its cost
	SpentElsewhere   LossReason = "spent_elsewhere"    // its supporters had enough at first, and paid for winners

	// Under lindahl.
	BidsTooLow LossReason = "bids_too_low" // the project's Bids do not exceed 1, to within economy.EquilibriumSlack
)

// Backing is what the supporters of a project could raise for it under equal shares.
type Backing struct {
	// EffectiveSupport is the greatest part of its cost that the project could collect on the terms of any winner, or
	// from all that its supporters had left at the end. It is 1 only for a project that lost a tie.
	EffectiveSupport float64 `json:"effective_support"`
	AtStart          float64 `json:"at_start"` // the money of all its supporters
	AtEnd            float64 `json:"at_end"`
	// SpentOn lists the winners for which its supporters paid most, by falling amount. It has at most MaxSpentOn entries.
	SpentOn []Spending `json:"spent_on,omitempty"`
}

// MaxSpentOn keeps a result from growing with winners times losers.
const MaxSpentOn = 5

// Spending is what some voters paid for one project.
type Spending struct {
	Project string  `json:"project"`
	Amount  float64 `json:"amount"`
}

// Tie is a set of projects that a rule ranked equal, and whose order decided what is funded. At least one of them lost.
type Tie struct {
	Projects []string `json:"projects"` // in the order that the tie-break gave them
	BrokenBy TieBreak `json:"broken_by"`
}

// TieBreak is what put the first project of a Tie before the second.
type TieBreak string

// Equal shares tries the tie-breaks in this order. Greedy has only the last.
const (
	LowerCost   TieBreak = "cost"
	HigherScore TieBreak = "score"
	ListOrder   TieBreak = "order"
)

// CountProgress is how far the count of an election has come after a round.
type CountProgress struct {
	Spent float64 `json:"spent"` // by the outcome so far
	// CompletionSteps is how many times a completion has raised the voters' money so far.
	CompletionSteps int `json:"completion_steps,omitempty"`
}
