//go:build unix

package program

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const goodReply = `echo '{"u": 1, "dx": 2, "dt": -3}'`

func start(t *testing.T, command string, options Options) *Program {
	t.Helper()
	p, err := Start(t.Context(), command, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = p.Close() })
	return p
}

func wantFailure(t *testing.T, p *Program, want string) {
	t.Helper()
	for range 2 { // a failure is final
		if _, _, _, err := p.At(1, 1, 9); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want %q", err, want)
		}
	}
}

// Programs written for this transcript must work with every later release.
func TestVersion1Transcript(t *testing.T) {
	transcript, err := os.ReadFile("testdata/version1.txt")
	if err != nil {
		t.Fatal(err)
	}
	var script, wantRequests strings.Builder
	for line := range strings.Lines(string(transcript)) {
		if request, ok := strings.CutPrefix(line, "> "); ok {
			wantRequests.WriteString(request)
		} else {
			fmt.Fprintf(&script, "read -r line; echo \"$line\" >&2; echo '%s'\n", strings.TrimSpace(line[1:]))
		}
	}
	var requests bytes.Buffer
	p := start(t, script.String(), Options{Stderr: &requests})
	inf := math.Inf(1)
	for _, c := range []struct{ at, want [3]float64 }{
		{[3]float64{2, -0.5, 10.5}, [3]float64{1.5, 0.25, -1e-3}},
		{[3]float64{1e-300, 0, 10}, [3]float64{-inf, inf, -0.1}},
		{[3]float64{1e30, 9.999999999999998, 2e-15}, [3]float64{-inf, inf, -inf}},
	} {
		if u, dx, dt, err := p.At(c.at[0], c.at[1], c.at[2]); err != nil || [3]float64{u, dx, dt} != c.want {
			t.Errorf("at %v: %v, %v, %v, %v, want %v", c.at, u, dx, dt, err, c.want)
		}
	}
	wantFailure(t, p, `reported the error "no data for this level"`)
	_ = p.Close()
	if requests.String() != wantRequests.String() {
		t.Errorf("requests:\n%swant:\n%s", &requests, &wantRequests)
	}
}

func TestFailuresAreExplained(t *testing.T) {
	for command, want := range map[string]string{
		"no-such-command-anywhere": "ended without answering (exit status 127)",
		"true":                     "ended without answering (exit status 0)",
		"read l; kill -9 $$":       "signal: killed",
		"exec >&-; read l; read l": "closed its standard output",
		"read l; echo loading":     `printed "loading" where three numbers were due`,
		"read l; echo":             `printed ""`,
		"cat":                      "where three numbers were due",
		`read l; echo '{"u": NaN, "dx": 1, "dt": 1}'`:   "where three numbers were due",
		`read l; echo '{"u": "nan", "dx": 1, "dt": 1}'`: "where three numbers were due",
		`read l; echo '{"u": null, "dx": 1, "dt": 1}'`:  "where three numbers were due",
		`read l; printf '\033[2J\n'`:                    `\x1b[2J`,
		`read l; head -c 70000 /dev/zero`:               "a line of more than",
		`read l; printf '{"u":1,"dx":1,"dt":1}\n{}\n'`:  "more than one line",
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			wantFailure(t, start(t, command, Options{}), want)
		})
	}
}

func TestAnEmptyCommandIsRefused(t *testing.T) {
	if _, err := Start(t.Context(), " ", Options{}); err == nil {
		t.Error("no error")
	}
}

// Each way of ending must also end the program's children. They all hold one
// pipe open, so its end shows that the last of them has gone.
func TestNoProcessIsLeftBehind(t *testing.T) {
	const stubborn = "trap '' TERM INT HUP; sleep 600 & echo ready >&2; "
	for name, c := range map[string]struct {
		script  string
		timeout time.Duration
		end     func(t *testing.T, p *Program, cancel func())
	}{
		"it hangs": {"wait", 20 * time.Millisecond, func(t *testing.T, p *Program, _ func()) {
			wantFailure(t, p, "did not answer within 20ms")
		}},
		"it dies": {"exit 3", 0, func(t *testing.T, p *Program, _ func()) { wantFailure(t, p, "exit status 3") }},
		"it ignores the end of its input": {"read l; " + goodReply + "; wait", 0, func(t *testing.T, p *Program, _ func()) {
			if _, _, _, err := p.At(1, 1, 9); errors.Join(err, p.Close(), p.Close()) != nil {
				t.Errorf("error = %v", err)
			}
		}},
		"the context ends": {"wait", 0, func(t *testing.T, p *Program, cancel func()) {
			go cancel()
			if _, _, _, err := p.At(1, 1, 9); !errors.Is(err, context.Canceled) {
				t.Errorf("error = %v, want the context's", err)
			}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			held, stderr, err := os.Pipe()
			if err != nil {
				t.Fatal(err)
			}
			defer held.Close()
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			p, err := Start(ctx, stubborn+c.script, Options{Timeout: c.timeout, Stderr: stderr})
			if err = errors.Join(err, stderr.Close(), held.SetReadDeadline(time.Now().Add(time.Minute))); err != nil {
				t.Fatal(err)
			}
			defer p.Close()
			if _, err := bufio.NewReader(held).ReadString('\n'); err != nil {
				t.Fatal(err)
			}
			c.end(t, p, cancel)
			if _, err := io.Copy(io.Discard, held); err != nil {
				t.Errorf("a process is still running: %v", err)
			}
		})
	}
}

func FuzzReply(f *testing.F) {
	f.Add([]byte(`{"u": "-inf", "dx": Infinity, "dt": -1e-3}`))
	f.Add([]byte(`{"error": "no"}`))
	f.Fuzz(func(t *testing.T, line []byte) {
		r, err := parseReply(line, utilityReply)
		if err != nil {
			return
		}
		for _, n := range []*number{r.U, r.Dx, r.Dt} {
			if math.IsNaN(float64(*n)) {
				t.Errorf("%q gives NaN", line)
			}
		}
	})
}
