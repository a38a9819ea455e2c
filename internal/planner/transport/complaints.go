package transport

import (
	"time"

	"publicgood/internal/messages"
)

// Reject counts a message that was not used, and tells its sender why. It reports
// whether it did, which is once a second at most, so that noise draws no noise.
func (e *Endpoint) Reject(m *Incoming, fault *messages.Fault) (told bool) {
	e.metrics.rejected[fault.Code].Inc()
	if !m.From.Valid() || m.Kind == messages.Error {
		return false
	}
	isNews := e.NoteFault(m.From, fault.Code)
	if isNews {
		e.Send(m.From, fault.Message(messages.Turn{}, m.Instance))
	}
	return isNews
}

// Refuse tells a host's process that it has no place in the run.
func (e *Endpoint) Refuse(host messages.Identity, instance string, fault *messages.Fault) {
	e.metrics.rejected[fault.Code].Inc()
	e.Send(host, fault.Message(messages.Turn{}, instance))
	isNews := e.NoteFault(host, fault.Code)
	if isNews {
		e.log.Warn("refused a host", "host", host, "reason", fault.Code, "detail", fault.Text)
	}
}

// complaints are those of the last second.
type complaints struct {
	since time.Time
	made  map[complaint]bool
}

type complaint struct {
	host messages.Identity
	code messages.Code
}

const maxComplaintsPerSecond = 1000

// NoteFault records a host's fault, and reports whether it is the first with its code in a second.
func (e *Endpoint) NoteFault(host messages.Identity, code messages.Code) bool {
	c := &e.complaints
	if time.Since(c.since) > time.Second {
		c.since, c.made = time.Now(), map[complaint]bool{}
	}
	if c.made[complaint{host, code}] || len(c.made) >= maxComplaintsPerSecond {
		return false
	}
	c.made[complaint{host, code}] = true
	return true
}
