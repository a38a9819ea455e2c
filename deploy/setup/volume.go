//go:build linux

package main

import (
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"
)

// A volume is the folder with one party's files. Compose does not notice when they change,
// so the party's containers share a lock on it, and stop their commands while it is closed.
type volume string

const (
	closedMark = ".closed"
	poll       = 200 * time.Millisecond
)

func (v volume) path(name string) string { return filepath.Join(string(v), name) }

// close returns once no command uses the volume.
func (v volume) close() error {
	if err := os.WriteFile(v.path(closedMark), nil, 0o600); err != nil {
		return err
	}
	lock, err := v.lock(syscall.LOCK_EX)
	if err != nil {
		return err
	}
	return lock.Close()
}

func (v volume) open() error { return os.Remove(v.path(closedMark)) }

func (v volume) closed() bool {
	_, err := os.Stat(v.path(closedMark))
	return err == nil
}

func (v volume) lock(kind int) (*os.File, error) {
	dir, err := os.Open(string(v))
	if err != nil {
		return nil, err
	}
	return dir, syscall.Flock(int(dir.Fd()), kind)
}

// replace leaves exactly these files, so that nothing stays of an earlier scenario.
func (v volume) replace(own files) error {
	earlier, err := os.ReadDir(string(v))
	if err != nil {
		return err
	}
	for _, file := range earlier {
		if file.Name() != closedMark {
			if err := os.Remove(v.path(file.Name())); err != nil {
				return err
			}
		}
	}
	for name, contents := range own {
		if err := os.WriteFile(v.path(name), []byte(contents), 0o600); err != nil {
			return err
		}
	}
	return nil
}

// run runs a command whenever the volume is open, until it ends for another reason.
func (v volume) run(args []string) error {
	for ; ; time.Sleep(poll) {
		if again, err := v.runWhileOpen(args); !again {
			return err
		}
	}
}

func (v volume) runWhileOpen(args []string) (again bool, err error) {
	lock, err := v.lock(syscall.LOCK_SH)
	if err != nil {
		return false, err
	}
	defer lock.Close()
	if v.closed() {
		return true, nil
	}

	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)
	defer signal.Stop(signals)
	cmd := command(args[0], args[1:]...)
	if err := cmd.Start(); err != nil {
		return false, err
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()

	var closed, stopped bool
	for {
		select {
		case err := <-ended:
			return closed && !stopped, err
		case s := <-signals:
			stopped = stopped || s != syscall.SIGHUP
			_ = cmd.Process.Signal(s) // it may have just ended
		case <-time.After(poll):
			if !closed && v.closed() {
				closed = true
				log.Printf("the scenario has changed; restarting %s", args[0])
				_ = cmd.Process.Signal(syscall.SIGTERM)
			}
		}
	}
}
