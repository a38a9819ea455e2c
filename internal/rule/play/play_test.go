package play_test

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"publicgood/internal/economy"
	"publicgood/internal/rule/play"
	"publicgood/internal/rule/search"
	"publicgood/internal/ruletest"
)

// problemOf returns a vote over three periods, among the members of a roster that are in the run.
func problemOf(inRun ...int) search.Problem {
	return search.Problem{
		Terms:     economy.Terms{Outcome: economy.Vote, UnitCost: 2, Floor: math.Inf(-1), Game: economy.Game{Periods: 3}},
		Weighting: economy.Weighting{Weights: slices.Repeat([]float64{1}, len(inRun))},
		InRun:     func(agent int) bool { return slices.Contains(inRun, agent) }, Tolerance: 1e-9,
	}
}

func start(t *testing.T, p search.Problem, state []float64) *search.Search {
	t.Helper()
	s, err := search.Script(play.Solve).Start(p, state)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// answer gives each member's row the first number that is listed for it. That is a move, or a unit price in a review.
func answer(t *testing.T, s *search.Search, figures ...float64) {
	t.Helper()
	replies := economy.NewReplies(s.Next().Question.Shape(), len(figures))
	for i, figure := range figures {
		replies.Row(i)[0] = figure
	}
	if err := s.Observe(replies, true); err != nil {
		t.Fatal(err)
	}
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

// afterTwoPeriods returns a game of four members that is about to play its last period.
func afterTwoPeriods(t *testing.T) *search.Search {
	s := start(t, problemOf(0, 1, 2, 3), nil)
	answer(t, s, 1, 2, 3, 4)
	answer(t, s, 8, 4, 6, 2)
	return s
}

func TestTheGoldenCheckpointResumes(t *testing.T) {
	golden, played := ruletest.ReadState(t, "testdata/state1-game.json"), afterTwoPeriods(t)
	wantEqual(t, played.State(), golden)
	resumed := start(t, problemOf(0, 1, 2, 3), golden)
	for _, s := range []*search.Search{played, resumed} {
		answer(t, s, 8, 4, 6, 2)
		answer(t, s, 0, 0, 0, 0)
	}
	wantEqual(t, resumed.Solution(), played.Solution())
	wantEqual(t, resumed.Solution().Game.Settled, true)
}

func TestADamagedCheckpointIsRefused(t *testing.T) {
	state := afterTwoPeriods(t).State()
	for length := range state {
		if _, err := search.Script(play.Solve).Start(problemOf(0, 1, 2, 3), state[:length]); err == nil {
			t.Errorf("the first %d of %d numbers pass for a checkpoint", length, len(state))
		}
	}
	if _, err := search.Script(play.Solve).Start(problemOf(0, 1, 2, 4), state); err == nil {
		t.Error("a member has joined a game that is under way")
	}
}

func TestAfterADropTheOthersAreToldOfThemselves(t *testing.T) {
	s := start(t, problemOf(0, 2, 3), afterTwoPeriods(t).State())
	wantEqual(t, s.Next().Question, economy.Question(economy.Period{
		Number: 3, Members: 3, PartPerShare: 1.0 / 3, Level: 4, Total: 16, Spread: 18.666666666666668,
		Moves: []float64{8, 6, 2}, Bills: []float64{2, 2, 2},
	}))
}

func TestADropBeforeTheReviewLeavesBillsThatCoverTheCost(t *testing.T) {
	s := afterTwoPeriods(t)
	answer(t, s, 9, 1, 6, 3)
	s = start(t, problemOf(0, 2, 3), s.State())
	answer(t, s, 0, 0, 0)
	got := s.Solution()
	wantEqual(t, got.Contributions, []float64{4, 4, 4})
	wantEqual(t, []float64{got.Level, got.Cost, got.Game.Periods[2].Level, float64(len(got.Game.Periods))}, []float64{6, 12, 6, 3})
	wantEqual(t, got.Converged && len(got.Notes) == 1, true)
}

func TestAGameThatIsCutShortHasPeriodsButNoBills(t *testing.T) {
	s := afterTwoPeriods(t)
	s.Conclude()
	if got := s.Solution(); got.Feasible || got.Converged || got.Game.Settled || len(got.Game.Periods) != 2 {
		t.Errorf("got %+v", got)
	}
}
