package rule_test

import (
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

func TestRandomLindahlEconomiesAreInEquilibrium(t *testing.T) {
	smooth := func(d random) community { return d.smooth(1 + d.IntN(10)) }
	for _, roster := range rosterSizes {
		var rounds []int
		for seed := range 90 {
			e := []func(random) community{smooth, random.awkward, random.kinked}[seed%3](newRandom(seed)).lindahl()
			out := e.solveAs(t, roster)
			if err := e.judgeLindahl(out.Solution, tolerance); err != nil {
				t.Errorf("roster %d, seed %d: %v", roster, seed, err)
			}
			rounds = append(rounds, out.rounds)
		}
		if median, most := percentile(rounds, 50), slices.Max(rounds); median > 10 || most > 60 {
			t.Errorf("roster %d: a median of %d rounds, and at most %d", roster, median, most)
		}
	}
}

func TestKnownLindahlAnswers(t *testing.T) {
	for _, c := range []struct {
		name          string
		community     community
		level         float64
		contributions []float64
	}{
		{"not concave", formulas(welfareTerms(100, anyTransfer), 50, "x*y", "x^3*y"), 62.5, []float64{25, 37.5}},
		{"cap", formulas(welfareTerms(10, anyTransfer), 50, "x*y", "x^3*y"), 10, []float64{4, 6}},
		{"cap with an opponent", formulas(welfareTerms(10, anyTransfer), 50, "3*x + y", "y - x"), 10, []float64{20, -10}},
		{"not worth it", formulas(welfareTerms(10, anyTransfer), 50, "0.9*x + y", "y - 0.2*x"), 0, []float64{0, 0}},
		{"all give all", formulas(welfareTerms(100, 0), 5, "2*x + y", "3*x + y"), 10, []float64{5, 5}},
		{"kink", formulas(welfareTerms(100, 0), 50, "2*min(x, 20) + y", "0.25*x + y"), 20, []float64{15, 5}},
		{"opponent", formulas(welfareTerms(100, anyTransfer), 50, "30*log(x) + y", "y - 0.5*x"), 20, []float64{30, -10}},
		{"opponent at the floor", formulas(welfareTerms(100, -4), 50, "30*log(x) + y", "y - 0.5*x"), 26, []float64{30, -4}},
	} {
		for _, roster := range rosterSizes {
			out := c.community.lindahl().solveAs(t, roster)
			atEnd := c.level == c.community.terms.MaxLevel
			if !out.Converged || !near(out.Level, c.level, tolerance) || atEnd && out.Level != c.level ||
				!slices.EqualFunc(out.Contributions, c.contributions, func(got, want float64) bool { return near(got, want, tolerance) }) {
				t.Errorf("%s, roster %d: level %v, contributions %v, advice %q", c.name, roster, out.Level, out.Contributions, out.Advice)
			}
		}
	}
}

func TestUnfinishedLindahlRunIsFeasible(t *testing.T) {
	e := town(400, 0).lindahl()
	p := e.problem(economy.Bracket)
	p.MaxRounds = 2
	out := e.solve(t, p)
	if err := e.judgeFeasible(out.Solution); err != nil || out.Converged {
		t.Errorf("converged %v: %v", out.Converged, err)
	}
}

// An agent with U = x² + y would pay 2x a unit, and is worst off where that is the cost.
func TestLindahlPricesThatRiseAreNotConverged(t *testing.T) {
	p := formulas(welfareTerms(10, 0), 1000, "unused").lindahl().problem(economy.Bracket)
	s, err := attempt(p, modelledLindahl(func(q economy.LindahlQuote) economy.LindahlAnswer {
		return economy.LindahlAnswer{UnitPrice: 2 * q.Level, Contribution: 2 * q.Level * q.Level}
	}))
	if err != nil || s.Converged || !strings.Contains(s.Advice, "quasi-concave") {
		t.Errorf("converged %v, advice %q, error %v", s.Converged, s.Advice, err)
	}
}
