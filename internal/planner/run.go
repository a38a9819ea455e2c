package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"publicgood/internal/bus/cause"
	"publicgood/internal/messages"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/billing"
	"publicgood/internal/planner/journal"
	"publicgood/internal/planner/roster"
	"publicgood/internal/result"
)

// run is one decision, from joining to billing, under one planner.
type run struct {
	*Planner
	problem Problem
	entry   journal.Entry
	lasting context.Context // ends a little after an interruption, for what must still be stored

	roster   *roster.Roster
	barrier  *barrier.Barrier
	searcher *searcher
	biller   billing.Biller
}

func (p *Planner) newRun(lasting context.Context, problem Problem) *run {
	p.endpoint.Reset()
	r := &run{Planner: p, problem: problem, lasting: lasting, roster: problem.newRoster()}
	rule := problem.rule()
	r.barrier = barrier.New(r.roster, p.endpoint, barrier.Config{
		Terms: problem.Terms, UsesCostShares: rule.UsesCostShares,
		Needs:   problem.needs(),
		Timeout: problem.Barrier.Timeout, Patience: problem.Patience(),
		Deposed: p.Journal.Err, Waiting: r.showWaiting, Log: p.Log,
	})
	r.searcher = &searcher{Options: &p.Options, problem: problem, rule: rule, roster: r.roster, barrier: r.barrier, store: r.storeCheckpoint}
	r.biller = billing.Biller{Roster: r.roster, Barrier: r.barrier, Endpoint: p.endpoint, Journal: p.Journal, Log: p.Log}
	return r
}

// conduct takes a new or unfinished run to its end, and reports it. Its error is
// journal.ErrDeposed, a *NoRunError, or that of job.Report.
func (r *run) conduct(ctx context.Context, job *Job) error {
	r.Metrics.Describe(r.problem.Settings)
	ending, err := r.open(ctx, job)
	if err != nil {
		return r.failToStart(ctx, err)
	}
	if r.entry.Closed {
		return r.reportAgain(ending, job)
	}
	r.Metrics.startRun(r.searcher.checkpoint.Trace)
	defer r.Metrics.running.Set(0)

	inherited := ending.Result != nil
	if !inherited {
		if ending, err = r.decide(ctx); errors.Is(err, journal.ErrDeposed) {
			return err
		}
	}
	return r.finish(ctx, ending, inherited, job)
}

// open chooses between the latest run and a new one, as Job describes. If it takes up a run
// that already has its result, open returns that.
func (r *run) open(ctx context.Context, job *Job) (journal.Ending, error) {
	latest, err := r.Journal.Latest(ctx)
	if err != nil {
		return journal.Ending{}, err
	}
	var digest string
	if r.stores() { // a digest reads every name, and only a stored run needs one
		digest = r.problem.digest()
	}
	switch {
	case job.isPast(latest):
	case latest.Decided():
		ending, err := r.inherit(ctx, latest, digest)
		unreadable := errors.Is(err, journal.ErrUnreadable)
		if unreadable && latest.Closed {
			job.reported = latest.Run // as well as it ever can be, so that it does not hold up the next run
		}
		if !unreadable || !job.abandons(latest) {
			return ending, err
		}
		r.Log.Warn("abandoning a run whose result cannot be read", "run", latest.Run, "error", err)
	case job.abandons(latest):
		r.Log.Info("abandoning the unfinished run", "run", latest.Run)
	case latest.Digest != digest:
		r.Log.Warn("the scenario's public part has changed, so its unfinished run is abandoned", "run", latest.Run)
	default:
		return journal.Ending{}, r.resume(ctx, latest)
	}
	return journal.Ending{}, r.begin(ctx, digest)
}

// begin stores a new run.
func (r *run) begin(ctx context.Context, digest string) error {
	r.entry = journal.Entry{Run: uuid.NewString(), Scenario: r.problem.Name, Digest: digest, Started: time.Now().UTC()}
	r.endpoint.SetRun(r.entry.Run, result.Messages{})
	if err := r.Journal.Begin(ctx, &r.entry); err != nil {
		return err
	}
	r.Log.Info("starting a run", "run", r.entry.Run, "scenario", r.problem.Name, "agents", r.roster.Names.Len())
	return nil
}

// resume takes up a run at its last checkpoint. The agents that the run had dropped may return to it,
// unless it is a game, whose periods since then have been played without them.
func (r *run) resume(ctx context.Context, entry journal.Entry) error {
	checkpoint, err := r.Journal.Checkpoint(ctx, entry)
	if err != nil {
		return err
	}
	r.takeUp(entry, checkpoint)
	if r.problem.Terms.IsGame() {
		r.roster.Drop(checkpoint.Dropped)
	} else {
		r.roster.Excuse(checkpoint.Dropped)
	}
	return nil
}

// inherit takes up a run that has its final result, and returns that. It does so even if this planner's problem
// has another digest, because members may have the run's bills already.
func (r *run) inherit(ctx context.Context, entry journal.Entry, digest string) (journal.Ending, error) {
	ending, err := r.Journal.Ending(ctx, entry)
	if err != nil {
		return journal.Ending{}, err
	}
	stored := ending.Result
	r.takeUp(entry, journal.Checkpoint{Dropped: stored.Dropped, Messages: stored.Messages, Trace: ending.Trace})
	r.roster.Drop(stored.Dropped)
	if entry.Digest != digest {
		const note = "This run was decided on other public terms than the planner that reports it was given. " +
			"Those hold from the next run on."
		r.Log.Warn(note, "run", entry.Run)
		stored.Notes = append(stored.Notes, note)
	}
	return ending, nil
}

// takeUp makes a stored run this one.
func (r *run) takeUp(entry journal.Entry, checkpoint journal.Checkpoint) {
	r.entry, r.searcher.checkpoint = entry, checkpoint
	r.endpoint.SetRun(entry.Run, checkpoint.Messages)
	if !entry.Closed {
		r.Log.Info("resuming a run", "run", entry.Run, "rounds", entry.Rounds)
	}
}

// decide admits and searches, and stores how that ended. Whatever the error, the ending describes it.
func (r *run) decide(ctx context.Context) (journal.Ending, error) {
	defer r.searcher.close()
	stopped := cause.Explain(ctx, r.solve(ctx))
	if errors.Is(stopped, journal.ErrDeposed) {
		return journal.Ending{}, stopped
	}
	r.roster.Drop(r.searcher.checkpoint.Dropped) // they are still excused if the run ended while hosts were joining
	ended := r.describeEnd(stopped)
	ending := journal.Ending{Result: ended, Trace: r.searcher.checkpoint.Trace}
	if stopped != nil && ended.Status == result.Failed && !isFinal(stopped) {
		r.keepPeriods(ended)
		return ending, nil // the bus or the disk is at fault, so the run stays open for when they are back
	}

	var err error
	if ended.Status.Resumable() {
		err = r.searcher.save(r.lasting)
		r.allocate(ended, r.searcher.salvage(r.lasting, ended.Status == result.Interrupted))
	}
	r.keepPeriods(ended)
	ended.Messages = r.endpoint.Messages()
	entry := r.entry // SaveEnding marks it Decided even if its write fails
	if err == nil {
		err = r.Journal.SaveEnding(r.lasting, &entry, ending)
	}
	switch {
	case err == nil:
		r.entry = entry
	case ended.Status.Solved():
		// No bill may go out for a result that a successor could decide anew.
		ended.Status = statusOf(cause.Explain(ctx, err))
		ended.Reason = fmt.Sprintf("The result could not be stored, so no bills were sent: %v.", cause.Explain(r.lasting, err))
	default:
		r.Log.Warn("could not store how the run ended; it will resume from its last checkpoint", "error", cause.Explain(r.lasting, err))
	}
	return ending, err
}

// finish bills a solved run, reports it, and closes it if it is decided.
// An inherited result is one that an earlier planner stored.
func (r *run) finish(ctx context.Context, ending journal.Ending, inherited bool, job *Job) error {
	ended := ending.Result
	var delivery *billing.Delivery
	if ended.Status.Solved() {
		delivery = billing.NewDelivery(&r.entry, ended, r.roster)
		delivery.Inherited = inherited && job.Repeat == 0
		if err := r.bill(ctx, delivery, r.problem.Barrier.Timeout); err != nil {
			return err
		}
	} else {
		r.announceUnsolved(ended.Status)
	}
	r.Metrics.endRun(ended)
	r.Log.Info("the run has ended", "run", ended.Run, "status", ended.Status, "rounds", ended.Rounds)
	if err := job.report(r.entry, ending); err != nil {
		return err
	}

	// After an interruption, bills that are still owed keep the run open.
	if r.entry.Decided() && (ctx.Err() == nil || len(ended.Unbilled) == 0) {
		if err := r.Journal.Close(r.lasting, &r.entry); err != nil {
			r.Log.Warn("could not mark the run as finished; the next planner will report it again", "error", cause.Explain(r.lasting, err))
			return nil
		}
	}
	if len(ended.Unbilled) > 0 && ctx.Err() == nil {
		wait := r.problem.Barrier.JoinTimeout
		r.Log.Warn("some agents have not taken their bills; waiting for them to return", "agents", messages.Abridge(slices.Values(ended.Unbilled)), "for", wait)
		_ = r.bill(ctx, delivery, wait) // if deposed, the successor takes over the delivery
	}
	return nil
}

func (r *run) bill(ctx context.Context, delivery *billing.Delivery, timeout time.Duration) error {
	err := r.biller.Deliver(ctx, r.lasting, delivery, timeout)
	r.Metrics.showAgents(r.barrier.Count())
	return err
}

// announceUnsolved tells the hosts how the run ended. If the planner failed but
// the run lives on, hosts should stay for it as they do after an interruption.
func (r *run) announceUnsolved(status result.Status) {
	if status == result.Failed && !r.entry.Decided() {
		status = result.Interrupted
	}
	r.endpoint.Broadcast(messages.Message{Kind: messages.End, Status: status})
}

// reportAgain reports a run that another planner has finished and closed.
func (r *run) reportAgain(ending journal.Ending, job *Job) error {
	r.Log.Info("another planner has finished the run", "run", r.entry.Run)
	if job.Repeat == 0 { // hosts that came for it since must not wait for a planner that has left
		r.endpoint.Broadcast(billing.End(ending.Result, true))
	}
	r.Metrics.showCourse(ending.Trace)
	r.Metrics.showResult(ending.Result)
	return job.report(r.entry, ending)
}

func (r *run) storeCheckpoint(ctx context.Context, checkpoint journal.Checkpoint) error {
	checkpoint.Messages = r.endpoint.Messages()
	return r.Journal.SaveCheckpoint(ctx, &r.entry, checkpoint)
}
