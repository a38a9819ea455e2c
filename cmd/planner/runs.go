package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"publicgood/internal/bus"
	"publicgood/internal/cli"
	"publicgood/internal/journal"
	"publicgood/internal/report"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

type runsCommand struct {
	Scenario string      `arg:"" help:"The scenario file."`
	ID       string      `arg:"" optional:"" name:"run" help:"A run's identifier or its first characters, or \"latest\"."`
	Output   outputFlags `embed:"" group:"Output"`
	Bus      bus.Flags   `embed:"" group:"Bus"`
}

func (*runsCommand) Help() string { return "Example: planner runs town.yaml latest --out results" }

func (c *runsCommand) Validate() error {
	if c.ID == "" && c.Output.Out+c.Output.Trace != "" {
		return errors.New(`--out and --trace need a run, such as "latest"`)
	}
	return nil
}

// briefPatience is how long a command that a person waits for waits for the bus.
const briefPatience = 5 * time.Second

func connectBriefly(ctx context.Context, flags bus.Flags, env *cli.Env) (*bus.Conn, error) {
	conn, err := bus.Connect(ctx, bus.Options{Flags: flags, Name: name, Log: env.Log, Wait: briefPatience})
	if errors.Is(err, bus.ErrBadFlags) {
		return nil, cli.BadInput(err)
	}
	return conn, err
}

func (c *runsCommand) Run(ctx context.Context, env *cli.Env) error {
	s, err := load(c.Scenario, scenario.Options{View: scenario.Public}, env.Log)
	if err != nil {
		return err
	}
	conn, err := connectBriefly(ctx, c.Bus, env)
	if err != nil {
		return err
	}
	defer conn.Close()
	ctx, cancel := cli.Until(ctx, conn.Fatal())
	defer cancel()
	return cli.Explain(ctx, c.show(ctx, env, conn, s.Name))
}

func (c *runsCommand) show(ctx context.Context, env *cli.Env, conn *bus.Conn, scenarioName string) error {
	finding, cancel := context.WithTimeout(ctx, 2*briefPatience)
	defer cancel()
	log, err := bus.FindLog(finding, conn, scenarioName)
	if errors.Is(err, bus.ErrNotFound) && c.ID == "" {
		return report.WriteRuns(env.Stdout, nil, c.Output.JSON)
	} else if errors.Is(err, bus.ErrNotFound) {
		return cli.BadInput(fmt.Errorf("the bus holds no run of %q", scenarioName))
	} else if err != nil {
		return err
	}

	stored := journal.New(log, journal.Options{Outage: briefPatience})
	if c.ID == "" {
		var runs []result.Listing
		if runs, err = stored.List(ctx); err != nil {
			return err
		}
		return report.WriteRuns(env.Stdout, runs, c.Output.JSON)
	}
	outcome, err := stored.Find(ctx, c.ID)
	if errors.Is(err, journal.ErrNoResult) {
		return cli.BadInput(err)
	} else if err != nil {
		return err
	}
	write, err := c.Output.reporter(env.Stdout)
	if err != nil {
		return err
	}
	return write(outcome.Result, outcome.Trace)
}
