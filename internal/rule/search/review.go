package search

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// The scenario's keys that can hold an answer back.
const (
	Endowment       = "endowment"
	MaxLevel        = "max_level"
	MinContribution = "min_contribution"
)

// Bind notes that one of those keys holds the solution back.
func (s *Solution) Bind(key string) {
	if at, found := slices.BinarySearch(s.Binding, key); !found {
		s.Binding = slices.Insert(slices.Clone(s.Binding), at, key)
	}
}

// Objection is a member that would choose another level than a solution's.
type Objection struct {
	Agent int
	Level float64
}

// Review has every member look at its part in a solution, and returns those that
// object. It sets the unit prices, and notes which limits bind. A bill beyond an
// endowment, or a level below subsistence, leaves the solution not converged.
func (d *Dialogue) Review(s *Solution, criterion economy.Criterion) (objections []Objection) {
	d.Offer(*s)
	payments := s.Contributions
	if s.Taxes != nil {
		payments = slices.Clone(payments)
		for i, tax := range s.Taxes {
			payments[i] += tax
		}
	}
	opinions := Ask(d, Check, economy.Review{Floor: d.WorkingFloor(Turnover(payments)), Level: s.Level, Payments: payments, Criterion: criterion})

	s.UnitPrices = make([]float64, opinions.Len())
	var atFloor, atEndowment, beyond, below int
	for i, opinion := range opinions.All() {
		s.UnitPrices[i] = opinion.UnitPrice + 0 // never −0
		if economy.Saturated(opinion.UnitPrice) {
			s.UnitPrices[i] = math.NaN()
		}
		switch opinion.Limit {
		case economy.AtFloor:
			atFloor++
		case economy.AtEndowment:
			atEndowment++
		case economy.BeyondEndowment:
			beyond++
		case economy.BelowSubsistence:
			below++
		}
		if !math.IsNaN(opinion.Choice) && opinion.Choice != s.Level && (d.Terms.Whole() || !numeric.Within(opinion.Choice, s.Level, 4*d.Tolerance)) {
			objections = append(objections, Objection{i, opinion.Choice})
		}
	}
	if len(d.Terms.Options) > 0 {
		s.UnitPrices = nil
	}
	if atFloor > 0 && numeric.Finite(d.Terms.Floor) {
		s.Bind(MinContribution)
	}
	if atEndowment+beyond > 0 {
		s.Bind(Endowment)
	}
	if beyond > 0 {
		s.Converged, s.Feasible = false, false
		s.Advice = fmt.Sprintf("the rule picks a level of %.6g, but would bill %s more than the `endowment` leaves to spend; "+
			"raise that, or choose the outcome welfare, which keeps within it", s.Level, CountMembers(beyond))
	}
	if below > 0 {
		s.Converged, s.Feasible = false, false
		s.Advice = fmt.Sprintf("the rule picks a level of %.6g, which is below the subsistence level of %s; "+
			"the outcome welfare meets every such need that the group can pay for", s.Level, CountMembers(below))
	}
	return objections
}

// ShareByWorth makes each share the agent's part of what one more unit is worth to
// the group, where the unit prices are known and their sum is positive.
func (s *Solution) ShareByWorth() {
	positive, negative := Sides(s.UnitPrices)
	if positive-negative > numeric.AnswerNoise*positive {
		s.Shares = Shares(s.UnitPrices, positive-negative)
	}
}

// CountMembers writes "1 member" or "2 members".
func CountMembers(n int) string {
	if n == 1 {
		return "1 member"
	}
	return fmt.Sprintf("%d members", n)
}
