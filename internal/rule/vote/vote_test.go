package vote_test

import (
	"slices"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/ruletest"
)

func TestAVoteOverOptionsGivesItsCounts(t *testing.T) {
	out := ruletest.GroupOf(economy.Vote, 0, ruletest.Options(2, 4), ruletest.ByOption(5, 9), ruletest.ByOption(5, 1)).Solve(t)
	if want := `The votes for "a" were 2 to 0 against none, 1 to 1 against "b".`; !out.LevelOpen || !slices.Equal(out.Notes, []string{want}) {
		t.Errorf("got %+v", out)
	}
}

// knownGroups returns groups whose answers follow from closed forms.
func knownGroups() map[string]ruletest.KnownAnswer {
	ada := ruletest.Marginal("90 - Q")
	bo := ruletest.Marginal("40 - Q")
	foe := ruletest.Marginal("-10")
	return map[string]ruletest.KnownAnswer{
		"vote": {
			Group: ruletest.GroupOf(economy.Vote, 30, economy.Good{}, ada, bo, foe),
			Level: 30, Bills: []float64{300, 300, 300},
		},
		"vote, lower of two": {
			Group: ruletest.GroupOf(economy.Vote, 20, ruletest.Whole, ada, bo),
			Level: 30, Bills: []float64{300, 300},
		},
	}
}

func TestKnownGroups(t *testing.T) { ruletest.CheckKnownAnswers(t, knownGroups()) }

func TestResumesBitForBit(t *testing.T) { ruletest.CheckResuming(t, knownGroups()) }

func TestAStoredScriptStillOpens(t *testing.T) {
	ruletest.CheckStoredScript(t, knownGroups()["vote"], "testdata/state2-vote.json")
}

func TestAGroupWithNoAnswerIsToldSo(t *testing.T) {
	always := ruletest.Marginal("2")
	ruletest.CheckNoAnswers(t, map[string]ruletest.NoAnswer{
		"a majority": {
			Group:  ruletest.GroupOf(economy.Vote, 1, economy.Good{}, always),
			Failed: true, Advice: "set `max_level`",
		},
		"a cycle": {
			Group:  ruletest.GroupOf(economy.Vote, 0, ruletest.Options(3, 3, 3), ruletest.ByOption(30, 20, 10), ruletest.ByOption(10, 30, 20), ruletest.ByOption(20, 10, 30)),
			Failed: false, Advice: `"a" beats "b"`,
		},
		"a vote below subsistence": {
			Group:  ruletest.GroupOf(economy.Vote, 1, economy.Good{}, ruletest.Formula("ln(x - 40) + ln(y)", 30)),
			Failed: false, Advice: "below the subsistence level of 1 member",
		},
		"beyond an endowment": {
			Group:  ruletest.GroupOf(economy.Vote, 10, economy.Good{}, ruletest.WithEndowment(ruletest.Marginal("90 - Q"), 5)),
			Failed: false, Advice: "`endowment`",
		},
	})
}
