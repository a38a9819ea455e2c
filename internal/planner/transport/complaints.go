package transport

import (
	"time"

	"publicgood/internal/messages"
)

// Reject counts a message that was not used, and tells its sender why. It reports
// whether it did, which is once a second at most, so that noise draws no noise.
func (e *Endpoint) Reject(m *Incoming, fault *messages.Fault) (told bool) {
	e.metrics.rejected[fault.Code].Inc()
	if !m.From.Valid() || m.Kind == messages.Error || !e.Complain(m.From, fault.Code) {
		return false
	}
	e.Send(m.From, fault.Message(messages.Turn{}, m.Instance))
	return true
}

// Refuse tells a host's process that it has no place in the run.
func (e *Endpoint) Refuse(host messages.Identity, instance string, fault *messages.Fault) {
	e.metrics.rejected[fault.Code].Inc()
	e.Send(host, fault.Message(messages.Turn{}, instance))
	if e.Complain(host, fault.Code) {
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

// Complain records a complaint about a host, and reports whether it is worth making.
func (e *Endpoint) Complain(host messages.Identity, code messages.Code) bool {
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
