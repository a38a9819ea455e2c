//go:build integration && linux

package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func runIn(t *testing.T, dir, name string, args ...string) string {
	t.Helper()
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
	return string(out)
}

func TestTheLinuxArchiveRunsOutsideTheCheckout(t *testing.T) {
	t.Chdir("../..")
	c := command{Version: "1.2.3", Out: t.TempDir(), Platforms: []string{"linux/" + runtime.GOARCH}}
	if err := c.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	root := "publicgood_1.2.3_linux_" + runtime.GOARCH
	runIn(t, c.Out, "sha256sum", "--check", "SHA256SUMS")
	runIn(t, c.Out, "tar", "-xzf", root+".tar.gz")

	unpacked, elsewhere := filepath.Join(c.Out, root), t.TempDir()
	planner := filepath.Join(unpacked, "planner")
	runIn(t, elsewhere, planner, "init")
	for _, step := range []struct{ got, want string }{
		{runIn(t, elsewhere, planner, "simulate", "scenario.yaml", "--timeout", "1m"), "converged: Provide 20 lamps"},
		{runIn(t, unpacked, planner, "simulate", "configs/engel.yaml", "--timeout", "1m"), "converged"},
		{runIn(t, elsewhere, filepath.Join(unpacked, "agentd"), "--version"), "agentd 1.2.3"},
		{runIn(t, elsewhere, filepath.Join(unpacked, "embedded-bus"), "--version"), "embedded-bus 1.2.3"},
	} {
		if !strings.Contains(step.got, step.want) {
			t.Errorf("got %s, want %s", step.got, step.want)
		}
	}
}

func TestAZipHoldsItsFilesUnderOneFolder(t *testing.T) {
	archive, err := zipOf("root", []file{{"planner.exe", executable, []byte("MZ")}, {"docs/play.md", readable, []byte("# Play")}})
	if err != nil {
		t.Fatal(err)
	}
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := fs.ReadFile(files, "root/docs/play.md"); err != nil || string(got) != "# Play" {
		t.Errorf("got %q, %v", got, err)
	}
}
