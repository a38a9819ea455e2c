package bus

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	dialTimeout  = 2 * time.Second  // short, to move on from a server that is cut off
	loginTimeout = 10 * time.Second // long, since a whole fleet may log in at once
	retryDelay   = 100 * time.Millisecond
	longestDelay = time.Second

	// Silence is noticed after pingsOut to pingsOut+1 intervals.
	pingInterval = time.Second
	pingsOut     = 4
)

// dialer makes the first connection; from then on the client reconnects by itself.
type dialer struct {
	options     nats.Options // without callbacks
	credentials Credentials
	credsPath   string
}

func newDialer(o Options) (*dialer, error) {
	d := &dialer{options: nats.GetDefaultOptions(), credsPath: o.Creds}
	d.options.Name = o.Name
	d.options.Timeout = loginTimeout
	d.options.NoCallbacksAfterClientClose = true

	if o.Creds != "" {
		var err error
		if d.credentials, err = ReadCredentials(o.Creds); err != nil {
			return nil, err
		}
		d.options.UserJWT = func() (string, error) { return d.credentials.token, nil }
		d.options.SignatureCB = d.credentials.sign
	}
	if o.InProcess != nil {
		// A pipe is never cut and has no successor. Without a write deadline, a
		// write also saves a timer.
		d.options.InProcessServer = o.InProcess
		d.options.AllowReconnect = false
		d.options.PingInterval = 0
		d.options.FlusherTimeout = 0
		return d, nil
	}
	if err := d.useNetwork(o.Flags); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadFlags, err)
	}
	return d, nil
}

func (d *dialer) useNetwork(f Flags) (err error) {
	o := &d.options
	if o.Servers, err = f.servers(); err != nil {
		return err
	}
	if o.TLSConfig, err = f.tlsConfig(); err != nil {
		return err
	}
	rand.Shuffle(len(o.Servers), func(i, j int) { o.Servers[i], o.Servers[j] = o.Servers[j], o.Servers[i] })
	o.NoRandomize = true
	o.TLSHandshakeFirst = f.TLSFirst
	o.Dialer = &net.Dialer{Timeout: dialTimeout}
	o.MaxReconnect = -1
	o.CustomReconnectDelayCB = backoff
	o.PingInterval = pingInterval
	o.MaxPingsOut = pingsOut
	// A blocked write holds the lock that pings need, so it must time out too.
	o.FlusherTimeout = (pingsOut + 1) * pingInterval
	o.ReconnectOnFlusherError = true
	return nil
}

// backoff is the wait after so many failed attempts, spread so that a fleet
// does not return all at once.
func backoff(attempts int) time.Duration {
	delay := min(time.Duration(attempts)*retryDelay, longestDelay)
	return delay/2 + rand.N(delay/2+1)
}

// dial tries with these options until it connects, is refused, or ctx ends.
func (d *dialer) dial(ctx context.Context, options nats.Options, log *slog.Logger) (*nats.Conn, error) {
	var last error
	for attempt := 1; ; attempt++ {
		conn, err := connectContext(ctx, options)
		if err == nil {
			return conn, nil
		}
		if refusal := d.refusal(err); refusal != nil {
			return nil, refusal
		}
		if last == nil || ctx.Err() == nil {
			last = err
		}
		if errors.Is(last, context.Canceled) {
			last = errors.New("it has not answered yet")
		}
		if attempt == 1 && ctx.Err() == nil {
			log.Info("waiting for the bus", "url", d.address(), "error", Redact(err.Error()))
		}
		if sleep(ctx, backoff(attempt)) != nil {
			return nil, fmt.Errorf("%w at %s: %s", ErrUnreachable, d.address(), Redact(last.Error()))
		}
		// The client reports only its last server's error, so each gets that place in turn.
		if len(options.Servers) > 1 {
			options.Servers = slices.Concat(options.Servers[1:], options.Servers[:1])
		}
	}
}

// connectContext is options.Connect, which cannot be cancelled, but can be left behind.
func connectContext(ctx context.Context, options nats.Options) (*nats.Conn, error) {
	type dialed struct {
		conn *nats.Conn
		err  error
	}
	done := make(chan dialed)
	go func() {
		conn, err := options.Connect()
		select {
		case done <- dialed{conn, err}:
		case <-ctx.Done():
			conn.Close()
		}
	}()
	select {
	case o := <-done:
		return o.conn, o.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// presentWitness returns what the servers answer to the witness. See WitnessPrefix.
func (d *dialer) presentWitness() (answers error) {
	options := d.options
	options.UserJWT = func() (string, error) { return d.credentials.witness, nil }
	options.Timeout = dialTimeout
	for _, server := range d.options.Servers {
		options.Servers = []string{server}
		conn, err := options.Connect()
		conn.Close()
		answers = errors.Join(answers, err)
	}
	return answers
}

// login says where our credentials come from, or "" if we have none.
func (d *dialer) login() string {
	if d.credsPath == "" && strings.Contains(d.address(), "@") {
		return "the login in --nats"
	}
	return d.credsPath
}

// address is fit to print.
func (d *dialer) address() string {
	if d.options.InProcessServer != nil {
		return "this process"
	}
	return Redact(strings.Join(slices.Sorted(slices.Values(d.options.Servers)), ", "))
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return ctx.Err()
	case <-ctx.Done():
		return ctx.Err()
	}
}
