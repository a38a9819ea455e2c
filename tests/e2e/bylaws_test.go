package e2e_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"publicgood/internal/agent"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

const owners = root + "/testdata/bylaws/owners.yaml"

// wantOwnersResult waits for a planner of the owners' vote, and compares its JSON with the golden fields.
func wantOwnersResult(t *testing.T, planner *process) *result.Result {
	t.Helper()
	r := planner.result(result.Converged)
	wantKnownFields(t, decode[fields](t, planner.stdout.String())[0], decode[fields](t, readFile(t, root+"/testdata/bylaws/owners.want.json"))[0])
	wantEqual(t, "majority", r.Settings.Majority, 2.0/3)
	wantEqual(t, "unbilled", r.Unbilled, []string(nil))
	return r
}

func TestAVoteByBylawsIsSimulated(t *testing.T) {
	t.Parallel()
	wantOwnersResult(t, start(t, "planner", "simulate", owners, "--json", "--out", t.TempDir()))
	start(t, "planner", "compare", owners, "--out", t.TempDir()).exit(0)
}

func TestAVoteByBylawsResumesWithThePartiesApart(t *testing.T) {
	t.Parallel()
	parts, creds := t.TempDir(), t.TempDir()
	start(t, "planner", "split", owners, "--out", parts, "--shards", "3").exit(0)
	public := filepath.Join(parts, "planner.yaml")
	start(t, "planner", "enroll", public, "--out", creds, "--shards", "3").exit(0)
	_, url := startBus(t, "--config", filepath.Join(creds, "bus.conf"), "--listen", anyPort, "--store", t.TempDir())
	host := func(shard string) *process {
		return start(t, "agentd", filepath.Join(parts, shard+".yaml"), "--once", "--nats", url, "--creds", filepath.Join(creds, "hosts", shard+".creds"))
	}
	planner := func(command string, args ...string) *process {
		return start(t, "planner", append([]string{command, public, "--nats", url, "--creds", filepath.Join(creds, "planner.creds")}, args...)...)
	}
	host("shard-1-of-3").exit(0) // a and d are both absent
	withBAndE := host("shard-2-of-3")

	waiting := planner("run", "--json")
	waiting.logs("starting a run")
	withBAndE.logs("joined a run")
	waiting.signal(os.Interrupt)
	interrupted := waiting.result(result.Interrupted)

	withCAndF := host("shard-3-of-3")
	r := wantOwnersResult(t, planner("run", "--json"))
	wantEqual(t, "run", r.Run, interrupted.Run)
	wantEqual(t, "bills of b and e", len(decode[agent.Bill](t, withBAndE.exit(0).stdout.String())), 2)
	wantEqual(t, "bills of c", len(decode[agent.Bill](t, withCAndF.exit(0).stdout.String())), 1)
	planner("bill").exit(0) // it would wait for a week if an absent member's bill were still owed
}

func TestThePlannerAndTheHostsReadBlankRowsAlike(t *testing.T) {
	t.Parallel()
	url := bustest.StartJetStream(t).URL()
	start(t, "agentd", owners, "--nats", url)
	wantOwnersResult(t, start(t, "planner", "run", owners, "--nats", url, "--json"))
}

func TestHostsHearThatThereIsNoQuorum(t *testing.T) {
	t.Parallel()
	url := bustest.StartJetStream(t).URL()
	host := start(t, "agentd", owners, "--nats", url, "--once")
	r := start(t, "planner", "run", owners, "--nats", url, "--json", "--set", "barrier.quorum=0.7").result(result.NotConverged)
	if !strings.Contains(r.Reason, "no quorum: the turnout is 200.5 of 300 votes") {
		t.Errorf("the reason is %q", r.Reason)
	}
	host.exit(result.NotConverged.ExitCode())
}

func TestDroppingCountsTheQuorumInVotes(t *testing.T) {
	t.Parallel()
	file := bustest.WriteFile(t, "lift.yaml", `outcome: vote
barrier: {on_timeout: drop, timeout: 2m, join_timeout: 3s}
options: [{name: lift, cost: 300}]
agents:
  - {name: ada, votes: 5, benefit: 400}
  - {name: bo, votes: 1, benefit: 0}
  - {name: cy, votes: 1, benefit: 0}
  - {name: di, votes: 3, absent: true}
`)
	runWith := func(names ...string) *process {
		url := bustest.StartJetStream(t).URL()
		for _, name := range names {
			start(t, "agentd", file, "--nats", url, "--only", name).logs("waiting for a planner")
		}
		return start(t, "planner", "run", file, "--nats", url, "--json")
	}
	alone, without := runWith("ada"), runWith("bo", "cy")
	r := alone.result(result.Partial)
	wantEqual(t, "who pays", r.Agents.Names.Strings(), []string{"ada", "di"})
	wantEqual(t, "bills", r.Agents.Contributions, []float64{150, 150})
	wantEqual(t, "dropped and absent", [][]string{r.Dropped, r.Absent}, [][]string{{"bo", "cy"}, {"di"}})
	wantEqual(t, "missing", without.result(result.TimedOut).Missing, []string{"ada"})
}

func TestAHostDeclinesIfOnlyItsOwnFileHasAMemberAbsent(t *testing.T) {
	t.Parallel()
	url := bustest.StartJetStream(t).URL()
	const head = "name: lift\noptions: [{name: lift, cost: 3}]\n" + patient + "\n"
	own := bustest.WriteFile(t, "own.yaml", head+"agents: [{name: ada, benefit: 5}, {name: bo, absent: true}]")
	public := bustest.WriteFile(t, "public.yaml", head+"agents: [{name: ada}, {name: bo}]")
	host := start(t, "agentd", own, "--nats", url, "--once")
	if r := start(t, "planner", "run", public, "--nats", url, "--json").result(result.Failed); !strings.Contains(r.Reason, `"bo"`) {
		t.Errorf("the reason is %q", r.Reason)
	}
	host.exit(2).logs("absent is true, but the planner waits")
}
