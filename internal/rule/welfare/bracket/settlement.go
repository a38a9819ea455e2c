package bracket

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/settlement"
	"publicgood/internal/rule/solve/split"
)

// plan is an allocation, as a recipe that each agent applies to its own answers.
type plan struct {
	pay    mix  // gives the level and the contributions
	value  mix  // gives the price and the personal prices
	proven bool // optimal, to the tolerance

	bound, gap float64 // the most that welfare can be, and the relative gap to it
}

// price returns the plan's price of money. The least price that can be quoted stands for 0.
func (p plan) price() float64 {
	if q := p.value.price(); q > search.LeastPrice {
		return q
	}
	return 0
}

// blends lists the quotes of the settlement, the last question, in which each agent reports a weighted mean of its
// own answers to them. A quote has two weights. Pay is for the agent's contribution, and makes the contributions add
// up to the cost. Value is for its personal price, and makes those prices add up to the marginal cost. One pair of
// samples need not meet both conditions, so there are up to four quotes, each listed once. sums holds the group's
// earlier answer to each quote, against which the agents' reports are checked.
func (p plan) blends() (blends []economy.Blend[economy.WelfareQuote], sums []economy.Stake) {
	add := func(s *sample, pay, value float64) {
		k := slices.IndexFunc(blends, func(b economy.Blend[economy.WelfareQuote]) bool { return b.Quote == s.quote() })
		switch {
		case k >= 0:
			blends[k].Pay += pay
			blends[k].Value += value
		case pay != 0 || value != 0:
			blends = append(blends, economy.Blend[economy.WelfareQuote]{Quote: s.quote(), Pay: pay, Value: value})
			sums = append(sums, s.Stake())
		}
	}
	add(p.pay.a, p.pay.wa, 0)
	add(p.pay.b, p.pay.wb, 0)
	add(p.value.a, 0, p.value.wa)
	add(p.value.b, 0, p.value.wb)
	return blends, sums
}

// settle turns the stakes, which are each agent's own contribution and personal price under the plan, into a
// feasible solution: contributions that add up to the cost of the plan's level, with their shares and charges. The
// caller decides whether it has converged.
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
	split.ScaleToCost(s.Contributions, s.Cost)
	s.SetSharesAndCharges(settlement.PersonalPrices(stakes), c)
	s.SplitOpen = p.proven && p.splitOpen(problem, stakes, s)
	wantsMore := p.value.of(p.value.a.excess[level], p.value.b.excess[level]) > 0
	if p.proven && s.Level == problem.Terms.Top() && wantsMore {
		s.MarkBinding(search.MaxLevel)
	}
	return s
}

// topUp raises the contributions, in place, if they fall short of the cost. Rounding causes such a shortfall
// where the blended answers are far larger than the cost. Each agent pays the same fraction of its leeway, which
// is the range between its own two answers. The fraction is so small that the agent stays within that range.
func (p plan) topUp(contributions []float64, stakes economy.Answers[economy.Stake], cost float64) {
	paid, received := numeric.SumBySign(contributions)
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

// splitOpen reports whether money could move between agents with no loss of welfare. At a positive price, that needs
// two or more agents whose contributions jump at that price, and a plan that stops them part of the way through the
// jump. At a price of 0, it is enough that the agents offer more than the cost. An agent's jump shows in its stake's
// Leeway, the range between its answers to the plan's two quotes.
func (p plan) splitOpen(problem search.Problem, stakes economy.Answers[economy.Stake], s search.Solution) bool {
	if s.Certificate.Price == 0 {
		return stakes.Len() > 1 && p.pay.paid() > s.Cost && s.Level > 0
	}
	money := split.Turnover(s.Contributions)
	if s.Level == 0 {
		money = max(money, problem.Terms.UnitCost*problem.LevelScale())
	}
	const leastJump = 100 * numeric.NegligibleMoney // well above what a steep answer or rounding gives
	notable := leastJump * money / float64(stakes.Len())
	indifferent := 0
	for _, stake := range stakes.All() {
		if stake.Leeway*min(p.pay.wa, p.pay.wb) > notable {
			indifferent++
		}
	}
	return indifferent > 1
}
