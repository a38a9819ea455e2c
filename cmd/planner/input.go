package main

import (
	"fmt"
	"slices"
	"time"

	"publicgood/internal/agent/utility"
	"publicgood/internal/cli"
	"publicgood/internal/economy"
	"publicgood/internal/planner"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
	"publicgood/internal/text"
)

// overrideFlags replace the scenario file's values.
type overrideFlags struct {
	Outcome  string       `placeholder:"NAME" suggests:"outcomes" help:"What to decide by: ${outcomes}."`
	Settings settingFlags `embed:""`
}

// settingFlags are overrideFlags for a command that chooses the outcome itself.
type settingFlags struct {
	Set       []string       `sep:"none" env:"-" placeholder:"KEY=VALUE" help:"Replace one value, such as unit_cost=2 or agents.ada.params.a=0.5. Repeatable."`
	Seed      *int64         `placeholder:"N" help:"Fixes generated values and simulated losses."`
	Method    string         `placeholder:"NAME" suggests:"methods" help:"How to find it: ${methods}."`
	Tolerance *float64       `placeholder:"X" help:"Relative accuracy of the result."`
	MaxRounds *int           `placeholder:"N" help:"Give up after this many rounds."`
	Step      *float64       `placeholder:"R" help:"The subgradient method's r."`
	Timeout   *time.Duration `placeholder:"DURATION" help:"How long a round waits for answers."`
	OnTimeout string         `placeholder:"POLICY" suggests:"policies" help:"What to do about silent agents: ${policies}."`
}

// overrides lists the values that the flags replace.
func (f overrideFlags) overrides() []scenario.Override {
	return append(override("--outcome", "outcome", &f.Outcome), f.Settings.overrides()...)
}

// overrides lists the values that the flags replace. --set comes last and so wins, because the other flags
// may come from the environment.
func (f settingFlags) overrides() []scenario.Override {
	all := slices.Concat(
		override("--seed", "seed", f.Seed),
		override("--method", "method", &f.Method),
		override("--tolerance", "tolerance", f.Tolerance),
		override("--max-rounds", "max_rounds", f.MaxRounds),
		override("--step", "step", f.Step),
		override("--timeout", "barrier.timeout", f.Timeout),
		override("--on-timeout", "barrier.on_timeout", &f.OnTimeout),
	)
	for _, setting := range f.Set {
		all = append(all, scenario.Override{Setting: setting})
	}
	return all
}

// override returns the replacement of a scenario's key by a flag's value, or nothing if the flag was not
// given.
func override[T any](flag, key string, value *T) []scenario.Override {
	if value == nil || fmt.Sprint(*value) == "" {
		return nil
	}
	return []scenario.Override{{Setting: fmt.Sprintf("%s=%v", key, *value), Flag: flag}}
}

// load reads a scenario and prints its warnings.
func load(path string, options scenario.Options, env *cli.Env) (*scenario.Scenario, error) {
	options.Procedures = rule.Procedures()
	if options.ParametersOf == nil { // even the public view needs it, to tell which rows of a table are blank
		options.ParametersOf = utility.NewCatalog().ParametersOf
	}
	s, err := scenario.Load(path, options)
	if err != nil {
		return nil, cli.BadInput(err)
	}
	for _, warning := range s.Warnings {
		env.Warn(warning)
	}
	return s, nil
}

// loadToRun is load for a scenario that is to run under its own rule. It refuses
// what that rule could not take, whoever the members turn out to be.
func loadToRun(path string, options scenario.Options, env *cli.Env) (*scenario.Scenario, error) {
	s, err := load(path, options, env)
	if err != nil {
		return nil, err
	}
	r, _ := rule.Find(s.Terms.Outcome, s.Method)
	if r.UsesCostShares && s.CostShareFault != nil {
		return nil, cli.BadInput(s.CostShareFault)
	}
	if err := r.CheckTerms(problemOf(s).Search(economy.Traits{})); err != nil {
		return nil, cli.BadInput(fmt.Errorf("%s: %w", text.Printable(path), err))
	}
	return s, nil
}

// viewOf says how to read a scenario file: as a planner's public file if it has no private field, and
// otherwise whole.
func viewOf(path string, o scenario.Options) scenario.View {
	s, err := scenario.Load(path, scenario.Options{View: scenario.Public, Overrides: o.Overrides, Mounts: o.Mounts})
	if err == nil && len(s.PrivateFields) == 0 {
		return scenario.Public
	}
	return scenario.Whole
}

// problemOf returns the part of a scenario that the planner may know.
func problemOf(s *scenario.Scenario) planner.Problem {
	return planner.Problem{Settings: s.Settings, Roster: s.Roster, Notes: s.Warnings}
}
