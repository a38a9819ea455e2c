// Package welfare maximises the weighted sum of the members' utilities. It picks
// the quickest way that suits the problem:
//
//   - members in money, with equal weights, need only the level of greatest surplus;
//   - utilities and a unit cost go to package bracket;
//   - anything else is searched level by level, with a price of money for each.
//
// # The problem
//
// The problem is that of Kakhbod, Koo and Teneketzis, "An Efficient Tâtonnement Process for the Public Good
// Problem" (arXiv:1105.5744). With weights αᵢ, endowments wᵢ, a cap L and concave utilities Uᵢ, it is to
//
//	maximise Σ αᵢ·Uᵢ(x, tᵢ)   subject to   Σ tᵢ ≥ C(x),   0 ≤ x ≤ L,   floor ≤ tᵢ ≤ wᵢ.
//
// The solution has a price of money q, in units of welfare, and a personal price pᵢ of the good for each member.
// Where no limit binds, q = −αᵢ·∂Uᵢ/∂t, pᵢ = αᵢ·∂Uᵢ/∂x and Σpᵢ = q·C′. A member's share is pᵢ/(q·C′), and the
// shares add up to 1. Its charge is q·(share·C − tᵢ), and the charges add up to 0. With whole levels or options,
// a share is the member's part of the cost.
//
// # What a converged result proves
//
// If the answers are honest and the utilities are concave, then:
//
//   - The level is within the tolerance of an optimal level, relative to its size.
//   - The contributions are within the tolerance, relative to the cost, of the best way to pay for that level.
//     If an agent's answer jumps, they are best at a price within 10⁻¹¹ of the reported price.
//   - No feasible allocation yields more than the reported welfare plus gap·q·C. At level 0 with a unit cost, the
//     cost of the cap, or else of one unit, stands in for C. search.RelativeGap covers the case that q·C is 0.
//
// A small gap alone would fix the level only to about the gap's square root, so it never ends a search. The proofs
// hold to the precision of the answers: if marginal values hardly change with the level, their rounding moves the
// level by correspondingly more. The subgradient method proves none of this, and only estimates its gap.
package welfare

import (
	"cmp"
	"errors"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/checkpoint"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/split"
	"publicgood/internal/rule/welfare/subgradient"
)

// Accepts refuses a problem in which welfare is unbounded. That is so if transfers have no floor, and a member
// in money without an endowment weighs less than another member in money, to whom it could pay any sum.
func Accepts(p search.Problem) error {
	if t := p.Traits; !numeric.Finite(p.Terms.Floor) && t.LightestUnlimited > 0 && t.LightestUnlimited < t.Heaviest {
		return errors.New("has no optimum for members in money with unequal weights, " +
			"since each transfer to the heavier raises welfare; " +
			"set `min_contribution`, give every member an `endowment`, or make the weights equal")
	}
	return nil
}

// Solve returns the allocation of the greatest welfare, by the quickest of the three ways that suits the problem.
func Solve(d *search.Dialogue) search.Solution {
	var s search.Solution
	switch {
	case d.InMoney() && slices.Min(d.Weights) == slices.Max(d.Weights):
		s = bySurplus(d)
	case d.Traits.InMoney == 0 && hasUnitCost(d.Terms):
		s = byBracket(d)
	default:
		const noStartLevel = 0
		s = byLevel(d, d.DefaultFloor(), noStartLevel)
	}
	return review(d, s)
}

// AcceptsSubgradient refuses a problem outside the paper's model, which has
// smooth levels, a cap, a positive unit cost, and an endowment for every member.
func AcceptsSubgradient(p search.Problem) error {
	switch needs := p.Terms.Needs(); {
	case slices.Contains(needs, "no_max_level"):
		return errors.New("needs `max_level`, which is what each agent demands at the first prices")
	case slices.Contains(needs, "zero_unit_cost"):
		return errors.New("needs a `unit_cost` above 0")
	case len(needs) > 0:
		return errors.New("takes a good that is bought in any amount at a `unit_cost`, " +
			"and so cannot take `" + needs[0] + "`")
	case p.Traits.Budgeted < p.Traits.InMoney:
		return errors.New("needs an `endowment` for every member, since one in money would otherwise offer any sum")
	}
	return nil
}

// SolveBySubgradient is Solve by the paper's Algorithm 1.
func SolveBySubgradient(d *search.Dialogue) search.Solution {
	return review(d, d.Run(checkpoint.Subgradient, subgradient.New(d.Problem)))
}

// hasUnitCost reports whether the good has smooth levels, and costs a positive amount for each unit and nothing else.
func hasUnitCost(t economy.Terms) bool { return t.Extra() == nil && t.UnitCost > 0 }

// review has the members review a converged solution at its price of money,
// which adds their unit prices and the limits that bind. It returns any other solution unchanged.
func review(d *search.Dialogue, s search.Solution) search.Solution {
	if !s.Converged {
		return s
	}
	price := d.Weights[0]
	if s.Certificate != nil {
		price = s.Certificate.Price
	}
	d.Review(&s, economy.WelfareOptimum{Price: price})
	if split.Turnover(s.Contributions) == 0 && d.Terms.Floor == 0 {
		// With nothing to pay for, any low price of money will do, so the review cannot tell whether the floor binds.
		s.Binding = slices.DeleteFunc(s.Binding, func(key string) bool { return key == search.MinContribution })
		if askIfTransfersPay(d, s.Level) {
			s.MarkBinding(search.MinContribution)
		}
	}
	return s
}

// certify returns the certificate of an allocation that yields this welfare, and at most loss less than the optimum.
func certify(price, welfare, loss, cost float64) *search.Certificate {
	gap := max(search.RelativeGap(loss, welfare, price, cost), search.LeastGap)
	return &search.Certificate{Price: price, Welfare: welfare, Gap: gap}
}

// askStakes returns every agent's stake at one quote: its own contribution and personal price, of which the search
// otherwise sees only sums. Level 0 is quoted as the tiny least level, because a utility such as ln(x) has no value
// at 0.
func askStakes(d *search.Dialogue, floor, level, price float64, purpose search.Purpose) economy.Answers[economy.Stake] {
	quote := economy.WelfareQuote{Level: cmp.Or(level, d.LeastLevel()), Price: price}
	return search.Ask(d, purpose, economy.SettlementAt(floor, quote))
}

// askTotal returns the sum of the agents' answers to one quote.
func askTotal(d *search.Dialogue, floor float64, quote economy.WelfareQuote) economy.WelfareAnswer {
	return search.Ask(d, search.Round, economy.WelfareQuotes{Floor: floor, Quotes: []economy.WelfareQuote{quote}}).At(0)
}
