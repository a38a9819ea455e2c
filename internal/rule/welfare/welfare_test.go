package welfare_test

import (
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/ruletest"
)

// knownGroups returns groups whose answers follow from closed forms.
func knownGroups() map[string]ruletest.KnownAnswer {
	ada := ruletest.Marginal("90 - Q")
	bo := ruletest.Marginal("40 - Q")
	rising := economy.Good{MarginalCost: "2*Q"}
	overdone := ruletest.Benefit("2*min(x, 4) - 50*max(0, x - 4)")
	return map[string]ruletest.KnownAnswer{
		"welfare": {
			Group: ruletest.GroupOf(economy.Welfare, 100, economy.Good{}, ada, bo),
			Level: 15, Bills: []float64{1125, 375},
		},
		"welfare within a budget": {
			Group: ruletest.GroupOf(economy.Welfare, 100, economy.Good{}, ruletest.WithEndowment(ada, 1000), bo),
			Level: 15, Bills: []float64{1000, 500},
		},
		"welfare held by budgets": {
			Group: ruletest.GroupOf(economy.Welfare, 100, economy.Good{}, ruletest.WithEndowment(ada, 300), ruletest.WithEndowment(bo, 100)),
			Level: 4, Bills: []float64{300, 100}, Binding: "endowment",
		},
		// These are the Lindahl bills, so the member who gains nothing pays nothing.
		"welfare, a bystander beside a budget": {
			Group: ruletest.GroupOf(economy.Welfare, 10, economy.Good{},
				ruletest.WithEndowment(ruletest.Marginal("100"), 10), ruletest.Marginal("20"), ruletest.Marginal("0")).UpTo(10),
			Level: 10, Bills: []float64{10, 90, 0}, Binding: "max_level",
		},
		"welfare, a bystander among utilities": {
			Group: ruletest.GroupOf(economy.Welfare, 10, economy.Good{},
				ruletest.Formula("100*x - t", 10), ruletest.Formula("20*x - t", 500), ruletest.Formula("y", 500)).UpTo(10),
			Level: 10, Bills: []float64{10, 90, 0}, Binding: "max_level",
		},
		// The level is worth more to the first than it owns. The last unit is worth 1 to it, and nothing to the second.
		"welfare, whole units worth more than an endowment": {
			Group: ruletest.GroupOf(economy.Welfare, 0.5, ruletest.Whole,
				ruletest.Formula("min(20*x, 19 + x, 23) + y", 10), ruletest.Marginal("", 1)),
			Level: 4, Bills: []float64{2, 0},
		},
		"welfare, an unwanted option and unequal weights": {
			Group: ruletest.GroupOf(economy.Welfare, 0, ruletest.Options(100), ruletest.ByOption(20), ruletest.ByOption(10)).
				Weighted(2, 1).WithFloor(0),
			Bills: []float64{0, 0}, Binding: "min_contribution",
		},
		"welfare, a wanted option out of reach and unequal weights": {
			Group: ruletest.GroupOf(economy.Welfare, 0, ruletest.Options(100),
				ruletest.WithEndowment(ruletest.ByOption(200), 20), ruletest.WithEndowment(ruletest.ByOption(10), 20)).
				Weighted(2, 1).WithFloor(0),
			Bills: []float64{0, 0}, Binding: "endowment,min_contribution",
		},
		"welfare, nothing bought by a rich and a poor member": {
			Group: ruletest.GroupOf(economy.Welfare, 10, economy.Good{},
				ruletest.Formula("x/100 + ln(y)", 10), ruletest.Formula("x/100 + ln(y)", 10.01)).WithFloor(0),
			Bills: []float64{0, 0}, Binding: "min_contribution",
		},
		"welfare, nothing bought by equals": {
			Group: ruletest.GroupOf(economy.Welfare, 10, ruletest.Whole,
				ruletest.Formula("x/100 + ln(y)", 10), ruletest.Formula("x/100 + ln(y)", 10)).WithFloor(0),
			Bills: []float64{0, 0},
		},
		// ln x + ln(100 − 9.5x) is greatest at 5.26, so a sixth unit would not be bought.
		"welfare, whole units that end at the cap": {
			Group: ruletest.GroupOf(economy.Welfare, 9.5, ruletest.Whole, ruletest.LogSpec(100, 1, 1)).UpTo(5),
			Level: 5, Bills: []float64{47.5},
		},
		"welfare, whole units held by the cap": {
			Group: ruletest.GroupOf(economy.Welfare, 9.5, ruletest.Whole, ruletest.LogSpec(100, 1, 1)).UpTo(4),
			Level: 4, Bills: []float64{38}, Binding: "max_level",
		},
		"welfare, a utility that is undefined past the cap": {
			Group: ruletest.GroupOf(economy.Welfare, 1, ruletest.Whole, ruletest.Formula("9*x + sqrt(4.5 - x) - t", 100)).UpTo(4),
			Level: 4, Bills: []float64{4}, Binding: "max_level",
		},
		// The rise from one unit to the next is here as small as rounding, which is no sign of a wish without end.
		"welfare, very many whole units": {
			Group: ruletest.GroupOf(economy.Welfare, 1, ruletest.Whole, ruletest.LogSpec(2_000_001, 1, 1)),
			Level: 1e6, Bills: []float64{1e6},
		},
		"welfare, dear option barred": {
			Group: ruletest.GroupOf(economy.Welfare, 0, ruletest.Options(10, 100), ruletest.WithEndowment(ruletest.ByOption(20, 500), 30), ruletest.WithEndowment(ruletest.ByOption(20, 0), 30)),
			Level: 1, Bills: []float64{5, 5}, Binding: "endowment",
		},
		// 2/x = q·2x, and each keeps 1/q of 150, less half of x².
		"welfare, utilities, rising cost": {
			Group: ruletest.GroupOf(economy.Welfare, 0, rising, ruletest.LogSpec(100, 1, 1), ruletest.LogSpec(200, 1, 1)),
			Level: 10, Bills: []float64{0, 100},
		},
		// ln x + ln(100 − 30x) is greatest at 2 of the whole numbers.
		"welfare, a utility, whole units": {
			Group: ruletest.GroupOf(economy.Welfare, 30, ruletest.Whole, ruletest.LogSpec(100, 1, 1)),
			Level: 2, Bills: []float64{60},
		},
		"welfare, a utility, fixed cost": {
			Group: ruletest.GroupOf(economy.Welfare, 1, economy.Good{FixedCost: 90}, ruletest.LogSpec(100, 0.01, 0.99)),
			Level: 0.1, Bills: []float64{90.1},
		},
		// The member in money fixes q at 1, so the other keeps 10, and 90 − x + 48/x = 98.
		"welfare, both kinds of member": {
			Group: ruletest.GroupOf(economy.Welfare, 98, economy.Good{}, ada, ruletest.LogSpec(50, 48, 10)),
			Level: 4, Bills: []float64{352, 40},
		},
		"welfare, whole units short of the cap": {
			Group: ruletest.GroupOf(economy.Welfare, 10, ruletest.Whole, ruletest.LogSpec(100, 1, 1)).UpTo(7),
			Level: 5, Bills: []float64{50},
		},
		"welfare, whole units, subsistence": {
			Group: ruletest.GroupOf(economy.Welfare, 1, ruletest.Whole, ruletest.Formula("ln(x - 2) + ln(y)", 10)),
			Level: 6, Bills: []float64{6},
		},
		// The first keeps 1, and ln(x − 2) + 4x − x²/2 is greatest at 4 of the whole numbers.
		"welfare, subsistence beside money": {
			Group: ruletest.GroupOf(economy.Welfare, 1, ruletest.Whole, ruletest.Formula("ln(x - 2) + ln(y)", 100), ruletest.Marginal("5 - x")),
			Level: 4, Bills: []float64{99, -95},
		},
		"welfare, an unwanted unit out of reach": {
			Group: ruletest.GroupOf(economy.Welfare, 100, ruletest.Whole, ruletest.Formula("200*min(x, 1) + y", 150)),
			Level: 1, Bills: []float64{100},
		},
		"welfare, a wanted unit out of reach": {
			Group: ruletest.GroupOf(economy.Welfare, 100, ruletest.Whole, ruletest.Formula("200*x + y", 150)),
			Level: 1, Bills: []float64{100}, Binding: "endowment",
		},
		"welfare, a fixed cost out of reach": {
			Group: ruletest.GroupOf(economy.Welfare, 1, economy.Good{FixedCost: 30}, ruletest.LogSpec(15, 1, 1)),
			Bills: []float64{0}, Binding: "endowment",
		},
		// Without the good, money is worth nothing to the second, so it all goes to the first.
		"welfare, transfers at level 0": {
			Group: ruletest.GroupOf(economy.Welfare, 500, ruletest.Whole, ruletest.Formula("-900*x - t", 100), ruletest.Formula("x^0.2*y^0.2", 100)),
			Bills: []float64{-100, 100}, Binding: "endowment",
		},
		// At the kink the first member's value is 5, which makes the two add up to the cost.
		"welfare at a member's kink": {
			Group: ruletest.GroupOf(economy.Welfare, 6, economy.Good{}, ruletest.Benefit("9*min(x, 4)"), ruletest.Marginal("1")),
			Level: 4, Bills: []float64{20, 4},
		},
		"welfare at a utility's kink": {
			Group: ruletest.GroupOf(economy.Welfare, 6, economy.Good{}, ruletest.Formula("9*min(x, 4) - t", 100), ruletest.Marginal("1")),
			Level: 4, Bills: []float64{20, 4},
		},
		"welfare, harm beyond the level": {
			Group: ruletest.GroupOf(economy.Welfare, 3, economy.Good{}, ruletest.Benefit("10*min(x, 4)"), overdone),
			Level: 4, Bills: []float64{10, 2},
		},
	}
}

func TestKnownGroups(t *testing.T) { ruletest.CheckKnownAnswers(t, knownGroups()) }

func TestResumesBitForBit(t *testing.T) { ruletest.CheckResuming(t, knownGroups()) }

func TestAStoredScriptStillOpens(t *testing.T) {
	ruletest.CheckStoredScript(t, knownGroups()["welfare"], "testdata/state2-welfare.json")
	// This one holds the answers to quotes that an earlier release chose.
	ruletest.CheckStoredScript(t, knownGroups()["welfare, utilities, rising cost"], "testdata/state2-welfare-by-level.json")
}

func TestAGroupWithNoAnswerIsToldSo(t *testing.T) {
	always := ruletest.Marginal("2")
	ruletest.CheckNoAnswers(t, map[string]ruletest.NoAnswer{
		"welfare without end": {
			Group:  ruletest.GroupOf(economy.Welfare, 1, economy.Good{}, always),
			Failed: true, Advice: "set `max_level`",
		},
	})
}
