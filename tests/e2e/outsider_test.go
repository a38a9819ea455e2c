package e2e_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
	"publicgood/tests/outsider"
)

// streetFile takes the terms, and what the first of the good is worth to di, the outsider.
const streetFile = `name: street
%s
agents:
  - {name: ada, marginal_benefit: 16 - x}
  - {name: bo, marginal_benefit: 9 - x/2, cost_share: 2}
  - {name: di, marginal_benefit: %v - 2*x, cost_share: 3}
`

func serveOutsider(t *testing.T, flags bus.Flags, serve func(*nats.Conn, <-chan struct{}) error) {
	conn, stop, stopped := bustest.Connect(t, flags), make(chan struct{}), make(chan error)
	go func() { stopped <- serve(conn.Conn, stop) }()
	t.Cleanup(func() {
		close(stop)
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
}

func TestAnOutsiderGetsWhatAgentdGetsUnderEveryRule(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		terms string
		worth float64
	}{{"unit_cost: 12", 41}, {"unit_cost: 12\nlevels: whole\nmax_level: 30", 41}, {"unit_cost: 12\nmin_contribution: 0", 7}, {"unit_cost: 90\nlevels: whole", 7}} {
		t.Run(c.terms, func(t *testing.T) {
			server, file := bustest.Start(t), bustest.WriteFile(t, "street.yaml", fmt.Sprintf(streetFile, c.terms, c.worth))
			bills := make(chan [2]any, 100)
			di := outsider.Member{Scenario: "street", Name: "di", A: c.worth, B: 2, Billed: func(run string, contribution, tax float64) {
				bills <- [2]any{run, contribution + tax}
			}}
			serveOutsider(t, server.Flags(), di.Serve)
			start(t, "agentd", file, "--nats", server.URL(), "--only", "ada", "--only", "bo")

			for _, outcome := range outcomes {
				flags := []string{file, "--json", "--timeout", "1m", "--outcome", outcome}
				got := start(t, "planner", append([]string{"run", "--nats", server.URL()}, flags...)...).result(result.Converged)
				want := start(t, "planner", append([]string{"simulate"}, flags...)...).result(result.Converged)
				wantClose(t, outcome+": level", got.Level, want.Level, 1e-7)
				wantEqual(t, outcome+": binding", got.Binding, want.Binding)
				for i, row := range got.Agents.All() {
					if off := math.Abs(paidBy(row) - paidBy(want.Agents.At(i))); !(off <= 1e-6*want.Cost) {
						t.Errorf("%s: %s pays %v, want %v", outcome, row.Name, paidBy(row), paidBy(want.Agents.At(i)))
					}
				}
				wantClose(t, outcome+": di's unit price", *got.Agents.At(2).UnitPrice, *want.Agents.At(2).UnitPrice, 1e-6)

				bill := bustest.Receive(t, bills)
				for bill[0] != got.Run { // the bill of the run before may have come twice
					bill = bustest.Receive(t, bills)
				}
				wantEqual(t, outcome+": di's bill", bill[1], paidBy(got.Agents.At(2)))
			}
		})
	}
}

func paidBy(a result.Agent) float64 {
	if a.Tax == nil {
		return a.Contribution
	}
	return a.Contribution + *a.Tax
}

func TestAHostWithoutAbilitiesGetsANoteOrIsRefusedByName(t *testing.T) {
	t.Parallel()
	town := newTown(t, bustest.Start(t).URL(), patient)
	town.agentd("ada", "--only", "bo", "--only", "cy")
	town.startGate(bus.Flags{}).release()

	r := town.planner().result(result.Converged)
	wantClose(t, "level", r.Level, townLevel, 1e-9)
	if notes := strings.Join(r.Notes, " "); !strings.Contains(notes, `the host of "di" cannot take part in every check`) {
		t.Errorf("the notes do not name di: %s", notes)
	}
	wantEqual(t, "whether cy and di have a unit price", []bool{r.Agents.At(2).UnitPrice != nil, r.Agents.At(3).UnitPrice != nil}, []bool{true, false})

	if reason := town.planner("--outcome", "vote").result(result.Failed).Reason; !strings.Contains(reason, `the host of "di" cannot take part`) {
		t.Errorf("the reason does not name di: %s", reason)
	}
}
