//go:build linux

package main

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
)

// A volume is the folder with one party's files.
//
// Compose does not notice when the files change, so "setup fill" and "setup run" coordinate through the folder. A
// party holds a shared lock on the folder while its command runs. To close the volume, "fill" writes closedMark, which
// asks the party to stop, and then waits for an exclusive lock, which shows that the party has stopped.
type volume string

const (
	closedMark = ".closed"

	// fileMode lets a party read its files. They belong to root and to the group 65532, in which the parties run.
	fileMode = 0o640
)

func (v volume) path(name string) string { return filepath.Join(string(v), name) }

// close asks the commands that use the volume to stop, and returns once they have.
func (v volume) close() error {
	if err := os.WriteFile(v.path(closedMark), nil, fileMode); err != nil {
		return err
	}
	lock, err := v.lock(syscall.LOCK_EX)
	if err != nil {
		return err
	}
	return lock.Close()
}

// open lets the commands that use the volume start again.
func (v volume) open() error { return os.Remove(v.path(closedMark)) }

func (v volume) isClosed() bool {
	_, err := os.Stat(v.path(closedMark))
	return err == nil
}

// lock waits for a shared lock (LOCK_SH) or an exclusive lock (LOCK_EX), and holds it until the result is closed.
func (v volume) lock(how int) (io.Closer, error) {
	dir, err := os.Open(string(v))
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(dir.Fd()), how); err != nil {
		_ = dir.Close()
		return nil, err
	}
	return dir, nil
}

// replace leaves exactly the given files in the volume, so that nothing stays of an earlier scenario.
// A closed volume stays closed.
func (v volume) replace(own files) error {
	earlier, err := os.ReadDir(string(v))
	if err != nil {
		return err
	}
	for _, file := range earlier {
		if file.Name() == closedMark {
			continue
		}
		if err := os.Remove(v.path(file.Name())); err != nil {
			return err
		}
	}
	for name, contents := range own {
		if err := os.WriteFile(v.path(name), []byte(contents), fileMode); err != nil {
			return err
		}
	}
	return nil
}
