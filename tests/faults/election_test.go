package faults_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// election loads the test election with these settings.
func election(t testing.TB, settings string) *scenario.Scenario {
	return load(t, "name: town\n"+settings+fmt.Sprintf(ballots, 120))
}

func TestAnElectionBillsNobodyAndLetsItsHostsGo(t *testing.T) {
	s := election(t, "")
	simulate(t, 1, func(w *world) {
		hosts := w.startHosts(s, pairs, once)
		p := w.newPlanner(s).start()
		got := w.result(p, result.Converged)
		for _, h := range hosts {
			w.wantEqual("the error of "+h.name, w.wait(h.process), nil)
		}
		w.wantEqual("bills", len(w.bills)+len(w.billsSent)+len(got.Unbilled), 0)
		w.wantEqual("spent", p.metric("election_spent", ""), got.Election.Cost)
		w.wantEqual("steps", p.metric("election_completion_steps", ""), float64(got.Election.CompletionSteps))
		w.wantEqual("there is no level", math.IsNaN(p.metric("level", "")) && p.metric("run_level", "") == 0, true)
	})
}

func TestAnInterruptedCountResumesUnlessItsSettingsChange(t *testing.T) {
	const walk = "outcome: equal_shares"
	for next, resumes := range map[string]bool{walk: true, walk + "\nmin_score: 5": true, walk + "\ncompletion: add1u": false} {
		before, after := election(t, walk), election(t, next)
		want := faultFree(t, after, pairs)
		simulate(t, 1, func(w *world) {
			w.startHosts(before, pairs)
			first := w.startPaced(before)
			time.Sleep(inRoundThree)
			first.stop()
			stopped := w.result(first, result.Interrupted)
			w.wantEqual("a count that was cut short has winners", stopped.Election != nil, false)

			got := w.result(w.newPlanner(after).start(), result.Converged)
			w.wantAnswer(got, want)
			w.wantEqual("rounds", got.Rounds, want.Rounds)
			w.wantEqual("the run is resumed with "+next, got.Run == stopped.Run, resumes)
		})
	}
}

func TestTheBudgetIsSharedAmongTheVotersWhoAreCounted(t *testing.T) {
	const settings = "completion: none\nbarrier: {on_timeout: drop, quorum: 0.5}"
	withoutAda := faultFree(t, election(t, settings), apart, "ada")
	absent := load(t, "name: town\n"+settings+strings.Replace(ballots, "supports: {park: %v, bench: 150}", "absent: true", 1))
	for s, status := range map[*scenario.Scenario]result.Status{election(t, settings): result.Partial, absent: result.Converged} {
		simulate(t, 1, func(w *world) {
			w.startHosts(s, apart[1:])
			got := w.result(w.newPlanner(s).start(), status)
			w.wantAnswer(got, withoutAda)
			w.wantEqual("voters and endowment", []float64{float64(got.Election.Voters), *got.Election.Endowment}, []float64{4, 25})
		})
	}
}

func TestAHostWhoseAgentsCannotVoteOnTheseProjectsFailsTheRun(t *testing.T) {
	s := election(t, "")
	for name, own := range map[string]*scenario.Scenario{
		"a preference for one good": town(t, "", 120),
		"another project":           load(t, "name: town\nbudget: 5\nprojects: [{name: pond, cost: 1}]\nagents: [{name: ada, supports: [pond]}]"),
	} {
		simulate(t, 1, func(w *world) {
			w.startHost(own, apart[0])
			w.startHosts(s, apart[1:])
			if reason := w.result(w.newPlanner(s).start(), result.Failed).Reason; !strings.Contains(reason, `"ada"`) || strings.Contains(reason, "pond") {
				w.Errorf("with %s, the reason should name ada, and nothing private: %s", name, reason)
			}
		})
	}
}
