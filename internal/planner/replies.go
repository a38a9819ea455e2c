package planner

import (
	"fmt"
	"time"

	"publicgood/internal/messages"
)

// handle acts on a host's message, or says why it cannot be used.
func (r *run) handle(l *letter) *messages.Fault {
	h := r.seating.byIdentity[l.from]
	fault := l.fault
	if fault == nil {
		if h == nil || h.instance != l.Instance {
			return r.hearOutsider(l)
		}
		fault = r.hearSeated(h, &l.Message)
	}
	if fault != nil && h != nil && !fault.Code.Routine() {
		h.trouble = fmt.Sprintf("a reply was rejected as %s: %s", fault.Code, fault.Text)
	}
	return fault
}

// hearOutsider deals with a process that has no seat, which may want one.
func (r *run) hearOutsider(l *letter) *messages.Fault {
	switch {
	case !l.from.Valid():
		return messages.Faultf(messages.Malformed, "the subject has no identity")
	case l.Kind == messages.Hello && l.Run == r.entry.Run && l.Epoch == r.epoch:
		return r.admit(l)
	case l.Kind == messages.Error:
		return messages.Faultf(messages.Unjoined, "the sender has no seat")
	}
	if r.claimOf(l.from) == nil {
		r.send(l.from, messages.Message{Kind: messages.Who, Turn: r.turn(0, 0)})
	}
	if l.Kind == messages.Here {
		return nil
	}
	return messages.Faultf(messages.Unjoined, "the sender has no seat in this run")
}

func (r *run) hearSeated(h *host, m *messages.Message) *messages.Fault {
	b := r.barrier
	current := m.Epoch == r.epoch && m.Step == b.step
	switch m.Kind {
	case messages.Hello:
		if m.Epoch == r.epoch && m.Step <= r.step {
			h.heard = max(h.heard, m.Step)
		}
	case messages.Here:
		if current { // it was asked something, and has lost the terms
			h.briefed = 0
		}
		if h.owes {
			r.advance(h)
		}
	case messages.Error:
		r.hearError(h, m)
	case messages.Ready, messages.Answer, messages.Stakes, messages.Demands, messages.Receipt:
		if !current {
			return messages.Faultf(messages.Late, "the reply is for step %d, and this is step %d", m.Step, b.step)
		}
		return r.takeReply(h, m)
	default:
		return messages.Faultf(messages.Malformed, "a host does not send %q", m.Kind)
	}
	return nil
}

// takeReply counts a reply of the current step, once.
func (r *run) takeReply(h *host, m *messages.Message) *messages.Fault {
	b := r.barrier
	switch {
	case m.Kind != messages.Receipt && m.Run != r.entry.Run:
		return messages.Faultf(messages.Late, "the reply is for another run")
	case m.Kind == messages.Ready && r.lacksTerms(h) && m.Offset == h.briefed:
		h.briefed = messages.PageEnd(h.briefed, h.count)
	case m.Kind == b.reply && h.owes && !r.lacksTerms(h) && m.Offset == h.done:
		next, fault := b.take(h, m)
		if fault != nil {
			return fault
		}
		h.done = next
	default:
		return messages.Faultf(messages.Doubled, "the reply has been counted already, or was not asked for")
	}
	if b.stirred = true; !m.Resent {
		b.slowest = time.Since(b.opened)
	}
	r.advance(h)
	return nil
}

func (r *run) hearError(h *host, m *messages.Message) {
	fault := m.Fault()
	if fault.Code == messages.Unfit && m.Run == r.entry.Run && m.Epoch == r.epoch && r.barrier.reply != messages.Receipt {
		r.barrier.failure = unsound{fmt.Errorf("%s cannot take part: %s", r.seating.describe(h), fault.Text)}
		return
	}
	// A host whose program has broken down may be restarted, so it counts as silent.
	h.trouble = "it reported: " + fault.Text
	if r.told.first(h.identity, messages.Broken) {
		r.Log.Warn("a host reports an error", "host", r.seating.describe(h), "code", fault.Code, "detail", fault.Text)
	}
}
