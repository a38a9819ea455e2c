package search

import (
	"fmt"
	"slices"

	"publicgood/internal/messages"
	"publicgood/internal/rule/advice"
	"publicgood/internal/text"
)

// describeLevel words a level for advice. With options a level is only a position in their list, so it names the option.
func (p Problem) describeLevel(level float64) string {
	if option := p.Terms.OptionAt(level); option != "" {
		return fmt.Sprintf("the option %q", option)
	}
	return fmt.Sprintf("a level of %.6g", level)
}

// DescribeMember names one agent for advice, as in `the member "ada"`.
func (p Problem) DescribeMember(agent int) string {
	if p.Names == nil {
		return "a member"
	}
	return "the member " + text.Quote(slices.Collect(p.Names)[agent])
}

// describeMembers counts some agents for advice and names the first few, as in `2 members ("ada", "bo")`.
func (p Problem) describeMembers(agents []int) string {
	if p.Names == nil {
		return advice.Members(len(agents))
	}
	all := slices.Collect(p.Names)
	names := make([]string, len(agents))
	for i, agent := range agents {
		names[i] = all[agent]
	}
	return fmt.Sprintf("%s (%s)", advice.Members(len(agents)), messages.Abridge(slices.Values(names)))
}

// adviseOnEndowments says which agents a level would bill beyond their endowments, and what can be done about that.
func (p Problem) adviseOnEndowments(level float64, agents []int) string {
	smallerPurchase := "lower `max_level`"
	if len(p.Terms.Options) > 0 {
		smallerPurchase = "remove that option"
	}
	if p.Terms.IsGame() {
		return fmt.Sprintf("the last period's moves buy %s, but would bill %s more than the `endowment` leaves to spend; raise that, or %s",
			p.describeLevel(level), p.describeMembers(agents), smallerPurchase)
	}
	return fmt.Sprintf("the rule picks %s, but would bill %s more than the `endowment` leaves to spend; "+
		"raise that, %s, or choose the outcome welfare, which keeps within it",
		p.describeLevel(level), p.describeMembers(agents), smallerPurchase)
}
