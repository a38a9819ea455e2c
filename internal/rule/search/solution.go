package search

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/result"
	"publicgood/internal/rule/solve/split"
)

// Solution is the result of a search.
type Solution struct {
	Converged bool
	Failed    bool     // the problem as stated has no answer
	Advice    string   // if not converged: why, and what to try
	Notes     []string // what a reader of the answer should know

	Counts   []result.Count   // of a vote on options, whether or not it has a winner
	Game     *Game            // the periods of a game, even of one that ended early
	Election *result.Election // the outcome of a choice among projects, which has no allocation

	Feasible    bool // there is an allocation, and the fields below are set
	Level, Cost float64

	// These have a figure for each agent. The last three may be nil, and a figure that an agent lacks is NaN.
	Contributions, Shares, Charges, Taxes, UnitPrices, Moves []float64

	Certificate *Certificate // nil where the rule does not maximise welfare
	LevelOpen   bool         // another level would be just as good
	SplitOpen   bool         // other contributions would be just as good
	Binding     []string     // the scenario's keys whose limits hold the answer back, sorted
	Nearest     *Shortfall   // the option that came nearest to being bought, if none is worth its cost
}

// Shortfall says by how much the option at a level costs more than it is worth to the members, in money.
type Shortfall struct {
	Level, Amount float64
}

// The scenario's keys whose limits can hold an answer back.
const (
	Endowment       = "endowment"
	MaxLevel        = "max_level"
	MinContribution = "min_contribution"
)

// Certificate says how near to the greatest welfare an allocation is.
type Certificate struct {
	Price   float64 // the price of money q, in units of welfare
	Welfare float64 // the allocation yields at least this
	Gap     float64 // the most welfare that may be lost, scaled by RelativeGap
}

// LeastGap is the smallest gap that a certificate claims, because the
// contributions themselves are rounded by that much.
const LeastGap = numeric.Epsilon

// RelativeGap makes a loss of welfare independent of units, by dividing it by what the cost is
// worth in welfare at the price of money. If the price or the cost is 0, it divides by the
// magnitude of the welfare instead, or by 1 if that is larger.
func RelativeGap(loss, welfare, price, cost float64) float64 {
	if price == 0 || cost == 0 {
		return economy.Saturate(loss / max(math.Abs(welfare), 1))
	}
	return economy.Saturate(loss / max(price, LeastPrice) / cost)
}

// NewSolution returns a converged solution in which the agents pay these contributions.
// Each share is the agent's fraction of the cost, and the charges are 0.
func NewSolution(level, cost float64, contributions []float64) Solution {
	return Solution{
		Converged: true, Feasible: true, Level: level, Cost: cost, Contributions: contributions,
		Shares: split.Shares(contributions, cost), Charges: make([]float64, len(contributions)),
	}
}

// SplitByCostShares returns the solution that buys a level, and bills each agent in proportion to its cost share.
func (d *Dialogue) SplitByCostShares(level float64) Solution {
	cost, bills := d.Cost.At(level), d.CostParts()
	for i := range bills {
		bills[i] *= cost
	}
	return NewSolution(level, cost, bills)
}

// MarkBinding notes that the limit under one of the scenario's keys, such as MaxLevel, holds the solution back.
func (s *Solution) MarkBinding(key string) {
	if at, found := slices.BinarySearch(s.Binding, key); !found {
		s.Binding = slices.Insert(slices.Clone(s.Binding), at, key)
	}
}

// SetSharesAndCharges sets each agent's share and charge, in a solution whose Certificate gives the price of money
// q. A share is the agent's personal price as a fraction of the marginal cost in welfare: pᵢ/(q·C′). SetCharges
// describes the charge.
func (s *Solution) SetSharesAndCharges(personalPrices []float64, marginalCost float64) {
	s.Shares = split.Shares(personalPrices, marginalCost*s.Certificate.Price)
	s.SetCharges()
}

// SetCharges sets each agent's charge: its share of the cost less its contribution, valued
// at the price of money q. With a unit cost that is the paper's pᵢ·x − q·tᵢ.
func (s *Solution) SetCharges() {
	s.Charges = make([]float64, len(s.Shares))
	for i, share := range s.Shares {
		s.Charges[i] = economy.Saturate(s.Certificate.Price * economy.Saturate(share*s.Cost-s.Contributions[i]))
	}
}

// SetSharesByUnitPrices makes each share the agent's fraction of what one more unit is worth to the
// group. It leaves the shares as they are unless the unit prices are known and their sum is clearly positive.
func (s *Solution) SetSharesByUnitPrices() {
	positive, negative := numeric.SumBySign(s.UnitPrices)
	if positive-negative > numeric.AnswerNoise*positive {
		s.Shares = split.Shares(s.UnitPrices, positive-negative)
	}
}

// verify withdraws the convergence of a solution that breaks a promise which every rule makes:
// that the user's tolerance is met, and that the contributions add up to the cost.
func (s *Solution) verify(tolerance float64) {
	switch {
	case !s.Converged:
	case tolerance < FinestTolerance && s.Game == nil: // a game proves nothing
		s.Converged = false
		s.Advice = fmt.Sprintf("the result is proven to %g, and rounding allows no more; raise `tolerance` to that",
			FinestTolerance)
	case !split.AddsUp(s.Contributions, s.Cost, max(tolerance, numeric.SumNoise)):
		*s = Solution{Advice: fmt.Sprintf(
			"at a level of %.6g, no split was found that adds up to the cost; choose another outcome", s.Level)}
	}
}
