package planner

import (
	"fmt"
	"io"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// describeElection returns the outcome of an election with what only the scenario knows of its projects. It is nil if outcome is.
func (p Problem) describeElection(outcome *result.Election) *result.Election {
	if outcome == nil {
		return nil
	}
	described := *outcome
	described.Projects = slices.Clone(outcome.Projects)
	for j, title := range p.ProjectNotes.Titles {
		described.Projects[j].Title = title
	}
	for j, selected := range p.ProjectNotes.Selected {
		described.Projects[j].Published = &selected
	}
	return &described
}

// digestCounting writes to a hash the settings that the outcome of an election depends on.
// It writes nothing for any other problem.
func (p Problem) digestCounting(hash io.Writer) {
	switch c := p.Counting; p.Terms.Outcome {
	case economy.Greedy:
		_, _ = fmt.Fprintln(hash, "counting", c.MinScore, c.OnUnaffordable)
	case economy.EqualShares:
		_, _ = fmt.Fprintln(hash, "counting", c.Completion, c.Increment)
	}
}
