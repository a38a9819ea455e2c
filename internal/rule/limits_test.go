package rule_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

// needy has log agents that need 5 of the good, and must keep 10 and 30.
func needy(endowment float64) community {
	return community{welfareTerms(1000, anyTransfer), []agent{
		{utility: "log(x - 5) + log(y - 10)", weight: 1, w: endowment},
		{utility: "log(2*x - 10) + 2*log(w - t - 30)", weight: 1, w: 2 * endowment},
	}}
}

func TestSubsistenceLevels(t *testing.T) {
	// 80 − 5 is left over, of which two fifths go to the good.
	e := needy(40)
	check := func(name string, out finished, part, level, first float64) {
		t.Helper()
		if !out.Converged || !near(out.Level, level, part) || !near(out.Contributions[0], first, 3*part) {
			t.Errorf("%s: %+v, want level %v, of which the first pays %v", name, out.Solution, level, first)
		}
	}
	for _, size := range rosterSizes {
		check("bracket", e.solveAs(t, size), tolerance, 35, 15)
	}
	check("subgradient", e.solve(t, e.problem(economy.Subgradient)), 1e-4, 35, 15)

	// The prices 30/(2x − 5) and 50/(3x − 10) add up to 1.
	x := (225 + math.Sqrt(225*225-24*600)) / 12
	for _, size := range rosterSizes {
		check("lindahl", e.lindahl().solveAs(t, size), tolerance, x, 30*x/(2*x-5))
	}
}

func TestSubsistenceBeyondTheGroupsMeansIsNotConverged(t *testing.T) {
	e := needy(14)
	e.agents = e.agents[:1]
	for _, size := range rosterSizes {
		if out := e.solveAs(t, size); out.Converged || out.Feasible || !strings.Contains(out.Advice, "subsistence") {
			t.Errorf("as %d agents: %+v", size, out.Solution)
		}
	}
}

func TestGapIsSmallWhenMoneyIsWorthNothing(t *testing.T) {
	for _, text := range []string{"min(x, y)", "min(y, 50) - (x - 7)^2"} {
		e := community{welfareTerms(10, 0), []agent{{utility: text, weight: 1, w: 100}}}
		if out := e.solveAs(t, 1); !out.Converged || out.Certificate.Price != 0 || out.Certificate.Gap > tolerance {
			t.Errorf("%s: %+v", text, out.Solution)
		}
	}
}

// With ces and r near 1, the best level may cost so little that no float64 price pays for it.
// Equals share alike, so that y/x = (b/(n·a))^(1/(1 − r)).
func TestLevelsTooSmallForAnyPrice(t *testing.T) {
	for _, r := range []float64{0.8, 0.9, 0.95, 0.98} {
		for _, count := range []int{1, 3} {
			for _, floor := range []float64{0, anyTransfer} {
				e := community{welfareTerms(1e6, floor), slices.Repeat([]agent{{utility: "ces", weight: 1, w: 1e5, a: 0.05, b: 0.95, c: r}}, count)}
				n := float64(count)
				want := n * 1e5 / (1 + n*math.Pow(0.95/(n*0.05), 1/(1-r)))
				if out := e.solveAs(t, 1); !out.Converged || !near(out.Level, want, 10*tolerance) || e.judgeFeasible(out.Solution) != nil {
					t.Errorf("r %g, %d agents, floor %g: level %v, want %v; %d rounds, advice %q", r, count, floor, out.Level, want, out.rounds, out.Advice)
				}
			}
		}
	}
}

func TestNearSubstitutesConverge(t *testing.T) {
	for seed := range 120 {
		d := newRandom(seed)
		e := community{terms: welfareTerms(1e4, []float64{anyTransfer, anyTransfer, 0}[seed%3])}
		r := []float64{0.9, 0.95}[seed%2]
		for range 1 + d.IntN(5) {
			a := d.between(0.02, 0.5)
			e.agents = append(e.agents, agent{utility: "ces", weight: 1, w: d.between(50, 200), a: a, b: 1 - a, c: r})
		}
		out := e.solveAs(t, 1)
		if err := e.judge(out.Solution, tolerance); err != nil {
			t.Errorf("seed %d, after %d rounds: %v", seed, out.rounds, err)
		}
	}
}
