package e2e_test

import (
	"os"
	"path/filepath"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// These tests take problems in money to a planner and hosts that run apart.

var outcomes = []string{"welfare", "lindahl", "voluntary", "vote", "clarke"}

func problem(name string) string { return filepath.Join(root, "testdata/problems", name+".yaml") }

// apart is a problem whose agents are served by two processes.
type apart struct {
	*testing.T
	file, url string
	hosts     []*process
}

// serveApart starts the hosts, each with the further flags that flags returns for its number.
func serveApart(t *testing.T, file, url string, flags func(shard string) []string) *apart {
	a := &apart{T: t, file: file, url: url}
	for _, shard := range []string{"1", "2"} {
		a.hosts = append(a.hosts, start(t, "agentd", append([]string{file, "--nats", url, "--shard", shard + "/2"}, flags(shard)...)...))
	}
	return a
}

func noFlags(string) []string { return nil }

func (a *apart) planner(outcome string, args ...string) *process {
	return start(a.T, "planner", append([]string{"run", a.file, "--nats", a.url, "--json", "--timeout", "1m", "--outcome", outcome}, args...)...)
}

// wantAsSimulated requires the simulation's answer of a planner's result, but for the
// gains, which must be in the hosts' bills alone.
func (a *apart) wantAsSimulated(got *result.Result) {
	a.Helper()
	want := start(a.T, "planner", "simulate", a.file, "--json", "--timeout", "1m", "--hosts", "2", "--outcome", string(got.Outcome)).
		result(result.Converged)
	for i, row := range want.Agents.All() {
		host := a.hosts[i%2]
		var bill fields
		bustest.Eventually(a.T, func() error {
			for _, bill = range decode[fields](a.T, host.stdout.String()) {
				if bill["run"] == got.Run && bill["name"] == row.Name {
					return nil
				}
			}
			return os.ErrNotExist
		})
		wantEqual(a.T, row.Name+"'s bill", bill["contribution"], row.Contribution)
		wantEqual(a.T, row.Name+"'s gain", bill["gain"], *row.Gain)
		if row.Due != nil {
			wantEqual(a.T, row.Name+"'s due", bill["due"], *row.Due)
		}
		if row.Tax != nil {
			wantEqual(a.T, row.Name+"'s tax", bill["tax"], *row.Tax)
		}
		if want.Option != "" {
			wantEqual(a.T, row.Name+"'s option", bill["option"], want.Option)
		}
	}
	want.Surplus, want.Agents.Gains = nil, nil
	wantSameAnswer(a.T, got, want)
}

func TestEveryRuleWithThePartiesApart(t *testing.T) {
	t.Parallel()
	url := bustest.StartJetStream(t).URL()
	for _, name := range []string{"state-rising-cost", "rule-films", "rule-roof"} {
		t.Run(name, func(t *testing.T) {
			a := serveApart(t, problem(name), url, noFlags)
			for _, outcome := range outcomes {
				a.wantAsSimulated(a.planner(outcome).result(result.Converged))
			}
		})
	}
}

func TestARunInMoneyResumesWithCredentials(t *testing.T) {
	t.Parallel()
	file, dir := problem("rule-police"), t.TempDir()
	start(t, "planner", "enroll", file, "--out", dir, "--shards", "2").exit(0)
	_, url := startBus(t, "--config", filepath.Join(dir, "bus.conf"), "--listen", anyPort, "--store", t.TempDir())
	a := serveApart(t, file, url, func(shard string) []string {
		return []string{"--creds", filepath.Join(dir, "hosts", "shard-"+shard+"-of-2.creds")}
	})
	creds := "--creds=" + filepath.Join(dir, "planner.creds")

	first := a.planner("clarke", creds, "--pace", "2s", "--metrics", anyPort)
	first.awaitMetric("rounds_total")
	first.signal(os.Interrupt)
	interrupted := first.result(result.Interrupted)

	second := a.planner("clarke", creds)
	resumed := second.result(result.Converged)
	second.logs(`resuming a run.* rounds=[1-9]`)
	wantEqual(t, "run", resumed.Run, interrupted.Run)
	a.wantAsSimulated(resumed)
}
