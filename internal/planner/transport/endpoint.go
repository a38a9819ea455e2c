// Package transport is the planner's end of the bus. It queues what hosts send,
// stamps and counts what the planner sends, and knows nothing of what either means.
package transport

import (
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"

	"publicgood/internal/messages"
	"publicgood/internal/result"
)

// Link is a *bus.Conn.
type Link interface {
	messages.Link
	IsConnected() bool
	FlushTimeout(time.Duration) error
	Reconnected() time.Time
}

// Endpoint speaks for one planner. Receive and the Link's methods are safe for
// concurrent use, and the others are for the planner's goroutine.
type Endpoint struct {
	Link
	subjects messages.Subjects
	metrics  *Metrics
	log      *slog.Logger

	inbox      *inbox
	taken      []Incoming
	complaints complaints

	epoch    int64
	sequence int // the last one used in this epoch

	run      string
	counted  result.Messages // of the run; Received lacks the inbox's count
	tooLarge error
}

// New returns the endpoint of a planner that has yet to lead.
func New(link Link, scenario string, metrics *Metrics, log *slog.Logger) *Endpoint {
	return &Endpoint{Link: link, subjects: messages.SubjectsOf(scenario), metrics: metrics, log: log, inbox: newInbox(metrics)}
}

// Lead begins an epoch, and takes in messages from now on.
func (e *Endpoint) Lead(epoch int64) {
	e.epoch, e.sequence = epoch, 0
	e.inbox.setOpen(true)
}

// StandBy ignores messages until the next Lead.
func (e *Endpoint) StandBy() { e.inbox.setOpen(false) }

// Reset forgets the last run, and counts messages from 0.
func (e *Endpoint) Reset() {
	e.run, e.tooLarge, e.counted = "", nil, result.Messages{Received: -e.inbox.count()}
}

// SetRun names the run, and adds the messages that earlier planners counted in it.
func (e *Endpoint) SetRun(run string, earlier result.Messages) {
	e.run = run
	e.counted.Sent += earlier.Sent
	e.counted.Received += earlier.Received
}

// Messages counts the run's messages so far.
func (e *Endpoint) Messages() result.Messages {
	return result.Messages{Sent: e.counted.Sent, Received: e.counted.Received + e.inbox.count()}
}

// NextSequence returns a sequence number that this epoch has not used.
func (e *Endpoint) NextSequence() int {
	e.sequence++
	return e.sequence
}

// Now returns the run, the epoch and the last sequence number that was used.
func (e *Endpoint) Now() messages.Turn {
	return messages.Turn{Run: e.run, Epoch: e.epoch, Sequence: e.sequence}
}

// Receive queues a host's message. It never blocks.
func (e *Endpoint) Receive(subject string, data []byte) { e.inbox.put(messages.Sender(subject), data) }

// Arrived signals that Take has something.
func (e *Endpoint) Arrived() <-chan struct{} { return e.inbox.arrived }

// Take returns the queued messages, which are valid until the next call.
func (e *Endpoint) Take() []Incoming {
	e.taken = e.inbox.take(e.taken)
	return e.taken
}

// Broadcast is Send to every host.
func (e *Endpoint) Broadcast(m messages.Message) { e.publish(e.subjects.All(), m) }

// Send stamps m with the epoch, and with the run unless it names another, and
// sends it to one host. Like any message, it may be lost.
func (e *Endpoint) Send(to messages.Identity, m messages.Message) { e.publish(e.subjects.To(to), m) }

func (e *Endpoint) publish(subject string, m messages.Message) {
	m.Epoch = e.epoch
	if m.Run == "" {
		m.Run = e.run
	}
	size, err := messages.Send(e.Link, subject, m)
	switch {
	case errors.Is(err, nats.ErrMaxPayload), errors.Is(err, messages.ErrTooLarge):
		e.tooLarge = fmt.Errorf("cannot send %q: %w", m.Kind, err)
	case err != nil:
		e.log.Debug("could not send", "kind", m.Kind, "error", err) // as good as lost, and sent again likewise
	default:
		e.counted.Sent++
		e.metrics.sent.Count(m.Kind, size)
		if m.Resent {
			e.metrics.resends.Inc()
		}
	}
}

// TakeErr returns, once, why a message could not be sent, if sending it again would be in vain.
func (e *Endpoint) TakeErr() error {
	err := e.tooLarge
	e.tooLarge = nil
	return err
}

// SmallPayload returns the bus's max_payload, and whether a message may need more.
func (e *Endpoint) SmallPayload() (maxPayload int64, _ bool) {
	if link, tells := e.Link.(interface{ MaxPayload() int64 }); tells {
		maxPayload = link.MaxPayload()
	}
	return maxPayload, maxPayload > 0 && maxPayload < messages.MaxSize
}
