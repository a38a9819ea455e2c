package economy

// This file has the questions of an election. Each names a project by its index in the terms, and is answered with
// sums over a host's voters. Each stands alone, so a host needs no memory of earlier ones.

// Scoring asks for each project's score, which is the sum of the points that the voters give it.
type Scoring struct {
	Projects int // how many the terms have
}

// Shape is one row for each project.
func (q Scoring) Shape() Shape { return Shape{Rows: q.Projects, Width: 1} }

// Read reads a row of the replies.
func (Scoring) Read(row []float64) float64 { return row[0] }

// Shares asks what projects could collect from their supporters under the method of equal shares.
type Shares struct {
	Lanes []Lane
}

// Lane is one course of the method. Every voter starts it with the Endowment, and then meets the Offers in order.
type Lane struct {
	Endowment float64
	Offers    []Offer
}

// Offer asks each supporter of a project for a price for each of its points, or for all its money if that is less.
// A purchase takes that money. Any other offer is a probe, which takes nothing and is answered with a Collection.
type Offer struct {
	Project  int
	Price    float64
	Purchase bool
}

// AnyPrice is a price that no voter can pay in full, so a probe at that price finds all the supporters' money.
const AnyPrice = Huge

// MaxSharesEntries is the most lanes and offers, taken together, that fit in one message.
const MaxSharesEntries = 32_000

// LanesToKeep returns for how many lanes it is reasonable to keep the money of so many voters in memory. A host is
// much faster on a lane that it has kept from the last question, so a planner has no more than that under way.
func LanesToKeep(voters int) int {
	const (
		balances    = 1 << 24 // 128 MB
		least, most = 4, 2048
	)
	return min(max(balances/max(voters, 1), least), most)
}

// Collection is the answer to a probe.
type Collection struct {
	Money  float64 // all that is left to the supporters who cannot pay in full
	Points float64 // of the supporters who can
}

// At returns what the probe collects, given its price.
func (c Collection) At(price float64) float64 { return c.Money + c.Points*price }

// Shape is one row for each probe.
func (q Shares) Shape() Shape {
	shape := Shape{Width: 2}
	for _, lane := range q.Lanes {
		for _, offer := range lane.Offers {
			if !offer.Purchase {
				shape.Rows++
			}
		}
	}
	return shape
}

// Read reads a row of the replies.
func (Shares) Read(row []float64) Collection { return Collection{row[0], row[1]} }

// Write fills in a row of the replies.
func (c Collection) Write(row []float64) { row[0], row[1] = c.Money, c.Points }

// Market asks what the voters bid for divisible projects. A voter with the points u spreads its endowment e by the
// signals y: it bids t·uⱼ for each unit of money that is spent on project j, where t is its Rate.
//
// The replies are first each project's bids, Gⱼ = Σ t·uⱼ. Then come the slopes Hⱼₖ = −∂Gⱼ/∂yₖ for j ≤ k, row by row.
type Market struct {
	Endowment float64
	Signals   []float64 // by project
}

// maxBid is the most that a voter bids for one point. It is above 1, so that a voter who has money left over outbids the
// cost of every project that it supports. The value is part of the rule, because another would pick another equilibrium.
const maxBid = 2

// Rate returns what a voter bids for each point, given its sum of points times signals and the least points on its
// ballot. That is the rate at which the signals cost its whole endowment, unless that is above the limit. The limit is
// higher for a voter that gives less than one point, just as if all its points were scaled up.
func (q Market) Rate(signalled, leastPoints float64) (rate float64, atLimit bool) {
	if limit := maxBid / min(leastPoints, 1); limit*signalled <= q.Endowment {
		return limit, true
	}
	return q.Endowment / signalled, false
}

// Shape is one row for each project, and one for each pair of projects.
func (q Market) Shape() Shape {
	projects := len(q.Signals)
	return Shape{Rows: projects + projects*(projects+1)/2, Width: 1}
}

// SlopeRow returns the row of the replies that holds the slope of two projects, in either order.
func (q Market) SlopeRow(j, k int) int {
	j, k = min(j, k), max(j, k)
	projects := len(q.Signals)
	return projects + j*projects - j*(j+1)/2 + k
}

// Read reads a row of the replies.
func (Market) Read(row []float64) float64 { return row[0] }

// Funding shows the voters the outcome of an election, and asks for their Reception of it.
type Funding struct {
	Amounts []float64 // by project
	// Prices is set if the rule claims that the amounts are a Lindahl equilibrium, for each voter to check.
	Prices *MarketPrices
}

// MarketPrices fix every voter's prices. A voter's price for a project is its bid in the Market,
// divided by the project's Bids if those are above 1.
type MarketPrices struct {
	Market
	Bids []float64 // by project
}

// EquilibriumSlack is the relative error that the check of a Lindahl equilibrium among projects allows.
const EquilibriumSlack = 1e-6

// Reception counts voters by what a Funding means to them. The last two counts are 0 if it has no Prices.
type Reception struct {
	Unserved     float64 // they support no project that is funded
	Overcharged  float64 // at their prices, the amounts cost more than their endowment
	Dissatisfied float64 // at their prices, their endowment would buy amounts that they like better
}

// Shape is one row.
func (Funding) Shape() Shape { return Shape{Rows: 1, Width: 3} }

// Read reads the row of the replies.
func (Funding) Read(row []float64) Reception { return Reception{row[0], row[1], row[2]} }

// Write fills in the row of the replies.
func (r Reception) Write(row []float64) {
	row[0], row[1], row[2] = r.Unserved, r.Overcharged, r.Dissatisfied
}
