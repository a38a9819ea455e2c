package bus_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/messages"
)

func open(t *testing.T, conn *bus.Conn, scenario string) *bus.Log {
	t.Helper()
	log, err := bus.OpenLog(t.Context(), conn, scenario)
	if err != nil {
		t.Fatal(err)
	}
	return log
}

// write appends each key with itself as the value, retrying as a planner does.
func write(t *testing.T, log *bus.Log, after uint64, keys ...string) uint64 {
	t.Helper()
	for _, key := range keys {
		bustest.Eventually(t, func() error {
			seq, err := log.Append(t.Context(), key, []byte(key), after)
			if errors.Is(err, bus.ErrConflict) || err == nil && seq != after+1 {
				t.Fatalf("Append(%s) after %d = %d, %v", key, after, seq, err)
			}
			return err
		})
		after++
	}
	return after
}

func wantState(t *testing.T, log *bus.Log, last uint64, keys ...string) {
	t.Helper()
	bustest.Eventually(t, func() error {
		gotLast, lastErr := log.Last(t.Context())
		gotKeys, keysErr := log.Keys(t.Context(), "")
		if lastErr == nil && keysErr == nil && (gotLast != last || !slices.Equal(gotKeys, keys)) {
			t.Fatalf("log has %v up to %d, want %v up to %d", gotKeys, gotLast, keys, last)
		}
		return errors.Join(lastErr, keysErr)
	})
}

func streamOf(t *testing.T, conn *bus.Conn, scenario string) jetstream.Stream {
	return must(must(jetstream.New(conn.Conn)).Stream(t.Context(), "publicgood_"+messages.SubjectsOf(scenario).Token()))
}

func TestLog(t *testing.T) {
	ctx := t.Context()
	server := bustest.StartJetStream(t)
	log := open(t, bustest.Connect(t, server.Flags()), "town")
	wantState(t, log, 0)
	last := write(t, log, 0, "lease", "run.1", "run.2", "runs.1", "lease", "run.3")

	for _, stale := range []uint64{0, last - 1, last + 1} {
		if _, err := log.Append(ctx, "new", nil, stale); !errors.Is(err, bus.ErrConflict) {
			t.Errorf("Append after %d: %v", stale, err)
		}
	}
	if value, seq, err := log.Get(ctx, "lease"); string(value) != "lease" || seq != 5 || err != nil {
		t.Errorf("Get = %q, %d, %v", value, seq, err)
	}
	if _, _, err := log.Get(ctx, "new"); !errors.Is(err, bus.ErrNotFound) {
		t.Errorf("Get of a refused write: %v", err)
	}
	for _, prefix := range []string{"run", "run."} {
		if keys := must(log.Keys(ctx, prefix)); !slices.Equal(keys, []string{"run.1", "run.2", "run.3"}) {
			t.Errorf("Keys(%q) = %v", prefix, keys)
		}
	}

	for _, c := range []struct {
		prefix string
		before uint64
		left   string
	}{
		{"run", 0, "lease run.1 run.2 run.3 runs.1"},
		{"run", 1, "lease run.1 run.2 run.3 runs.1"},
		{"run", 3, "lease run.2 run.3 runs.1"},
		{"run", 100, "lease runs.1"},
		{"", 100, ""},
	} {
		if err := log.Purge(ctx, c.prefix, c.before); err != nil {
			t.Fatal(err)
		}
		wantState(t, log, last, strings.Fields(c.left)...)
		server.Restart()
		wantState(t, log, last, strings.Fields(c.left)...)
	}
	write(t, log, last, "lease")
}

func TestLogEntryLimits(t *testing.T) {
	log := open(t, bustest.Connect(t, bustest.StartJetStream(t).Flags()), "town")
	for _, key := range []string{"", "*", "a.>", "a..b", ".a", "a b", "a\n"} {
		_, appendErr := log.Append(t.Context(), key, nil, 0)
		_, _, getErr := log.Get(t.Context(), key)
		if !errors.Is(appendErr, bus.ErrBadEntry) || !errors.Is(getErr, bus.ErrBadEntry) {
			t.Errorf("key %q: %v, %v", key, appendErr, getErr)
		}
	}
	if err := log.Purge(t.Context(), "*", 9); !errors.Is(err, bus.ErrBadEntry) {
		t.Errorf("Purge of a wildcard: %v", err)
	}
	large := bytes.Repeat([]byte{0xff}, bus.MaxValueBytes+1)
	if _, err := log.Append(t.Context(), "k", large, 0); !errors.Is(err, bus.ErrBadEntry) {
		t.Errorf("too large a value: %v", err)
	}
	for after, value := range [][]byte{large[1:], nil} {
		must(log.Append(t.Context(), "k", value, uint64(after)))
		if got, _, err := log.Get(t.Context(), "k"); !bytes.Equal(got, value) || err != nil {
			t.Errorf("wrote %d bytes, read %d: %v", len(value), len(got), err)
		}
	}
}

// A write that is buffered during an outage fails, and then lands all the same.
func TestRepeatedAppendRecognisesItself(t *testing.T) {
	t.Parallel()
	server := bustest.StartJetStream(t)
	var outage journal
	log := open(t, connect(t, bus.Options{Flags: server.Flags(), Log: outage.logger()}), "town")
	server.Close()
	outage.await(t, "lost the bus")
	if _, err := log.Append(t.Context(), "k", []byte("k"), 0); err == nil || errors.Is(err, bus.ErrConflict) {
		t.Fatalf("Append with no bus: %v", err)
	}
	server.Restart()
	bustest.Eventually(t, func() error {
		_, _, err := log.Get(t.Context(), "k")
		return err
	})

	if _, err := log.Append(t.Context(), "k", []byte("other"), 0); !errors.Is(err, bus.ErrConflict) {
		t.Errorf("another value in its place: %v", err)
	}
	write(t, log, 0, "k")
	wantState(t, log, 1, "k")
}

func TestFindAndList(t *testing.T) {
	conn := bustest.Connect(t, bustest.StartJetStream(t).Flags())
	if _, err := bus.FindLog(t.Context(), conn, "town"); !errors.Is(err, bus.ErrNotFound) {
		t.Errorf("FindLog of none: %v", err)
	}
	if got := must(bus.ListLogs(t.Context(), conn)); len(got) > 0 {
		t.Errorf("ListLogs of none = %q", got)
	}
	names := []string{"*.> é\n", "town"}
	write(t, open(t, conn, names[0]), 0, "odd")
	write(t, open(t, conn, names[1]), 0, "plain")
	wantState(t, must(bus.FindLog(t.Context(), conn, "town")), 1, "plain")
	if got := must(bus.ListLogs(t.Context(), conn)); !slices.Equal(got, names) {
		t.Errorf("ListLogs = %q", got)
	}
}

// The names here are format 1, which every later release must open.
func TestLogFormat(t *testing.T) {
	const token = "5fc71debbe2a58065320a7389a06e292"
	conn := bustest.Connect(t, bustest.StartJetStream(t).Flags())
	js := must(jetstream.New(conn.Conn))
	config := jetstream.StreamConfig{
		Name: "publicgood_" + token, Subjects: []string{"publicgood.log." + token + ".>"}, MaxMsgsPerSubject: 1,
		Metadata: map[string]string{"publicgood.format": "1", "publicgood.scenario": "town"},
	}
	must(js.CreateStream(t.Context(), config))
	must(js.PublishMsg(t.Context(), &nats.Msg{Subject: "publicgood.log." + token + ".run.1"}))
	wantState(t, open(t, conn, "town"), 1, "run.1")

	config.Metadata["publicgood.format"] = "2"
	must(js.UpdateStream(t.Context(), config))
	if _, err := bus.OpenLog(t.Context(), conn, "town"); !strings.Contains(fmt.Sprint(err), `format "2"`) {
		t.Errorf("a later format: %v", err)
	}
}

func TestNoJetStream(t *testing.T) {
	conn := bustest.Connect(t, bustest.Start(t).Flags())
	_, openErr := bus.OpenLog(t.Context(), conn, "town")
	_, findErr := bus.FindLog(t.Context(), conn, "town")
	_, listErr := bus.ListLogs(t.Context(), conn)
	for _, err := range []error{openErr, findErr, listErr} {
		if !errors.Is(err, bus.ErrNoJetStream) {
			t.Errorf("got %v", err)
		}
	}
}

func TestLogOnACluster(t *testing.T) {
	t.Parallel()
	cluster := bustest.StartCluster(t)
	logs := make([]*bus.Log, len(cluster))
	var opening sync.WaitGroup
	for i, node := range cluster {
		conn := bustest.Connect(t, node.Flags())
		opening.Go(func() { logs[i] = must(bus.OpenLog(t.Context(), conn, "town")) })
	}
	opening.Wait()

	const races = 30
	for after := range uint64(races) {
		var winners, winner atomic.Int64
		var racing sync.WaitGroup
		for i, log := range logs {
			racing.Go(func() {
				bustest.Eventually(t, func() error {
					_, err := log.Append(t.Context(), "lease", []byte(strconv.Itoa(i)), after)
					if err == nil {
						winners.Add(1)
						winner.Store(int64(i))
					} else if !errors.Is(err, bus.ErrConflict) {
						return err
					}
					return nil
				})
			})
		}
		racing.Wait()
		value, seq, err := logs[after%3].Get(t.Context(), "lease")
		if winners.Load() != 1 || string(value) != fmt.Sprint(winner.Load()) || seq != after+1 {
			t.Fatalf("race %d had %d winners, and left %q at %d: %v", after, winners.Load(), value, seq, err)
		}
	}

	conn := bustest.Connect(t, cluster.Flags())
	log := open(t, conn, "town")
	info := streamOf(t, conn, "town").CachedInfo()
	if info.Config.Replicas != 3 {
		t.Errorf("%d replicas", info.Config.Replicas)
	}
	leader := slices.IndexFunc(cluster, func(node *bustest.Bus) bool {
		return bustest.Connect(t, node.Flags()).ConnectedServerName() == info.Cluster.Leader
	})
	cluster[leader].Close()
	last := write(t, log, races, "after")
	wantState(t, open(t, conn, "town"), last, "after", "lease")

	write(t, open(t, conn, "made with a node down"), 0, "k")
	if got := streamOf(t, conn, "made with a node down").CachedInfo().Config.Replicas; got != 3 {
		t.Errorf("%d replicas with a node down", got)
	}
}

func TestLogGrowsWithItsCluster(t *testing.T) {
	t.Parallel()
	routes := bustest.FreeAddresses(t, 3)
	config := bustest.OpenClusterConfig(t, routes[:2])
	conn := bustest.Connect(t, bustest.StartClusterConfig(t, config, routes[:2]).Flags())
	write(t, open(t, conn, "town"), 0, "k")
	if got := streamOf(t, conn, "town").CachedInfo().Config.Replicas; got != 1 {
		t.Errorf("%d replicas on two nodes", got)
	}

	bustest.StartClusterConfig(t, config, routes[2:])
	bustest.Eventually(t, func() error {
		wantState(t, open(t, conn, "town"), 1, "k")
		if got := streamOf(t, conn, "town").CachedInfo().Config.Replicas; got != 3 {
			return fmt.Errorf("%d replicas on three nodes", got)
		}
		return nil
	})
}
