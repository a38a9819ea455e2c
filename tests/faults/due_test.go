package faults_test

import (
	"errors"
	"fmt"
	"regexp"
	"testing"
	"time"

	"publicgood/internal/bus"
	"publicgood/internal/messages"
	"publicgood/internal/planner"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// These tests check that a run starts only when one is due.

// runs returns every run that was ever stored, in order.
func (w *world) runs() (all []journal.Entry) {
	w.locked(func() { all = append(all, w.disk.history...) })
	return all
}

func (w *world) newRepeating(s *scenario.Scenario, pause time.Duration) *plannerProcess {
	p := w.newPlanner(s)
	p.job.Repeat = pause
	return p
}

func TestAStandbyNeverBillsAgainWhereverTheLeaderDies(t *testing.T) {
	s := town(t, "", 120)
	for name, c := range map[string]struct {
		terms *scenario.Scenario
		fresh bool
	}{
		"fresh":        {s, true},
		"other terms":  {town(t, "unit_cost: 2", 120), false},
		"other roster": {town(t, "barrier: {on_timeout: drop}", 120, "  - {name: zed, endowment: 9, utility: log, params: {a: 1, b: 1}}"), false},
	} {
		for step, crashed := 1, true; crashed && !t.Failed(); step++ {
			simulate(t, uint64(step), func(w *world) {
				leader := w.newPlanner(s)
				leader.job.Fresh = c.fresh
				leader.start()
				time.Sleep(100 * time.Millisecond)
				standby := w.newPlannerWith(c.terms, journal.Options{Fresh: c.fresh})
				standby.job.Fresh = c.fresh
				standby.start()
				time.Sleep(100 * time.Millisecond)
				w.locked(func() { leader.crashAfter = step })
				w.startHosts(s, halves)

				if err := errors.Join(w.wait(leader.process), w.wait(standby.process)); err != nil || len(standby.results) != 1 {
					w.Fatalf("%s, crash at %d: %d results, and the error %v", name, step, len(standby.results), err)
				}
				got := standby.results[0]
				w.wantBills(got)
				w.wantEqual(fmt.Sprintf("%s, crash at %d: bills", name, step), len(w.bills), 5)
				inherited := got.Run == w.runs()[0].Run
				w.wantEqual("the result says whose terms it has", hasNote(got, "other public terms"), inherited && !c.fresh)
				w.locked(func() { crashed = leader.dead })
			})
		}
	}
}

func TestAPlannerThatReachesTheBusLateReportsTheRunThatItMissed(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, halves)
		late := w.newPlanner(s)
		first := w.result(w.newPlanner(s).start(), result.Converged)
		w.wantEqual("run", w.result(late.start(), result.Converged).Run, first.Run)

		w.result(w.newPlanner(s).start(), result.Converged)
		w.wantEqual("runs, once the command is given again", len(w.runs()), 2)
	})
}

func TestRepeatKeepsItsPauseWhereverTheLeaderDies(t *testing.T) {
	const pause = 20 * time.Second
	s := town(t, "", 120)
	for step, diedInARun := 1, true; diedInARun && !t.Failed(); step++ {
		simulate(t, uint64(step), func(w *world) {
			w.startHosts(s, halves)
			leader := w.newRepeating(s, pause)
			leader.crashAfter = step
			leader.start()
			time.Sleep(time.Second)
			stored := w.runs()
			diedInARun = len(stored) == 0 || !stored[0].Closed
			leader.crash()

			successor := w.newRepeating(s, pause)
			successor.job.Fresh = true
			successor.start()
			time.Sleep(pause + pause/2)
			w.wantEqual(fmt.Sprint("bills after a crash at ", step), len(w.bills), 2*5)
			stored = w.runs()
			w.wantPause(stored[len(stored)-2].Ended, stored[len(stored)-1], pause)
		})
	}
}

// wantPause checks that a run began a pause after an end, give or take the time to store it.
func (w *world) wantPause(ended time.Time, next journal.Entry, pause time.Duration) {
	w.Helper()
	if got := next.Started.Sub(ended); got < pause || got > pause+time.Second {
		w.Errorf("the run began %v after the last, want %v", got, pause)
	}
}

func TestARestartDoesNotMoveTheNextRun(t *testing.T) {
	const pause = time.Minute
	s := town(t, "", 120)
	ended := regexp.MustCompile(`"ended":"[^"]*",`)
	for name, c := range map[string]struct {
		stored string        // what replaces the entry's end
		wait   time.Duration // from the real end to the next run
	}{
		"as this release stores it":      {"$0", pause},
		"as earlier releases store it":   {"", pause},
		"by a clock that is years ahead": {`"ended":"2100-01-01T00:00:00Z",`, pause/2 + pause},
	} {
		simulate(t, 1, func(w *world) {
			w.startHosts(s, halves)
			key := "run." + w.result(w.startPaced(s), result.Converged).Run + ".entry"
			end := w.runs()[0].Ended
			w.locked(func() { w.disk.put(key, ended.ReplaceAll(w.disk.values[key].value, []byte(c.stored))) })

			stopped := w.newRepeating(s, pause).start()
			time.Sleep(pause / 2)
			stopped.stop()
			w.wantNoRun(stopped)
			w.newRepeating(town(t, "unit_cost: 2", 120), pause).start()
			time.Sleep(pause + pause/4)
			if stored := w.runs(); len(stored) != 2 {
				t.Errorf("%s: %d runs", name, len(stored))
			} else {
				w.wantPause(end, stored[1], c.wait)
			}
		})
	}
}

func TestAStoppedStandbyReportsNothing(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.newPlanner(s).start()
		time.Sleep(time.Second)
		standby := w.newPlanner(s).start()
		time.Sleep(time.Second)
		standby.stop()
		w.wantNoRun(standby)
	})
}

func TestRepeatOutlastsAStoreThatIsFullWhenARunIsDue(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, halves)
		p := w.newRepeating(s, 10*time.Second).start()
		time.Sleep(9 * time.Second)
		w.refuseWrites(bus.ErrFull, 2*time.Second)
		time.Sleep(16 * time.Second)
		p.stop()
		w.wantEqual("error", w.wait(p.process), nil)
		w.wantEqual("results and failures", []float64{float64(len(p.results)), p.metric("runs_total", "failed")}, []float64{2, 1})
	})
}

func TestFreshGetsPastAResultThatCannotBeRead(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, halves)
		p := w.newPlanner(s)
		p.job.Report = func(*result.Result, []result.Round) error { return errOutput } // the run stays open
		w.wantEqual("error", w.wait(p.start().process), errOutput)
		chunk := w.runs()[0].Parts["result"].Key + ".0"
		w.locked(func() { w.disk.put(chunk, []byte("{}")) })

		p = w.newPlanner(s).start()
		w.wantNoRun(p)
		w.wantText(p.err, "--fresh")
		p = w.newPlanner(s)
		p.job.Fresh = true
		w.result(p.start(), result.Converged)
	})
}

func TestBillGivesUpOnALeaderThatRests(t *testing.T) {
	s := town(t, "barrier: {join_timeout: 6s}", 120)
	for crashAt, want := range map[messages.Kind]error{messages.Bill: planner.ErrLeadTaken, "": nil} {
		simulate(t, 1, func(w *world) {
			ada := w.startHosts(s, halves)[0]
			w.locked(func() { ada.crashAt = crashAt })
			leader := w.newRepeating(s, 24*time.Hour).start()
			time.Sleep(time.Minute)
			w.startHost(s, halves[0])

			p, began := w.newPlanner(s), time.Now()
			p.run(func() (err error) {
				_, _, err = p.Bill(p.ctx, p.job.Problem())
				return err
			})
			if took := time.Since(began); !errors.Is(p.err, want) || took > s.Barrier.JoinTimeout+time.Second {
				t.Errorf("got %v after %v simulated, want %v", p.err, took, want)
			}

			// The cure that the command names starts no run.
			leader.stop()
			w.deliverBills(s)
			w.newRepeating(s, 24*time.Hour).start()
			time.Sleep(time.Minute)
			w.wantEqual("bills", len(w.bills), 5)
		})
	}
}
