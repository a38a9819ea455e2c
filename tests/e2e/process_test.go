// Package e2e_test runs the built commands as separate processes, as users do.
package e2e_test

import (
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

const root = "../.."

var binaries string

func TestMain(m *testing.M) {
	var err error
	if binaries, err = os.MkdirTemp("", "publicgood"); err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(binaries) }()
	if out, err := exec.Command("go", "build", "-o", binaries, "publicgood/cmd/...").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, out))
	}
	m.Run()
}

// noteSources makes Go's test cache depend on the source of the commands, which it sees no import of.
var noteSources = sync.OnceFunc(func() {
	for _, pattern := range []string{"cmd/*/*.go", "internal/*/*.*", "internal/*/*/*.*", "internal/*/*/*/*.*"} {
		paths, _ := filepath.Glob(filepath.Join(root, pattern))
		for _, path := range paths {
			_, _ = os.Stat(path)
		}
	}
})

type process struct {
	t              testing.TB
	cmd            *exec.Cmd
	stdout, stderr bustest.Output
	exited         chan struct{}
}

// start starts one of the three commands, and kills it when the test ends.
func start(t testing.TB, command string, args ...string) *process {
	t.Helper()
	return launch(t, exec.Command(filepath.Join(binaries, command), args...))
}

func launch(t testing.TB, cmd *exec.Cmd) *process {
	t.Helper()
	noteSources()
	p := &process{t: t, cmd: cmd, exited: make(chan struct{})}
	if cmd.Stdout == nil {
		cmd.Stdout = &p.stdout
	}
	cmd.Stderr, cmd.WaitDelay = &p.stderr, time.Second
	cmd.Env = append(cmd.Env, "PATH="+binaries+string(os.PathListSeparator)+os.Getenv("PATH"), "TMPDIR="+t.TempDir())
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.kill()
		if t.Failed() {
			t.Logf("%q\n%.2000s\n%.6000s", cmd.Args, &p.stdout, &p.stderr)
		}
	})
	return p
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill()
	<-p.exited
}

func (p *process) signal(signal os.Signal) {
	p.t.Helper()
	if err := p.cmd.Process.Signal(signal); err != nil {
		p.t.Fatal(err)
	}
}

// exit waits for the process to exit with this code.
func (p *process) exit(want int) *process {
	p.t.Helper()
	bustest.Receive(p.t, p.exited)
	if got := p.cmd.ProcessState.ExitCode(); got != want {
		p.t.Fatalf("%q exited with %d, want %d", p.cmd.Args, got, want)
	}
	return p
}

// logs waits for standard error to match, and returns the match's last group.
func (p *process) logs(pattern string) string {
	p.t.Helper()
	var match []string
	bustest.Eventually(p.t, func() error {
		match = regexp.MustCompile(pattern).FindStringSubmatch(p.stderr.String())
		if match == nil {
			return fmt.Errorf("%q has not logged %q", p.cmd.Args, pattern)
		}
		return nil
	})
	return match[len(match)-1]
}

// result waits for a planner that was given --json to end with this status.
func (p *process) result(want result.Status) *result.Result {
	p.t.Helper()
	p.exit(want.ExitCode())
	r := decode[result.Result](p.t, p.stdout.String())
	if len(r) != 1 || r[0].Status != want {
		p.t.Fatalf("got %+v, want one result with status %s", r, want)
	}
	return &r[0]
}

// decode reads a series of JSON values.
func decode[T any](t testing.TB, text string) (values []T) {
	t.Helper()
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var value T
		if err := decoder.Decode(&value); err != nil {
			t.Fatalf("%v in %.300q", err, text)
		}
		values = append(values, value)
	}
	return values
}

func readFile(t testing.TB, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

const anyPort = "127.0.0.1:0"

// get fetches a page from a process that was given --metrics.
func (p *process) get(page string) (code int, body string) {
	p.t.Helper()
	response, err := http.Get(p.logs(`url=(http://\S+)/metrics`) + page)
	if err != nil {
		p.t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	data, err := io.ReadAll(response.Body)
	if err != nil {
		p.t.Fatal(err)
	}
	return response.StatusCode, string(data)
}

// metrics returns the project's own series, by name and labels without the prefix.
func (p *process) metrics() map[string]float64 {
	p.t.Helper()
	_, text := p.get("/metrics")
	series := map[string]float64{}
	for _, match := range regexp.MustCompile(`(?m)^publicgood_(.*) (\S+)$`).FindAllStringSubmatch(text, -1) {
		series[match[1]], _ = strconv.ParseFloat(match[2], 64)
	}
	return series
}

// awaitMetric waits for a series to leave zero.
func (p *process) awaitMetric(name string) {
	p.t.Helper()
	bustest.Eventually(p.t, func() error {
		if p.metrics()[name] == 0 {
			return fmt.Errorf("%s is still 0", name)
		}
		return nil
	})
}

// namesIn returns the names of all that a folder holds, hidden files too.
func namesIn(t *testing.T, dir string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	wantEqual(t, "error", err, nil)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}
