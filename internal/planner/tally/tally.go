// Package tally turns the hosts' replies to a question into what a search
// observes: sums over all agents, or rows by agent. It holds each host to its
// earlier answers, and so can name one whose answers are impossible, where a
// search sees only that their sum is.
package tally

import (
	"fmt"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/planner/roster"
	"publicgood/internal/rule/solve/audit"
)

// Tally serves one settled set of hosts, for one Poll at a time.
type Tally struct {
	roster *roster.Roster
	terms  economy.Terms

	hosts  []record // in the roster's order
	byHost map[*roster.Host]*record

	welfare history[economy.WelfareQuote, economy.WelfareAnswer]
	lindahl history[economy.LindahlQuote, economy.LindahlAnswer]
	demands []audit.DemandAt // by slot, each agent's latest; nil before the first
}

// record is what the tally keeps of one host.
type record struct {
	*roster.Host
	sums    economy.Replies // its reply to the current question, if that is summed
	stale   int             // for how many rounds in a row its old answers have stood in
	unasked bool            // it lacks the current question's kind
}

// New returns a tally for the hosts that the roster has now.
func New(r *roster.Roster, terms economy.Terms) *Tally {
	t := &Tally{roster: r, terms: terms, hosts: make([]record, len(r.Hosts())), byHost: make(map[*roster.Host]*record, len(r.Hosts()))}
	for i, h := range r.Hosts() {
		t.hosts[i].Host = h
		t.byHost[h] = &t.hosts[i]
	}
	return t
}

// Stale returns the most rounds in a row that old answers have stood in for any of these hosts.
func (t *Tally) Stale(hosts []*roster.Host) (rounds int) {
	for _, h := range hosts {
		if known := t.byHost[h]; known != nil {
			rounds = max(rounds, known.stale)
		}
	}
	return rounds
}

func (t *Tally) slot(seat roster.Seat) int { return t.roster.Slot(int(seat.Agent)) }

// votesOf adds up the votes of the agents in these seats, for a roster that has Votes.
func (t *Tally) votesOf(seats []roster.Seat) float64 {
	var votes numeric.Sum
	for _, seat := range seats {
		votes.Add(t.roster.Votes[seat.Agent])
	}
	return votes.Value()
}

func (t *Tally) blame(h *record, err error) error {
	return fmt.Errorf("%s gave impossible answers: %w", t.roster.Describe(h.Host), err)
}
