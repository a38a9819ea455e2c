package simulate

import (
	"cmp"
	"context"
	"slices"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
	"publicgood/internal/simulate/grid"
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
