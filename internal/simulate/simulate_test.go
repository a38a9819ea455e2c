package simulate

import (
	"fmt"
	"log/slog"
	"math"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/goleak"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/planner"
	"publicgood/internal/planner/report"
	"publicgood/internal/planner/rule"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestEveryGroupingGivesTheSameAnswer(t *testing.T) {
	for _, c := range []struct{ agents, hosts, wantHosts int }{{30, 0, 30}, {30, 7, 7}, {30, 99, 30}, {1001, 0, 4}} {
		file := bustest.WriteFile(t, "s.yaml", fmt.Sprintf(`max_level: 1e9
barrier: {timeout: 1m}
agents: [{name: a, count: %d, endowment: 90, utility: a*log(x) + log(y), params: {a: 0.5}}]`, c.agents))
		catalog := utility.NewCatalog()
		s, err := scenario.Load(file, scenario.Options{Procedures: rule.Procedures(), Parameters: catalog.Parameters})
		if err != nil {
			t.Fatal(err)
		}
		groups, err := Groups(s, catalog, c.hosts)
		if err != nil {
			t.Fatal(err)
		}

		var got *result.Result
		registry, progress := prometheus.NewRegistry(), report.StartProgress(t.Output())
		status, err := Run(t.Context(), groups, planner.Job{
			Problem: func() planner.Problem { return planner.Problem{Settings: s.Settings, Roster: s.Roster} },
			Report: func(r *result.Result, _ []result.Round) error {
				got = r
				return nil
			},
		}, Options{
			Planner: planner.Options{Scenario: s.Name, Progress: progress, Metrics: planner.NewMetrics(registry), Log: slog.New(slog.DiscardHandler)},
			Agents:  agent.NewMetrics(registry),
		})
		progress.Stop()
		if err != nil || status != result.Converged {
			t.Fatalf("%+v: %s, %v", c, status, err)
		}
		// Each gives a/(a + 1) of its 90.
		if want := 30 * float64(c.agents); got.Hosts != c.wantHosts || math.Abs(got.Level/want-1) > s.Tolerance {
			t.Errorf("%+v: level %v on %d hosts, want %v", c, got.Level, got.Hosts, want)
		}
	}
}
