package planner

import (
	"context"
	"errors"
	"fmt"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
)

// task is what a barrier wants of every host.
type task struct {
	timeout time.Duration
	// needsTerms has each host acknowledge the terms before it is asked anything.
	needsTerms bool
	// unserved reports whether an agent that the task is about has no host.
	// If it is nil the task is a round, which a change of hosts cuts short.
	unserved func() bool

	// ask returns the request for the page of h that starts at offset. It is nil
	// if the terms are all that is wanted.
	ask func(h *host, offset int) messages.Message
	// take takes the reply, which it must not keep, and returns where the next page starts.
	take  func(h *host, reply *messages.Message) (next int, fault *messages.Fault)
	reply messages.Kind
	// common is set if the first request is the same for every host.
	common bool
	// excused reports whether h has nothing to do with the task. It may be nil.
	excused func(h *host) bool
	// concerns reports whether the task is about an agent. If it is nil, it is about all.
	concerns func(agent int) bool
}

func (t task) joining() bool { return t.ask == nil }

// barrier waits until every host has done a task.
type barrier struct {
	task
	step    int
	owing   int // hosts
	opened  time.Time
	stirred bool          // a reply has been taken since the loop last looked
	slowest time.Duration // until the last reply to a request that was sent only once
	failure error         // a host has made the run impossible
}

func (b *barrier) setOwes(h *host, owes bool) {
	if h.owes {
		b.owing--
	}
	if h.owes = owes; owes {
		b.owing++
	}
}

var (
	errSilence   = errors.New("hosts stayed silent")
	errRegrouped = errors.New("the hosts have changed")
)

// await runs a barrier. After errSilence, the hosts that it still waited for have owes set.
func (r *run) await(ctx context.Context, t task) error {
	r.open(t)
	b := r.barrier
	watch := newWatch(r.link, t.timeout, r.roundTime)
	timer := time.NewTimer(glance)
	defer timer.Stop()
	for {
		r.letters = r.inbox.take(r.letters)
		for i := range r.letters {
			if fault := r.handle(&r.letters[i]); fault != nil {
				r.reject(&r.letters[i], fault)
			}
		}
		if len(r.claims) > 0 {
			r.reviewClaims()
		}
		if r.contested() { // a host that is back in time must not lose by the wait for its predecessor
			watch.timeout = t.timeout + r.grace()
		}
		watch.update(b.stirred)
		b.stirred = false

		complete := b.owing == 0 && (t.unserved == nil || !t.unserved())
		switch {
		case b.failure != nil:
			return b.failure
		case r.Journal.Err() != nil:
			return r.Journal.Err()
		case ctx.Err() != nil:
			return ctx.Err()
		case t.unserved == nil && r.seating.changed:
			return errRegrouped
		case complete && (!r.contested() || watch.expired()):
			return nil
		case watch.expired():
			r.showWaiting(watch)
			return errSilence
		case watch.outage > r.Patience():
			return fmt.Errorf("the bus has been unreachable for %v", r.Patience())
		}

		if watch.resendDue() {
			r.resend()
		}
		if len(r.claims) > 0 {
			watch.hurry(r.grace() / 8)
		}
		if watch.lookDue() {
			r.showWaiting(watch)
		}
		timer.Reset(watch.untilNext())
		select {
		case <-r.inbox.arrived:
		case <-timer.C:
		case <-ctx.Done():
		}
	}
}

func (r *run) open(t task) {
	b := &barrier{task: t, step: r.nextStep(), opened: time.Now()}
	r.barrier = b
	if t.common {
		r.broadcast(r.request(nil, 0))
	}
	for _, h := range r.seating.hosts {
		h.done, h.owes, h.trouble = 0, false, ""
		if t.common && h.briefed == h.count {
			b.setOwes(h, true)
		} else {
			r.advance(h)
		}
	}
	r.callUnserved(false)
}

// advance sends a host its next request, if it has one.
func (r *run) advance(h *host) {
	b := r.barrier
	asked := b.ask != nil && h.done < h.count && (b.excused == nil || !b.excused(h))
	b.setOwes(h, asked || r.lacksTerms(h))
	if h.owes {
		r.send(h.identity, r.nextRequest(h))
	}
}

func (r *run) lacksTerms(h *host) bool {
	return r.barrier.needsTerms && h.briefed < h.count
}

func (r *run) nextRequest(h *host) messages.Message {
	if !r.lacksTerms(h) {
		return r.request(h, h.done)
	}
	weights := make([]float64, h.pageSize(h.briefed))
	for _, s := range h.page(h.briefed) {
		weights[int(s.position)-h.briefed] = r.Roster.Weights[s.agent]
	}
	m := messages.TermsOf(r.Terms, economy.Members{Weights: weights})
	m.Turn = r.turn(r.barrier.step, h.briefed)
	return m
}

func (r *run) request(h *host, offset int) messages.Message {
	m := r.barrier.ask(h, offset)
	turn := r.turn(r.barrier.step, offset)
	if m.Run != "" { // an overdue bill names its own run
		turn.Run = m.Run
	}
	m.Turn = turn
	return m
}

// resend repeats every request that is still open, to those hosts alone.
func (r *run) resend() {
	for _, h := range r.seating.hosts {
		if h.owes {
			m := r.nextRequest(h)
			m.Resent = true
			r.send(h.identity, m)
		}
	}
	for _, c := range r.claims {
		r.prompt(c, true)
	}
	r.callUnserved(true)
}

func (r *run) callUnserved(resent bool) {
	if b := r.barrier; b.unserved != nil && b.unserved() {
		call := messages.Message{Kind: messages.Call, Turn: r.turn(b.step, 0)}
		call.Resent = resent
		r.broadcast(call)
	}
}
