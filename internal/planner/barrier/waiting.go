package barrier

import (
	"fmt"
	"slices"
	"time"

	"publicgood/internal/messages"
	"publicgood/internal/planner/roster"
)

// Count is the roster's agents by their state.
type Count struct {
	Answered, Waiting, Missing, Dropped int
}

// Count counts the agents, as of the current wait or else the last.
func (b *Barrier) Count() Count {
	r := b.roster
	c := Count{Missing: r.Vacant(), Dropped: r.Dropped()}
	for i := 0; b.owing > 0 && i < len(r.Hosts()); i++ {
		if h := r.Hosts()[i]; b.hosts[h].owes {
			c.Waiting += len(h.Seats)
		}
	}
	c.Answered = r.Remaining() - c.Missing - c.Waiting
	return c
}

// showWaiting says for whom the barrier waits: as counts at once, and by name in the log now and then.
func (b *Barrier) showWaiting(clock *clock) {
	b.Waiting(b.phase, b.Count())
	due := clock.takeLog()
	switch {
	case !due && !clock.expired():
	case clock.outage > 0:
		b.Log.Warn("waiting for the bus", "for", clock.outage.Round(time.Second))
	default:
		b.Log.Warn("waiting for "+b.phase.String(), "agents", messages.Abridge(b.roster.NamesOf(b.awaits)), "for", clock.spent.Round(time.Millisecond))
	}
}

// SilenceError says for whom a barrier waited in vain.
type SilenceError struct {
	Phase  Phase
	Agents []string       // with a host or without
	Hosts  []*roster.Host // those that are seated
	Clues  []string       // sentences on what may have gone wrong
}

func (e *SilenceError) Error() string { return "timed out waiting for " + e.Phase.String() }

func (b *Barrier) silence() *SilenceError {
	e := &SilenceError{Phase: b.phase, Agents: slices.Collect(b.roster.NamesOf(b.awaits))}
	for _, h := range b.roster.Hosts() {
		if b.hosts[h].owes {
			e.Hosts = append(e.Hosts, h)
		}
	}

	var telling *roster.Host
	for _, h := range e.Hosts {
		if telling == nil || b.hosts[h].trouble.outranks(b.hosts[telling].trouble) {
			telling = h
		}
	}
	if telling != nil && b.hosts[telling].trouble.String() != "" {
		e.Clues = append(e.Clues, fmt.Sprintf("As for %s, %s.", b.roster.Describe(telling), b.hosts[telling].trouble))
	}
	if b.missesHosts() && b.unseated.String() != "" {
		e.Clues = append(e.Clues, fmt.Sprintf("As for a host that tried to join, %s.", b.unseated))
	}
	if limit, small := b.endpoint.SmallPayload(); small {
		e.Clues = append(e.Clues, fmt.Sprintf(
			"The bus's max_payload is only %d bytes, so a reply may not have fitted: raise it to 1MB.", limit))
	}
	return e
}

// trouble is what went wrong with a host's messages during one wait.
type trouble struct {
	serious string
	// routine is the last of the rejections that re-sending causes too. It is
	// the only clue to a host that, say, always repeats the wrong offset.
	routine *messages.Fault
}

func (t *trouble) note(fault *messages.Fault) {
	switch {
	case !fault.Code.Routine():
		t.serious = rejection(fault)
	case fault.Code != messages.Unjoined:
		t.routine = fault
	}
}

func (t trouble) outranks(other trouble) bool {
	return other.serious == "" && (t.serious != "" || other.routine == nil)
}

func (t trouble) String() string {
	if t.serious == "" && t.routine != nil {
		return rejection(t.routine)
	}
	return t.serious
}

func rejection(fault *messages.Fault) string {
	return fmt.Sprintf("a reply was rejected as %s: %s", fault.Code, fault.Text)
}
