package roster

import (
	"log/slog"
	"slices"
	"time"

	"publicgood/internal/messages"
	"publicgood/internal/planner/transport"
)

// Admission seats hosts. First a host names its agents, page by page. If a seated
// host serves one of them, a roll call then finds out who is alive: of two live
// hosts the older stays, and a silent one is taken to have died.
type Admission struct {
	roster   *Roster
	endpoint *transport.Endpoint
	timeout  time.Duration
	log      *slog.Logger

	candidates []*candidate // the oldest first
	arrivals   []Arrival
}

// Arrival is a process that has taken a seat, and knows nothing of the run yet.
// After a restart with the same preferences, Host is the one that was seated before.
type Arrival struct {
	Host     *Host
	Replaced []*Host
}

// NewAdmission returns the admission to a roster. A host has timeout for each page of names.
func NewAdmission(roster *Roster, endpoint *transport.Endpoint, timeout time.Duration, log *slog.Logger) *Admission {
	return &Admission{roster: roster, endpoint: endpoint, timeout: timeout, log: log}
}

// RollCallTime is how long a roll call waits, which is what a host's restart costs.
func (a *Admission) RollCallTime() time.Duration { return min(time.Second, a.timeout/4) }

// Pending reports whether any host is on its way to a seat.
func (a *Admission) Pending() bool { return len(a.candidates) > 0 }

// Contested reports whether a roll call is under way.
func (a *Admission) Contested() bool {
	return slices.ContainsFunc(a.candidates, func(c *candidate) bool { return c.rollCall != 0 })
}

// NamingUntil returns when the last of the hosts that are still naming their agents will count as stalled.
// It returns the zero time if there is no such host.
func (a *Admission) NamingUntil() (until time.Time) {
	for _, c := range a.candidates {
		if c.rollCall == 0 && c.deadline.After(until) {
			until = c.deadline
		}
	}
	return until
}

// TakeArrivals returns those since the last call.
func (a *Admission) TakeArrivals() []Arrival {
	arrivals := a.arrivals
	a.arrivals = nil
	return arrivals
}

// Invite asks a process without a seat who it is, unless it is saying so already.
func (a *Admission) Invite(identity messages.Identity) {
	if a.find(identity) == nil {
		a.endpoint.Send(identity, messages.Message{Kind: messages.Who})
	}
}

// Hello takes a page of names, or the answer to a roll call.
func (a *Admission) Hello(from messages.Identity, m *messages.Message) (fault *messages.Fault) {
	if h := a.roster.Host(from); h != nil && h.Instance == m.Instance {
		if m.Sequence <= a.endpoint.Now().Sequence {
			h.heard = max(h.heard, m.Sequence)
		}
		return nil
	}

	c := a.find(from)
	if m.Offset == 0 && (c == nil || c.rollCall == 0 && m.Instance > c.Instance) {
		a.forget(c)
		if c, fault = newCandidate(from, m); fault != nil {
			return fault
		}
		a.candidates = append(a.candidates, c)
	}
	switch {
	case c == nil || c.Instance != m.Instance:
		return messages.Faultf(messages.Unjoined, "this page was not asked for")
	case c.rollCall != 0:
		c.heard = max(c.heard, m.Sequence)
		a.judge(c)
		return nil
	case m.Offset != c.named:
		return messages.Faultf(messages.Doubled, "the hello is for offset %d, and offset %d was asked for", m.Offset, c.named)
	}
	return a.takeNames(c, m.Names)
}

func (a *Admission) takeNames(c *candidate, names []string) *messages.Fault {
	if fault := c.readNames(names, &a.roster.Roster); fault != nil {
		a.forget(c)
		return fault
	}
	if c.named < c.Count {
		c.deadline = time.Now().Add(a.timeout)
		a.prompt(c, false)
	} else {
		a.judge(c)
	}
	a.makeRoom()
	return nil
}

// makeRoom bounds the memory of hosts that have yet to be seated. The oldest give
// way, so that hosts which stall cannot keep others out. They may start again.
func (a *Admission) makeRoom() {
	room := 4*a.roster.Names.Len() + 1024
	for i, c := range slices.Backward(a.candidates) {
		room -= 1 + cap(c.Seats)
		if room < 0 {
			a.candidates = slices.Delete(a.candidates, 0, i+1)
			return
		}
	}
}

// Review ends the roll calls that can be decided, and forgets the hosts that have stalled.
func (a *Admission) Review() {
	for _, c := range slices.Clone(a.candidates) {
		if c.rollCall != 0 {
			a.judge(c)
		} else if time.Now().After(c.deadline) {
			a.forget(c)
		}
	}
}

// Resend asks again for all that is outstanding.
func (a *Admission) Resend() {
	for _, c := range a.candidates {
		a.prompt(c, true)
	}
}

// judge seats or refuses a host that has named all its agents, once enough is known.
func (a *Admission) judge(c *candidate) {
	c.giveUpLeftOut(a.roster)
	switch {
	case len(c.Seats) == 0 && c.hasDropped:
		a.refuse(c, DroppedFault())
		return
	case len(c.Seats) == 0 && c.hasAbsent:
		a.refuse(c, messages.Faultf(messages.Dropped, "the planner's scenario marks this host's agents as absent"))
		return
	case len(c.Seats) == 0:
		a.refuse(c, messages.Faultf(messages.Stranger, "not on the roster: %.100q", c.lastName))
		return
	}

	rivals := a.roster.rivals(c.Host)
	if len(rivals) > 0 && c.rollCall == 0 {
		c.rollCall, c.deadline = a.endpoint.NextSequence(), time.Now().Add(a.RollCallTime())
		a.prompt(c, false)
	}
	allAnswered := c.isAlive(c.Host)
	for _, rival := range rivals {
		if c.isAlive(rival) && rival.Instance < c.Instance {
			a.refuse(c, a.duplicateFault(c.Host, rival))
			return
		}
		allAnswered = allAnswered && c.isAlive(rival)
	}
	if !allAnswered && time.Now().Before(c.deadline) {
		return
	}

	a.forget(c)
	if !c.isAlive(c.Host) {
		return
	}
	for _, rival := range rivals {
		if c.isAlive(rival) {
			a.endpoint.Refuse(rival.Identity, rival.Instance, a.duplicateFault(rival, c.Host))
		}
	}
	a.seat(c.Host, rivals)
}

func (a *Admission) seat(h *Host, rivals []*Host) {
	if old := a.roster.Host(h.Identity); old != nil && old.fingerprint == h.fingerprint {
		// Its answers are the same as before, so the search goes on undisturbed.
		a.log.Info("a host has restarted", "host", a.roster.Describe(h))
		*old = *h
		a.arrivals = append(a.arrivals, Arrival{Host: old})
		return
	}
	for _, rival := range rivals {
		a.log.Info("a host has been replaced", "host", a.roster.Describe(rival))
		a.roster.unseat(rival)
	}
	a.roster.seat(h)
	a.arrivals = append(a.arrivals, Arrival{Host: h, Replaced: rivals})
}

// prompt asks for what a candidate is waiting for.
func (a *Admission) prompt(c *candidate, resent bool) {
	who := messages.Message{Kind: messages.Who, Turn: messages.Turn{Sequence: c.rollCall, Resent: resent}}
	if c.rollCall == 0 {
		who.Offset = c.named
		a.endpoint.Send(c.Identity, who)
		return
	}
	a.endpoint.Send(c.Identity, who)
	for _, rival := range a.roster.rivals(c.Host) {
		if rival.Identity != c.Identity && !c.isAlive(rival) {
			a.endpoint.Send(rival.Identity, who)
		}
	}
}

func (a *Admission) refuse(c *candidate, fault *messages.Fault) {
	a.forget(c)
	a.endpoint.Refuse(c.Identity, c.Instance, fault)
}

func (a *Admission) find(identity messages.Identity) *candidate {
	if i := slices.IndexFunc(a.candidates, func(c *candidate) bool { return c.Identity == identity }); i >= 0 {
		return a.candidates[i]
	}
	return nil
}

func (a *Admission) forget(c *candidate) {
	a.candidates = slices.DeleteFunc(a.candidates, func(other *candidate) bool { return other == c })
}

// duplicateFault names the agents of a refused host that the kept one serves.
func (a *Admission) duplicateFault(refused, kept *Host) *messages.Fault {
	serves := map[int32]bool{}
	for _, s := range kept.Seats {
		serves[s.Agent] = true
	}
	var shared []string
	for _, s := range refused.Seats {
		if serves[s.Agent] {
			shared = append(shared, a.roster.Names.At(int(s.Agent)))
		}
	}
	return messages.Faultf(messages.Duplicate, "another live host already serves %s", messages.Abridge(slices.Values(shared)))
}

// DroppedFault tells a host that its agents were dropped.
func DroppedFault() *messages.Fault {
	return messages.Faultf(messages.Dropped, "the run went on without this host, which was silent too long")
}
