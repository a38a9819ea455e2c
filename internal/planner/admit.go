package planner

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"publicgood/internal/messages"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/roster"
	"publicgood/internal/scenario"
)

// solve admits hosts and searches, and does both again whenever the hosts change.
func (r *run) solve(ctx context.Context) error {
	if err := r.billFirstComers(ctx); err != nil {
		return err
	}
	if err := r.checkQuorum(ctx); err != nil {
		return err
	}
	overdue := true
	for {
		err := r.admit(ctx)
		if err == nil && overdue {
			overdue = false
			err = r.biller.DeliverOverdue(ctx, r.lasting)
		}
		if err == nil {
			err = r.searcher.play(ctx)
		}
		if silence := silenceIn(err); silence != nil {
			r.Metrics.timeouts.Inc()
			if r.mayDrop(silence) {
				err = r.drop(ctx, silence.Agents)
			}
		}
		if !errors.Is(err, barrier.ErrHostsChanged) {
			return err
		}
	}
}

// billFirstComers keeps overdue bills from waiting for a roster that may never assemble.
func (r *run) billFirstComers(ctx context.Context) error {
	owing, err := r.Journal.Owing(ctx)
	if err != nil || len(owing) == 0 {
		return err
	}
	if err := r.joinBriefly(ctx); err != nil {
		return err
	}
	return r.biller.DeliverOverdue(ctx, r.lasting)
}

// joinBriefly admits the hosts that come within the time of one round. It is no error if others stay away.
func (r *run) joinBriefly(ctx context.Context) error {
	if err := r.barrier.Join(ctx, min(r.problem.Barrier.Timeout, r.problem.Barrier.JoinTimeout)); silenceIn(err) == nil {
		return err
	}
	return nil
}

// admit waits for the whole roster, and readies the search for its hosts.
func (r *run) admit(ctx context.Context) error {
	err := r.barrier.Join(ctx, r.problem.Barrier.JoinTimeout)
	if err == nil || silenceIn(err) != nil {
		err = cmp.Or(r.readmit(ctx), err)
	}
	if err != nil {
		return err
	}
	r.Metrics.showAgents(r.barrier.Count())
	r.Log.Info("the roster has assembled", "agents", r.roster.Remaining(), "hosts", len(r.roster.Hosts()))
	return r.searcher.prepare()
}

// readmit ends the chance that a resumed run gives to the agents that it had dropped. Those that have come
// back stay in the run, and the search starts over with them.
func (r *run) readmit(ctx context.Context) error {
	returned := r.roster.DropExcused()
	if returned == 0 {
		return nil
	}
	r.searcher.note("After round %d the run was resumed, and dropped agents came back, so the search started over.",
		len(r.searcher.checkpoint.Trace))
	return r.searcher.regroup(ctx)
}

// mayDrop reports whether the policy and the quorum let the run go on without the silent.
func (r *run) mayDrop(silence *barrier.SilenceError) bool {
	return r.problem.Barrier.OnTimeout == scenario.Drop && r.hasQuorum(r.turnout(silence.Agents))
}

// drop takes agents out of the run. Its error is barrier.ErrHostsChanged if all went well.
func (r *run) drop(ctx context.Context, agents []string) error {
	hosts := r.roster.Drop(agents)
	r.Log.Warn("dropping silent agents", "agents", messages.Abridge(slices.Values(agents)), "remaining", r.roster.Remaining())
	// It is stored before anyone is told, so that a successor does not wait for those who have left.
	if err := r.searcher.regroup(ctx); err != nil {
		return err
	}
	for _, h := range hosts {
		r.endpoint.Send(h.Identity, roster.DroppedFault().Message(messages.Turn{}, ""))
	}
	return barrier.ErrHostsChanged
}

func (r *run) showWaiting(phase barrier.Phase, count barrier.Count) {
	r.Metrics.showAgents(count)
	if phase == barrier.Joining {
		r.Progress.Joining(count.Answered, r.roster.Remaining())
	}
}

// silenceIn returns the timeout that err is, or nil.
func silenceIn(err error) (silence *barrier.SilenceError) {
	errors.As(err, &silence)
	return silence
}
