// Package barrier takes a request to the hosts and waits until each has replied.
// It sends again what was lost, gives a host the terms when it lacks them, admits
// newcomers meanwhile, and gives up on a host that is silent for a timeout. It knows
// no rule, and nothing of what a reply means.
package barrier

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/roster"
	"publicgood/internal/planner/transport"
)

// Request is what a barrier wants of the hosts. A host gets it page by page,
// each after its reply to the one before.
type Request interface {
	// Concerns reports whether the request is about an agent. A host with no such agent is not asked.
	Concerns(agent int) bool
	// Common returns the first page, and true, if that is the same for every host.
	Common() (messages.Message, bool)
	// Page returns the page of h that starts at offset.
	Page(h *roster.Host, offset int) messages.Message
	// Reply is the kind of message that answers a page.
	Reply() messages.Kind
	// Take takes the reply to a page, which it must not keep, and returns where the next starts.
	Take(h *roster.Host, reply *messages.Message) (next int, _ *messages.Fault)
}

// Config is what stays the same throughout a run.
type Config struct {
	Terms          economy.Terms
	UsesCostShares bool
	Needs          []string // the abilities without which a host is not given the terms

	Timeout  time.Duration // of a round
	Patience time.Duration // with a bus that is away

	Deposed func() error       // ends a wait as soon as it is not nil
	Waiting func(Phase, Count) // is called a few times a second during a wait
	Log     *slog.Logger
}

// Barrier serves one run, and waits for one request at a time.
type Barrier struct {
	Config
	roster    *roster.Roster
	admission *roster.Admission
	endpoint  *transport.Endpoint

	hosts     map[*roster.Host]*progress
	roundTime time.Duration // expected of the next round
	wait
}

// progress is how far the barrier has come with one host.
type progress struct {
	briefed int            // for how many of its agents it has acknowledged the terms
	traits  economy.Traits // which it gave with the last of those

	done    int  // how many of its agents the current request is through with
	owes    bool // the barrier waits for it
	trouble trouble

	// These are zero until the current wait has heard from the host, or has asked whether it is still there.
	askedAt  time.Time     // when it was first sent the page that it owes, or owed last
	pageTime time.Duration // how long its last page took
}

// wait is the state of the current request.
type wait struct {
	phase    Phase
	request  Request
	sequence int
	opened   time.Time

	rollCalled      time.Time // when a join last asked whether its hosts are still there
	assembledBefore bool      // and that was because every agent had a host
	withoutExcused  bool      // the excused agents have had their time to return

	owing    int           // hosts
	replied  bool          // since the clock was last moved
	slowest  time.Duration // until the last reply to a page that was sent only once
	failure  error         // why waiting would be in vain
	unseated trouble       // of the hosts that tried to join
}

// New returns the barrier of a run with this roster.
func New(r *roster.Roster, endpoint *transport.Endpoint, config Config) *Barrier {
	return &Barrier{
		Config: config, roster: r, endpoint: endpoint, admission: roster.NewAdmission(r, endpoint, config.Timeout, config.Log),
		hosts: map[*roster.Host]*progress{}, roundTime: min(config.Timeout/16, PollEvery),
	}
}

// ErrHostsChanged cuts a round short, since its answers would come from other preferences.
var ErrHostsChanged = errors.New("the hosts have changed")

// Join waits until every agent has a host that knows the terms.
func (b *Barrier) Join(ctx context.Context, timeout time.Duration) error {
	return b.Await(ctx, Joining, nil, timeout)
}

// Traits returns those of the agents in the run, once they have joined.
func (b *Barrier) Traits() (traits economy.Traits) {
	for _, h := range b.roster.Hosts() {
		traits.Add(b.hosts[h].traits)
	}
	return traits
}

// Await waits until the hosts have replied to a request. After the timeout, which progress
// extends, its error is a *SilenceError, and a host that cannot take part is a *roster.UnfitError.
func (b *Barrier) Await(ctx context.Context, phase Phase, request Request, timeout time.Duration) error {
	b.open(phase, request)
	clock := newClock(b.endpoint, timeout, b.roundTime)
	timer := time.NewTimer(PollEvery)
	defer timer.Stop()
	for {
		b.receive()
		if b.admission.Contested() { // a host that is back in time must not lose by the wait for its predecessor
			clock.timeout = timeout + b.admission.RollCallTime()
		}
		clock.advance(b.replied)
		b.replied = false
		if clock.expired() {
			b.extend(clock)
		}
		if phase == Joining {
			b.watchJoin(clock)
		}
		if over, err := b.verdict(ctx, clock); over {
			if phase == Asking {
				b.roundTime = learn(b.roundTime, b.slowest)
			}
			return err
		}

		resendDue := clock.takeResend()
		if resendDue {
			b.resend()
		}
		if b.admission.Pending() {
			clock.hurry(b.admission.RollCallTime() / 8)
		}
		pollDue := clock.takePoll()
		if pollDue {
			b.showWaiting(clock)
		}
		timer.Reset(clock.untilNext())
		select {
		case <-b.endpoint.Arrived():
		case <-timer.C:
		case <-ctx.Done():
		}
	}
}

// verdict says whether the wait is over, and with which error.
func (b *Barrier) verdict(ctx context.Context, clock *clock) (over bool, _ error) {
	b.fail(b.endpoint.TakeErr())
	switch {
	case b.failure != nil:
		return true, b.failure
	case b.Deposed() != nil:
		return true, b.Deposed()
	case ctx.Err() != nil:
		return true, ctx.Err()
	case b.phase == Asking && b.roster.Changed():
		return true, ErrHostsChanged
	case b.owing == 0 && !b.missesHosts() && (!b.admission.Contested() || clock.expired()):
		return true, nil
	case clock.expired():
		b.showWaiting(clock)
		return true, b.silence()
	case clock.outage > b.Patience:
		return true, fmt.Errorf("the bus has been unreachable for %v; its log may say why", b.Patience)
	}
	return false, nil
}

// fail keeps the first reason to end the wait.
func (b *Barrier) fail(err error) {
	if b.failure == nil {
		b.failure = err
	}
}
