package faults_test

import (
	"fmt"
	"testing"
	"time"

	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// game loads the test game, in which moves depend on earlier ones and on chance.
func game(t testing.TB) *scenario.Scenario {
	return load(t, "name: town\noutcome: groves_ledyard\npenalty: 5\nperiods: 9"+fmt.Sprintf(players, 120))
}

func TestAHostThatRestartsInPeriod7ChangesNothing(t *testing.T) {
	s := game(t)
	want := faultFree(t, s, pairs)
	for victim := range pairs {
		simulate(t, 1, func(w *world) {
			hosts := w.startHosts(s, pairs)
			p := w.startPaced(s)
			time.Sleep(5500 * time.Millisecond) // period 6 has its moves
			hosts[victim].crash()
			time.Sleep(time.Second)
			w.wantEqual("periods before the restart", p.metric("rounds_total", ""), 6.0)
			w.startHost(s, pairs[victim])

			got := w.result(p, result.Played)
			w.wantAnswer(got, want)
			w.wantEqual("every move", got.Game, want.Game)
			w.wantEqual("notes", got.Notes, want.Notes)
			w.wantBills(got)
		})
	}
}
