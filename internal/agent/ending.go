package agent

import (
	"fmt"

	"publicgood/internal/messages"
	"publicgood/internal/result"
)

// UnsolvedError says that the run of a Once host ended for good, without bills.
type UnsolvedError struct {
	Status result.Status
}

func (e *UnsolvedError) Error() string {
	return fmt.Sprintf("the run ended as %s, without bills; the planner's result says why", e.Status)
}

func (h *Host) hearEnd(m *messages.Message) error {
	if h.served != "" {
		return errServed
	}
	if m.Status.Resumable() {
		h.Log.Info("the run is suspended; waiting for a planner to resume it", "run", m.Run, "status", m.Status)
		return nil
	}
	h.Log.Info("the run has ended", "run", m.Run, "status", m.Status)
	if h.Once && m.NoBills {
		return errServed
	}
	if h.Once && m.Resent && m.Status.Solved() {
		h.Log.Warn("the planner has only reported a stored result, whose bills were all taken earlier", "run", m.Run)
		return errServed
	}
	if h.Once && (m.Status == result.Failed || m.Status == result.NotConverged) {
		return &UnsolvedError{Status: m.Status}
	}
	return nil
}

func (h *Host) hearError(m *messages.Message) error {
	if m.Instance != "" && m.Instance != h.Instance {
		return nil // it is for a twin, or for our predecessor
	}
	fault := m.Fault()
	switch fault.Code {
	case messages.Stranger:
		return fmt.Errorf("%s: not on the planner's roster", h.group.String())
	case messages.Duplicate:
		return fmt.Errorf("the planner refused this host: %s", fault.Text)
	case messages.Dropped:
		return h.leave(m.Run, fault.Text)
	}
	log := h.Log.Warn
	if fault.Code.Routine() {
		log = h.Log.Debug
	}
	log("the planner did not use a message", "reason", fault.Code, "detail", fault.Text)
	return nil
}

// leave sits out the rest of a run that went on without the host, for the reason that the planner gave.
func (h *Host) leave(run, reason string) error {
	names := h.group.String()
	if h.Once {
		return fmt.Errorf("%s: dropped from run %s: %s", names, run, reason)
	}
	if !h.runs.latest.dropped {
		h.Log.Warn("dropped; waiting for the next run", "reason", reason, "run", run, "agents", names)
	}
	h.runs.latest.dropped = true
	return nil
}
