package count_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

func TestGreedyAgreesWithExactFractions(t *testing.T) {
	var ties int
	for seed := range uint64(600) {
		e := randomElection(seed)
		counting := economy.Counting{MinScore: float64(seed % 3), OnUnaffordable: economy.SkipUnaffordable}
		if seed%2 == 0 {
			counting.OnUnaffordable = economy.StopAtUnaffordable
		}
		got, candidates := e.under(t, economy.Greedy, counting).outcome(), e.candidates()
		e.checkFigures(t, got)
		want := e.exactGreedy(counting, candidates, nil)
		if !slices.Equal(winnersOf(got), want) {
			t.Fatalf("seed %d: got %v, want %v", seed, winnersOf(got), want)
		}

		// If any order of the list funds other projects, then so does one in which a single project moves to the front.
		orderMatters := slices.ContainsFunc(candidates, func(first int) bool {
			others := slices.DeleteFunc(slices.Clone(candidates), func(j int) bool { return j == first })
			winners := e.exactGreedy(counting, append([]int{first}, others...), nil)
			return !slices.Equal(slices.Sorted(slices.Values(winners)), slices.Sorted(slices.Values(want)))
		})
		if orderMatters != (len(got.Ties) > 0) {
			t.Errorf("seed %d: the ties are %v, but that the order matters is %v", seed, got.Ties, orderMatters)
		}
		ties += len(got.Ties)
	}
	if ties < 20 {
		t.Errorf("only %d ties were tried", ties)
	}
}

func TestGreedySaysWhyEachProjectLost(t *testing.T) {
	e := election{budget: 100, costs: []float64{70, 40, 20, 5, 1, economy.WithdrawnCost}, points: [][]float64{{9, 8, 7, 1, 0, 9}}}
	common := []*result.Loss{{Reason: result.BelowMinScore, Rank: 4}, {Reason: result.NoSupport}, {Reason: result.Withdrawn}}
	didNotFit := &result.Loss{Reason: result.DidNotFit, Rank: 2, Left: new(30.0)}
	for onUnaffordable, first := range map[economy.OnUnaffordable][]*result.Loss{
		economy.SkipUnaffordable:   {nil, didNotFit, nil},
		economy.StopAtUnaffordable: {nil, didNotFit, {Reason: result.CountStopped, Rank: 3, StoppedAt: "p1"}},
	} {
		var got []*result.Loss
		for _, p := range e.under(t, economy.Greedy, economy.Counting{MinScore: 2, OnUnaffordable: onUnaffordable}).outcome().Projects {
			got = append(got, p.Loss)
		}
		if diff := cmp.Diff(slices.Concat(first, common), got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", onUnaffordable, diff)
		}
	}
}
