//go:build unix

package e2e_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"publicgood/internal/bus/bustest"
)

// These tests check what a command says and leaves behind when it is stopped.

// awaitFile waits for a file that matches a pattern.
func awaitFile(t *testing.T, pattern ...string) {
	t.Helper()
	bustest.Eventually(t, func() error {
		if found, _ := filepath.Glob(filepath.Join(pattern...)); found == nil {
			return errors.New("no file matches " + filepath.Join(pattern...))
		}
		return nil
	})
}

func TestAPlannerWithoutARunLeavesTheFilesAlone(t *testing.T) {
	t.Parallel()
	town, out := newTown(t, bustest.StartJetStream(t).URL(), patient), t.TempDir()
	start(t, "agentd", town.file, "--nats", town.url)
	leader := town.planner("--repeat", "1h", "--out", out)
	leader.logs("waiting until the next run is due")
	bills := readFile(t, out, "agents.csv")
	stop := func(p *process, once string) {
		p.logs(once)
		p.signal(syscall.SIGTERM)
		p.exit(130).logs("no run")
		wantEqual(t, "output", p.stdout.String(), "")
		wantEqual(t, "agents.csv", readFile(t, out, "agents.csv"), bills)
	}

	stop(town.planner("--repeat", "1h", "--out", out), "standing by")
	leader.signal(syscall.SIGTERM)
	leader.exit(0)
	stop(town.planner("--repeat", "1h", "--out", out, "--fresh"), "waiting until the next run is due")
	town.url = "nats://" + bustest.FreeAddresses(t, 1)[0]
	stop(town.planner("--out", out), "waiting for the bus")
}

func TestAStoppedComparisonClaimsNoBest(t *testing.T) {
	t.Parallel()
	// The vote takes a fraction of the rounds that the paper's method takes for welfare.
	file := bustest.WriteFile(t, "slow.yaml", `max_level: 400
method: subgradient
max_rounds: 100000
tolerance: 1e-12
step: 1e-9
agents: [{name: a, count: 3, endowment: {uniform: [50, 90]}, utility: log, params: {a: 1, b: 2}, delay: 20ms}]
`)
	out := t.TempDir()
	p := start(t, "planner", "compare", file, "--outcome", "vote", "--out", out)
	p.logs("1 of 2 runs")
	p.signal(os.Interrupt)
	p.exit(130)
	wantEqual(t, "part of the best", rowsOf(t, readFile(t, out, "compare.csv"))[0]["part_of_best"], "")
	for _, text := range []string{p.stdout.String(), readFile(t, out, "report.html")} {
		wantEqual(t, "says that it was stopped", strings.Contains(text, "The comparison was stopped"), true)
	}
}

func TestAStudyWithoutARunWritesNoFiles(t *testing.T) {
	t.Parallel()
	file, out := newTown(t, "", patient).file, t.TempDir()
	for _, study := range [][]string{{"compare", "--outcome", "lindahl"}, {"sweep", "--vary", "seed=1..2"}} {
		p := start(t, "planner", append(study, file, "--out", out, "--set", "agents.bo.delay=1h")...)
		p.logs(`starting \d runs`)
		p.signal(syscall.SIGTERM)
		p.exit(130).logs("before any run had finished")
		wantEqual(t, "files", namesIn(t, out), []string(nil))
	}
}

func TestACommandThatIsCutShortLeavesNoDrafts(t *testing.T) {
	t.Parallel()
	// Nobody reads this pipe, so the command is stuck while its other files are still drafts.
	out := t.TempDir()
	wantEqual(t, "error", syscall.Mkfifo(filepath.Join(out, "trace.jsonl"), 0o600), nil)
	wantEqual(t, "error", syscall.Mkfifo(filepath.Join(out, "result.json"), 0o600), nil)
	p := start(t, "planner", "simulate", newTown(t, "", patient).file, "--out", out)
	bustest.Eventually(t, func() error {
		if len(namesIn(t, out)) < 5 {
			return errors.New("the drafts are not all there")
		}
		return nil
	})
	p.signal(syscall.SIGTERM)
	p.exit(130).logs("cut short")
	if names := strings.Join(namesIn(t, out), " "); strings.Contains(names, ".publicgood") {
		t.Errorf("the folder holds %s", names)
	}
}

// throng has so many agents that writing a file for each takes many seconds.
const throng = "max_level: 9\nagents: [{name: a, count: 100000, endowment: {uniform: [5, 9]}, utility: log, params: {a: 1, b: 2}}]"

func TestAStoppedSplitKeepsTheEarlierParts(t *testing.T) {
	t.Parallel()
	file, out := bustest.WriteFile(t, "throng.yaml", throng), t.TempDir()
	start(t, "planner", "split", file, "--out", out, "--shards", "2").exit(0)
	before := namesIn(t, out)
	p := start(t, "planner", "split", file, "--out", out)
	awaitFile(t, out, ".publicgood-split", "planner.yaml")
	p.signal(os.Interrupt)
	p.exit(130)
	wantEqual(t, "files", namesIn(t, out), before)
}

func TestAStoppedEnrolmentSaysHowToFinishIt(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	p := start(t, "planner", "enroll", bustest.WriteFile(t, "throng.yaml", throng), "--out", out)
	awaitFile(t, out, "agents")
	p.signal(os.Interrupt)
	p.exit(130).logs("run the same command again")
}
