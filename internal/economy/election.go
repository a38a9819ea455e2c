package economy

// Election holds the terms of a choice among several projects within one budget.
// Its zero value means that the group decides on one good.
type Election struct {
	Budget   float64   `json:"budget,omitzero"`
	Projects []Project `json:"projects,omitempty"`
}

// Project is one of the things that a budget can fund.
type Project struct {
	Name string  `json:"name"`
	Cost float64 `json:"cost"`
}

// MaxProjects is the most projects that an election may have. A host's answer under the
// lindahl outcome has a number for each pair of projects, and must fit in one message.
const MaxProjects = 360

// WithdrawnCost is the cost that marks a project as withdrawn, as it does in Pabulib's files.
const WithdrawnCost = 999_999_999

// Withdrawn reports whether the project stays on the list, and yet takes no part in any rule.
func (p Project) Withdrawn() bool { return p.Cost == WithdrawnCost }

// IsElection reports whether the group chooses among projects, and not the level of one good.
func (e Election) IsElection() bool { return len(e.Projects) > 0 }

// Support is the points that a voter gives to one project. A host knows the project by
// its name, because a voter's own file need not list the projects, or not in the planner's order.
type Support struct {
	Project string
	Points  float64
}

// Counting is how the rules for projects are set. Only the planner needs it.
type Counting struct {
	MinScore       float64        // under Greedy, the least score that can win
	OnUnaffordable OnUnaffordable // under Greedy
	Completion     Completion     // under EqualShares
	Increment      float64        // what each step of the Completion adds to a voter's money
}

// OnUnaffordable is what the greedy rule does at a project that costs more than is left.
type OnUnaffordable string

// The greedy rule goes on to the next project, or ends.
const (
	SkipUnaffordable   OnUnaffordable = "skip"
	StopAtUnaffordable OnUnaffordable = "stop"
)

// Completion is how the method of equal shares spends what its first pass leaves over.
type Completion string

// The completions have the names that the literature gives them.
const (
	NoCompletion Completion = "none"
	Add1         Completion = "add1"   // raises every voter's money until one more step would overspend
	Add1U        Completion = "add1u"  // is Add1, and then fills by score
	Add1E        Completion = "add1e"  // is Add1, but stops once no other project fits
	Add1EU       Completion = "add1eu" // is Add1E, and then fills by score
)
