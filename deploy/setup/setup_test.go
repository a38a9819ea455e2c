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
	held, err := read(filepath.Join(dir, "*"))
	check(t, err)
	for _, file := range held {
		all += file
	}
	return all
}

// The volumes are used again and again, as they are by someone who tries several scenarios.
func TestEachPartyGetsOnlyItsOwnPart(t *testing.T) {
	bin, out := t.TempDir(), t.TempDir()
	check(t, command("go", "build", "-C", "../..", "-ldflags=-s -w", "-o", bin, "./cmd/planner").Run())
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
		{"testdata/lamps/plans/lamps.yaml", "lamps.yaml", "36752.5", "7302", "7301"},
		{"testdata/halves", "harbour.yaml", "2500", "endowment", "7302"},
		{"demo", "harbour.yaml", "2500", "endowment", "7302"},
	} {
		p, err := split(c.scenario, []string{"", t.TempDir(), ".."}, t.TempDir(), planner)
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

	_, err := split("testdata/halves/public", []string{".."}, t.TempDir(), planner)
	if !errors.Is(err, errNothingPrivate) {
		t.Errorf("a public half alone: got %v", err)
	}
}

func TestAScenarioThatCannotBeFoundIsNamed(t *testing.T) {
	for scenario, want := range map[string]string{
		"mine.yaml":      `cannot find "mine.yaml"`,
		"/mine.yaml":     `cannot find "/mine.yaml"`,
		"../configs":     `must hold one scenario, and holds ["city.yaml"`,
		"testdata/lamps": "must hold one scenario, and holds []",
	} {
		_, err := split(scenario, []string{".."}, t.TempDir(), nil)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", scenario, err, want)
		}
	}
}
