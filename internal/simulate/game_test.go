package simulate

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// play runs a game. With a policy other than stop, a round gives up on silent members quickly.
func play(t *testing.T, text string, policy scenario.Policy, detail Detail) *result.Result {
	t.Helper()
	var runner Runner
	defer runner.Close()
	parties := partiesOf(t, "method: play\n"+text, 0)
	if parties.Problem.Barrier.OnTimeout = policy; policy != scenario.Stop {
		parties.Problem.Barrier.Timeout /= 20
	}
	r := runner.Run(t.Context(), parties, detail)
	if r.Status != result.Played {
		t.Fatalf("%s: %s", r.Status, r.Reason)
	}
	return r
}

func wantFigures[T any](t *testing.T, what string, items []T, figure func(T) float64, want ...float64) {
	t.Helper()
	var got []float64
	for _, item := range items {
		got = append(got, figure(item))
	}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-8*max(math.Abs(b), 1) }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func levelOf(p result.Period) float64 { return p.Level }
func billOf(m result.Move) float64    { return m.Contribution }

func TestAGameGoesOnWithoutADroppedMember(t *testing.T) {
	t.Parallel()
	r := play(t, `outcome: voluntary
periods: 4
agents:
- {name: ada, starts: 4, plays: others, marginal_benefit: 0.5}
- {name: bo, plays: 12, leaves_after: 2, marginal_benefit: 0.5}
- {name: cy, plays: 2, marginal_benefit: 0.5}`, scenario.Drop, Gains)
	// In period 3, the only other member that Ada can follow is Cy.
	wantFigures(t, "levels", r.Periods, levelOf, 18, 21, 4, 4)
	wantFigures(t, "surpluses", r.Periods, func(p result.Period) float64 { return *p.Surplus }, 9, 10.5, 0, 0)
	wantFigures(t, "gains in period 2", r.Periods[1].Moves, func(m result.Move) float64 { return *m.Gain }, 3.5, -1.5, 8.5)
	if !slices.Equal(r.Dropped, []string{"bo"}) || r.Rounds != 4 || r.Periods[2].Moves[1].Name != "cy" || !r.Settled {
		t.Errorf("got %+v", r)
	}
}

func TestReuseRepeatsASilentMembersMove(t *testing.T) {
	t.Parallel()
	r := play(t, `outcome: vote
periods: 3
agents:
- {name: ada, plays: 1, endowment: 50}
- {name: bo, plays: 2*period, leaves_after: 2}
- {name: cy, plays: 9}`, scenario.Reuse, Gains)
	wantFigures(t, "levels", r.Periods, levelOf, 2, 4, 4)
	if r.Settled || r.Periods[1].Reused || !r.Periods[2].Reused || !strings.Contains(r.Notes[0], `In period 3, the host of "bo"`) {
		t.Errorf("the result hides that a move was repeated: %+v, %q", r.Game, r.Notes)
	}
}

func TestAGameThatADropEndsKeepsItsPeriods(t *testing.T) {
	t.Parallel()
	var runner Runner
	defer runner.Close()
	parties := partiesOf(t, "outcome: groves_ledyard\npenalty: 1\nagents: [{name: a, count: 2, plays: period}, {name: c, plays: 1, leaves_after: 2}]", 0)
	parties.Problem.Barrier.OnTimeout, parties.Problem.Barrier.Timeout = scenario.Drop, 3*time.Second
	r := runner.Run(t.Context(), parties, Gains)
	if r.Status != result.Failed || r.Game == nil || !strings.Contains(r.Reason, "three members") {
		t.Fatalf("got %+v", r)
	}
	wantFigures(t, "levels", r.Periods, levelOf, 3, 5)
}

func TestAnAbsentMemberMakesNoMoveAndPaysUnderAVote(t *testing.T) {
	r := play(t, `outcome: vote
periods: 1
majority: 0.75
agents:
- {name: ada, absent: true}
- {name: bo, plays: 8, votes: 3, marginal_benefit: 1}
- {name: cy, plays: 20, votes: 2, cost_share: 2, marginal_benefit: 1}
- {name: di, plays: 1, marginal_benefit: 1}`, scenario.Stop, Gains)
	wantFigures(t, "bills", r.Agents.Rows(), func(a result.Agent) float64 { return a.Contribution }, 1.6, 1.6, 3.2, 1.6)
	wantFigures(t, "the players' bills", r.Periods[0].Moves, billOf, 1.6, 3.2, 1.6)
	if r.Agents.At(0).Move != nil || *r.Agents.At(2).Move != 20 || r.Periods[0].Surplus != nil {
		t.Errorf("got %+v and %+v", r.Agents.Rows(), r.Periods)
	}
}

func TestALargeGameKeepsItsSurplusButNotItsMoves(t *testing.T) {
	r := play(t, "outcome: voluntary\nperiods: 11\nagents: [{name: a, count: 10000, plays: period, marginal_benefit: 0.001}]", scenario.Stop, Gains)
	wantFigures(t, "surpluses", r.Periods[9:], func(p result.Period) float64 { return *p.Surplus }, 9e5, 9.9e5)
	if r.Periods[10].Moves != nil || !strings.Contains(strings.Join(r.Notes, ""), "no periods.csv") {
		t.Errorf("the moves are kept, or no note says otherwise: %q", r.Notes)
	}
}

func TestAGameIsDrawnBesideItsSolvedLevels(t *testing.T) {
	r := play(t, "outcome: voluntary\nunit_cost: 4\nagents: [{name: a, count: 2, marginal_benefit: 10 - x, plays: 1}]", scenario.Stop, Curves)
	wantFigures(t, "the efficient level and the equilibrium", []*float64{r.EfficientLevel, r.EquilibriumLevel}, func(v *float64) float64 { return *v }, 8, 6)

	r = play(t, "outcome: voluntary\nagents: [{name: a, plays: 1}]", scenario.Stop, Curves)
	if r.EfficientLevel != nil || r.EquilibriumLevel != nil || r.Surplus != nil {
		t.Error("a level or a surplus is claimed for a member without a preference")
	}
}

func TestNoiseIsStandardNormalAndFresh(t *testing.T) {
	r := play(t, "outcome: voluntary\nperiods: 2\nagents: [{name: a, count: 20000, plays: 100 + noise}]", scenario.Stop, Gains)
	var mean, variance, covariance float64
	for i, move := range r.Periods[0].Moves {
		first, second := move.Move-100, r.Periods[1].Moves[i].Move-100
		mean, variance, covariance = mean+first/2e4, variance+first*first/2e4, covariance+first*second/2e4
	}
	const fourErrors = 0.04 // of the variance, which has the largest standard error
	if math.Abs(mean) > fourErrors || math.Abs(variance-1) > fourErrors || math.Abs(covariance) > fourErrors {
		t.Errorf("the mean is %v, the variance %v, and the covariance of two periods %v", mean, variance, covariance)
	}
}

func TestOtherMethodsIgnoreBehaviours(t *testing.T) {
	r := converge(t, partiesOf(t, `periods: 3
penalty: 2
unit_cost: 4
agents:
- {name: ada, marginal_benefit: 10 - x, plays: rate*nonsense, starts: 3, params: {rate: 2}}
- {name: bo, marginal_benefit: 2, plays: rate*level, params: {rate: 2, level: 1}}`, 0), Gains)
	if math.Abs(r.Level-8) > 1e-8 || r.Game != nil {
		t.Errorf("got level %v and game %v", r.Level, r.Game)
	}
}
