// Package journal keeps a scenario's runs where they outlive the planner, and
// decides which of several planners leads.
//
// Every write is a compare-and-set on the store's one sequence, so the lease
// and the state cannot part ways: a planner that has been overtaken can write
// nothing more. docs/operations-reference.md describes the stored format.
package journal

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"publicgood/internal/bus"
)

// Format is the version of everything that a journal stores.
const Format = 1

var (
	// ErrDeposed means that another planner has taken the lead.
	ErrDeposed = errors.New("another planner has taken the lead")
	// ErrUnreadable means that what is stored is damaged, or of a later format.
	ErrUnreadable = errors.New("cannot read the stored state")
)

// Store is a scenario's durable log, with the methods and errors of *bus.Log. Append must not keep value.
type Store interface {
	MaxValue() int
	Last(ctx context.Context) (uint64, error)
	Append(ctx context.Context, key string, value []byte, after uint64) (uint64, error)
	Get(ctx context.Context, key string) ([]byte, uint64, error)
	Written(ctx context.Context, key string) (time.Time, error)
	Keys(ctx context.Context, prefix string) ([]string, error)
	Purge(ctx context.Context, prefix string, before uint64) error
}

// Options configure a Journal.
type Options struct {
	Holder string        // tells this planner from every other
	Outage time.Duration // how long to keep trying a store that does not answer
	Keep   int           // how many runs that owe no bill to keep; 0 keeps all

	Fresh    bool // a full store may give up the runs that have no final result
	AllOwing bool // Owing leaves none out, however long that takes
}

// Journal reads and writes one scenario's runs. Anyone may read; writing takes
// a successful Lead. It is for one goroutine.
type Journal struct {
	store   Store
	options Options
	lease   *lease // nil unless leading

	begun bool // a run; guarded like the lease's head

	renewed atomic.Pointer[time.Time] // the lease's last write; nil unless leading
	failure atomic.Pointer[failure]   // nil if the last write was answered
}

// failure is a series of failed writes.
type failure struct {
	since time.Time
	last  error
}

// Ready returns the error of the last write, if that failed. It is safe for concurrent use.
func (j *Journal) Ready() error {
	if failed := j.failure.Load(); failed != nil {
		return failed.last
	}
	return nil
}

// New returns a journal on store.
func New(store Store, options Options) *Journal {
	return &Journal{store: store, options: options}
}

const (
	attemptTimeout = 2 * time.Second
	retryPause     = 100 * time.Millisecond
)

// retry repeats attempt until it has a definite ending or the outage is too long.
// Unless it began earlier, the outage starts at the first failure, so that a
// planner that was suspended in mid-attempt does not blame the store.
func (j *Journal) retry(ctx context.Context, since time.Time, attempt func(context.Context) error) error {
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		brief, cancel := context.WithTimeout(ctx, attemptTimeout)
		err := attempt(brief)
		cancel()
		switch {
		case definite(err):
			return err
		case ctx.Err() != nil:
			return ctx.Err()
		case since.IsZero():
			since = time.Now()
		case time.Since(since) > j.options.Outage:
			return fmt.Errorf("%w for %v: %w", errOutage, j.options.Outage, err)
		}
		pause(ctx, retryPause)
	}
}

func definite(err error) bool {
	return err == nil || errors.Is(err, bus.ErrNotFound) || errors.Is(err, bus.ErrConflict) ||
		errors.Is(err, bus.ErrBadEntry) || errors.Is(err, bus.ErrFull)
}

var errOutage = errors.New("JetStream has failed")

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

func (j *Journal) last(ctx context.Context) (sequence uint64, err error) {
	err = j.retry(ctx, time.Time{}, func(ctx context.Context) error {
		sequence, err = j.store.Last(ctx)
		return err
	})
	return sequence, err
}

func (j *Journal) get(ctx context.Context, key string) (value []byte, err error) {
	err = j.retry(ctx, time.Time{}, func(ctx context.Context) error {
		value, _, err = j.store.Get(ctx, key)
		return err
	})
	return value, err
}

func (j *Journal) keys(ctx context.Context, prefix string) (keys []string, err error) {
	err = j.retry(ctx, time.Time{}, func(ctx context.Context) error {
		keys, err = j.store.Keys(ctx, prefix)
		return err
	})
	return keys, err
}

// position is the state of the store on which a change to it rests.
type position struct {
	sequence uint64
	epoch    int64  // the head's
	latest   string // the head's run
}

// verify returns bus.ErrConflict if another planner has led since at, or the store has gone
// back to a backup. A sequence cannot show that, since after a restore it comes round again.
func (j *Journal) verify(ctx context.Context, at position) error {
	sequence, err := j.store.Last(ctx)
	if err != nil {
		return err
	}
	value, _, err := j.store.Get(ctx, headKey)
	if err != nil && !errors.Is(err, bus.ErrNotFound) {
		return err
	}
	var current head
	_ = json.Unmarshal(value, &current) // no head has no epoch
	if sequence < at.sequence || current.Epoch != at.epoch {
		return bus.ErrConflict
	}
	return nil
}

// append writes if the store is still where it was, and makes room for that if it may.
func (j *Journal) append(ctx context.Context, key string, value []byte, at position) (uint64, error) {
	for {
		sequence, err := j.appendOnce(ctx, key, value, at)
		if !errors.Is(err, bus.ErrFull) {
			return sequence, err
		}
		freed, pruneErr := j.makeRoom(ctx, at)
		if errors.Is(pruneErr, bus.ErrConflict) {
			return 0, pruneErr
		} else if pruneErr != nil || freed == 0 {
			return 0, errors.Join(fmt.Errorf("%w: raise its max_file_store, or make room with --keep N (old runs) or --fresh (unfinished ones)", err), pruneErr)
		}
	}
}

// appendOnce counts an outage from the first of the failed writes, which may have been a renewal.
func (j *Journal) appendOnce(ctx context.Context, key string, value []byte, at position) (sequence uint64, err error) {
	var since time.Time
	if failed := j.failure.Load(); failed != nil {
		since = failed.since
	}
	err = j.retry(ctx, since, func(attempt context.Context) error {
		sequence, err = j.tryAppend(attempt, key, value, at)
		if err == nil || errors.Is(err, bus.ErrConflict) {
			j.failure.Store(nil)
		} else if ctx.Err() == nil {
			since = cmp.Or(since, time.Now())
			j.failure.Store(&failure{since, err})
		}
		return err
	})
	return sequence, err
}

// tryAppend looks first if the planner has been out of touch, since that is when a restore happens.
func (j *Journal) tryAppend(ctx context.Context, key string, value []byte, at position) (uint64, error) {
	failed := j.Ready()
	if lapsed := j.renewed.Load() != nil && !j.Held(); lapsed || failed != nil {
		if err := j.verify(ctx, at); errors.Is(err, bus.ErrConflict) {
			return 0, err
		} else if err != nil && failed != nil && !definite(failed) {
			return 0, failed // it says more of the cause than a read that timed out
		} else if err != nil {
			return 0, err
		}
	}
	return j.store.Append(ctx, key, value, at.sequence)
}

// read decodes the JSON object under key. format is the field of into that takes its format.
func (j *Journal) read(ctx context.Context, key string, into any, format *int) error {
	value, err := j.get(ctx, key)
	if err != nil {
		return err
	}
	err = json.Unmarshal(value, into) // it goes on past the fields to which a later format gives other types
	if *format != Format && (err == nil || *format != 0) {
		err = fmt.Errorf("it has format %d and this release knows %d; upgrade the planner", *format, Format)
	}
	if err != nil {
		return fmt.Errorf("%w under %q: %w", ErrUnreadable, key, err)
	}
	return nil
}
