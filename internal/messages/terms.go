package messages

import (
	"slices"

	"publicgood/internal/economy"
)

var outcomes = []economy.Outcome{
	economy.Welfare, economy.Lindahl, economy.Voluntary, economy.Vote, economy.Clarke,
	economy.GrovesLedyard, economy.Greedy, economy.EqualShares,
}

// NeedsOfOutcome lists the abilities that it takes to read an outcome's terms and its bills.
func NeedsOfOutcome(outcome economy.Outcome) []string {
	if outcome == economy.Welfare || outcome == economy.Lindahl {
		return nil
	}
	return []string{string(outcome)}
}

// CountsVotes is the ability of a host that reads its agents' votes in the terms, and counts them in a ballot.
const CountsVotes = "votes"

// TermsOf returns the Terms message for a page of members. The body has a block of weights, then one of
// cost shares, then one of votes. It ends after the last block that the page has.
func TermsOf(terms economy.Terms, page economy.Weighting) Message {
	if page.Votes != nil && page.CostShares == nil {
		page.CostShares = slices.Repeat([]float64{1}, len(page.Votes))
	}
	return Message{Kind: Terms, Terms: &terms, Numbers: slices.Concat(page.Weights, page.CostShares, page.Votes)}
}

// ReadMembers returns what a Terms message says to a page of this many agents.
// The members share the memory of its Numbers.
func (m *Message) ReadMembers(agents int) (economy.Terms, economy.Weighting, *Fault) {
	if m.Terms == nil || !slices.Contains([]int{agents, 2 * agents, 3 * agents}, len(m.Numbers)) {
		return economy.Terms{}, economy.Weighting{}, Faultf(Malformed,
			"want the terms and %d weights, which as many cost shares and then as many votes may follow", agents)
	}
	if !inRange(m.Terms) || slices.ContainsFunc(m.Numbers, func(v float64) bool { return v < 0 }) {
		return economy.Terms{}, economy.Weighting{}, Faultf(OutOfRange, "the terms, a weight, a cost share or votes are out of range")
	}
	page := economy.Weighting{Weights: m.Numbers[:agents:agents]}
	if len(m.Numbers) > agents {
		page.CostShares = m.Numbers[agents : 2*agents : 2*agents]
	}
	if len(m.Numbers) > 2*agents {
		page.Votes = m.Numbers[2*agents:]
	}
	return *m.Terms, page, nil
}

// ReadTraits returns what a Ready says of a host that has this many agents in the run.
func (m *Message) ReadTraits(agents int) (economy.Traits, *Fault) {
	t := m.Traits
	switch {
	case t == nil:
		return economy.Traits{}, nil
	case t.Budgeted < 0 || t.Budgeted > t.InMoney || t.InMoney > agents:
		return *t, Faultf(OutOfRange, "the traits need 0 ≤ budgeted ≤ in_money ≤ %d, the host's agents in the run", agents)
	case !isCount(t.RisesUntil, economy.MaxRisesUntil):
		return *t, Faultf(OutOfRange, "rises_until must be a whole number from 0 to %d", economy.MaxRisesUntil)
	case t.LightestUnlimited < 0 || t.LightestUnlimited > t.Heaviest:
		return *t, Faultf(OutOfRange, "the traits need 0 ≤ lightest_unlimited ≤ heaviest")
	}
	return *t, nil
}

func inRange(t *economy.Terms) bool {
	return slices.Contains(outcomes, t.Outcome) && electionInRange(t.Election) &&
		min(t.MaxLevel, t.UnitCost, t.FixedCost) >= 0 && t.Floor <= 0 &&
		t.Periods >= 0 && t.Periods <= economy.MaxPeriods && t.Penalty >= 0 &&
		(t.Outcome != economy.GrovesLedyard || t.IsGame() && t.Penalty > 0) &&
		(t.Levels == "" || t.Levels == economy.WholeLevels) &&
		!slices.ContainsFunc(t.Options, func(o economy.Option) bool { return o.Cost < 0 })
}
