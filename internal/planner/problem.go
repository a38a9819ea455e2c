package planner

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/roster"
	"publicgood/internal/rule"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/majority"
	"publicgood/internal/scenario"
)

// Problem is the public part of a scenario: all that a planner knows.
// Its outcome and method are those of one of rule.Procedures.
type Problem struct {
	scenario.Settings
	Roster scenario.Roster
	Notes  []string // warnings about the input, for the result and never for a host
}

// Patience is how long to wait for a bus that is away: as long as for agents, but
// long enough for a cluster to elect a leader.
func (p Problem) Patience() time.Duration { return max(p.Barrier.JoinTimeout, 10*time.Second) }

// Search returns the problem as its rule sees it, if nobody is dropped and the members have these traits.
func (p Problem) Search(traits economy.Traits) search.Problem {
	return p.searchAmong(p.newRoster(), traits)
}

// searchAmong returns the problem as its rule sees it, for the agents that are in a roster's run.
func (p Problem) searchAmong(r *roster.Roster, traits economy.Traits) search.Problem {
	problem := search.Problem{
		Terms: p.Terms, Traits: traits, Names: r.NamesOf(r.InRun), InRun: r.InRun, Majority: majority.Required(p.Majority),
		Weighting: economy.Weighting{Weights: r.BySlot(r.Weights), CostShares: r.BySlot(r.CostShares), Votes: r.BySlot(r.Votes)},
		Tolerance: p.Tolerance, MaxRounds: p.MaxRounds, StepSize: p.StepSize, Counting: p.Counting,
	}
	if p.rule().AbsentPay && r.HasAbsent() {
		all := economy.Weighting{CostShares: r.CostShares}
		for row, agent := range p.billed(r) {
			if r.IsAbsent(agent) {
				problem.Absent = append(problem.Absent, search.AbsentPayer{Row: row, CostShare: all.CostShare(agent)})
			}
		}
	}
	return problem
}

// billed yields the row in the result and the index in the roster of each agent that gets a bill:
// those in the run, and the absent too if the rule has them pay.
func (p Problem) billed(r *roster.Roster) iter.Seq2[int, int] {
	absentPay := p.rule().AbsentPay
	return func(yield func(row, agent int) bool) {
		row := 0
		for agent := range r.Names.Len() {
			if isBilled := r.InRun(agent) || absentPay && r.IsAbsent(agent); !isBilled {
				continue
			}
			if !yield(row, agent) {
				return
			}
			row++
		}
	}
}

// newRoster returns the roster with which a run starts. It has Votes only if they make a difference.
func (p Problem) newRoster() *roster.Roster {
	agents := p.Roster
	agents.Votes = p.votes()
	return roster.New(agents)
}

// votes returns the agents' votes, or nil if each agent counts once: because
// each has one vote, or because the rule does not count votes.
func (p Problem) votes() []float64 {
	if !p.rule().UsesVotes || !slices.ContainsFunc(p.Roster.Votes, func(votes float64) bool { return votes != 1 }) {
		return nil
	}
	return p.Roster.Votes
}

// needs lists the abilities without which a host cannot take part.
func (p Problem) needs() []string {
	needs := append(messages.NeedsOfOutcome(p.Terms.Outcome), p.rule().Needs(p.Terms)...)
	if p.votes() != nil {
		needs = append(needs, messages.CountsVotes)
	}
	return needs
}

// Ignored returns a sentence for each of the scenario's figures that its rule has no use for. Figures that are the same
// for all members get none, since no rule would make anything of them.
func (p Problem) Ignored() []string {
	return p.rule().Ignores(rule.Figures{
		Weights: differ(p.Roster.Weights), CostShares: differ(p.Roster.CostShares),
		Votes: differ(p.Roster.Votes), Majority: p.Majority > 0,
	})
}

func (p Problem) rule() rule.Rule {
	chosen, found := rule.Find(p.Terms.Outcome, p.Method)
	if !found {
		panic(fmt.Sprintf("no rule has outcome %q and method %q", p.Terms.Outcome, p.Method))
	}
	return chosen
}

// digest stands for all that the answer depends on. Timeouts and max_rounds are
// left out, so that a run can be resumed with more patience. A new setting must
// leave the digest of a problem without it unchanged, or stored runs would not resume.
func (p Problem) digest() string {
	hash := sha256.New()
	settings := []any{p.Terms.Outcome, p.Method}
	for _, figure := range p.Terms.Figures() {
		settings = append(settings, figure)
	}
	_, _ = fmt.Fprintln(hash, append(settings, p.Tolerance, p.StepSize)...)
	hash.Write(p.Terms.Extra())

	withShares := p.rule().UsesCostShares && p.Roster.CostShares != nil
	var row []byte
	for i, name := range p.Roster.Names.All() {
		row = binary.LittleEndian.AppendUint64(row[:0], math.Float64bits(p.Roster.Weights[i]))
		row = binary.LittleEndian.AppendUint64(row, uint64(len(name)))
		row = append(row, name...)
		if withShares {
			row = binary.LittleEndian.AppendUint64(row, math.Float64bits(p.Roster.CostShares[i]))
		}
		hash.Write(row)
	}
	p.digestBylaws(hash)
	p.digestCounting(hash)
	return hex.EncodeToString(hash.Sum(nil))
}

// digestBylaws writes the majority, the votes and the absent members to a hash, as far as the answer depends on them.
// It writes nothing for a problem that has none.
func (p Problem) digestBylaws(hash io.Writer) {
	if p.rule().UsesVotes && p.Majority > 0 {
		_, _ = fmt.Fprintln(hash, "majority", p.Majority)
	}
	if votes := p.votes(); votes != nil {
		_, _ = fmt.Fprintln(hash, "votes")
		_ = binary.Write(hash, binary.LittleEndian, votes)
	}
	for agent := range p.Roster.Absent() {
		_, _ = fmt.Fprintln(hash, "absent", agent)
	}
}
