package faults_test

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"publicgood/internal/bus"
)

// disk is the stream that every planner's store leads to.
type disk struct {
	last   uint64
	values map[string]stored

	restored bool // from a backup, at some time
}

func (w *world) backUp() (backup disk) {
	w.locked(func() { backup = disk{last: w.disk.last, values: maps.Clone(w.disk.values)} })
	return backup
}

func (w *world) restore(backup disk) {
	w.locked(func() { w.disk.last, w.disk.values, w.disk.restored = backup.last, maps.Clone(backup.values), true })
}

type stored struct {
	value    []byte
	sequence uint64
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
	s.locked(func() {
		reachable, failed = s.operate(), s.dice.Float64() < s.storeFailure
		wait = time.Duration(1 + s.dice.Int64N(int64(3*time.Millisecond)))
		if reachable && failed && s.dice.IntN(2) == 0 {
			time.AfterFunc(time.Duration(s.dice.Int64N(int64(200*time.Millisecond))), func() {
				s.locked(func() { _ = operation() })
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
	s.locked(func() { err = operation() })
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
		if after != s.last {
			return 0, bus.ErrConflict
		}
		s.last++
		s.values[key] = stored{slices.Clone(value), s.last}
		return s.last, nil
	})
}

func (s store) Get(ctx context.Context, key string) ([]byte, uint64, error) {
	found, err := read(ctx, s, func() (stored, error) {
		if found, ok := s.values[key]; ok {
			return found, nil
		}
		return stored{}, bus.ErrNotFound
	})
	return found.value, found.sequence, err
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
