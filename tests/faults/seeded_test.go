package faults_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"publicgood/internal/agent"
	"publicgood/internal/economy"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

var (
	seeds      = flag.Uint64("seeds", 1000, "how many seeds TestSeededFaults tries")
	firstSeed  = flag.Uint64("seed", 1, "the first of them")
	onlyTrials = flag.String("trials", "", "use only the trials with this in their name, such as vote")
)

// seedRun is what came of a seed.
type seedRun struct {
	transcript uint64 // a digest of all that was sent
	results    []*result.Result
	rebilled   bool // a restore gave some agent a second bill
}

func runSeed(t *testing.T, all []*trial, seed uint64) (run seedRun) {
	tr, changed := all[seed%uint64(len(all))], false
	simulate(t, seed, func(w *world) {
		w.lean = true
		s := &supervisor{world: w, trial: tr, random: rand.New(rand.NewPCG(seed, 0))}
		s.run()
		if s.owesBills() {
			if _, unbilled := w.deliverBills(tr.scenarios[0]); len(unbilled) > 0 {
				w.Errorf("%v never got a bill", unbilled)
			}
		}
		run.results, changed = s.results(), s.version == 1
		s.wantEveryBill()
		w.locked(func() {
			run.transcript = w.transcript.Sum64()
			for _, bills := range w.bills {
				run.rebilled = run.rebilled || !sameBill(bills[0], bills[len(bills)-1])
			}
		})
	})
	for _, r := range run.results {
		judge(t, tr, r, changed)
	}
	if t.Failed() {
		t.Logf("the trial was %s, on %d hosts", tr.name, len(tr.grouping))
	}
	return run
}

// wantEveryBill checks the bills of every result. A restore may take a result out of
// the store, and then only the bills that it counted as delivered must have been.
func (s *supervisor) wantEveryBill() {
	for _, r := range s.results() {
		s.wantFeasible(r)
		if r.Status.Solved() && s.disk.restored {
			s.wantBills(r, r.Unbilled...)
		} else if r.Status.Solved() {
			s.wantBills(r)
		}
	}
	if !s.disk.restored {
		return
	}
	reader := s.attach("reader", func() {})
	close(reader.exited)
	stored := journal.New(store{reader, &s.disk}, journal.Options{Outage: time.Minute})
	runs, err := stored.List(s.Context())
	if err != nil {
		s.Fatal(err)
	}
	for _, run := range runs {
		if run.Status.Solved() {
			ending, err := stored.Find(s.Context(), run.Run)
			if err != nil {
				s.Fatal(err)
			}
			s.wantBills(ending.Result)
		}
	}
}

// judge checks that a result is the fault-free one, or says truly why it is not.
func judge(t *testing.T, tr *trial, r *result.Result, changed bool) {
	switch {
	case r.Status == result.Interrupted, failedOnAFullStore(r):
	case r.Status == result.TimedOut:
		if len(r.Missing) == 0 {
			t.Errorf("timed out with nobody missing: %s", r.Reason)
		}
	case r.Status == result.Failed:
		t.Errorf("failed: %s", r.Reason)
	case r.Method == economy.Play && (changed || len(r.Dropped) > 0):
		// A game goes on after a change, so its course depends on when that came.
		if periods := tr.scenarios[0].Terms.Periods; r.Status != result.Played || len(r.Periods) != periods || r.Rounds != periods {
			t.Errorf("the game is %s (%s) after %d rounds, want all %d periods played", r.Status, r.Reason, r.Rounds, periods)
		}
	default:
		want := tr.faultFree(t, 0, r.Dropped)
		undisturbed := len(r.Dropped) == 0 && !hasNote(r, "started over")
		same := sameAnswer
		if hasNote(r, "did not review") {
			same = sameBills
		}
		if changed && (!same(r, want) || undisturbed && r.Rounds != want.Rounds) {
			want = tr.faultFree(t, 1, r.Dropped)
		}
		notes := slices.DeleteFunc(slices.Clone(r.Notes), tellsOfAFault.MatchString)
		switch {
		case r.Status.Solved() && (r.Status == result.Partial) != (len(r.Dropped) > 0), r.Status.Solved() != want.Status.Solved():
			t.Errorf("status %s (%s) with %v dropped; without faults it is %s", r.Status, r.Reason, r.Dropped, want.Status)
		case !changed && !slices.Equal(notes, want.Notes):
			t.Errorf("nobody changed, yet the notes are %q, and not %q", r.Notes, want.Notes)
		case (undisturbed || r.Status.Solved()) && !same(r, want), undisturbed && r.Rounds != want.Rounds:
			t.Errorf("got %+v in %d rounds, want %+v in %d", r.Allocation, r.Rounds, want.Allocation, want.Rounds)
		}
	}
}

// tellsOfAFault matches the notes that a result may have although no member changed its mind.
var tellsOfAFault = regexp.MustCompile("did not review|dropped agents came back|other public terms")

func TestEveryTrialIsSolvedWithoutFaults(t *testing.T) {
	for _, tr := range trials(t) {
		if len(tr.grouping) == len(pairs) && !strings.Contains(tr.name, "paper") {
			if r := tr.faultFree(t, 0, nil); r.Status != result.Converged && r.Status != result.Played {
				t.Errorf("%s: %s: %s", tr.name, r.Status, r.Reason)
			}
		}
	}
}

func TestSeededFaults(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(1000)) // the heap is tiny, and nearly all garbage
	const mostFailures = 10                            // a long range is worth finishing after one
	all, tally, rebilled, failures := trials(t), map[result.Status]int{}, 0, 0
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		var run seedRun
		passed := t.Run("seed", func(t *testing.T) { run = runSeed(t, all, seed) })
		if !passed {
			t.Logf("to replay: go test ./tests/faults -v -run TestSeededFaults -seed %d -seeds 1 -trials %q", seed, *onlyTrials)
			failures++
		}
		if failures == mostFailures {
			t.FailNow()
		}
		for _, r := range run.results {
			tally[r.Status]++
		}
		if run.rebilled {
			rebilled++
		}
	}
	fmt.Println("results by status:", tally, "seeds with a second set of bills:", rebilled)
	if *seeds < 1000 || *onlyTrials != "" {
		return
	}
	for _, status := range result.Statuses() {
		if tally[status] == 0 {
			t.Errorf("no run ended as %s, so the faults are too mild", status)
		}
	}
	if rebilled == 0 {
		t.Error("no restore changed a bill, so the faults are too mild")
	}
}

func TestASeedReplaysExactly(t *testing.T) {
	all := trials(t)
	for seed := range uint64(40) {
		seed *= 8 // to reach every problem
		if first, again := runSeed(t, all, seed), runSeed(t, all, seed); again.transcript != first.transcript {
			t.Errorf("seed %d sent other messages the second time", seed)
		}
	}
}

func TestACrashAtEveryStep(t *testing.T) {
	t.Run("one good", func(t *testing.T) { crashAtEveryStep(t, town(t, "", 120)) })
	t.Run("an election", func(t *testing.T) { crashAtEveryStep(t, election(t, "")) })
	t.Run("a game", func(t *testing.T) { crashAtEveryStep(t, game(t)) })
}

func crashAtEveryStep(t *testing.T, s *scenario.Scenario) {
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
				var crashing *process
				w.startHost(s, pairs[0], once, func(host *process, _ *agent.Options) {
					crashing = map[string]*process{"planner": p.process, "host": host}[victim]
					crashing.crashAfter = step
				})
				p.start()
				time.Sleep(time.Second)
				var reported bool
				w.locked(func() { crashed, reported = crashing.dead, len(p.results) > 0 })

				if victim == "host" && crashed {
					w.startHost(s, pairs[0])
				} else if crashed && !reported {
					p = w.newPlanner(s).start()
				}
				got := w.result(p, want.Status)
				w.wantAnswer(got, want)
				w.wantEqual("rounds", got.Rounds, want.Rounds)
				w.wantBills(got)
				w.wantEqual("bills", len(w.bills), want.Agents.Len())
				w.wantEqual("unbilled", len(got.Unbilled), 0)
			})
		}
	}
}
