//go:build integration && unix

package compat

import (
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// A release is a folder with the three commands.
type release string

// The commands of each release, and those of the working tree. TestMain builds them.
var first, second, current release

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "publicgood")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	current = build(filepath.Join(dir, "current"), `cd ../.. && go build -o "$1/" ./cmd/...`)
	first = buildCommit(filepath.Join(dir, "first"), "d805b2ee6d7b35c61b877a52084df626e6bb4142")
	second = buildCommit(filepath.Join(dir, "second"), "f8d9f55bbe62ffdf52673dbe571d1670fe14079a")
	m.Run()
}

// buildCommit builds the commands of a commit of this repository into dir.
func buildCommit(dir, commit string) release {
	const script = `
		mkdir -p "$1/source"
		git -C ../.. archive -o "$1/source.tar" "$2"
		cd "$1/source" && tar -xf ../source.tar
		go build -buildvcs=false -o "$1/" ./cmd/...`
	return build(dir, script, commit)
}

// build runs a shell script that puts the commands into dir, which the script gets as its first argument.
func build(dir, script string, args ...string) release {
	args = append([]string{"-ec", script, "build", dir}, args...)
	if out, err := exec.Command("sh", args...).CombinedOutput(); err != nil {
		panic(fmt.Sprintf("building the commands, which needs a clone with its history: %v\n%s", err, out))
	}
	return release(dir)
}

func (r release) String() string { return filepath.Base(string(r)) }

type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr bustest.Output
	exited         chan struct{}
}

// start starts a command of the release, and kills it when the test ends.
func (r release) start(t *testing.T, command string, args ...string) *process {
	t.Helper()
	p := &process{t: t, cmd: exec.Command(filepath.Join(string(r), command), args...), exited: make(chan struct{})}
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.Env = &p.stdout, &p.stderr, []string{}
	if err := p.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = p.cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		_ = p.cmd.Process.Kill()
		<-p.exited
		if t.Failed() {
			t.Logf("%s %s %q\n%.2000s\n%.3000s", r, command, args, &p.stdout, &p.stderr)
		}
	})
	return p
}

// startBus returns the bus, and the flag that leads to it.
func (r release) startBus(t *testing.T, store string, args ...string) (*process, string) {
	t.Helper()
	p := r.start(t, "embedded-bus", append(args, "--listen", "127.0.0.1:0", "--store", store)...)
	return p, "--nats=" + p.logs(`the bus is listening" url=(\S+)`)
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

func (p *process) interrupt() *process {
	_ = p.cmd.Process.Signal(os.Interrupt) // how it exits is checked
	return p
}

// output waits for the process to exit with this code, and returns what it printed.
func (p *process) output(code int) string {
	p.t.Helper()
	bustest.Receive(p.t, p.exited)
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("%q exited with %d, want %d", p.cmd.Args, got, code)
	}
	return p.stdout.String()
}

// result waits for a planner that was given --json to end with this status.
func (p *process) result(want result.Status) result.Result {
	p.t.Helper()
	r := decode[result.Result](p.t, p.output(want.ExitCode()))[0]
	if r.Status != want {
		p.t.Fatalf("status %s (%s), want %s", r.Status, r.Reason, want)
	}
	return r
}

// decode reads a series of JSON values.
func decode[T any](t *testing.T, text string) (values []T) {
	t.Helper()
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var value T
		if err := decoder.Decode(&value); err != nil {
			t.Fatalf("%v in %.300q", err, text)
		}
		values = append(values, value)
	}
	if len(values) == 0 {
		t.Fatal("nothing was printed")
	}
	return values
}
