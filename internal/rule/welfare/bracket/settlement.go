package bracket

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
)

// plan is an allocation, as a recipe that each agent applies to its own answers.
type plan struct {
	pay    mix  // gives the level and the contributions
	value  mix  // gives the price and the personal prices
	proven bool // optimal, to the tolerance

	bound, gap float64 // the most that welfare can be, and the relative gap to it
}

func (p plan) price() float64 {
	if q := p.value.price(); q > search.LeastPrice {
		return q
	}
	return 0
}

// blends writes the plan as a settlement, with each quote once, beside the summed answers to those quotes.
func (p plan) blends() (blends []economy.Blend[economy.WelfareQuote], sums []economy.Stake) {
	add := func(s *sample, pay, value float64) {
		k := slices.IndexFunc(blends, func(b economy.Blend[economy.WelfareQuote]) bool { return b.Quote == s.quote() })
		switch {
		case k >= 0:
			blends[k].Pay += pay
			blends[k].Value += value
		case pay != 0 || value != 0:
			blends, sums = append(blends, economy.Blend[economy.WelfareQuote]{Quote: s.quote(), Pay: pay, Value: value}), append(sums, s.Stake())
		}
	}
	add(p.pay.a, p.pay.wa, 0)
	add(p.pay.b, p.pay.wb, 0)
	add(p.value.a, 0, p.value.wa)
	add(p.value.b, 0, p.value.wb)
	return blends, sums
}

// settle turns the agents' stakes into the plan's allocation.
func (p plan) settle(problem search.Problem, stakes economy.Answers[economy.Stake]) search.Solution {
	c := problem.Terms.UnitCost
	s := search.Solution{
		Feasible: true, Level: p.pay.level(), Cost: c * p.pay.level(), Contributions: make([]float64, stakes.Len()),
		Certificate: &search.Certificate{Price: p.price(), Welfare: p.pay.welfare(), Gap: p.gap},
	}
	for i, stake := range stakes.All() {
		s.Contributions[i] = max(stake.Contribution, problem.Terms.Floor)
	}
	p.topUp(s.Contributions, stakes, s.Cost)
	search.ScaleToCost(s.Contributions, s.Cost)
	s.Apportion(search.PersonalPrices(stakes), c)
	s.SplitOpen = p.proven && p.splitOpen(problem, stakes, s)
	if p.proven && s.Level == problem.Terms.Top() && p.value.of(p.value.a.excess[level], p.value.b.excess[level]) > 0 {
		s.Bind(search.MaxLevel)
	}
	return s
}

// topUp spreads a shortfall over the agents, each within the range of its own
// answers. Rounding leaves one where those answers dwarf the cost.
func (p plan) topUp(contributions []float64, stakes economy.Answers[economy.Stake], cost float64) {
	paid, received := search.Sides(contributions)
	leeway := 0.0
	for _, stake := range stakes.All() {
		leeway += stake.Leeway
	}
	if short := cost + received - paid; short > 0 && leeway > 0 {
		part := min(short/leeway, p.pay.wa/2, p.pay.wb/2)
		for i, stake := range stakes.All() {
			contributions[i] += part * stake.Leeway
		}
	}
}

// splitOpen reports whether money could move between agents at no loss: two or
// more of them jump at the plan's price, and the plan stops them part-way.
func (p plan) splitOpen(problem search.Problem, stakes economy.Answers[economy.Stake], s search.Solution) bool {
	if s.Certificate.Price == 0 {
		return stakes.Len() > 1 && p.pay.paid() > s.Cost && s.Level > 0
	}
	money := search.Turnover(s.Contributions)
	if s.Level == 0 {
		money = max(money, problem.Terms.UnitCost*problem.Scale())
	}
	notable := 1e-5 * money / float64(stakes.Len())
	indifferent := 0
	for _, stake := range stakes.All() {
		if stake.Leeway*min(p.pay.wa, p.pay.wb) > notable {
			indifferent++
		}
	}
	return indifferent > 1
}
