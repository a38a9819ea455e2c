//go:build linux

package main

import (
	"log"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// pollInterval is how often a party looks whether its volume has been closed or opened.
const pollInterval = 200 * time.Millisecond

// supervise runs a command whenever the volume is open. It returns when the command ends by itself or on a signal.
func (v volume) supervise(command []string) error {
	for {
		if restart, err := v.runWhileOpen(command); !restart {
			return err
		}
		time.Sleep(pollInterval)
	}
}

// runWhileOpen runs the command once, passes signals on to it, and stops it if the volume is closed. The result
// restart is true if only the closed volume kept the command from running on.
func (v volume) runWhileOpen(command []string) (restart bool, err error) {
	lock, err := v.lock(syscall.LOCK_SH)
	if err != nil {
		return false, err
	}
	defer lock.Close()
	if v.isClosed() {
		return true, nil
	}

	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)
	defer signal.Stop(signals)
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	if err := cmd.Start(); err != nil {
		return false, err
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()

	// Errors from Signal are ignored: they mean that the command has just ended, which the next turn finds.
	var stoppedForNewFiles, stoppedByUser bool
	for {
		select {
		case err := <-ended:
			return stoppedForNewFiles && !stoppedByUser, err
		case received := <-signals:
			if received != syscall.SIGHUP { // SIGHUP only asks for a reload.
				stoppedByUser = true
			}
			_ = cmd.Process.Signal(received)
		case <-time.After(pollInterval):
			if !stoppedForNewFiles && v.isClosed() {
				stoppedForNewFiles = true
				log.Printf("the scenario has changed; restarting %s", command[0])
				_ = cmd.Process.Signal(syscall.SIGTERM)
			}
		}
	}
}
