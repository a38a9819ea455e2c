package main

import (
	"context"
	"errors"
	"fmt"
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
	Hosts  *int   `placeholder:"N" help:"Spread the agents over N connections (one each up to 1,000 agents; 4 for more, or for voters)."`
	Listen string `env:"-" group:"Watching" placeholder:"HOST:PORT" help:"Open the bus on this loopback address, to watch its messages."`
}

func (*simulateCommand) Help() string {
	return "Example: planner simulate configs/town.yaml --out results"
}

// Run conducts a run with the bus, the planner and all hosts in this process.
func (c *simulateCommand) Run(ctx context.Context, env *cli.Env) error {
	catalog := utility.NewCatalog()
	options := scenario.Options{Overrides: c.Overrides.overrides(), ParametersOf: catalog.ParametersOf}
	s, err := load(c.Scenario, options, env)
	if err != nil {
		return err
	}
	env.ExpectResult(s.Roster.Names.Len())
	hosts, err := c.hosts(s.Roster.Names.Len())
	if err != nil {
		return cli.BadInput(err)
	}
	parties, err := simulate.NewParties(s, catalog, hosts)
	if err != nil {
		return cli.BadInput(err)
	}

	ready := func() error { return nil } // its bus cannot be lost
	return c.conduct(ctx, env, parties.Problem, s.Files(), slog.LevelWarn, ready, func(stage stage) (result.Status, error) {
		return simulate.Run(ctx, parties, stage.job, simulate.Options{
			Listen: c.Listen, Planner: stage.options, Agents: agent.NewMetrics(stage.registry),
			Connection: stage.connection, Detail: c.detail(),
		})
	})
}

// hosts returns the number of hosts that --hosts asks for, or 0 to let the simulation choose. It refuses
// --trace-agents if agents would share a host.
func (c *simulateCommand) hosts(agents int) (int, error) {
	const needsOwnHosts = "--trace-agents needs a host for each agent, because a host answers with sums"
	switch {
	case c.Hosts == nil && c.TraceAgents && agents > simulate.OwnHosts:
		return 0, fmt.Errorf("%s, and %d agents share a few; trace a smaller roster, or pass --hosts %[2]d",
			needsOwnHosts, agents)
	case c.Hosts == nil:
		return 0, nil
	case *c.Hosts < 1:
		return 0, errors.New("--hosts must be at least 1")
	case c.TraceAgents && *c.Hosts < agents:
		return 0, fmt.Errorf("%s; pass --hosts %d, or leave one of the flags out", needsOwnHosts, agents)
	}
	return *c.Hosts, nil
}

// detail returns the least detail that the chosen outputs show, because gains and curves take time to
// compute.
func (c *simulateCommand) detail() simulate.Detail {
	switch {
	case c.Output.Out != "":
		return simulate.Curves
	case c.Output.Summary:
		return simulate.Surplus
	}
	return simulate.Gains
}
