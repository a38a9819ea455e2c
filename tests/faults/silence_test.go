package faults_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"publicgood/internal/messages"
	"publicgood/internal/result"
)

func (w *world) wantText(what any, part string) {
	w.Helper()
	if !strings.Contains(fmt.Sprint(what), part) {
		w.Errorf("%q does not mention %q", fmt.Sprint(what), part)
	}
}

func TestStopNamesTheSilentAndResumes(t *testing.T) {
	s := town(t, "", 120)
	want := faultFree(t, s, apart)
	simulate(t, 1, func(w *world) {
		hosts := w.startHosts(s, apart, once)
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		hosts[1].cut(true, false)
		time.Sleep(2 * time.Second)
		w.wantEqual("waiting", p.metric("agents", "waiting"), 1.0)
		w.wantEqual("answered", p.metric("agents", "answered"), 4.0)

		stopped := w.result(p, result.TimedOut)
		w.wantEqual("missing", stopped.Missing, []string{"bo"})
		w.wantEqual("timeouts", p.metric("barrier_timeouts_total", ""), 1.0)
		w.wantEqual("bills", len(w.bills), 0)
		w.wantFeasible(stopped)
		if stopped.Allocation == nil {
			t.Error("three rounds found no feasible allocation")
		}

		hosts[1].cut(false, false)
		second := w.newPlanner(s).start()
		resumed := w.result(second, result.Converged)
		w.wantAnswer(resumed, want)
		w.wantEqual("run", resumed.Run, stopped.Run)
		w.wantEqual("rounds after resuming", second.metric("rounds_total", ""), float64(want.Rounds-3))
		w.wantEqual("lines of the trace", len(second.trace), want.Rounds)
		for _, h := range hosts {
			w.wantEqual("error of "+h.name, w.wait(h.process), nil)
		}
	})
}

func TestAgentsThatNeverJoin(t *testing.T) {
	stop, drop := town(t, "", 120), town(t, "barrier: {on_timeout: drop}", 120)
	want := faultFree(t, stop, apart, "ed")
	simulate(t, 1, func(w *world) {
		w.startHosts(stop, apart[:4])
		w.wantEqual("missing", w.result(w.newPlanner(stop).start(), result.TimedOut).Missing, []string{"ed"})
		w.wantEqual("hellos, however often the call was repeated", w.count(func(s sent) bool { return s.Kind == messages.Hello }), 4)
		w.wantAnswer(w.result(w.newPlanner(drop).start(), result.Partial), want)
	})
}

func TestDropSolvesForTheRestAndTellsWhoReturns(t *testing.T) {
	s := town(t, "barrier: {on_timeout: drop}", 120)
	want := faultFree(t, s, pairs, "cy")
	simulate(t, 1, func(w *world) {
		hosts := w.startHosts(s, pairs)
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		hosts[2].crash()
		time.Sleep(7 * time.Second)
		w.wantEqual("dropped", p.metric("agents", "dropped"), 1.0)

		w.wantText(w.wait(w.startHost(s, pairs[2], once).process), `"cy": dropped`)

		// A successor does not wait the time to join for the dropped agent.
		p.crash()
		p = w.startPaced(s)
		resumed := time.Now()
		got := w.result(p, result.Partial)
		w.wantAnswer(got, want)
		w.wantEqual("dropped", got.Dropped, []string{"cy"})
		w.wantEqual("ended within join_timeout", time.Since(resumed) < s.Barrier.JoinTimeout, true)
		w.wantBills(got)
		w.wantEqual("bills", len(w.bills), 4)
	})
}

func TestDropStopsBelowTheQuorum(t *testing.T) {
	for quorum, want := range map[string]result.Status{"0.6": result.Partial, "0.61": result.TimedOut} {
		s := town(t, "barrier: {on_timeout: drop, quorum: "+quorum+"}", 120)
		simulate(t, 1, func(w *world) {
			hosts := w.startHosts(s, pairs)
			p := w.startPaced(s)
			time.Sleep(inRoundThree)
			hosts[0].crash()
			r := w.result(p, want)
			w.wantEqual("dropped or missing", append(r.Dropped, r.Missing...), []string{"ada", "di"})
		})
	}
}

const reuse = "method: subgradient\nbarrier: {timeout: 1s, on_timeout: reuse, max_stale: 3}"

func TestReuseEndsAfterMaxStale(t *testing.T) {
	s := town(t, reuse, 120)
	simulate(t, 1, func(w *world) {
		hosts := w.startHosts(s, apart)
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		hosts[4].crash()
		r := w.result(p, result.TimedOut)
		w.wantEqual("rounds", r.Rounds, 3+3)
		w.wantEqual("missing", r.Missing, []string{"ed"})
		w.wantText(r.Reason, "max_stale")
	})
}

func TestReuseConvergesOnFreshAnswersOnly(t *testing.T) {
	s := town(t, reuse, 120)
	exact := faultFree(t, town(t, "", 120), apart)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		lastSequence := 0
		w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
			if m.Kind == messages.Prices {
				lastSequence = m.Sequence
			}
			if m.Kind == messages.Demands && from.name == "ed" && m.Sequence%3 != 2 {
				return nil
			}
			return [][]byte{data}
		}
		p := w.newPlanner(s).start()
		time.Sleep(24 * time.Hour)
		r := w.result(p, result.Converged)
		w.wantEqual("the last round was one that ed answered", lastSequence%3, 2)
		if math.Abs(r.Level/exact.Level-1) > s.Tolerance {
			t.Errorf("level %v, want %v", r.Level, exact.Level)
		}
	})
}

func TestOneLostMessageCostsLittle(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
			if m.Kind == messages.Answer && from.name == "bo" && m.Sequence == 6 && !m.Resent {
				return nil
			}
			return [][]byte{data}
		}
		p := w.newPlanner(s).start()
		w.result(p, result.Converged)
		w.wantEqual("re-sends", p.metric("resends_total", ""), 1.0)
		if took := p.trace[4].Seconds; took < 0.025 || took > 0.15 {
			t.Errorf("the round with the loss took %v simulated seconds", took)
		}
	})
}

func TestASlowFleetIsNotFlooded(t *testing.T) {
	s := load(t, "max_level: 400\nagents: [{name: a, count: 5, endowment: {uniform: [50, 90]}, utility: log, params: {a: 1, b: 2}, delay: 3s}]")
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		w.result(w.newPlanner(s).start(), result.Converged)
		w.wantEqual("re-sends once a round has been seen", w.count(func(s sent) bool { return s.Resent && s.Sequence > 2 }), 0)
	})
}

func TestAnOutageOfTheBusIsNotBlamedOnAgents(t *testing.T) {
	s := town(t, "barrier: {on_timeout: drop, join_timeout: 30s}", 120)
	want := faultFree(t, s, apart)
	for outage, status := range map[time.Duration]result.Status{20 * time.Second: result.Converged, time.Hour: result.Failed} {
		simulate(t, 1, func(w *world) {
			w.startHosts(s, apart, once)
			p := w.startPaced(s)
			time.Sleep(inRoundThree)
			p.cut(true, true)
			time.Sleep(outage)
			p.cut(false, false)
			got := w.result(p, status)
			if status == result.Failed {
				run := got.Run
				got = w.result(w.newPlanner(s).start(), result.Converged)
				w.wantEqual("run", got.Run, run)
			}
			w.wantAnswer(got, want)
		})
	}
}

func TestASlowHostLeavesTimeToAskAnotherAgain(t *testing.T) {
	for _, delay := range []string{"1s", "2400ms", "3s", "4900ms"} {
		s := load(t, `max_level: 400
agents:
  - {name: slow, endowment: 90, utility: log, params: {a: 1, b: 2}, delay: `+delay+`}
  - {name: unlucky, endowment: 70, utility: log, params: {a: 1, b: 2}}`)
		simulate(t, 1, func(w *world) {
			w.startHosts(s, apart[:2])
			lost := map[int]int{} // by step
			w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
				if from.name == "unlucky" && m.Kind == messages.Answer && lost[m.Sequence] < 3 {
					lost[m.Sequence]++
					return nil
				}
				return [][]byte{data}
			}
			w.result(w.newPlanner(s).start(), result.Converged)
		})
	}
}

func TestHostsGetTimeToFindARestartedBus(t *testing.T) {
	s := town(t, "barrier: {timeout: 400ms, on_timeout: drop}", 120)
	simulate(t, 1, func(w *world) {
		late := w.startHosts(s, apart)[0]
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		p.cut(true, true)
		late.cut(true, true)
		time.Sleep(5 * time.Second)
		p.cut(false, false)
		time.Sleep(1200 * time.Millisecond)
		late.cut(false, false)
		w.result(p, result.Converged)
	})
}

func TestAFrozenBusIsNotBlamedOnAgents(t *testing.T) {
	s := town(t, "barrier: {timeout: 400ms, join_timeout: 500ms, on_timeout: drop}", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		p := w.newPlanner(s)
		w.tamper = func(_ *process, m *messages.Message, data []byte) [][]byte {
			if m.Kind == messages.Quote && m.Sequence == 3 && !m.Resent {
				p.cutOff = true
				time.AfterFunc(2*time.Second, func() { p.cut(false, false) })
			}
			return [][]byte{data}
		}
		w.result(p.start(), result.Converged)
	})
}

func TestAHostThatRestartsJustInTimeStays(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		hosts := w.startHosts(s, apart)
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		hosts[0].crash()
		time.Sleep(s.Barrier.Timeout) // round four has half a second left
		w.startHost(s, apart[0])
		w.result(p, result.Converged)
	})
}
