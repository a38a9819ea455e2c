package planner

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/google/uuid"

	"publicgood/internal/bus/cause"
	"publicgood/internal/messages"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
)

// run is one decision, from joining to billing, under one planner.
type run struct {
	*Planner
	Problem

	entry    journal.Entry
	progress journal.Checkpoint
	nextSave time.Time
	search   *attempt // nil until the roster has assembled

	seating   *seating
	claims    []*claim
	barrier   *barrier
	letters   []letter
	roundTime time.Duration // expected of the next round

	messages  result.Messages // sent so far; received less the inbox's count
	debtsPaid bool
}

func (p *Planner) newRun(problem Problem) *run {
	return &run{
		Planner: p, Problem: problem, seating: newSeating(problem.Roster),
		roundTime: min(problem.Barrier.Timeout/16, glance),
		messages:  result.Messages{Received: -p.inbox.count()},
	}
}

// conduct takes a new or unfinished run to its end, and reports it. Its error is
// journal.ErrDeposed, or that of job.Report.
func (r *run) conduct(ctx context.Context, job *Job) (result.Status, error) {
	outcome, err := r.pickUp(ctx, job)
	if err == nil && r.entry.Closed {
		r.Log.Info("another planner has finished the run", "run", r.entry.Run)
		r.Metrics.showResult(outcome.Result)
		return outcome.Result.Status, job.Report(outcome.Result, outcome.Trace)
	}
	job.relay = true
	r.Metrics.startRun(r.progress.Trace)
	defer r.Metrics.running.Set(0)
	if err != nil {
		outcome = journal.Ending{Result: unstarted(r.Settings, cause.Explain(ctx, err))}
	} else if outcome.Result == nil {
		outcome, err = r.decide(ctx)
	}
	if errors.Is(err, journal.ErrDeposed) {
		return "", err
	}
	return outcome.Result.Status, r.finish(ctx, outcome, job.Report)
}

// pickUp chooses between the latest run and a new one. If the latest already
// has its result, pickUp returns that.
func (r *run) pickUp(ctx context.Context, job *Job) (outcome journal.Ending, err error) {
	latest, err := r.Journal.Latest(ctx)
	if err != nil {
		return outcome, err
	}
	digest := r.digest()
	unfinished := latest.Run != "" && !latest.Closed
	if (unfinished || job.relay) && latest.Digest == digest && !job.Fresh {
		return r.resume(ctx, latest)
	}

	if unfinished && latest.Digest != digest {
		r.Log.Warn("the scenario's public part has changed, so its unfinished run is abandoned", "run", latest.Run)
	} else if unfinished {
		r.Log.Info("abandoning the unfinished run", "run", latest.Run)
	}
	r.entry = journal.Entry{Run: uuid.NewString(), Scenario: r.Name, Digest: digest, Started: time.Now().UTC()}
	if err := r.Journal.Begin(ctx, &r.entry); err != nil {
		return outcome, err
	}
	job.Fresh = false
	r.Log.Info("starting a run", "run", r.entry.Run, "scenario", r.Name, "agents", len(r.Roster.Names))
	return outcome, nil
}

func (r *run) resume(ctx context.Context, entry journal.Entry) (outcome journal.Ending, err error) {
	if entry.Decided() {
		if outcome, err = r.Journal.Ending(ctx, entry); err == nil {
			r.progress = journal.Checkpoint{Dropped: outcome.Result.Dropped, Messages: outcome.Result.Messages}
		}
	} else {
		r.progress, err = r.Journal.Checkpoint(ctx, entry)
	}
	if err != nil {
		return outcome, err
	}
	r.entry = entry
	r.carryMessages(r.progress.Messages)
	r.seating.drop(r.progress.Dropped)
	if !entry.Closed {
		r.Log.Info("resuming a run", "run", entry.Run, "rounds", entry.Rounds)
	}
	return outcome, nil
}

// digest stands for all that the answer depends on. Timeouts and max_rounds are
// left out, so that a run can be resumed with more patience.
func (r *run) digest() string {
	hash := sha256.New()
	_, _ = fmt.Fprintln(hash, r.Terms.Outcome, r.Method, r.Terms.MaxLevel, r.Terms.UnitCost, r.Terms.Floor, r.Tolerance, r.Step)
	var row []byte
	for i, name := range r.Roster.Names {
		row = binary.LittleEndian.AppendUint64(row[:0], math.Float64bits(r.Roster.Weights[i]))
		row = binary.LittleEndian.AppendUint64(row, uint64(len(name)))
		row = append(row, name...)
		hash.Write(row)
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// decide searches, and stores how that ended. Whatever the error, the outcome describes it.
func (r *run) decide(ctx context.Context) (journal.Ending, error) {
	stopped := cause.Explain(ctx, r.solve(ctx))
	if errors.Is(stopped, journal.ErrDeposed) {
		return journal.Ending{}, stopped
	}
	ended := r.describeEnd(stopped)
	if ended.Status == result.Failed && !errors.As(stopped, new(unsound)) {
		// The bus or the disk is at fault, so the run stays open for when they are back.
		return journal.Ending{Result: ended, Trace: r.progress.Trace}, nil
	}

	lasting, cancel := outliving(ctx)
	defer cancel()
	var err error
	if ended.Status.Resumable() {
		err = r.saveProgress(lasting)
		r.allocate(ended, r.salvage(lasting, ended.Status))
	}
	ended.Messages = r.countMessages()
	outcome := journal.Ending{Result: ended, Trace: r.progress.Trace}
	entry := r.entry // r.entry says Decided only once that is certain
	if err == nil {
		err = r.Journal.SaveEnding(lasting, &entry, outcome)
	}
	switch {
	case err == nil:
		r.entry = entry
	case ended.Status.Solved():
		// No bill may go out for a result that a successor could decide anew.
		ended.Status, ended.Reason = statusOf(cause.Explain(ctx, err)), fmt.Sprintf("The result could not be stored, so no bills were sent: %v.", cause.Explain(lasting, err))
	default:
		r.Log.Warn("could not store how the run ended; it will resume from its last checkpoint", "error", cause.Explain(lasting, err))
	}
	return outcome, err
}

// finish bills a solved run, reports it, and closes it if it is decided.
func (r *run) finish(ctx context.Context, outcome journal.Ending, report func(*result.Result, []result.Round) error) error {
	ended := outcome.Result
	var bills *debt
	if ended.Status.Solved() {
		bills = r.debtOf(&r.entry, ended)
		if err := r.collect(ctx, bills, r.Barrier.Timeout); err != nil {
			return err
		}
	} else if r.entry.Run != "" {
		r.announce(ended.Status)
	}
	r.Metrics.endRun(ended)
	r.Log.Info("the run has ended", "run", ended.Run, "status", ended.Status, "rounds", ended.Rounds)
	if err := report(ended, outcome.Trace); err != nil {
		return err
	}

	// After an interruption, bills that are still owed keep the run open.
	if r.entry.Decided() && (ctx.Err() == nil || len(ended.Unbilled) == 0) {
		lasting, cancel := outliving(ctx)
		defer cancel()
		if err := r.Journal.Close(lasting, &r.entry); err != nil {
			r.Log.Warn("could not mark the run as finished; the next planner will report it again", "error", cause.Explain(lasting, err))
			return nil
		}
	}
	if len(ended.Unbilled) > 0 && ctx.Err() == nil {
		r.Log.Warn("some agents have not taken their bills; waiting for them to return", "agents", messages.Abridge(slices.Values(ended.Unbilled)), "for", r.Barrier.JoinTimeout)
		_ = r.collect(ctx, bills, r.Barrier.JoinTimeout) // if deposed, the successor takes over the debt
	}
	return nil
}

// carryMessages adds what earlier planners counted in this run.
func (r *run) carryMessages(earlier result.Messages) {
	r.messages.Sent += earlier.Sent
	r.messages.Received += earlier.Received
}

func (r *run) countMessages() result.Messages {
	return result.Messages{Sent: r.messages.Sent, Received: r.messages.Received + r.inbox.count()}
}

// outliving returns a context that ends a little after ctx, for stopping cleanly.
func outliving(ctx context.Context) (context.Context, context.CancelFunc) {
	const respite = 5 * time.Second
	lasting, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		select {
		case <-lasting.Done():
		case <-time.After(respite):
			cancel(fmt.Errorf("the bus did not answer within %v", respite))
		}
	})
	return lasting, func() {
		stop()
		cancel(nil)
	}
}
