// Package result describes how a run ended and what it found.
package result

import (
	"time"

	"publicgood/internal/economy"
)

// Format is the version of the result's JSON format.
const Format = 1

// Status says why a run ended.
type Status string

// The ways in which a run can end.
const (
	Converged    Status = "converged"     // the answer was found, for the whole roster
	Partial      Status = "partial"       // the answer was found, for the agents that were not dropped
	Played       Status = "played"        // a game ran to its last period, which proves nothing
	Failed       Status = "failed"        // an error ended the run
	NotConverged Status = "not_converged" // the search ended without an answer that can be billed
	TimedOut     Status = "timed_out"     // agents stayed silent
	Interrupted  Status = "interrupted"   // a signal stopped the planner
)

// Statuses lists every Status.
func Statuses() []Status {
	return []Status{Converged, Partial, Failed, NotConverged, TimedOut, Interrupted, Played}
}

// Solved reports whether the run found an answer, whose bills, if it has any, are sent.
func (s Status) Solved() bool {
	return s == Converged || s == Partial || s == Played
}

// Resumable reports whether the run was only suspended, so that a later planner can continue it.
func (s Status) Resumable() bool {
	return s == TimedOut || s == Interrupted
}

// ExitCode is the code with which a command reports the status.
func (s Status) ExitCode() int {
	switch s {
	case Converged, Partial, Played:
		return 0
	case NotConverged:
		return 3
	case TimedOut:
		return 4
	case Interrupted:
		return 130
	default:
		return 1
	}
}

// Result is how one run ended. Every number in it is finite.
type Result struct {
	Format   int             `json:"format"`
	Run      string          `json:"run"`
	Scenario string          `json:"scenario"`
	Date     time.Time       `json:"date,omitzero"` // when the run ended, in the planner's time zone
	Status   Status          `json:"status"`
	Reason   string          `json:"reason,omitempty"` // why an unsolved run ended, and what to try
	Method   economy.Method  `json:"method"`
	Outcome  economy.Outcome `json:"outcome"`

	// Allocation is nil when the run found no feasible one.
	*Allocation
	// Game is set under the method play, once a period has been played.
	*Game
	// Election is set under the method count, once the winners are known. JSON has its fields at the top.
	Election *Election `json:"-"`

	Tolerance float64  `json:"tolerance"`
	Rounds    int      `json:"rounds"`
	Hosts     int      `json:"hosts"`
	Messages  Messages `json:"messages"`
	Dropped   []string `json:"dropped"`            // agents that fell silent, and that the run went on without
	Missing   []string `json:"missing"`            // agents that the run was waiting for when it ended
	Unbilled  []string `json:"unbilled,omitempty"` // agents that have yet to acknowledge their bill
	Notes     []string `json:"notes,omitempty"`    // events that a reader should know of

	// Absent lists, in roster order, the members that the scenario marks as having given no answer. Under a vote
	// they pay their cost share, and so are among Agents too. Under any other rule they are not.
	Absent []string `json:"absent,omitempty"`
	// Turnout is set if a member is absent, or if a vote gives some member other than one vote.
	Turnout *Turnout `json:"turnout,omitempty"`
	// Counts is set by a vote on options, even by one that finds no winner.
	Counts []Count `json:"counts,omitempty"`

	Settings Settings `json:"settings,omitzero"`

	// These are for the reports. Only a simulation, which holds both sides, has them.
	Curves *Curves `json:"-"`
	Lie    *Lie    `json:"lie,omitempty"`

	// These are for the rows of a sweep. Only a run of a series has them.
	Seconds float64 `json:"-"` // on the clock, from starting the hosts to delivering the bills
	Trace   []Round `json:"-"` // kept on request

	// Agents is in roster order, without the dropped. It is set with Allocation.
	Agents Agents `json:"agents,omitzero"`
}

// Allocation is a level that the agents' contributions pay for. Only a rule that maximises welfare gives it a
// Price, a Welfare and a Gap.
type Allocation struct {
	Level   float64  `json:"level"`
	Cost    float64  `json:"cost"`
	Price   *float64 `json:"price,omitempty"`   // the welfare that one more unit of money would add
	Welfare *float64 `json:"welfare,omitempty"` // the weighted sum of the utilities
	Gap     *float64 `json:"gap,omitempty"`     // the most that could still be gained, relative to the cost
	// SplitOpen is set when other splits of the cost are just as good.
	SplitOpen bool `json:"split_open,omitempty"`
	// LevelOpen is set when another level is just as good.
	LevelOpen bool `json:"level_open,omitempty"`

	Option  string   `json:"option,omitempty"`  // the name of the option that is bought
	Surplus *float64 `json:"surplus,omitempty"` // the sum of the gains, if all are known and finite
	Binding []string `json:"binding,omitempty"` // the scenario's keys that hold the answer back

	// ReferenceLevel is the level at which a comparison or a sweep measured the agents' equivalent gains. It is
	// nil if all members are in money, whose gains can be compared as they are.
	ReferenceLevel    *float64 `json:"reference_level,omitempty"`
	EquivalentSurplus *float64 `json:"equivalent_surplus,omitempty"` // the sum of the equivalent gains, if all are known

	FundUsed *float64   `json:"fund_used,omitempty"` // how much of the scenario's fund is spent, if it has one
	Nearest  *Shortfall `json:"nearest,omitempty"`   // set if no option is worth its cost, under a rule that asks
}

// Shortfall says by how much an option costs more than it is worth to all members together.
type Shortfall struct {
	Option string  `json:"option"`
	Amount float64 `json:"shortfall"`
}

// Messages counts what the planner sent and received.
type Messages struct {
	Sent     int64 `json:"sent"`
	Received int64 `json:"received"`
}

// Total returns the number of messages in both directions.
func (m Messages) Total() int64 { return m.Sent + m.Received }

// Round is the record of one round in a trace. A figure that is not known yet, or that the outcome does not
// have, is nil.
type Round struct {
	Round         int      `json:"round"`
	Seconds       float64  `json:"seconds"`
	Level         float64  `json:"level"`
	Price         *float64 `json:"price,omitempty"`
	Contributions float64  `json:"contributions"`
	DualValue     *float64 `json:"dual_value,omitempty"`
	Gap           *float64 `json:"gap,omitempty"`
	// Imbalance is |contributions − cost| relative to the larger of the two.
	Imbalance float64 `json:"imbalance"`
	// Count is set in an election, which has no level, contributions or imbalance.
	Count *CountProgress `json:"count,omitempty"`
	// Agents is set on request, for the agents whose own answers the planner saw.
	Agents []Exchange `json:"agents,omitempty"`
}

// Exchange is what one agent was quoted in a round, and what it answered. If the round had several quotes, it
// holds the one nearest to the round's level and price.
type Exchange struct {
	Name     string             `json:"name"`
	Quoted   map[string]float64 `json:"quoted"`
	Answered map[string]float64 `json:"answered"`
}

// Curves are what the good is worth to the members, by level.
type Curves struct {
	Levels []float64 // rising; with whole levels or options, 1, 2, …

	// Sum and Members have a value for each level: the marginal benefit there. With whole levels that is
	// the benefit of the last unit, and for an option its whole benefit. NaN stands for no finite value.
	Sum     []float64 // of all members
	Members []Curve   // empty if there are more than OwnCurves members
}

// OwnCurves is the most members that get a curve each, because a chart has no more colours than that.
const OwnCurves = 9

// UnitsBeyond is how far past the level that is bought a chart of whole units reaches, at least.
const UnitsBeyond = 3

// Curve is one member's part of Curves.
type Curve struct {
	Name   string
	Values []float64
}

// Lie compares a run in which some members answered by their claims with the honest run. What a member gained by
// the lie is a sum of money that has the sign of the change in its true utility.
type Lie struct {
	HonestLevel float64  `json:"honest_level"`
	Liars       []Liar   `json:"liars"`            // the first few; Agents.LieGains has all
	Count       int      `json:"count"`            // of all the liars
	Gained      *float64 `json:"gained,omitempty"` // the sum of what the liars gained, if each figure is known
	Others      *float64 `json:"others,omitempty"` // the same sum for all the others

	Honest *Result `json:"-"` // the honest run, for the reports; it has the same agents
}

// Liar is one member that answered by its claims.
type Liar struct {
	Name   string   `json:"name"`
	Gained *float64 `json:"gained,omitempty"` // what it gained by the lie, if that is known
}

// Listing is one stored run in a list of them.
type Listing struct {
	Run      string    `json:"run"`
	Scenario string    `json:"scenario"`
	Started  time.Time `json:"started"`
	Status   Status    `json:"status,omitempty"` // empty while the run is unfinished
	Rounds   int       `json:"rounds"`
	Level    *float64  `json:"level,omitempty"`
	Option   string    `json:"option,omitempty"`
	Cost     *float64  `json:"cost,omitempty"`
	Unbilled int       `json:"unbilled"` // how many agents have yet to acknowledge their bill
}
