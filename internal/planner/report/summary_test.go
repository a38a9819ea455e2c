package report

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/text"
)

func summaryOf(t *testing.T, r *result.Result, withAgents bool) string {
	t.Helper()
	var out strings.Builder
	must(t, WriteSummary(&out, r, withAgents))
	return out.String()
}

func TestSummaryGolden(t *testing.T) {
	var all strings.Builder
	for _, s := range samples() {
		all.WriteString("-- " + s.name + " --\n" + summaryOf(t, s.result, true))
	}
	all.WriteString("-- without agents --\n" + summaryOf(t, town(), false))
	checkGolden(t, "summaries.txt", all.String())
}

func TestOnlySolvedRunsReadAsDecisions(t *testing.T) {
	for _, status := range result.Statuses() {
		for _, outcome := range []economy.Outcome{economy.Welfare, economy.Lindahl} {
			r := town()
			r.Status, r.Outcome = status, outcome
			if outcome == economy.Lindahl {
				r.Price, r.Welfare, r.Gap = nil, nil, nil
			}
			got := summaryOf(t, r, true)
			claims := strings.Contains(got, "Provide") || strings.Contains(got, "are settled") || strings.Contains(got, "worse off")
			if !strings.HasPrefix(got, string(status)+": ") || claims != status.Solved() || strings.Contains(got, "None were sent") == claims {
				t.Errorf("%s, %s:\n%s", status, outcome, got)
			}
		}
	}
}

func TestLindahlPromiseIsQualifiedWhereTheFloorMayBind(t *testing.T) {
	for contribution, want := range map[float64]bool{-1: true, 0: true, 1: false} {
		r := town()
		r.Outcome, r.Agents[2].Contribution = economy.Lindahl, contribution
		if got := summaryOf(t, r, true); strings.Contains(got, "exception") != want {
			t.Errorf("with a contribution of %v:\n%s", contribution, got)
		}
	}
}

func TestProofClaimsNothingFinerThanRounding(t *testing.T) {
	r := town()
	r.Gap = new(7.3e-21)
	if got := summaryOf(t, r, false); !strings.Contains(got, "to within rounding (the gap is 7.3e-21)") {
		t.Errorf("got\n%s", got)
	}
}

func TestColumnsAlignOnATerminal(t *testing.T) {
	var out strings.Builder
	writeColumns(&out, "", 1, [][]string{{"東京", "1"}, {"Zoe\u0308", "22"}, {"abcde", "333"}})
	if want := "東京     1\nZoe\u0308     22\nabcde  333\n"; out.String() != want {
		t.Errorf("got\n%swant\n%s", out.String(), want)
	}
}

func FuzzShortName(f *testing.F) {
	for _, name := range hostileNames {
		f.Add(name)
	}
	f.Add("a" + strings.Repeat("東", 50))
	f.Fuzz(func(t *testing.T, name string) {
		got := shortName(name)
		if !utf8.ValidString(got) || strings.ContainsFunc(got, text.IsControl) || uniseg.StringWidth(got) > maxNameWidth+4 {
			t.Errorf("shortName(%q) = %q", name, got) // a cut can leave one character, of up to four cells, too many
		}
	})
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{figure(0), "0"},
		{figure(math.Copysign(0, -1)), "0"},
		{figure(100), "100"},
		{figure(133.49999999997), "133.5"},
		{figure(999.9999999), "1,000"},
		{figure(-1234567.891), "-1,234,567.89"},
		{figure(0.000123456789), "0.000123457"},
		{figure(1e-10), "1e-10"},
		{figure(1e250), "1e250"},
		{figure(5e-324), "4.94066e-324"},
		{ratio(1e-9), "1e-9"},
		{ratio(0.0345001), "0.035"},
		{ratio(20000), "2e4"},
		{notationFor(50, 4).format(-1e-14), "0.00"},
		{notationFor(1e-8, 4).format(-1e-24), "0"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}

func TestExtremesAgreeWithSorting(t *testing.T) {
	for n := 10; n < 80; n++ {
		agents := crowd(n, func(random *rand.Rand) float64 { return float64(random.IntN(n/3) - 2) }).Agents
		sorted := slices.Clone(agents)
		slices.SortStableFunc(sorted, func(a, b result.Agent) int { return cmp.Compare(b.Contribution, a.Contribution) })
		if got, want := extremes(agents, 5), slices.Concat(sorted[:5], sorted[n-5:]); !slices.Equal(got, want) {
			t.Fatalf("of %d agents got %v, want %v", n, got, want)
		}
	}
}

func TestRunsGolden(t *testing.T) {
	started := time.Date(2026, 3, 14, 9, 26, 53, 0, time.UTC)
	runs := []result.Listing{
		{Run: town().Run, Scenario: "town", Started: started, Status: result.Converged, Rounds: 12, Level: new(133.5), Unbilled: 1},
		{Run: "0c9d4f6e-71aa-4b0c-8e35-2f6a9d1b7c40", Scenario: "東京\x1b[2J\u202e", Started: started.Add(time.Hour), Rounds: 1200},
	}
	var out strings.Builder
	for _, list := range [][]result.Listing{runs, nil} {
		must(t, WriteRuns(&out, list, false))
		must(t, WriteRuns(&out, list, true))
	}
	checkGolden(t, "runs.txt", out.String())
}
