// Package planner is the planner's side of the protocol. It seats the hosts
// that serve the roster, takes the solver's questions to them behind a barrier,
// keeps its progress in a journal, and sends the bills.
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
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
	"publicgood/internal/scenario"
)

// Link is a *bus.Conn.
type Link interface {
	messages.Link
	IsConnected() bool
	FlushTimeout(time.Duration) error
	Reconnected() time.Time
}

// Journal is a *journal.Journal, or journal.None.
type Journal interface {
	Lead(ctx context.Context, standBy func()) (journal.Term, error)
	Err() error
	Resign(ctx context.Context)

	Latest(ctx context.Context) (journal.Entry, error)
	Debts(ctx context.Context) ([]journal.Entry, error)
	Checkpoint(ctx context.Context, entry journal.Entry) (journal.Checkpoint, error)
	Ending(ctx context.Context, entry journal.Entry) (journal.Ending, error)

	Begin(ctx context.Context, entry *journal.Entry) error
	SaveCheckpoint(ctx context.Context, entry *journal.Entry, checkpoint journal.Checkpoint) error
	SaveEnding(ctx context.Context, entry *journal.Entry, outcome journal.Ending) error
	SaveBilling(ctx context.Context, entry *journal.Entry, r *result.Result) error
	Close(ctx context.Context, entry *journal.Entry) error
}

// Progress hears how far a run has come.
type Progress interface {
	Joining(joined, roster int)
	Round(result.Round)
}

// Options configure a Planner.
type Options struct {
	Scenario string // its name
	Journal  Journal
	Pace     time.Duration // the least time that a round takes
	Progress Progress      // needed by Serve
	Metrics  *Metrics
	Log      *slog.Logger
}

// Problem is the public part of a scenario: all that a planner knows.
type Problem struct {
	scenario.Settings
	Roster scenario.Roster
}

// Patience is how long to wait for a bus that is away: as long as for agents, but
// long enough for a cluster to elect a leader.
func (p Problem) Patience() time.Duration { return max(p.Barrier.JoinTimeout, 10*time.Second) }

// Job says which runs to conduct.
type Job struct {
	Problem func() Problem // called before each run
	Fresh   bool           // abandon an unfinished run rather than resume it
	Repeat  time.Duration  // the pause before another run; 0 for a single one
	// Report takes each run's result. A run counts as finished once it has returned.
	Report func(*result.Result, []result.Round) error

	// relay is set while the latest run is the one to report, even if another planner finished it.
	relay bool
}

// Abort reports that err kept the job from starting.
func (job *Job) Abort(ctx context.Context, metrics *Metrics, err error) (result.Status, error) {
	ended := unstarted(job.Problem().Settings, cause.Explain(ctx, err))
	metrics.endRun(ended)
	return ended.Status, job.Report(ended, nil)
}

// Planner conducts the runs of one scenario.
type Planner struct {
	Options
	link     Link
	subjects messages.Subjects
	inbox    *inbox
	told     told

	epoch int64
	step  int // the last one used in this epoch
}

// New returns a planner that speaks through link.
func New(link Link, options Options) *Planner {
	return &Planner{Options: options, link: link, subjects: messages.SubjectsOf(options.Scenario), inbox: newInbox(options.Metrics)}
}

// Subscribe has conn deliver the hosts' messages to Receive.
func (p *Planner) Subscribe(conn *nats.Conn) error {
	// The reply subject is left unread on purpose: the server does not check it
	// against the sender's permissions.
	_, err := conn.Subscribe(p.subjects.From("*"), func(m *nats.Msg) { p.Receive(m.Subject, m.Data) })
	if err != nil {
		return fmt.Errorf("subscribing: %w", err)
	}
	return nil
}

// Receive takes a message from a host. It never blocks, and is safe for concurrent use.
func (p *Planner) Receive(subject string, data []byte) {
	p.inbox.put(messages.Sender(subject), data)
}

// Serve waits for the lead, does the job, and returns the status of its last
// run. Every way in which a run can end is a result. The error is Report's, or
// what cut a repeating job short, unless that was a signal.
func (p *Planner) Serve(ctx context.Context, job Job) (result.Status, error) {
	defer p.resign(ctx)
	for {
		status, err := p.serveTerm(ctx, &job)
		if !errors.Is(err, journal.ErrDeposed) {
			return status, err
		}
		p.Log.Warn("lost the lead")
		p.standDown()
	}
}

// serveTerm conducts runs for as long as the planner leads.
func (p *Planner) serveTerm(ctx context.Context, job *Job) (result.Status, error) {
	term, err := p.lead(ctx)
	if err != nil {
		return job.Abort(ctx, p.Metrics, err)
	}
	job.relay = job.relay || term.Watched
	for {
		status, err := p.newRun(job.Problem()).conduct(ctx, job)
		if err != nil || job.Repeat == 0 {
			return status, err
		}
		job.relay = false
		err = cause.Explain(ctx, cmp.Or(p.rest(ctx, job.Repeat), ctx.Err()))
		if errors.Is(err, context.Canceled) {
			return status, nil
		} else if err != nil {
			return status, err
		}
	}
}

func (p *Planner) lead(ctx context.Context) (journal.Term, error) {
	term, err := p.Journal.Lead(ctx, func() { p.Log.Info("another planner holds the lead; standing by") })
	if err == nil {
		p.epoch, p.step = term.Epoch, 0
		p.inbox.setOpen(true)
		p.Metrics.leading.Set(1)
		p.Log.Info("leading", "epoch", p.epoch)
	}
	return term, err
}

func (p *Planner) standDown() {
	p.inbox.setOpen(false)
	p.Metrics.leading.Set(0)
	p.Metrics.setAgents(0, 0, 0, 0)
}

// resign leaves the metrics as they are, so that the last run stays in view.
func (p *Planner) resign(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	p.Journal.Resign(ctx)
}

// rest waits for d, or until the planner is interrupted or deposed.
func (p *Planner) rest(ctx context.Context, d time.Duration) error {
	for end := time.Now().Add(d); time.Until(end) > 0 && p.Journal.Err() == nil; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(time.Until(end), glance)):
		}
	}
	return p.Journal.Err()
}

func (p *Planner) nextStep() int {
	p.step++
	return p.step
}
