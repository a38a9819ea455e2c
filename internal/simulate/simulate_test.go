package simulate

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/goleak"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/economy"
	"publicgood/internal/planner"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func load(t *testing.T, text string) (*scenario.Scenario, *utility.Catalog) {
	t.Helper()
	catalog := utility.NewCatalog()
	s, err := scenario.Load(bustest.WriteFile(t, "s.yaml", text+"\nbarrier: {timeout: 1m}"), scenario.Options{Procedures: rule.Procedures(), ParametersOf: catalog.ParametersOf})
	if err != nil {
		t.Fatal(err)
	}
	return s, catalog
}

func partiesOf(t *testing.T, text string, hosts int) *Parties {
	t.Helper()
	s, catalog := load(t, text)
	parties, err := NewParties(s, catalog, hosts)
	if err != nil {
		t.Fatal(err)
	}
	return parties
}

// converge has Run take the parties to an answer.
func converge(t *testing.T, parties *Parties, detail Detail) (got *result.Result) {
	t.Helper()
	registry := prometheus.NewRegistry()
	status, err := Run(t.Context(), parties, planner.Job{
		Problem: func() planner.Problem { return parties.Problem },
		Report: func(r *result.Result, _ []result.Round) error {
			got = r
			return nil
		},
	}, Options{
		Planner: planner.Options{Scenario: parties.Problem.Name, Progress: noProgress{}, Metrics: planner.NewMetrics(registry), Log: quiet},
		Agents:  agent.NewMetrics(registry), Detail: detail,
	})
	if err != nil || status != result.Converged {
		t.Fatalf("%s, %v: %s", status, err, got.Reason)
	}
	return got
}

func TestEveryGroupingGivesTheSameAnswer(t *testing.T) {
	for _, c := range []struct{ agents, hosts, wantHosts int }{{30, 0, 30}, {30, 7, 7}, {30, 99, 30}, {1001, 0, 4}} {
		parties := partiesOf(t, fmt.Sprintf(`max_level: 1e9
agents: [{name: a, count: %d, endowment: 90, utility: a*log(x) + log(y), params: {a: 0.5}}]`, c.agents), c.hosts)
		got := converge(t, parties, Gains)
		// Each gives a/(a + 1) of its 90.
		if want := 30 * float64(c.agents); got.Hosts != c.wantHosts || math.Abs(got.Level/want-1) > got.Tolerance {
			t.Errorf("%+v: level %v on %d hosts, want %v", c, got.Level, got.Hosts, want)
		}
	}
}

func TestARunnerGivesTheResultsOfRun(t *testing.T) {
	var runner Runner
	defer runner.Close()
	// The scenarios share a name and agents, so a message left over from one would be heard in the next.
	for i, p := range rule.Procedures() {
		if p.Method != economy.Bracket {
			continue // the paper's method needs strictly concave utilities, and the others another kind of scenario
		}
		text := fmt.Sprintf(`outcome: %s
unit_cost: 4
agents: [{name: a, count: %d, benefit: a*sqrt(x), params: {a: {uniform: [1, 9]}}}]`, p.Outcome, 12-i)
		got, want := runner.Run(t.Context(), partiesOf(t, text, 0), Curves), converge(t, partiesOf(t, text, 0), Curves)
		got.Run, got.Date, got.Messages = want.Run, want.Date, want.Messages // a busy machine causes re-sends
		got.Seconds = want.Seconds
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestARefusalNamesTheFile(t *testing.T) {
	for text, want := range map[string]string{
		"outcome: vote\nfixed_cost: 5\nagents: [{name: a, benefit: sqrt(x)}]":                           "s.yaml: outcome vote ",
		"outcome: vote\nlevels: whole\nagents: [{name: a, marginal_benefit: [1, 5]}]":                   "s.yaml: outcome vote ",
		"outcome: clarke\nagents: [{name: a, endowment: 9, utility: ln(x) + ln(y)}]":                    "s.yaml: outcome clarke ",
		"agents: [{name: a, benefit: sqrt(x)}, {name: b, benefit: sqrt(x), weight: 2}]":                 "s.yaml: outcome welfare ",
		"max_level: 9\nagents:\n- {name: a, benefit: sqrt(x)}\n- {name: b, endowment: 9, utility: x*y}": `s.yaml:4: agent "b"`,
	} {
		s, catalog := load(t, text)
		_, err := NewParties(s, catalog, 0)
		if _, refused := errors.AsType[*Refusal](err); !refused || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want a refusal with %q", text, err, want)
		}
	}
}

func TestASlowHostHasATeamOfItsOwn(t *testing.T) {
	parties := partiesOf(t, "agents: [{name: slow, benefit: sqrt(x), delay: 1ms}, {name: a, count: 999, benefit: sqrt(x)}]", 0)
	teams, byGroup := teamsOf(parties.groups)
	if slices.Contains(byGroup[1:], byGroup[0]) || !slices.Contains(teams, byGroup[0]) {
		t.Error("the slow host holds up others, or is not served")
	}
	converge(t, parties, Surplus)
}
