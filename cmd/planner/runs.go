package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"publicgood/internal/bus"
	"publicgood/internal/cli"
	"publicgood/internal/planner/journal"
	"publicgood/internal/report"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

type runsCommand struct {
	Scenario string      `arg:"" optional:"" help:"The scenario file. Without it, every scenario's runs are listed."`
	ID       string      `arg:"" optional:"" name:"run" help:"A run's identifier or its first characters, or \"latest\"."`
	Output   outputFlags `embed:"" group:"Output"`
	Bus      bus.Flags   `embed:"" group:"Bus"`
}

func (*runsCommand) Help() string { return "Example: planner runs town.yaml latest --out results" }

func (c *runsCommand) Validate() error {
	if c.ID != "" && c.Scenario == "" {
		return errors.New("the scenario file's name is empty, and a run is looked up by its scenario")
	}
	if c.ID == "" && (c.Output.Out+c.Output.Trace != "" || c.Output.Statements) {
		return errors.New(`--out, --statements and --trace need a run, such as "latest"`)
	}
	return nil
}

// briefPatience is how long a short command waits for the bus, while a person waits for the command.
const briefPatience = 5 * time.Second

// connectBriefly connects to the bus, and gives up after briefPatience. Wrong flags are bad input.
func connectBriefly(ctx context.Context, flags bus.Flags, env *cli.Env) (*bus.Conn, error) {
	conn, err := bus.Connect(ctx, bus.Options{Flags: flags, Name: name, Log: env.Log, Wait: briefPatience})
	if errors.Is(err, bus.ErrBadFlags) {
		return nil, cli.BadInput(err)
	}
	return conn, err
}

// Run lists the stored runs, or prints the result of the one that is named.
func (c *runsCommand) Run(ctx context.Context, env *cli.Env) error {
	var scenarios []string
	if c.Scenario != "" {
		s, err := load(c.Scenario, scenario.Options{View: scenario.Public}, env)
		if err != nil {
			return err
		}
		scenarios = []string{s.Name}
	}
	conn, err := connectBriefly(ctx, c.Bus, env)
	if err != nil {
		return err
	}
	defer conn.Close()
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()

	if c.ID != "" {
		return c.print(ctx, env, conn, scenarios[0])
	}
	if scenarios == nil {
		if scenarios, err = bus.ListLogs(ctx, conn); err != nil {
			return err
		}
	}
	return c.list(ctx, env, conn, scenarios)
}

// findJournal opens a scenario's stored runs for reading. It returns bus.ErrNotFound if the bus has none.
func findJournal(ctx context.Context, conn *bus.Conn, scenarioName string) (*journal.Journal, error) {
	log, err := bus.FindLog(ctx, conn, scenarioName)
	if err != nil {
		return nil, err
	}
	return journal.New(log, journal.Options{Outage: briefPatience}), nil
}

// list prints a row for each stored run of these scenarios.
func (c *runsCommand) list(ctx context.Context, env *cli.Env, conn *bus.Conn, scenarios []string) error {
	var all []result.Listing
	for _, scenarioName := range scenarios {
		stored, err := findJournal(ctx, conn, scenarioName)
		if errors.Is(err, bus.ErrNotFound) {
			continue
		} else if err != nil {
			return err
		}
		runs, err := stored.List(ctx)
		if err != nil {
			return err
		}
		all = append(all, runs...)
	}
	return report.WriteRuns(env.Stdout, all, c.Output.JSON)
}

// print writes one stored result, to the same outputs that its run could have written.
func (c *runsCommand) print(ctx context.Context, env *cli.Env, conn *bus.Conn, scenarioName string) error {
	stored, err := findJournal(ctx, conn, scenarioName)
	if errors.Is(err, bus.ErrNotFound) {
		return cli.BadInput(fmt.Errorf("the bus holds no run of %q", scenarioName))
	} else if err != nil {
		return err
	}
	ending, err := stored.Find(ctx, c.ID)
	if errors.Is(err, journal.ErrNoResult) {
		return cli.BadInput(err)
	} else if err != nil {
		return err
	}
	write, err := c.Output.reporter(env.Stdout, ending.Result.Method, ending.Result.Agents.Len())
	if err != nil {
		return err
	}
	return write(ending.Result, ending.Trace)
}
