package count_test

import (
	"encoding/json"
	"os"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/ruletest"
)

var outcomes = []economy.Outcome{economy.Greedy, economy.EqualShares, economy.Lindahl}

func TestACountResumesAfterEveryQuestion(t *testing.T) {
	e := cityElection(3, 60, 10)
	for _, outcome := range outcomes {
		straight, p := e.under(t, outcome, add1), e.under(t, outcome, add1)
		want, s := straight.outcome(), p.start(nil)
		for !s.Done() {
			p.must(p.answer(s))
			s = p.start(s.State())
		}
		if diff := cmp.Diff(want, s.Solution().Election); diff != "" || p.rounds != straight.rounds {
			t.Errorf("%s took %d rounds for %d (-want +got):\n%s", outcome, p.rounds, straight.rounds, diff)
		}
	}
}

func TestACountThatIsCutShortClaimsNothing(t *testing.T) {
	for _, outcome := range outcomes {
		p := cityElection(3, 60, 10).under(t, outcome, add1)
		s := p.start(nil)
		p.must(p.answer(s))
		s.Conclude()
		if got := s.Solution(); !s.Done() || got.Converged || got.Election != nil {
			t.Errorf("%s gives %+v", outcome, got)
		}
	}
}

// club is the election of the files in testdata, which are released and never change.
var club = election{
	budget: 100, costs: []float64{60, 30, 30, 25, 10, 120},
	points: [][]float64{{1, 0, 0, 0, 1, 1}, {1, 0, 0, 0, 0, 0}, {1, 1, 1, 0, 0, 0}, {0, 1, 1, 0, 0, 0}, {0, 0, 0, 2, 0, 0}},
}

var clubCounting = economy.Counting{Completion: economy.Add1U, Increment: 2}

// goldenRounds is after how many rounds the golden checkpoint was taken.
const goldenRounds = 3

func TestTheGoldenCheckpointResumes(t *testing.T) {
	straight, p := club.under(t, economy.EqualShares, clubCounting), club.under(t, economy.EqualShares, clubCounting)
	want := straight.outcome()
	got, err := p.finish(p.start(ruletest.ReadState(t, "testdata/equal-shares.checkpoint.json")))
	if diff := cmp.Diff(want, got.Election, allowingRounding); err != nil || diff != "" || p.rounds != straight.rounds-goldenRounds {
		t.Errorf("%v after %d more of %d rounds (-want +got):\n%s", err, p.rounds, straight.rounds, diff)
	}
}

func TestADamagedCheckpointNeverPanics(t *testing.T) {
	state := ruletest.ReadState(t, "testdata/equal-shares.checkpoint.json")
	p, refused := club.under(t, economy.EqualShares, clubCounting), 0
	for i := range state {
		for _, wrong := range []float64{0, 1, 7} {
			damaged := slices.Clone(state)
			damaged[i] = wrong
			s, err := p.rule.Start(p.problem, damaged)
			if err != nil {
				refused++
				continue
			}
			s.Close()
		}
		if _, err := p.rule.Start(p.problem, state[:i]); err == nil {
			t.Fatalf("the first %d numbers pass for a checkpoint", i)
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
}

// allowingRounding allows for processors that round differently. Under lindahl that can move the end of the search.
var allowingRounding = cmpopts.EquateApprox(economy.EquilibriumSlack, economy.EquilibriumSlack)

func TestGoldenResultsKeepTheirMeaning(t *testing.T) {
	for _, outcome := range outcomes {
		stored, err := os.ReadFile("testdata/" + string(outcome) + ".result.json")
		if err != nil {
			t.Fatal(err)
		}
		var read result.Result
		var before, after any
		p := club.under(t, outcome, clubCounting)
		p.must(json.Unmarshal(stored, &read))
		if diff := cmp.Diff(read.Election, p.outcome(), allowingRounding); diff != "" || read.Allocation != nil {
			t.Errorf("%s (-stored +got):\n%s", outcome, diff)
		}
		written, err := json.Marshal(read)
		p.must(err)
		p.must(json.Unmarshal(stored, &before))
		p.must(json.Unmarshal(written, &after))
		if diff := cmp.Diff(before, after); diff != "" {
			t.Errorf("%s is written differently (-stored +got):\n%s", outcome, diff)
		}
	}
}
