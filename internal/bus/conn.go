// Package bus connects to NATS, and keeps a scenario's durable log there.
// The server is in package busserver, so that clients need not link it.
package bus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

// Options configure Connect. The zero value is an open bus on this machine.
type Options struct {
	Flags
	InProcess nats.InProcessConnProvider // if set, used in place of the network
	Name      string                     // shown in the server's monitoring
	Log       *slog.Logger               // nil logs nothing
	Wait      time.Duration              // for a bus that is not up yet; 0 waits until the context ends

	// These run one at a time on the connection's goroutine, and must not block.
	OnReconnect    func() // subscriptions are restored, but messages may have been lost
	OnSlowConsumer func() // a subscription's queue overflowed and began to drop messages
}

// Conn is a connection that outlasts outages of any length.
type Conn struct {
	*nats.Conn

	log    *slog.Logger
	fatal  chan error
	once   sync.Once
	failed context.Context // ends, with the cause, at the first fatal error
	cancel context.CancelCauseFunc

	reconnected atomic.Pointer[time.Time]
}

// Connect waits for the bus and logs in. It returns at once if the flags are
// unusable (ErrBadFlags) or the bus refuses. ctx does not bound the connection's life.
func Connect(ctx context.Context, o Options) (*Conn, error) {
	d, err := newDialer(o)
	if err != nil {
		return nil, err
	}
	c := &Conn{log: cmp.Or(o.Log, slog.New(slog.DiscardHandler)), fatal: make(chan error, 1)}
	c.failed, c.cancel = context.WithCancelCause(context.Background())

	waiting := ctx
	if o.Wait > 0 {
		var cancel context.CancelFunc
		waiting, cancel = context.WithTimeout(ctx, o.Wait)
		defer cancel()
	}
	if c.Conn, err = d.dial(waiting, c.watch(d, o), c.log); err != nil {
		if errors.Is(err, ErrUnreachable) && ctx.Err() != nil && !errors.Is(err, ctx.Err()) {
			err = fmt.Errorf("%w (%w)", err, ctx.Err())
		}
		return nil, err
	}
	return c, nil
}

// Fatal delivers at most one error: the first that reconnecting cannot cure,
// such as ErrRevoked or ErrForbidden. Close sends nothing.
func (c *Conn) Fatal() <-chan error { return c.fatal }

// Reconnected returns when the connection was last restored, or the zero time.
func (c *Conn) Reconnected() time.Time {
	if at := c.reconnected.Load(); at != nil {
		return *at
	}
	return time.Time{}
}

// Ready returns nil if c is connected.
func (c *Conn) Ready() error {
	if !c.IsConnected() {
		return errors.New("not connected to the bus")
	}
	return nil
}

// Publish is that of nats.Conn, but says what to do about nats.ErrMaxPayload.
func (c *Conn) Publish(subject string, data []byte) error {
	err := c.Conn.Publish(subject, data)
	if errors.Is(err, nats.ErrMaxPayload) {
		return c.tooLarge(len(data))
	}
	return err
}

func (c *Conn) tooLarge(size int) error {
	return fmt.Errorf("a message has %d bytes, and the bus's max_payload is %d: raise it to 1MB (%w)", size, c.MaxPayload(), nats.ErrMaxPayload)
}

// storeHint says where to look when the bus takes no writes. A server whose disk
// has failed tells its clients nothing, and only stops answering.
func (c *Conn) storeHint() string {
	switch {
	case !c.IsConnected():
		return "the bus is unreachable; the bus's log may say why"
	case c.ConnectedClusterName() != "":
		return "most of the cluster's nodes may be down, or their disks full or failing; the bus's log says which"
	}
	return "its disk is probably full or failing; the bus's log says which, and a nats-server needs a restart afterwards"
}

func (c *Conn) fail(err error) {
	c.once.Do(func() {
		c.fatal <- err
		c.cancel(err)
	})
}

// watch returns the dialer's options with callbacks that report to c.
func (c *Conn) watch(d *dialer, o Options) nats.Options {
	options := d.options
	warned := false // of a refusal, in this outage
	options.DisconnectedErrCB = func(_ *nats.Conn, err error) {
		if err != nil && o.InProcess == nil {
			c.log.Warn("lost the bus; reconnecting", "error", Redact(err.Error()))
		}
	}
	options.ReconnectErrCB = func(_ *nats.Conn, err error) {
		// The operator can put a certificate right, so we keep trying.
		if !warned && errors.Is(err, nats.ErrTLS) {
			warned = true
			c.log.Warn("cannot reconnect to the bus", "error", cmp.Or(d.refusal(err), err))
		}
	}
	options.ReconnectedCB = func(conn *nats.Conn) {
		warned = false
		c.reconnected.Store(new(time.Now()))
		c.log.Info("reconnected to the bus", "address", conn.ConnectedAddr())
		if o.OnReconnect != nil {
			o.OnReconnect()
		}
	}
	options.AsyncErrorCB = func(_ *nats.Conn, _ *nats.Subscription, err error) {
		switch {
		case errors.Is(err, nats.ErrSlowConsumer) && o.OnSlowConsumer != nil:
			o.OnSlowConsumer()
		case errors.Is(err, nats.ErrPermissionViolation):
			c.fail(fmt.Errorf("%s: %w (%w)", cmp.Or(d.login(), "anonymous login"), ErrForbidden, err))
		case errors.Is(err, nats.ErrAuthRevoked):
			c.fail(d.refusal(err))
		default:
			c.log.Warn("trouble on the bus", "error", Redact(err.Error()))
		}
	}
	// The client closes by itself when one server refuses its login twice.
	options.ClosedCB = func(conn *nats.Conn) {
		err := cmp.Or(conn.LastError(), nats.ErrConnectionClosed)
		c.fail(cmp.Or(d.refusal(err), fmt.Errorf("the bus closed the connection: %w", err)))
	}
	return options
}
