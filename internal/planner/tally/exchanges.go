package tally

import (
	"maps"
	"math"

	"publicgood/internal/planner/roster"
	"publicgood/internal/result"
)

// Exchanges returns, in roster order, what each agent was quoted and what it
// answered, where a sum did not hide that. Of several quotes or steps it takes
// the nearest to a level and a price, which is NaN if there is none.
func (r *Poll) Exchanges(level, price float64) (exchanges []result.Exchange) {
	t, entries := r.tally, r.wire.Entries()
	if entries == nil {
		return nil
	}
	entry := nearest(entries, level, price)
	for agent, name := range t.roster.Names.All() {
		h := t.byHost[t.roster.HostOf(agent)]
		if h == nil || h.stale > 0 || !r.shape.PerAgent && len(h.Seats) > 1 {
			continue
		}
		rows := h.sums
		if r.shape.PerAgent {
			rows = r.rowsOf(roster.Seat{Agent: int32(agent)})
		}
		row := rows.Row(min(entry, rows.Len()-1)) // a settlement has one row for all its blends
		e := result.Exchange{Name: name, Quoted: maps.Clone(entries[entry]), Answered: r.wire.NameRow(row)}
		maps.Copy(e.Quoted, r.wire.NamePersonal(t.roster.Slot(agent)))
		exchanges = append(exchanges, e)
	}
	return exchanges
}

// nearest returns the index of the first entry that is nearest to a level and a price.
func nearest(entries []map[string]float64, level, price float64) (best int) {
	distance := func(i int) float64 { return apart(entries[i]["level"], level) + apart(entries[i]["price"], price) }
	for i := range entries {
		if distance(i) < distance(best) {
			best = i
		}
	}
	return best
}

// apart returns the relative distance of two figures, or 0 if the second is unknown.
func apart(a, b float64) float64 {
	if a == b || math.IsNaN(b) {
		return 0
	}
	return math.Abs(a-b) / (math.Abs(a) + math.Abs(b))
}
