package report

import (
	"strings"
	"testing"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/result"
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
		r.Outcome, r.Agents.Contributions[2] = economy.Lindahl, contribution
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

func TestRunsGolden(t *testing.T) {
	started := time.Date(2026, 3, 14, 9, 26, 53, 0, time.UTC)
	runs := []result.Listing{
		{Run: town().Run, Scenario: "town", Started: started, Status: result.Converged, Rounds: 12, Level: new(133.5), Unbilled: 1},
		{Run: "0c9d4f6e-71aa-4b0c-8e35-2f6a9d1b7c40", Scenario: "東京\x1b[2J\u202e", Started: started.Add(time.Hour), Rounds: 1200},
		{Run: "7d3e9b21-c4a8-4f07-b6d5-1e8a2c9f4b63", Scenario: "roof", Started: started, Status: result.Converged, Rounds: 2, Level: new(2.0), Option: "new felt", Cost: new(11000.0)},
	}
	var out strings.Builder
	for _, list := range [][]result.Listing{runs, nil} {
		must(t, WriteRuns(&out, list, false))
		must(t, WriteRuns(&out, list, true))
	}
	checkGolden(t, "runs.txt", out.String())
}
