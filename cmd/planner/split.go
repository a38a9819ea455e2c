package main

import (
	"context"
	"errors"
	"fmt"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/cli"
	"publicgood/internal/enroll"
	"publicgood/internal/mounts"
	"publicgood/internal/scenario"
	"publicgood/internal/scenario/partition"
	"publicgood/internal/text"
)

type splitCommand struct {
	Scenario string `arg:"" help:"The scenario file."`
	Out      string `required:"" env:"-" placeholder:"DIR" help:"The folder for the parts. Those of an earlier split are replaced."`
	Shards   *int   `env:"-" placeholder:"N" help:"Deal the agents out to N hosts, in place of a file for each agent."`

	// Mounts are given only by the Compose cluster's command "setup", which splits the scenario in a container.
	Mounts []mounts.Mount `name:"mount" hidden:"" env:"-" sep:"none"`
}

func (*splitCommand) Help() string {
	return "Example: planner split configs/town.yaml --out parts --shards 2"
}

// Run checks the scenario, writes its public file and its private ones, and says who gets which.
func (c *splitCommand) Run(ctx context.Context, env *cli.Env) error {
	request := partition.Request{Dir: c.Out, FileNames: enroll.AgentFileNames}
	if c.Shards != nil {
		request.Shards = *c.Shards
		if request.Shards < 1 || request.Shards > partition.MaxShards {
			return cli.BadInput(fmt.Errorf("--shards must be from 1 to %d (got %d)", partition.MaxShards, request.Shards))
		}
	}
	catalog := utility.NewCatalog()
	options := scenario.Options{ParametersOf: catalog.ParametersOf, Mounts: c.Mounts}
	options.View = viewOf(c.Scenario, options)
	s, err := loadToRun(c.Scenario, options, env)
	if err != nil {
		return err
	}
	if options.View == scenario.Whole {
		if _, err := agent.GatherAll(s.Records(), catalog, nil); err != nil {
			return cli.BadInput(err)
		}
	}

	if fault := s.Records().GameFault; fault != nil {
		env.Warn("the hosts' files will lack a table's behaviours, so do not play a game with them: " + fault.Error())
	}

	request.Scenario = s
	files, err := partition.Write(ctx, request)
	switch {
	case errors.Is(err, partition.ErrBadRequest):
		return cli.BadInput(err)
	case errors.Is(err, context.Canceled):
		return fmt.Errorf("%w, so no file in %s has changed", err, text.Quote(c.Out))
	case err != nil:
		return err
	}
	hosts := "The scenario has no private field, so there is no file for a host."
	switch private := files[1:]; len(private) {
	case 0:
	case 1:
		hosts = fmt.Sprintf("Private, for its host alone: %s.", private[0])
	default:
		hosts = fmt.Sprintf("Private, each for its host alone: %d files, from %s to %s.",
			len(private), private[0], private[len(private)-1])
	}
	_, err = fmt.Fprintf(env.Stdout, "Public, in %s: %s.\n%s\n", text.Quote(c.Out), files[0], hosts)
	return err
}
