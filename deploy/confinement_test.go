//go:build integration

package deploy

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// requireConfined asks the engine what each container was given. None has an added capability. Of the machine's
// folders, enroll mounts the three that are given, Prometheus its own settings, and the others nothing.
func requireConfined(s *stack, repositoryDir, scenarioDir, filesDir string) {
	allowed := map[string]map[string]string{
		"enroll":     {"/mnt/repository": repositoryDir, "/mnt/scenario": scenarioDir, "/mnt/files": filesDir},
		"prometheus": {"/etc/prometheus": filepath.Join(repositoryDir, "deploy", "prometheus")},
	}
	for _, service := range s.services {
		var container struct {
			HostConfig struct {
				CapAdd, CapDrop []string
				Privileged      bool
			}
			Mounts []struct {
				Type, Source, Destination string
				RW                        bool
			}
		}
		check(s.t, json.Unmarshal([]byte(s.docker("inspect", "--format", "{{json .}}", s.container(service))), &container))
		granted := container.HostConfig
		keepsCapabilities := service != "enroll" && !slices.Contains(granted.CapDrop, "ALL")
		if len(granted.CapAdd) > 0 || granted.Privileged || keepsCapabilities {
			s.t.Errorf("%s was granted %+v", service, granted)
		}
		for _, mount := range container.Mounts {
			if mount.Type == "bind" && (mount.RW || mount.Source != allowed[service][mount.Destination]) {
				s.t.Errorf("%s mounts %+v, and may only read %v", service, mount, allowed[service])
			}
		}
	}
}

// testMountedFolders runs enroll alone, on a scenario that names its table in one way after another.
func testMountedFolders(t *testing.T, s *stack) {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS("testdata/lamps")))
	check(t, os.CopyFS(filepath.Join(dir, "plans", "own"), os.DirFS("testdata/lamps/figures")))
	scenario := filepath.Join(dir, "plans", "lamps.yaml")
	const usual, accepted = "../figures/members.csv", "each party has its part"
	refused := `"` + dir + `/figures/members.csv" is outside the folders that the cluster may read; set PUBLICGOOD_FILES`

	for _, c := range []struct{ table, files, want string }{
		{dir + "/plans/own/members.csv", "", accepted},
		{repository(t) + "/deploy/testdata/lamps/figures/members.csv", "", accepted},
		{usual, dir, accepted},
		{usual, "", refused},
	} {
		edit(t, scenario, usual, c.table)
		enroll := s.composeCommand("run", "--rm", "-T", "enroll")
		enroll.Env = slices.Concat(s.env, []string{"PUBLICGOOD_SCENARIO=" + scenario, "PUBLICGOOD_FILES=" + c.files})
		printed, err := enroll.CombinedOutput()
		if !strings.Contains(string(printed), c.want) || (err == nil) != (c.want == accepted) {
			t.Errorf("the table %s with PUBLICGOOD_FILES=%s: got %v, want %q in:\n%s", c.table, c.files, err, c.want, printed)
		}
		edit(t, scenario, c.table, usual)
	}
	requireOneCapability(t, s)
}

// requireOneCapability asks the kernel what is left to enroll, whose service drops capabilities by name.
// The image has no tools, so the test lends it this machine's BusyBox.
func requireOneCapability(t *testing.T, s *stack) {
	const dacOverrideAlone = "0000000000000002"
	busybox, err := exec.LookPath("busybox")
	check(t, err)
	got := s.compose("run", "--rm", "-T", "--volume", busybox+":/tmp/busybox:ro", "enroll",
		"/tmp/busybox", "grep", "CapBnd", "/proc/self/status")
	if diff := cmp.Diff([]string{"CapBnd:", dacOverrideAlone}, strings.Fields(got)); diff != "" {
		t.Errorf("the capabilities of enroll (-want +got):\n%s", diff)
	}
}
