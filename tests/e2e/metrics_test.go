package e2e_test

import (
	"fmt"
	"maps"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/prometheus/client_golang/prometheus/testutil/promlint"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/messages/messagestest"
	"publicgood/internal/result"
)

func TestEverySeriesStartsAtZero(t *testing.T) {
	t.Parallel()
	town := newTown(t, "nats://"+bustest.FreeAddresses(t, 1)[0], patient)
	planner := town.planner("--metrics", anyPort)
	series := planner.metrics()
	for name, value := range series {
		if value != 0 && !strings.HasPrefix(name, "build_info") && !strings.HasPrefix(name, "run_info") {
			t.Errorf("%s starts at %v", name, value)
		}
	}
	for _, name := range []string{
		`messages_total{direction="sent",kind="quote"}`, "rounds_total", "round_duration_seconds_count", "barrier_timeouts_total",
		`replies_rejected_total{reason="late"}`, `agents{state="dropped"}`, `runs_total{status="timed_out"}`,
		"level", "price", "gap_ratio", "budget_imbalance_ratio",
	} {
		if _, served := series[name]; !served {
			t.Errorf("%s is not served", name)
		}
	}
	for _, p := range []*process{planner, town.agentd("ada", "--metrics", anyPort)} {
		_, text := p.get("/metrics")
		if problems, err := promlint.New(strings.NewReader(text)).Lint(); err != nil || len(problems) > 0 {
			t.Errorf("%v, %+v", err, problems)
		}
	}
}

func TestCountsAreWhatASubscriberSaw(t *testing.T) {
	t.Parallel()
	server := bustest.StartJetStream(t)
	town := newTown(t, server.URL(), patient)
	var mu sync.Mutex
	seen, wire := map[string]float64{}, ""
	spy := bustest.Connect(t, server.Flags())
	_, err := spy.Subscribe("publicgood.*.>", func(msg *nats.Msg) {
		direction := map[string]string{"all": "sent", "to": "sent", "from": "received"}[strings.Split(msg.Subject, ".")[2]]
		if m := messagestest.Decode(msg.Data); direction != "" {
			mu.Lock()
			defer mu.Unlock()
			labels := fmt.Sprintf("{direction=%q,kind=%q}", direction, m.Kind)
			seen["messages_total"+labels]++
			seen["message_bytes_total"+labels] += float64(len(msg.Data))
			wire += string(msg.Data)
		}
	})
	if err != nil || spy.Flush() != nil {
		t.Fatal(err)
	}
	planner := town.planner("--metrics", anyPort, "--linger", "1h")
	planner.awaitMetric("leader")
	start(t, "agentd", town.file, "--nats", town.url, "--shard", "1/2")
	start(t, "agentd", town.file, "--nats", town.url, "--shard", "2/2")
	planner.awaitMetric(`runs_total{status="converged"}`)

	bustest.Eventually(t, func() error {
		counted := planner.metrics()
		maps.DeleteFunc(counted, func(name string, value float64) bool { return value == 0 || !strings.HasPrefix(name, "message") })
		mu.Lock()
		defer mu.Unlock()
		if !maps.Equal(counted, seen) {
			return fmt.Errorf("counted %v\nseen %v", counted, seen)
		}
		return nil
	})

	series := planner.metrics()
	_, text := planner.get("/metrics")
	planner.signal(os.Interrupt)
	r := planner.result(result.Converged)
	for name, want := range map[string]float64{
		"level": r.Level, "price": *r.Price, "gap_ratio": *r.Gap, "rounds_total": float64(r.Rounds),
		"round_duration_seconds_count": float64(r.Rounds), `agents{state="answered"}`: 4, `last_run_status{status="converged"}`: 1,
	} {
		wantEqual(t, name, series[name], want)
	}
	wantEqual(t, "a name in the metrics", strings.Contains(text, `"ada"`), false)
	mu.Lock()
	defer mu.Unlock()
	for _, private := range []string{"endowment", "utility", "params", `"log"`} {
		wantEqual(t, private+" on the wire", strings.Contains(wire, private), false)
	}
}
