package faults_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
)

// These tests check what the tutorial says of a straggler. The clock is simulated, so the machine's speed plays no part.

// withStraggler runs the tutorial's scenario with some values replaced, and returns the result and the time it took.
func withStraggler(t *testing.T, settings ...string) (r *result.Result, took time.Duration) {
	t.Helper()
	s, err := scenario.Load("../../configs/straggler.yaml",
		scenario.Options{Set: settings, Procedures: rule.Procedures(), ParametersOf: catalog.ParametersOf})
	if err != nil {
		t.Fatal(err)
	}
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart[:4])
		began, p := time.Now(), w.newPlanner(s).start()
		if err := w.wait(p.process); err != nil {
			w.Fatal(err)
		}
		r, took = p.results[0], time.Since(began)
	})
	return r, took
}

func TestWhatASteadyStragglerCosts(t *testing.T) {
	prompt, _ := withStraggler(t, "agents.di.delay=0s")
	threeAlone, _ := withStraggler(t, "agents.di.delay=0s", "agents.di.leaves_after=0", "barrier.on_timeout=drop")
	for _, c := range []struct {
		setting string
		status  result.Status
		rounds  int
		took    time.Duration
		answer  *result.Result // the run whose bills it must have
	}{
		{"barrier.on_timeout=stop", result.TimedOut, 0, time.Second, nil},
		{"barrier.on_timeout=drop", result.Partial, 10, time.Second, threeAlone},
		{"barrier.on_timeout=reuse", result.TimedOut, 1 + 3, (2 + 3 + 1) * time.Second, nil},
		{"barrier.timeout=3s", result.Converged, 16, (16 + 1) * 2 * time.Second, prompt}, // the review is one more question
	} {
		r, took := withStraggler(t, "agents.di.delay=2s", c.setting)
		if r.Status != c.status || r.Rounds != c.rounds || took.Truncate(time.Second) != c.took {
			t.Errorf("%s: %s after %d rounds and %v; want %s, %d and %v", c.setting, r.Status, r.Rounds, took, c.status, c.rounds, c.took)
		}
		if c.answer != nil && !sameBills(r, c.answer) {
			t.Errorf("%s: got %s, want %s", c.setting, asJSON(t, r), asJSON(t, c.answer))
		}
	}
}

func TestReuseSuitsAnAgentThatMissesSomeRounds(t *testing.T) {
	const seeds = 40
	prompt, _ := withStraggler(t, "agents.di.delay=0s")
	converged, extraRounds := map[string]int{}, map[string]int{}
	for seed := range seeds {
		for _, policy := range []string{"stop", "reuse"} {
			r, _ := withStraggler(t, "agents.di.loss=0.9", "barrier.on_timeout="+policy, fmt.Sprint("seed=", seed))
			if r.Status != result.Converged {
				continue
			}
			converged[policy]++
			extraRounds[policy] += r.Rounds - prompt.Rounds
			if math.Abs(r.Level/prompt.Level-1) > r.Tolerance {
				t.Errorf("seed %d under %s: level %v, want %v", seed, policy, r.Level, prompt.Level)
			}
		}
	}
	if converged["stop"] > seeds/10 || converged["reuse"] < 3*seeds/4 || extraRounds["reuse"] < converged["reuse"] {
		t.Errorf("of %d runs, these converged: %v, with these extra rounds: %v", seeds, converged, extraRounds)
	}
}
