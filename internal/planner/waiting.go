package planner

import (
	"time"

	"publicgood/internal/messages"
)

// showWaiting says for whom the barrier waits: as counts in the metrics, and by name in the log.
func (r *run) showWaiting(w *watch) {
	present := r.countAgents()
	if r.barrier.joining() {
		r.Progress.Joining(present, r.seating.remaining)
	}
	switch {
	case !w.logDue() && !w.expired():
	case w.outage > 0:
		r.Log.Warn("waiting for the bus", "for", w.outage.Round(time.Second))
	default:
		what := "waiting for answers"
		if r.barrier.joining() {
			what = "waiting for agents to join"
		} else if r.barrier.reply == messages.Receipt {
			what = "waiting for agents to take their bills"
		}
		r.Log.Warn(what, "agents", messages.Abridge(r.seating.names(r.isAwaited)), "for", w.spent.Round(time.Millisecond))
	}
}

func (r *run) isAwaited(agent int) bool {
	return r.seating.isSilent(agent) && (r.barrier.concerns == nil || r.barrier.concerns(agent))
}

// countAgents updates the gauge of agents by state, and returns how many owe nothing.
func (r *run) countAgents() (answered int) {
	s, waiting := r.seating, 0
	for _, h := range s.hosts {
		if h.owes {
			waiting += len(h.seats)
		}
	}
	answered = s.remaining - s.vacant - waiting
	r.Metrics.setAgents(answered, waiting, s.vacant, len(s.byAgent)-s.remaining)
	return answered
}
