package tally

import (
	"publicgood/internal/economy"
	"publicgood/internal/planner/roster"
)

// oldAnswers returns the function that writes an agent's last answer to a row, or nil if there are no such answers:
// because this is the first round, or because an old answer to this kind of question means nothing.
func (r *Poll) oldAnswers() func(slot int, row []float64) {
	switch q := r.question.(type) {
	case economy.PersonalPrices:
		if demands := r.tally.demands; demands != nil {
			return func(slot int, row []float64) { demands[slot].Write(row) }
		}
	case economy.Period:
		if q.Number > 1 {
			return func(slot int, row []float64) { economy.Move{Amount: q.Moves[slot]}.Write(row) }
		}
	}
	return nil
}

// CanReuse reports whether every host has an old answer that could stand in for its reply.
func (r *Poll) CanReuse() bool { return r.oldAnswers() != nil }

// standIn gives the agents of the silent hosts their old answers, and counts for how many rounds each host has been silent.
func (r *Poll) standIn(silent []*roster.Host) {
	t, stale := r.tally, make(map[*roster.Host]int, len(silent))
	write := r.oldAnswers()
	for _, h := range silent {
		stale[h] = t.byHost[h].stale + 1
		for _, seat := range h.Seats {
			write(t.slot(seat), r.rows.Row(t.slot(seat)))
		}
	}
	for i := range t.hosts {
		t.hosts[i].stale = stale[t.hosts[i].Host]
	}
}
