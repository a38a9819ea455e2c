package rule_test

import (
	"math"
	"strings"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/rule"
	"publicgood/internal/rule/search"
	"publicgood/internal/ruletest"
)

func TestTheLeastOfTiedLevelsIsReportedAndFlagged(t *testing.T) {
	for _, c := range []struct {
		utilities []string
		level     float64
		open      bool
	}{
		{[]string{"min(2*x, 10 + 0.5*x, 25) + y", "0.5*x + y"}, 20.0 / 3, true},
		{[]string{"0.4*x + y", "0.6*x + y"}, 0, true},
		{[]string{"min(0.4*x, 2) + y", "0.6*x + y"}, 0, true},
		{[]string{"0.5*x - x^2 + y", "0.5*x + y"}, 0, false},
		{[]string{"3*min(x, 20) + y", "y"}, 20, false},
		{[]string{"8*log(x) + y", "8*log(x) + y"}, 16, false},
	} {
		e := ruletest.Formulas(ruletest.WelfareTerms(100, 0), 50, c.utilities...)
		for _, e := range []ruletest.Community{e, e.Lindahl()} {
			for _, roster := range ruletest.RosterSizes {
				if out := e.SolveAs(t, roster); !out.Converged || !ruletest.Near(out.Level, c.level, ruletest.Tolerance) || out.LevelOpen != c.open {
					t.Errorf("%s, %q, roster %d: level %v, open %v, advice %q", e.Terms.Outcome, c.utilities, roster, out.Level, out.LevelOpen, out.Advice)
				}
			}
		}
	}
}

func TestWithoutACap(t *testing.T) {
	for outcome, want := range map[economy.Outcome]float64{economy.Welfare: 133.5, economy.Lindahl: 94.5} {
		for _, money := range []float64{1e-9, 1, 1e15} {
			e := ruletest.Town(0, ruletest.AnyTransfer)
			e.Terms.Outcome = outcome
			for i := range e.Agents {
				e.Agents[i].Endowment *= money
			}
			for _, roster := range ruletest.RosterSizes {
				if out := e.SolveAs(t, roster); !out.Converged || !ruletest.Near(out.Level, want*money, ruletest.Tolerance) || out.Rounds > 50 || money == 1 && out.Rounds > 12 {
					t.Errorf("%s, money %g, roster %d: level %v after %d rounds, advice %q", outcome, money, roster, out.Level, out.Rounds, out.Advice)
				}
			}
		}
	}
}

func TestToleranceFinerThanRoundingIsNotConverged(t *testing.T) {
	for _, e := range []ruletest.Community{ruletest.Town(400, ruletest.AnyTransfer), ruletest.Town(400, 0).Lindahl()} {
		for tolerance, want := range map[float64]bool{0.5: true, 1e-13: true, 1e-18: false} {
			p := e.Problem(economy.Bracket)
			p.Tolerance = tolerance
			out, exact := e.Solve(t, p), map[economy.Outcome]float64{economy.Welfare: 133.5, economy.Lindahl: 94.5}[e.Terms.Outcome]
			if out.Converged != want || !ruletest.Near(out.Level, exact, max(tolerance, 1e-13)) || !want && !strings.Contains(out.Advice, "`tolerance`") {
				t.Errorf("%s to %g: level %v, advice %q", e.Terms.Outcome, tolerance, out.Level, out.Advice)
			}
		}
	}
}

func TestEveryRuleTellsATieFromAPeak(t *testing.T) {
	outcomes := rule.OutcomesOf(economy.Bracket)
	for _, name := range outcomes {
		outcome := economy.Outcome(name)
		floored := ruletest.GroupOf(outcome, 0, economy.Good{}, ruletest.Marginal("10 - x"))
		floored.Terms.Floor = 0
		for _, c := range []struct {
			ruletest.Group
			level float64
			open  bool
		}{
			{ruletest.GroupOf(outcome, 4, ruletest.Whole, ruletest.Marginal("", 9, 4)), 1, true},
			{ruletest.GroupOf(outcome, 0, ruletest.Whole, ruletest.Marginal("1 - 2*x")), 0, true},
			{ruletest.GroupOf(outcome, 0, ruletest.Whole, ruletest.Marginal("7 - 2*x")), 3, true},
			{ruletest.GroupOf(outcome, 4, economy.Good{}, ruletest.Benefit("4*min(x, 5)")), 0, true},
			{ruletest.GroupOf(outcome, 4, ruletest.Whole, ruletest.Marginal("", 9, 3)), 1, false},
			{floored, 10, false},
		} {
			if out := c.Solve(t); !out.Converged || !ruletest.Near(out.Level, c.level, ruletest.Tolerance) || out.LevelOpen != c.open {
				t.Errorf("%s, %v: %+v", name, c.Specs, out)
			}
		}
	}
}

func TestARefusalSaysWhichRulesCan(t *testing.T) {
	p, _ := ruletest.GroupOf(economy.Clarke, 1, economy.Good{FixedCost: 5}, ruletest.LogSpec(100, 1, 1)).Pose(t)
	for _, c := range []struct {
		outcome economy.Outcome
		method  economy.Method
		want    string
	}{
		{economy.Clarke, economy.Bracket, "in money"},
		{economy.Lindahl, economy.Bracket, "in money"},
		{economy.Vote, economy.Bracket, "a fixed cost"},
		{economy.Welfare, economy.Subgradient, "method subgradient needs `max_level`"},
	} {
		chosen, _ := rule.Find(c.outcome, c.method)
		if err := chosen.Check(p.Problem); err == nil || !strings.Contains(err.Error(), c.want) || !strings.HasSuffix(err.Error(), "outcome voluntary") {
			t.Errorf("%s by %s: %v", c.outcome, c.method, err)
		}
	}

	chosen, _ := rule.Find(economy.Welfare, economy.Bracket)
	unequal := search.Problem{Terms: p.Terms, Traits: economy.Traits{InMoney: 2, LightestUnlimited: 1, Heaviest: 2}}
	unequal.Weights = []float64{1, 2}
	if err := chosen.Check(unequal); err == nil || chosen.CheckTerms(unequal) != nil {
		t.Errorf("unequal weights in money: %v", err)
	}
}

// A large roster gets few quotes a round. Member i would buy 20 + 60·i/n alone at a price of 10.
func TestLargeRostersNeedFewPasses(t *testing.T) {
	for _, n := range []int{999, 1001, 50_001} {
		specs := make([]utility.Spec, n)
		for i := range specs {
			specs[i] = ruletest.Marginal("a - Q", 30+60*float64(i)/float64(n-1))
		}
		for _, c := range []struct {
			outcome         economy.Outcome
			unitCost, level float64
			passes          int
		}{
			{economy.Welfare, 10 * float64(n), 50, 30},
			{economy.Lindahl, 10 * float64(n), 50, 30},
			{economy.Vote, 10 * float64(n), 50, 80},
			{economy.Voluntary, 10, 80, 80},
			{economy.Clarke, 10 * float64(n), 50, 600},
		} {
			out := ruletest.GroupOf(c.outcome, c.unitCost, economy.Good{}, specs...).Solve(t)
			if !out.Converged || !ruletest.Near(out.Level, c.level, ruletest.Tolerance) || n > 50_000 && out.Quotes > c.passes {
				t.Errorf("%s, %d members: level %v after %d rounds and %d passes, advice %q", c.outcome, n, out.Level, out.Rounds, out.Quotes, out.Advice)
			}
			// Without the last member, the others' marginal surplus at 50 is −30, and falls by n − 1 a unit.
			if want := 450 / float64(n-1); out.Taxes != nil && math.Abs(out.Taxes[n-1]-want) > ruletest.Tolerance*c.unitCost*c.level/float64(n)*10 {
				t.Errorf("%d members: the last is taxed %v, want %v", n, out.Taxes[n-1], want)
			}
		}
	}
}
