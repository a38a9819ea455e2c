package agent

import (
	"cmp"
	"errors"

	"publicgood/internal/agent/voters"
	"publicgood/internal/economy"
)

// ballots is the Respondent of an election.
type ballots struct {
	*voters.Box
	// fault is why the agents cannot vote. It is kept for an election, because every other run ignores ballots.
	fault error
}

var errProgramCannotVote = errors.New("a program cannot cast a ballot among projects; list them under `supports`, and leave out --exec")

// ballotsBuilder collects ballots, agent by agent.
type ballotsBuilder struct {
	box   voters.Builder
	fault error
}

// add takes the agent at the next position. An agent whose record is about one good must not pass for a blank ballot.
func (b *ballotsBuilder) add(position int, agent *economy.Agent) error {
	if field := cmp.Or(agent.Preference.Statement, agent.Plays.Statement); field != "" && b.fault == nil {
		b.fault = &economy.AgentError{Agent: position, Field: string(field),
			Reason: "is about one good, but the planner asks about projects; list the projects under `supports`"}
	}
	return b.box.Add(position, agent.Supports)
}

func (b *ballotsBuilder) build(agents int) *ballots { return &ballots{b.box.Build(agents), b.fault} }

// Accept refuses agents that are no voters, and ballots that do not suit the terms.
func (b *ballots) Accept(terms economy.Terms, weighting economy.Weighting) (economy.Traits, error) {
	if b.fault != nil {
		return economy.Traits{}, b.fault
	}
	return b.Box.Accept(terms, weighting)
}
