package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/journal"
	"publicgood/internal/planner/rule"
	"publicgood/internal/planner/rule/audit"
	"publicgood/internal/planner/rule/search"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// attempt is a solver at work on one set of hosts with one set of preferences.
// If either changes, what it has learnt no longer holds, and another takes its place.
type attempt struct {
	search.Search
	slots []int32 // each roster agent's index in the solver

	ledger  ledger
	demands []economy.Demand // the latest of each agent
	audited []audit.DemandAt // the latest fresh ones, with their prices
}

// maxRestarts keeps hosts that change without end from holding a run for ever.
const maxRestarts = 20

// solve runs rounds until the solver is done.
func (r *run) solve(ctx context.Context) error {
	if err := r.payFirstComers(ctx); err != nil {
		return err
	}
	for {
		err := r.assemble(ctx)
		for err == nil && !r.search.Done() {
			err = r.playRound(ctx)
		}
		if errors.Is(err, errSilence) && r.Barrier.OnTimeout == scenario.Drop {
			err = r.dropSilent(ctx)
		}
		if !errors.Is(err, errRegrouped) {
			return err
		}
	}
}

// join waits until every agent has a host that knows the terms.
func (r *run) join(ctx context.Context, timeout time.Duration) error {
	return r.await(ctx, task{timeout: timeout, needsTerms: true, unserved: func() bool { return r.seating.vacant > 0 }})
}

// assemble has the roster join, and readies the search for its hosts.
func (r *run) assemble(ctx context.Context) error {
	if err := r.join(ctx, r.Barrier.JoinTimeout); err != nil {
		if errors.Is(err, errSilence) {
			r.Metrics.timeouts.Inc()
		}
		return err
	}
	r.countAgents()
	r.Log.Info("the roster has assembled", "agents", r.seating.remaining, "hosts", len(r.seating.hosts))
	if err := r.prepareSearch(r.seating.settle()); err != nil || r.debtsPaid {
		return err
	}
	r.debtsPaid = true
	err := r.payOldDebts(ctx)
	if err == nil && r.seating.changed {
		return errRegrouped
	}
	return err
}

func (r *run) prepareSearch(seating string) error {
	saved := &r.progress
	if seating == saved.Seating && r.search == nil {
		return r.restoreSearch(saved.State)
	}
	if saved.Seating != "" {
		// A change that has been undone counts too, since it cut a round short.
		if saved.Restarts++; saved.Restarts > maxRestarts {
			return unsound{fmt.Errorf("the hosts or their preferences changed more than %d times", maxRestarts)}
		}
		if seating == saved.Seating {
			return r.restoreSearch(r.search.State())
		}
		r.note("After round %d a host came back with other preferences, other agents or a restarted program, so the search started over.", len(saved.Trace))
	}
	saved.Seating, saved.Earlier = seating, len(saved.Trace)
	return r.restoreSearch(nil)
}

// restoreSearch starts a search from a solver's state, or afresh if that is nil.
func (r *run) restoreSearch(state []float64) (err error) {
	s := &attempt{slots: make([]int32, len(r.Roster.Names))}
	problem := search.Problem{
		Terms: r.Terms, Tolerance: r.Tolerance, Step: r.Step,
		MaxRounds: max(r.MaxRounds-r.progress.Earlier, 1),
	}
	for agent, weight := range r.Roster.Weights {
		if !r.seating.dropped[agent] {
			s.slots[agent] = int32(len(problem.Weights))
			problem.Weights = append(problem.Weights, weight)
		}
	}
	for _, h := range r.seating.hosts {
		h.history, h.stale = nil, 0
	}
	chosen, _ := rule.Find(r.Terms.Outcome, r.Method)
	if s.Search, err = chosen.Start(problem, state); err != nil {
		return fmt.Errorf("%w: %w", journal.ErrUnreadable, err)
	}
	r.search = s
	return nil
}

func (r *run) playRound(ctx context.Context) error {
	start := time.Now()
	question := r.search.Question()
	replies, fresh, err := r.gather(ctx, question)
	if err != nil {
		return err
	}
	r.Metrics.waitSeconds.Observe(time.Since(start).Seconds())
	r.countAgents()
	if err := r.rest(ctx, r.Pace-time.Since(start)); err != nil {
		return err
	}
	if err := r.search.Observe(replies, fresh); err != nil {
		if h := r.culprit(question, economy.Read(replies, economy.Row.Stake)); h != nil {
			return r.blame(h, err)
		}
		return unsound{fmt.Errorf("the agents' answers are impossible: %w", err)}
	}

	round := traceLine(len(r.progress.Trace)+1, time.Since(start), r.search.Progress())
	r.progress.Trace = append(r.progress.Trace, round)
	r.Metrics.showRound(round)
	r.Progress.Round(round)
	if r.search.Done() || time.Now().Before(r.nextSave) {
		return nil
	}
	return r.saveProgress(ctx)
}

func traceLine(number int, took time.Duration, p search.Progress) result.Round {
	known := func(v float64) *float64 {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return nil
		}
		return &v
	}
	return result.Round{
		Round: number, Seconds: took.Seconds(),
		Level: p.Level, Contributions: p.Contributions, Imbalance: p.Imbalance,
		Price: known(p.Price), DualValue: known(p.DualValue), Gap: known(p.Gap),
	}
}

// saveProgress stores a checkpoint. Rounds are deterministic, so one that was
// not stored is simply played again, and fast rounds need not all wait for the disk.
func (r *run) saveProgress(ctx context.Context) error {
	if r.forgetful() {
		return nil
	}
	start := time.Now()
	if r.search != nil {
		r.progress.State = r.search.State()
	}
	r.progress.Messages = r.countMessages()
	err := r.Journal.SaveCheckpoint(ctx, &r.entry, r.progress)
	const workPerSave = 9
	r.nextSave = time.Now().Add(min(workPerSave*time.Since(start), 30*time.Second))
	return err
}

// dropSilent goes on without the agents that the last barrier waited for, if a quorum remains.
func (r *run) dropSilent(ctx context.Context) error {
	silent := slices.Collect(r.seating.names(r.seating.isSilent))
	remaining := r.seating.remaining - len(silent)
	if remaining == 0 || float64(remaining)/float64(len(r.Roster.Names)) < r.Barrier.Quorum {
		return errSilence
	}
	r.Log.Warn("dropping silent agents", "agents", messages.Abridge(slices.Values(silent)), "remaining", remaining)
	hosts := r.seating.drop(silent)
	r.progress.Dropped = slices.Collect(r.seating.names(r.seating.isDropped))
	r.search, r.progress.Seating, r.progress.State = nil, "", nil
	// It is stored before anyone is told, so that a successor does not wait for those who have left.
	if err := r.saveProgress(ctx); err != nil {
		return err
	}
	for _, h := range hosts {
		r.send(h.identity, droppedFault().Message(r.turn(0, 0), ""))
	}
	return errRegrouped
}

func (r *run) note(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	r.progress.Notes = append(r.progress.Notes, note)
	r.Log.Warn(note)
}
