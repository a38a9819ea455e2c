package journal

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// fullStore holds a billed run, one that owes a bill, and an unfinished one whose
// checkpoint has taken the store just beyond its limit.
func fullStore(t *testing.T) *bus.Log {
	server := bustest.StartConfig(t, bustest.WriteFile(t, "bus.conf", "jetstream { max_file_store: 100000 }"))
	store, err := bus.OpenLog(t.Context(), bustest.Connect(t, server.Flags()), "town")
	check(t, err)
	j, ctx := lead(t, store), t.Context()
	for _, run := range []string{"1-billed", "2-owing"} {
		entry := Entry{Run: run}
		r := &result.Result{Run: run, Status: result.Converged, Agents: result.AgentsOf(result.Agent{Name: strings.Repeat("a", 30_000)})}
		check(t, errors.Join(j.Begin(ctx, &entry), j.SaveEnding(ctx, &entry, Ending{Result: r})))
		if run == "1-billed" {
			check(t, j.SaveBilling(ctx, &entry, r))
		}
	}
	entry := Entry{Run: "3-unfinished"}
	check(t, j.Begin(ctx, &entry))
	if err := j.SaveCheckpoint(ctx, &entry, Checkpoint{Seating: strings.Repeat("a", 45_000)}); !errors.Is(err, bus.ErrFull) || j.Ready() == nil {
		t.Fatalf("got %v, and ready: %v", err, j.Ready())
	}
	j.dropLease()
	return store
}

func TestAFullStoreGivesUpOnlyWhatTheOptionsAllow(t *testing.T) {
	for name, c := range map[string]struct {
		options Options
		err     error
		left    []string
	}{
		"nothing":       {Options{}, bus.ErrFull, []string{"1-billed", "2-owing", "3-unfinished"}},
		"keep them all": {Options{Keep: 3}, bus.ErrFull, []string{"1-billed", "2-owing", "3-unfinished"}},
		"keep one":      {Options{Keep: 1}, nil, []string{"2-owing", "3-unfinished"}},
		"fresh":         {Options{Fresh: true}, nil, []string{"1-billed", "2-owing"}},
	} {
		t.Run(name, func(t *testing.T) {
			c.options.Holder, c.options.Outage = "a", bustest.Patience
			j := New(fullStore(t), c.options)
			defer j.dropLease()
			if _, err := j.Lead(t.Context(), func() {}); !errors.Is(err, c.err) || j.Held() != (err == nil) {
				t.Errorf("got %v, want %v; the lease is held: %v", err, c.err, j.Held())
			}
			runs, err := j.List(t.Context())
			check(t, err)
			var left []string
			for _, run := range runs {
				left = append(left, run.Run)
			}
			if !slices.Equal(left, c.left) {
				t.Errorf("left %v, want %v", left, c.left)
			}
		})
	}
}

func TestTheChunksThatFilledTheStoreMakeWayForTheirRun(t *testing.T) {
	j, ctx := New(fullStore(t), Options{Holder: "a", Outage: bustest.Patience, Keep: 1}), t.Context()
	defer j.dropLease()
	_, err := j.Lead(ctx, func() {})
	check(t, err)
	entry, err := j.Latest(ctx)
	want := Checkpoint{Seating: strings.Repeat("b", 45_000)}
	check(t, errors.Join(err, j.SaveCheckpoint(ctx, &entry, want)))
	if got, err := j.Checkpoint(ctx, entry); err != nil || got.Seating != want.Seating {
		t.Errorf("the checkpoint has changed (%v)", err)
	}
}

func TestAnAbandonedCheckpointTakesNoSpace(t *testing.T) {
	store := openStore(t)
	j, ctx, abandoned := lead(t, store), t.Context(), Entry{Run: "1"}
	check(t, errors.Join(j.Begin(ctx, &abandoned), j.SaveCheckpoint(ctx, &abandoned, Checkpoint{}), j.Begin(ctx, &Entry{Run: "2"})))
	if keys, err := store.Keys(ctx, "blob"); len(keys) > 0 || err != nil {
		t.Errorf("left %v (%v)", keys, err)
	}
}

// The head is as it is stored once more runs owe bills than it lists. It never changes.
func TestRunsThatTheHeadHasNoRoomForAreStillOwed(t *testing.T) {
	store := openStore(t)
	overwrite(t, store, entryKey("1"), `{"format":1,"run":"1","status":"converged","unbilled":1}`)
	overwrite(t, store, headKey, `{"format":1,"holder":"","epoch":1,"run":"2","owing_more":true}`)
	if debts, err := lead(t, store).Owing(t.Context()); len(debts) != 1 || err != nil {
		t.Errorf("got %+v (%v), want run 1", debts, err)
	}
}
