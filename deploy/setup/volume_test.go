//go:build linux

package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// The command reports each start and each signal through a pipe, with the file that it then sees.
func TestACommandNeverSeesItsFilesChange(t *testing.T) {
	const script = `exec >"$1"
		trap 'echo "hup $(cat "$0")"' HUP
		trap 'sleep 0.3; echo "end $(cat "$0")"; exit 7' TERM
		echo "new $(cat "$0")"
		while :; do sleep 0.05; done`
	v, pipe := volume(t.TempDir()), filepath.Join(t.TempDir(), "pipe")
	check(t, syscall.Mkfifo(pipe, 0o600))
	reports, err := os.OpenFile(pipe, os.O_RDWR, 0)
	check(t, err)
	defer reports.Close()
	expect := func(want string) {
		t.Helper()
		got := make([]byte, len(want)+1)
		if _, err := reports.Read(got); err != nil || string(got) != want+"\n" {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}

	check(t, v.replace(files{"part": "1"}))
	ended := make(chan error)
	go func() { ended <- v.supervise([]string{"sh", "-c", script, v.path("part"), pipe}) }()
	expect("new 1")

	check(t, errors.Join(v.close(), v.replace(files{"part": "2"}), v.open()))
	expect("end 1")
	expect("new 2")

	check(t, syscall.Kill(os.Getpid(), syscall.SIGHUP))
	expect("hup 2")
	check(t, syscall.Kill(os.Getpid(), syscall.SIGTERM))
	expect("end 2")
	if exit, ok := errors.AsType[*exec.ExitError](<-ended); !ok || exit.ExitCode() != 7 {
		t.Errorf("got %v, want the command's exit code 7", exit)
	}
}

func TestOnlyAChangeRestartsAParty(t *testing.T) {
	p := party{volume(t.TempDir()), files{"part": "1"}}
	for _, c := range []struct {
		held     files
		outdated bool
	}{{files{}, true}, {files{"part": "2"}, true}, {files{"part": "1", "old": ""}, true}, {files{"part": "1"}, false}} {
		check(t, p.volume.replace(c.held))
		if p.isOutdated() != c.outdated {
			t.Errorf("holding %v: outdated must be %t", c.held, c.outdated)
		}
	}
	check(t, p.volume.close())
	if !p.isOutdated() {
		t.Error("a volume that was left closed would stay so")
	}
}
