package journal

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/goleak"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// Elections, outages and crashes are tested on a simulated clock, in tests/faults.

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func openStore(t *testing.T) *bus.Log {
	store, err := bus.OpenLog(t.Context(), bustest.Connect(t, bustest.StartJetStream(t).Flags()), "town")
	check(t, err)
	return store
}

func lead(t *testing.T, store Store) *Journal {
	j := New(store, Options{Holder: "a", Outage: time.Minute})
	_, err := j.Lead(t.Context(), func() {})
	check(t, err)
	t.Cleanup(j.dropLease)
	return j
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// overwrite writes behind the back of whoever leads.
func overwrite(t *testing.T, store Store, key, value string) {
	bustest.Eventually(t, func() error {
		last, err := store.Last(t.Context())
		check(t, err)
		_, err = store.Append(t.Context(), key, []byte(value), last)
		return err
	})
}

func TestStoredSettingsKeepTheirNumbers(t *testing.T) {
	j := lead(t, openStore(t))
	byKey := map[string]any{"seed": int64(1<<62 + 1), "barrier": map[string]any{"quorum": 0.5, "timeout": "5s"}}
	r := &result.Result{Run: "1", Settings: result.Settings{ByKey: byKey}}
	entry := Entry{Run: r.Run}
	check(t, j.Begin(t.Context(), &entry))
	check(t, j.SaveEnding(t.Context(), &entry, Ending{Result: r}))
	ending, err := j.Ending(t.Context(), entry)
	check(t, err)
	const want = `{"barrier":{"quorum":0.5,"timeout":"5s"},"seed":4611686018427387905}`
	if got, _ := json.Marshal(ending.Result.Settings); string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAResultOfAnySizeComesBackWhole(t *testing.T) {
	j := lead(t, openStore(t))
	r := &result.Result{Run: "1", Status: result.Converged, Allocation: &result.Allocation{Level: 0.1 + 0.2}}
	var rows []result.Agent
	for i := range 30_000 {
		rows = append(rows, result.Agent{Name: fmt.Sprint("resident-", i), Contribution: 1 / float64(i+3)})
		r.Unbilled = append(r.Unbilled, rows[i].Name)
	}
	r.Agents = result.AgentsOf(rows...)
	entry := Entry{Run: r.Run}
	check(t, j.Begin(t.Context(), &entry))
	check(t, j.SaveEnding(t.Context(), &entry, Ending{Result: r}))
	if chunks := entry.Parts[resultPart].Chunks; chunks*chunkSize < 2<<20 {
		t.Fatalf("%d chunks are too few to pass the payload limit", chunks)
	}
	got, err := j.Find(t.Context(), "latest")
	check(t, err)
	if !got.Result.Agents.Equal(r.Agents) || !slices.Equal(got.Result.Unbilled, r.Unbilled) || got.Result.Level != r.Level {
		t.Error("the result has changed")
	}
}

func TestOldCheckpointsTakeNoSpace(t *testing.T) {
	store := openStore(t)
	j, entry := lead(t, store), Entry{Run: "1"}
	check(t, j.Begin(t.Context(), &entry))
	blobs := func() int {
		keys, err := store.Keys(t.Context(), "blob")
		check(t, err)
		return len(keys)
	}
	for i := range 5 {
		check(t, j.SaveCheckpoint(t.Context(), &entry, Checkpoint{Earlier: i}))
	}
	if got, err := j.Checkpoint(t.Context(), entry); err != nil || got.Earlier != 4 || blobs() != 1 {
		t.Errorf("checkpoint %d in %d blobs (%v), want 4 in 1", got.Earlier, blobs(), err)
	}
	check(t, j.Close(t.Context(), &entry))
	if blobs() != 0 {
		t.Error("a closed run keeps its checkpoint")
	}
}

func TestADeposedPlannerWritesNothing(t *testing.T) {
	store := openStore(t)
	old, entry := lead(t, store), Entry{Run: "1"}
	check(t, old.Begin(t.Context(), &entry))
	overwrite(t, store, headKey, `{"format":1,"holder":"b","epoch":9}`)
	before, _ := store.Last(t.Context())

	if err := old.SaveCheckpoint(t.Context(), &entry, Checkpoint{}); !errors.Is(err, ErrDeposed) || old.Err() == nil {
		t.Errorf("got %v, want %v", err, ErrDeposed)
	}
	old.Resign(t.Context())
	if after, _ := store.Last(t.Context()); after != before {
		t.Errorf("%d writes went through", after-before)
	}
}

func TestChunksThatASuccessorReplacedAreNoDamage(t *testing.T) {
	store, ctx := openStore(t), t.Context()
	old, stale := lead(t, store), Entry{Run: "1"}
	check(t, errors.Join(old.Begin(ctx, &stale), old.SaveCheckpoint(ctx, &stale, Checkpoint{})))
	old.lease.stopRenewing()
	successor := lead(t, store) // the same holder need not wait
	entry, err := successor.Latest(ctx)
	check(t, errors.Join(err, successor.SaveCheckpoint(ctx, &entry, Checkpoint{})))

	for reader, want := range map[*Journal]error{old: ErrDeposed, New(store, Options{}): errReplaced} {
		if _, err := reader.Checkpoint(ctx, stale); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

// stored returns a store with the keys of a release. Its files never change.
func stored(t *testing.T) *bus.Log {
	data, err := os.ReadFile("testdata/v1/store.json")
	check(t, err)
	var values map[string]string
	check(t, json.Unmarshal(data, &values))
	store := openStore(t)
	for _, key := range slices.Sorted(maps.Keys(values)) {
		overwrite(t, store, key, values[key])
	}
	return store
}

// Reading a value and writing it again gives back every field that was stored.
func TestFormat1OpensWhole(t *testing.T) {
	store := stored(t)
	j := New(store, Options{})
	same := func(key string, read any) {
		t.Helper()
		var want, got any
		value, _, err := store.Get(t.Context(), key)
		check(t, err)
		again, err := json.Marshal(read)
		check(t, errors.Join(err, json.Unmarshal(value, &want), json.Unmarshal(again, &got)))
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: -stored +read:\n%.2000s", key, diff)
		}
	}
	_, current, err := j.look(t.Context())
	check(t, err)
	same(headKey, current)

	entries, err := j.entries(t.Context())
	check(t, err)
	parts := 0
	for _, entry := range entries {
		same(entryKey(entry.Run), entry)
		for part, document := range map[string]any{checkpointPart: new(Checkpoint), resultPart: new(Ending), billingPart: new(billing)} {
			if found, err := j.load(t.Context(), entry, part, document); found || err != nil {
				check(t, err)
				same(entry.Parts[part].chunkKey(0), document)
				parts++
			}
		}
	}
	if parts != 4 {
		t.Errorf("found %d parts, want two results, a billing and a checkpoint", parts)
	}
}

// The entry is as it is stored since runs have an end. It never changes.
func TestAnEntryKeepsItsEnd(t *testing.T) {
	const golden = `{"format":1,"run":"1","scenario":"town","digest":"d","started":"2026-01-02T03:04:05Z",` +
		`"status":"converged","rounds":7,"unbilled":0,"closed":true,"ended":"2026-01-02T03:04:06.5Z","parts":{}}`
	store := openStore(t)
	overwrite(t, store, entryKey("1"), golden)
	j := New(store, Options{})
	entry, err := j.entry(t.Context(), "1")
	check(t, err)
	ended, err := j.EndedAt(t.Context(), entry)
	check(t, err)
	if again, _ := json.Marshal(entry); string(again) != golden || ended.Sub(entry.Started) != 1500*time.Millisecond {
		t.Errorf("got %s, which ended at %v", again, ended)
	}
}

func TestAnEntryWithoutAnEndEndedWhenItWasWritten(t *testing.T) {
	before := time.Now()
	j := New(stored(t), Options{})
	entries, err := j.entries(t.Context())
	check(t, err)
	if ended, err := j.EndedAt(t.Context(), entries[0]); err != nil || ended.Before(before) || ended.After(time.Now()) {
		t.Errorf("it ended at %v (%v), and was written just after %v", ended, err, before)
	}
}

func TestWhatCannotBeReadIsNeverGuessedAt(t *testing.T) {
	store := stored(t)
	j := New(store, Options{Holder: "a"})
	entries, err := j.entries(t.Context())
	check(t, err)
	overwrite(t, store, entries[0].Parts[resultPart].chunkKey(0), `{"result":{}}`)
	if _, err := j.Ending(t.Context(), entries[0]); !errors.Is(err, ErrUnreadable) {
		t.Errorf("a damaged result gives %v", err)
	}
	overwrite(t, store, headKey, `{"format":2}`)
	if _, err := j.Lead(t.Context(), func() {}); !errors.Is(err, ErrUnreadable) || !strings.Contains(err.Error(), "upgrade") {
		t.Errorf("a later format gives %v", err)
	}
}

// The ending is as a game's is stored. It never changes.
func TestAGamesEndingKeepsItsMoves(t *testing.T) {
	golden, err := os.ReadFile("testdata/v1/game-ending.json")
	check(t, err)
	var want storedEnding
	check(t, json.Unmarshal(golden, &want))
	for k, moves := range want.Moves {
		want.Result.Periods[k].Moves = moves
	}
	store := openStore(t)
	j, entry := lead(t, store), Entry{Run: "1"}
	check(t, errors.Join(j.Begin(t.Context(), &entry), j.SaveEnding(t.Context(), &entry, want.Ending)))
	value, _, err := store.Get(t.Context(), entry.Parts[resultPart].chunkKey(0))
	check(t, err)
	if diff := cmp.Diff(strings.TrimSpace(string(golden)), string(value)); diff != "" {
		t.Errorf("-golden +stored:\n%s", diff)
	}
	got, err := j.Ending(t.Context(), entry)
	check(t, err)
	if diff := cmp.Diff(want.Result.Game, got.Result.Game); diff != "" || got.Result.Periods[1].Moves[0].Move != 4 {
		t.Errorf("-stored +read:\n%s", diff)
	}
}
