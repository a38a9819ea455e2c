package lindahl_test

import (
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
	"publicgood/internal/ruletest"
)

// knownGroups returns groups whose answers follow from closed forms.
func knownGroups() map[string]ruletest.KnownAnswer {
	ada := ruletest.Marginal("90 - Q")
	bo := ruletest.Marginal("40 - Q")
	foe := ruletest.Marginal("-10")
	rising := economy.Good{MarginalCost: "2*Q"}
	kinked := economy.Good{Cost: "2*x + 100*max(0, x - 4)"}
	overdone := ruletest.Benefit("2*min(x, 4) - 50*max(0, x - 4)")
	return map[string]ruletest.KnownAnswer{
		"lindahl, a level too small to tell": {
			Group: ruletest.GroupOf(economy.Lindahl, 100, economy.Good{}, ruletest.Formula("x^0.99 + y", 100)),
			Bills: []float64{0},
		},
		"lindahl, a budget above the bill, at the cap": {
			Group: ruletest.GroupOf(economy.Lindahl, 1, economy.Good{}, ruletest.WithEndowment(ruletest.Marginal("90"), 20), ruletest.Marginal("10")).UpTo(10),
			Level: 10, Bills: []float64{9, 1}, Binding: "max_level",
		},
		"lindahl, a budget below the bill, at the cap": {
			Group: ruletest.GroupOf(economy.Lindahl, 1, economy.Good{}, ruletest.WithEndowment(ruletest.Marginal("90"), 6), ruletest.Marginal("10")).UpTo(10),
			Level: 10, Bills: []float64{6, 4}, Binding: "endowment,max_level",
		},
		"lindahl, a budget above the bill, at a kink": {
			Group: ruletest.GroupOf(economy.Lindahl, 3, economy.Good{}, ruletest.WithEndowment(ruletest.Benefit("8*min(x, 4)"), 9), ruletest.Benefit("4*min(x, 4)")),
			Level: 4, Bills: []float64{8, 4},
		},
		"lindahl, harm beyond the level": {
			Group: ruletest.GroupOf(economy.Lindahl, 3, economy.Good{}, ruletest.Benefit("10*min(x, 4)"), overdone),
			Level: 4, Bills: []float64{10, 2},
		},
		// The second's price of −2 brings the sum down to the marginal cost, and the first pays it for 4 units.
		"lindahl, harm beyond the level, rising cost": {
			Group: ruletest.GroupOf(economy.Lindahl, 0, rising, ruletest.Marginal("10"), overdone),
			Level: 4, Bills: []float64{24, -8},
		},
		"lindahl, a free good": {
			Group: ruletest.GroupOf(economy.Lindahl, 0, economy.Good{}, ruletest.Marginal("11 - 3*x")),
			Level: 11.0 / 3, Bills: []float64{0},
		},
		"lindahl, all that is free": {
			Group: ruletest.GroupOf(economy.Lindahl, 0, economy.Good{Cost: "4*max(0, x - 3)"}, ruletest.Marginal("2")),
			Level: 3, Bills: []float64{0},
		},
		"lindahl, a kink in the cost": {
			Group: ruletest.GroupOf(economy.Lindahl, 0, kinked, ruletest.Marginal("6 - Q"), ruletest.Marginal("5 - Q")),
			Level: 4, Bills: []float64{16.0 / 3, 8.0 / 3},
		},
		// Each pays k/(x + k) of its endowment, whatever k is.
		"lindahl, utilities, a kink in the cost": {
			Group: ruletest.GroupOf(economy.Lindahl, 0, kinked, ruletest.LogSpec(100, 1, 1), ruletest.LogSpec(200, 1, 1)),
			Level: 4, Bills: []float64{8.0 / 3, 16.0 / 3},
		},
		"lindahl, whole units up to the cap": {
			Group: ruletest.GroupOf(economy.Lindahl, 1, ruletest.Whole, ruletest.LogSpec(100, 1, 1)).UpTo(3.5),
			Level: 3, Bills: []float64{3}, Binding: "max_level",
		},
		"lindahl, a unit that a budget bars": {
			Group: ruletest.GroupOf(economy.Lindahl, 10, ruletest.Whole, ruletest.WithEndowment(ruletest.Marginal("", 7, 3), 2), ruletest.Formula("4*x - t", 100)),
			Bills: []float64{0, 0}, Binding: "endowment",
		},
		"lindahl, endowments that cover the last unit exactly": {
			Group: ruletest.GroupOf(economy.Lindahl, 1, ruletest.Whole, ruletest.WithEndowment(ruletest.Marginal("0.8"), 20), ruletest.Formula("0.8*x + y", 20)),
			Level: 40, Bills: []float64{20, 20}, Binding: "endowment",
		},
		"lindahl, a value that is undefined past the cap": {
			Group: ruletest.GroupOf(economy.Lindahl, 1, ruletest.Whole, ruletest.Formula("40*sqrt(10.5 - x) + 100*x + y", 1000)).UpTo(10),
			Level: 10, Bills: []float64{10},
		},
		"lindahl, a kink just at the cap": {
			Group: ruletest.GroupOf(economy.Lindahl, 3, economy.Good{}, ruletest.Benefit("8*min(x, 4)"), ruletest.Marginal("4")).UpTo(4),
			Level: 4, Bills: []float64{8, 4}, Binding: "max_level",
		},
		"lindahl, a harm that begins at the cap": {
			Group: ruletest.GroupOf(economy.Lindahl, 3, economy.Good{}, ruletest.Marginal("10"), overdone).UpTo(4),
			Level: 4, Bills: []float64{10, 2},
		},
		"lindahl, an endowment that alters the bills at a kink": {
			Group: ruletest.GroupOf(economy.Lindahl, 3, economy.Good{}, ruletest.Formula("8*min(x, 4) + y", 7), ruletest.Benefit("4*min(x, 4)")),
			Level: 4, Bills: []float64{7, 5}, Binding: "endowment",
		},
		// The search first asks about the level 1, where the free units end.
		"lindahl, an endowment beyond the free units": {
			Group: ruletest.GroupOf(economy.Lindahl, 0, economy.Good{Cost: "5*max(0, x - 1)"}, ruletest.WithEndowment(ruletest.Marginal("8"), 2)),
			Level: 1.4, Bills: []float64{2}, Binding: "endowment",
		},
		// The last unit is worth 2 and 8. A split of 1,100 in that ratio would bill the second more than its 800.
		"lindahl, a fixed cost and an infinite benefit": {
			Group: ruletest.GroupOf(economy.Lindahl, 10, economy.Good{FixedCost: 100}, ruletest.Benefit("200*ln(x)"), ruletest.Marginal("8")),
			Level: 100, Bills: []float64{300, 800},
		},
		"lindahl": {
			Group: ruletest.GroupOf(economy.Lindahl, 100, economy.Good{}, ada, bo),
			Level: 15, Bills: []float64{1125, 375},
		},
		// The foe is paid 10 a unit, and the others split 900 + 300 as 60 to 10.
		"lindahl, rising cost and a foe": {
			Group: ruletest.GroupOf(economy.Lindahl, 0, rising, ada, bo, foe),
			Level: 30, Bills: []float64{7200.0 / 7, 1200.0 / 7, -300},
		},
		// Each pays a/(a + b) of its endowment, times C/(x·C′) = 1/2 inside that ratio.
		"lindahl, utilities, rising cost": {
			Group: ruletest.GroupOf(economy.Lindahl, 0, rising, ruletest.LogSpec(100, 1, 1), ruletest.LogSpec(200, 1, 1)),
			Level: 10, Bills: []float64{100.0 / 3, 200.0 / 3},
		},
		"lindahl, whole units": {
			Group: ruletest.GroupOf(economy.Lindahl, 6, ruletest.Whole, ruletest.Marginal("", 9, 6, 1), ruletest.Marginal("", 3, 2, 1)),
			Level: 2, Bills: []float64{9, 3},
		},
		"lindahl, values that rise": {
			Group: ruletest.GroupOf(economy.Lindahl, 6, ruletest.Whole, ruletest.Marginal("", 1, 14, 1), ruletest.Marginal("", 3, 2, 1)),
			Level: 2, Bills: []float64{9, 3},
		},
	}
}

func TestKnownGroups(t *testing.T) { ruletest.CheckKnownAnswers(t, knownGroups()) }

func TestResumesBitForBit(t *testing.T) { ruletest.CheckResuming(t, knownGroups()) }

func TestAStoredScriptStillOpens(t *testing.T) {
	ruletest.CheckStoredScript(t, knownGroups()["lindahl"], "testdata/state2-lindahl.json")
}

func TestAGroupWithNoAnswerIsToldSo(t *testing.T) {
	always := ruletest.Marginal("2")
	fading := ruletest.Marginal("1 + 1/Q")
	ruletest.CheckNoAnswers(t, map[string]ruletest.NoAnswer{
		"lindahl without end": {
			Group:  ruletest.GroupOf(economy.Lindahl, 1, economy.Good{}, always),
			Failed: true, Advice: "set `max_level`",
		},
		"a wish that fades": {
			Group:  ruletest.GroupOf(economy.Lindahl, 1, economy.Good{}, fading),
			Failed: true, Advice: "set `max_level`",
		},
		"a harm that no sum makes good": {
			Group:  ruletest.GroupOf(economy.Lindahl, 0, economy.Good{Cost: "12*x + 0.3*x^2"}, ruletest.Formula("x^0.1*y^0.5", 30000), ruletest.Formula("-0.2*x^2 - t - 0.02*t^2", 2000)),
			Failed: false, Advice: "no Lindahl equilibrium was found",
		},
	})
}

// A large roster gets few quotes in a round, and these levels are far from where the search starts.
func TestHardGroupsTakeAtMostSixtyRounds(t *testing.T) {
	kinked := economy.Good{Cost: "2*x + 100*max(0, x - 31415926.5)"}
	rising := economy.Good{Levels: economy.WholeLevels, MarginalCost: "1 + x/1e9"}
	overdone := ruletest.Formula("2*x - 500*max(0, x - 31415926) + y", 1e12)
	poor := ruletest.WithEndowment(ruletest.Marginal("90"), 2e7)
	foe, fan := ruletest.Marginal("-1"), ruletest.Marginal("10")
	for name, group := range map[string]ruletest.Group{
		"a kink in a value":          ruletest.GroupOf(economy.Lindahl, 3, economy.Good{}, overdone, fan),
		"a kink in the cost":         ruletest.GroupOf(economy.Lindahl, 0, kinked, poor, foe, fan, ruletest.LogSpec(1e8, 1, 1)),
		"a harm beyond the kink":     ruletest.GroupOf(economy.Lindahl, 0, economy.Good{MarginalCost: "x/1e7"}, overdone, poor, foe, fan),
		"whole units and endowments": ruletest.GroupOf(economy.Lindahl, 0, rising, poor, foe, poor),
		"a floor that hides a harm":  ruletest.GroupOf(economy.Lindahl, 3, ruletest.Whole, overdone, fan).WithFloor(0),
	} {
		for _, size := range ruletest.RosterSizes {
			p, respond := group.Pose(t)
			p, respond = ruletest.Crowd(p, respond, size)
			s, rounds := ruletest.Start(p), 0
			for !s.Done() {
				if s.Next().Purpose == search.Round {
					rounds++
				}
				if err := s.Observe(respond(s.Next().Question), true); err != nil {
					t.Fatal(err)
				}
			}
			if out := s.Solution(); !out.Converged || rounds > 60 {
				t.Errorf("%s, %d members: %d rounds, advice %q", name, size, rounds, out.Advice)
			}
		}
	}
}
