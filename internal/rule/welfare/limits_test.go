package welfare_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/ruletest"
)

// needy has log agents that need 5 of the good, and must keep 10 and 30.
func needy(endowment float64) ruletest.Community {
	return ruletest.Community{Terms: ruletest.WelfareTerms(1000, ruletest.AnyTransfer), Agents: []ruletest.Agent{
		{Utility: "log(x - 5) + log(y - 10)", Weight: 1, Endowment: endowment},
		{Utility: "log(2*x - 10) + 2*log(w - t - 30)", Weight: 1, Endowment: 2 * endowment},
	}}
}

func TestSubsistenceLevels(t *testing.T) {
	// 80 − 5 is left over, of which two fifths go to the good.
	e := needy(40)
	check := func(name string, out ruletest.Finished, part, level, first float64) {
		t.Helper()
		if !out.Converged || !ruletest.Near(out.Level, level, part) || !ruletest.Near(out.Contributions[0], first, 3*part) {
			t.Errorf("%s: %+v, want level %v, of which the first pays %v", name, out.Solution, level, first)
		}
	}
	for _, size := range ruletest.RosterSizes {
		check("bracket", e.SolveAs(t, size), ruletest.Tolerance, 35, 15)
	}
	check("subgradient", e.Solve(t, e.Problem(economy.Subgradient)), 1e-4, 35, 15)

	// The prices 30/(2x − 5) and 50/(3x − 10) add up to 1.
	x := (225 + math.Sqrt(225*225-24*600)) / 12
	for _, size := range ruletest.RosterSizes {
		check("lindahl", e.Lindahl().SolveAs(t, size), ruletest.Tolerance, x, 30*x/(2*x-5))
	}
}

func TestSubsistenceBeyondTheGroupsMeansIsNotConverged(t *testing.T) {
	e := needy(14)
	e.Agents = e.Agents[:1]
	for _, size := range ruletest.RosterSizes {
		if out := e.SolveAs(t, size); out.Converged || out.Feasible || !strings.Contains(out.Advice, "subsistence") {
			t.Errorf("as %d agents: %+v", size, out.Solution)
		}
	}
}

func TestGapIsSmallWhenMoneyIsWorthNothing(t *testing.T) {
	for _, text := range []string{"min(x, y)", "min(y, 50) - (x - 7)^2"} {
		e := ruletest.Community{Terms: ruletest.WelfareTerms(10, 0), Agents: []ruletest.Agent{{Utility: text, Weight: 1, Endowment: 100}}}
		if out := e.SolveAs(t, 1); !out.Converged || out.Certificate.Price != 0 || out.Certificate.Gap > ruletest.Tolerance {
			t.Errorf("%s: %+v", text, out.Solution)
		}
	}
}

// With ces and r near 1, the best level may cost so little that no float64 price pays for it.
// Equals share alike, so that y/x = (b/(n·a))^(1/(1 − r)).
func TestLevelsTooSmallForAnyPrice(t *testing.T) {
	for _, r := range []float64{0.8, 0.9, 0.95, 0.98} {
		for _, count := range []int{1, 3} {
			for _, floor := range []float64{0, ruletest.AnyTransfer} {
				e := ruletest.Community{Terms: ruletest.WelfareTerms(1e6, floor), Agents: slices.Repeat([]ruletest.Agent{{Utility: "ces", Weight: 1, Endowment: 1e5, A: 0.05, B: 0.95, C: r}}, count)}
				n := float64(count)
				want := n * 1e5 / (1 + n*math.Pow(0.95/(n*0.05), 1/(1-r)))
				if out := e.SolveAs(t, 1); !out.Converged || !ruletest.Near(out.Level, want, 10*ruletest.Tolerance) || e.JudgeFeasible(out.Solution) != nil {
					t.Errorf("r %g, %d agents, floor %g: level %v, want %v; %d rounds, advice %q", r, count, floor, out.Level, want, out.Rounds, out.Advice)
				}
			}
		}
	}
}

// This member's marginal value is high at all prices but the one that pays for the level, so a rough
// price suggests that more is always wanted. At the paying price it meets the marginal cost at level 3.
func TestARoughPriceCannotDecideTheLevel(t *testing.T) {
	p, _ := ruletest.GroupOf(economy.Welfare, 0, economy.Good{Cost: "x^2"}, ruletest.LogSpec(1, 1, 1)).UpTo(8).WithFloor(0).Pose(t)
	s, err := ruletest.Attempt(p, ruletest.Modelled(func(q economy.WelfareQuote, _ float64) economy.WelfareAnswer {
		answer := economy.WelfareAnswer{Contribution: q.Price, Marginal: 1000 * q.Price}
		if ruletest.Near(q.Price, q.Level*q.Level, 1e-10) {
			answer.Marginal = 6 * q.Price
		}
		return answer
	}))
	if err != nil || !ruletest.Near(s.Level, 3, ruletest.Tolerance) {
		t.Errorf("level %v, advice %q, error %v", s.Level, s.Advice, err)
	}
}

func TestNearSubstitutesConverge(t *testing.T) {
	for seed := range 120 {
		d := ruletest.NewRandom(seed)
		e := ruletest.Community{Terms: ruletest.WelfareTerms(1e4, []float64{ruletest.AnyTransfer, ruletest.AnyTransfer, 0}[seed%3])}
		r := []float64{0.9, 0.95}[seed%2]
		for range 1 + d.IntN(5) {
			a := d.Between(0.02, 0.5)
			e.Agents = append(e.Agents, ruletest.Agent{Utility: "ces", Weight: 1, Endowment: d.Between(50, 200), A: a, B: 1 - a, C: r})
		}
		out := e.SolveAs(t, 1)
		if err := e.Judge(out.Solution, ruletest.Tolerance); err != nil {
			t.Errorf("seed %d, after %d rounds: %v", seed, out.Rounds, err)
		}
	}
}
