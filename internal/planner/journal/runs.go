package journal

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"publicgood/internal/bus"
	"publicgood/internal/result"
)

// ErrNoResult means that no run has that identifier, or that it has not ended.
var ErrNoResult = errors.New("no stored result")

// Entry is the journal's record of one run.
type Entry struct {
	Format   int       `json:"format"`
	Run      string    `json:"run"`
	Scenario string    `json:"scenario"`
	Digest   string    `json:"digest"` // of the public problem
	Started  time.Time `json:"started"`

	Status   result.Status `json:"status,omitempty"` // empty while it has no result
	Rounds   int           `json:"rounds"`
	Level    *float64      `json:"level,omitempty"`
	Option   string        `json:"option,omitempty"`
	Cost     *float64      `json:"cost,omitempty"`
	Unbilled int           `json:"unbilled"`
	Closed   bool          `json:"closed"` // its result is final, and has been reported
	// Ended is when the run was closed. A run that an earlier release wrote has none: see Journal.EndedAt.
	Ended time.Time `json:"ended,omitzero"`

	Parts map[string]blob `json:"parts"`
}

// Decided reports whether the run's result can no longer change.
func (e Entry) Decided() bool { return e.Status != "" && !e.Status.Resumable() }

func (e *Entry) end(r *result.Result) {
	e.Status, e.Rounds = r.Status, r.Rounds
	e.setAllocation(r.Allocation)
	if r.Election != nil {
		e.Cost = &r.Election.Cost
	}
	if r.Status.Solved() {
		e.Unbilled = r.RecipientCount()
	}
}

// setAllocation notes what a list of runs shows of an allocation, which may be nil.
func (e *Entry) setAllocation(a *result.Allocation) {
	e.Level, e.Option, e.Cost = nil, "", nil
	if a != nil {
		e.Level, e.Option, e.Cost = &a.Level, a.Option, &a.Cost
	}
}

// Checkpoint is what a planner needs to go on with a search.
type Checkpoint struct {
	Seating  string          `json:"seating"` // a digest of the hosts whose answers State rests on
	State    []float64       `json:"state"`   // the solver's
	Earlier  int             `json:"earlier"` // rounds spent before this search began
	Restarts int             `json:"restarts"`
	Dropped  []string        `json:"dropped"`
	Notes    []string        `json:"notes"`
	Messages result.Messages `json:"messages"`
	Trace    []result.Round  `json:"trace"`
}

// Ending is a result with its trace.
type Ending struct {
	Result *result.Result `json:"result"`
	Trace  []result.Round `json:"trace"`
}

// storedEnding is an Ending with the moves of a game, which a result's own JSON leaves out.
type storedEnding struct {
	Ending
	Moves [][]result.Move `json:"moves,omitempty"` // by period
}

// billing is what changes in a result after it has been stored.
type billing struct {
	Messages result.Messages `json:"messages"`
	Unbilled []string        `json:"unbilled"`
}

func entryPrefix(run string) string { return "run." + run }
func entryKey(run string) string    { return entryPrefix(run) + ".entry" }

// entry returns a run's record, or the zero Entry if there is none.
func (j *Journal) entry(ctx context.Context, run string) (Entry, error) {
	var entry Entry
	if run == "" {
		return entry, nil
	}
	if err := j.read(ctx, entryKey(run), &entry, &entry.Format); !errors.Is(err, bus.ErrNotFound) {
		return entry, err
	}
	return entry, nil
}

func (j *Journal) writeEntry(ctx context.Context, entry *Entry) (uint64, error) {
	value, err := json.Marshal(entry)
	if err != nil {
		return 0, err
	}
	return j.write(ctx, entryKey(entry.Run), value)
}

// Latest returns the latest run, or the zero Entry if there has been none.
func (j *Journal) Latest(ctx context.Context) (Entry, error) {
	return j.entry(ctx, j.lease.head.Run)
}

// EndedAt returns when a closed run ended. If its entry does not say, that is when the bus took the
// entry's last write, which is never earlier than the end.
func (j *Journal) EndedAt(ctx context.Context, entry Entry) (ended time.Time, err error) {
	if !entry.Ended.IsZero() {
		return entry.Ended, nil
	}
	err = j.retry(ctx, time.Time{}, func(ctx context.Context) error {
		ended, err = j.store.Written(ctx, entryKey(entry.Run))
		return err
	})
	return ended, err
}

// maxOwing bounds the head, which is written more than once a second, and the old bills that a run looks at.
const maxOwing = 32

// Begin records a new run, which abandons an unfinished one.
func (j *Journal) Begin(ctx context.Context, entry *Entry) error {
	debts, more, err := j.debts(ctx, maxOwing)
	if err != nil {
		return err
	}
	abandoned := j.lease.head.Run
	// The head comes first, so that making room for the entry knows which run is current.
	err = j.writeHead(ctx, func(h *head) {
		j.begun = true
		h.Run, h.Owing, h.OwingMore = entry.Run, nil, more
		for _, debt := range debts {
			h.Owing = append(h.Owing, debt.Run)
		}
	})
	if err != nil {
		return err
	}
	entry.Format, entry.Parts = Format, map[string]blob{}
	sequence, err := j.writeEntry(ctx, entry)
	if err != nil {
		return err
	}
	if abandoned != "" {
		j.tidy(ctx, blobPrefix(abandoned)+"."+checkpointPart, sequence)
	}
	_, err = j.prune(ctx, position{sequence, j.lease.epoch, entry.Run}, false)
	if errors.Is(err, bus.ErrConflict) {
		return j.depose()
	}
	return err
}

// Owing returns the runs that have bills left to deliver, oldest first. Without
// Options.AllOwing it returns the newest few, and older ones as the bills of those are delivered.
func (j *Journal) Owing(ctx context.Context) ([]Entry, error) {
	limit := maxOwing
	if j.options.AllOwing {
		limit = math.MaxInt
	}
	debts, _, err := j.debts(ctx, limit)
	return debts, err
}

// debts returns the newest runs that owe bills, up to limit, and whether there may be more.
func (j *Journal) debts(ctx context.Context, limit int) (debts []Entry, more bool, err error) {
	for _, run := range append(slices.Clone(j.lease.head.Owing), j.lease.head.Run) {
		entry, err := j.entry(ctx, run)
		if err != nil {
			return nil, false, err
		}
		debts = append(debts, entry)
	}
	delivered := func(e Entry) bool { return e.Unbilled == 0 }
	debts, more = slices.DeleteFunc(debts, delivered), j.lease.head.OwingMore
	if more && len(debts) < limit {
		debts, err = j.entries(ctx)
		debts, more = slices.DeleteFunc(debts, delivered), false
	}
	return debts[max(len(debts)-limit, 0):], more || len(debts) > limit, err
}

// SaveCheckpoint stores a run's progress, in place of the result of a suspension.
func (j *Journal) SaveCheckpoint(ctx context.Context, entry *Entry, checkpoint Checkpoint) error {
	entry.Status, entry.Rounds = "", len(checkpoint.Trace)
	entry.setAllocation(nil)
	delete(entry.Parts, resultPart)
	return j.attach(ctx, entry, checkpointPart, checkpoint)
}

// Checkpoint returns a run's progress, or the zero Checkpoint if it has made none.
func (j *Journal) Checkpoint(ctx context.Context, entry Entry) (checkpoint Checkpoint, err error) {
	_, err = j.load(ctx, entry, checkpointPart, &checkpoint)
	return checkpoint, err
}

// SaveEnding stores how a run ended. If it is solved, all its bills are then owed.
func (j *Journal) SaveEnding(ctx context.Context, entry *Entry, ending Ending) error {
	entry.end(ending.Result)
	stored := storedEnding{Ending: ending}
	if game := ending.Result.Game; game != nil && game.Periods[0].Moves != nil {
		for _, period := range game.Periods {
			stored.Moves = append(stored.Moves, period.Moves)
		}
	}
	return j.attach(ctx, entry, resultPart, stored)
}

// SaveBilling stores who has yet to acknowledge a bill.
func (j *Journal) SaveBilling(ctx context.Context, entry *Entry, r *result.Result) error {
	entry.Unbilled = len(r.Unbilled)
	return j.attach(ctx, entry, billingPart, billing{Messages: r.Messages, Unbilled: r.Unbilled})
}

// Close records that a decided run has been reported, so that nobody resumes it, and when.
func (j *Journal) Close(ctx context.Context, entry *Entry) error {
	delete(entry.Parts, checkpointPart)
	closed := *entry
	closed.Closed, closed.Ended = true, time.Now().UTC()
	sequence, err := j.writeEntry(ctx, &closed)
	if err == nil {
		*entry = closed
		j.tidy(ctx, blobPrefix(entry.Run)+"."+checkpointPart, sequence)
	}
	return err
}

// Ending returns how a run ended, or ErrNoResult.
func (j *Journal) Ending(ctx context.Context, entry Entry) (Ending, error) {
	var stored storedEnding
	found, err := j.load(ctx, entry, resultPart, &stored)
	ending := stored.Ending
	if err != nil {
		return ending, err
	}
	if !found {
		return ending, fmt.Errorf("%w: run %s has not ended", ErrNoResult, entry.Run)
	}
	r := ending.Result
	if r.Game != nil && len(stored.Moves) == len(r.Periods) {
		for k, moves := range stored.Moves {
			r.Periods[k].Moves = moves
		}
	}
	var bills billing
	if found, err = j.load(ctx, entry, billingPart, &bills); found {
		r.Messages, r.Unbilled = bills.Messages, bills.Unbilled
	} else if r.Status.Solved() { // no receipt has been stored
		r.Unbilled = nil
		for _, name := range r.Recipients() {
			r.Unbilled = append(r.Unbilled, name)
		}
	}
	return ending, err
}
