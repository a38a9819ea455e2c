//go:build unix

package mounts_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"publicgood/internal/mounts"
)

func TestLocateLeadsWhereTheMachineWould(t *testing.T) {
	t.Chdir(t.TempDir())
	for link, destination := range map[string]string{
		"repository/mine":   "/srv/plans",
		"scenario/absolute": "/srv/figures/2026",
		"scenario/relative": "../figures/2026",
		"scenario/away":     "/etc",
		"scenario/loop":     "loop",
	} {
		if err := os.MkdirAll(filepath.Dir(link), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.Symlink(destination, link); err != nil {
			t.Fatal(err)
		}
	}
	table := mounts.Table{
		{Source: "/home/ada/publicgood/mine", Target: "scenario"},
		{Source: "/srv/figures", Target: "files"},
		{Source: "/home/ada/publicgood", Target: "repository"},
	}

	for path, want := range map[string]string{
		"/home/ada/publicgood/configs/a.csv":         "repository/configs/a.csv",
		"/home/ada/publicgood/mine/a.csv":            "scenario/a.csv",
		"/home/ada/publicgood/mine/../figures/a.csv": "files/a.csv",
		"/srv/plans":                   "scenario",
		"/srv//plans/./a.csv":          "scenario/a.csv",
		"/srv/plans/absolute/a.csv":    "files/2026/a.csv",
		"/srv/plans/relative/a.csv":    "files/2026/a.csv",
		"/srv/plans/absolute/../a.csv": "files/a.csv",
	} {
		if got, err := table.Locate(path); got != want || err != nil {
			t.Errorf("%s: got %q and %v, want %q", path, got, err, want)
		}
	}
	for path, want := range map[string]string{
		"/srv/plans/../a.csv":    `"/srv/a.csv" is outside the folders that the cluster may read; set PUBLICGOOD_FILES`,
		"/srv/plans/away/a.csv":  `"/etc/a.csv" is outside`,
		"/srv/figures-old/a.csv": `"/srv/figures-old/a.csv" is outside`,
		"/srv/plans/loop":        "too many levels of symbolic links",
		"../figures/a.csv":       "give PUBLICGOOD_SCENARIO as an absolute path",
	} {
		if got, err := table.Locate(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %q and %v, want the error %q", path, got, err, want)
		}
	}
}

func TestAMountSurvivesACommandLine(t *testing.T) {
	want := mounts.Mount{Source: "/home/ada/a=b, c", Target: "/mnt/files"}
	var got mounts.Mount
	if err := got.UnmarshalText([]byte(want.String())); got != want || err != nil {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
	if err := got.UnmarshalText([]byte("/mnt/files")); err == nil {
		t.Error("a mount without a source was accepted")
	}
}
