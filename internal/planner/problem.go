package planner

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/rule"
	"publicgood/internal/rule/search"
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

// Search returns the problem as its rule sees it, for a whole roster with these traits.
func (p Problem) Search(traits economy.Traits) search.Problem {
	return search.Problem{
		Terms: p.Terms, Weighting: economy.Weighting{Weights: p.Roster.Weights, CostShares: p.Roster.CostShares}, Traits: traits,
		Tolerance: p.Tolerance, MaxRounds: p.MaxRounds, StepSize: p.StepSize,
	}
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
	return hex.EncodeToString(hash.Sum(nil))
}
