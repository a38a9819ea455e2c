package deploy

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"testing"
)

// binaries is the folder of the three commands, once they are built.
var binaries string

func TestMain(m *testing.M) {
	var err error
	if binaries, err = os.MkdirTemp("", "publicgood-bin-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(binaries)
	m.Run()
}

var build = sync.OnceValue(func() error {
	_, err := output(exec.Command("go", "build", "-C", "..", "-ldflags=-s -w", "-o", binaries, "./cmd/..."))
	return err
})

func command(t *testing.T, name string, args ...string) *exec.Cmd {
	t.Helper()
	check(t, build())
	return exec.CommandContext(t.Context(), filepath.Join(binaries, name), args...)
}

// A process is one of the commands, which runs until the test ends.
type process struct {
	t   *testing.T
	log string // the file that has both its streams
}

// start runs a command with its metrics on a free port of loopback.
func start(t *testing.T, env []string, name string, args ...string) process {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), name+".log"))
	check(t, err)
	defer log.Close()

	cmd := command(t, name, append(args, "--metrics=127.0.0.1:0")...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append([]string{"TMPDIR=" + t.TempDir()}, env...), log, log
	check(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	return process{t, log.Name()}
}

// await returns the first text in the process's output that matches pattern.
func (p process) await(pattern string) (match string) {
	p.t.Helper()
	wanted := regexp.MustCompile(pattern)
	eventually(p.t, pattern, func() error {
		written := readFile(p.t, p.log)
		if match = string(wanted.Find(written)); match == "" {
			return fmt.Errorf("%s has only:\n%s", p.log, written)
		}
		return nil
	})
	return match
}

func (p process) busURL() string { return p.await(`nats://127\.0\.0\.1:\d+`) }

func (p process) metricsURL() string { return p.await(`http://127\.0\.0\.1:\d+`) }

// get fetches a path from the process's --metrics address.
func (p process) get(path string) (body []byte) {
	p.t.Helper()
	address := p.metricsURL()
	eventually(p.t, path, func() (err error) {
		body, err = get(address + path)
		return err
	})
	return body
}

// splitScenario returns the folder of a scenario's parts.
func splitScenario(t *testing.T, scenario string) string {
	t.Helper()
	parts := t.TempDir()
	mustRun(t, command(t, "planner", "split", scenario, "--out", parts, "--shards", strconv.Itoa(shards)))
	return parts
}

// scrapeCommands returns what each command exports once a run has ended.
// The scenario is the demo as two halves, which users keep too.
func scrapeCommands(t *testing.T) map[string][]byte {
	t.Helper()
	bus := start(t, nil, "embedded-bus", "--listen=127.0.0.1:0")
	env := []string{"NATS_URL=" + bus.busURL()}
	host := start(t, env, "agentd", "testdata/halves/private/harbour.yaml")
	planner := start(t, env, "planner", "run", "testdata/halves/public/harbour.yaml", "--repeat=1h", "--summary")
	planner.await("converged: ")
	return map[string][]byte{"embedded-bus": bus.get("/metrics"), "planner": planner.get("/metrics"), "agentd": host.get("/metrics")}
}
