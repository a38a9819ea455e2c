// Package scenario reads a scenario into its public part, which is the settings and the roster, and its private
// part, which is each agent's endowment and preferences. [Load] reads a YAML file with the tables that it names,
// or a Pabulib file (pabulib.go). [Build] takes the same keys as Go values.
//
// The package knows no utility functions, so that the planner can import it. The caller checks formulas and the
// ranges of parameters, and says where a wrong one was written with [Scenario.Fault].
//
// A scenario is loaded in four stages:
//
//  1. The file or the data becomes a tree of YAML nodes (document.go, data.go), which overrides edit (override.go).
//  2. A reader turns the nodes into checked values (reader.go, values.go), starting with the settings (settings.go).
//  3. A loader adds each entry under agents: one agent (entry.go), a generated population (population.go) or a
//     table (table.go).
//  4. Agents that state their preference in the same way share a template (template.go). [Scenario.Agent] fills a
//     template in on demand, so a million agents take little memory.
//
// Two tables describe the keys that need no code of their own: settings in settings.go, and figures in figure.go.
package scenario

import (
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/mounts"
)

// Limits on a scenario, all far above real use.
const (
	MaxNameBytes = 1024       // of a scenario's or an agent's name, in UTF-8
	MaxAgents    = 10_000_000 // in one file, with its tables and generated agents
)

// View says which of a scenario's fields the caller needs.
type View int

const (
	// Whole needs both the public and the private fields.
	Whole View = iota
	// Public is the planner's view: the settings, names and public figures.
	// Private fields are neither required, checked nor kept.
	Public
	// Private is the view of an agent's own file, which need not repeat the public terms.
	Private
)

// Options say how to load a scenario. The zero value loads all of it.
type Options struct {
	View View

	// Overrides replace the scenario's values, in order. Set does the same after them, with items KEY=VALUE.
	Overrides []Override
	Set       []string

	// Procedures are the pairs of outcome and method that the scenario may choose, with their defaults. The first is
	// the default. An agent's host passes none, and takes the planner's word instead.
	Procedures []economy.Procedure

	// Keep chooses the agents to hold, by their position in the file (from 0) and their name. Nil keeps all.
	// The private fields of the other agents are not required.
	Keep func(index int, name string) bool

	// ParametersOf lists the parameters that a family or a formula takes, which tells a table's parameter columns
	// from its other columns. It is called once for each distinct text, and in the Public view only for a table with
	// blank_rows.
	ParametersOf func(statement economy.Statement, text string, letters formula.Letters) ([]string, error)

	// UtilityOptional lets agents go without a preference, because a program will answer for them.
	UtilityOptional bool
	// People lets agents go without a preference, moves or a ballot, because they are people who will be asked.
	// The scenario may then list no agents at all.
	People bool

	// Mounts say where a container finds the scenario and its tables. They are empty outside a container.
	Mounts mounts.Table
}

// Policy is what the barrier does about agents that stay silent.
type Policy string

const (
	// Stop ends the run.
	Stop Policy = "stop"
	// Drop goes on without the silent agents.
	Drop Policy = "drop"
	// Reuse takes the silent agents' last answers in place of new ones.
	Reuse Policy = "reuse"
)

// Barrier says how long the planner waits, and what it does then.
type Barrier struct {
	JoinTimeout time.Duration // for the roster to assemble
	Timeout     time.Duration // for one round
	OnTimeout   Policy
	Quorum      float64 // the least part of the roster that must be neither absent nor dropped
	MaxStale    int     // under Reuse, the most rounds in a row that an old answer may be used
}

// FirstAnswerTimeout is how long a round waits under Reuse while there are no old answers to stand in for new ones.
// A straggler's first answer is then awaited as patiently as its joining was.
func (b Barrier) FirstAnswerTimeout() time.Duration { return max(b.Timeout, b.JoinTimeout) }

// PatientBarrier returns the barrier's default settings for the scenario's roster, but with its own quorum.
func (s *Scenario) PatientBarrier() Barrier {
	return Barrier{JoinTimeout: defaultJoinTimeout, Timeout: defaultTimeout(s.Total), OnTimeout: Stop, Quorum: s.Barrier.Quorum}
}

// Settings are the public fields other than the roster, with defaults filled in.
type Settings struct {
	Name      string
	Terms     economy.Terms
	Method    economy.Method
	Majority  float64 // the part of the votes that a purchase needs in a vote; 0 if the scenario does not say
	Tolerance float64 // relative
	MaxRounds int
	Seed      int64
	Words     economy.Words
	Letters   formula.Letters // of the preferences; the formula for the cost in Terms is rewritten in x
	StepSize  float64         // the paper's r; 0 leaves it to the method
	Barrier   Barrier
	Billing   economy.Billing

	// These two are zero unless the scenario is an election.
	Counting     economy.Counting
	ProjectNotes ProjectNotes
}

// Scenario is a scenario that has been loaded and checked. It is safe for concurrent use.
type Scenario struct {
	Settings
	Roster Roster // the agents that Options.Keep chose
	Total  int    // the number of agents in the file, kept or not

	PrivateFields []string // the private keys that the file holds, in its entries or as columns of its tables
	Sources       []Source // the entries under agents from which at least one agent was kept
	Warnings      []string // what was assumed, and deserves a look

	// CostShareFault says why a table's column of cost shares was ignored, if one was.
	// A rule that uses cost shares cannot run then.
	CostShareFault error

	gameFault     error // why the agents could not play a game, if the planner asked for one
	origin        origin
	view          View
	givenSettings fields  // the top-level fields other than agents, after overrides and without defaults
	groups        []group // in the order of the roster
}

// Files returns the path of the scenario, and then those of the tables that its agents come from.
func (s *Scenario) Files() []string {
	files := []string{s.origin.path}
	for _, source := range s.Sources {
		if source.Table != nil {
			files = append(files, source.Table.Path)
		}
	}
	return files
}
