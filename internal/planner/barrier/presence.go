package barrier

import (
	"cmp"
	"time"

	"publicgood/internal/messages"
)

// This file tells a host that is slow from one that has gone.

// extend gives more time to a wait that has run out, if a host that it waits for has not been silent for a
// round's timeout. A host gets its pages one after another, so a distant one may need many timeouts in all.
func (b *Barrier) extend(clock *clock) {
	until := b.admission.NamingUntil()
	for _, p := range b.hosts {
		if due := p.askedAt.Add(b.Timeout); p.owes && due.After(until) {
			until = due
		}
	}
	if left := time.Until(until); left > 0 {
		clock.extra = min(clock.spent-clock.timeout+left, b.longestExtension())
	}
}

// longestExtension bounds a wait for a host that starts over without end, as one does that crashes at its
// second page. It leaves a timeout for every page of a host that serves the whole roster: a page of answers
// has at least 128 agents, and the few pages of names and terms have far more.
func (b *Barrier) longestExtension() time.Duration {
	const agentsPerTimeout, spareTimeouts = 100, 2
	const never = 100 * 365 * 24 * time.Hour // far enough from overflow to add a timeout to
	timeouts := time.Duration(spareTimeouts + b.roster.Names.Len()/agentsPerTimeout)
	return min(b.Timeout, never/timeouts) * timeouts
}

// pageIsUnderWay reports whether it is too early to send a host its page again, judging by its last page.
// Needless copies would queue up on a slow link, and delay the next page.
func (b *Barrier) pageIsUnderWay(p *progress) bool {
	return time.Since(p.askedAt) < min(2*p.pageTime, b.Timeout/4)
}

// watchJoin keeps a long join from counting on a host that has left. It calls the roll once in each round's
// timeout, and again just before the join would end. It also ends the wait for the excused agents, who have one
// round's timeout to return, and after that as long as others are missing.
func (b *Barrier) watchJoin(clock *clock) {
	hadTime := clock.spent >= min(b.Timeout, clock.timeout)
	b.withoutExcused = hadTime && !b.admission.Pending() || clock.expired()
	assembled := b.owing == 0 && !b.missesHosts()
	due := time.Since(cmp.Or(b.rollCalled, b.opened)) >= b.Timeout
	if clock.spent < clock.timeout && (due || assembled && !b.assembledBefore) {
		b.callRoll()
	}
	// The roll call that follows an assembly is the last, unless it finds that a host has left.
	b.assembledBefore = assembled || b.assembledBefore && !due
}

// callRoll has each host that has been quiet for a while acknowledge its last page of terms again, which a host
// of any release does. Until it has, the host counts as one that has not joined.
func (b *Barrier) callRoll() {
	b.rollCalled = time.Now()
	for _, h := range b.roster.Hosts() {
		p := b.hosts[h]
		if quiet := time.Since(cmp.Or(p.askedAt, b.opened)); !p.owes && quiet > b.admission.RollCallTime() {
			p.briefed, p.askedAt = (h.Count-1)/messages.PageSize*messages.PageSize, b.rollCalled
			b.advance(h, p)
		}
	}
}
