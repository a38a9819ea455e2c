//go:build integration

package deploy

import (
	"os/exec"
	"strings"
	"testing"
)

// Without --store, the bus needs a temporary folder.
func testBareBus(t *testing.T, image string) {
	id := mustRun(t, exec.Command("docker", "run", "--detach", "--network=none", image, "embedded-bus", "--metrics=127.0.0.1:9100"))
	t.Cleanup(func() { mustRun(t, exec.Command("docker", "rm", "--force", id)) })
	eventually(t, "the bus to be ready", func() error {
		_, err := output(exec.Command("docker", "exec", id, "planner", "healthcheck", "http://127.0.0.1:9100/readyz"))
		return err
	})
}

// Compiling for a real second processor would take minutes. Go's refusal of an unknown one shows as well that the
// target's processor reaches the compiler.
func testTargetProcessor(t *testing.T) {
	build := exec.Command("docker", "build", "--force-rm", "--build-arg", "GO_IMAGE", "--build-arg", "TARGETARCH=abacus", "..")
	printed, err := build.CombinedOutput()
	if err == nil || !strings.Contains(string(printed), "linux/abacus") {
		t.Errorf("got %v, want Go to refuse linux/abacus:\n%s", err, printed)
	}
}
