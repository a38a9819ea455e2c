package planner

import (
	"time"

	"publicgood/internal/messages"
)

// turn places a request of this run.
func (r *run) turn(step, offset int) messages.Turn {
	return messages.Turn{Run: r.entry.Run, Epoch: r.epoch, Step: step, Offset: offset}
}

func (r *run) broadcast(m messages.Message) { r.publish(r.subjects.All(), m) }

func (r *run) send(to messages.Identity, m messages.Message) { r.publish(r.subjects.To(to), m) }

func (r *run) publish(subject string, m messages.Message) {
	size, err := messages.Send(r.link, subject, m)
	if err != nil {
		r.Log.Debug("could not send", "kind", m.Kind, "error", err) // as good as lost, and sent again likewise
		return
	}
	r.messages.Sent++
	r.Metrics.sent.Count(m.Kind, size)
	if m.Resent {
		r.Metrics.resends.Inc()
	}
}

// reject counts a letter that was not used, and tells its sender why.
func (r *run) reject(l *letter, fault *messages.Fault) {
	r.Metrics.rejected[fault.Code].Inc()
	if l.from.Valid() && l.Kind != messages.Error && r.told.first(l.from, fault.Code) {
		r.send(l.from, fault.Message(r.turn(0, 0), l.Instance))
		r.logRejection(l.from, fault)
	}
}

func (r *run) logRejection(from messages.Identity, fault *messages.Fault) {
	log, sender := r.Log.Warn, string(from)
	if fault.Code.Routine() {
		log = r.Log.Debug
	} else if h := r.seating.byIdentity[from]; h != nil {
		sender = r.seating.describe(h)
	}
	log("rejected a message", "host", sender, "reason", fault.Code, "detail", fault.Text)
}

// refuse tells a host that it has no place in the run.
func (r *run) refuse(h *host, fault *messages.Fault) {
	r.Metrics.rejected[fault.Code].Inc()
	r.send(h.identity, fault.Message(r.turn(0, 0), h.instance))
	if r.told.first(h.identity, fault.Code) {
		r.Log.Warn("refused a host", "host", h.identity, "reason", fault.Code, "detail", fault.Text)
	}
}

// told remembers the complaints of the last second, so that noise draws no noise.
type told struct {
	since time.Time
	about map[complaint]bool
}

type complaint struct {
	host messages.Identity
	code messages.Code
}

const maxComplaintsPerSecond = 1000

// first reports whether a complaint is worth making, and if so remembers it.
func (t *told) first(host messages.Identity, code messages.Code) bool {
	if time.Since(t.since) > time.Second {
		t.since, t.about = time.Now(), map[complaint]bool{}
	}
	if t.about[complaint{host, code}] || len(t.about) >= maxComplaintsPerSecond {
		return false
	}
	t.about[complaint{host, code}] = true
	return true
}
