package ask

import (
	"fmt"

	"publicgood/internal/report/account"
	"publicgood/internal/report/display"
)

// describeGroup returns what a person should know of the group before answering: who else
// takes part, and what the bylaws ask of a decision. The questionnaire itself knows neither.
func (m *Meeting) describeGroup(e *entry, s Status) (sentences []string) {
	settings, rule := m.Plan.Settings, m.inquiry.rule
	if s.IsGame() && !s.CanJoin {
		sentences = append(sentences, fmt.Sprintf("The group has %s, with you.", display.Counted(len(m.roster), "member")))
	}
	if s.Simulated > 0 {
		sentences = append(sentences, fmt.Sprintf("The computer answers for %s.", display.Counted(s.Simulated, "simulated member")))
	}
	if s.CanJoin && rule.UsesCostShares {
		sentences = append(sentences, "Your share of the cost falls if more people join.")
	}
	if rule.UsesVotes && m.votes.areUnequal {
		sentences = append(sentences, fmt.Sprintf("You have %s of all %s votes.", display.Figure(e.votes), display.Figure(m.votes.total)))
	}
	if rule.UsesVotes && settings.Majority > 0.5 {
		sentences = append(sentences, "Nothing is bought without a majority of at least "+account.PartInWords(settings.Majority)+".")
	}
	if quorum := settings.Barrier.Quorum; quorum > 0 && !s.IsGame() {
		whole := "the members"
		if rule.UsesVotes && m.votes.areUnequal {
			whole = "all votes"
		}
		sentences = append(sentences, fmt.Sprintf("For a decision, at least %s of %s must take part.", account.PartInWords(quorum), whole))
	}
	return sentences
}

// voteCount sums up the votes of a roster.
type voteCount struct {
	total      float64
	areUnequal bool
}

func (r roster) countVotes() (count voteCount) {
	for _, e := range r {
		count.total += e.votes
		count.areUnequal = count.areUnequal || e.votes != r[0].votes
	}
	return count
}
