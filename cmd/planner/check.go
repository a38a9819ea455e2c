package main

import (
	"bufio"
	"fmt"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/cli"
	"publicgood/internal/scenario"
	"publicgood/internal/simulate"
	"publicgood/internal/text"
)

type checkCommand struct {
	Scenario  string        `arg:"" help:"The scenario file."`
	Agent     bool          `help:"Check it as an agent's own file, which needs no public terms."`
	All       bool          `help:"List every agent, however many there are."`
	Overrides overrideFlags `embed:"" group:"In place of the file's values"`
}

func (*checkCommand) Help() string { return "Example: planner check configs/engel.yaml" }

// Run makes every check that the command which takes this file would make before it connects, and prints what
// was understood.
func (c *checkCommand) Run(env *cli.Env) error {
	catalog := utility.NewCatalog()
	options := scenario.Options{
		Overrides: c.Overrides.overrides(), ParametersOf: catalog.ParametersOf, View: scenario.Private,
	}
	read := load
	if !c.Agent {
		options.View, read = viewOf(c.Scenario, options), loadToRun
	}
	s, err := read(c.Scenario, options, env)
	if err != nil {
		return err
	}
	use := "planner run and planner enroll; it holds nothing private"
	switch options.View {
	case scenario.Whole:
		use = "planner simulate, and the other commands"
		_, err = simulate.NewParties(s, catalog, 1)
	case scenario.Private:
		use = "agentd, which checks the preferences again once it knows the planner's terms"
		_, err = agent.GatherAll(s.Records(), catalog, nil)
	}
	if err != nil {
		return cli.BadInput(err)
	}
	if !c.Agent {
		for _, sentence := range problemOf(s).Ignored() {
			env.Log.Warn(sentence)
		}
	}

	out := bufio.NewWriter(env.Stdout)
	_, _ = fmt.Fprintf(out, "%s is valid for %s.\n\n", text.Printable(c.Scenario), use)
	s.WriteSummary(out, c.All)
	return out.Flush()
}
