package voters

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

var terms = economy.Terms{Election: economy.Election{
	Budget: 90, Projects: []economy.Project{{Name: "park", Cost: 60}, {Name: "pool", Cost: 50}, {Name: "bench", Cost: 10}},
}}

type ballot = []economy.Support

func approving(projects ...string) (b ballot) {
	for _, project := range projects {
		b = append(b, economy.Support{Project: project, Points: 1})
	}
	return b
}

func boxOf(t *testing.T, ballots ...ballot) *Box {
	t.Helper()
	var b Builder
	for position, supports := range ballots {
		if err := b.Add(position, supports); err != nil {
			t.Fatal(err)
		}
	}
	return b.Build(len(ballots))
}

// accepted returns the box once it has accepted the terms, with these weights or else with every voter in the run.
func accepted(t *testing.T, b *Box, weights ...float64) *Box {
	t.Helper()
	if _, err := b.Accept(terms, economy.Weighting{Weights: weights}); err != nil {
		t.Fatal(err)
	}
	return b
}

func answer(t *testing.T, b *Box, q economy.Question) []float64 {
	t.Helper()
	replies, err := b.Respond(terms, economy.Weighting{}, q, 0, b.voters)
	if err != nil {
		t.Fatal(err)
	}
	return replies.Numbers
}

func TestOnlyVotersInTheRunCountAndEachOnce(t *testing.T) {
	b := boxOf(t, nil, approving("bench", "park"), ballot{{Project: "pool", Points: 2.5}}, approving("park", "bench"), approving("pond"), nil)
	if distinct := len(b.ends); distinct != 4 {
		t.Errorf("%d ballots are kept, want the blank one and three others", distinct)
	}
	for _, c := range []struct{ weights, scores, reception []float64 }{
		{[]float64{1, 7, 1, 1, 0, 1}, []float64{2, 2.5, 2}, []float64{3, 0, 0}},
		{[]float64{0, 1, 0, 0, 0, 1}, []float64{1, 0, 1}, []float64{1, 0, 0}},
	} {
		accepted(t, b, c.weights...)
		scores, reception := answer(t, b, economy.Scoring{Projects: 3}), answer(t, b, economy.Funding{Amounts: []float64{60, 0, 0}})
		if !slices.Equal(scores, c.scores) || !slices.Equal(reception, c.reception) {
			t.Errorf("%+v: got %v and %v", c, scores, reception)
		}
	}
}

func TestAFaultyBallotNamesItsVoter(t *testing.T) {
	for want, faulty := range map[string]ballot{
		`names "prak", which is not among the planner's projects; did you mean "park"?`: approving("prak"),
		`names "pool" twice`: approving("pool", "park", "pool"),
		"(got -1)":           {{Project: "park", Points: -1}},
		"(got NaN)":          {{Project: "park", Points: math.NaN()}},
	} {
		var b Builder
		err := errors.Join(b.Add(0, approving("park")), b.Add(1, faulty))
		if err == nil {
			_, err = b.Build(2).Accept(terms, economy.Weighting{})
		}
		if fault, is := errors.AsType[*economy.AgentError](err); !is || fault.Agent != 1 || !strings.Contains(fault.Reason, want) {
			t.Errorf("got %v, want voter 1 with %s", err, want)
		}
	}
}

func TestTheDigestTellsBallotsApart(t *testing.T) {
	var seen []string
	for _, ballots := range [][]ballot{
		{nil, nil}, {approving("park"), nil}, {nil, approving("park")}, {approving("pool"), nil}, {approving("park", "pool"), nil},
		{approving("park"), approving("pool")}, {approving("park"), approving("park")}, {{{Project: "park", Points: 2}}, nil},
	} {
		var written bytes.Buffer
		boxOf(t, ballots...).Digest(&written)
		if slices.Contains(seen, written.String()) {
			t.Errorf("%v has the digest of other ballots", ballots)
		}
		seen = append(seen, written.String())
	}
	if seen[0] != "" {
		t.Error("a group without ballots must keep the digest that it had before there were elections")
	}
}

func TestAGroupWithoutBallotsTakesNoMemory(t *testing.T) {
	var b Builder
	if allocations := testing.AllocsPerRun(10, func() { _ = b.Add(1_000_000, nil) }); allocations != 0 || b.box.cast != nil {
		t.Errorf("%v allocations", allocations)
	}
}

func TestKeptLanesNeverChangeAnAnswer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	ballots := []ballot{approving("park"), approving("park", "pool"), {{Project: "pool", Points: 0.7}, {Project: "bench", Points: 3}}}
	seasoned, lanes := accepted(t, boxOf(t, ballots...)), make([]economy.Lane, economy.LanesToKeep(len(ballots))+3)
	for round := range 20 {
		for i := range lanes {
			lane := &lanes[i]
			if random.IntN(4) == 0 { // it starts over, perhaps with the endowment of another lane
				*lane = economy.Lane{Endowment: float64(random.IntN(len(lanes)))}
			}
			offer := economy.Offer{Project: random.IntN(3), Price: 300 * random.Float64(), Purchase: random.IntN(2) == 0}
			if last := len(lane.Offers) - 1; last >= 0 && random.IntN(2) == 0 {
				lane.Offers = lane.Offers[:last]
			}
			lane.Offers = append(lane.Offers, offer)
		}
		asked := lanes[random.IntN(2)*100:]
		var want []float64
		for _, lane := range asked {
			want = append(want, answer(t, accepted(t, boxOf(t, ballots...)), economy.Shares{Lanes: []economy.Lane{lane}})...)
		}
		if !slices.Equal(answer(t, seasoned, economy.Shares{Lanes: asked}), want) {
			t.Fatalf("question %d is answered otherwise than by a host that has just started", round)
		}
	}
}

func TestSlopesAreThoseOfTheBids(t *testing.T) {
	b := accepted(t, boxOf(t, approving("bench", "park"), ballot{{Project: "pool", Points: 3}, {Project: "park", Points: 0.5}}, approving("bench")))
	q := economy.Market{Endowment: 30, Signals: []float64{40, 25, 2}} // the last voter bids its limit
	sums := answer(t, b, q)
	const nudge, truncation = 1e-6, 1e-7
	for k := range q.Signals {
		nudged := economy.Market{Endowment: q.Endowment, Signals: slices.Clone(q.Signals)}
		nudged.Signals[k] += nudge
		for j, bids := range answer(t, b, nudged)[:len(q.Signals)] {
			if got, want := sums[q.SlopeRow(j, k)], (sums[j]-bids)/nudge; math.Abs(got-want) > truncation {
				t.Errorf("the slope of %d and %d is %v, want %v", j, k, got, want)
			}
		}
	}
}

func TestVotersObjectToWhatIsNoEquilibrium(t *testing.T) {
	b := accepted(t, boxOf(t, approving("park"), approving("park"), approving("pool")))
	prices := &economy.MarketPrices{Market: economy.Market{Endowment: 30, Signals: []float64{60, 30, 0}}, Bids: []float64{1, 1, 0}}
	for amounts, want := range map[[3]float64][]float64{
		{60, 30, 0}:     {0, 0, 0},
		{60, 30.001, 0}: {0, 1, 0},
		{59.99, 30, 0}:  {0, 0, 2},
		{60, 0, 10}:     {1, 0, 1},
	} {
		if got := answer(t, b, economy.Funding{Amounts: amounts[:], Prices: prices}); !slices.Equal(got, want) {
			t.Errorf("%v: got %v unserved, overcharged and dissatisfied, want %v", amounts, got, want)
		}
	}
}
