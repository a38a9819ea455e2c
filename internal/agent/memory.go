package agent

import (
	"slices"
	"time"

	"publicgood/internal/messages"
)

const (
	rememberedRuns = 64
	// epochMemory is how long a host refuses lower epochs after last hearing from the
	// newest planner. It ends so that a stray high epoch cannot lock the host for ever.
	epochMemory = 2 * time.Second
)

// memory is what a host remembers of recent runs and of their planners.
type memory struct {
	runs   []*pastRun // oldest first
	epoch  int64      // of the planner that the host follows
	heard  time.Time  // when that planner last spoke
	latest *pastRun   // the run of the last message that was obeyed
}

type pastRun struct {
	id      string
	epoch   int64 // the highest seen
	dropped bool  // by the planner of that epoch
}

// isDeposed reports whether a message comes from a planner that another has replaced.
// Within a run, a deposed planner is never followed again.
func (m *memory) isDeposed(turn messages.Turn, now time.Time) bool {
	return turn.Epoch < m.epoch && now.Sub(m.heard) < epochMemory ||
		slices.ContainsFunc(m.runs, func(run *pastRun) bool { return run.id == turn.Run && turn.Epoch < run.epoch })
}

// follow makes the run of a message from the planner in charge the latest.
func (m *memory) follow(turn messages.Turn, now time.Time) {
	run := m.find(turn.Run)
	if turn.Epoch > run.epoch {
		run.dropped = false // the new planner may have the run from a backup, and will say so if not
	}
	run.epoch, m.epoch, m.heard, m.latest = turn.Epoch, turn.Epoch, now, run
}

func (m *memory) find(id string) *pastRun {
	for _, run := range slices.Backward(m.runs) {
		if run.id == id {
			return run
		}
	}
	if len(m.runs) == rememberedRuns {
		m.runs = slices.Delete(m.runs, 0, 1)
	}
	m.runs = append(m.runs, &pastRun{id: id})
	return m.runs[len(m.runs)-1]
}
