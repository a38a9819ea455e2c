//go:build linux || darwin

package report

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
)

func traceOf(t *testing.T, rounds int) string {
	t.Helper()
	var out strings.Builder
	must(t, WriteTrace(&out, descent(rounds)))
	return out.String()
}

func TestTraceToNamedPipe(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("pipe", 0o600))
	o := prepare(t, "", "pipe") // nobody reads yet
	written := make(chan error)
	go func() { written <- o.Write(town(), descent(3), true) }()
	got := readFile(t, "pipe")
	must(t, <-written)
	info, err := os.Stat("pipe")
	must(t, err)
	if got != traceOf(t, 3) || info.Mode()&os.ModeNamedPipe == 0 {
		t.Errorf("read %q from what is now %v", got, info.Mode())
	}
}

func TestTraceToRedirectedDescriptorKeepsItsOtherOutput(t *testing.T) {
	for _, isStdout := range []bool{true, false} {
		t.Chdir(t.TempDir())
		flags, stdout := os.O_WRONLY|os.O_CREATE, os.Stdout
		if !isStdout {
			flags |= os.O_APPEND
		}
		f, err := os.OpenFile("log", flags, 0o666)
		must(t, err)
		fmt.Fprintln(f, "before")
		o := prepare(t, "", fmt.Sprint("/dev/fd/", f.Fd()))
		if isStdout {
			os.Stdout = f
		}
		err = o.Write(town(), descent(2), true)
		os.Stdout = stdout
		must(t, err)
		fmt.Fprintln(f, "after")
		must(t, f.Close())
		if got, want := readFile(t, "log"), "before\n"+traceOf(t, 2)+"after\n"; got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestLinkAndPermissionsSurvive(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("links", 0o777))
	must(t, os.Symlink("../real", "links/trace"))
	o := prepare(t, "", "links/trace")
	must(t, o.Write(town(), descent(2), true))
	must(t, os.Chmod("real", 0o600))
	must(t, o.Write(town(), descent(3), true))
	info, err := os.Stat("real")
	must(t, err)
	if got := readFile(t, "real"); got != traceOf(t, 3) || info.Mode().Perm() != 0o600 {
		t.Errorf("the link's target has mode %v and holds\n%s", info.Mode(), got)
	}
}
