package main

import (
	"github.com/alecthomas/kong"

	"publicgood/internal/cli"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"The shell: bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return `Add one of these lines to your shell's start-up file:

  source <(planner completion bash)
  source <(planner completion zsh)
  planner completion fish | source`
}

// Run prints the script that completes the planner's commands, flags and their values.
func (c *completionCommand) Run(env *cli.Env, parsed *kong.Context) error {
	return cli.WriteCompletion(env.Stdout, c.Shell, parsed.Model, new(commands).HelpVars())
}
