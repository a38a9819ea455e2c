package roster

import (
	"cmp"
	"slices"
	"time"

	"publicgood/internal/messages"
	"publicgood/internal/scenario"
)

// candidate is a host on its way to a seat.
type candidate struct {
	*Host
	digest     *messages.NameDigest
	named      int // how many of its agents it has named
	lastName   string
	hasDropped bool // it serves an agent that was dropped
	hasAbsent  bool // it serves an agent that is absent

	rollCall int // the sequence number of the roll call, once there is one
	deadline time.Time
}

func newCandidate(from messages.Identity, hello *messages.Message) (*candidate, *messages.Fault) {
	if hello.Count < 1 || hello.Count > scenario.MaxAgents {
		return nil, messages.Faultf(messages.Malformed, "a hello needs a count from 1 to %d", scenario.MaxAgents)
	}
	return &candidate{digest: messages.NewNameDigest(), Host: &Host{
		Identity: from, Instance: hello.Instance, Count: hello.Count,
		// Without a fingerprint, any restart may have changed its answers.
		fingerprint: cmp.Or(hello.Fingerprint, hello.Instance),
		can:         slices.DeleteFunc(messages.Abilities(), func(a string) bool { return !slices.Contains(hello.Can, a) }),
	}}, nil
}

// readNames takes the next page of names. Only the last one proves that the host may speak for them.
func (c *candidate) readNames(names []string, agents *scenario.Roster) *messages.Fault {
	if len(names) == 0 || c.named+len(names) > c.Count {
		return messages.Faultf(messages.Malformed, "a hello needs at least one name, and no more than its count")
	}
	// Room is made for what was sent and not for Count, which costs nothing to overstate.
	if len(c.Seats)+len(names) > cap(c.Seats) {
		c.Seats = slices.Grow(c.Seats, min(len(c.Seats)+len(names), c.Count-c.named, agents.Names.Len()-len(c.Seats)))
	}
	for _, name := range names {
		if name <= c.lastName {
			return messages.Faultf(messages.Malformed, "names must be distinct, not empty, and in byte order")
		}
		c.digest.Add(name)
		if agent, known := agents.IndexNear(name, c.expected()); known {
			c.Seats = append(c.Seats, Seat{Position: int32(c.named), Agent: int32(agent)})
		}
		c.named, c.lastName = c.named+1, name
	}
	if c.named == c.Count && c.digest.Identity() != c.Identity {
		return messages.Faultf(messages.Malformed, "these names do not have the identity of the subject")
	}
	return nil
}

// expected guesses the host's next agent. Shards take every n-th of a roster, whose names mostly ascend.
func (c *candidate) expected() int {
	if n := len(c.Seats); n > 1 {
		return 2*int(c.Seats[n-1].Agent) - int(c.Seats[n-2].Agent)
	}
	return 0
}

// giveUpLeftOut keeps only the seats of agents that are still in the run.
func (c *candidate) giveUpLeftOut(r *Roster) {
	for _, s := range c.Seats {
		c.hasDropped = c.hasDropped || r.IsDropped(int(s.Agent))
		c.hasAbsent = c.hasAbsent || r.IsAbsent(int(s.Agent))
	}
	c.Seats = slices.DeleteFunc(c.Seats, func(s Seat) bool { return !r.InRun(int(s.Agent)) })
}

// isAlive reports whether h has answered the candidate's roll call, if there is one.
func (c *candidate) isAlive(h *Host) bool { return h.heard >= c.rollCall }
