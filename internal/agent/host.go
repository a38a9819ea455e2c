// Package agent is the agents' side of the protocol. A Host answers a planner's
// questions for a Group of agents, and never sends their preferences.
package agent

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"publicgood/internal/messages"
)

// Options configure a Host.
type Options struct {
	Instance string // tells this process from others, and sorts by when it started
	Secret   []byte // keeps the planner from testing guesses against the fingerprint
	Once     bool   // serve one run only

	// Bills takes the group's bills, each once. They are acknowledged when it returns
	// nil, or at once if it is nil itself. Serve may return without waiting for it.
	Bills   func([]Bill) error
	Metrics *Metrics
	Log     *slog.Logger
}

// Host serves one group of agents, run after run.
type Host struct {
	Options
	group    *Group
	link     messages.Link
	subjects messages.Subjects
	own      struct{ from, twin string }

	runs       memory
	briefing   briefing
	answered   messages.Message // the last Answer, for a planner that asks again
	answeredAt time.Time
	printed    printedBills
	stalled    atomic.Bool // Bills is slow to return
	served     string      // Once: the run that has billed the host, whose planner may yet miss a receipt
	complained time.Time
}

// NewHost returns a host that speaks through link.
func NewHost(group *Group, link messages.Link, options Options) *Host {
	h := &Host{Options: options, group: group, link: link, subjects: messages.SubjectsOf(group.Scenario())}
	h.own.from, h.own.twin = h.subjects.From(group.identity), h.subjects.Twin(group.identity)
	h.Metrics.hosted.Add(float64(group.Len()))
	return h
}

// Subjects returns the subjects whose messages Serve needs.
func (h *Host) Subjects() []string {
	return []string{h.subjects.All(), h.subjects.To(h.group.identity), h.own.twin}
}

// backlog is how many messages may wait. More are dropped, and the planner sends again.
const backlog = 64

// Subscribe subscribes to the host's subjects, announces it, and returns the inbox for Serve.
func (h *Host) Subscribe(conn *nats.Conn) (<-chan *nats.Msg, error) {
	inbox := make(chan *nats.Msg, backlog)
	_, err := h.subscribe(conn, inbox)
	return inbox, err
}

func (h *Host) subscribe(conn *nats.Conn, inbox chan *nats.Msg) (subscriptions []*nats.Subscription, _ error) {
	for _, subject := range h.Subjects() {
		s, err := conn.ChanSubscribe(subject, inbox)
		if err != nil {
			return nil, fmt.Errorf("subscribing: %w", err)
		}
		subscriptions = append(subscriptions, s)
	}
	h.Announce()
	return subscriptions, nil
}

// Announce tells the planner and any twin that the host is here. It is safe to
// call while Serve runs, and should be after a reconnection.
func (h *Host) Announce() {
	_ = h.publish(h.own.twin, messages.Message{Kind: messages.Here})
	_ = h.publish(h.own.from, messages.Message{Kind: messages.Here})
}

// stayAfterBills is how long a Once host stays for a planner that missed its receipt,
// or for the successor of one that died before storing it.
const stayAfterBills = 6 * time.Second

// errServed ends Serve without an error.
var errServed = errors.New("the run is over")

// Serve handles messages until ctx ends, the host has no place in the run, or
// it has served Once.
func (h *Host) Serve(ctx context.Context, inbox <-chan *nats.Msg) error {
	var silence <-chan time.Time
	var decoded messages.Message
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-silence:
			return nil
		case msg := <-inbox:
			if err := h.receive(ctx, msg, &decoded); errors.Is(err, errServed) {
				return nil
			} else if err != nil {
				return err
			}
			if h.served != "" && (silence == nil || msg.Subject == h.subjects.To(h.group.identity)) {
				silence = time.After(stayAfterBills)
			}
		}
	}
}

// receive decodes msg into m, whose memory it reuses, and acts on it.
func (h *Host) receive(ctx context.Context, msg *nats.Msg, m *messages.Message) error {
	fault := m.Decode(msg.Data)
	if msg.Subject == h.own.twin {
		if fault != nil {
			return nil
		}
		return h.meetTwin(m)
	}
	h.Metrics.received.Count(m.Kind, len(msg.Data))

	var err error
	switch {
	case fault != nil:
		err = fault
	case m.Run == "" || h.runs.isDeposed(m.Turn, time.Now()):
		h.Metrics.ignored.Inc()
	default:
		h.runs.follow(m.Turn, time.Now())
		err = h.handle(ctx, m)
	}
	if errors.As(err, &fault) {
		h.complain(m, fault)
		return nil
	}
	return err
}

// handle acts on a planner's message. A *messages.Fault means that the message
// was at fault; any other error ends the host's service.
func (h *Host) handle(ctx context.Context, m *messages.Message) error {
	if m.Offset >= h.group.Len() && m.Kind != messages.Error {
		return messages.Faultf(messages.OutOfRange, "the offset is beyond the host's %d agents", h.group.Len())
	}
	switch m.Kind {
	case messages.Bill:
		return h.takeBills(ctx, m)
	case messages.End:
		return h.hearEnd(m)
	case messages.Error:
		return h.hearError(m)
	}
	if h.served != "" && m.Run != h.served {
		return nil // joining the next run would only hold it up
	}
	switch {
	case m.Kind == messages.Call, m.Kind == messages.Who:
		h.greet(m)
	case m.Kind == messages.Terms:
		return h.takeTerms(m)
	case messages.IsQuestion(m.Kind):
		return h.answer(ctx, m)
	}
	return nil // a later release may add kinds
}

// complain tells of a bad message, at most once a second, and never of a bad complaint.
func (h *Host) complain(m *messages.Message, fault *messages.Fault) {
	h.Metrics.ignored.Inc()
	if time.Since(h.complained) < time.Second {
		return
	}
	h.complained = time.Now()
	h.Log.Warn("ignoring a message", "reason", fault.Code, "detail", fault.Text)
	if m.Kind != messages.Error {
		h.reply(messages.Turn{}, fault.Message(messages.Turn{}, ""))
	}
}

// reply gives up on a message that the bus will never take, and tells the planner so.
func (h *Host) reply(turn messages.Turn, m messages.Message) {
	m.Turn = turn
	if err := h.publish(h.own.from, m); errors.Is(err, nats.ErrMaxPayload) {
		h.Log.Error("cannot reply to the planner", "kind", m.Kind, "error", err)
		_ = h.publish(h.own.from, messages.Faultf(messages.Oversized, "%v", err).Message(turn, ""))
	}
}

// publish may lose m, like the bus itself. The planner asks again.
func (h *Host) publish(subject string, m messages.Message) error {
	m.Instance = cmp.Or(m.Instance, h.Instance)
	size, err := messages.Send(h.link, subject, m)
	if err != nil {
		h.Log.Debug("could not send", "kind", m.Kind, "error", err)
	} else if subject == h.own.from {
		h.Metrics.sent.Count(m.Kind, size)
	}
	return err
}
