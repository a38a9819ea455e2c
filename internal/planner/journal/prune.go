package journal

import (
	"context"
	"slices"
	"time"
)

// Deleting is not fenced like a write. So it is always bounded by a sequence up to
// which we know the store, and whatever a successor writes lies beyond that.

// makeRoom deletes what the options allow of a full store, and returns how many runs
// that was. It needs no lease, since taking one is itself a write.
func (j *Journal) makeRoom(ctx context.Context, at position) (int, error) {
	if j.options.Fresh && !j.begun {
		at.latest = ""
	}
	return j.prune(ctx, at, j.options.Fresh)
}

// prune deletes the oldest runs beyond Keep, which counts the latest, and if
// asked the unfinished ones. It spares the latest run, and any that owes a bill.
func (j *Journal) prune(ctx context.Context, at position, unfinished bool) (deleted int, err error) {
	if j.options.Keep == 0 && !unfinished {
		return 0, nil
	}
	entries, err := j.entries(ctx)
	entries = slices.DeleteFunc(entries, func(e Entry) bool { return e.Run == at.latest })
	for i, entry := range entries {
		old := j.options.Keep > 0 && len(entries)-i >= j.options.Keep
		if entry.Unbilled > 0 || !old && (!unfinished || entry.Decided()) {
			continue
		}
		gone, err := j.deleteRun(ctx, entry.Run, at)
		if err != nil {
			return deleted, err
		}
		if gone {
			deleted++
		}
	}
	return deleted, err
}

// deleteRun deletes the entry first, so that none points to chunks that are gone.
// It leaves the run whole if a successor has written the entry since.
func (j *Journal) deleteRun(ctx context.Context, run string, at position) (gone bool, err error) {
	purge := func(prefix string) error {
		return j.retry(ctx, time.Time{}, func(ctx context.Context) error {
			if err := j.verify(ctx, at); err != nil {
				return err
			}
			return j.store.Purge(ctx, prefix, at.sequence+1)
		})
	}
	if err := purge(entryPrefix(run)); err != nil {
		return false, err
	}
	if left, err := j.entry(ctx, run); err != nil || left.Run != "" {
		return false, err
	}
	return true, purge(blobPrefix(run))
}

// tidy deletes chunks that nothing reads any more. A failure only leaves garbage.
func (j *Journal) tidy(ctx context.Context, prefix string, before uint64) {
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
	defer cancel()
	_ = j.store.Purge(ctx, prefix, before)
}
