package voluntary_test

import (
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/ruletest"
)

// The second member alone buys option b, which the first would then turn into a, and the second undo.
func TestAMemberWhoGivesNothingMayPayForADearerOption(t *testing.T) {
	out := ruletest.GroupOf(economy.Voluntary, 0, ruletest.Options(16, 10), ruletest.ByOption(11, 3), ruletest.ByOption(0, 12)).Solve(t)
	if out.Converged || !strings.Contains(out.Advice, "no equilibrium was found") {
		t.Errorf("got %+v", out)
	}
}

// knownGroups returns groups whose answers follow from closed forms.
func knownGroups() map[string]ruletest.KnownAnswer {
	ada := ruletest.Marginal("90 - Q")
	bo := ruletest.Marginal("40 - Q")
	return map[string]ruletest.KnownAnswer{
		"voluntary": {
			Group: ruletest.GroupOf(economy.Voluntary, 50, economy.Good{}, ada, bo, ada),
			Level: 40, Bills: []float64{1000, 0, 1000},
		},
		"voluntary, free": {
			Group: ruletest.GroupOf(economy.Voluntary, 0, economy.Good{}, ada, bo),
			Level: 90, Bills: []float64{0, 0},
		},
		"voluntary, utilities": {
			Group: ruletest.GroupOf(economy.Voluntary, 1, economy.Good{}, ruletest.LogSpec(60, 2, 3), ruletest.LogSpec(60, 2, 3)),
			Level: 30, Bills: []float64{15, 15},
		},
		"voluntary, fixed cost": {
			Group: ruletest.GroupOf(economy.Voluntary, 50, economy.Good{FixedCost: 700}, ada, bo),
			Level: 40, Bills: []float64{2700, 0},
		},
		"voluntary, nobody does": {
			Group: ruletest.GroupOf(economy.Voluntary, 50, economy.Good{FixedCost: 900}, ada, ada),
			Bills: []float64{0, 0},
		},
		"voluntary, an option": {
			Group: ruletest.GroupOf(economy.Voluntary, 0, ruletest.Options(10, 100), ruletest.ByOption(20, 50), ruletest.ByOption(5, 50)),
			Level: 1, Bills: []float64{10, 0},
		},
		"voluntary, a free option": {
			Group: ruletest.GroupOf(economy.Voluntary, 0, ruletest.Options(0, 100), ruletest.ByOption(50, 120)),
			Level: 1, Bills: []float64{0},
		},
		"voluntary, a unit that a budget bars": {
			Group: ruletest.GroupOf(economy.Voluntary, 10, ruletest.Whole, ruletest.WithEndowment(ruletest.Marginal("", 20, 15), 12)),
			Level: 1, Bills: []float64{10}, Binding: "endowment",
		},
		"voluntary, an option that a budget bars": {
			Group: ruletest.GroupOf(economy.Voluntary, 0, ruletest.Options(100), ruletest.WithEndowment(ruletest.ByOption(150), 60)),
			Bills: []float64{0}, Binding: "endowment",
		},
		"voluntary, a fixed cost that a budget bars": {
			Group: ruletest.GroupOf(economy.Voluntary, 10, economy.Good{FixedCost: 50}, ruletest.WithEndowment(ruletest.Marginal("40 - x"), 40)),
			Bills: []float64{0}, Binding: "endowment",
		},
	}
}

func TestKnownGroups(t *testing.T) { ruletest.CheckKnownAnswers(t, knownGroups()) }

func TestResumesBitForBit(t *testing.T) { ruletest.CheckResuming(t, knownGroups()) }

func TestAStoredScriptStillOpens(t *testing.T) {
	ruletest.CheckStoredScript(t, knownGroups()["voluntary"], "testdata/state2-voluntary.json")
}

func TestAGroupWithNoAnswerIsToldSo(t *testing.T) {
	always := ruletest.Marginal("2")
	ruletest.CheckNoAnswers(t, map[string]ruletest.NoAnswer{
		"a giver without end": {
			Group:  ruletest.GroupOf(economy.Voluntary, 1, economy.Good{}, always),
			Failed: true, Advice: "set `max_level`",
		},
		"gifts below subsistence": {
			Group:  ruletest.GroupOf(economy.Voluntary, 1, ruletest.Whole, ruletest.Formula("ln(x - 40) + ln(y)", 30)),
			Failed: false, Advice: "below the subsistence level of 1 member",
		},
	})
}
