package vote_test

import (
	"strings"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/ruletest"
)

func TestACycleNamesTheOptionsInContention(t *testing.T) {
	// The options a, b and c beat each other in a circle. So do d, e and f, which lose to each of the first three.
	member := func(values ...float64) utility.Spec {
		names := []string{"a", "b", "c", "d", "e", "f"}
		return utility.Spec{Preference: economy.Preference{Statement: economy.ByBenefit, Names: names, Values: values}}
	}
	out := ruletest.GroupOf(economy.Vote, 0, ruletest.Options(3, 3, 3, 3, 3, 3),
		member(90, 80, 70, 9, 8, 7), member(70, 90, 80, 7, 9, 8), member(80, 70, 90, 8, 7, 9)).Solve(t)
	if want := `in this cycle, "a" beats "b", "b" beats "c", "c" beats "a"; remove`; !strings.Contains(out.Advice, want) {
		t.Errorf("got %s", out.Advice)
	}
	if len(out.Counts) != 6 {
		t.Errorf("got the counts %+v, want one for each option", out.Counts)
	}
}

func TestUnderflowIsNotSatiation(t *testing.T) {
	for name, c := range map[string]struct {
		member utility.Spec
		want   float64
	}{
		"a benefit":          {ruletest.Benefit("100*(1 - exp(-x))"), 1000},
		"a marginal benefit": {ruletest.Marginal("exp(-x^2)"), 1000},
		"a utility":          {ruletest.Formula("ln(y) - exp(-3*x)", 10), 1000},
		"a kink":             {ruletest.Benefit("min(x, 10)"), 10},
		"a smooth end":       {ruletest.Marginal("max(10 - x, 0)^2"), 10},
	} {
		for _, good := range []economy.Good{{}, ruletest.Whole} {
			out := ruletest.GroupOf(economy.Vote, 0, good, c.member).UpTo(1000).Solve(t)
			if !out.Converged || !ruletest.Near(out.Level, c.want, 1e-8) {
				t.Errorf("%s, levels %q: got %v (%s), want %v", name, good.Levels, out.Level, out.Advice, c.want)
			}
		}
	}
}

func TestTheLastPennyIsVotedByTheUtility(t *testing.T) {
	family := func(name string, values ...float64) utility.Spec {
		spec := ruletest.Formula(name, 20)
		spec.Names, spec.Values = []string{"a", "b", "r"}[:len(values)], values
		return spec
	}
	const against, neither, inFavour = -1, 0, 1
	for _, c := range []struct {
		member utility.Spec
		want   float64
	}{
		{family("cobb-douglas", 0.5, 0.5), neither},
		{family("log", 1, 2), neither},
		{family("ces", 1, 1, -1), neither},
		{family("ces", 9, 1, 0.5), inFavour},
		{ruletest.Formula("sqrt(x*y)", 20), neither},
		{ruletest.Formula("ln(x) + ln(y)", 20), neither},
		{ruletest.Formula("min(x, y)", 20), neither},
		{ruletest.Formula("20*x + y", 20), neither},
		{ruletest.Formula("21*x + y", 20), inFavour},
		{ruletest.Formula("19*x + y", 20), against},
		{ruletest.Formula("ln(x) + sqrt(y)", 20), inFavour},
		{ruletest.Formula("x + ln(y)", 20), against},
	} {
		count := ruletest.GroupOf(economy.Vote, 0, ruletest.Options(20), c.member).Solve(t).Counts[0]
		if got := count.For - count.Against; got != c.want {
			t.Errorf("%s %v: got %+v, want %v", c.member.Text, c.member.Values, count, c.want)
		}
	}
}

func TestCentsOnLargeValuesLeaveAMemberIndifferent(t *testing.T) {
	out := ruletest.GroupOf(economy.Vote, 0, ruletest.Options(100.1, 100.3), ruletest.ByOption(400000.1, 400000.3)).Solve(t)
	if between := out.Counts[2]; between.Neither != 1 || !out.LevelOpen {
		t.Errorf("got %+v", between)
	}
}
