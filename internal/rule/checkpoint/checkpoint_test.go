package checkpoint_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
	"publicgood/internal/ruletest"
)

func TestRestoreContinuesBitForBit(t *testing.T) {
	for seed := range 48 {
		e := ruletest.NewRandom(seed).Awkward()
		p := e.Problem(economy.Bracket)
		switch seed % 4 {
		case 0:
			e = e.Lindahl()
			p = e.Problem(economy.Bracket)
		case 1:
			p = e.Problem(economy.Subgradient)
			p.MaxRounds, p.StepSize = 60, []float64{0, 1e-4, 1e300}[seed%3]
		}
		respond := e.Responder(t)
		if p.Method == economy.Bracket {
			p, respond = ruletest.Crowd(p, respond, []int{1, 1001}[seed/4%2])
		}
		steady, restored := ruletest.Start(p), ruletest.Start(p)
		for round := 0; ; round++ {
			state := restored.State()
			restored.Close()
			restored = ruletest.Restore(t, p, state)
			if got, want := ruletest.Snapshot(restored), ruletest.Snapshot(steady); got != want || !slices.Equal(restored.State(), steady.State()) {
				t.Fatalf("seed %d, round %d:\n got %s\nwant %s", seed, round, got, want)
			}
			if steady.Done() {
				break
			}
			replies := respond(steady.Next().Question)
			for _, s := range []*search.Search{steady, restored} {
				if err := s.Observe(economy.Replies{Width: replies.Width, Numbers: slices.Clone(replies.Numbers)}, true); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
}

// runs has one run of each solver.
func runs() map[string]struct {
	ruletest.Community
	ruletest.Problem
} {
	welfare, lindahl := ruletest.Town(400, ruletest.AnyTransfer), ruletest.Town(400, ruletest.AnyTransfer).Lindahl()
	return map[string]struct {
		ruletest.Community
		ruletest.Problem
	}{
		"welfare":     {welfare, welfare.Problem(economy.Bracket)},
		"lindahl":     {lindahl, lindahl.Problem(economy.Bracket)},
		"subgradient": {welfare, welfare.Problem(economy.Subgradient)},
	}
}

func TestMoreRoundsResumeARunThatUsedItsOwn(t *testing.T) {
	for name, run := range runs() {
		short := run.Problem
		short.MaxRounds = 2
		s := ruletest.Start(short)
		if ruletest.Drive(t, short, s, run.Responder(t)).Converged {
			t.Fatalf("%s converged in 2 rounds", name)
		}
		got := ruletest.Drive(t, run.Problem, ruletest.Restore(t, run.Problem, s.State()), run.Responder(t))
		if want := run.Solve(t, run.Problem); ruletest.Printed(got.Solution) != ruletest.Printed(want.Solution) {
			t.Errorf("%s: got %+v, want %+v", name, got.Solution, want.Solution)
		}
	}
}

// storedState reads a checkpoint that format 1 wrote in mid-run. These files
// never change: every later release must open them.
func storedState(t testing.TB, name string) []float64 {
	return ruletest.ReadState(t, "testdata/state1-"+name+".json")
}

func TestStoredStatesStillOpen(t *testing.T) {
	levels := map[string]float64{"welfare": 133.5, "lindahl": 94.5, "subgradient": 133.5}
	for name, run := range runs() {
		state := storedState(t, name)
		s := ruletest.Restore(t, run.Problem, state)
		if name != "lindahl" && !slices.Equal(s.State(), state) { // which is carried over to format 2
			t.Errorf("%s: the state is written differently, but its format is still %v", name, s.State()[0])
		}
		out, whole := ruletest.Drive(t, run.Problem, s, run.Responder(t)), run.Solve(t, run.Problem)
		if !out.Converged || !ruletest.Near(out.Level, levels[name], run.Tolerance) || out.Rounds >= whole.Rounds {
			t.Errorf("%s: level %v after %d more rounds, advice %q", name, out.Level, out.Rounds, out.Advice)
		}
	}
}

func TestRestoreRefusesBadState(t *testing.T) {
	for name, run := range runs() {
		state := storedState(t, name)
		with := func(i int, v float64) []float64 { return slices.Replace(slices.Clone(state), i, i+1, v) }
		bad := map[string][]float64{"empty": {}, "a later format": with(0, 3), "longer": append(slices.Clone(state), 0), "negative rounds": with(6, -1)}
		for i := range state {
			bad[fmt.Sprint("cut at ", i)], bad[fmt.Sprint("NaN at ", i)] = state[:i], with(i, math.NaN())
		}
		for other := range runs() {
			if other != name {
				bad["of "+other] = storedState(t, other)
			}
		}
		for fault, state := range bad {
			if _, err := run.Start(state); err == nil {
				t.Errorf("%s: a state that is %s is accepted", name, fault)
			}
		}
		run.Weights = run.Weights[1:]
		if _, err := run.Start(state); err == nil {
			t.Errorf("%s: the state of another roster is accepted", name)
		}
	}
}

// A damaged state that gets past Restore may fail the run, but must not crash it.
func FuzzRestore(f *testing.F) {
	names := []string{"welfare", "lindahl", "subgradient"}
	for i, v := range []float64{0, -1, 1e-300, 1e300, 3} {
		for place := range uint(32) {
			f.Add(place+uint(i), place, v)
		}
	}
	f.Fuzz(func(t *testing.T, kind, place uint, v float64) {
		name := names[kind%uint(len(names))]
		run, state := runs()[name], storedState(t, name)
		state[place%uint(len(state))] = v
		s, err := run.Start(state)
		if err != nil {
			return
		}
		respond := run.Responder(t)
		for round := 0; round < 3 && !s.Done() && err == nil; round++ {
			err = s.Observe(respond(s.Next().Question), true)
		}
		if s.Conclude(); s.Done() && s.Solution().Converged && !s.Solution().Feasible {
			t.Error("converged without an allocation")
		}
	})
}
