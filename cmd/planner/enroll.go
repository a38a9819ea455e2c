package main

import (
	"context"
	"errors"
	"fmt"

	"publicgood/internal/cli"
	"publicgood/internal/enroll"
	"publicgood/internal/scenario"
)

type enrollCommand struct {
	Scenario string `arg:"" help:"The scenario file. Only its name and roster are read."`
	enroll.Flags
	Copy []handout `sep:"none" placeholder:"FILE=DIR" help:"Also put this file of the enrolment in DIR, such as a volume that only its owner mounts. Repeatable, and not remembered."`
}

func (*enrollCommand) Help() string { return "Example: planner enroll town.yaml --out enrolment" }

// Run writes the bus's configuration and the credentials, and then makes the copies that --copy asks for.
func (c *enrollCommand) Run(ctx context.Context, env *cli.Env) error {
	s, err := load(c.Scenario, scenario.Options{View: scenario.Public}, env)
	if err != nil {
		return err
	}
	done, err := enroll.Run(ctx, enroll.Request{Scenario: s.Name, Names: s.Roster.Names.Strings(), Flags: c.Flags})
	if errors.Is(err, enroll.ErrBadRequest) {
		return cli.BadInput(err)
	} else if err != nil {
		return err
	}
	_, err = fmt.Fprint(env.Stdout, done)
	// A revoked host has no file, and that must not keep bus.conf from the bus.
	for _, h := range c.Copy {
		err = errors.Join(err, h.deliver(c.Out))
	}
	return err
}
