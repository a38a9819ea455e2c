// Command planner finds how much of a public good to provide and who pays what.
package main

import (
	"strings"

	"publicgood/internal/cli"
	"publicgood/internal/rule"
	"publicgood/internal/starter"
)

const (
	name        = "planner"
	description = `Finds how much of a shared good to buy and who pays what.

Agents answer the planner's questions, and never send their preferences. Their answers still tell a
planner much about them: see docs/security.md.

Example: planner init && planner simulate scenario.yaml`
)

type commands struct {
	Init        initCommand        `cmd:"" help:"Write a commented starter scenario."`
	Simulate    simulateCommand    `cmd:"" help:"Run a whole scenario in this process: bus, planner and agents."`
	Compare     compareCommand     `cmd:"" help:"Simulate a scenario under each rule, and set the results side by side."`
	Sweep       sweepCommand       `cmd:"" help:"Simulate a scenario for every combination of some values, with a row for each run."`
	Ask         askCommand         `cmd:"" help:"Ask people in their browsers, each by a private link, and decide from their answers."`
	Run         runCommand         `cmd:"" help:"Conduct a run with the agents on a bus, or resume an unfinished one."`
	Check       checkCommand       `cmd:"" help:"Validate a scenario, and print what was understood."`
	Split       splitCommand       `cmd:"" help:"Write a scenario as one file for the planner, and one for each agent or shard."`
	Enroll      enrollCommand      `cmd:"" help:"Write a bus configuration and credentials for a roster."`
	Runs        runsCommand        `cmd:"" help:"List the runs stored on a bus, or print the result of one."`
	Bill        billCommand        `cmd:"" help:"Deliver the stored bills of agents that were away."`
	Completion  completionCommand  `cmd:"" help:"Print the script with which bash, zsh or fish completes these commands."`
	Healthcheck healthcheckCommand `cmd:"" help:"Exit with 0 if a URL answers 200, for images without a shell."`
}

// HelpVars fills in the ${…} of the flags' help, and has the lists that shells suggest.
func (*commands) HelpVars() map[string]string {
	outcomes, methods := rule.Names()
	return map[string]string{
		"outcomes": strings.Join(outcomes, ", "), "methods": strings.Join(methods, ", "),
		"policies": "stop, drop, reuse", "starters": strings.Join(starter.Names(), ", "),
	}
}

func main() {
	cli.Main(name, description, &commands{})
}
