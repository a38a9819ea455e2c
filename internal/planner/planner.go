// Package planner is the planner's side of the protocol. A run has four parts:
//
//   - lead: win the journal's lease, and open a new run or the unfinished one;
//   - admit: seat a host for every agent of the roster, and give it the terms;
//   - search: take the rule's questions to the hosts until it has its answer;
//   - bill: store the result, and only then deliver its bills.
//
// run.go tells them in that order, and the packages below do the work: roster
// knows who is seated, barrier asks and waits, tally adds up the replies, billing
// keeps count of what is owed, and rule decides what to ask.
//
// All of that runs on one goroutine, as plain sequential code. The bus reaches
// it only through a Link and Planner.Receive, and the disk only through
// a Journal, so a test can put simulated ones in their place.
package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"

	"publicgood/internal/bus/cause"
	"publicgood/internal/messages"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/billing"
	"publicgood/internal/planner/journal"
	"publicgood/internal/planner/transport"
	"publicgood/internal/result"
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

// Job says which runs to conduct.
type Job struct {
	Problem func() Problem // called before each run
	Fresh   bool           // abandon an unfinished run rather than resume it
	Repeat  time.Duration  // the pause before another run; 0 for a single one
	// Report takes each run's result. A run counts as finished once it has returned.
	Report func(*result.Result, []result.Round) error

	// followsLatest is set while the latest run is the one to report, even if another planner finished it.
	followsLatest bool
}

// Abort reports that err kept the job from starting.
func (job *Job) Abort(ctx context.Context, metrics *Metrics, err error) (result.Status, error) {
	ended := unstarted(job.Problem(), cause.Explain(ctx, err))
	metrics.endRun(ended)
	return ended.Status, job.Report(ended, nil)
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

// Serve waits for the lead, does the job, and returns the status of its last
// run. Every way in which a run can end is a result. The error is Report's, or
// what cut a repeating job short, unless that was a signal.
func (p *Planner) Serve(ctx context.Context, job Job) (result.Status, error) {
	lasting, release := outlast(ctx)
	defer release()
	defer p.resign(lasting)
	for {
		status, err := p.serveTenure(ctx, lasting, &job)
		if !errors.Is(err, journal.ErrDeposed) {
			return status, err
		}
		p.Log.Warn("lost the lead")
		p.endpoint.StandBy()
		p.Metrics.standBy()
	}
}

// serveTenure conducts runs for as long as the planner leads.
func (p *Planner) serveTenure(ctx, lasting context.Context, job *Job) (result.Status, error) {
	tenure, err := p.lead(ctx)
	if err != nil {
		return job.Abort(ctx, p.Metrics, err)
	}
	job.followsLatest = job.followsLatest || tenure.Watched
	for {
		status, err := p.newRun(lasting, job.Problem()).conduct(ctx, job)
		if err != nil || job.Repeat == 0 {
			return status, err
		}
		job.followsLatest = false
		err = cause.Explain(ctx, cmp.Or(p.rest(ctx, job.Repeat), ctx.Err()))
		if errors.Is(err, context.Canceled) {
			return status, nil
		} else if err != nil {
			return status, err
		}
	}
}

// Bill waits for the lead and delivers every stored bill that is still owed,
// giving agents the join timeout to come for each run's. It starts no run, and
// returns how many bills it delivered and who is still without one.
func (p *Planner) Bill(ctx context.Context, problem Problem) (delivered int, unbilled []string, err error) {
	lasting, release := outlast(ctx)
	defer release()
	defer p.resign(lasting)
	if _, err := p.lead(ctx); err != nil {
		return 0, nil, err
	}
	problem.Roster = problem.Roster.AllPresent() // a member who is absent today may be owed an earlier run's bill
	var damaged []error
	err = billing.EachOwed(ctx, p.Journal, func(entry *journal.Entry, stored *result.Result, unreadable error) error {
		if unreadable != nil {
			damaged = append(damaged, fmt.Errorf("run %s: %w", entry.Run, unreadable))
			return nil
		}
		r, owed := p.newRun(lasting, problem), entry.Unbilled
		p.endpoint.SetRun(entry.Run, stored.Messages)
		if err := r.bill(ctx, billing.NewDelivery(entry, stored, r.roster), problem.Barrier.JoinTimeout); err != nil {
			return err
		}
		delivered += owed - len(stored.Unbilled)
		unbilled = append(unbilled, stored.Unbilled...)
		return ctx.Err()
	})
	return delivered, unbilled, errors.Join(append(damaged, err)...)
}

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
