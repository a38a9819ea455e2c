package planner

import (
	"slices"
	"time"

	"publicgood/internal/messages"
	"publicgood/internal/scenario"
)

// claim is a host on its way to a seat. First it names its agents, page by page.
// If a seated host serves one of them, a roll call then finds out who is alive:
// of two live hosts the older stays, and a silent one is taken to have died.
type claim struct {
	*host
	digest     *messages.NameDigest
	named      int
	lastName   string
	hasDropped bool

	rollCall int // its step, once there is one
	deadline time.Time
}

// admit takes a page of a Hello from a host without a seat.
func (r *run) admit(l *letter) *messages.Fault {
	c := r.claimOf(l.from)
	if l.Offset == 0 && (c == nil || c.rollCall == 0 && l.Instance > c.instance) {
		if l.Instance == "" || l.Count < 1 || l.Count > scenario.MaxAgents {
			return messages.Faultf(messages.Malformed, "a hello needs an instance, and a count from 1 to %d", scenario.MaxAgents)
		}
		r.forget(c)
		if !r.hasRoomForClaims() {
			return messages.Faultf(messages.Flood, "too many hosts are waiting to join")
		}
		c = &claim{digest: messages.NewNameDigest(), host: &host{
			identity: l.from, instance: l.Instance, fingerprint: l.Fingerprint, count: l.Count,
			seats: make([]seat, 0, min(l.Count, len(r.Roster.Names))),
		}}
		r.claims = append(r.claims, c)
	}
	switch {
	case c == nil || c.instance != l.Instance:
		return messages.Faultf(messages.Unjoined, "this page was not asked for")
	case c.rollCall != 0:
		c.heard = max(c.heard, l.Step)
		r.judge(c)
		return nil
	case l.Offset != c.named:
		return messages.Faultf(messages.Doubled, "this page was not asked for")
	}

	if fault := r.readNames(c, l.Names); fault != nil {
		r.forget(c)
		return fault
	}
	if c.named < c.count {
		c.deadline = time.Now().Add(r.Barrier.Timeout)
		r.prompt(c, false)
	} else {
		r.judge(c)
	}
	return nil
}

func (r *run) readNames(c *claim, names []string) *messages.Fault {
	if len(names) == 0 || c.named+len(names) > c.count {
		return messages.Faultf(messages.Malformed, "a hello needs at least one name, and no more than its count")
	}
	for _, name := range names {
		if name <= c.lastName {
			return messages.Faultf(messages.Malformed, "names must be distinct, not empty, and in byte order")
		}
		c.digest.Add(name)
		if agent, known := r.Roster.Index(name); known {
			c.seats = append(c.seats, seat{position: int32(c.named), agent: int32(agent)})
		}
		c.named, c.lastName = c.named+1, name
	}
	if c.named == c.count && c.digest.Identity() != c.identity {
		return messages.Faultf(messages.Malformed, "these names do not have the identity of the subject")
	}
	return nil
}

// judge seats or refuses a host that has named all its agents, once enough is known.
func (r *run) judge(c *claim) {
	c.seats = slices.DeleteFunc(c.seats, func(s seat) bool {
		c.hasDropped = c.hasDropped || r.seating.dropped[s.agent]
		return r.seating.dropped[s.agent]
	})
	if len(c.seats) == 0 {
		r.forget(c)
		if c.hasDropped {
			r.refuse(c.host, droppedFault())
		} else {
			r.refuse(c.host, messages.Faultf(messages.Stranger, "not on the roster: %.100q", c.lastName))
		}
		return
	}

	rivals := r.seating.rivals(c.host)
	if len(rivals) > 0 && c.rollCall == 0 {
		c.rollCall, c.deadline = r.nextStep(), time.Now().Add(r.grace())
		r.prompt(c, false)
	}
	alive := func(h *host) bool { return h.heard >= c.rollCall }
	allAnswered := alive(c.host)
	for _, rival := range rivals {
		if alive(rival) && rival.instance < c.instance {
			r.forget(c)
			r.refuse(c.host, r.duplicateFault(c.host, rival))
			return
		}
		allAnswered = allAnswered && alive(rival)
	}
	if !allAnswered && time.Now().Before(c.deadline) {
		return
	}

	r.forget(c)
	if alive(c.host) {
		for _, rival := range rivals {
			if alive(rival) {
				r.refuse(rival, r.duplicateFault(rival, c.host))
			}
		}
		r.seat(c.host, rivals)
	}
}

// grace is how long a roll call waits, which is what a host's restart costs.
func (r *run) grace() time.Duration { return min(time.Second, r.Barrier.Timeout/4) }

func (r *run) seat(h *host, rivals []*host) {
	if old := r.seating.byIdentity[h.identity]; old != nil && old.fingerprint == h.fingerprint {
		// Its answers are the same as before, so the search goes on undisturbed.
		r.Log.Info("a host has restarted", "host", r.seating.describe(h))
		old.instance, old.heard, old.briefed, old.done = h.instance, h.heard, 0, 0
		r.advance(old)
		return
	}
	for _, rival := range rivals {
		r.Log.Info("a host has been replaced", "host", r.seating.describe(rival))
		r.seating.remove(rival)
		r.barrier.setOwes(rival, false)
	}
	r.seating.add(h)
	r.advance(h)
}

// prompt asks for what a claim is waiting for.
func (r *run) prompt(c *claim, resent bool) {
	who := messages.Message{Kind: messages.Who, Turn: r.turn(c.rollCall, 0)}
	who.Resent = resent
	if c.rollCall == 0 {
		who.Offset = c.named
		r.send(c.identity, who)
		return
	}
	r.send(c.identity, who)
	for _, rival := range r.seating.rivals(c.host) {
		if rival.identity != c.identity && rival.heard < c.rollCall {
			r.send(rival.identity, who)
		}
	}
}

// reviewClaims decides the claims that can be decided, and drops those that have stalled.
func (r *run) reviewClaims() {
	for _, c := range slices.Clone(r.claims) {
		if c.rollCall != 0 {
			r.judge(c)
		} else if time.Now().After(c.deadline) {
			r.forget(c)
		}
	}
}

// contested reports whether a roll call is under way.
func (r *run) contested() bool {
	return slices.ContainsFunc(r.claims, func(c *claim) bool { return c.rollCall != 0 })
}

func (r *run) claimOf(identity messages.Identity) *claim {
	if i := slices.IndexFunc(r.claims, func(c *claim) bool { return c.identity == identity }); i >= 0 {
		return r.claims[i]
	}
	return nil
}

func (r *run) forget(c *claim) {
	r.claims = slices.DeleteFunc(r.claims, func(other *claim) bool { return other == c })
}

// hasRoomForClaims bounds the memory that hosts can take up before they have
// proven their names. One claim holds at most a roster's worth of seats.
func (r *run) hasRoomForClaims() bool {
	held := 0
	for _, c := range r.claims {
		held += 1 + cap(c.seats)
	}
	return held < 4*len(r.Roster.Names)+1024
}

func (r *run) duplicateFault(refused, kept *host) *messages.Fault {
	serves := map[int32]bool{}
	for _, s := range kept.seats {
		serves[s.agent] = true
	}
	var shared []string
	for _, s := range refused.seats {
		if serves[s.agent] {
			shared = append(shared, r.Roster.Names[s.agent])
		}
	}
	return messages.Faultf(messages.Duplicate, "another live host already serves %s", messages.Abridge(slices.Values(shared)))
}

func droppedFault() *messages.Fault {
	return messages.Faultf(messages.Dropped, "the run went on without this host, which was silent too long")
}
