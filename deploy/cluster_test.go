//go:build integration

package deploy

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

const (
	shardSize = 300
	cutHost   = "agents-2"
)

var (
	anyRun  = cmpopts.IgnoreFields(run{}, "Run")
	roughly = cmpopts.EquateApprox(1e-6, 1e-6)
)

// The clusters mostly wait, so they run side by side.
func TestCluster(t *testing.T) {
	t.Parallel()
	image := buildImage(t)
	t.Run("the demo survives faults, and alerts when the bus has no majority", func(t *testing.T) {
		t.Parallel()
		s := newStack(t, composeFile, "PUBLICGOOD_IMAGE="+image, "PUBLICGOOD_PACE=1s", "PUBLICGOOD_REPEAT=5s")
		testFaults(t, s)
		testLostMajority(s)
	})
	t.Run("it runs one scenario after another", func(t *testing.T) {
		t.Parallel()
		s := newStack(t, composeFile, "PUBLICGOOD_IMAGE="+image)
		testOneAgent(t, s)
		testTableInMoney(t, s)
		testTwoHalves(t, s)
	})
	t.Run("enroll finds tables in its three folders alone", func(t *testing.T) {
		testMountedFolders(t, newStack(t, composeFile, "PUBLICGOOD_IMAGE="+image))
	})
	t.Run("the image runs a bus without a volume", func(t *testing.T) { testBareBus(t, image) })
	t.Run("the image is compiled for the target's processor", testTargetProcessor)
}

func testOneAgent(t *testing.T, s *stack) {
	s.startCluster("./deploy/testdata/alone.yaml")
	requireLevel(t, s.awaitLatestResult("alone", "welfare"), 25)
	s.awaitHealth()
}

// The cluster is still running another scenario, the table is for another user alone,
// and it is in PUBLICGOOD_FILES, behind an absolute link.
func testTableInMoney(t *testing.T, s *stack) {
	dir := filepath.Join(t.TempDir(), "my files")
	check(t, os.CopyFS(dir, os.DirFS("testdata/lamps")))
	plans, figures := filepath.Join(dir, "plans"), filepath.Join(dir, "figures")
	check(t, os.Symlink(figures, filepath.Join(plans, "link")))
	scenario, table := filepath.Join(plans, "lamps.yaml"), filepath.Join(figures, "members.csv")
	edit(t, scenario, "../figures", "link")
	makePrivate(t, plans, scenario, figures, table)

	s.env = append(s.env, "PUBLICGOOD_FILES="+figures)
	s.startCluster(scenario)
	result := s.awaitLatestResult(lampsName, "lindahl")
	requireLevel(t, result, 100)
	requireSameAsSimulated(s, scenario, result)
	requireBilled(s, result)
	requireOwnFilesOnly(s, map[string][]string{
		"agents-1": {"7301", "7397"}, "agents-2": {"7302", "7398"}, "agents-3": {"7303", "7399"}, "agents-4": {"7304", "7400"},
	})
	requireConfined(s, repository(t), plans, figures)
	s.docker("exec", s.container("planner-2"), "planner", "runs", "/scenario/lamps.yaml")
	testRestartDuringAnEdit(t, s, scenario)

	// The same command must apply an edit to the planners and to the hosts. This one doubles the sum of the worths.
	edit(t, scenario, "lindahl", "clarke")
	edit(t, table, "7301", "742351")
	s.startCluster(scenario)
	result = s.awaitLatestResult(lampsName, "clarke")
	requireLevel(t, result, 400)
	requireSameAsSimulated(s, scenario, result)
	requireBilled(s, result)
}

// A mistake in the scenario must stop no service. The manual's command must then bring killed services back without
// running enroll, which would fail.
func testRestartDuringAnEdit(t *testing.T, s *stack, scenario string) {
	const restart = "up -d --no-deps --no-recreate planner-1 bus-2"
	if !strings.Contains(string(readFile(t, "../docs/operations.md")), "docker compose "+restart) {
		t.Errorf("the manual does not give the command %q", restart)
	}
	edit(t, scenario, "unit_cost:", "unit_cos:")
	if s.up() == nil {
		t.Error("up accepted a scenario with a mistake")
	}
	s.compose("kill", "planner-1", "bus-2")
	s.docker("wait", s.container("planner-1"), s.container("bus-2"))
	s.compose(strings.Fields(restart)...)
	s.awaitHealth()
	edit(t, scenario, "unit_cos:", "unit_cost:")
}

// makePrivate leaves files and folders to an owner who is not root, as a user's private files are.
func makePrivate(t *testing.T, paths ...string) {
	const someUser = 1000
	for _, path := range paths {
		check(t, os.Chmod(path, 0o700))
		if os.Getuid() == 0 {
			check(t, os.Chown(path, someUser, someUser))
		}
	}
}

func edit(t *testing.T, path, old, replacement string) {
	check(t, os.WriteFile(path, []byte(strings.Replace(string(readFile(t, path)), old, replacement, 1)), 0o600))
}

// The halves are the demo's.
func testTwoHalves(t *testing.T, s *stack) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata/halves")))
	s.env = append(s.env, "PUBLICGOOD_FILES=")
	s.startCluster(dir)
	requireSameAsSimulated(s, demo, s.awaitLatestResult("harbour", "welfare"))
}

func requireLevel(t *testing.T, result run, want float64) {
	t.Helper()
	if !cmp.Equal(result.Level, want, roughly) {
		t.Errorf("the level is %v, want %v", result.Level, want)
	}
}

func testLostMajority(s *stack) {
	const alert = `ALERTS{alertname="PublicgoodNoLeader",scenario="harbour",severity="critical"}`
	s.await("publicgood_leader == 1 unless on () " + alert)
	s.docker("kill", s.container("bus-1"), s.container("bus-2"))
	s.await(alert + ` and ALERTS{alertstate="firing"} and on () count(publicgood_leader == 0) == 2`)
}

func testFaults(t *testing.T, s *stack) {
	s.startCluster("")
	started := time.Now()
	s.awaitHealth()
	requireOwnFilesOnly(s, nil)
	requireConfined(s, repository(t), filepath.Join(repository(t), "deploy"), repository(t))

	faultFree := s.awaitLatestResult("harbour", "welfare")
	if len(faultFree.Agents) != shards*shardSize {
		t.Fatalf("the result has %d agents, want %d", len(faultFree.Agents), shards*shardSize)
	}
	requireSameAsSimulated(s, demo, faultFree)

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
	s.await(panelQueries(t, "harbour")["Standbys"] + " == 1")
	requireEveryPanelHasData(s, started)
}

// cutOffInMidRun takes cutHost off the network, and returns the run that now waits for it.
// If a busy machine makes the cut miss one run, it is tried on the next.
func cutOffInMidRun(s *stack, rounds int) run {
	for range 10 {
		s.await("publicgood_run_rounds >= 2 < 5 and publicgood_run_active == 1 and publicgood_leader == 1")
		s.disconnect(cutHost)
		s.await(fmt.Sprintf(`publicgood_agents{state=~"waiting|missing"} == %d`, shardSize))
		for _, r := range s.storedRuns() {
			if r.Status == "" && r.Rounds > 0 && r.Rounds < rounds-1 {
				return r
			}
		}
		s.reconnect(cutHost)
	}
	s.t.Fatal("every cut missed the middle of a run")
	return run{}
}

// requireSameAsSimulated checks the cluster against one process that has the whole scenario.
func requireSameAsSimulated(s *stack, scenario string, result run) {
	var simulated run
	printed := mustRun(s.t, command(s.t, "planner", "simulate", scenario, "--json", "--hosts=1"))
	check(s.t, json.Unmarshal([]byte(printed), &simulated))
	// Hosts add up their agents' answers, so another split rounds differently.
	same := cmp.Options{roughly, cmpopts.IgnoreFields(run{}, "Run", "Rounds")}
	if diff := cmp.Diff(simulated, result, same); diff != "" {
		s.t.Errorf("-simulated +cluster:\n%s", diff)
	}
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
	panels := panelQueries(s.t, "harbour")
	agreement := panels["Last run"]
	for panel, value := range map[string]float64{"Run": 0, "Rounds": float64(result.Rounds), "Level": result.Level, "Price": result.Price} {
		agreement += fmt.Sprintf(" and on () %s == %v", panels[panel], value)
	}
	if status := s.await(agreement).labels["status"]; status != result.Status {
		s.t.Errorf("the dashboard shows the last run as %s, want %s", status, result.Status)
	}
}

func requireEveryPanelHasData(s *stack, since time.Time) {
	for _, query := range dashboardQueries(s.t, "harbour") {
		eventually(s.t, "data in the panel "+query.Panel, func() (err error) {
			if query.Instant {
				_, err = s.query(query.Expr)
			} else {
				_, err = s.querySince(query.Expr, since)
			}
			return err
		})
	}
}
