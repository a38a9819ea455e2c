package simulate

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// seriesOf returns a series whose i-th run buys level i + 1, after a delay for each answer.
func seriesOf(t *testing.T, delays ...string) Series {
	var scenarios []*scenario.Scenario
	for i, delay := range delays {
		s, _ := load(t, fmt.Sprintf("levels: whole\nmax_level: %d\nagents: [{name: a, marginal_benefit: 9, delay: %s}]", i+1, delay))
		scenarios = append(scenarios, s)
	}
	return Series{Len: len(delays), Catalog: utility.NewCatalog(), Load: func(i int) (*scenario.Scenario, error) { return scenarios[i], nil }}
}

func TestASeriesKeepsItsOrder(t *testing.T) {
	series := seriesOf(t, "20ms", "0s", "0s", "0s")
	load := series.Load
	series.Load = func(i int) (*scenario.Scenario, error) {
		if i == 2 {
			return nil, errors.New("unreadable")
		}
		return load(i)
	}
	var got []string
	err := series.Run(t.Context(), func(i int, r *result.Result, refusal error) error {
		if r != nil {
			got = append(got, fmt.Sprint(i, ": ", r.Level))
		} else {
			got = append(got, fmt.Sprint(i, ": ", refusal))
		}
		return nil
	})
	if want := []string{"0: 1", "1: 2", "2: unreadable", "3: 4"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func TestAnInterruptionKeepsTheRunsThatOvertookASlowOne(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	series := seriesOf(t, "1h", "0s", "1h", "0s")
	load := series.Load
	series.Load = func(i int) (*scenario.Scenario, error) {
		if i == 3 { // run 2 has found a free core, so run 1 is over
			interrupt()
		}
		return load(i)
	}
	var taken []int
	err := series.Run(ctx, func(i int, _ *result.Result, _ error) error {
		taken = append(taken, i)
		return nil
	})
	if !errors.Is(err, context.Canceled) || !slices.Equal(taken, []int{1}) {
		t.Errorf("took %v, and ended with %v", taken, err)
	}
}

func TestAnErrorInTakingEndsTheSeries(t *testing.T) {
	full, taken := errors.New("the disk is full"), 0
	err := seriesOf(t, "0s", "0s", "1h", "1h").Run(t.Context(), func(int, *result.Result, error) error {
		taken++
		return full
	})
	if !errors.Is(err, full) || taken != 1 {
		t.Errorf("took %d, and ended with %v", taken, err)
	}
}
