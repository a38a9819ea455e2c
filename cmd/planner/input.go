package main

import (
	"log/slog"
	"time"

	"publicgood/internal/cli"
	"publicgood/internal/planner"
	"publicgood/internal/planner/rule"
	"publicgood/internal/scenario"
)

// overrideFlags replace the scenario file's values.
type overrideFlags struct {
	Method    string         `placeholder:"NAME" help:"bracket or subgradient."`
	Outcome   string         `placeholder:"NAME" help:"welfare or lindahl."`
	Tolerance *float64       `placeholder:"X" help:"Relative accuracy of the result."`
	MaxRounds *int           `placeholder:"N" help:"Give up after this many rounds."`
	Step      *float64       `placeholder:"R" help:"The subgradient method's r."`
	Timeout   *time.Duration `placeholder:"DURATION" help:"How long a round waits for answers."`
	OnTimeout string         `placeholder:"POLICY" help:"What to do about silent agents: stop, drop or reuse."`
}

func (f overrideFlags) overrides() scenario.Overrides {
	return scenario.Overrides{
		Method: f.Method, Outcome: f.Outcome, OnTimeout: f.OnTimeout,
		Tolerance: f.Tolerance, Step: f.Step, MaxRounds: f.MaxRounds, Timeout: f.Timeout,
	}
}

// load reads a scenario and logs its warnings.
func load(path string, options scenario.Options, log *slog.Logger) (*scenario.Scenario, error) {
	options.Procedures = rule.Procedures()
	s, err := scenario.Load(path, options)
	if err != nil {
		return nil, cli.BadInput(err)
	}
	for _, warning := range s.Warnings {
		log.Warn(warning)
	}
	return s, nil
}

func problemOf(s *scenario.Scenario) planner.Problem {
	return planner.Problem{Settings: s.Settings, Roster: s.Roster}
}
