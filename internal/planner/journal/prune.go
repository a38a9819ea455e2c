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
func (j *Journal) makeRoom(ctx context.Context, latest string, before uint64) (int, error) {
	if j.options.Fresh && !j.begun {
		latest = ""
	}
	return j.prune(ctx, latest, j.options.Fresh, before)
}

// prune deletes the oldest runs beyond Keep, which counts the current one, and if
// asked the unfinished ones. It spares the current run, and any that owes a bill.
func (j *Journal) prune(ctx context.Context, current string, unfinished bool, before uint64) (deleted int, err error) {
	if j.options.Keep == 0 && !unfinished {
		return 0, nil
	}
	entries, err := j.entries(ctx)
	entries = slices.DeleteFunc(entries, func(e Entry) bool { return e.Run == current })
	for i, entry := range entries {
		old := j.options.Keep > 0 && len(entries)-i >= j.options.Keep
		if entry.Unbilled > 0 || !old && (!unfinished || entry.Decided()) {
			continue
		}
		gone, err := j.deleteRun(ctx, entry.Run, before)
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
func (j *Journal) deleteRun(ctx context.Context, run string, before uint64) (gone bool, err error) {
	purge := func(prefix string) error {
		return j.retry(ctx, time.Time{}, func(ctx context.Context) error { return j.store.Purge(ctx, prefix, before) })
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
