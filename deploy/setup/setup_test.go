//go:build linux

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// contents returns all that is in a folder's files.
func contents(t *testing.T, dir string) (all string) {
	t.Helper()
	held, err := readFiles(filepath.Join(dir, "*"))
	check(t, err)
	for _, file := range held {
		all += file
	}
	return all
}

// mounted returns the input that enroll would have, with a symbolic link in place of each of Compose's mounts.
func mounted(t *testing.T, scenario string) input {
	repository, err := filepath.Abs("../..")
	check(t, err)
	in := newInput(scenario, "", repository, t.TempDir())
	for _, mount := range in.mounts {
		check(t, os.Symlink(mount.Source, mount.Target))
	}
	return in
}

// The volumes are used again and again, as they are by someone who tries several scenarios.
func TestEachPartyGetsOnlyItsOwnPart(t *testing.T) {
	bin, out := t.TempDir(), t.TempDir()
	check(t, exec.Command("go", "build", "-C", "../..", "-ldflags=-s -w", "-o", bin, "./cmd/planner").Run())
	planner := func(args ...string) error {
		if printed, err := exec.Command(filepath.Join(bin, "planner"), args...).CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, printed)
		}
		return nil
	}
	for _, party := range []string{"bus", "planner", "agents-1", "agents-2", "agents-3", "agents-4"} {
		check(t, os.Mkdir(filepath.Join(out, party), 0o700))
	}

	for _, c := range []struct{ scenario, source, public, own, foreign string }{
		{"deploy/testdata/lamps/plans/lamps.yaml", "lamps.yaml", "36752.5", "7302", "7301"},
		{"deploy/testdata/halves", "harbour.yaml", "2500", "endowment", "7302"},
		{"./deploy/demo/", "harbour.yaml", "2500", "endowment", "7302"},
	} {
		p, err := split(mounted(t, c.scenario), t.TempDir(), planner)
		check(t, err)
		check(t, handOut(p, t.TempDir(), out))

		public, private := contents(t, filepath.Join(out, "planner")), contents(t, filepath.Join(out, "agents-2"))
		if !strings.Contains(public, c.public) || strings.Contains(public, c.own) {
			t.Errorf("%s: the planner must have %s and not %s:\n%.500s", c.scenario, c.public, c.own, public)
		}
		if !strings.Contains(private, c.own) || strings.Contains(private, c.foreign) {
			t.Errorf("%s: shard 2 must have %s and not %s:\n%.500s", c.scenario, c.own, c.foreign, private)
		}
		check(t, planner("check", filepath.Join(out, "planner", c.source)))
		check(t, planner("check", "--agent", filepath.Join(out, "agents-2", "shard-2-of-4.yaml")))
	}

	_, err := split(mounted(t, "deploy/testdata/halves/public"), t.TempDir(), planner)
	if !errors.Is(err, errNothingPrivate) {
		t.Errorf("a public half alone: got %v", err)
	}
}

func TestAScenarioThatCannotBeFoundIsNamed(t *testing.T) {
	dir := t.TempDir()
	check(t, os.Symlink("/elsewhere/mine.yaml", filepath.Join(dir, "link.yaml")))
	for scenario, want := range map[string]string{
		"mine.yaml":             `/mine.yaml"; a relative path starts at the repository's folder`,
		dir + "/mine.yaml":      `cannot find "` + dir + `/mine.yaml"`,
		dir + "/link.yaml":      `"/elsewhere/mine.yaml" is outside the folders that the cluster may read; set PUBLICGOOD_FILES`,
		"deploy/prometheus":     `must hold one scenario, and holds ["alerts.yml"`,
		"deploy/testdata/lamps": "must hold one scenario, and holds []",
	} {
		_, _, err := mounted(t, scenario).halves()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", scenario, err, want)
		}
	}
}

// PowerShell and sudo leave the repository's path empty. Git Bash gives it with a drive.
func TestPathsAreFoundFromEveryShell(t *testing.T) {
	for _, c := range []struct{ scenario, files, repository, table, wantScenario, wantTable string }{
		{"plans/a.yaml", "", "/home/ada/pg", "../b.csv", "/mnt/scenario/a.yaml", "/mnt/repository/b.csv"},
		{"../a.yaml", "/srv", "/home/ada/pg", "../../srv/b.csv", "/mnt/scenario/a.yaml", "/mnt/files/b.csv"},
		{`/srv/a\b.yaml`, "", "/home/ada/pg", "b.csv", `/mnt/scenario/a\b.yaml`, "/mnt/scenario/b.csv"},
		{"../a.yaml", "../../figures", "", "../figures/b.csv", "/mnt/scenario/a.yaml", "/mnt/files/b.csv"},
		{`.\plans\a.yaml`, "", "", "../b.csv", "/mnt/scenario/a.yaml", "/mnt/repository/b.csv"},
		{`C:\plans\a.yaml`, `C:\figures`, "", "../figures/b.csv", "/mnt/scenario/a.yaml", "/mnt/files/b.csv"},
		{"C:/plans/a.yaml", "", "C:/pg", "../pg/b.csv", "/mnt/scenario/a.yaml", "/mnt/repository/b.csv"},
	} {
		in := newInput(c.scenario, c.files, c.repository, "/mnt")
		scenario, scenarioErr := in.mounts.Locate(in.scenario)
		table, tableErr := in.mounts.Locate(filepath.Dir(in.scenario) + "/" + c.table)
		if err := errors.Join(scenarioErr, tableErr); scenario != c.wantScenario || table != c.wantTable || err != nil {
			t.Errorf("%+v: got %s, %s and %v", c, scenario, table, err)
		}
	}
}
