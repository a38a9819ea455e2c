package search

import (
	"errors"
	"iter"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/solve/majority"
)

// Problem is what the planner knows before the first round. Its slices have an
// entry for each agent in the run, and are never modified.
type Problem struct {
	Terms economy.Terms
	economy.Weighting
	Traits economy.Traits
	Names  iter.Seq[string] // in the order of the slices; only advice uses them, and they may be nil
	// InRun reports whether the agent with an index in the roster is in the run. It is nil if all are.
	InRun func(agent int) bool

	Counting economy.Counting  // how an election is counted
	Majority majority.Required // what a purchase needs in a vote
	Absent   []AbsentPayer     // in roster order; empty unless the rule has absent members pay

	Tolerance float64 // relative
	MaxRounds int     // a settlement counts as a round, and a Check does not
	StepSize  float64 // the r of the paper's Algorithm 1; 0 derives it from the first answers
}

// FinestTolerance is the smallest tolerance that a search can prove. A proof compares figures
// to a fraction of the tolerance, and that fraction must still be above numeric.Resolution.
const FinestTolerance = 10 * numeric.Resolution

// These bound the price of money in a quote. They are near the square roots of the smallest and
// the largest float64, so that a product or a ratio of two prices stays finite and above 0.
const (
	LeastPrice = 1e-150 // stands for a price of 0
	MostPrice  = 1e150
)

// These set the working floor, which is described at Problem.WorkingFloor.
const (
	// floorMargin is how many times larger the working floor is than the money known to be at stake.
	// No agent can receive more than all the others own, so the margin covers wealth not yet seen.
	floorMargin = 1e24
	// LowestFloor keeps a sum of many agents' floors far below economy.Huge.
	LowestFloor = -1e200
)

// ErrNoCostShares refuses a roster in which nobody pays, which can happen after members were dropped.
var ErrNoCostShares = errors.New("needs a member whose `cost_share` is above 0")

// RosterIndexes yields the index in the roster of each agent in the run.
func (p Problem) RosterIndexes() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for agent, left := 0, len(p.Weights); left > 0; agent++ {
			if p.InRun != nil && !p.InRun(agent) {
				continue
			}
			if left--; !yield(int32(agent)) {
				return
			}
		}
	}
}

// InMoney reports whether every member states its preference in money, and none as a utility.
func (p Problem) InMoney() bool { return p.Traits.InMoney == len(p.Weights) }

// Concave reports whether the surplus is concave in the level: no unit is worth more than
// the one before, and none costs less. Options, a fixed cost and rising values all break that.
func (p Problem) Concave() bool {
	cost, err := economy.NewCost(p.Terms)
	return err == nil && cost.Fixed() == 0 && len(p.Terms.Options) == 0 && p.Traits.RisesUntil == 0
}

// LevelScale returns a level of a plausible size, for a search to start from: the cap, or 1 if there is none.
func (p Problem) LevelScale() float64 {
	if p.Terms.Capped() {
		return p.Terms.Top()
	}
	return 1
}

// LeastLevel returns the tiny positive level that is quoted in place of level 0, where a
// utility such as ln(x) has no value. Under a cap below 1, it shrinks in proportion to the cap.
func (p Problem) LeastLevel() float64 {
	const leastCap = 1e-150 // keeps the result at 1e-250 or more, so that its inverse fits in a reply
	return numeric.LeastLevel * numeric.Clamp(p.Terms.Top(), leastCap, 1)
}

// LevelsAround returns the levels one tolerance below and above a level that a search has
// found. If the exact level is at a kink, they lie on the two sides of that kink.
func (p Problem) LevelsAround(level float64) (below, above float64) {
	return level * (1 - min(p.Tolerance, 0.5)), min(level*(1+p.Tolerance), p.Terms.Top())
}

// JumpThreshold returns the relative difference above which a figure is taken to jump at the level
// that a search has found. A continuous figure changes less across the search's last bracket.
func (p Problem) JumpThreshold() float64 { return numeric.Magnification * p.Tolerance }

// WorkingFloor returns the least contribution to put in a question, which must be finite. That is
// the terms' own floor if they have one. Otherwise it is a transfer so much larger than
// the money at stake that it should limit nobody.
func (p Problem) WorkingFloor(money float64) float64 {
	if numeric.Finite(p.Terms.Floor) {
		return p.Terms.Floor
	}
	return max(-floorMargin*max(money, 1), LowestFloor)
}

// NearWorkingFloor reports whether the terms allow any transfer, and yet some agent receives more than half of the
// working floor. That floor is the finite stand-in for "no limit" in a question, and is meant to limit nobody, so
// the answer cannot be trusted.
func (p Problem) NearWorkingFloor(contributions []float64, floor float64) bool {
	return !numeric.Finite(p.Terms.Floor) && slices.Min(contributions) < floor/2
}

// CostParts returns the fraction of the cost that each agent pays if the cost is split by cost shares.
func (p Problem) CostParts() []float64 {
	parts, total := make([]float64, len(p.Weights)), p.TotalCostShares()
	for i := range parts {
		parts[i] = 1 / total
		if p.CostShares != nil {
			parts[i] = p.CostShares[i] / total
		}
	}
	return parts
}

// TotalCostShares returns the sum of the cost shares of the agents, and of the absent members who pay.
func (p Problem) TotalCostShares() float64 {
	var total numeric.Sum
	total.Add(p.sumOverAgents(p.CostShares))
	for _, payer := range p.Absent {
		total.Add(payer.CostShare)
	}
	return total.Value()
}

// TotalVotes returns the sum of the agents' votes, which are all the votes present.
func (p Problem) TotalVotes() float64 { return p.sumOverAgents(p.Votes) }

// sumOverAgents adds up a figure of the Weighting, which is nil if it is 1 for every agent.
func (p Problem) sumOverAgents(figures []float64) float64 {
	if figures == nil {
		return float64(len(p.Weights))
	}
	total, _ := numeric.SumBySign(figures)
	return total
}
