package faults_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"publicgood/internal/agent"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

var (
	seeds     = flag.Uint64("seeds", 1000, "how many seeds TestSeededFaults tries")
	firstSeed = flag.Uint64("seed", 1, "the first of them")
)

// trial is one kind of run, with ada's preferences as they start and as they may become.
type trial struct {
	scenarios [2]*scenario.Scenario
	grouping  [][]int
	known     map[string]*result.Result
}

func trials(t *testing.T) (all []*trial) {
	const barrier = "\nbarrier: {join_timeout: 20s, timeout: 3s, on_timeout: %s}"
	for _, settings := range []string{
		fmt.Sprintf(barrier, "stop"),
		fmt.Sprintf(barrier, "drop"),
		"outcome: lindahl" + fmt.Sprintf(barrier, "stop"),
		"outcome: lindahl" + fmt.Sprintf(barrier, "drop"),
		"method: subgradient\nmax_rounds: 12" + fmt.Sprintf(barrier, "stop"),
	} {
		for _, grouping := range [][][]int{apart, pairs} {
			all = append(all, &trial{[2]*scenario.Scenario{town(t, settings, 120), town(t, settings, 170)}, grouping, map[string]*result.Result{}})
		}
	}
	return all
}

func (tr *trial) faultFree(t *testing.T, version int, dropped []string) *result.Result {
	key := fmt.Sprint(version, dropped)
	if tr.known[key] == nil {
		tr.known[key] = faultFree(t, tr.scenarios[version], tr.grouping, dropped...)
	}
	return tr.known[key]
}

// storm keeps a planner and the hosts going while faults strike, as a supervisor would.
type storm struct {
	*world
	*trial
	dice     *rand.Rand
	hosts    []*hostProcess
	planners []*plannerProcess
	version  int // of ada's preferences
}

const stormLength = 12 * time.Second

func (s *storm) blow() {
	s.weather = weather{
		loss: s.sometimes(0.3), doubling: s.sometimes(0.3), straggling: s.sometimes(0.1), storeFailure: s.sometimes(0.3),
	}
	s.hosts = make([]*hostProcess, len(s.grouping))
	pace := time.Duration(s.sometimes(float64(time.Second)))
	for end := time.Now().Add(stormLength); time.Now().Before(end) && !s.finished(); {
		s.revive(pace, true)
		time.Sleep(time.Duration(s.dice.Int64N(int64(time.Second))))
		s.strike(pace)
	}

	s.locked(func() {
		s.weather = weather{}
		for _, p := range s.processes {
			p.cutOff, p.noticed, p.fuse = false, false, 0
		}
	})
	for end := time.Now().Add(2 * time.Minute); !s.finished(); time.Sleep(500 * time.Millisecond) {
		if time.Now().After(end) {
			s.Fatal("no result two minutes after the last fault")
		}
		s.revive(0, false)
	}
	s.reviveHosts(false)
	for _, p := range s.planners {
		if err := s.wait(p.process); err != nil {
			s.Error(err)
		}
	}
}

func (s *storm) sometimes(most float64) float64 {
	return float64(s.dice.IntN(2)) * most * s.dice.Float64()
}

// fuse returns after how many operations a new process crashes, if it does.
func (s *storm) fuse(stormy bool, most int) int {
	if stormy && s.dice.IntN(3) == 0 {
		return 1 + s.dice.IntN(most)
	}
	return 0
}

func (s *storm) revive(pace time.Duration, stormy bool) {
	s.reviveHosts(stormy)
	if !slices.ContainsFunc(s.planners, (*plannerProcess).running) {
		s.startPlanner(pace, stormy)
	}
}

func (s *storm) reviveHosts(stormy bool) {
	synctest.Wait() // for those who have just crashed to be gone
	for i, h := range s.hosts {
		if h != nil && !h.running() && h.err != nil {
			s.Fatalf("%s, which had no twin, gave up: %v", h.name, h.err)
		}
		if (h == nil || !h.running()) && (!stormy || s.dice.IntN(4) > 0) {
			fuse := s.fuse(stormy, 20)
			s.hosts[i] = s.startHost(s.scenarios[s.version], s.grouping[i], func(p *process, _ *agent.Options) { p.fuse = fuse })
		}
	}
}

func (s *storm) startPlanner(pace time.Duration, stormy bool) {
	p := s.newPlanner(s.scenarios[0])
	p.Pace = pace
	s.locked(func() { p.fuse = s.fuse(stormy, 80) })
	s.planners = append(s.planners, p.start())
}

func (s *storm) strike(pace time.Duration) {
	someone := s.planners[s.dice.IntN(len(s.planners))].process
	if h := s.hosts[s.dice.IntN(len(s.hosts))]; h != nil && s.dice.IntN(2) == 0 {
		someone = h.process
	}
	switch s.dice.IntN(8) {
	case 0:
		someone.crash()
	case 1, 2:
		someone.cut(true, s.dice.IntN(2) == 0)
		time.AfterFunc(time.Duration(s.dice.Int64N(int64(8*time.Second))), func() { someone.cut(false, false) })
	case 3:
		s.startPlanner(pace, true)
	case 4:
		s.planners[len(s.planners)-1].stop() // Ctrl-C
	case 5:
		if ada := s.hosts[0]; ada != nil && s.dice.IntN(2) == 0 {
			ada.crash()
			s.version = 1
		}
	}
}

func (s *storm) results() (all []*result.Result) {
	s.locked(func() {
		for _, p := range s.planners {
			all = append(all, p.results...)
		}
	})
	return all
}

func (s *storm) finished() bool {
	return slices.ContainsFunc(s.results(), func(r *result.Result) bool { return !r.Status.Resumable() })
}

// runSeed returns a digest of all that was sent, and the results that planners gave.
func runSeed(t *testing.T, all []*trial, seed uint64) (transcript uint64, results []*result.Result) {
	tr, changed := all[seed%uint64(len(all))], false
	simulate(t, seed, func(w *world) {
		s := &storm{world: w, trial: tr, dice: rand.New(rand.NewPCG(seed, 0))}
		s.blow()
		if _, unbilled := w.deliverBills(tr.scenarios[0]); len(unbilled) > 0 {
			w.Errorf("%v never got a bill", unbilled)
		}
		results, changed = s.results(), s.version == 1
		for _, r := range results {
			if w.wantFeasible(r); r.Status.Solved() {
				w.wantBills(r)
			}
		}
		w.locked(func() { transcript = w.transcript.Sum64() })
	})
	for _, r := range results {
		judge(t, tr, r, changed)
	}
	return transcript, results
}

// judge checks that a result is the fault-free one, or says truly why it is not.
func judge(t *testing.T, tr *trial, r *result.Result, changed bool) {
	switch r.Status {
	case result.Interrupted:
	case result.TimedOut:
		if len(r.Missing) == 0 {
			t.Errorf("timed out with nobody missing: %s", r.Reason)
		}
	case result.Failed:
		t.Errorf("failed: %s", r.Reason)
	default:
		want := tr.faultFree(t, 0, r.Dropped)
		if changed && !sameAnswer(r, want) {
			want = tr.faultFree(t, 1, r.Dropped)
		}
		undisturbed := len(r.Dropped) == 0 && len(r.Notes) == 0
		switch {
		case (r.Status == result.Partial) != (len(r.Dropped) > 0), r.Status.Solved() != want.Status.Solved():
			t.Errorf("status %s with %v dropped; without faults it is %s", r.Status, r.Dropped, want.Status)
		case !changed && len(r.Notes) > 0:
			t.Errorf("nobody changed, yet: %s", strings.Join(r.Notes, " "))
		case (undisturbed || r.Status.Solved()) && !sameAnswer(r, want), undisturbed && r.Rounds != want.Rounds:
			t.Errorf("got %+v in %d rounds, want %+v in %d", r.Allocation, r.Rounds, want.Allocation, want.Rounds)
		}
	}
}

func TestSeededFaults(t *testing.T) {
	all, tally := trials(t), map[result.Status]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		var results []*result.Result
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { _, results = runSeed(t, all, seed) }) {
			t.Fatalf("to replay: go test ./tests/faults -v -run TestSeededFaults -seed %d -seeds 1", seed)
		}
		for _, r := range results {
			tally[r.Status]++
		}
	}
	fmt.Println("results by status:", tally)
	for _, status := range result.Statuses() {
		if *seeds >= 1000 && status != result.Failed && tally[status] == 0 {
			t.Errorf("no run ended as %s, so the faults are too mild", status)
		}
	}
}

func TestASeedReplaysExactly(t *testing.T) {
	all := trials(t)
	for seed := range uint64(40) {
		first, _ := runSeed(t, all, seed)
		if again, _ := runSeed(t, all, seed); again != first {
			t.Errorf("seed %d sent other messages the second time", seed)
		}
	}
}

func TestACrashAtEveryStep(t *testing.T) {
	s := town(t, "", 120)
	want := faultFree(t, s, pairs)
	for _, victim := range []string{"planner", "host"} {
		for step, crashed := 1, true; crashed && !t.Failed(); step++ {
			simulate(t, uint64(step), func(w *world) {
				defer func() {
					if w.Failed() {
						w.Logf("the %s crashed at its operation %d", victim, step)
					}
				}()
				w.startHosts(s, pairs[1:], once)
				p := w.newPlanner(s)
				var doomed *process
				w.startHost(s, pairs[0], once, func(host *process, _ *agent.Options) {
					doomed = map[string]*process{"planner": p.process, "host": host}[victim]
					doomed.fuse = step
				})
				p.start()
				time.Sleep(time.Second)
				var reported bool
				w.locked(func() { crashed, reported = doomed.dead, len(p.results) > 0 })

				if victim == "host" && crashed {
					w.startHost(s, pairs[0])
				} else if crashed && !reported {
					p = w.newPlanner(s).start()
				}
				got := w.result(p, result.Converged)
				w.wantAnswer(got, want)
				w.wantEqual("rounds", got.Rounds, want.Rounds)
				w.wantBills(got)
				w.wantEqual("bills", len(w.bills), len(want.Agents))
				w.wantEqual("unbilled", len(got.Unbilled), 0)
			})
		}
	}
}
