package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"publicgood/internal/economy"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/journal"
	"publicgood/internal/planner/roster"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
	"publicgood/internal/scenario"
	"publicgood/internal/stringlist"
)

// final is an error that resuming would not cure, and so ends its run for good.
type final struct{ error }

func isFinal(err error) bool {
	return errors.As(err, new(final)) || errors.As(err, new(*roster.UnfitError))
}

// Unstarted returns a result for a run that err kept from starting, for a study, which has a row for every run.
func Unstarted(problem Problem, err error) *result.Result {
	if noRun, is := errors.AsType[*NoRunError](err); is {
		err = noRun.Cause
	}
	ended := blankResult(problem, uuid.NewString())
	ended.Status, ended.Reason = statusOf(err), failureReason(err)
	if ended.Status == result.Interrupted {
		ended.Reason = "A signal stopped the planner before it had a run."
	}
	return ended
}

func blankResult(problem Problem, run string) *result.Result {
	return &result.Result{
		Format: result.Format, Run: run, Scenario: problem.Name, Date: time.Now().Truncate(time.Second),
		Method: problem.Method, Outcome: problem.Terms.Outcome, Tolerance: problem.Tolerance,
		Notes: slices.Concat(problem.Notes, problem.Ignored()),
		Settings: result.Settings{
			Terms: problem.Terms, Words: problem.Words, Seed: problem.Seed, Billing: problem.Billing,
			Majority: problem.Majority, Quorum: problem.Barrier.Quorum, MinScore: problem.Counting.MinScore,
			ByKey: problem.Public(),
		},
	}
}

// describeEnd returns the result of a search that err ended, or that ran its course.
func (r *run) describeEnd(err error) *result.Result {
	ended, checkpoint := blankResult(r.problem, r.entry.Run), r.searcher.checkpoint
	ended.Rounds, ended.Hosts, ended.Messages = len(checkpoint.Trace), len(r.roster.Hosts()), r.endpoint.Messages()
	ended.Dropped, ended.Notes = checkpoint.Dropped, append(ended.Notes, checkpoint.Notes...)
	switch silence := silenceIn(err); {
	case err == nil:
		solution := r.searcher.search.Solution()
		r.allocate(ended, solution)
		ended.Status, ended.Reason = verdict(solution, len(ended.Dropped) > 0)
		beyondMeans := !solution.Feasible && slices.Contains(solution.Binding, search.Endowment)
		if fund := r.problem.Billing.Fund; beyondMeans && fund != nil && *fund > 0 {
			ended.Reason += ". The `fund` is the members' own money, so an endowment must include its part of that"
		}
	case silence != nil:
		ended.Status, ended.Missing, ended.Reason = result.TimedOut, silence.Agents, r.silenceReason(silence)+r.howToResume()
	case errors.As(err, new(noQuorumError)):
		ended.Status, ended.Reason = result.NotConverged, err.Error()
	case errors.Is(err, context.Canceled):
		ended.Status, ended.Reason = result.Interrupted, "A signal stopped the run."+r.howToResume()
	default:
		ended.Status, ended.Reason = result.Failed, failureReason(err)
	}
	r.describeTurnout(ended)
	return ended
}

func verdict(solution search.Solution, someDropped bool) (_ result.Status, reason string) {
	switch {
	case solution.Failed:
		return result.Failed, solution.Advice
	case !solution.Converged:
		return result.NotConverged, solution.Advice
	case solution.Game != nil:
		return result.Played, ""
	case someDropped:
		return result.Partial, ""
	}
	return result.Converged, ""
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

func (r *run) silenceReason(silence *barrier.SilenceError) string {
	policy, s := r.problem.Barrier, r.searcher
	var sentences []string
	say := func(format string, args ...any) { sentences = append(sentences, fmt.Sprintf(format, args...)) }
	switch {
	case silence.Phase == barrier.Joining:
		say("Agents did not join within %v (barrier.join_timeout).", policy.JoinTimeout)
	case s.search.Next().Purpose == search.Check:
		say("Agents did not answer the check after round %d within %v (barrier.timeout).", len(s.checkpoint.Trace), policy.Timeout)
	case s.awaitsFirstAnswers:
		say("Agents did not answer round %d within %v (barrier.join_timeout), and have no earlier answer to reuse.",
			len(s.checkpoint.Trace)+1, policy.FirstAnswerTimeout())
	default:
		say("Agents did not answer round %d within %v (barrier.timeout).", len(s.checkpoint.Trace)+1, policy.Timeout)
	}
	if policy.OnTimeout == scenario.Drop {
		say("Without them the roster would fall below its quorum of %g.", policy.Quorum)
	}
	if silence.Phase == barrier.Asking {
		if stale := s.tally.Stale(silence.Hosts); stale > 0 && stale >= policy.MaxStale {
			say("Old answers had already stood in for %d rounds (barrier.max_stale).", stale)
		}
	}
	return strings.Join(append(sentences, silence.Clues...), " ")
}

func (r *run) howToResume() string {
	if !r.stores() {
		return ""
	}
	return " The same command resumes it."
}

// allocate writes a solution into a result, which then shares the solution's slices.
func (r *run) allocate(ended *result.Result, solution search.Solution) {
	ended.Notes, ended.Counts = append(ended.Notes, solution.Notes...), solution.Counts
	ended.Game = r.describeGame(solution.Game)
	ended.Election = r.problem.describeElection(solution.Election)
	if !solution.Feasible {
		return
	}
	ended.Allocation = &result.Allocation{
		Level: solution.Level, Cost: solution.Cost, Option: r.problem.Terms.OptionAt(solution.Level),
		SplitOpen: solution.SplitOpen, LevelOpen: solution.LevelOpen, Binding: solution.Binding,
	}
	if near := solution.Nearest; near != nil {
		ended.Nearest = &result.Shortfall{Option: r.problem.Terms.OptionAt(near.Level), Amount: near.Amount}
	}
	if c := solution.Certificate; c != nil {
		ended.Price, ended.Welfare, ended.Gap = ifFinite(&c.Price), ifFinite(&c.Welfare), ifFinite(&c.Gap)
	}

	ended.Agents = result.Agents{
		Contributions: solution.Contributions, Shares: solution.Shares, Charges: solution.Charges,
		UnitPrices: solution.UnitPrices, Taxes: solution.Taxes, Moves: solution.Moves,
	}
	ended.Agents.Names, ended.Agents.Votes = r.billedNames(), r.billedFigures(r.roster.Votes)
	if weights := r.roster.BySlot(r.roster.Weights); r.searcher.rule.UsesWeights && differ(weights) {
		ended.Agents.Weights = weights
	}
	if r.searcher.rule.UsesCostShares {
		ended.Agents.CostShares = r.billedFigures(r.roster.CostShares)
	}
	ended.SetDues()
	for i, price := range solution.UnitPrices {
		if economy.Saturated(price) {
			ended.Agents.UnitPrices[i] = math.NaN()
		}
	}
}

// billedNames returns the names of the agents that get a bill.
func (r *run) billedNames() stringlist.List {
	if r.roster.Remaining() == r.roster.Names.Len() {
		return r.roster.Names
	}
	var names stringlist.Builder
	for _, agent := range r.problem.billed(r.roster) {
		names.Add(r.roster.Names.At(agent))
	}
	return names.List()
}

// billedFigures keeps, of a figure for each agent of the roster, those of the agents that get a bill.
// It may return figures itself, and does so if that is nil.
func (r *run) billedFigures(figures []float64) (kept []float64) {
	if figures == nil || r.roster.Remaining() == r.roster.Names.Len() {
		return figures
	}
	for _, agent := range r.problem.billed(r.roster) {
		kept = append(kept, figures[agent])
	}
	return kept
}
