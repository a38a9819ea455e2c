package main

import (
	"context"
	"errors"
	"log/slog"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/cli"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
	"publicgood/internal/simulate"
)

type simulateCommand struct {
	conductFlags
	Hosts  *int   `placeholder:"N" help:"Spread the agents over N connections (one each up to 1,000 agents, else 4)."`
	Listen string `env:"-" group:"Watching" placeholder:"HOST:PORT" help:"Open the bus on this loopback address, to watch its messages."`
}

func (*simulateCommand) Help() string {
	return "Example: planner simulate configs/town.yaml --out results"
}

func (c *simulateCommand) Run(ctx context.Context, env *cli.Env) error {
	hosts := 0
	if c.Hosts != nil {
		if hosts = *c.Hosts; hosts < 1 {
			return cli.BadInput(errors.New("--hosts must be at least 1"))
		}
	}
	catalog := utility.NewCatalog()
	s, err := load(c.Scenario, scenario.Options{Overrides: c.Overrides.overrides(), Parameters: catalog.Parameters}, env.Log)
	if err != nil {
		return err
	}
	groups, err := simulate.Groups(s, catalog, hosts)
	if err != nil {
		return cli.BadInput(err)
	}

	ready := func() error { return nil } // its bus cannot be lost
	return c.conduct(ctx, env, problemOf(s), s.Files(), slog.LevelWarn, ready, func(stage stage) (result.Status, error) {
		return simulate.Run(ctx, groups, stage.job, simulate.Options{
			Listen: c.Listen, Planner: stage.options, Agents: agent.NewMetrics(stage.registry), Connection: stage.connection,
		})
	})
}
