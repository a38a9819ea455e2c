package planner

import (
	"context"
	"os"
	"regexp"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/prometheus/client_golang/prometheus"

	"publicgood/internal/economy"
	"publicgood/internal/planner/journal"
	pt "publicgood/internal/planner/plannertest"
	"publicgood/internal/result"
)

func newMetrics() (*Metrics, *prometheus.Registry) {
	registry := prometheus.NewPedanticRegistry()
	return NewMetrics(registry), registry
}

// roundsShown returns the values of the label "round".
func roundsShown(registry *prometheus.Registry) (rounds []int) {
	for _, match := range regexp.MustCompile(`round="(\d+)"`).FindAllStringSubmatch(pt.Scrape(registry, "publicgood_run_level"), -1) {
		round, _ := strconv.Atoi(match[1])
		rounds = append(rounds, round)
	}
	slices.Sort(rounds)
	return rounds
}

func traceOf(rounds int) (trace []result.Round) {
	for i := range rounds {
		trace = append(trace, result.Round{Round: i + 1})
	}
	return trace
}

func TestGoldenSeriesOfARun(t *testing.T) {
	m, registry := newMetrics()
	m.Describe(town().Settings)
	m.startRun([]result.Round{
		{Round: 1, Level: 200, Imbalance: 0.5},
		{Round: 2, Level: 140, Imbalance: 0.01, Gap: new(0.002)},
		{Round: 3, Level: 133.5, Gap: new(1e-10)},
	})
	golden, err := os.ReadFile("testdata/run.prom")
	if err != nil {
		t.Fatal(err)
	}
	pt.Want(t, "series", pt.Scrape(registry, "publicgood_run_"), string(golden))
}

func TestALongRunIsThinnedEvenlyAndKeepsItsEnds(t *testing.T) {
	for _, length := range []int{1, 2, 64, 65, 127, 100_000} {
		m, registry := newMetrics()
		m.countRound(traceOf(length))
		rounds := roundsShown(registry)
		pt.Want(t, "count, first and last", []int{len(rounds), rounds[0], rounds[len(rounds)-1]}, []int{min(length, 64), 1, length})
		for i := 2; i < len(rounds); i++ {
			if off := rounds[i] - rounds[i-1] - (rounds[1] - rounds[0]); off < -1 || off > 1 {
				t.Fatalf("uneven: %v", rounds)
			}
		}
	}
}

func TestTheLastRunStaysInViewUntilTheNextHasARound(t *testing.T) {
	m, registry := newMetrics()
	m.countRound(traceOf(3))
	m.endRun(&result.Result{Status: result.Converged, Rounds: 3})
	m.startRun(nil)
	pt.Want(t, "rounds", roundsShown(registry), []int{1, 2, 3})
	m.countRound(traceOf(1))
	pt.Want(t, "rounds", roundsShown(registry), []int{1})
}

func TestRunInfoHasOneSeries(t *testing.T) {
	m, registry := newMetrics()
	for _, outcome := range []economy.Outcome{economy.Welfare, economy.Vote, economy.Vote} {
		m.Describe(town(func(p *Problem) { p.Terms.Outcome = outcome }).Settings)
		pt.Want(t, "series", pt.Scrape(registry, "run_info{"), `publicgood_run_info{method="bracket",outcome="`+string(outcome)+`",scenario="town"} 1`+"\n")
	}
}

// stuck is a journal whose bus has stopped answering.
type stuck struct {
	journal.None
	held atomic.Bool
}

func (j *stuck) Held() bool { return j.held.Load() }

func (*stuck) Latest(ctx context.Context) (journal.Entry, error) {
	<-ctx.Done()
	return journal.Entry{}, ctx.Err()
}

func TestLeaderFollowsTheLeaseWhileThePlannerIsStuck(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, registry := newMetrics()
		store := new(stuck)
		p := New(pt.NewBus(), Options{Scenario: "town", Journal: store, Metrics: m, Log: pt.Log})
		go p.Serve(t.Context(), Job{ //nolint:errcheck // the test's end interrupts it
			Problem: func() Problem { return town() }, Report: func(*result.Result, []result.Round) error { return nil },
		})
		synctest.Wait()
		for _, leader := range []string{"1", "0", "1"} {
			store.held.Store(leader == "1")
			pt.WantText(t, pt.Scrape(registry, "publicgood_leader"), "\npublicgood_leader "+leader+"\n")
		}
	})
}
