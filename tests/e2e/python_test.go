//go:build integration

package e2e_test

import (
	"strings"
	"testing"

	"publicgood/internal/agent"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

const garden = root + "/examples/python/garden.yaml"

func TestThePythonExample(t *testing.T) {
	t.Parallel()
	town := &town{t, garden, bustest.StartJetStream(t).URL()}
	ada := town.agentd("ada", "--once", "--exec", "python3 "+root+"/examples/python/utility.py")
	town.agentd("bo")
	r := town.planner("--timeout", "1m").result(result.Converged)
	wantBalanced(t, r)
	wantEqual(t, "bills", decode[agent.Bill](t, ada.exit(0).stdout.String()), []agent.Bill{billOf(r, "ada")})
}

func TestAProgramThatMisbehaves(t *testing.T) {
	t.Parallel()
	for program, want := range map[string]string{
		`python3 -c "exit(3)"`:                       "status 3",
		`python3 -c "input(); print('hi'); input()"`: `"hi"`,
		`python3 -c "import sys; sys.stdin.read()"`:  "2s",
	} {
		town := &town{t, garden, bustest.StartJetStream(t).URL()}
		ada := town.agentd("ada", "--exec", program, "--exec-timeout", "2s")
		town.agentd("bo")
		town.planner()
		bustest.Receive(t, ada.exited)
		if log := ada.stderr.String(); ada.cmd.ProcessState.Success() || !strings.Contains(log, want) {
			t.Errorf("%s: agentd does not say %q:\n%s", program, want, log)
		}
	}
}

func TestThePythonLearner(t *testing.T) {
	t.Parallel()
	town := &town{t, root + "/examples/python/giving.yaml", bustest.StartJetStream(t).URL()}
	ada := town.agentd("ada", "--once", "--exec", "python3 "+root+"/examples/python/learner.py")
	town.agentd("bo", "--only", "cy")
	r := town.planner("--timeout", "1m").result(result.Played)

	// Ada starts at 10 and tries 14. Each unit that she gives is worth less to her than it costs, so she turns back for good.
	for k, want := range []float64{10, 14, 10.8, 7.6} {
		wantClose(t, "the level", r.Periods[k].Level, 15+want, 1e-12)
	}
	wantEqual(t, "the last level", r.Level, 15.0)
	bill := decode[agent.Bill](t, ada.exit(0).stdout.String())[0]
	wantClose(t, "her gain", *bill.Gain, 6, 1e-12)
}
