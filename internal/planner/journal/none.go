package journal

import (
	"context"
	"time"

	"publicgood/internal/result"
)

// None stands in for a Journal where nothing can be stored.
type None struct{}

// Lead takes its epoch from the clock, so that hosts follow the newest planner.
func (None) Lead(context.Context, func()) (Tenure, error) {
	return Tenure{Epoch: time.Now().UnixMilli()}, nil
}

// SaveEnding only brings entry up to date.
func (None) SaveEnding(_ context.Context, entry *Entry, ending Ending) error {
	entry.end(ending.Result)
	return nil
}

// Err never finds the planner deposed.
func (None) Err() error { return nil }

// Held is always true, since there is no lease to lose.
func (None) Held() bool { return true }

// Resign does nothing.
func (None) Resign(context.Context) {}

// Latest finds no run.
func (None) Latest(context.Context) (Entry, error) { return Entry{}, nil }

// EndedAt knows only what the entry says.
func (None) EndedAt(_ context.Context, entry Entry) (time.Time, error) { return entry.Ended, nil }

// List finds no run.
func (None) List(context.Context) ([]result.Listing, error) { return nil, nil }

// Owing finds none.
func (None) Owing(context.Context) ([]Entry, error) { return nil, nil }

// Checkpoint finds none.
func (None) Checkpoint(context.Context, Entry) (Checkpoint, error) { return Checkpoint{}, nil }

// Ending finds none.
func (None) Ending(context.Context, Entry) (Ending, error) { return Ending{}, ErrNoResult }

// Begin does nothing.
func (None) Begin(context.Context, *Entry) error { return nil }

// SaveCheckpoint does nothing.
func (None) SaveCheckpoint(context.Context, *Entry, Checkpoint) error { return nil }

// SaveBilling does nothing.
func (None) SaveBilling(context.Context, *Entry, *result.Result) error { return nil }

// Close does nothing.
func (None) Close(context.Context, *Entry) error { return nil }
