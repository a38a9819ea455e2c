package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/journal"
	"publicgood/internal/planner/rule/search"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// unstarted returns the result of a run that err kept from starting.
func unstarted(settings scenario.Settings, err error) *result.Result {
	ended := blankResult(settings, uuid.NewString())
	ended.Status, ended.Reason = result.Failed, failureReason(err)
	if errors.Is(err, context.Canceled) {
		ended.Status, ended.Reason = result.Interrupted, "A signal stopped the planner before it had a run."
	}
	return ended
}

func blankResult(settings scenario.Settings, run string) *result.Result {
	return &result.Result{
		Format: result.Format, Run: run, Scenario: settings.Name,
		Method: settings.Method, Outcome: settings.Terms.Outcome, Tolerance: settings.Tolerance,
	}
}

// describeEnd returns the result of a search that cause ended, or that ran its course.
func (r *run) describeEnd(cause error) *result.Result {
	ended := blankResult(r.Settings, r.entry.Run)
	ended.Rounds, ended.Hosts, ended.Messages = len(r.progress.Trace), len(r.seating.hosts), r.countMessages()
	ended.Dropped, ended.Notes = r.progress.Dropped, r.progress.Notes
	switch {
	case cause == nil:
		solution := r.search.Solution()
		r.allocate(ended, solution)
		switch {
		case !solution.Converged:
			ended.Status, ended.Reason = result.NotConverged, solution.Advice
		case len(ended.Dropped) > 0:
			ended.Status = result.Partial
		default:
			ended.Status = result.Converged
		}
	case errors.Is(cause, errSilence):
		ended.Status, ended.Missing, ended.Reason = result.TimedOut, slices.Collect(r.seating.names(r.seating.isSilent)), r.silenceReason()
	case errors.Is(cause, context.Canceled):
		ended.Status, ended.Reason = result.Interrupted, "A signal stopped the run."+r.howToResume()
	default:
		ended.Status, ended.Reason = result.Failed, failureReason(cause)
	}
	return ended
}

func statusOf(err error) result.Status {
	if errors.Is(err, context.Canceled) {
		return result.Interrupted
	}
	return result.Failed
}

func failureReason(err error) string {
	if errors.Is(err, journal.ErrUnreadable) {
		return fmt.Sprintf("The planner %v. --fresh abandons an unfinished run.", err)
	}
	return fmt.Sprintf("The run cannot go on: %v.", err)
}

func (r *run) silenceReason() string {
	reason := fmt.Sprintf("Agents did not answer round %d within %v (barrier.timeout).", len(r.progress.Trace)+1, r.Barrier.Timeout)
	if r.barrier.joining() {
		reason = fmt.Sprintf("Agents did not join within %v (barrier.join_timeout).", r.Barrier.JoinTimeout)
	}
	if r.Barrier.OnTimeout == scenario.Drop {
		reason += fmt.Sprintf(" Without them the roster would fall below its quorum of %g.", r.Barrier.Quorum)
	}
	for _, h := range r.seating.hosts {
		if h.owes && h.stale > 0 && h.stale >= r.Barrier.MaxStale {
			reason += fmt.Sprintf(" Old answers had already stood in for %d rounds (barrier.max_stale).", h.stale)
			break
		}
	}
	for _, h := range r.seating.hosts {
		if h.owes && h.trouble != "" {
			reason += fmt.Sprintf(" As for %s, %s.", r.seating.describe(h), h.trouble)
			break
		}
	}
	return reason + r.howToResume()
}

func (r *run) howToResume() string {
	if r.forgetful() {
		return ""
	}
	return " The same command resumes it."
}

// forgetful reports whether nothing is stored.
func (r *run) forgetful() bool {
	_, none := r.Journal.(journal.None)
	return none
}

// salvage cuts the search short, and returns the best feasible allocation that
// can be had without the silent hosts.
func (r *run) salvage(ctx context.Context, status result.Status) search.Solution {
	s := r.search
	if s == nil || r.seating.changed {
		return search.Solution{}
	}
	if s.Conclude(); !s.Done() {
		stakes, known := r.recallStakes(s.Question())
		if !known && status == result.Interrupted {
			ctx, cancel := context.WithTimeout(ctx, time.Second)
			defer cancel()
			var err error
			stakes, err = r.gatherStakes(ctx, s.Question())
			known = err == nil
		}
		if !known || s.Observe(economy.RepliesOf(stakes...), true) != nil || !s.Done() {
			return search.Solution{}
		}
	}
	return s.Solution()
}

// recallStakes answers a settlement from the hosts' histories. Those are sums, so
// this works only where each host serves one agent.
func (r *run) recallStakes(q economy.Question) ([]economy.Stake, bool) {
	stakes := make([]economy.Stake, r.seating.remaining)
	for _, h := range r.seating.hosts {
		stake, known := r.search.ledger.recall(h.history, q)
		if !known || len(h.seats) > 1 {
			return nil, false
		}
		stakes[r.search.slots[h.seats[0].agent]] = stake
	}
	return stakes, true
}

// allocate writes a feasible solution into a result.
func (r *run) allocate(ended *result.Result, solution search.Solution) {
	if !solution.Feasible {
		return
	}
	ended.Allocation = &result.Allocation{Level: solution.Level, Cost: solution.Cost, SplitOpen: solution.SplitOpen}
	if c := solution.Certificate; c != nil {
		ended.Price, ended.Welfare, ended.Gap = &c.Price, &c.Welfare, &c.Gap
	}
	ended.Agents = make([]result.Agent, 0, r.seating.remaining)
	for agent, name := range r.Roster.Names {
		if slot := r.search.slots[agent]; !r.seating.dropped[agent] {
			ended.Agents = append(ended.Agents, result.Agent{
				Name: name, Contribution: solution.Contributions[slot], Share: solution.Shares[slot], Charge: solution.Charges[slot],
			})
		}
	}
}

// announce tells the hosts how the run ended. If the planner failed but the run
// lives on, hosts should stay for it as they do after an interruption.
func (r *run) announce(status result.Status) {
	if status == result.Failed && !r.entry.Decided() {
		status = result.Interrupted
	}
	r.broadcast(messages.Message{Kind: messages.End, Turn: r.turn(0, 0), Status: status})
}
