// Package welfare maximises the weighted sum of the members' utilities. It picks
// the quickest way that suits the problem:
//
//   - members in money, with equal weights, need only the level of greatest surplus;
//   - utilities and a unit cost go to package bracket;
//   - anything else is searched level by level, with a price of money for each.
package welfare

import (
	"errors"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/crossing"
	"publicgood/internal/rule/welfare/bracket"
	"publicgood/internal/rule/welfare/subgradient"
)

// Accepts refuses a problem in which moving money raises welfare without end.
func Accepts(p search.Problem) error {
	if t := p.Traits; !numeric.Finite(p.Terms.Floor) && t.LightestUnlimited > 0 && t.LightestUnlimited < t.Heaviest {
		return errors.New("has no optimum for members in money with unequal weights, since each transfer to the heavier raises welfare; " +
			"set `min_contribution`, give every member an `endowment`, or make the weights equal")
	}
	return nil
}

// Solve returns the allocation of the greatest welfare.
func Solve(d *search.Dialogue) search.Solution {
	var s search.Solution
	switch {
	case d.InMoney() && slices.Min(d.Weights) == slices.Max(d.Weights):
		s = bySurplus(d)
	case d.Traits.InMoney == 0 && hasUnitCost(d.Terms):
		s = byBracket(d)
	default:
		s = byLevel(d, d.WorkingFloor(d.Cost.At(d.Scale())), 0)
	}
	return review(d, s)
}

// AcceptsSubgradient refuses what the paper's model has no place for.
func AcceptsSubgradient(p search.Problem) error {
	switch needs := p.Terms.Needs(); {
	case slices.Contains(needs, "no_max_level"):
		return errors.New("needs `max_level`, which is what each agent demands at the first prices")
	case slices.Contains(needs, "zero_unit_cost"):
		return errors.New("needs a `unit_cost` above 0")
	case len(needs) > 0:
		return errors.New("takes a good that is bought in any amount at a `unit_cost`, and so cannot take `" + needs[0] + "`")
	case p.Traits.Budgeted < p.Traits.InMoney:
		return errors.New("needs an `endowment` for every member, since one in money would otherwise offer any sum")
	}
	return nil
}

// SolveBySubgradient is Solve by the paper's Algorithm 1.
func SolveBySubgradient(d *search.Dialogue) search.Solution {
	return review(d, d.Run(subgradient.New(d.Problem)))
}

func hasUnitCost(t economy.Terms) bool { return t.Extra() == nil && t.UnitCost > 0 }

func review(d *search.Dialogue, s search.Solution) search.Solution {
	if !s.Converged {
		return s
	}
	price := d.Weights[0]
	if s.Certificate != nil {
		price = s.Certificate.Price
	}
	d.Review(&s, economy.WelfareOptimum{Price: price})
	if search.Turnover(s.Contributions) == 0 {
		// With nothing to pay for, any low price of money will do, and makes the floor seem to bind.
		s.Binding = slices.DeleteFunc(s.Binding, func(key string) bool { return key == search.MinContribution })
	}
	return s
}

func byBracket(d *search.Dialogue) search.Solution {
	method := bracket.New(d.Problem)
	s := d.Run(method)
	d.Offer(s)
	switch {
	case method.Stuck():
		if finer := byLevel(d, method.Floor(), s.Level); finer.Converged {
			return finer
		}
		return s
	case !s.Converged:
		return s
	case s.Level == d.Terms.Top() && !d.Terms.Capped():
		d.StopWithoutEnd("the group wants")
	}

	lower, higher := ties(d, s, method.Floor(), method.PayingPrice())
	if lower {
		return byLevel(d, method.Floor(), s.Level)
	}
	s.LevelOpen = higher
	if s.SplitOpen && s.Certificate.Price > 0 {
		unitPrices := slices.Clone(s.Shares)
		for i := range unitPrices {
			unitPrices[i] *= d.Terms.UnitCost
		}
		resplit(d, &s, unitPrices, method.Floor(), method.PayingPrice())
	}
	return s
}

// ties reports whether a level a little lower than an optimum's, or a little higher,
// is optimal too. If it is, the same price of money pays for it and supports it.
func ties(d *search.Dialogue, s search.Solution, floor, paying float64) (lower, higher bool) {
	levels := []float64{max(s.Level*(1-crossing.Apart), d.LeastLevel()), min(s.Level*(1+crossing.Apart), d.Terms.Top())}
	if s.Level == 0 {
		levels[1] = crossing.Apart * d.Scale()
	}
	q := economy.WelfareQuotes{Floor: floor}
	for _, level := range levels {
		for _, price := range around(paying) {
			q.Quotes = append(q.Quotes, economy.WelfareQuote{Level: level, Price: price})
		}
	}
	answers := search.Ask(d, search.Check, q)
	optimal := func(k int) bool {
		cheap, dear, cost := answers.At(2*k), answers.At(2*k+1), d.Cost.At(levels[k])
		ofCheap, ofDear := crossing.Weights(cost-cheap.Contribution, cost-dear.Contribution)
		paid := dear.Contribution >= cost && (cheap.Contribution <= cost || s.Certificate.Price == 0)
		marginal, marginalCost := ofCheap*cheap.Marginal+ofDear*dear.Marginal, min(paying, 2*s.Certificate.Price)*d.Terms.UnitCost
		return paid && (numeric.Within(marginal, marginalCost, 1e2*numeric.AnswerNoise) || marginalCost == 0 && marginal < 1e3*search.LeastPrice && marginal >= 0)
	}
	return s.Level > 0 && optimal(0), s.Level < d.Terms.Top() && optimal(1)
}

// around returns prices on both sides of q, far enough to be beyond any jump that lies at it.
func around(q float64) [2]float64 {
	q = max(q, search.LeastPrice)
	return [2]float64{q * (1 - 4*numeric.AnswerNoise), q * (1 + 4*numeric.AnswerNoise)}
}
