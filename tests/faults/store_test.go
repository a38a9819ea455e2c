package faults_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"publicgood/internal/bus"
	"publicgood/internal/planner/journal"
)

// disk is the stream that every planner's store leads to.
type disk struct {
	last   uint64
	values map[string]stored

	refusal  error           // of every write, while the disk fails
	restored bool            // from a backup, at some time
	upSince  time.Time       // after the last restore
	history  []journal.Entry // every run that was ever stored, in order, as it was last written
	solved   map[string]bool // the runs whose result has ever been stored
}

func (d *disk) put(key string, value []byte) {
	d.last++
	d.values[key] = stored{slices.Clone(value), d.last, time.Now()}
	var entry journal.Entry
	if !strings.HasPrefix(key, "run.") || json.Unmarshal(value, &entry) != nil {
		return
	}
	if entry.Unbilled > 0 {
		d.solved[entry.Run] = true
	}
	if i := slices.IndexFunc(d.history, func(e journal.Entry) bool { return e.Run == entry.Run }); i >= 0 {
		d.history[i] = entry
	} else {
		d.history = append(d.history, entry)
	}
}

func owesBills(entry []byte) bool { return !bytes.Contains(entry, []byte(`"unbilled":0`)) }

func (w *world) owesBills() (owes bool) {
	w.locked(func() {
		for key, entry := range w.disk.values {
			owes = owes || strings.HasPrefix(key, "run.") && owesBills(entry.value)
		}
	})
	return owes
}

// refuseWrites makes the disk fail for a while. Reading still works.
func (w *world) refuseWrites(refusal error, lasting time.Duration) {
	w.locked(func() { w.disk.refusal = refusal })
	time.AfterFunc(lasting, func() { w.locked(func() { w.disk.refusal = nil }) })
}

func (w *world) backUp() (backup disk) {
	w.locked(func() { backup = disk{last: w.disk.last, values: maps.Clone(w.disk.values)} })
	return backup
}

// restore stops the store for a second, so what was on its way there is lost.
func (w *world) restore(backup disk) {
	w.locked(func() {
		w.disk.last, w.disk.values, w.disk.restored = backup.last, maps.Clone(backup.values), true
		w.disk.upSince = time.Now().Add(time.Second)
	})
}

type stored struct {
	value    []byte
	sequence uint64
	written  time.Time
}

// store is one process's way to the disk. An operation that fails may have
// taken effect, or may take effect later.
type store struct {
	*process
	*disk
}

var errStore = errors.New("the store did not answer")

func (s store) do(ctx context.Context, operation func() error) (err error) {
	var reachable, failed bool
	var wait time.Duration
	sent := time.Now()
	arrive := func() error {
		if sent.Before(s.upSince) {
			return errStore
		}
		return operation()
	}
	s.locked(func() {
		reachable, failed = s.operate(), s.random.Float64() < s.storeFailure
		wait = time.Duration(1 + s.random.Int64N(int64(3*time.Millisecond)))
		if reachable && failed && s.random.IntN(2) == 0 {
			time.AfterFunc(time.Duration(s.random.Int64N(int64(200*time.Millisecond))), func() {
				s.locked(func() { _ = arrive() })
			})
		}
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	time.Sleep(wait)
	if !reachable || failed {
		return errStore
	}
	s.locked(func() { err = arrive() })
	return err
}

func read[T any](ctx context.Context, s store, look func() (T, error)) (T, error) {
	results := make(chan T, 1)
	err := s.do(ctx, func() error {
		value, err := look()
		results <- value
		return err
	})
	if err != nil {
		return *new(T), err
	}
	return <-results, nil
}

func (store) MaxValue() int { return bus.MaxValueBytes }

func (s store) Last(ctx context.Context) (uint64, error) {
	return read(ctx, s, func() (uint64, error) { return s.last, nil })
}

func (s store) Append(ctx context.Context, key string, value []byte, after uint64) (uint64, error) {
	return read(ctx, s, func() (uint64, error) {
		if len(value) > bus.MaxValueBytes {
			return 0, bus.ErrBadEntry
		}
		if s.refusal != nil {
			return 0, s.refusal
		}
		if after != s.last {
			return 0, bus.ErrConflict
		}
		s.put(key, slices.Clone(value))
		return s.last, nil
	})
}

func (s store) find(ctx context.Context, key string) (stored, error) {
	return read(ctx, s, func() (stored, error) {
		if found, ok := s.values[key]; ok {
			return found, nil
		}
		return stored{}, bus.ErrNotFound
	})
}

func (s store) Get(ctx context.Context, key string) ([]byte, uint64, error) {
	found, err := s.find(ctx, key)
	return found.value, found.sequence, err
}

func (s store) Written(ctx context.Context, key string) (time.Time, error) {
	found, err := s.find(ctx, key)
	return found.written, err
}

func (s store) Keys(ctx context.Context, prefix string) ([]string, error) {
	return read(ctx, s, func() ([]string, error) {
		return slices.DeleteFunc(slices.Sorted(maps.Keys(s.values)), func(key string) bool { return !strings.HasPrefix(key, prefix+".") }), nil
	})
}

func (s store) Purge(ctx context.Context, prefix string, before uint64) error {
	return s.do(ctx, func() error {
		maps.DeleteFunc(s.values, func(key string, v stored) bool { return strings.HasPrefix(key, prefix+".") && v.sequence < before })
		return nil
	})
}
