package planner

import (
	"context"
	"fmt"
	"slices"

	"publicgood/internal/numeric"
	"publicgood/internal/result"
	"publicgood/internal/rule/solve/majority"
)

// turnout counts the roster and the agents in the run. It leaves out the named silent agents as well.
func (r *run) turnout(silent []string) result.Turnout {
	members := r.roster.Names.Len()
	t := result.Turnout{Members: members, MembersPresent: r.roster.Remaining() - len(silent)}
	votes := r.roster.Votes
	if votes == nil {
		t.Votes, t.VotesPresent = float64(t.Members), float64(t.MembersPresent)
		return t
	}
	present := slices.Clone(votes)
	for _, name := range silent {
		agent, _ := r.roster.Index(name)
		present[agent] = 0
	}
	t.Votes, _ = numeric.SumBySign(votes)
	t.VotesPresent, _ = numeric.SumBySign(r.roster.BySlot(present))
	t.UnequalVotes = differ(votes)
	return t
}

// hasQuorum reports whether enough of the votes are present to decide. Even a quorum of 0 needs some vote.
func (r *run) hasQuorum(t result.Turnout) bool {
	return t.VotesPresent > 0 && majority.Reaches(t.VotesPresent, r.problem.Barrier.Quorum*t.Votes)
}

// noQuorumError ends a run from which too many are absent. Its text is the result's reason.
type noQuorumError string

func (e noQuorumError) Error() string { return string(e) }

// checkQuorum returns a noQuorumError if too many members are absent. It first gives the hosts of the
// others a moment to join, so that they hear how the run ends and do not wait for it.
func (r *run) checkQuorum(ctx context.Context) error {
	t := r.turnout(nil)
	if r.hasQuorum(t) {
		return nil
	}
	if err := r.joinBriefly(ctx); err != nil {
		return err
	}
	if t.VotesPresent == 0 {
		return noQuorumError("there is no quorum, since no member who is present has a vote; get the absent members' answers")
	}
	counted := "members"
	if r.roster.Votes != nil {
		counted = "votes"
	}
	return noQuorumError(fmt.Sprintf("there is no quorum: the turnout is %.12g of %.12g %s, and `barrier.quorum` "+
		"asks for %.6g%%; get answers from more of the absent members, or lower that",
		t.VotesPresent, t.Votes, counted, 100*r.problem.Barrier.Quorum))
}

// describeTurnout writes into a result who is absent, and how much of the roster took part.
// A result in which everybody is present with one vote needs neither.
func (r *run) describeTurnout(ended *result.Result) {
	for agent := range r.roster.Absent() {
		ended.Absent = append(ended.Absent, r.roster.Names.At(agent))
	}
	if ended.Absent != nil || r.roster.Votes != nil {
		ended.Turnout = new(r.turnout(ended.Missing))
	}
}

// differ reports whether the agents' figures are not all the same.
func differ(figures []float64) bool {
	return slices.ContainsFunc(figures, func(v float64) bool { return v != figures[0] })
}
