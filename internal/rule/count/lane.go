package count

import (
	"cmp"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// probesPerRound is how many projects a lane asks about at once. More would save few rounds, and cost the hosts time.
const probesPerRound = 4

// A lane is the method of equal shares at work on one endowment.
//
// A project's price is the least r at which it collects its cost c, when each supporter pays r for each of its points
// or else all that it has left. The method buys the project with the least r/c, and repeats until none has a price.
//
// What a project collects is concave and piecewise linear in r. A probe gives the piece at r, as S + K·r. So
// Newton's step to (c − S)/K never passes the price, and it stays put exactly at the price. Purchases only raise
// prices, so every step remains a lower bound, and only the projects with the lowest bounds need another probe.
type lane struct {
	step      int     // of the completion
	bounds    []bound // of the projects that may yet be bought, by rising rate
	purchases []purchase
	spent     float64
	// closestCall is the least relative difference that has decided anything and was no tie, or 1 if that is less.
	closestCall float64
}

// A bound is a lower bound on a project's price.
type bound struct {
	project     int
	price, rate float64 // the rate is the price over the cost
	exact       bool    // it is the price, until the next purchase
}

// A purchase is a project that a lane has bought.
type purchase struct {
	project int
	price   float64
	rivals  []int // the projects that had the same rate, in the order of the tie-break
}

// newLane starts a lane. No price is below the one at which all supporters pay in full.
func (c *contest) newLane(step int, contenders []int) *lane {
	l := &lane{step: step, closestCall: 1, bounds: make([]bound, len(contenders))}
	for i, j := range contenders { // they are in the order of falling score, and so of rising rate
		p := &c.Projects[j]
		l.bounds[i] = bound{project: j, price: p.Cost / p.Score, rate: 1 / p.Score}
	}
	return l
}

// ended reports whether the lane buys nothing more.
func (l *lane) ended() bool { return len(l.bounds) == 0 }

// undecided returns the indices of the first few bounds that must be probed before
// the next purchase: those that are not exact, and could beat or tie the best exact one.
func (l *lane) undecided() (indices []int) {
	limit := math.Inf(1)
	for i := 0; i < len(l.bounds) && l.bounds[i].rate <= limit && len(indices) < probesPerRound; i++ {
		if b := l.bounds[i]; b.exact {
			limit = min(limit, tiedUpTo(b.rate))
		} else {
			indices = append(indices, i)
		}
	}
	return indices
}

// tiedUpTo returns the greatest figure that counts as equal to v.
func tiedUpTo(v float64) float64 { return v * (1 + result.TieTolerance) }

// appendOffers appends what the lane asks next: its purchases so far, and then its probes.
func (l *lane) appendOffers(offers []economy.Offer) []economy.Offer {
	for _, p := range l.purchases {
		offers = append(offers, economy.Offer{Project: p.project, Price: p.price, Purchase: true})
	}
	for _, i := range l.undecided() {
		offers = append(offers, economy.Offer{Project: l.bounds[i].project, Price: l.bounds[i].price})
	}
	return offers
}

// observe takes the answers to the lane's probes, which start at a row, and makes a purchase if they decide one.
// It returns the row after its own.
func (l *lane) observe(c *contest, answers economy.Answers[economy.Collection], row int) int {
	probed := l.undecided()
	for k, i := range slices.Backward(probed) { // a bound only moves back, so the earlier indices stay valid
		l.raise(i, c.Projects[l.bounds[i].project].Cost, answers.At(row+k))
	}
	if !l.ended() && len(l.undecided()) == 0 {
		l.buyBest(c)
	}
	return row + len(probed)
}

// raise takes Newton's step for the bound at an index, or removes the bound if its project can never collect its cost.
func (l *lane) raise(i int, cost float64, collection economy.Collection) {
	b := l.bounds[i]
	if collection.Points == 0 && tiedUpTo(collection.Money) < cost {
		l.closestCall = min(l.closestCall, 1-collection.Money/cost)
		l.bounds = slices.Delete(l.bounds, i, i+1)
		return
	}
	next := (cost - collection.Money) / collection.Points
	if collection.Points == 0 || next <= b.price {
		l.bounds[i].exact = true
		return
	}
	b.price, b.rate = next, next/cost
	for ; i+1 < len(l.bounds) && l.bounds[i+1].rate < b.rate; i++ {
		l.bounds[i] = l.bounds[i+1]
	}
	l.bounds[i] = b
}

// buyBest buys the project with the least rate. The bounds that share that rate must be exact.
func (l *lane) buyBest(c *contest) {
	least, tied := l.bounds[0].rate, 1
	for tied < len(l.bounds) && l.bounds[tied].rate <= tiedUpTo(least) {
		tied++
	}
	if tied < len(l.bounds) {
		l.closestCall = min(l.closestCall, 1-least/l.bounds[tied].rate)
	}
	ranked := slices.SortedFunc(slices.Values(l.bounds[:tied]), func(a, b bound) int {
		order, _ := c.breakTie(a.project, b.project)
		return order
	})
	bought := purchase{project: ranked[0].project, price: ranked[0].price}
	for _, rival := range ranked[1:] {
		bought.rivals = append(bought.rivals, rival.project)
	}
	l.purchases, l.spent = append(l.purchases, bought), l.spent+c.Projects[bought.project].Cost
	l.bounds = slices.DeleteFunc(l.bounds, func(b bound) bool { return b.project == bought.project })
	for i := range l.bounds {
		l.bounds[i].exact = false
	}
}

// breakTie orders two projects that have the same rate, and says by what.
func (c *contest) breakTie(j, k int) (order int, by result.TieBreak) {
	switch first, second := &c.Projects[j], &c.Projects[k]; {
	case first.Cost != second.Cost:
		return cmp.Compare(first.Cost, second.Cost), result.LowerCost
	case first.Score != second.Score:
		return cmp.Compare(second.Score, first.Score), result.HigherScore
	}
	return cmp.Compare(j, k), result.ListOrder
}

// has reports whether the lane has bought a project.
func (l *lane) has(project int) bool {
	return slices.ContainsFunc(l.purchases, func(p purchase) bool { return p.project == project })
}
