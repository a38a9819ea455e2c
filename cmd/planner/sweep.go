package main

import (
	"context"
	"errors"
	"fmt"

	"publicgood/internal/cli"
	"publicgood/internal/report"
	"publicgood/internal/report/page"
	"publicgood/internal/result"
	"publicgood/internal/simulate"
	"publicgood/internal/simulate/grid"
)

type sweepCommand struct {
	Scenario  string        `arg:"" help:"The scenario file."`
	Vary      []string      `required:"" sep:"none" env:"-" placeholder:"KEY=A,B,C" help:"A key, as for --set, and its values. FROM..TO and FROM..TO:STEP are ranges. Repeatable."`
	Rows      report.Grain  `group:"Output" default:"run" enum:"run,round,member" placeholder:"GRAIN" help:"Give a row to each run, round or member. A period of a game is a round."`
	JSON      bool          `group:"Output" help:"Print a line of JSON for each row rather than CSV."`
	Out       string        `group:"Output" placeholder:"DIR" help:"Write sweep.csv and report.html, which has plots, here."`
	Plot      []string      `group:"Output" env:"-" placeholder:"COLUMN" help:"With --out, plot this column of the runs in place of those that changed. Repeatable."`
	Overrides overrideFlags `embed:"" group:"In place of the file's values"`
}

func (*sweepCommand) Help() string {
	return "Example: planner sweep configs/village.yaml --vary agents.villager.count=2,5,20 --vary seed=1..10"
}

// Run simulates every combination of the varied values, and prints the rows of each.
func (c *sweepCommand) Run(ctx context.Context, env *cli.Env) error {
	varied, err := grid.Parse(c.Vary)
	if err != nil {
		return cli.BadInput(err)
	}
	if err := c.checkPlots(); err != nil {
		return cli.BadInput(err)
	}
	study, err := simulate.Sweep(ctx, c.Scenario, c.Overrides.overrides(), varied)
	if ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		return cli.BadInput(err)
	}
	study.KeepsTraces = c.Rows == report.ByRound
	to := report.Destination{Stdout: env.Stdout, JSON: c.JSON, Dir: c.Out, Inputs: study.Files}
	sweep, err := report.StartSweep(to, report.SweepOptions{
		Scenario: study.Name, Keys: varied.Keys, HasUtilities: study.HasUtilities, Rows: c.Rows, Plots: c.Plot,
	})
	if err != nil {
		return cli.BadInput(err)
	}
	env.ExpectResult(study.Agents + study.Len)
	refused := 0
	err = runStudy(ctx, env, study, func(i int, r *result.Result, refusal error) error {
		if r == nil {
			refused++
			return sweep.Refuse(varied.Values(i), refusal)
		}
		return sweep.Add(varied.Values(i), r)
	})
	if errors.Is(err, errNoRuns) {
		return err
	}
	if refused == study.Len {
		err = cli.BadInput(errors.New("every run was refused; the rows say why"))
	}
	return errors.Join(err, sweep.Finish(study.Len))
}

// checkPlots refuses a --plot that the page could not draw, or that has no page to go on.
func (c *sweepCommand) checkPlots() error {
	for _, column := range c.Plot {
		if err := page.CheckPlot(column); err != nil {
			return fmt.Errorf("--plot: %w", err)
		}
	}
	if len(c.Plot) > 0 && c.Out == "" {
		return errors.New("--plot needs --out DIR, because the plots are on the page that it writes")
	}
	return nil
}
