package clarke_test

import (
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/ruletest"
)

// knownGroups returns groups whose answers follow from closed forms.
func knownGroups() map[string]ruletest.KnownAnswer {
	ada := ruletest.Marginal("90 - Q")
	bo := ruletest.Marginal("40 - Q")
	return map[string]ruletest.KnownAnswer{
		"clarke": {
			Group: ruletest.GroupOf(economy.Clarke, 100, economy.Good{}, ada, bo),
			Level: 15, Bills: []float64{750, 750}, Taxes: []float64{262.5, 312.5},
		},
		// Alone, the second would stop at one unit and gain 7, not 4. Its third value is beyond the cap.
		"clarke, a rise beyond the cap": {
			Group: ruletest.GroupOf(economy.Clarke, 6, ruletest.Whole, ruletest.Marginal("", 9, 8, 7), ruletest.Marginal("", 10, 0, 12)).UpTo(2),
			Level: 2, Bills: []float64{6, 6}, Taxes: []float64{3, 0}, Binding: "max_level",
		},
		// The others' surplus is 2a·√x − 2x, with a = 14 or 8. It peaks at a²/2, and is 12a − 72 at level 36.
		"clarke, curved": {
			Group: ruletest.GroupOf(economy.Clarke, 3, economy.Good{},
				ruletest.Marginal("4/sqrt(x)"), ruletest.Marginal("4/sqrt(x)"), ruletest.Marginal("10/sqrt(x)")),
			Level: 36, Bills: []float64{36, 36, 36}, Taxes: []float64{2, 2, 8},
		},
		"clarke, alone": {
			Group: ruletest.GroupOf(economy.Clarke, 50, economy.Good{}, ada),
			Level: 40, Bills: []float64{2000}, Taxes: []float64{0},
		},
		"clarke, option": {
			Group: ruletest.GroupOf(economy.Clarke, 0, ruletest.Options(300), ruletest.ByOption(50), ruletest.ByOption(50), ruletest.ByOption(250)),
			Level: 1, Bills: []float64{100, 100, 100}, Taxes: []float64{0, 0, 100},
		},
	}
}

func TestKnownGroups(t *testing.T) { ruletest.CheckKnownAnswers(t, knownGroups()) }

func TestResumesBitForBit(t *testing.T) { ruletest.CheckResuming(t, knownGroups()) }

func TestAStoredScriptStillOpens(t *testing.T) {
	ruletest.CheckStoredScript(t, knownGroups()["clarke"], "testdata/state2-clarke.json")
	// This one holds the answers about levels that an earlier release chose.
	ruletest.CheckStoredScript(t, knownGroups()["clarke, curved"], "testdata/state2-clarke-taxes.json")
}

func TestAGroupWithNoAnswerIsToldSo(t *testing.T) {
	always := ruletest.Marginal("2")
	ruletest.CheckNoAnswers(t, map[string]ruletest.NoAnswer{
		"whole units": {
			Group:  ruletest.GroupOf(economy.Clarke, 1, ruletest.Whole, always),
			Failed: true, Advice: "set `max_level`",
		},
		"the others without it": {
			Group:  ruletest.GroupOf(economy.Clarke, 2, economy.Good{}, always, ruletest.Marginal("9 - Q")),
			Failed: true, Advice: "without one of the members",
		},
		"the others, by a wish that fades": {
			Group:  ruletest.GroupOf(economy.Clarke, 3, economy.Good{}, always, ruletest.Marginal("14/sqrt(x)"), ruletest.Marginal("10/x")),
			Failed: true, Advice: "without one of the members",
		},
		"the others, by a wish that fades faster": {
			Group:  ruletest.GroupOf(economy.Clarke, 3, economy.Good{}, always, ruletest.Marginal("0"), ruletest.Marginal("10/x")),
			Failed: true, Advice: "without one of the members",
		},
	})
}
