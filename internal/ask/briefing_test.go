package ask

import (
	"slices"
	"testing"
)

func TestAPersonIsToldOfTheBylawsAndOfSimulatedMembers(t *testing.T) {
	m := begin(t, `outcome: vote
majority: 2/3
options: [{name: lift, cost: 90}]
agents: [{name: ada, votes: 70}, {name: bo, votes: 20}, {name: robot, votes: 10, benefit: 50}]`, PlanOptions{})
	view, err := m.Member(m.token("ada"))
	must(t, err)
	for _, sentence := range []string{
		"The computer answers for 1 simulated member.", "You have 70 of all 100 votes.",
		"Nothing is bought without a majority of at least two thirds.", "For a decision, at least half of all votes must take part.",
	} {
		if !slices.Contains(view.Sheet.Explanation, sentence) {
			t.Errorf("%q lacks %q", view.Sheet.Explanation, sentence)
		}
	}
}
