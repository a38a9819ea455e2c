package bracket

import (
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/planner/rule/search"
)

// plan is an allocation, as a recipe that each agent applies to its own answers.
type plan struct {
	pay    mix  // gives the level and the contributions
	value  mix  // gives the price and the personal prices
	proven bool // optimal, to the tolerance

	bound, gap float64 // the most that welfare can be, and the relative gap to it
}

func (p plan) price() float64 {
	if q := p.value.price(); q > leastPrice {
		return q
	}
	return 0
}

// blends writes the plan as a settlement, with each quote once.
func (p plan) blends() []economy.Blend {
	var blends []economy.Blend
	add := func(s *sample, pay, value float64) {
		k := slices.IndexFunc(blends, func(b economy.Blend) bool { return b.Quote == s.quote() })
		switch {
		case k >= 0:
			blends[k].Pay += pay
			blends[k].Value += value
		case pay != 0 || value != 0:
			blends = append(blends, economy.Blend{Quote: s.quote(), Pay: pay, Value: value})
		}
	}
	add(p.pay.a, p.pay.wa, 0)
	add(p.pay.b, p.pay.wb, 0)
	add(p.value.a, 0, p.value.wa)
	add(p.value.b, 0, p.value.wb)
	return blends
}

// check refuses stakes that do not add up to the answers that the plan rests on.
func (p plan) check(stakes []economy.Stake, tolerance float64) error {
	var paid, valued economy.Sum
	turnover := p.pay.of(math.Abs(p.pay.a.Contribution), math.Abs(p.pay.b.Contribution))
	worth := p.value.of(p.value.a.size[level], p.value.b.size[level])
	for _, s := range stakes {
		paid.Add(s.Contribution)
		valued.Add(s.Marginal)
		turnover += math.Abs(s.Contribution)
		worth += math.Abs(s.Marginal)
	}
	slack := max(tolerance, 1e3*answerNoise)
	if want := p.pay.paid(); math.Abs(paid.Value()-want) > slack*turnover {
		return fmt.Errorf("the contributions add up to %g in the settlement, but to %g in the answers to the same quotes", paid.Value(), want)
	}
	want := p.value.of(p.value.a.Marginal, p.value.b.Marginal)
	if math.Abs(valued.Value()-want) > slack*worth && !economy.Saturated(worth) {
		return fmt.Errorf("the marginal values add up to %g in the settlement, but to %g in the answers to the same quotes", valued.Value(), want)
	}
	return nil
}

// settle turns the agents' stakes into the plan's allocation.
func (p plan) settle(terms economy.Terms, stakes []economy.Stake) Solution {
	s := Solution{Feasible: true, Level: p.pay.level(), Contributions: make([]float64, len(stakes))}
	personal := make([]float64, len(stakes))
	for i, stake := range stakes {
		s.Contributions[i], personal[i] = max(stake.Contribution, terms.Floor), stake.Marginal
	}
	cost := terms.UnitCost * s.Level
	s.Cost = cost
	if terms.Outcome != economy.Lindahl {
		p.topUp(s.Contributions, stakes, cost)
		balance(s.Contributions, cost)
		s.Certificate = &search.Certificate{Price: p.price(), Welfare: p.pay.welfare(), Gap: p.gap}
		s.Shares, s.Charges = apportion(personal, s, terms.UnitCost)
		s.SplitOpen = p.proven && p.splitOpen(terms, stakes, s)
		return s
	}

	if s.Level == 0 {
		clear(s.Contributions)
	} else {
		balance(s.Contributions, cost)
		copy(personal, s.Contributions)
		terms.UnitCost = cost
	}
	s.Shares, s.Charges = shares(personal, terms.UnitCost), make([]float64, len(stakes))
	return s
}

// topUp spreads a shortfall over the agents, each within the range of its own
// answers. Rounding leaves one where those answers dwarf the cost.
func (p plan) topUp(contributions []float64, stakes []economy.Stake, cost float64) {
	paid, received := sides(contributions)
	leeway := 0.0
	for _, stake := range stakes {
		leeway += stake.Leeway
	}
	if short := cost + received - paid; short > 0 && leeway > 0 {
		part := min(short/leeway, p.pay.wa/2, p.pay.wb/2)
		for i, stake := range stakes {
			contributions[i] += part * stake.Leeway
		}
	}
}

// splitOpen reports whether money could move between agents at no loss: two or
// more of them jump at the plan's price, and the plan stops them part-way.
func (p plan) splitOpen(terms economy.Terms, stakes []economy.Stake, s Solution) bool {
	if s.Certificate.Price == 0 {
		return len(stakes) > 1 && p.pay.paid() > terms.UnitCost*s.Level && s.Level > 0
	}
	money := turnover(s.Contributions)
	if s.Level == 0 {
		money = max(money, terms.UnitCost*terms.MaxLevel)
	}
	notable := 1e-5 * money / float64(len(stakes))
	indifferent := 0
	for _, stake := range stakes {
		if stake.Leeway*min(p.pay.wa, p.pay.wb) > notable {
			indifferent++
		}
	}
	return indifferent > 1
}
