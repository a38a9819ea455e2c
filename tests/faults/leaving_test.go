package faults_test

import (
	"fmt"
	"testing"
	"time"

	"publicgood/internal/result"
)

// leaver is an entry for the town's roster, whose host answers so many rounds.
func leaver(name string, rounds int) string {
	return fmt.Sprintf("  - {name: %s, endowment: 60, utility: log, params: {a: 1, b: 2}, leaves_after: %d}", name, rounds)
}

func TestAnAgentLeavesAfterItsRoundsWhateverIsAskedAgain(t *testing.T) {
	for _, rounds := range []int{0, 1, 4} {
		s := town(t, "barrier: {timeout: 1m}", 120, leaver("flo", rounds))
		simulate(t, 1, func(w *world) {
			w.faultRates = faultRates{loss: 0.2, doubling: 0.2}
			w.startHosts(s, append(apart[:5:5], []int{5}))
			stopped := w.result(w.newPlanner(s).start(), result.TimedOut)
			w.wantEqual("rounds", stopped.Rounds, rounds)
			w.wantEqual("missing", stopped.Missing, []string{"flo"})
		})
	}
}

func TestARestartDoesNotPutOffAnAgentsLeaving(t *testing.T) {
	s := town(t, "", 120, leaver("flo", 4))
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		flo := w.startHost(s, []int{5})
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		flo.crash()
		w.startHost(s, []int{5})
		w.wantEqual("rounds", w.result(p, result.TimedOut).Rounds, 4)
	})
}

func TestARoundThatIsGivenUpDoesNotCountTowardsLeaving(t *testing.T) {
	s := town(t, "barrier: {on_timeout: drop, quorum: 0.8}", 120, leaver("flo", 2), leaver("gus", 4))
	simulate(t, 1, func(w *world) {
		w.startHosts(s, append(apart[:5:5], []int{5}, []int{6}))
		stopped := w.result(w.newPlanner(s).start(), result.TimedOut) // the quorum allows one to be dropped
		w.wantEqual("dropped", stopped.Dropped, []string{"flo"})
		w.wantEqual("missing", stopped.Missing, []string{"gus"})
		w.wantEqual("rounds", stopped.Rounds, 4)
	})
}

func TestAMemberLeavesAGameAfterItsPeriods(t *testing.T) {
	for policy, want := range map[string][]float64{"drop": {31, 32, 13, 4, 5}, "reuse": {31, 32, 33, 34, 35}} {
		s := load(t, `method: play
outcome: voluntary
periods: 5
barrier: {quorum: 0, on_timeout: `+policy+`}
agents:
  - {name: ada, plays: period}
  - {name: bo, plays: 10, leaves_after: 3}
  - {name: cy, plays: [20, 20, 99], leaves_after: 2}`)
		simulate(t, 1, func(w *world) {
			w.startHosts(s, apart[:3])
			var levels []float64
			for _, period := range w.result(w.newPlanner(s).start(), result.Played).Periods {
				levels = append(levels, period.Level)
			}
			w.wantEqual("levels under "+policy, levels, want)
		})
	}
}
