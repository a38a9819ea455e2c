package e2e_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"publicgood/internal/agent"
	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
	"publicgood/tests/outsider"
)

const townFile = `name: town
max_level: 400
%s
agents:
  - {name: ada, endowment: 120, utility: log, params: {a: 0.3, b: 0.7}}
  - {name: bo, endowment: 80, utility: log, params: {a: 0.2, b: 0.8}}
  - {name: cy, endowment: 45, utility: log, params: {a: 0.5, b: 0.5}, weight: 1.5}
  - {name: di, endowment: 200, utility: log, params: {a: 0.1, b: 0.9}}
`

// townLevel is the sum of the endowments times Σαa / Σα(a + b).
const townLevel = 445 * 1.35 / 4.5

// patient keeps a slow machine from timing a run out.
const patient = "barrier: {timeout: 2m, join_timeout: 2m}"

// town is a scenario file and a bus on which to run it.
type town struct {
	*testing.T
	file, url string
}

func newTown(t *testing.T, url, settings string) *town {
	return &town{t, bustest.WriteFile(t, "town.yaml", fmt.Sprintf(townFile, settings)), url}
}

func (t *town) planner(args ...string) *process {
	return start(t.T, "planner", append([]string{"run", t.file, "--nats", t.url, "--json"}, args...)...)
}

func (t *town) agentd(name string, args ...string) *process {
	return start(t.T, "agentd", append([]string{t.file, "--nats", t.url, "--only", name}, args...)...)
}

// gate is the agent di, served from within the test. It holds the run in its
// third round until released, so that a fault always strikes in mid-run.
type gate struct {
	reached chan struct{}
	release func()
	bills   chan agent.Bill
}

func (t *town) startGate(flags bus.Flags) *gate {
	released, stop, stopped := make(chan struct{}), make(chan struct{}), make(chan error)
	g := &gate{reached: make(chan struct{}), release: sync.OnceFunc(func() { close(released) }), bills: make(chan agent.Bill, 1000)}
	hold := sync.OnceFunc(func() {
		close(g.reached)
		<-released
	})
	di := outsider.Agent{
		Scenario: "town", Name: "di", Endowment: 200, A: 0.1, B: 0.9,
		BeforeAnswer: func(step int) {
			if step > 3 {
				hold()
			}
		},
		Billed: func(run string, level, contribution, share, charge float64) {
			g.bills <- agent.Bill{Run: run, Name: "di", Level: level, Contribution: contribution, Share: share, Charge: charge}
		},
	}
	flags.NATS = t.url
	conn := bustest.Connect(t, flags)
	go func() { stopped <- di.Serve(conn.Conn, stop) }()
	t.Cleanup(func() {
		g.release()
		close(stop)
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	return g
}

// startAgents starts ada, bo and cy as processes that serve once, and di as the gate.
func (t *town) startAgents() ([]*process, *gate) {
	return []*process{t.agentd("ada", "--once"), t.agentd("bo", "--once"), t.agentd("cy", "--once")}, t.startGate(bus.Flags{})
}

// faultFree returns the result of startAgents's town when nothing goes wrong.
func faultFree(t *testing.T) *result.Result {
	town := newTown(t, bustest.StartJetStream(t).URL(), patient)
	_, gate := town.startAgents()
	gate.release()
	r := town.planner().result(result.Converged)
	wantClose(t, "level", r.Level, townLevel, 1e-9)
	return r
}

func wantClose(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func wantEqual(t testing.TB, what string, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func wantSameAnswer(t testing.TB, got, want *result.Result) {
	t.Helper()
	wantEqual(t, "allocation", got.Allocation, want.Allocation)
	wantEqual(t, "agents", got.Agents.Rows(), want.Agents.Rows())
	wantEqual(t, "rounds", got.Rounds, want.Rounds)
}

func billOf(r *result.Result, name string) agent.Bill {
	a := r.Agents.At(slices.Index(r.Agents.Names.Strings(), name))
	return agent.Bill{
		Run: r.Run, Name: name, Level: r.Level, Option: r.Option, Contribution: a.Contribution, Share: a.Share, Charge: a.Charge,
		Tax: a.Tax, PartOfCost: new(a.Contribution / r.Cost), Due: a.Due, Currency: r.Settings.Words.Currency,
	}
}

// wantBills waits for the processes of ada, bo and cy to exit, each with its one bill.
func wantBills(t *testing.T, r *result.Result, agents []*process) {
	t.Helper()
	for i, p := range agents {
		wantEqual(t, "bills", decode[agent.Bill](t, p.exit(0).stdout.String()), []agent.Bill{billOf(r, r.Agents.At(i).Name)})
	}
}

// startBus starts embedded-bus, and returns once it listens.
func startBus(t testing.TB, args ...string) (_ *process, url string) {
	p := start(t, "embedded-bus", args...)
	return p, p.logs(`the bus is listening" url=(\S+)`)
}

// startCluster starts three embedded-bus nodes.
func startCluster(t testing.TB) (nodes []*process, urls []string) {
	routes := bustest.FreeAddresses(t, 3)
	config := bustest.OpenClusterConfig(t, routes)
	for i, route := range routes {
		node, url := startBus(t, "--config", config, "--listen", anyPort, "--cluster-listen", route, "--name", fmt.Sprint("n", i), "--store", t.TempDir())
		nodes, urls = append(nodes, node), append(urls, url)
	}
	return nodes, urls
}

func wantHolds(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from\n%s", part, text)
		}
	}
}
