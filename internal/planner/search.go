package planner

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/journal"
	"publicgood/internal/planner/roster"
	"publicgood/internal/planner/tally"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/rule/search"
)

// searcher takes a rule's questions to the hosts, and keeps the run's checkpoint.
type searcher struct {
	*Options
	problem Problem
	rule    rule.Rule
	roster  *roster.Roster
	barrier *barrier.Barrier
	store   func(context.Context, journal.Checkpoint) error

	checkpoint journal.Checkpoint
	nextSave   time.Time
	pacedUntil time.Time // when the last round has taken its Pace

	awaitsFirstAnswers bool // the last question was one for which reuse had no old answers yet

	// A search rests on one set of hosts with one set of preferences. If either
	// changes, what it has learnt no longer holds, and another takes its place. The periods
	// of a game have happened all the same, so there the other goes on from the same state.
	search *search.Search // nil until the roster has assembled
	tally  *tally.Tally

	// These are for a game.
	played     *search.Game               // the periods of the last search that was closed
	wereSilent map[messages.Identity]bool // the hosts for which old moves have stood in
}

// maxRestarts keeps hosts that change without end from holding a run for ever.
const maxRestarts = 20

// prepare continues or replaces the search, for the hosts that have just assembled.
func (s *searcher) prepare() error {
	saved, seating := &s.checkpoint, s.roster.FixSeating()
	s.tally = tally.New(s.roster, s.problem.Terms)
	if seating == saved.Seating && s.search == nil {
		return s.start(saved.State)
	}
	if saved.Seating != "" {
		saved.Restarts++ // a change that has been undone counts too, since it cut a round short
		if saved.Restarts > maxRestarts {
			return final{fmt.Errorf("the hosts or their preferences changed more than %d times", maxRestarts)}
		}
		if seating == saved.Seating {
			return nil
		}
		consequence := "so the search started over"
		if s.problem.Terms.IsGame() {
			consequence = "and the game went on"
		}
		s.note("After round %d a host came back with other preferences, other agents or a restarted program, %s.", len(saved.Trace), consequence)
	}
	saved.Seating, saved.Earlier, saved.State = seating, len(saved.Trace), s.lastingState()
	return s.start(saved.State)
}

// lastingState returns the state from which the search goes on after its hosts or its agents have changed.
// It is nil if the search must start afresh.
func (s *searcher) lastingState() []float64 {
	switch {
	case !s.problem.Terms.IsGame():
		return nil
	case s.search != nil:
		return s.search.State()
	}
	return s.checkpoint.State
}

// start begins a search from its state, or afresh if that is nil.
func (s *searcher) start(state []float64) error {
	s.close()
	problem := s.problem.searchAmong(s.roster, s.barrier.Traits())
	problem.MaxRounds = max(problem.MaxRounds-s.checkpoint.Earlier, 1)
	if err := s.rule.Check(problem); err != nil {
		return final{err}
	}
	started, err := s.rule.Start(problem, state)
	if err != nil {
		return fmt.Errorf("%w: %w", journal.ErrUnreadable, err)
	}
	s.search = started
	return nil
}

func (s *searcher) close() {
	if s.search == nil {
		return
	}
	if s.problem.Terms.IsGame() {
		s.search.Conclude()
		s.played = s.search.Solution().Game
	}
	s.search.Close()
	s.search = nil
}

// regroup ends the search that was for another set of agents, and stores who is dropped from the run.
func (s *searcher) regroup(ctx context.Context) error {
	s.checkpoint.Seating, s.checkpoint.State = "", s.lastingState()
	s.close()
	s.checkpoint.Dropped = slices.Collect(s.roster.NamesOf(s.roster.IsDropped))
	return s.save(ctx)
}

// play asks until the search is done.
func (s *searcher) play(ctx context.Context) error {
	if s.roster.Changed() {
		return barrier.ErrHostsChanged
	}
	for !s.search.Done() {
		ask := s.playRound
		if s.search.Next().Purpose == search.Check {
			ask = s.askUncounted
		}
		if err := ask(ctx); err != nil {
			return err
		}
	}
	_ = s.keepPace(ctx) // the last round takes its Pace too, and an interruption leaves the answer standing
	return nil
}

func (s *searcher) keepPace(ctx context.Context) error { return s.rest(ctx, time.Until(s.pacedUntil)) }

func (s *searcher) playRound(ctx context.Context) error {
	if err := s.keepPace(ctx); err != nil {
		return err
	}
	start := time.Now()
	round, err := s.gather(ctx)
	if err != nil {
		return err
	}
	s.Metrics.waitSeconds.Observe(time.Since(start).Seconds())
	s.pacedUntil = start.Add(s.Pace)
	// The checks follow a settlement at once, so that the pace gives no host time to leave between the two.
	if !economy.IsSettlement(s.search.Next().Question) {
		if err := s.keepPace(ctx); err != nil {
			return err
		}
	}
	if s.TraceAgents { // the round keeps its own for the trace, since the search may reuse them
		round.replies.Numbers = slices.Clone(round.replies.Numbers)
	}
	if err := s.observe(round); err != nil {
		return err
	}

	progress := s.search.Progress()
	if s.problem.Terms.IsGame() && progress.Period == nil {
		return nil // the moves have ended the game, and make no period
	}
	if s.WatchPeriod != nil && progress.Period != nil {
		s.WatchPeriod(*progress.Period)
	}
	traced := result.Round{
		Round: len(s.checkpoint.Trace) + 1, Seconds: max(time.Since(start), s.Pace).Seconds(),
		Level: progress.Level, Contributions: progress.Contributions, Imbalance: progress.Imbalance,
		Price: ifFinite(&progress.Price), DualValue: ifFinite(&progress.DualValue), Gap: ifFinite(&progress.Gap),
	}
	if s.problem.Terms.IsElection() {
		traced.Count = new(progress.Count)
	}
	if s.TraceAgents {
		traced.Agents = round.Exchanges(progress.Level, progress.Price)
	}
	s.checkpoint.Trace = append(s.checkpoint.Trace, traced)
	s.Metrics.countRound(s.checkpoint.Trace)
	s.Progress.Round(traced)
	if s.search.Done() || time.Now().Before(s.nextSave) {
		return nil
	}
	return s.save(ctx)
}

// askUncounted asks a question that is no round, and so is neither paced nor traced.
func (s *searcher) askUncounted(ctx context.Context) error {
	round, err := s.gather(ctx)
	if err != nil {
		return err
	}
	if unasked := round.Unasked(); len(unasked) > 0 {
		s.note("Until it is upgraded to this release, or otherwise learns the question `review`, %s cannot take part in every check "+
			"of the answer, or give figures such as unit_price.",
			s.describe(unasked))
	}
	return s.observe(round)
}

func (s *searcher) observe(round gathered) error {
	if err := s.search.Observe(round.replies, round.fresh); err != nil {
		return final{round.Blame(err)}
	}
	return nil
}

// salvage cuts the search short, and returns the best feasible allocation that
// can be had from what the hosts have said or, if mayAsk, from one brief question more.
func (s *searcher) salvage(ctx context.Context, mayAsk bool) search.Solution {
	if s.search == nil || s.roster.Changed() {
		return search.Solution{}
	}
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	var err error
	s.search.Conclude()
	if !s.search.Done() {
		if stakes, known := s.tally.Recall(s.search.Next().Question); known {
			err = s.search.Observe(stakes, true)
		} else if mayAsk {
			err = s.askUncounted(ctx)
		}
	}
	if err != nil || !s.search.Done() {
		return search.Solution{}
	}
	return s.search.Solution()
}

// save stores a checkpoint. Rounds are deterministic, so one that was not stored
// is simply played again, and fast rounds need not all wait for the disk.
func (s *searcher) save(ctx context.Context) error {
	if !s.stores() {
		return nil
	}
	start := time.Now()
	if s.search != nil {
		s.checkpoint.State = s.search.State()
	}
	err := s.store(ctx, s.checkpoint)
	const workPerSave = 9 // so that saving takes a tenth of the time at most
	s.nextSave = time.Now().Add(min(workPerSave*time.Since(start), 30*time.Second))
	return err
}

// note adds a sentence to the result, once.
func (s *searcher) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(s.checkpoint.Notes, note) {
		s.checkpoint.Notes = append(s.checkpoint.Notes, note)
		s.Log.Warn(note)
	}
}

// ifFinite returns v, or nil if it points to a figure that is unknown or too large to tell.
func ifFinite(v *float64) *float64 {
	if math.IsNaN(*v) || math.IsInf(*v, 0) {
		return nil
	}
	return v
}
