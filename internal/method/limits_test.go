package method_test

import (
	"fmt"
	"math"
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
	check := func(name string, out outcome, part, level, first float64) {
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
		if out := e.solveAs(t, 1); !out.Converged || out.Price != 0 || out.Gap > tolerance {
			t.Errorf("%s: %+v", text, out.Solution)
		}
	}
}

func TestLevelLostInRoundingIsBounded(t *testing.T) {
	e := community{welfareTerms(1e6, anyTransfer), []agent{{utility: "ces", weight: 1, w: 1e5, a: 0.05, b: 0.95, c: 0.9}}}
	out := e.solveAs(t, 1)
	var bound float64
	_, err := fmt.Sscanf(out.Advice, "the best level is at most %g", &bound)
	if want := 1e5 * math.Pow(0.05/0.95, 10); out.Converged || err != nil || bound < want || bound > 2*want {
		t.Errorf("converged %v, advice %q, want a bound just above %g", out.Converged, out.Advice, want)
	}
}
