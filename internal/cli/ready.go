package cli

import (
	"errors"
	"sync/atomic"
)

// Readiness answers /readyz for a command that serves it before it has reached the bus.
// The zero value is not ready. It is safe for concurrent use.
type Readiness struct {
	checks atomic.Pointer[[]func() error]
}

// Follow makes these checks decide from now on.
func (r *Readiness) Follow(checks ...func() error) { r.checks.Store(&checks) }

// Check returns the first reason for which the command is not ready.
func (r *Readiness) Check() error {
	checks := r.checks.Load()
	if checks == nil {
		return errors.New("not connected to the bus")
	}
	for _, check := range *checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}
