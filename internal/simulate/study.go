package simulate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
	"publicgood/internal/simulate/grid"
	"publicgood/internal/spelling"
	"publicgood/internal/text"
)

// Study is a series of runs of one scenario file, each with other settings.
type Study struct {
	Series
	Name     string   // the scenario's
	Files    []string // every file that its scenarios are read from
	Warnings []string // of the first scenario
	Agents   int      // the size of its largest roster
	// HasUtilities is true if some member has a utility. The solved runs then get equivalent gains.
	HasUtilities bool

	file    *scenario.File
	options scenario.Options
}

// newStudy opens the scenario file for a study that has no runs yet. The overrides apply to every run.
func newStudy(path string, overrides []scenario.Override) (*Study, error) {
	file, err := scenario.Open(path)
	catalog := utility.NewCatalog()
	return &Study{
		Series: Series{Catalog: catalog}, file: file,
		options: scenario.Options{Overrides: overrides, Procedures: rule.Procedures(), ParametersOf: catalog.ParametersOf},
	}, err
}

// with loads the scenario with these settings, each KEY=VALUE.
func (s *Study) with(settings ...string) (*scenario.Scenario, error) {
	options := s.options
	options.Set = settings
	return s.file.Load(options)
}

// describe updates the study's Name, Files, Warnings, Agents and HasUtilities with one of its scenarios.
func (s *Study) describe(one *scenario.Scenario) {
	if s.Files == nil {
		s.Name, s.Warnings = one.Name, one.Warnings
	}
	for _, file := range one.Files() {
		if !slices.Contains(s.Files, file) {
			s.Files = append(s.Files, file)
		}
	}
	s.Agents = max(s.Agents, one.Roster.Names.Len())
	s.HasUtilities = s.HasUtilities || slices.Contains(one.PrivateFields, string(economy.ByUtility))
}

// measuredBy returns the study, with a yardstick if it needs one.
func (s *Study) measuredBy(y yardstick) *Study {
	if s.HasUtilities {
		s.yardstick = y
	}
	return s
}

// Outcomes returns the outcomes with these names, each once, or all if none is named.
func Outcomes(names []string) ([]economy.Outcome, error) {
	known, _ := rule.Names()
	if len(names) == 0 {
		names = known
	}
	var outcomes []economy.Outcome
	for _, name := range names {
		if !slices.Contains(known, name) {
			if near := spelling.Nearest(name, known); near != "" {
				return nil, fmt.Errorf("there is no outcome %s; did you mean %s?", text.Quote(name), near)
			}
			return nil, fmt.Errorf("there is no outcome %s, only %s", text.Quote(name), text.QuoteAll(known))
		}
		if !slices.Contains(outcomes, economy.Outcome(name)) {
			outcomes = append(outcomes, economy.Outcome(name))
		}
	}
	return outcomes, nil
}

// Compare returns the study with a run for each of the outcomes. The first rule of the table that can take the
// scenario gives the best surplus to compare with, so the study ends with a run for that rule if it is not among
// the outcomes. An error means bad input: no rule at all can take the scenario.
func Compare(path string, overrides []scenario.Override, outcomes []economy.Outcome) (*Study, error) {
	s, err := newStudy(path, overrides)
	if err != nil {
		return nil, err
	}
	all, _ := Outcomes(nil)
	var first error
	for _, outcome := range all {
		one, err := s.under(outcome)
		if err == nil {
			_, err = NewParties(one, s.Catalog, 0)
		}
		if err == nil {
			if !slices.Contains(outcomes, outcome) {
				outcomes = append(slices.Clip(outcomes), outcome)
			}
			s.Len = len(outcomes)
			s.Load = func(i int) (*scenario.Scenario, error) { return s.under(outcomes[i]) }
			s.describe(one)
			return s.measuredBy(&atHighestLevel{}), nil
		}
		first = cmp.Or(first, err)
	}
	return nil, first
}

// under loads the scenario with another outcome. If the scenario's method cannot find that outcome, it uses
// the outcome's default method.
func (s *Study) under(outcome economy.Outcome) (*scenario.Scenario, error) {
	one, err := s.with("outcome=" + string(outcome))
	if errors.Is(err, scenario.ErrProcedure) {
		return s.with("outcome="+string(outcome), "method=none")
	}
	return one, err
}

// Sweep returns the study with a run for each combination of a grid. It first loads the scenario with each
// value of each key, so that a mistyped one is found before any run. An error means bad input, unless ctx has
// ended.
func Sweep(ctx context.Context, path string, overrides []scenario.Override, g *grid.Grid) (*Study, error) {
	s, err := newStudy(path, overrides)
	if err != nil {
		return nil, err
	}
	s.Len = g.Len()
	s.Load = func(i int) (*scenario.Scenario, error) { return s.with(g.Settings(i)...) }

	trial := s.options
	trial.Procedures = everyPairing(trial.Procedures)
	for _, i := range g.Sample() {
		trial.Set = g.Settings(i)
		one, err := s.file.Load(trial)
		if err == nil {
			_, err = agent.GatherAll(one.Records(), s.Catalog, nil)
		}
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
		s.describe(one)
	}
	return s.measuredBy(&atFirstLevel{}), nil
}

// everyPairing returns procedures in which any outcome goes with any method and any timeout policy, for
// Sweep's trial loads. A pairing that no rule has should only make a refused row. With the real procedures
// its error would stop the sweep, or hide the error of a mistyped value.
func everyPairing(procedures []economy.Procedure) (all []economy.Procedure) {
	for _, method := range procedures {
		for _, outcome := range procedures {
			method.Outcome, method.StaleAnswers = outcome.Outcome, true
			all = append(all, method)
		}
	}
	return all
}
