package search

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/advice"
	"publicgood/internal/rule/solve/split"
)

// Objection is a member that would choose another level than a solution's, with the level that it would choose.
type Objection struct {
	Agent int
	Level float64
}

// Review shows every member the solution's level and its own bill, and returns the members that
// would choose another level under the criterion. It also sets the solution's unit prices and marks the
// limits that bind. A bill beyond an endowment, or a level below subsistence, makes the solution infeasible.
func (d *Dialogue) Review(s *Solution, criterion economy.Criterion) (objections []Objection) {
	d.SetFallback(*s)
	payments := s.payments()
	opinions := d.askOpinions(economy.Review{
		Floor: d.WorkingFloor(split.Turnover(payments)), Level: s.Level, Payments: payments, Criterion: criterion,
	})

	s.UnitPrices = nil
	if len(d.Terms.Options) == 0 {
		s.UnitPrices = opinions.Column(reportedUnitPrice)
	}
	var membersAt limitCounts
	for i, opinion := range opinions.All() {
		membersAt.add(i, opinion.Limit)
		if d.isAnotherLevel(opinion.Choice, s.Level) {
			objections = append(objections, Objection{i, opinion.Choice})
		}
	}
	d.applyLimits(s, membersAt)
	return objections
}

// payments returns all that each agent pays: its contribution, and its tax if the rule has one.
func (s *Solution) payments() []float64 {
	if s.Taxes == nil {
		return s.Contributions
	}
	payments := slices.Clone(s.Contributions)
	for i, tax := range s.Taxes {
		payments[i] += tax
	}
	return payments
}

// reportedUnitPrice returns a member's unit price as a result shows it, which is NaN if the price is infinite.
func reportedUnitPrice(opinion economy.Opinion) float64 {
	if economy.Saturated(opinion.UnitPrice) {
		return math.NaN()
	}
	return opinion.UnitPrice + 0 // adding 0 turns −0 into 0
}

// isAnotherLevel reports whether a member's choice really differs from the level under review.
// A smooth level is known only to the tolerance, so a choice within a few tolerances is the same level.
// The choice is NaN if the member's host cannot review, and that is no objection.
func (d *Dialogue) isAnotherLevel(choice, level float64) bool {
	if math.IsNaN(choice) || choice == level {
		return false
	}
	return d.Terms.Whole() || !numeric.Within(choice, level, 4*d.Tolerance)
}

// limitCounts counts the members that reported each economy.Limit in a review.
type limitCounts struct {
	floor, endowment, belowSubsistence int
	beyondEndowment                    []int // the agents themselves, since the advice names them
}

// add counts one member's limit.
func (c *limitCounts) add(agent int, limit economy.Limit) {
	switch limit {
	case economy.AtFloor:
		c.floor++
	case economy.AtEndowment:
		c.endowment++
	case economy.BeyondEndowment:
		c.beyondEndowment = append(c.beyondEndowment, agent)
	case economy.BelowSubsistence:
		c.belowSubsistence++
	}
}

// applyLimits marks the limits that members reported as binding. If a member cannot pay
// its bill or cannot subsist, the solution becomes infeasible, with advice that says so.
func (d *Dialogue) applyLimits(s *Solution, members limitCounts) {
	if members.floor > 0 && numeric.Finite(d.Terms.Floor) {
		s.MarkBinding(MinContribution)
	}
	if members.endowment+len(members.beyondEndowment) > 0 {
		s.MarkBinding(Endowment)
	}
	if len(members.beyondEndowment) > 0 {
		s.Converged, s.Feasible = false, false
		s.Advice = d.adviseOnEndowments(s.Level, members.beyondEndowment)
	}
	if members.belowSubsistence > 0 {
		s.Converged, s.Feasible = false, false
		s.Advice = fmt.Sprintf("the rule picks a level of %.6g, which is below the subsistence level of %s; "+
			"the outcome welfare meets every such need that the group can pay for",
			s.Level, advice.Members(members.belowSubsistence))
	}
}

// ReviewUnbought shows the members a whole level that the solution does not buy, and returns what
// the last unit of that level is worth to all of them.
func (d *Dialogue) ReviewUnbought(q economy.Review) (worth float64) {
	for _, opinion := range d.askOpinions(q).All() {
		worth += opinion.UnitPrice
	}
	return worth
}
