//go:build integration && unix

package compat

import (
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

func TestOnlyWeightedVotesRefuseAHostOfTheSecondRelease(t *testing.T) {
	t.Parallel()
	const head = "name: lift\noutcome: vote\noptions: [{name: lift, cost: 300}]\nbarrier: {timeout: 2m, join_timeout: 2m}\n"
	_, nats := current.startBus(t, t.TempDir())
	second.start(t, "agentd", bustest.WriteFile(t, "own.yaml", head+"agents: [{name: ada, benefit: 150}]"), nats)
	run := func(rest string) *process {
		return current.start(t, "planner", "run", bustest.WriteFile(t, "public.yaml", head+rest), nats, "--json")
	}

	served := run("majority: 2/3\nagents: [{name: ada, votes: 1}, {name: bo, cost_share: 2, absent: true}]").result(result.Converged)
	if served.Option != "lift" || served.Agents.Len() != 2 {
		t.Errorf("got %+v, want the lift and two bills", served)
	}
	refused := run("agents: [{name: ada, votes: 2}, {name: bo, absent: true}]").result(result.Failed)
	wantText(t, refused.Reason, `"ada"`, "votes", "upgrade")
}
