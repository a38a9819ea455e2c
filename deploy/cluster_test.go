//go:build integration

package deploy

import (
	"archive/tar"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"sigs.k8s.io/yaml"
)

const (
	shards    = 4
	shardSize = 300
	cutHost   = "agents-2"
)

var anyRun = cmpopts.IgnoreFields(run{}, "Run")

func TestClusterSurvivesFaults(t *testing.T) {
	s := startStack(t)
	started := time.Now()
	s.awaitHealth()
	requireOwnSecretsOnly(s)

	faultFree := s.awaitResult(s.await(`publicgood_runs_total{status="converged"} > 0`).service(), firstRun(s))
	requireSameAsSimulated(s, faultFree)

	// The run cannot end without the host, so the other faults are sure to strike in its midst.
	disturbed := cutOffInMidRun(s, faultFree.Rounds)
	leader, node := s.await("publicgood_leader == 1").service(), s.await("publicgood_bus_jetstream_leader == 1").service()
	s.docker("kill", s.container(leader), s.container(node))
	t.Logf("after round %d of %d, cut off %s and killed %s and %s", disturbed.Rounds, faultFree.Rounds, cutHost, leader, node)

	successor := s.await(fmt.Sprintf(`publicgood_agents{state="missing",instance!="%s:9100"} == %d`, leader, shardSize)).service()
	s.reconnect(cutHost)
	result := s.awaitResult(successor, disturbed.Run)
	if diff := cmp.Diff(faultFree, result, anyRun); diff != "" {
		t.Errorf("the result (-fault-free +disturbed):\n%s", diff)
	}
	requireDashboardShows(s, result)
	requireBilled(s, result)

	s.docker("start", s.container(leader), s.container(node))
	s.awaitHealth()
	if diff := cmp.Diff(result, s.awaitResult(leader, disturbed.Run)); diff != "" {
		t.Errorf("the stored result, once all is restarted (-before +after):\n%s", diff)
	}
	s.await("sum(publicgood_bus_jetstream_healthy) == 3 and count(publicgood_leader) == 2 and sum(publicgood_leader) == 1")
	requireEveryPanelHasData(s, started)
}

func storedRuns(s *stack) (runs []run) {
	eventually(s.t, "the list of runs", func() error { return s.planner("planner-1", &runs, "runs") })
	return runs
}

func firstRun(s *stack) string {
	runs := storedRuns(s)
	return runs[slices.IndexFunc(runs, func(r run) bool { return r.Status == "converged" })].Run
}

// cutOffInMidRun takes cutHost off the network, and returns the run that now waits for it.
// If a busy machine makes the cut miss one run, it is tried on the next.
func cutOffInMidRun(s *stack, rounds int) run {
	for range 5 {
		s.await("publicgood_run_rounds >= 2 < 5 and publicgood_run_active == 1 and publicgood_leader == 1")
		s.disconnect(cutHost)
		s.await(fmt.Sprintf(`publicgood_agents{state=~"waiting|missing"} == %d`, shardSize))
		for _, r := range storedRuns(s) {
			if r.Status == "" && r.Rounds > 0 && r.Rounds < rounds-1 {
				return r
			}
		}
		s.reconnect(cutHost)
	}
	s.t.Fatal("every cut missed the middle of a run")
	return run{}
}

// requireOwnSecretsOnly looks at the files that each container can see.
func requireOwnSecretsOnly(s *stack) {
	for _, service := range s.services {
		var want []string
		switch role, number, _ := strings.Cut(service, "-"); role {
		case "bus":
			want = []string{"bus.conf"}
		case "planner":
			want = []string{"planner.creds"}
		case "agents":
			want = []string{fmt.Sprintf("shard-%s-of-%d.creds", number, shards)}
		default:
			continue
		}
		id := s.container(service)
		if got := secretsIn(s.t, id); !slices.Equal(got, want) {
			s.t.Errorf("%s holds %v, want only %v", service, got, want)
		}
		if user := s.docker("inspect", "--format", "{{.Config.User}}", id); user != "65532:65532" {
			s.t.Errorf("%s runs as %q", service, user)
		}
		if seesPrivate := strings.Contains(s.docker("inspect", "--format", "{{.Mounts}}", id), "demo/private"); seesPrivate != strings.HasPrefix(service, "agents") {
			s.t.Errorf("%s mounts the private scenario: %t", service, seesPrivate)
		}
	}
}

func secretsIn(t *testing.T, container string) (names []string) {
	archive, err := output(exec.Command("docker", "cp", container+":/data", "-"))
	check(t, err)
	for files := tar.NewReader(bytes.NewReader(archive)); ; {
		file, err := files.Next()
		if errors.Is(err, io.EOF) {
			return names
		}
		check(t, err)
		if file.Typeflag == tar.TypeReg && !strings.HasPrefix(file.Name, "data/store/") {
			names = append(names, path.Base(file.Name))
		}
	}
}

// requireSameAsSimulated checks the cluster against one process that has the whole scenario.
func requireSameAsSimulated(s *stack, result run) {
	var simulated run
	printed := mustRun(s.t, command(s.t, "planner", "simulate", joinedScenario(s.t), "--json", "--hosts=1"))
	check(s.t, json.Unmarshal([]byte(printed), &simulated))
	if len(result.Agents) != shards*shardSize {
		s.t.Fatalf("the result has %d agents, want %d", len(result.Agents), shards*shardSize)
	}
	// Hosts add up their agents' answers, so another split rounds differently.
	same := cmp.Options{cmpopts.EquateApprox(1e-6, 1e-6), cmpopts.IgnoreFields(run{}, "Run", "Rounds")}
	if diff := cmp.Diff(simulated, result, same); diff != "" {
		s.t.Errorf("-simulated +cluster:\n%s", diff)
	}
}

// joinedScenario writes the demo's public settings and private agents into one file.
func joinedScenario(t *testing.T) string {
	var scenario map[string]any
	readYAML(t, "demo/public/harbour.yaml", &scenario)
	readYAML(t, "demo/private/harbour.yaml", &scenario)
	contents, err := yaml.Marshal(scenario)
	check(t, err)
	file := filepath.Join(t.TempDir(), "harbour.yaml")
	check(t, os.WriteFile(file, contents, 0o600))
	return file
}

func requireBilled(s *stack, result run) {
	eventually(s.t, "every agent's bill", func() error {
		var billed []share
		for shard := 1; shard <= shards; shard++ {
			for line := range strings.Lines(s.docker("logs", s.container(fmt.Sprint("agents-", shard)))) {
				var bill share
				if strings.Contains(line, result.Run) && json.Unmarshal([]byte(line), &bill) == nil {
					billed = append(billed, bill)
				}
			}
		}
		byName := cmpopts.SortSlices(func(a, b share) bool { return a.Name < b.Name })
		if diff := cmp.Diff(result.Agents, billed, byName); diff != "" {
			return fmt.Errorf("-result +bills:\n%s", diff)
		}
		return nil
	})
}

// requireDashboardShows waits for a moment between runs at which the panels have the result's figures.
func requireDashboardShows(s *stack, result run) {
	panels := map[string]string{}
	for _, query := range dashboardQueries(s.t) {
		panels[query.Panel] = "(" + query.Expr + ")"
	}
	agreement := panels["Last run"]
	for panel, value := range map[string]float64{"Run": 0, "Rounds": float64(result.Rounds), "Level": result.Level, "Price": result.Price} {
		agreement += fmt.Sprintf(" and on () %s == %v", panels[panel], value)
	}
	if status := s.await(agreement).labels["status"]; status != result.Status {
		s.t.Errorf("the dashboard shows the last run as %s, want %s", status, result.Status)
	}
}

func requireEveryPanelHasData(s *stack, since time.Time) {
	for _, query := range dashboardQueries(s.t) {
		expr := strings.ReplaceAll(query.Expr, "$__rate_interval", "4s") // Grafana's value: four scrapes
		eventually(s.t, "data in the panel "+query.Panel, func() (err error) {
			if query.Instant {
				_, err = s.query(expr)
			} else {
				_, err = s.querySince(expr, since)
			}
			return err
		})
	}
}
