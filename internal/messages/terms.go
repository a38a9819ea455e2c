package messages

import (
	"slices"

	"publicgood/internal/economy"
)

// TermsOf returns the Terms message for a page of members.
func TermsOf(terms economy.Terms, page economy.Members) Message {
	return Message{Kind: Terms, Terms: &terms, Numbers: append(slices.Clip(page.Weights), page.CostShares...)}
}

// ReadMembers returns what a Terms message says to a page of this many agents.
// The members share the memory of its Numbers.
func (m *Message) ReadMembers(agents int) (economy.Terms, economy.Members, *Fault) {
	if m.Terms == nil || len(m.Numbers) != agents && len(m.Numbers) != 2*agents {
		return economy.Terms{}, economy.Members{}, Faultf(Malformed, "want the terms and %d weights, and as many cost shares or none", agents)
	}
	if !inRange(m.Terms) || slices.ContainsFunc(m.Numbers, func(v float64) bool { return v < 0 }) {
		return economy.Terms{}, economy.Members{}, Faultf(OutOfRange, "the terms, a weight or a cost share are out of range")
	}
	page := economy.Members{Weights: m.Numbers[:agents:agents]}
	if len(m.Numbers) > agents {
		page.CostShares = m.Numbers[agents:]
	}
	return *m.Terms, page, nil
}

// ReadTerms is ReadMembers for a host that needs only the weights, which are the first Numbers.
func (m *Message) ReadTerms(agents int) (economy.Terms, *Fault) {
	terms, _, fault := m.ReadMembers(agents)
	return terms, fault
}

func inRange(t *economy.Terms) bool {
	outcomes := []economy.Outcome{economy.Welfare, economy.Lindahl, economy.Voluntary, economy.Vote, economy.Clarke}
	return slices.Contains(outcomes, t.Outcome) &&
		min(t.MaxLevel, t.UnitCost, t.FixedCost) >= 0 && t.Floor <= 0 &&
		(t.Levels == "" || t.Levels == economy.WholeLevels) &&
		!slices.ContainsFunc(t.Options, func(o economy.Option) bool { return o.Cost < 0 })
}
