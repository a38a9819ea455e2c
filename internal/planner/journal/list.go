package journal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"publicgood/internal/result"
)

// List describes every stored run, oldest first.
func (j *Journal) List(ctx context.Context) ([]result.Listing, error) {
	entries, err := j.entries(ctx)
	if err != nil {
		return nil, err
	}
	runs := make([]result.Listing, len(entries))
	for i, e := range entries {
		runs[i] = result.Listing{
			Run: e.Run, Scenario: e.Scenario, Started: e.Started, Status: e.Status, Rounds: e.Rounds,
			Level: e.Level, Option: e.Option, Cost: e.Cost, Unbilled: e.Unbilled,
		}
	}
	return runs, nil
}

// Find returns the ending of the one run whose identifier starts with prefix,
// or for "latest", of the last run that has one.
func (j *Journal) Find(ctx context.Context, prefix string) (Ending, error) {
	for {
		if ending, err := j.find(ctx, prefix); !errors.Is(err, errReplaced) {
			return ending, err
		}
	}
}

func (j *Journal) find(ctx context.Context, prefix string) (Ending, error) {
	entries, err := j.entries(ctx)
	if err != nil {
		return Ending{}, err
	}
	if prefix == "latest" {
		entries = slices.DeleteFunc(entries, func(e Entry) bool { return e.Status == "" })
		entries = entries[max(len(entries)-1, 0):]
	} else {
		entries = slices.DeleteFunc(entries, func(e Entry) bool { return !strings.HasPrefix(e.Run, prefix) })
	}
	if len(entries) != 1 {
		return Ending{}, fmt.Errorf("%w: %d runs match %q", ErrNoResult, len(entries), prefix)
	}
	return j.Ending(ctx, entries[0])
}

// entries returns every stored run, oldest first.
func (j *Journal) entries(ctx context.Context) ([]Entry, error) {
	keys, err := j.keys(ctx, "run")
	if err != nil {
		return nil, err
	}
	var entries []Entry
	for _, key := range keys {
		entry, err := j.entry(ctx, strings.Split(key, ".")[1])
		if err != nil {
			return nil, err
		}
		if entry.Run != "" {
			entries = append(entries, entry)
		}
	}
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Or(a.Started.Compare(b.Started), cmp.Compare(a.Run, b.Run)) })
	return entries, nil
}
