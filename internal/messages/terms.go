package messages

import (
	"slices"

	"publicgood/internal/economy"
)

var outcomes = []economy.Outcome{economy.Welfare, economy.Lindahl, economy.Voluntary, economy.Vote, economy.Clarke}

// NeedsOfOutcome lists the abilities that it takes to read an outcome's terms and its bills.
func NeedsOfOutcome(outcome economy.Outcome) []string {
	if outcome == economy.Welfare || outcome == economy.Lindahl {
		return nil
	}
	return []string{string(outcome)}
}

// TermsOf returns the Terms message for a page of members.
func TermsOf(terms economy.Terms, page economy.Weighting) Message {
	return Message{Kind: Terms, Terms: &terms, Numbers: append(slices.Clip(page.Weights), page.CostShares...)}
}

// ReadMembers returns what a Terms message says to a page of this many agents.
// The members share the memory of its Numbers.
func (m *Message) ReadMembers(agents int) (economy.Terms, economy.Weighting, *Fault) {
	if m.Terms == nil || len(m.Numbers) != agents && len(m.Numbers) != 2*agents {
		return economy.Terms{}, economy.Weighting{}, Faultf(Malformed, "want the terms and %d weights, and as many cost shares or none", agents)
	}
	if !inRange(m.Terms) || slices.ContainsFunc(m.Numbers, func(v float64) bool { return v < 0 }) {
		return economy.Terms{}, economy.Weighting{}, Faultf(OutOfRange, "the terms, a weight or a cost share are out of range")
	}
	page := economy.Weighting{Weights: m.Numbers[:agents:agents]}
	if len(m.Numbers) > agents {
		page.CostShares = m.Numbers[agents:]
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
	return slices.Contains(outcomes, t.Outcome) &&
		min(t.MaxLevel, t.UnitCost, t.FixedCost) >= 0 && t.Floor <= 0 &&
		(t.Levels == "" || t.Levels == economy.WholeLevels) &&
		!slices.ContainsFunc(t.Options, func(o economy.Option) bool { return o.Cost < 0 })
}
