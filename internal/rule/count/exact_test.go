package count_test

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"

	"publicgood/internal/economy"
)

// This file counts an election by the definitions, with exact fractions and every ballot in view.

// exact returns the fraction that a figure was written as, so 0.1 is a tenth.
func exact(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'f', -1, 64))
	return r
}

func plus(a, b *big.Rat) *big.Rat  { return new(big.Rat).Add(a, b) }
func minus(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func times(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func over(a, b *big.Rat) *big.Rat  { return new(big.Rat).Quo(a, b) }

func lesser(a, b *big.Rat) *big.Rat { return slices.MinFunc([]*big.Rat{a, b}, (*big.Rat).Cmp) }

func rounded(r *big.Rat) float64 {
	v, _ := r.Float64()
	return v
}

func (e election) score(project int) *big.Rat {
	sum := new(big.Rat)
	for _, ballot := range e.points {
		sum.Add(sum, exact(ballot[project]))
	}
	return sum
}

// candidates returns the projects that take part, in the order of the list.
func (e election) candidates() (projects []int) {
	for j, cost := range e.costs {
		if cost != economy.WithdrawnCost && e.score(j).Sign() > 0 {
			projects = append(projects, j)
		}
	}
	return projects
}

func (e election) fits(projects ...int) bool {
	left := exact(e.budget)
	for _, j := range projects {
		left.Sub(left, exact(e.costs[j]))
	}
	return left.Sign() >= 0
}

// exactGreedy adds to some winners. Among equal scores it takes the candidates in the order given.
func (e election) exactGreedy(counting economy.Counting, candidates, winners []int) []int {
	scores := make([]*big.Rat, len(e.costs))
	for _, j := range candidates {
		scores[j] = e.score(j)
	}
	for _, j := range slices.SortedStableFunc(slices.Values(candidates), func(j, k int) int { return scores[k].Cmp(scores[j]) }) {
		switch more := append(slices.Clip(winners), j); {
		case slices.Contains(winners, j) || scores[j].Cmp(exact(counting.MinScore)) < 0:
		case e.fits(more...):
			winners = more
		case counting.OnUnaffordable == economy.StopAtUnaffordable:
			return winners
		}
	}
	return winners
}

// course is the method of equal shares on one endowment.
type course struct {
	endowment *big.Rat
	winners   []int
	prices    []*big.Rat
	rivals    [][]int      // by purchase: the other projects that had the same rate
	money     [][]*big.Rat // by voter, before each purchase and at the end
}

// collected returns what a project's supporters give at a price, or all their money if the price is nil.
func (e election) collected(project int, money []*big.Rat, price *big.Rat) *big.Rat {
	sum := new(big.Rat)
	for i, ballot := range e.points {
		switch {
		case ballot[project] == 0:
		case price == nil:
			sum.Add(sum, money[i])
		default:
			sum.Add(sum, lesser(money[i], times(exact(ballot[project]), price)))
		}
	}
	return sum
}

// exactPrice lets the supporters run out of money one by one. It is nil if they all do before the cost is met.
func (e election) exactPrice(project int, money []*big.Rat) *big.Rat {
	type supporter struct{ money, points, limit *big.Rat }
	var supporters []supporter
	for i, ballot := range e.points {
		if ballot[project] > 0 {
			points := exact(ballot[project])
			supporters = append(supporters, supporter{money[i], points, over(money[i], points)})
		}
	}
	slices.SortFunc(supporters, func(a, b supporter) int { return a.limit.Cmp(b.limit) })
	cost, points := exact(e.costs[project]), e.score(project)
	for _, s := range supporters {
		if price := over(cost, points); price.Cmp(s.limit) <= 0 {
			return price
		}
		cost, points = minus(cost, s.money), minus(points, s.points)
	}
	return nil
}

func (e election) exactCourse(endowment *big.Rat) course {
	c, money := course{endowment: endowment}, slices.Repeat([]*big.Rat{endowment}, len(e.points))
	left := slices.DeleteFunc(e.candidates(), func(j int) bool { return !e.fits(j) })
	for {
		c.money = append(c.money, slices.Clone(money))
		rates := map[int]*big.Rat{}
		left = slices.DeleteFunc(left, func(j int) bool {
			price := e.exactPrice(j, money)
			if price != nil {
				rates[j] = over(price, exact(e.costs[j]))
			}
			return price == nil
		})
		if len(left) == 0 {
			return c
		}
		slices.SortFunc(left, func(j, k int) int {
			if order := cmp.Or(rates[j].Cmp(rates[k]), cmp.Compare(e.costs[j], e.costs[k])); order != 0 {
				return order
			}
			return cmp.Or(e.score(k).Cmp(e.score(j)), j-k)
		})
		best := left[0]
		price := times(rates[best], exact(e.costs[best]))
		left = left[1:]
		c.winners, c.prices = append(c.winners, best), append(c.prices, price)
		c.rivals = append(c.rivals, slices.DeleteFunc(slices.Clone(left), func(j int) bool { return rates[j].Cmp(rates[best]) != 0 }))
		for i, ballot := range e.points {
			money[i] = minus(money[i], lesser(money[i], times(exact(ballot[best]), price)))
		}
	}
}

// exactEqualShares returns the course that a completion keeps, and the winners after any filling by score.
func (e election) exactEqualShares(counting economy.Counting) (kept course, winners []int) {
	part := over(exact(e.budget), exact(float64(len(e.points))))
	if counting.Completion == economy.NoCompletion {
		kept = e.exactCourse(part)
		return kept, kept.winners
	}
	stopsWhenFull := counting.Completion == economy.Add1E || counting.Completion == economy.Add1EU
	isWanted := func(j int) bool {
		return !slices.Contains(kept.winners, j) && e.fits(j) && (!stopsWhenFull || e.fits(append(slices.Clip(kept.winners), j)...))
	}
	kept = e.exactCourse(new(big.Rat).SetInt(new(big.Int).Quo(part.Num(), part.Denom())))
	for slices.ContainsFunc(e.candidates(), isWanted) {
		next := e.exactCourse(plus(kept.endowment, exact(counting.Increment)))
		if !e.fits(next.winners...) {
			break
		}
		kept = next
	}
	if counting.Completion == economy.Add1U || counting.Completion == economy.Add1EU {
		return kept, e.exactGreedy(economy.Counting{}, e.candidates(), kept.winners)
	}
	return kept, kept.winners
}
