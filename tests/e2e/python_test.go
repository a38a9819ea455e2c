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
