package agent_test

import (
	"context"
	"errors"
	"log/slog"
	"runtime"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/goleak"

	"publicgood/internal/agent"
	"publicgood/internal/agent/utility"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/planner"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
)

// How a host behaves among faults and bad peers is tested in tests/faults.

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type noProgress struct{}

func (noProgress) Joining(int, int)   {}
func (noProgress) Round(result.Round) {}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first only moves pooled buffers aside
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestMemoryStaysFlatOverAThousandRuns(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	catalog, log, registry := utility.NewCatalog(), slog.New(slog.DiscardHandler), prometheus.NewRegistry()
	s, err := scenario.Load("../../configs/town.yaml", scenario.Options{Procedures: rule.Procedures(), ParametersOf: catalog.ParametersOf})
	must(err)
	s.Barrier.Timeout = bustest.Patience
	group, err := agent.GatherAll(s.Records(), catalog, nil)
	must(err)
	flags := bustest.Start(t).Flags()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()

	bills, conn, served := 0, bustest.Connect(t, flags), make(chan error, 1)
	host := agent.NewHost(group, conn, agent.Options{
		Instance: "1", Metrics: agent.NewMetrics(registry), Log: log,
		Bills: func(taken []agent.Bill) error {
			bills += len(taken)
			return nil
		},
	})
	inbox, err := host.Subscribe(conn.Conn)
	must(err)
	go func() { served <- host.Serve(ctx, inbox) }()

	const warmUp, runs = 100, 1000
	var before, after int64
	done := 0
	conn = bustest.Connect(t, flags)
	p := planner.New(conn, planner.Options{
		Scenario: s.Name, Journal: journal.None{}, Progress: noProgress{}, Metrics: planner.NewMetrics(registry), Log: log,
	})
	must(p.Subscribe(conn.Conn))
	_, err = p.Serve(ctx, planner.Job{
		Problem: func() planner.Problem { return planner.Problem{Settings: s.Settings, Roster: s.Roster} },
		Repeat:  1,
		Report: func(r *result.Result, _ []result.Round) error {
			if r.Status != result.Converged {
				t.Fatalf("run %d: %s", done, r.Reason)
			}
			done++
			switch done {
			case warmUp:
				before = liveHeap()
			case warmUp + runs:
				after = liveHeap()
				stop()
			}
			return nil
		},
	})
	must(err)
	if err := <-served; !errors.Is(err, context.Canceled) {
		t.Errorf("the host gave up: %v", err)
	}

	if want := done * group.Len(); bills != want {
		t.Errorf("%d bills, want %d", bills, want)
	}
	const allowance = 256 << 10 // the connections' buffers come and go
	if grown := after - before; grown > allowance {
		t.Errorf("the heap grew by %d bytes in %d runs", grown, runs)
	}
}
