package journal

import (
	"context"
	"encoding/json"
	"errors"
	"sync/atomic"
	"time"

	"publicgood/internal/bus"
)

// The lease needs no clocks to agree: a standby only measures, on its own
// clock, for how long nothing has been written.
const (
	renewEvery = 700 * time.Millisecond
	watchEvery = 250 * time.Millisecond
	expireIn   = 3 * time.Second
)

// TakeOverWithin is long enough to take the lead from a planner that has died.
const TakeOverWithin = expireIn + time.Second

const headKey = "head"

// head says who leads, and which runs matter to whoever leads next.
type head struct {
	Format int      `json:"format"`
	Holder string   `json:"holder"` // empty once released
	Epoch  int64    `json:"epoch"`
	Run    string   `json:"run,omitempty"`   // the latest
	Owing  []string `json:"owing,omitempty"` // the newest of the earlier runs that had bills left to deliver
	// OwingMore is set if Owing had no room for them all. Their entries still say what they owe.
	OwingMore bool `json:"owing_more,omitempty"`
}

// lease is the state of one spell in the lead.
type lease struct {
	// turn is held for each write, and guards sequence and head. It is a channel
	// so that waiting for it can be cancelled.
	turn     chan struct{}
	sequence uint64
	head     head

	epoch        int64
	blobs        int // written so far, which makes their keys unique
	deposed      atomic.Bool
	stopRenewing func()
}

// Tenure describes a spell in the lead.
type Tenure struct {
	Epoch int64 // higher than any before it
	// Found is the latest run as it stood before the wait for the lead, or the zero Entry if there was none.
	Found Entry
}

// Lead waits until no other planner leads, takes the lead, and keeps it until
// Resign or ErrDeposed. It calls standBy once if it has to wait.
func (j *Journal) Lead(ctx context.Context, standBy func()) (Tenure, error) {
	j.dropLease()
	_, first, err := j.look(ctx)
	if err != nil {
		return Tenure{}, err
	}
	found, err := j.entry(ctx, first.Run)
	if err != nil {
		return Tenure{}, err
	}
	if first.Holder != "" {
		standBy()
	}
	if err := j.takeOver(ctx); err != nil {
		return Tenure{}, err
	}
	return Tenure{Epoch: j.lease.epoch, Found: found}, nil
}

// look returns the last sequence, and a head that is at least as new.
func (j *Journal) look(ctx context.Context) (uint64, head, error) {
	var current head
	sequence, err := j.last(ctx)
	if err == nil {
		err = j.read(ctx, headKey, &current, &current.Format)
	}
	if errors.Is(err, bus.ErrNotFound) {
		err = nil
	}
	return sequence, current, err
}

func (j *Journal) takeOver(ctx context.Context) error {
	var seen uint64
	// Counting looks, not time, gives a leader the whole span to come back after
	// an outage that kept it from writing and us from looking.
	quietLooks := 0
	for {
		asked := time.Now()
		sequence, current, err := j.look(ctx)
		if err != nil && !errors.Is(err, errOutage) { // a standby outlasts any outage
			return err
		}
		quietLooks++
		if err != nil || sequence != seen || time.Since(asked) > attemptTimeout {
			seen, quietLooks = sequence, 0
		}
		vacant := current.Holder == "" || current.Holder == j.options.Holder
		if err == nil && (vacant || quietLooks >= int(expireIn/watchEvery)) {
			if err := j.acquire(ctx, current, sequence); !errors.Is(err, bus.ErrConflict) {
				return err
			}
		}
		pause(ctx, watchEvery)
	}
}

func (j *Journal) acquire(ctx context.Context, current head, after uint64) error {
	at := position{after, current.Epoch, current.Run}
	current.Format, current.Holder = Format, j.options.Holder
	// The time keeps epochs rising even if the store was lost.
	current.Epoch = max(current.Epoch+1, time.Now().UnixMilli())
	value, err := json.Marshal(current)
	if err != nil {
		return err
	}
	sequence, err := j.append(ctx, headKey, value, at)
	if err != nil {
		return err
	}

	j.renewed.Store(new(time.Now()))
	renewing, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stopped := make(chan struct{})
	j.lease = &lease{turn: make(chan struct{}, 1), sequence: sequence, head: current, epoch: current.Epoch, stopRenewing: func() {
		cancel()
		<-stopped
	}}
	go func() {
		defer close(stopped)
		for renewing.Err() == nil && j.Err() == nil {
			pause(renewing, renewEvery)
			_ = j.writeHead(renewing, func(*head) {}) // being deposed shows in Err; an outage, in the next write
		}
	}()
	return nil
}

// Err returns ErrDeposed once the leader has noticed that it leads no more.
func (j *Journal) Err() error {
	if j.lease.deposed.Load() {
		return ErrDeposed
	}
	return nil
}

// Held reports whether this planner leads, and has renewed its lease too lately
// for another to take over. It is safe for concurrent use.
func (j *Journal) Held() bool {
	renewed := j.renewed.Load()
	return renewed != nil && time.Since(*renewed) < expireIn
}

// Resign gives up the lead, so that the next planner need not wait for it to expire.
func (j *Journal) Resign(ctx context.Context) {
	if j.lease != nil {
		j.lease.stopRenewing()
		_ = j.writeHead(ctx, func(h *head) { h.Holder = "" }) // if this fails, the lease expires
		j.lease = nil
		j.renewed.Store(nil)
	}
}

func (j *Journal) dropLease() {
	if j.lease != nil {
		j.lease.stopRenewing()
		j.lease = nil
		j.renewed.Store(nil)
	}
}

func (j *Journal) writeHead(ctx context.Context, change func(*head)) error {
	return j.inTurn(ctx, func() error {
		change(&j.lease.head)
		value, err := json.Marshal(j.lease.head)
		if err != nil {
			return err
		}
		return j.appendAsLeader(ctx, headKey, value)
	})
}

// write stores value under key, and returns the sequence of the write.
func (j *Journal) write(ctx context.Context, key string, value []byte) (sequence uint64, err error) {
	err = j.inTurn(ctx, func() error {
		err := j.appendAsLeader(ctx, key, value)
		sequence = j.lease.sequence
		return err
	})
	return sequence, err
}

func (j *Journal) inTurn(ctx context.Context, do func() error) error {
	select {
	case j.lease.turn <- struct{}{}:
		defer func() { <-j.lease.turn }()
		return do()
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (j *Journal) appendAsLeader(ctx context.Context, key string, value []byte) error {
	for j.Err() == nil {
		sequence, err := j.append(ctx, key, value, position{j.lease.sequence, j.lease.epoch, j.lease.head.Run})
		if !errors.Is(err, bus.ErrConflict) {
			if err == nil {
				j.lease.sequence = sequence
				j.renewed.Store(new(time.Now()))
			}
			return err
		}
		// A successor writes the head first. If that is still ours, the conflict
		// was with a write of our own that we had given up on, unless the store
		// has gone back to a backup. Then all that we know must be read again.
		sequence, current, err := j.look(ctx)
		if err != nil {
			return err
		}
		if current.Epoch != j.lease.epoch || sequence < j.lease.sequence {
			break
		}
		j.lease.sequence = sequence
	}
	return j.depose()
}

// depose records that the lead is lost, and returns ErrDeposed.
func (j *Journal) depose() error {
	j.lease.deposed.Store(true)
	j.renewed.Store(nil)
	return ErrDeposed
}
