//go:build integration

package e2e_test

import (
	"os/exec"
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

func TestThePythonPlanner(t *testing.T) {
	t.Parallel()
	town := &town{t, root + "/configs/street-lights.yaml", bustest.StartJetStream(t).URL()}
	bakery := town.agentd("bakery", "--once")
	town.agentd("school", "--only", "garage")
	cmd := exec.Command("python3", root+"/examples/python/planner.py", "street-lights", "3", "100")
	cmd.Env = []string{"NATS_URL=" + town.url}
	got := decode[any](t, launch(t, cmd).exit(0).stdout.String())[0]
	wantSubset(t, "the result", got, decode[any](t, `{"level": 20, "contributions": {"bakery": 1400, "school": 400, "garage": 200}}`)[0])
	wantClose(t, "the bakery's bill", decode[agent.Bill](t, bakery.exit(0).stdout.String())[0].Contribution, 1400, 1e-9)
}
