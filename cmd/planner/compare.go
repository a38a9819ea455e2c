package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"publicgood/internal/cli"
	"publicgood/internal/report"
	"publicgood/internal/result"
	"publicgood/internal/simulate"
)

type compareCommand struct {
	Scenario string       `arg:"" help:"The scenario file."`
	Outcome  []string     `env:"-" placeholder:"NAME" help:"Compare only these: ${outcomes}."`
	JSON     bool         `group:"Output" help:"Print a JSON array of the results rather than tables."`
	Summary  bool         `group:"Output" help:"Leave the agents out."`
	Out      string       `group:"Output" placeholder:"DIR" help:"Write report.html, compare.csv, compare.json and bills.csv or projects.csv here."`
	Settings settingFlags `embed:"" group:"In place of the file's values"`
}

func (*compareCommand) Help() string {
	return "Example: planner compare configs/films.yaml --out results"
}

// Run simulates the scenario under each outcome, and prints the results side by side.
func (c *compareCommand) Run(ctx context.Context, env *cli.Env) error {
	outcomes, err := simulate.Outcomes(c.Outcome)
	if err != nil {
		return cli.BadInput(fmt.Errorf("--outcome: %w", err))
	}
	study, err := simulate.Compare(c.Scenario, c.Settings.overrides(), outcomes)
	if err != nil {
		return cli.BadInput(err)
	}
	to := report.Destination{Stdout: env.Stdout, JSON: c.JSON, Summary: c.Summary, Dir: c.Out, Inputs: study.Files}
	comparison, err := report.StartComparison(study.Method, to)
	if err != nil {
		return cli.BadInput(err)
	}
	env.ExpectResult(study.Agents * study.Len)
	err = runStudy(ctx, env, study.Study, func(i int, r *result.Result, refusal error) error {
		switch asked := i < len(study.Outcomes); {
		case asked && r == nil:
			comparison.Refuse(study.Outcomes[i], refusal)
		case asked:
			comparison.Add(r)
		case r != nil: // the extra run, which only gives the best surplus
			comparison.Measure(r)
		}
		return nil
	})
	if errors.Is(err, errNoRuns) {
		return err
	}
	return errors.Join(err, comparison.Finish(err != nil))
}

// errNoRuns marks a study that was stopped with nothing to report, and so leaves the files of an earlier one alone.
var errNoRuns = errors.New("stopped before any run had finished")

// runStudy runs a study, and shows its warnings and its progress.
func runStudy(ctx context.Context, env *cli.Env, study *simulate.Study, take simulate.Take) error {
	for _, warning := range study.Warnings {
		env.Warn(warning)
	}
	progress := report.StartProgress(env.Stderr)
	defer progress.Stop()
	progress.Runs(0, study.Len)
	done := 0
	err := study.Run(ctx, func(i int, r *result.Result, refusal error) error {
		done++
		progress.Runs(done, study.Len)
		_, _ = progress.Write(nil) // clears its line, in case the rows go to the same terminal
		return take(i, r, refusal)
	})
	// A signal may also have cut short the honest run with which the last result is compared.
	if err = cmp.Or(err, ctx.Err()); err != nil && done == 0 {
		return fmt.Errorf("%w: %w", errNoRuns, err)
	} else if err != nil {
		return fmt.Errorf("stopped after %d of %d runs: %w", done, study.Len, err)
	}
	return nil
}
