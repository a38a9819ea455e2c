// Package planner is the planner's side of the protocol. A run has four parts:
//
//   - lead: win the journal's lease, and take up the run that the store says is due;
//   - admit: seat a host for every agent of the roster, and give it the terms;
//   - search: take the rule's questions to the hosts until it has its answer;
//   - bill: store the result, and only then deliver its bills.
//
// job.go has the first part and run.go the others, and the packages below do the work: roster
// knows who is seated, barrier asks and waits, tally adds up the replies, billing
// keeps count of what is owed, and rule decides what to ask.
//
// All of that runs on one goroutine, as plain sequential code. The bus reaches
// it only through a Link and Planner.Receive, and the disk only through
// a Journal, so a test can put simulated ones in their place.
package planner

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"

	"publicgood/internal/messages"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/billing"
	"publicgood/internal/planner/journal"
	"publicgood/internal/planner/transport"
	"publicgood/internal/result"
	"publicgood/internal/rule/search"
)

// Link is a *bus.Conn.
type Link = transport.Link

// Journal is a *journal.Journal, or journal.None.
type Journal interface {
	Lead(ctx context.Context, standBy func()) (journal.Tenure, error)
	Held() bool
	Err() error
	Resign(ctx context.Context)

	Latest(ctx context.Context) (journal.Entry, error)
	EndedAt(ctx context.Context, entry journal.Entry) (time.Time, error)
	List(ctx context.Context) ([]result.Listing, error)
	Begin(ctx context.Context, entry *journal.Entry) error
	Checkpoint(ctx context.Context, entry journal.Entry) (journal.Checkpoint, error)
	SaveCheckpoint(ctx context.Context, entry *journal.Entry, checkpoint journal.Checkpoint) error
	SaveEnding(ctx context.Context, entry *journal.Entry, ending journal.Ending) error
	Close(ctx context.Context, entry *journal.Entry) error

	billing.Journal
}

// Progress hears how far a run has come.
type Progress interface {
	Joining(joined, roster int)
	Round(result.Round)
}

// Options configure a Planner.
type Options struct {
	Scenario    string // its name
	Journal     Journal
	Pace        time.Duration // the least time that a round takes
	TraceAgents bool          // record in each round what every agent was quoted and answered
	Progress    Progress      // needed by Serve
	Metrics     *Metrics
	Log         *slog.Logger

	// WatchPeriod, unless it is nil, is shown each period of a game with every member's part, which it must not keep.
	WatchPeriod func(search.Period)
}

// stores reports whether runs outlive the planner.
func (o *Options) stores() bool {
	_, none := o.Journal.(journal.None)
	return !none
}

// rest waits for d, or until the planner is interrupted or deposed.
func (o *Options) rest(ctx context.Context, d time.Duration) error {
	for end := time.Now().Add(d); time.Until(end) > 0 && o.Journal.Err() == nil; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(time.Until(end), barrier.PollEvery)):
		}
	}
	return o.Journal.Err()
}

// Planner conducts the runs of one scenario.
type Planner struct {
	Options
	endpoint *transport.Endpoint
}

// New returns a planner that speaks through link.
func New(link Link, options Options) *Planner {
	return &Planner{Options: options, endpoint: transport.New(link, options.Scenario, options.Metrics.transport, options.Log)}
}

// Subscribe has conn deliver the hosts' messages to Receive.
func (p *Planner) Subscribe(conn *nats.Conn) error {
	// The reply subject is left unread on purpose: the server does not check it
	// against the sender's permissions.
	_, err := conn.Subscribe(messages.SubjectsOf(p.Scenario).From("*"), func(m *nats.Msg) { p.Receive(m.Subject, m.Data) })
	if err != nil {
		return fmt.Errorf("subscribing: %w", err)
	}
	return nil
}

// Receive takes a message from a host. It never blocks, and is safe for concurrent use.
func (p *Planner) Receive(subject string, data []byte) { p.endpoint.Receive(subject, data) }

func (p *Planner) lead(ctx context.Context) (journal.Tenure, error) {
	tenure, err := p.Journal.Lead(ctx, func() { p.Log.Info("another planner holds the lead; standing by") })
	if err == nil {
		p.endpoint.Lead(tenure.Epoch)
		p.Metrics.lead(p.Journal.Held)
		p.Log.Info("leading", "epoch", tenure.Epoch)
	}
	return tenure, err
}

func (p *Planner) resign(ctx context.Context) {
	p.Metrics.freezeLead()
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	p.Journal.Resign(ctx)
}

// stopWithin is all the time that a planner takes, after a signal, to store what
// it has and resign. Whatever it could not store, a successor does again.
const stopWithin = 1300 * time.Millisecond

// outlast returns a context that ends stopWithin after ctx.
func outlast(ctx context.Context) (context.Context, context.CancelFunc) {
	lasting, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		select {
		case <-lasting.Done():
		case <-time.After(stopWithin):
			cancel(fmt.Errorf("the bus did not answer within %v", stopWithin))
		}
	})
	return lasting, func() {
		stop()
		cancel(nil)
	}
}
