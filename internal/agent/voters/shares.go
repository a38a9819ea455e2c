package voters

import (
	"math"
	"slices"
	"sync"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// purses is what a count keeps to answer economy.Shares quickly. An answer is the same to the last bit without it.
type purses struct {
	sync.Mutex
	blocs [][]bloc           // by project; nil until the first question
	kept  map[float64]*purse // by endowment: the lanes of the last question
	spare []*purse           // of lanes that have ended, for their memory
}

// A bloc is ballots that give a project the same points, and that equally many voters have cast.
type bloc struct {
	points, copies float64
	ballots        []int32
}

// A purse is the money that the voters have left in one lane.
type purse struct {
	endowment float64
	purchases []economy.Offer // those that have been paid for
	money     []float64       // by ballot: what each voter who cast it has left
}

// collect answers the probes of every lane.
func (c *count) collect(q economy.Shares, replies economy.Replies) {
	c.purses.Lock()
	defer c.purses.Unlock()
	if c.purses.blocs == nil {
		c.purses.blocs = c.formBlocs()
	}
	blocs, row := c.purses.blocs, 0
	for i, p := range c.pursesFor(q.Lanes) {
		for _, offer := range p.catchUp(q.Lanes[i]) {
			if offer.Purchase {
				p.pay(offer, blocs[offer.Project])
			} else {
				p.probe(offer.Price, blocs[offer.Project]).Write(replies.Row(row))
				row++
			}
		}
	}
}

// formBlocs sorts the supporters of each project into blocs.
func (c *count) formBlocs() [][]bloc {
	type key struct {
		support
		copies float64
	}
	blocs, indexOf := make([][]bloc, len(c.projects)), map[key]int{}
	latest := make([]int, len(c.projects)) // the bloc that a project's last supporter joined, as the next mostly does
	for ballot, supports := range c.ballots() {
		copies := c.copies[ballot]
		for _, s := range supports {
			own, at := blocs[s.project], latest[s.project]
			if own == nil || own[at].points != s.points || own[at].copies != copies {
				var known bool
				if at, known = indexOf[key{s, copies}]; !known {
					at, indexOf[key{s, copies}] = len(own), len(own)
					own = append(own, bloc{points: s.points, copies: copies})
				}
				blocs[s.project], latest[s.project] = own, at
			}
			own[at].ballots = append(own[at].ballots, int32(ballot))
		}
	}
	return blocs
}

// pursesFor returns a purse for each lane: the lane's own from the last question, if it was kept.
// The lanes beyond economy.LanesToKeep take turns with one purse.
func (c *count) pursesFor(lanes []economy.Lane) []*purse {
	byLane, earlier := make([]*purse, len(lanes)), c.purses.kept
	owners := lanes[:min(len(lanes), economy.LanesToKeep(len(c.copies)))]
	for i, lane := range owners {
		byLane[i] = earlier[lane.Endowment]
		delete(earlier, lane.Endowment)
	}
	for _, ended := range earlier {
		c.purses.spare = append(c.purses.spare, ended)
	}
	c.purses.kept = make(map[float64]*purse, len(owners))
	for i, lane := range owners {
		if byLane[i] == nil {
			byLane[i] = c.takePurse()
		}
		c.purses.kept[lane.Endowment] = byLane[i]
	}
	for i := len(owners); i < len(lanes); i++ {
		byLane[i] = byLane[i-1]
	}
	return byLane
}

// takePurse returns a spare purse, or else a new one.
func (c *count) takePurse() *purse {
	spare := c.purses.spare
	if len(spare) == 0 {
		return &purse{money: make([]float64, len(c.copies))}
	}
	c.purses.spare = spare[:len(spare)-1]
	return spare[len(spare)-1]
}

// catchUp returns the offers of a lane that the purse has yet to meet. Unless
// the lane begins as the purse did, it gives every voter the lane's endowment first.
func (p *purse) catchUp(lane economy.Lane) []economy.Offer {
	paid := len(p.purchases)
	if p.endowment == lane.Endowment && slices.Equal(p.purchases, lane.Offers[:min(paid, len(lane.Offers))]) {
		return lane.Offers[paid:]
	}
	p.endowment, p.purchases = lane.Endowment, p.purchases[:0]
	for ballot := range p.money {
		p.money[ballot] = lane.Endowment
	}
	return lane.Offers
}

// pay charges the supporters of a purchase.
func (p *purse) pay(purchase economy.Offer, supporters []bloc) {
	p.purchases = append(p.purchases, purchase)
	money := p.money
	for _, b := range supporters {
		due := float64(b.points * purchase.Price) // the conversion keeps a processor from fusing this with the subtraction
		for _, ballot := range b.ballots {
			money[ballot] = max(money[ballot]-due, 0)
		}
	}
}

// probe returns what the supporters of a project would give at a price.
func (p *purse) probe(price float64, supporters []bloc) economy.Collection {
	// Plain addition of this many numbers loses less than result.TieTolerance by a wide margin, and is much faster.
	const plainRun = 512
	var money, points numeric.Sum
	for _, b := range supporters {
		for ballots := range slices.Chunk(b.ballots, plainRun) {
			sum, short := sumBelow(p.money, ballots, b.points*price)
			money.Add(b.copies * sum)
			points.Add(b.copies * b.points * float64(len(ballots)-short))
		}
	}
	return economy.Collection{Money: min(money.Value(), economy.Huge), Points: points.Value()}
}

// sumBelow adds up and counts the amounts of money at these indices that are below a limit. Nearly all the time of
// a completion is spent here, and a branch would often be mispredicted. So it masks the bits of each amount, which
// for numbers that are not negative have the same order as the numbers.
func sumBelow(money []float64, indices []int32, limit float64) (sum float64, count int) {
	limitBits := int64(math.Float64bits(limit))
	for _, i := range indices {
		bits := int64(math.Float64bits(money[i]))
		isBelow := (bits - limitBits) >> 63 // all ones or all zeros
		sum += math.Float64frombits(uint64(bits & isBelow))
		count -= int(isBelow)
	}
	return sum, count
}
