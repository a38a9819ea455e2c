//go:build integration && unix

package compat

import (
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

func TestAnElectionRefusesAReleasedHostByName(t *testing.T) {
	t.Parallel()
	const election = `
name: town
budget: 100
projects: [{name: park, cost: 60}, {name: pool, cost: 50}]
barrier: {timeout: 1m, join_timeout: 1m}
agents: [{name: ada, supports: [park]}, {name: bo, supports: [pool]}]
`
	// A released host knows the outcome lindahl, and would answer for one good if it were given the terms.
	for released, outcome := range map[release]string{first: "equal_shares", second: "lindahl"} {
		t.Run(released.String(), func(t *testing.T) {
			file := bustest.WriteFile(t, "election.yaml", "outcome: "+outcome+election)
			_, nats := current.startBus(t, t.TempDir())
			old := released.start(t, "agentd", bustest.WriteFile(t, "town.yaml", town), nats, "--only", "bo")
			current.start(t, "agentd", file, nats, "--only", "ada")
			reason := current.start(t, "planner", "run", file, nats, "--json").result(result.Failed).Reason
			wantText(t, reason, `"bo"`, "projects", "upgrade")
			if strings.Contains(reason, `"ada"`) {
				t.Errorf("the reason should name bo alone: %s", reason)
			}
			old.interrupt().output(0)

			upgraded := current.start(t, "agentd", file, nats, "--only", "bo", "--once")
			counted := current.start(t, "planner", "run", file, nats, "--json").result(result.Converged)
			if printed := upgraded.output(0); printed != "" || counted.Election.Voters != 2 {
				t.Errorf("the upgraded host printed %q, and the outcome is %+v", printed, counted.Election)
			}
		})
	}
}
