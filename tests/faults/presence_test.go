package faults_test

import (
	"fmt"
	"testing"
	"time"

	"publicgood/internal/agent"
	"publicgood/internal/messages"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// These tests check that the planner tells a host that is slow or back from one that has gone.

// city has one small host, and one that needs three pages for anything that concerns each of its agents.
func city(t *testing.T, barrier string) (*scenario.Scenario, [][]int) {
	everyone := make([]int, 2*messages.PageSize+5)
	for i := range everyone {
		everyone[i] = i
	}
	const text = "outcome: clarke\nlevels: whole\nunit_cost: 1000\nbarrier: %s\n" +
		"agents: [{name: r, count: %d, marginal_benefit: [3, 1, 0.01]}]"
	return load(t, fmt.Sprintf(text, barrier, len(everyone))), [][]int{everyone[:3], everyone[3:]}
}

func TestAHostThatAnswersEveryPageIsNotSilent(t *testing.T) {
	s, grouping := city(t, "{timeout: 1s, join_timeout: 1s, on_timeout: drop}")
	want := faultFree(t, s, grouping)
	simulate(t, 1, func(w *world) {
		w.startHost(s, grouping[0])
		w.startHost(s, grouping[1], func(p *process, _ *agent.Options) { p.lag = 900 * time.Millisecond })
		got := w.result(w.newPlanner(s).start(), result.Converged)
		w.wantAnswer(got, want)
		w.wantEqual("unbilled", len(got.Unbilled), 0)
	})
}

func TestAHostThatStopsBetweenPagesIsSilentAfterOneTimeout(t *testing.T) {
	s, grouping := city(t, "{timeout: 1s}")
	simulate(t, 1, func(w *world) {
		var lastPage time.Time
		w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
			if m.Kind == messages.Rows && m.Offset > 0 {
				lastPage, from.dead = time.Now(), true
			}
			return [][]byte{data}
		}
		w.startHost(s, grouping[0])
		w.startHost(s, grouping[1], func(p *process, _ *agent.Options) { p.lag = 400 * time.Millisecond })
		w.result(w.newPlanner(s).start(), result.TimedOut)
		if silence := time.Since(lastPage); silence < time.Second || silence > 1200*time.Millisecond {
			t.Errorf("the run ended after %v of silence, simulated", silence)
		}
	})
}

func TestAHostThatStartsOverWithoutEndDoesNotHoldARound(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.startHost(s, halves[1])
		p, began := w.newPlanner(s).start(), time.Now()
		for range 60 {
			if p.running() {
				w.startHost(s, halves[0], func(p *process, _ *agent.Options) { p.crashAt = messages.Quote })
				time.Sleep(2 * time.Second)
			}
		}
		w.wantEqual("missing", w.result(p, result.TimedOut).Missing, []string{"ada", "di"})
		if took := time.Since(began); took > 4*s.Barrier.Timeout {
			t.Errorf("the round took %v simulated, and its bound is three timeouts", took)
		}
	})
}

func TestAHostThatLeavesALongJoinIsWaitedFor(t *testing.T) {
	s := town(t, "barrier: {join_timeout: 10m, on_timeout: drop}", 120)
	want := faultFree(t, s, pairs)
	for _, beforeTheLastComes := range []time.Duration{time.Millisecond, 2 * time.Second, time.Minute} {
		simulate(t, 1, func(w *world) {
			p := w.newPlanner(s).start()
			leaver := w.startHosts(s, pairs[:2])[0]
			time.Sleep(62 * time.Second)
			leaver.crash()
			time.Sleep(beforeTheLastComes)
			w.startHost(s, pairs[2])
			time.Sleep(time.Minute)
			w.wantEqual("agents that are waited for", p.metric("agents", "waiting"), 2.0)
			w.startHost(s, pairs[0])
			w.wantAnswer(w.result(p, result.Converged), want)
		})
	}
}

func TestAHostThatLeavesAJoinForGoodIsMissing(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		p := w.newPlanner(s).start()
		leaver := w.startHosts(s, pairs[:2])[0]
		time.Sleep(time.Second)
		leaver.crash()
		w.wantEqual("missing", w.result(p, result.TimedOut).Missing, []string{"ada", "cy", "di"})
	})
}

func TestDroppedHostsReturnWhenTheRunResumes(t *testing.T) {
	s := town(t, "barrier: {join_timeout: 20s, on_timeout: drop}", 120)
	want := faultFree(t, s, apart, "cy")
	for _, repeat := range []time.Duration{0, time.Minute} {
		simulate(t, 1, func(w *world) {
			cy := w.startHosts(s, apart[2:])[0]
			p := w.newRepeating(s, repeat)
			p.Pace = time.Second
			p.start()
			time.Sleep(s.Barrier.JoinTimeout + time.Second)
			w.startHost(s, apart[0])
			cy.crash()
			time.Sleep(10 * time.Second)
			w.wantEqual("ada was told", w.count(func(s sent) bool { return s.Code == messages.Dropped }) > 0, true)

			if repeat == 0 {
				w.result(p, result.TimedOut)
				p = w.newPlanner(s).start()
			}
			time.Sleep(repeat + 10*time.Second)
			w.startHost(s, apart[1]) // bo comes while the resumed run waits for cy
			time.Sleep(40 * time.Second)
			p.stop()
			w.wantEqual("error", w.wait(p.process), nil)
			got := p.results[len(p.results)-1]
			w.wantAnswer(got, want)
			w.wantText(got.Notes, "came back")
			w.wantEqual("dropped", got.Dropped, []string{"cy"})
			w.wantEqual("runs", len(w.runs()), 1)
		})
	}
}

func TestADeathBeforeAReviewHoldsUpOnlyARunThatNeedsIt(t *testing.T) {
	const budgeted = "levels: whole\nunit_cost: 10\nagents: [{name: ada, marginal_benefit: [9, 8], endowment: 2}, " +
		"{name: bo, marginal_benefit: [9, 8]}]"
	for text, goesOn := range map[string]bool{
		"outcome: welfare\nmax_level: 400" + fmt.Sprintf(agents, 120): true,
		"outcome: lindahl\nmax_level: 400" + fmt.Sprintf(agents, 120): true,
		"outcome: vote\nmax_level: 400" + fmt.Sprintf(agents, 120):    false,
		"outcome: lindahl\n" + budgeted:                               false,
	} {
		s := load(t, "name: town\n"+text)
		grouping := apart[:s.Roster.Names.Len()]
		want := faultFree(t, s, grouping)
		simulate(t, 1, func(w *world) {
			w.startHost(s, grouping[0], func(p *process, _ *agent.Options) { p.crashAt = reviewKind })
			w.startHosts(s, grouping[1:])
			p := w.newPlanner(s).start()
			if !goesOn {
				w.wantEqual("missing", w.result(p, result.TimedOut).Missing, []string{"ada"})
				return
			}
			got := w.result(p, result.Converged)
			w.wantEqual("the bills are the fault-free ones", sameBills(got, want), true)
			w.wantText(got.Notes, `the host of "ada" did not review`)
			w.wantEqual("unbilled", got.Unbilled, []string{"ada"})
			w.wantBills(got, "ada")
			w.startHost(s, grouping[0])
			w.deliverBills(s)
			w.wantBills(got)
		})
	}
}
