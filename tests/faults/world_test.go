package faults_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/messages"
	"publicgood/internal/planner"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
)

// agents has ada's endowment left open, for tests in which she changes her mind.
const agents = `
agents:
  - {name: ada, endowment: %v, utility: log, params: {a: 0.3, b: 0.7}}
  - {name: bo, endowment: 80, utility: log, params: {a: 0.2, b: 0.8}, weight: 2}
  - {name: cy, endowment: 150, utility: cobb-douglas, params: {a: 0.2, b: 0.5}, weight: 0.2}
  - {name: di, endowment: 60, utility: log, params: {a: 0.4, b: 0.6}}
  - {name: ed, endowment: 95, utility: log, params: {a: 0.1, b: 0.9}}
`

var catalog = utility.NewCatalog()

// town loads the test economy with these settings, and any further agents.
func town(t testing.TB, settings string, adasEndowment float64, more ...string) *scenario.Scenario {
	return load(t, "name: town\nmax_level: 400\nmin_contribution: 0\n"+settings+fmt.Sprintf(agents, adasEndowment)+strings.Join(more, "\n"))
}

func load(t testing.TB, text string) *scenario.Scenario {
	t.Helper()
	path := filepath.Join(t.TempDir(), "town.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := scenario.Load(path, scenario.Options{Procedures: rule.Procedures(), ParametersOf: catalog.ParametersOf})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Groupings of the town's agents into hosts.
var (
	apart  = [][]int{{0}, {1}, {2}, {3}, {4}}
	pairs  = [][]int{{0, 3}, {1, 4}, {2}}
	halves = [][]int{{0, 3}, {1, 2, 4}}
)

// world is a network and a disk with the processes on them. It checks what must
// hold of bills in every test.
type world struct {
	*testing.T
	*network
	disk disk
	log  *slog.Logger

	reported  []*result.Result
	bills     map[billKey][]agent.Bill // as they were printed
	billsSent map[request]*messages.Message
	printers  map[*process]*hostProcess // the hosts whose bills go to takeBills
}

// simulate runs a test on the simulated clock, and then ends every process.
func simulate(t *testing.T, seed uint64, test func(w *world)) {
	synctest.Test(t, func(t *testing.T) {
		w := &world{
			T: t, network: newNetwork(seed), disk: disk{values: map[string]stored{}, solved: map[string]bool{}}, log: slog.New(slog.DiscardHandler),
			bills: map[billKey][]agent.Bill{}, billsSent: map[request]*messages.Message{}, printers: map[*process]*hostProcess{},
		}
		w.watch = w.watchReceipts
		if testing.Verbose() {
			w.log = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelDebug}))
		}
		defer func() {
			var all []*process
			w.locked(func() { all = w.processes })
			for _, p := range all {
				p.crash()
				<-p.exited
			}
			time.Sleep(time.Minute) // for what is still on its way
		}()
		test(w)
	})
}

// hostProcess is an agentd.
type hostProcess struct {
	*process
	nameAt    func(position int) string
	taken     []agent.Bill
	lastTaken map[billKey]agent.Bill
}

func gather(t testing.TB, s *scenario.Scenario, members []int) *agent.Group {
	var positions []int32
	for _, member := range members {
		positions = append(positions, int32(member))
	}
	group, err := agent.Gather(s.Records(), positions, catalog, nil)
	if err != nil {
		t.Fatal(err)
	}
	return group
}

func (w *world) startHost(s *scenario.Scenario, members []int, options ...func(*process, *agent.Options)) *hostProcess {
	return w.startGroup(s, gather(w, s, members), options...)
}

func (w *world) startGroup(s *scenario.Scenario, group *agent.Group, options ...func(*process, *agent.Options)) *hostProcess {
	time.Sleep(time.Microsecond) // so that it is younger than the last
	ctx, stop := context.WithCancel(context.Background())
	nameAt := func(position int) string { return s.Roster.Names.At(group.Member(position)) }
	p := &hostProcess{process: w.attach(nameAt(0), stop), nameAt: nameAt, lastTaken: map[billKey]agent.Bill{}}
	o := agent.Options{
		Instance: fmt.Sprint(time.Now().UnixNano()), Metrics: hostMetrics, Log: w.log.With("process", p.name),
	}
	w.locked(func() { w.printers[p.process] = p })
	o.Bills = func(bills []agent.Bill) error {
		w.locked(func() { w.takeBills(p, bills) })
		return nil
	}
	for _, option := range options {
		w.locked(func() { option(p.process, &o) })
	}
	host, inbox := agent.NewHost(group, p, o), make(chan *nats.Msg, 64)
	w.locked(func() {
		p.subjects = host.Subjects()
		p.deliver = func(subject string, data []byte) {
			select {
			case inbox <- &nats.Msg{Subject: subject, Data: data}:
			default:
			}
		}
	})
	host.Announce()
	go p.run(func() error { return host.Serve(ctx, inbox) })
	return p
}

var (
	hostMetrics = agent.NewMetrics(prometheus.NewRegistry())
	leanMetrics = planner.NewMetrics(prometheus.NewRegistry())
)

// printTo sends a host's bills elsewhere, so that the world does not check them.
func (w *world) printTo(bills func([]agent.Bill) error) func(*process, *agent.Options) {
	return func(p *process, o *agent.Options) {
		o.Bills = bills
		delete(w.printers, p)
	}
}

func once(_ *process, o *agent.Options) { o.Once = true }

func (w *world) startHosts(s *scenario.Scenario, grouping [][]int, options ...func(*process, *agent.Options)) (hosts []*hostProcess) {
	for _, members := range grouping {
		hosts = append(hosts, w.startHost(s, members, options...))
	}
	return hosts
}

func (p *process) run(main func() error) {
	err := main()
	p.locked(func() {
		if !p.dead {
			p.err = err
		}
		p.subjects = nil
	})
	close(p.exited)
}

// wait waits for the process to exit, and returns its error.
func (w *world) wait(p *process) error {
	w.Helper()
	select {
	case <-p.exited:
	case <-time.After(time.Hour):
		w.Fatalf("%s is still running after an hour", p.name)
	}
	return p.err
}

func (p *process) running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// plannerProcess is a "planner run".
type plannerProcess struct {
	*process
	*planner.Planner
	job      planner.Job
	ctx      context.Context
	registry *prometheus.Registry
	results  []*result.Result
	trace    []result.Round
}

type noProgress struct{}

func (noProgress) Joining(int, int)   {}
func (noProgress) Round(result.Round) {}

// newPlanner returns a planner that has yet to start.
func (w *world) newPlanner(s *scenario.Scenario) *plannerProcess {
	return w.newPlannerWith(s, journal.Options{})
}

func (w *world) newPlannerWith(s *scenario.Scenario, storing journal.Options) *plannerProcess {
	ctx, stop := context.WithCancel(context.Background())
	p := &plannerProcess{process: w.attach("planner", stop), ctx: ctx}
	metrics := leanMetrics
	if !w.lean {
		p.registry = prometheus.NewRegistry()
		metrics = planner.NewMetrics(p.registry)
	}
	w.locked(func() { p.name += fmt.Sprint(slices.Index(w.processes, p.process)) })
	storing.Holder, storing.Outage = p.name, s.Barrier.JoinTimeout
	p.Planner = planner.New(p.process, planner.Options{
		Scenario: s.Name, Progress: noProgress{}, Metrics: metrics, Log: w.log.With("process", p.name),
		Journal: journal.New(store{p.process, &w.disk}, storing),
	})
	p.job = planner.Job{
		Began:   time.Now(),
		Problem: func() planner.Problem { return planner.Problem{Settings: s.Settings, Roster: s.Roster} },
		Report: func(r *result.Result, trace []result.Round) error {
			p.locked(func() {
				p.operate()
				if !p.dead {
					reported := *r
					p.results, w.reported, p.trace = append(p.results, &reported), append(w.reported, &reported), trace
				}
			})
			return nil
		},
	}
	w.locked(func() { p.subjects, p.deliver = []string{messages.SubjectsOf(s.Name).From("*")}, p.Receive })
	return p
}

func (p *plannerProcess) start() *plannerProcess {
	go p.run(func() error {
		_, err := p.Serve(p.ctx, p.job)
		return err
	})
	return p
}

// startPaced starts a planner whose rounds take a second, so that a test can step in between them.
func (w *world) startPaced(s *scenario.Scenario) *plannerProcess {
	p := w.newPlanner(s)
	p.Pace = time.Second
	return p.start()
}

// inRoundThree is when, after startPaced, two rounds are stored and the third has its answers.
const inRoundThree = 2500 * time.Millisecond

// result waits for a planner to exit, and returns the one result that it must have given.
func (w *world) result(p *plannerProcess, want result.Status) *result.Result {
	w.Helper()
	if err := w.wait(p.process); err != nil || len(p.results) != 1 {
		w.Fatalf("%s gave %d results, and the error %v", p.name, len(p.results), err)
	}
	if r := p.results[0]; r.Status != want {
		w.Fatalf("status %s (%s), want %s", r.Status, r.Reason, want)
	}
	return p.results[0]
}

// wantNoRun waits for a planner to exit, and checks that it had no run and reported nothing.
func (w *world) wantNoRun(p *plannerProcess) {
	w.Helper()
	if err := w.wait(p.process); !hadNoRun(err) || len(p.results) > 0 {
		w.Errorf("%s gave %d results, and the error %v", p.name, len(p.results), err)
	}
}

func hadNoRun(err error) bool { return errors.As(err, new(*planner.NoRunError)) }

// deliverBills does what "planner bill" does.
func (w *world) deliverBills(s *scenario.Scenario) (delivered int, unbilled []string) {
	p := w.newPlannerWith(s, journal.Options{AllOwing: true})
	p.run(func() (err error) {
		delivered, unbilled, err = p.Bill(p.ctx, p.job.Problem())
		return err
	})
	if p.err != nil {
		w.Error(p.err)
	}
	return delivered, unbilled
}

// metric returns a series' value. labelValue picks among several.
func (p *plannerProcess) metric(name, labelValue string) (sum float64) {
	families, _ := p.registry.Gather()
	for _, family := range families {
		for _, m := range family.GetMetric() {
			if family.GetName() == "publicgood_"+name && (labelValue == "" || m.GetLabel()[0].GetValue() == labelValue) {
				sum += m.GetCounter().GetValue() + m.GetGauge().GetValue()
			}
		}
	}
	return sum
}
