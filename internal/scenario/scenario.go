// Package scenario reads a scenario file into its public part, which is the
// settings and the roster, and its private part, which is each agent's
// endowment and preferences.
//
// It knows no utility functions, so that the planner can import it. The caller
// judges formulas and the ranges of parameters, and says where one is wrong
// with [Scenario.Fault].
package scenario

import (
	"time"

	"publicgood/internal/economy"
)

// Limits on a scenario, all far above real use.
const (
	MaxNameBytes = 1024       // of a scenario's or an agent's name, in UTF-8
	MaxAgents    = 10_000_000 // in one file, with its tables and generated agents
)

// View says which fields a reader needs.
type View int

const (
	// Whole needs both the public and the private fields.
	Whole View = iota
	// Public is the planner's view: settings, names, weights and cost shares. Private fields
	// are neither required, judged nor kept.
	Public
	// Private is the view of an agent's own file, which need not repeat the public terms.
	Private
)

// Options say how to load a scenario. The zero value loads all of it.
type Options struct {
	View View

	// Overrides replace the file's values in order, and then Set does, whose items are KEY=VALUE.
	Overrides []Override
	Set       []string

	// Procedures are what outcome and method may be, with their defaults. The first is
	// the default. An agent's host passes none, and takes the planner's word instead.
	Procedures []economy.Procedure

	// Keep chooses the agents to hold, by position in the file (from 0) and name.
	// Nil keeps all. The others' private fields are not required.
	Keep func(index int, name string) bool

	// ParametersOf lists the parameters that a family or a formula takes, which tells a
	// table's parameter columns from its extra ones. It is called once for each distinct
	// text, and never in the Public view.
	ParametersOf func(statement economy.Statement, text string) ([]string, error)

	// UtilityOptional lets agents go without a utility, for a program to supply.
	UtilityOptional bool
}

// Policy is what the barrier does about agents that stay silent.
type Policy string

const (
	// Stop ends the run.
	Stop Policy = "stop"
	// Drop goes on without them.
	Drop Policy = "drop"
	// Reuse lets their last answers stand in.
	Reuse Policy = "reuse"
)

// Barrier says how long the planner waits, and what it does then.
type Barrier struct {
	JoinTimeout time.Duration // for the roster to assemble
	Timeout     time.Duration // for one round
	OnTimeout   Policy
	Quorum      float64 // Drop: the least part of the roster that must remain
	MaxStale    int     // Reuse: the most rounds in a row that an old answer may stand in
}

// Settings are the public fields other than the roster, with defaults filled in.
type Settings struct {
	Name      string
	Terms     economy.Terms
	Method    economy.Method
	Tolerance float64 // relative
	MaxRounds int
	Seed      int64
	Words     economy.Words
	StepSize  float64 // the paper's r; 0 leaves it to the method
	Barrier   Barrier
}

// Scenario is a loaded file. It is safe for concurrent use.
type Scenario struct {
	Settings
	Roster Roster // the agents that were kept
	Total  int    // agents in the file, kept or not

	PrivateFields []string // those that the file holds, also as columns of a table
	Sources       []Source // the entries under agents, but for those with no agent kept
	Warnings      []string // what was assumed, and deserves a look

	// CostShareFault says why a table's column of cost shares was ignored, if one was.
	// A rule that uses them cannot run.
	CostShareFault error

	origin
	view   View
	top    fields // as the file and the overrides give them, without the agents
	groups []group
}

// Files returns the paths of the scenario and of the tables that its agents come from.
func (s *Scenario) Files() []string {
	files := []string{s.path}
	for _, source := range s.Sources {
		if source.Table != nil {
			files = append(files, source.Table.Path)
		}
	}
	return files
}
