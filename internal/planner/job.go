package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"publicgood/internal/bus/cause"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
)

// Job says which runs to conduct.
//
// Every run bills every member, so the store decides whether a new run is due, and every planner that takes the
// lead reads the same answer there:
//
//   - A run that has its final result is never replaced. Whoever leads delivers its bills and reports it. That
//     run is then the job's run, unless it was already closed when the job began.
//   - A run without a final result has billed nobody. It is resumed, or abandoned for a new one.
//   - Under Repeat, the next run is due that long after the end that the store has for the latest.
type Job struct {
	Problem func() Problem // called before each run
	Fresh   bool           // abandon the run that the job finds unfinished, rather than resume it
	Began   time.Time      // when the command started, if that was some time before Serve
	Repeat  time.Duration  // the pause before another run; 0 for a single one
	// Report takes each run's result. A run counts as finished once it has returned.
	Report func(*result.Result, []result.Round) error

	// found is the latest run as it stood when the job began. It is nil until the planner has first led.
	found *journal.Entry
	// reported is the last decided run that the job has reported, or that was closed before the job began.
	reported string
	status   result.Status // of the last result that went to Report; empty before the first
}

// begin notes the latest run as the planner first found it. Later calls do nothing.
func (job *Job) begin(found journal.Entry) {
	if job.found != nil {
		return
	}
	job.found = &found
	// A planner may reach the bus only after the one that was started with it has finished.
	// An end that lies in the future shows a wrong clock, and proves nothing.
	endedMeanwhile := !job.Began.IsZero() && found.Ended.After(job.Began) && found.Ended.Before(time.Now())
	if found.Closed && !endedMeanwhile {
		job.reported = found.Run
	}
}

// isPast reports whether a stored run leaves the job nothing to do but to start the next when that is due.
func (job *Job) isPast(entry journal.Entry) bool {
	return entry.Run == "" || entry.Closed && entry.Run == job.reported
}

// abandons reports whether Fresh applies to a stored run. It does not to one that began after the job did.
func (job *Job) abandons(entry journal.Entry) bool {
	return job.Fresh && entry.Run == job.found.Run && !entry.Closed
}

// report hands a run's ending to Report.
func (job *Job) report(entry journal.Entry, ending journal.Ending) error {
	job.status = ending.Result.Status
	if entry.Decided() {
		job.reported = entry.Run
	}
	return job.Report(ending.Result, ending.Trace)
}

// NoRunError says what kept a planner from having a run. There is then no result to report.
type NoRunError struct{ Cause error }

// NoRun returns the *NoRunError for err. If err is the end of ctx, the cause is that of ctx.
func NoRun(ctx context.Context, err error) error { return &NoRunError{cause.Explain(ctx, err)} }

func (e *NoRunError) Unwrap() error { return e.Cause }

func (e *NoRunError) Error() string {
	switch {
	case errors.Is(e.Cause, context.Canceled):
		return "a signal stopped the planner while it had no run, so there is no result"
	case errors.Is(e.Cause, journal.ErrUnreadable):
		return fmt.Sprintf("%v; --fresh abandons an unfinished run", e.Cause)
	}
	return fmt.Sprintf("cannot start a run: %v", e.Cause)
}

// errNeedsEpoch ends a tenure so that the planner takes the lead anew, with a higher epoch.
var errNeedsEpoch = errors.New("the run must resume in a new epoch")

// Serve waits for the lead, does the job, and returns the status of its last run. Every way in which a run can
// end is a result. The error is a *NoRunError or Report's. A signal between two runs is no error, since
// that is how a repeating job ends.
func (p *Planner) Serve(ctx context.Context, job Job) (result.Status, error) {
	lasting, release := outlast(ctx)
	defer release()
	defer p.resign(lasting)
	for {
		switch err := p.serveTenure(ctx, lasting, &job); {
		case errors.Is(err, journal.ErrDeposed):
			p.Log.Warn("lost the lead")
			p.endpoint.StandBy()
			p.Metrics.standBy()
		case errors.Is(err, errNeedsEpoch):
		case errors.Is(err, context.Canceled) && job.status != "":
			return job.status, nil
		default:
			return job.status, err
		}
	}
}

// serveTenure conducts runs for as long as the planner leads.
func (p *Planner) serveTenure(ctx, lasting context.Context, job *Job) error {
	tenure, err := p.lead(ctx)
	if err != nil {
		return p.failToStart(ctx, err)
	}
	job.begin(tenure.Found)
	for {
		var r *run
		if err = p.awaitDue(ctx, job); err != nil {
			err = p.failToStart(ctx, err)
		} else {
			r = p.newRun(lasting, job.Problem())
			err = r.conduct(ctx, job)
		}
		_, noRun := errors.AsType[*NoRunError](err)
		switch {
		case job.Repeat == 0, errors.Is(err, journal.ErrDeposed), err != nil && (!noRun || ctx.Err() != nil):
			return err
		case noRun:
			p.Log.Error(err.Error(), "again_in", job.Repeat)
		case r.entry.Closed:
			continue // the store has the run's end, and so knows when the next is due
		}

		if err := cmp.Or(p.rest(ctx, job.Repeat), ctx.Err()); err != nil {
			return p.failToStart(ctx, err)
		}
		// A host that was dropped ignores its run for the rest of the epoch, and so could not return to it.
		if !noRun && !r.entry.Decided() && len(r.searcher.checkpoint.Dropped) > 0 {
			return errNeedsEpoch
		}
	}
}

// awaitDue rests until the pause after the latest run is over, whichever planner ended that run.
// A run that is still to be finished or reported is due at once, and so is the one run of a job without Repeat.
func (p *Planner) awaitDue(ctx context.Context, job *Job) error {
	if job.Repeat == 0 {
		return nil
	}
	latest, err := p.Journal.Latest(ctx)
	if err != nil || !latest.Closed || !job.isPast(latest) {
		return err
	}
	ended, err := p.Journal.EndedAt(ctx, latest)
	if err != nil {
		return err
	}
	pause := min(time.Until(ended.Add(job.Repeat)), job.Repeat) // another machine's clock may be ahead
	if pause > 0 {
		p.Log.Info("waiting until the next run is due", "after", latest.Run, "for", pause.Round(time.Millisecond))
	}
	return cmp.Or(p.rest(ctx, pause), ctx.Err())
}

// failToStart returns the *NoRunError for err. A failure counts as a failed run in the metrics, for the alerts.
func (p *Planner) failToStart(ctx context.Context, err error) error {
	err = NoRun(ctx, err)
	if !errors.Is(err, context.Canceled) && !errors.Is(err, journal.ErrDeposed) {
		p.Metrics.endRun(&result.Result{Status: result.Failed})
	}
	return err
}
