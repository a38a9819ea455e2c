package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"publicgood/internal/agent"
	"publicgood/internal/agent/program"
	"publicgood/internal/agent/utility"
	"publicgood/internal/cli"
	"publicgood/internal/scenario"
)

// choice says which agents to serve, and where their preferences come from.
type choice struct {
	Scenario    string        `arg:"" help:"A scenario file with the agents' private fields."`
	Only        []string      `xor:"part" sep:"none" placeholder:"NAME" help:"Serve this agent only. Repeatable."`
	Shard       shard         `xor:"part" placeholder:"I/N" help:"Serve every Nth agent of the file, starting with the Ith."`
	Exec        string        `env:"-" placeholder:"COMMAND" help:"Take the one agent's utility from this program, or under method play its moves."`
	ExecTimeout time.Duration `default:"10s" placeholder:"DURATION" help:"How long the program may take to answer (${default})."`
}

// shard is one of Count equal parts of a file's agents.
type shard struct{ index, count int }

func (s *shard) UnmarshalText(text []byte) error {
	index, count, _ := strings.Cut(string(text), "/")
	i, errIndex := strconv.Atoi(index)
	n, errCount := strconv.Atoi(count)
	if errIndex != nil || errCount != nil || i < 1 || i > n {
		return fmt.Errorf("want I/N with I from 1 to N, such as 2/4 (got %q)", text)
	}
	*s = shard{index: i, count: n}
	return nil
}

// gather loads the chosen agents. With --exec it also returns their program, for the caller to close.
func (c *choice) gather(ctx context.Context, env *cli.Env) (*agent.Group, *program.Program, error) {
	catalog := utility.NewCatalog()
	s, err := c.load(catalog)
	if err != nil {
		return nil, nil, cli.BadInput(err)
	}
	for _, warning := range s.Warnings {
		env.Warn(warning)
	}

	if c.Exec == "" {
		group, err := agent.GatherAll(s.Records(), catalog, nil)
		return group, nil, cli.BadInput(err)
	}
	model, err := program.Start(ctx, c.Exec, program.Options{Timeout: c.ExecTimeout, Stderr: env.Stderr})
	if err != nil {
		return nil, nil, err
	}
	group, err := agent.GatherAll(s.Records(), catalog, model)
	if err != nil {
		return nil, nil, cli.BadInput(errors.Join(err, model.Close()))
	}
	return group, model, nil
}

func (c *choice) load(catalog *utility.Catalog) (*scenario.Scenario, error) {
	options := scenario.Options{View: scenario.Private, ParametersOf: catalog.ParametersOf, UtilityOptional: c.Exec != ""}
	only := map[string]bool{}
	for _, name := range c.Only {
		only[scenario.NormalName(name)] = true
	}
	if len(only) > 0 {
		options.Keep = func(_ int, name string) bool { return only[name] }
	} else if c.Shard.count > 0 {
		options.Keep = func(index int, _ string) bool { return index%c.Shard.count == c.Shard.index-1 }
	}
	s, err := scenario.Load(c.Scenario, options)
	if err != nil {
		return nil, err
	}

	for _, name := range c.Only {
		if _, found := s.Roster.Index(scenario.NormalName(name)); !found {
			return nil, fmt.Errorf("--only: %s has no agent %q", c.Scenario, name)
		}
	}
	switch chosen := s.Roster.Names.Len(); {
	case chosen == 0 && s.Total > 0:
		return nil, fmt.Errorf("--shard %d/%d is empty: %s has only %d agents", c.Shard.index, c.Shard.count, c.Scenario, s.Total)
	case c.Exec != "" && chosen > 1:
		return nil, errors.New("--exec serves one agent: choose it with --only")
	}
	return s, nil
}
