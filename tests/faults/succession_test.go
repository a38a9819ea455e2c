package faults_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"publicgood/internal/messages"
	"publicgood/internal/result"
)

func TestAStandbyTakesOverWithinSeconds(t *testing.T) {
	s := town(t, "", 120)
	want := faultFree(t, s, apart)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		leader := w.startPaced(s)
		time.Sleep(time.Second)
		standby := w.newPlanner(s).start()
		time.Sleep(4 * time.Second)
		w.wantEqual("messages of the standby", w.count(func(s sent) bool { return s.from == standby.process }), 0)
		w.wantEqual("leaders", []float64{leader.metric("leader", ""), standby.metric("leader", "")}, []float64{1, 0})

		leader.crash()
		crashed := time.Now()
		w.wantAnswer(w.result(standby, result.Converged), want)
		if took := time.Since(crashed); took > 4*time.Second {
			t.Errorf("taking over took %v simulated", took)
		}
	})
}

func TestAStandbyReportsTheRunThatItWatched(t *testing.T) {
	s := town(t, "seed: 9007199254740993", 120) // more digits than a float64 keeps
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		leader := w.startPaced(s)
		time.Sleep(time.Second)
		standby := w.newPlanner(s).start()
		first, second := w.result(leader, result.Converged), w.result(standby, result.Converged)
		w.wantEqual("result", asJSON(w, second), asJSON(w, first))
		w.wantEqual("bills", len(w.bills), 5)
	})
}

func TestADeposedPlannerIsNotObeyed(t *testing.T) {
	s := town(t, "barrier: {timeout: 1m}", 120)
	simulate(t, 1, func(w *world) {
		hosts := w.startHosts(s, apart)
		old := w.startPaced(s)
		time.Sleep(inRoundThree)
		old.cut(true, false)
		successor := w.result(w.newPlanner(s).start(), result.Converged)
		time.Sleep(10 * time.Second)

		var stale messages.Turn
		w.locked(func() { stale = w.sent[len(hosts)*2].Turn })
		replies := func(s sent) bool { return s.from != old.process && s.Epoch == stale.Epoch }
		before := w.count(replies)
		old.cut(false, false)
		bill := messages.BillOf(1, []messages.Due{{Contribution: 1e6}})
		for _, order := range []messages.Message{{Kind: messages.Who}, bill} {
			order.Turn = stale
			_ = old.Publish(messages.SubjectsOf("town").All(), encode(order))
		}

		got := w.result(old, result.Converged)
		w.wantEqual("run", []string{stale.Run, got.Run}, []string{successor.Run, successor.Run})
		w.wantEqual("replies to the deposed planner", w.count(replies), before)
		w.wantBills(successor)
	})
}

func TestAnInterruptedRunResumes(t *testing.T) {
	s := town(t, "", 120)
	want := faultFree(t, s, pairs)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, pairs, once)
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		p.stop()
		stopped := w.result(p, result.Interrupted)
		w.wantFeasible(stopped)
		if stopped.Allocation == nil {
			t.Error("two rounds found no feasible allocation")
		}

		restarted := time.Now()
		resumed := w.result(w.newPlanner(s).start(), result.Converged)
		w.wantAnswer(resumed, want)
		w.wantEqual("run", resumed.Run, stopped.Run)
		w.wantEqual("the lease was released", time.Since(restarted) < time.Second, true)
	})
}

func TestWhichRunsAreResumed(t *testing.T) {
	s := town(t, "", 120)
	for _, c := range []struct {
		settings       string
		fresh, resumed bool
	}{
		{"barrier: {timeout: 9s}\nmax_rounds: 99", false, true},
		{"", true, false},
		{"unit_cost: 2", false, false},
		{"tolerance: 1e-6", false, false},
		{"outcome: lindahl", false, false},
	} {
		next := town(t, c.settings, 120)
		want := faultFree(t, next, apart)
		simulate(t, 1, func(w *world) {
			w.startHosts(s, apart)
			p := w.startPaced(s)
			time.Sleep(inRoundThree)
			p.stop()
			stopped := w.result(p, result.Interrupted)

			p = w.newPlanner(next)
			p.job.Fresh = c.fresh
			got := w.result(p.start(), result.Converged)
			w.wantAnswer(got, want)
			w.wantEqual(fmt.Sprintf("resumed with %+v", c), got.Run == stopped.Run, c.resumed)
		})
	}
}

func TestAnAgentThatChangesItsMind(t *testing.T) {
	before, after := town(t, "", 120), town(t, "", 170)
	want := faultFree(t, after, apart)
	for _, plannerToo := range []bool{false, true} {
		simulate(t, 1, func(w *world) {
			hosts := w.startHosts(before, apart)
			p := w.startPaced(before)
			time.Sleep(inRoundThree)
			hosts[0].crash()
			if plannerToo {
				p.crash()
				p = w.startPaced(before)
			}
			w.startHost(after, apart[0])
			got := w.result(p, result.Converged)
			w.wantAnswer(got, want)
			w.wantText(got.Notes, "started over")
		})
	}
}

func TestAgentsMayRegroupInMidRun(t *testing.T) {
	s := town(t, "", 120)
	want := faultFree(t, s, pairs)
	simulate(t, 1, func(w *world) {
		hosts := w.startHosts(s, apart)
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		for _, h := range hosts {
			h.crash()
		}
		w.startHosts(s, pairs)
		w.wantAnswer(w.result(p, result.Converged), want)
	})
}

func TestAnAbsentAgentGetsItsBill(t *testing.T) {
	s := town(t, "", 120)
	for _, when := range []string{"while the planner waits", "in the next run", "without the others", "from planner bill"} {
		simulate(t, 1, func(w *world) {
			hosts := w.startHosts(s, apart)
			w.tamper = func(_ *process, m *messages.Message, data []byte) [][]byte {
				hosts[0].dead = hosts[0].dead || m.Kind == messages.Bill
				return [][]byte{data}
			}
			p := w.newPlanner(s).start()
			if when == "while the planner waits" {
				time.Sleep(30 * time.Second)
				w.wantEqual("error of ada", w.wait(w.startHost(s, apart[0], once).process), nil)
			}
			r := w.result(p, result.Converged)
			w.wantEqual("unbilled at first", r.Unbilled, []string{"ada"})

			switch when {
			case "in the next run":
				ada := w.startHost(s, apart[0], once)
				w.wantBills(w.result(w.newPlanner(s).start(), result.Converged))
				w.wantEqual("error of ada", w.wait(ada.process), nil)
			case "without the others":
				for _, h := range hosts {
					h.crash()
				}
				w.startHost(s, apart[0])
				w.result(w.newPlanner(s).start(), result.TimedOut)
			case "from planner bill":
				_, unbilled := w.deliverBills(s)
				w.wantEqual("still away", unbilled, []string{"ada"})
				w.startHost(s, []int{0})
				delivered, _ := w.deliverBills(s)
				w.wantEqual("delivered", delivered, 1)
			}
			w.wantBills(r)
			delivered, unbilled := w.deliverBills(s)
			w.wantEqual("left to deliver", delivered+len(unbilled), 0)
		})
	}
}

func TestARosterOfManyPages(t *testing.T) {
	const agents = 2*messages.PageSize + 5
	s := load(t, fmt.Sprintf(
		"max_level: 1e9\nagents: [{name: resident, count: %d, endowment: {uniform: [50, 90]}, utility: log, params: {a: 1, b: 2}}]", agents))
	everyone := make([]int, agents)
	for i := range everyone {
		everyone[i] = i
	}
	grouping := [][]int{everyone[:3], everyone[3:]}
	want := faultFree(t, s, grouping)
	if other := faultFree(t, s, [][]int{everyone}); math.Abs(other.Level/want.Level-1) > s.Tolerance {
		t.Errorf("the level is %v on one host and %v on two", other.Level, want.Level)
	}
	simulate(t, 1, func(w *world) {
		w.faultRates = faultRates{loss: 0.2, doubling: 0.2}
		w.startHosts(s, grouping)
		p := w.newPlanner(s)
		w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
			from.dead = from.dead || from == p.process && m.Kind == messages.Bill && m.Offset > 0
			return [][]byte{data}
		}
		p.start()
		time.Sleep(time.Minute)
		got := w.result(w.newPlanner(s).start(), result.Converged)
		w.wantAnswer(got, want)
		w.wantEqual("bills", len(w.bills), agents)
		w.wantBills(got)
	})
}

func TestAHostThatReturnsLeavesOutItsDroppedAgent(t *testing.T) {
	s := town(t, "barrier: {on_timeout: drop, join_timeout: 5s}", 120)
	want := faultFree(t, s, pairs, "di")
	simulate(t, 1, func(w *world) {
		adaAndDi := w.startHosts(s, pairs)[0]
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		adaAndDi.cut(true, false)
		adaAlone := w.startHost(s, apart[0])
		time.Sleep(8 * time.Second)
		w.wantEqual("dropped", p.metric("agents", "dropped"), 1.0)

		adaAlone.crash()
		adaAndDi.cut(false, false)
		_ = adaAndDi.Publish(messages.SubjectsOf("town").From(messages.IdentityOf("ada", "di")), encode(messages.Message{Kind: messages.Here}))
		w.wantAnswer(w.result(p, result.Partial), want)
	})
}

func TestARepeatingPlannerSaysWhatStoppedIt(t *testing.T) {
	s := town(t, "", 120)
	revoked := errors.New("revoked")
	for cause, want := range map[error]error{context.Canceled: nil, revoked: revoked} {
		simulate(t, 1, func(w *world) {
			w.startHosts(s, apart)
			p := w.newPlanner(s)
			var stop context.CancelCauseFunc
			p.ctx, stop = context.WithCancelCause(p.ctx)
			p.job.Repeat = time.Hour
			p.start()
			time.Sleep(time.Minute)
			stop(cause)
			if err := w.wait(p.process); !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		})
	}
}

func TestARunThatCannotStartIsCounted(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		p := w.newPlanner(s)
		p.cut(true, true)
		w.wantNoRun(p.start())
		w.wantEqual("failed runs", p.metric("runs_total", "failed"), 1.0)
	})
}
