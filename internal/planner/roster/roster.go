// Package roster knows which host serves each agent of a run, and who is absent or has
// been dropped. Its Admission decides which hosts are seated.
package roster

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"iter"
	"slices"
	"strings"

	"publicgood/internal/messages"
	"publicgood/internal/scenario"
)

// Roster is the agents of a run, with their hosts. An agent is known by its index in Names.
type Roster struct {
	scenario.Roster

	hosts      []*Host
	byIdentity map[messages.Identity]*Host
	byAgent    []int32      // an index into numbered
	numbered   []*Host      // nil, and then each host that has had a seat, or nil if it has lost it
	slots      []int32      // by agent, or nil while all are in the run
	excused    map[int]bool // the agents that were dropped before the run resumed, until the roster has assembled
	remaining  int
	absent     int
	vacant     int
	changed    bool
}

// These stand in place of the slot of an agent that is not in the run.
const (
	dropped = -1
	absent  = -2
)

// New returns a roster without hosts. Its absent agents are out of the run from the start, so nothing waits for them.
func New(agents scenario.Roster) *Roster {
	n := agents.Names.Len()
	r := &Roster{
		Roster: agents, byIdentity: map[messages.Identity]*Host{}, byAgent: make([]int32, n), numbered: []*Host{nil},
		remaining: n, vacant: n,
	}
	for agent := range agents.Absent() {
		r.leaveOut(agent, absent)
		r.absent++
	}
	r.numberSlots()
	return r
}

// Hosts returns the seated hosts. The caller must not modify the slice.
func (r *Roster) Hosts() []*Host { return r.hosts }

// Host returns the seated host with an identity, or nil.
func (r *Roster) Host(identity messages.Identity) *Host { return r.byIdentity[identity] }

// HostOf returns the host that serves an agent, or nil.
func (r *Roster) HostOf(agent int) *Host { return r.numbered[r.byAgent[agent]] }

// Remaining counts the agents that are neither absent nor dropped.
func (r *Roster) Remaining() int { return r.remaining }

// Dropped counts the agents that fell silent, and that the run goes on without.
func (r *Roster) Dropped() int { return r.Names.Len() - r.absent - r.remaining }

// Vacant counts the remaining agents that have no host.
func (r *Roster) Vacant() int { return r.vacant }

// InRun reports whether an agent is neither absent nor dropped.
func (r *Roster) InRun(agent int) bool { return r.Slot(agent) >= 0 }

// IsDropped reports whether the run goes on without an agent that fell silent.
func (r *Roster) IsDropped(agent int) bool { return r.Slot(agent) == dropped }

// Slot returns a remaining agent's index among those that remain, by which a search knows it.
func (r *Roster) Slot(agent int) int {
	if r.slots == nil {
		return agent
	}
	return int(r.slots[agent])
}

// BySlot leaves the absent and the dropped out of a figure for each agent. It may return figures itself.
func (r *Roster) BySlot(figures []float64) []float64 {
	if r.slots == nil || figures == nil {
		return figures
	}
	kept := make([]float64, 0, r.remaining)
	for agent, figure := range figures {
		if r.InRun(agent) {
			kept = append(kept, figure)
		}
	}
	return kept
}

// Drop takes agents out of the run, and with them their hosts, which it returns.
// A host's agents must be dropped together. A name that is not in the run is ignored.
func (r *Roster) Drop(names []string) (hosts []*Host) {
	if len(names) == 0 {
		return nil
	}
	for _, name := range names {
		agent, known := r.Index(name)
		if !known || !r.InRun(agent) {
			continue
		}
		if h := r.HostOf(agent); h != nil {
			r.unseat(h)
			hosts = append(hosts, h)
		}
		r.leaveOut(agent, dropped)
	}
	r.numberSlots()
	return hosts
}

// leaveOut takes an agent that has no host out of the run, as absent or dropped. numberSlots must follow.
func (r *Roster) leaveOut(agent int, why int32) {
	if r.slots == nil {
		r.slots = make([]int32, r.Names.Len())
	}
	r.slots[agent] = why
	r.vacant--
	r.remaining--
}

// numberSlots gives the agents in the run the slots from 0 on, in roster order.
func (r *Roster) numberSlots() {
	var next int32
	for agent := range r.slots {
		if r.InRun(agent) {
			r.slots[agent] = next
			next++
		}
	}
}

// Excuse marks agents that are welcome in the run, but that the roster can assemble without.
func (r *Roster) Excuse(names []string) {
	r.excused = make(map[int]bool, len(names))
	for _, name := range names {
		if agent, known := r.Index(name); known {
			r.excused[agent] = true
		}
	}
}

// IsExcused reports whether the roster can assemble without an agent.
func (r *Roster) IsExcused(agent int) bool { return r.excused[agent] }

// DropExcused drops the excused agents that have no host. It returns how many have one, and so stay in the run
// like any other agent.
func (r *Roster) DropExcused() (returned int) {
	if len(r.excused) == 0 {
		return 0
	}
	away := slices.Collect(r.NamesOf(func(agent int) bool { return r.excused[agent] && r.HostOf(agent) == nil }))
	returned = len(r.excused) - len(away)
	r.excused = nil
	r.Drop(away)
	return returned
}

// Changed reports whether a host has come, gone, or returned with other preferences since FixSeating.
func (r *Roster) Changed() bool { return r.changed }

// FixSeating puts the hosts in an order that does not depend on their arrival, and
// returns a digest of who they are and of their preferences.
func (r *Roster) FixSeating() string {
	slices.SortFunc(r.hosts, func(a, b *Host) int { return cmp.Compare(a.Identity, b.Identity) })
	hash := sha256.New()
	for _, h := range r.hosts {
		_, _ = fmt.Fprintf(hash, "%s %q %d\n", h.Identity, h.fingerprint, len(h.Seats))
	}
	r.changed = false
	return hex.EncodeToString(hash.Sum(nil))
}

// NamesOf yields, in roster order, the names of the agents for which chosen holds.
func (r *Roster) NamesOf(chosen func(agent int) bool) iter.Seq[string] {
	return func(yield func(string) bool) {
		for agent, name := range r.Names.All() {
			if chosen(agent) && !yield(name) {
				return
			}
		}
	}
}

// Describe names a host by its agents, which is how people know it.
func (r *Roster) Describe(h *Host) string {
	return "the host of " + messages.Abridge(func(yield func(string) bool) {
		for _, seat := range h.Seats {
			if !yield(r.Names.At(int(seat.Agent))) {
				return
			}
		}
	})
}

// UnfitError means that a seated host cannot take part in the run.
type UnfitError struct {
	Host, Reason string
}

func (e *UnfitError) Error() string { return e.Host + " cannot take part: " + e.Reason }

// Require returns an *UnfitError if h lacks any of the abilities.
func (r *Roster) Require(h *Host, abilities []string) error {
	lacking := h.Lacks(abilities)
	if lacking == nil {
		return nil
	}
	return &UnfitError{r.Describe(h), fmt.Sprintf("this scenario needs a host that knows %s; upgrade it", strings.Join(lacking, ", "))}
}

// seat takes a host that has no rivals.
func (r *Roster) seat(h *Host) {
	r.hosts = append(r.hosts, h)
	r.byIdentity[h.Identity] = h
	for _, seat := range h.Seats {
		r.byAgent[seat.Agent] = int32(len(r.numbered))
	}
	r.numbered = append(r.numbered, h)
	r.vacant -= len(h.Seats)
	r.changed = true
}

func (r *Roster) unseat(h *Host) {
	r.hosts = slices.DeleteFunc(r.hosts, func(other *Host) bool { return other == h })
	delete(r.byIdentity, h.Identity)
	r.numbered[slices.Index(r.numbered, h)] = nil
	r.vacant += len(h.Seats)
	r.changed = true
}

// rivals returns the seated hosts that serve any of h's agents.
func (r *Roster) rivals(h *Host) (rivals []*Host) {
	var seen map[*Host]bool
	for _, seat := range h.Seats {
		if other := r.HostOf(int(seat.Agent)); other != nil && !seen[other] {
			if seen == nil {
				seen = map[*Host]bool{}
			}
			seen[other] = true
			rivals = append(rivals, other)
		}
	}
	return rivals
}
