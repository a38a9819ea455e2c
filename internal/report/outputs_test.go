package report

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

var allFiles = []string{"agents.csv", "agents.xlsx", "public.html", "report.html", "result.json", "trace.jsonl"}

func checkFolder(t *testing.T, dir string, want ...string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var got []string
	for _, e := range entries {
		got = append(got, e.Name())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func prepare(t *testing.T, dir, traceFile string) *Outputs {
	t.Helper()
	o, err := Prepare(economy.Bracket, dir, traceFile)
	must(t, err)
	return o
}

func TestInputsAreNeverReplaced(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	inputs := []string{"town.yaml", "agents.csv"}
	for _, input := range inputs {
		must(t, os.WriteFile(input, []byte("precious"), 0o600))
	}
	for _, c := range []struct{ dir, trace string }{{".", ""}, {dir, ""}, {"", "./town.yaml"}} {
		if _, err := Prepare(economy.Bracket, c.dir, c.trace, inputs...); err == nil || !strings.Contains(err.Error(), "read from that file") {
			t.Errorf("%+v: error = %v", c, err)
		}
	}
	_, err := Prepare(economy.Bracket, "results", "rounds.jsonl", inputs...)
	must(t, err)
}

func TestOutputsAreWrittenAndReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	o := prepare(t, "new/out", "rounds.jsonl")
	checkFolder(t, "new/out")
	must(t, o.Write(town(), descent(3), false))
	checkFolder(t, "new/out", allFiles...)
	for name, want := range map[string]bool{"result.json": false, "agents.csv": true, "report.html": true} {
		if strings.Contains(readFile(t, "new/out/"+name), "ada") != want {
			t.Errorf("%s names the agents: %t, want %t", name, !want, want)
		}
	}
	if trace := readFile(t, "rounds.jsonl"); strings.Count(trace, "\n") != 3 || trace != readFile(t, "new/out/trace.jsonl") {
		t.Errorf("the traces differ, or lack rounds:\n%s", trace)
	}

	prepare(t, "new/out", "rounds.jsonl")
	if readFile(t, "rounds.jsonl") == "" {
		t.Error("Prepare emptied an earlier trace")
	}

	must(t, o.Write(&result.Result{Status: result.TimedOut}, nil, true))
	checkFolder(t, "new/out", allFiles...)
	for _, name := range append([]string{"../../rounds.jsonl"}, allFiles...) {
		if got := readFile(t, "new/out/"+name); strings.Contains(got, "133.5") || strings.Contains(got, "50.7") {
			t.Errorf("%s still shows the earlier run", name)
		}
	}
}

func TestNoOutputsWriteNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, prepare(t, "", "").Write(town(), descent(3), true))
	checkFolder(t, ".")
}

func TestFailedFileLeavesNeitherAPartNorItsPredecessor(t *testing.T) {
	dir := t.TempDir()
	o := prepare(t, dir, "")
	must(t, o.Write(town(), descent(3), true))
	trace := descent(5000)
	trace[4999].Level = math.NaN()
	if err := o.Write(town(), trace, true); err == nil || !strings.Contains(err.Error(), "trace.jsonl: round 5000") {
		t.Errorf("got %v", err)
	}
	checkFolder(t, dir, "agents.csv", "agents.xlsx", "public.html", "report.html", "result.json")
}

func TestFolderRemovedDuringTheRunComesBack(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	o := prepare(t, dir, filepath.Join(dir, "trace.jsonl"))
	must(t, os.Remove(dir))
	must(t, o.Write(town(), nil, true))
	checkFolder(t, dir, allFiles...)
}

func TestPrepareRefuses(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("file", nil, 0o666))
	must(t, os.MkdirAll("taken/report.html", 0o777))
	for _, c := range []struct{ dir, trace, want string }{
		{"file", "", "cannot create the folder file: "},
		{"file/out", "", "cannot create the folder file/out: "},
		{"taken", "", "report.html: "},
		{"", "taken", "cannot write taken: "},
		{"", "absent/trace", "cannot write absent/trace: "},
		{"", "absent/", "cannot write absent/: "},
		{"", strings.Repeat("n", 300), "cannot write nnn"},
		{"out", "./out/result.json", "the output folder's result.json"},
	} {
		if _, err := Prepare(economy.Bracket, c.dir, c.trace); err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("Prepare(%q, %q) = %v, want %q", c.dir, c.trace, err, c.want)
		}
	}
}
