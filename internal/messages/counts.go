package messages

import (
	"math"
	"slices"

	"publicgood/internal/economy"
)

// The kinds of question in an election.
const (
	Tally   Kind = "tally"
	Shares  Kind = "shares"
	Market  Kind = "market"
	Funding Kind = "funding"
)

var (
	tallyLayout = layout{
		kind: Tally, reply: Rows, forProjects: true, columns: []string{"score"},
		read: func(q Question, terms *economy.Terms) (economy.Question, *Fault) {
			return economy.Scoring{Projects: len(terms.Projects)}, checkFigures(q.List, 0)
		},
		flaw: func(row []float64, _ float64, _ *Question, _ *economy.Terms) string {
			return unless(row[0] >= 0, "a score is negative")
		},
	}
	sharesLayout = layout{
		kind: Shares, reply: Rows, forProjects: true, columns: []string{"money", "points"},
		read: readShares,
		flaw: func(row []float64, _ float64, _ *Question, _ *economy.Terms) string {
			c := economy.Shares{}.Read(row)
			return unless(c.Money >= 0 && c.Points >= 0, "a sum of money or of points is negative")
		},
	}
	marketLayout = layout{
		kind: Market, reply: Rows, forProjects: true, columns: []string{"sum"},
		read: func(q Question, terms *economy.Terms) (economy.Question, *Fault) {
			if fault := checkFigures(q.List, 1+len(terms.Projects)); fault != nil {
				return nil, fault
			}
			return economy.Market{Endowment: q.List[0], Signals: q.List[1:]}, nil
		},
		flaw: func(row []float64, _ float64, _ *Question, _ *economy.Terms) string {
			return unless(row[0] >= 0, "a sum of bids or of slopes is negative")
		},
	}
	fundingLayout = layout{
		kind: Funding, reply: Rows, forProjects: true, columns: []string{"unserved", "overcharged", "dissatisfied"},
		read: readFunding,
		flaw: func(row []float64, agents float64, _ *Question, _ *economy.Terms) string {
			miscounted := slices.ContainsFunc(row, func(voters float64) bool { return !isCount(voters, agents) })
			return unless(!miscounted, "a count of voters is not whole, or is more than the host has")
		},
	}
)

// checkFigures refuses a body that does not have exactly so many numbers, each from 0 to economy.Huge.
func checkFigures(list []float64, count int) *Fault {
	if len(list) != count {
		return Faultf(Malformed, "the body has %d numbers, want %d", len(list), count)
	}
	if at := slices.IndexFunc(list, func(v float64) bool { return v < 0 || v > economy.Huge }); at >= 0 {
		return Faultf(OutOfRange, "number %d of the body is negative, or beyond %g", at, economy.Huge)
	}
	return nil
}

// flattenShares writes pairs. (0, e) begins a lane with the endowment e. For the project with the
// number j, counted from 1, (j, r) is a purchase at the price r, and (−j, r) is a probe.
func flattenShares(q economy.Shares) []float64 {
	entries := len(q.Lanes)
	for _, lane := range q.Lanes {
		entries += len(lane.Offers)
	}
	list := make([]float64, 0, 2*entries)
	for _, lane := range q.Lanes {
		list = append(list, 0, lane.Endowment)
		for _, offer := range lane.Offers {
			number := float64(offer.Project + 1)
			if !offer.Purchase {
				number = -number
			}
			list = append(list, number, offer.Price)
		}
	}
	return list
}

func readShares(q Question, terms *economy.Terms) (economy.Question, *Fault) {
	if len(q.List) == 0 || len(q.List) > 2*economy.MaxSharesEntries || len(q.List)%2 != 0 || q.List[0] != 0 {
		return nil, Faultf(Malformed, "want 1 to %d pairs of numbers, of which the first begins a lane", economy.MaxSharesEntries)
	}
	var lanes []economy.Lane
	offers := make([]economy.Offer, 0, len(q.List)/2) // the lanes share its memory
	for i := 0; i < len(q.List); i += 2 {
		switch number, money := q.List[i], q.List[i+1]; {
		case money < 0 || money > economy.Huge:
			return nil, Faultf(OutOfRange, "an endowment or a price is negative, or beyond %g", economy.Huge)
		case !isCount(math.Abs(number), float64(len(terms.Projects))):
			return nil, Faultf(OutOfRange, "there is no project %g", math.Abs(number))
		case number == 0:
			lanes, offers = append(lanes, economy.Lane{Endowment: money}), offers[len(offers):]
		default:
			offers = append(offers, economy.Offer{Project: int(math.Abs(number)) - 1, Price: money, Purchase: number > 0})
			lanes[len(lanes)-1].Offers = offers
		}
	}
	return economy.Shares{Lanes: lanes}, nil
}

func flattenMarket(q economy.Market) []float64 { return append([]float64{q.Endowment}, q.Signals...) }

// flattenFunding writes the amounts. If there are prices, the body of their market and then their bids follow.
func flattenFunding(q economy.Funding) []float64 {
	if q.Prices == nil {
		return q.Amounts
	}
	return slices.Concat(q.Amounts, flattenMarket(q.Prices.Market), q.Prices.Bids)
}

func readFunding(q Question, terms *economy.Terms) (economy.Question, *Fault) {
	projects := len(terms.Projects)
	if len(q.List) <= projects {
		return economy.Funding{Amounts: q.List}, checkFigures(q.List, projects)
	}
	if fault := checkFigures(q.List, 3*projects+1); fault != nil {
		return nil, fault
	}
	amounts, rest := q.List[:projects], q.List[projects:]
	market := economy.Market{Endowment: rest[0], Signals: rest[1 : 1+projects]}
	return economy.Funding{Amounts: amounts, Prices: &economy.MarketPrices{Market: market, Bids: rest[1+projects:]}}, nil
}

// electionInRange reports whether the terms of an election are valid, as the zero value is.
func electionInRange(e economy.Election) bool {
	return e.Budget >= 0 && len(e.Projects) <= economy.MaxProjects &&
		!slices.ContainsFunc(e.Projects, func(p economy.Project) bool { return p.Cost <= 0 })
}
