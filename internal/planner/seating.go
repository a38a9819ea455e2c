package planner

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"iter"
	"slices"

	"publicgood/internal/messages"
	"publicgood/internal/scenario"
)

// host is the planner's view of a process that serves some agents.
type host struct {
	identity    messages.Identity
	instance    string
	fingerprint string
	count       int    // the agents it serves, in the run or not
	seats       []seat // those in the run, by position

	heard   int  // the highest step of a roll call that it has answered
	briefed int  // how many of its agents' weights it has acknowledged
	done    int  // how many of its agents the current barrier is through with
	owes    bool // the current barrier waits for it
	trouble string

	sums    messages.Body // its answer to the current quotes
	history history
	stale   int // for how many rounds in a row its old demands have stood in
}

// seat joins an agent's position in its host to its position in the roster.
// These are narrow, as there may be millions.
type seat struct {
	position, agent int32
}

// page returns the seats of the page that starts at offset.
func (h *host) page(offset int) []seat {
	start := func(position int) int {
		i, _ := slices.BinarySearchFunc(h.seats, position, func(s seat, position int) int { return int(s.position) - position })
		return i
	}
	return h.seats[start(offset):start(messages.PageEnd(offset, h.count))]
}

// pageSize returns how many agents, in the run or not, that page has.
func (h *host) pageSize(offset int) int {
	return messages.PageEnd(offset, h.count) - offset
}

// seating says which host serves each agent of the roster.
type seating struct {
	roster     scenario.Roster
	hosts      []*host
	byIdentity map[messages.Identity]*host
	byAgent    []*host
	dropped    []bool // by agent
	remaining  int    // agents not dropped
	vacant     int    // of those, how many have no host
	// changed is set when a host comes or goes, or returns with other preferences.
	changed bool
}

func newSeating(roster scenario.Roster) *seating {
	n := len(roster.Names)
	return &seating{
		roster: roster, byIdentity: map[messages.Identity]*host{},
		byAgent: make([]*host, n), dropped: make([]bool, n), remaining: n, vacant: n,
	}
}

// add seats a host that has no rivals.
func (s *seating) add(h *host) {
	s.hosts = append(s.hosts, h)
	s.byIdentity[h.identity] = h
	for _, seat := range h.seats {
		s.byAgent[seat.agent] = h
	}
	s.vacant -= len(h.seats)
	s.changed = true
}

func (s *seating) remove(h *host) {
	s.hosts = slices.DeleteFunc(s.hosts, func(other *host) bool { return other == h })
	delete(s.byIdentity, h.identity)
	for _, seat := range h.seats {
		s.byAgent[seat.agent] = nil
	}
	s.vacant += len(h.seats)
	s.changed = true
}

// drop takes agents of the roster out of the run, and with them their hosts, which it returns.
func (s *seating) drop(names []string) (hosts []*host) {
	for _, name := range names {
		agent, _ := s.roster.Index(name)
		if h := s.byAgent[agent]; h != nil {
			s.remove(h)
			hosts = append(hosts, h)
		}
		s.dropped[agent] = true
	}
	s.remaining -= len(names)
	s.vacant -= len(names)
	return hosts
}

// rivals returns the seated hosts that serve any of h's agents.
func (s *seating) rivals(h *host) (rivals []*host) {
	seen := map[*host]bool{nil: true}
	for _, seat := range h.seats {
		if other := s.byAgent[seat.agent]; !seen[other] {
			seen[other] = true
			rivals = append(rivals, other)
		}
	}
	return rivals
}

// settle puts the hosts in an order that does not depend on their arrival, and
// returns a digest of who they are and of their preferences.
func (s *seating) settle() string {
	slices.SortFunc(s.hosts, func(a, b *host) int { return cmp.Compare(a.identity, b.identity) })
	hash := sha256.New()
	for _, h := range s.hosts {
		_, _ = fmt.Fprintf(hash, "%s %q %d\n", h.identity, h.fingerprint, len(h.seats))
	}
	s.changed = false
	return hex.EncodeToString(hash.Sum(nil))
}

// isSilent reports whether the current barrier is waiting for an agent.
func (s *seating) isSilent(agent int) bool {
	return !s.dropped[agent] && (s.byAgent[agent] == nil || s.byAgent[agent].owes)
}

func (s *seating) isDropped(agent int) bool { return s.dropped[agent] }

// names yields, in roster order, the names of the agents for which chosen holds.
func (s *seating) names(chosen func(agent int) bool) iter.Seq[string] {
	return func(yield func(string) bool) {
		for agent, name := range s.roster.Names {
			if chosen(agent) && !yield(name) {
				return
			}
		}
	}
}

// describe names a host by its agents, which is how people know it.
func (s *seating) describe(h *host) string {
	return "the host of " + messages.Abridge(func(yield func(string) bool) {
		for _, seat := range h.seats {
			if !yield(s.roster.Names[seat.agent]) {
				return
			}
		}
	})
}
