package barrier

import (
	"cmp"
	"fmt"
	"time"

	"publicgood/internal/messages"
	"publicgood/internal/planner/roster"
	"publicgood/internal/planner/transport"
)

// receive acts on every message that has come.
func (b *Barrier) receive() {
	queue := b.endpoint.Take()
	for i := range queue {
		if fault := b.handle(&queue[i]); fault != nil {
			b.reject(&queue[i], fault)
		}
		b.welcome()
	}
	if b.admission.Pending() {
		b.admission.Review()
		b.welcome()
	}
}

// welcome starts from the beginning with each process that has just taken a seat.
func (b *Barrier) welcome() {
	for _, arrival := range b.admission.TakeArrivals() {
		for _, h := range append(arrival.Replaced, arrival.Host) {
			if p := b.hosts[h]; p != nil {
				b.setOwes(p, false)
				delete(b.hosts, h)
			}
		}
		p := &progress{askedAt: time.Now()}
		b.hosts[arrival.Host] = p
		b.advance(arrival.Host, p)
	}
}

// handle acts on a message, or says why it cannot be used.
func (b *Barrier) handle(m *transport.Incoming) *messages.Fault {
	if m.Unreadable != nil {
		return m.Unreadable
	}
	h := b.roster.Host(m.From)
	seated := h != nil && h.Instance == m.Instance
	// A process without a seat needs to hear that it has not joined, and not what its reply lacks.
	if seated || m.Kind == messages.Hello || m.Instance == "" {
		if fault := m.CheckReply(); fault != nil {
			return fault
		}
	}
	if seated {
		return b.hearSeated(h, &m.Message)
	}
	return b.hearUnseated(m)
}

// inThisRun reports whether m replies to this planner, in this run.
func (b *Barrier) inThisRun(m *messages.Message) bool {
	now := b.endpoint.Now()
	return m.Run == now.Run && m.Epoch == now.Epoch
}

// hearUnseated deals with a process that has no seat, which may want one.
func (b *Barrier) hearUnseated(m *transport.Incoming) *messages.Fault {
	switch {
	case !m.From.Valid():
		return messages.Faultf(messages.Malformed, "the subject has no identity")
	case m.Kind == messages.Hello && b.inThisRun(&m.Message):
		return b.admission.Hello(m.From, &m.Message)
	case m.Kind == messages.Error:
		// A stranger can send this too, so it ends only a wait for hosts, and only if the bus's max_payload really is small.
		_, small := b.endpoint.SmallPayload()
		if small && m.Code == messages.Oversized && b.inThisRun(&m.Message) && b.phase == Joining && b.missesHosts() {
			b.fail(fmt.Errorf("a host cannot say who it is: %w", m.Fault()))
		}
		b.unseated.serious = "it reported: " + m.Fault().Text
		return messages.Faultf(messages.Unjoined, "the sender has no seat")
	}
	b.admission.Invite(m.From)
	if m.Kind == messages.Here {
		return nil
	}
	return messages.Faultf(messages.Unjoined, "the sender has no seat in this run")
}

func (b *Barrier) hearSeated(h *roster.Host, m *messages.Message) *messages.Fault {
	p, epoch := b.hosts[h], b.endpoint.Now().Epoch
	current := m.Epoch == epoch && m.Sequence == b.sequence
	switch {
	case m.Kind == messages.Hello:
		if m.Epoch == epoch {
			return b.admission.Hello(h.Identity, m)
		}
	case m.Kind == messages.Here:
		if current { // it was asked something, and has lost the terms
			p.briefed = 0
		}
		if p.owes {
			b.advance(h, p)
		}
	case m.Kind == messages.Error:
		b.hearError(h, p, m)
	case !messages.IsReply(m.Kind):
		return messages.Faultf(messages.Malformed, "a host does not send %q", m.Kind)
	case m.Epoch != epoch:
		return messages.Faultf(messages.Late, "the reply is for epoch %d, and this is epoch %d", m.Epoch, epoch)
	case m.Sequence != b.sequence:
		return messages.Faultf(messages.Late, "the reply is for step %d, and this is step %d", m.Sequence, b.sequence)
	case m.Kind != messages.Receipt && !b.inThisRun(m): // a receipt may be for an earlier run
		return messages.Faultf(messages.Late, "the reply is for another run")
	default:
		return b.takeReply(h, p, m)
	}
	return nil
}

// takeReply counts a reply of the current request, once.
func (b *Barrier) takeReply(h *roster.Host, p *progress, m *messages.Message) *messages.Fault {
	if !p.owes {
		return messages.Faultf(messages.Doubled, "the reply has been counted already, or was not asked for")
	}
	kind, offset := messages.Ready, p.briefed
	if !b.lacksTerms(h, p) {
		kind, offset = b.request.Reply(), p.done
	}
	switch {
	case m.Kind != kind || m.Offset != offset:
		return messages.Faultf(messages.Doubled, "it is %q with offset %d, and %q with offset %d is due", m.Kind, m.Offset, kind, offset)
	case kind == messages.Ready:
		traits, fault := m.ReadTraits(len(h.Seats))
		if fault != nil {
			return fault
		}
		p.briefed, p.traits = messages.PageEnd(offset, h.Count), traits
	default:
		next, fault := b.request.Take(h, m)
		if fault != nil {
			return fault
		}
		p.done = next
	}
	b.replied = true
	if !m.Resent {
		b.slowest = time.Since(b.opened)
	}
	now := time.Now()
	p.askedAt, p.pageTime = now, now.Sub(cmp.Or(p.askedAt, b.opened))
	b.advance(h, p)
	return nil
}

func (b *Barrier) hearError(h *roster.Host, p *progress, m *messages.Message) {
	fault, host := m.Fault(), b.roster.Describe(h)
	switch {
	case fault.Code == messages.Unfit && b.inThisRun(m) && !b.phase.bills():
		b.fail(&roster.UnfitError{Host: host, Reason: fault.Text})
	case fault.Code == messages.Oversized && b.inThisRun(m) && !b.phase.bills():
		b.fail(fmt.Errorf("%s cannot send its reply: %w", host, fault))
	default: // a host whose program has broken down may be restarted, so it counts as silent
		p.trouble.serious = "it reported: " + fault.Text
		isNews := b.endpoint.NoteFault(h.Identity, messages.Broken)
		if isNews {
			b.Log.Warn("a host reports an error", "host", host, "code", fault.Code, "detail", fault.Text)
		}
	}
}

// reject tells the sender of a message why it was not used, and keeps that in case of a timeout.
func (b *Barrier) reject(m *transport.Incoming, fault *messages.Fault) {
	h := b.roster.Host(m.From)
	if h != nil {
		b.hosts[h].trouble.note(fault)
	} else {
		b.unseated.note(fault)
	}
	told := b.endpoint.Reject(m, fault)
	if !told {
		return
	}
	log, sender := b.Log.Warn, string(m.From)
	if fault.Code.Routine() {
		log = b.Log.Debug
	} else if h != nil {
		sender = b.roster.Describe(h)
	}
	log("rejected a message", "host", sender, "reason", fault.Code, "detail", fault.Text)
}
