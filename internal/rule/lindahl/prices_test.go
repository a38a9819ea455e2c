package lindahl_test

import (
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/ruletest"
)

func TestRandomLindahlEconomiesAreInEquilibrium(t *testing.T) {
	smooth := func(d ruletest.Random) ruletest.Community { return d.Smooth(1 + d.IntN(10)) }
	for _, roster := range ruletest.RosterSizes {
		var rounds []int
		for seed := range 90 {
			e := []func(ruletest.Random) ruletest.Community{smooth, ruletest.Random.Awkward, ruletest.Random.Kinked}[seed%3](ruletest.NewRandom(seed)).Lindahl()
			out := e.SolveAs(t, roster)
			if err := e.JudgeLindahl(out.Solution, ruletest.Tolerance); err != nil {
				t.Errorf("roster %d, seed %d: %v", roster, seed, err)
			}
			rounds = append(rounds, out.Rounds)
		}
		if median, most := ruletest.Percentile(rounds, 50), slices.Max(rounds); median > 10 || most > 60 {
			t.Errorf("roster %d: a median of %d rounds, and at most %d", roster, median, most)
		}
	}
}

func TestKnownLindahlAnswers(t *testing.T) {
	for _, c := range []struct {
		name          string
		community     ruletest.Community
		level         float64
		contributions []float64
	}{
		{"not concave", ruletest.Formulas(ruletest.WelfareTerms(100, ruletest.AnyTransfer), 50, "x*y", "x^3*y"), 62.5, []float64{25, 37.5}},
		{"cap", ruletest.Formulas(ruletest.WelfareTerms(10, ruletest.AnyTransfer), 50, "x*y", "x^3*y"), 10, []float64{4, 6}},
		{"cap with an opponent", ruletest.Formulas(ruletest.WelfareTerms(10, ruletest.AnyTransfer), 50, "3*x + y", "y - x"), 10, []float64{20, -10}},
		{"not worth it", ruletest.Formulas(ruletest.WelfareTerms(10, ruletest.AnyTransfer), 50, "0.9*x + y", "y - 0.2*x"), 0, []float64{0, 0}},
		{"all give all", ruletest.Formulas(ruletest.WelfareTerms(100, 0), 5, "2*x + y", "3*x + y"), 10, []float64{5, 5}},
		{"kink", ruletest.Formulas(ruletest.WelfareTerms(100, 0), 50, "2*min(x, 20) + y", "0.25*x + y"), 20, []float64{15, 5}},
		{"opponent", ruletest.Formulas(ruletest.WelfareTerms(100, ruletest.AnyTransfer), 50, "30*log(x) + y", "y - 0.5*x"), 20, []float64{30, -10}},
		{"opponent at the floor", ruletest.Formulas(ruletest.WelfareTerms(100, -4), 50, "30*log(x) + y", "y - 0.5*x"), 26, []float64{30, -4}},
	} {
		for _, roster := range ruletest.RosterSizes {
			out := c.community.Lindahl().SolveAs(t, roster)
			atEnd := c.level == c.community.Terms.MaxLevel
			if !out.Converged || !ruletest.Near(out.Level, c.level, ruletest.Tolerance) || atEnd && out.Level != c.level ||
				!slices.EqualFunc(out.Contributions, c.contributions, func(got, want float64) bool { return ruletest.Near(got, want, ruletest.Tolerance) }) {
				t.Errorf("%s, roster %d: level %v, contributions %v, advice %q", c.name, roster, out.Level, out.Contributions, out.Advice)
			}
		}
	}
}

func TestUnfinishedLindahlRunIsFeasible(t *testing.T) {
	e := ruletest.Town(400, 0).Lindahl()
	p := e.Problem(economy.Bracket)
	p.MaxRounds = 2
	out := e.Solve(t, p)
	if err := e.JudgeFeasible(out.Solution); err != nil || out.Converged {
		t.Errorf("converged %v: %v", out.Converged, err)
	}
}

// An agent with U = x² + y would pay 2x a unit, and is worst off where that is the cost.
func TestLindahlPricesThatRiseAreNotConverged(t *testing.T) {
	p := ruletest.Formulas(ruletest.WelfareTerms(10, 0), 1000, "unused").Lindahl().Problem(economy.Bracket)
	s, err := ruletest.Attempt(p, ruletest.ModelledLindahl(func(q economy.LindahlQuote) economy.LindahlAnswer {
		return economy.LindahlAnswer{UnitPrice: 2 * q.Level, Contribution: 2 * q.Level * q.Level}
	}))
	if err != nil || s.Converged || !strings.Contains(s.Advice, "quasi-concave") {
		t.Errorf("converged %v, advice %q, error %v", s.Converged, s.Advice, err)
	}
}
