package rule

import (
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/economy"
)

// Figures says which of the figures that only some rules use a scenario gives.
type Figures struct {
	Weights, CostShares, Votes, Majority bool
}

// Ignores returns a sentence for each given figure that the rule has no use for. The sentence names the
// outcomes that would use the figure, and any key that does the same job under this rule. It does not name this rule,
// so that a comparison of several rules can give it once.
func (r Rule) Ignores(given Figures) (sentences []string) {
	check := func(isGiven bool, key string, uses func(Rule) bool, hint string) {
		if isGiven && !uses(r) {
			sentences = append(sentences, fmt.Sprintf("`%s` is ignored, since it counts only under %s.%s",
				key, r.outcomesThat(uses), hint))
		}
	}
	var inPlaceOfWeight string
	if r.UsesVotes && !given.Votes {
		inPlaceOfWeight = " To give a member more say in a vote, use `votes`."
	}
	check(given.Weights, "weight", func(r Rule) bool { return r.UsesWeights }, inPlaceOfWeight)
	check(given.CostShares, "cost_share", func(r Rule) bool { return r.UsesCostShares }, "")
	check(given.Votes, "votes", func(r Rule) bool { return r.UsesVotes }, "")
	check(given.Majority, "majority", func(r Rule) bool { return r.UsesVotes }, "")
	return sentences
}

// outcomesThat lists the outcomes of the rules that meet a condition, as a scenario would choose them.
// It leaves out those of games, unless this rule is a game's.
func (r Rule) outcomesThat(condition func(Rule) bool) string {
	var choices []string
	for _, other := range table {
		choice := fmt.Sprintf("`outcome: %s`", other.Outcome)
		if condition(other) && (other.Method != economy.Play || r.Method == economy.Play) && !slices.Contains(choices, choice) {
			choices = append(choices, choice)
		}
	}
	return strings.Join(choices, " or ")
}
