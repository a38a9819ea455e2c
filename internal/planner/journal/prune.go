package journal

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Deleting is not fenced like a write. So it is always bounded by a sequence up to
// which we know the store, and whatever a successor writes lies beyond that.

// makeRoom deletes what the options allow of a full store, and returns how many
// things that was. It needs no lease, since taking one is itself a write.
func (j *Journal) makeRoom(ctx context.Context, at position) (int, error) {
	// Under Fresh the latest run may go too, but only before the planner can have taken it up. A run that
	// is decided stays, because it tells every planner that no other run is due.
	if j.options.Fresh && !j.begun && j.lease == nil {
		latest, err := j.entry(ctx, at.latest)
		if err != nil {
			return 0, err
		}
		if !latest.Decided() {
			at.latest = ""
		}
	}
	deleted, err := j.prune(ctx, at, j.options.Fresh)
	if deleted > 0 || err != nil || j.lease == nil || at.latest == "" {
		return deleted, err
	}
	return j.sweep(ctx, at)
}

// sweep deletes the chunks that earlier leaders wrote for the latest run and never
// pointed to, such as those that filled the store. Only the lead makes sure that they never will.
func (j *Journal) sweep(ctx context.Context, at position) (deleted int, err error) {
	keys, keysErr := j.keys(ctx, blobPrefix(at.latest))
	entry, entryErr := j.entry(ctx, at.latest)
	if err := cmp.Or(keysErr, entryErr); err != nil {
		return 0, err
	}
	for _, key := range keys {
		tokens := strings.Split(key, ".") // blob, run, part, epoch-count, chunk
		document := strings.TrimSuffix(key, "."+tokens[len(tokens)-1])
		if len(tokens) != 5 || document == entry.Parts[tokens[2]].Key || strings.HasPrefix(tokens[3], fmt.Sprint(at.epoch, "-")) {
			continue
		}
		if err := j.purge(ctx, document, at); err != nil {
			return deleted, err
		}
		deleted++
	}
	return deleted, nil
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
	if err := j.purge(ctx, entryPrefix(run), at); err != nil {
		return false, err
	}
	if left, err := j.entry(ctx, run); err != nil || left.Run != "" {
		return false, err
	}
	return true, j.purge(ctx, blobPrefix(run), at)
}

func (j *Journal) purge(ctx context.Context, prefix string, at position) error {
	return j.retry(ctx, time.Time{}, func(ctx context.Context) error {
		if err := j.verify(ctx, at); err != nil {
			return err
		}
		return j.store.Purge(ctx, prefix, at.sequence+1)
	})
}

// tidy deletes chunks that nothing reads any more. A failure only leaves garbage.
func (j *Journal) tidy(ctx context.Context, prefix string, before uint64) {
	ctx, cancel := context.WithTimeout(ctx, attemptTimeout)
	defer cancel()
	_ = j.store.Purge(ctx, prefix, before)
}
