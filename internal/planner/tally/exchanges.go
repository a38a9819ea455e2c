package tally

import (
	"maps"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/roster"
	"publicgood/internal/result"
)

// Exchanges returns, in roster order, what each agent was quoted and what it
// answered, where a sum did not hide that. Of several quotes or steps it takes
// the nearest to a level and a price, which is NaN if there is none.
func (r *Poll) Exchanges(level, price float64) (exchanges []result.Exchange) {
	t, q := r.tally, r.question
	personal, columns := messages.Figures(q.Kind)
	common, entry := nearest(q, level, price)
	for agent, name := range t.roster.Names.All() {
		h := t.byHost[t.roster.HostOf(agent)]
		if h == nil || h.stale > 0 || q.Summed() && len(h.Seats) > 1 {
			continue
		}
		rows := economy.Replies(h.sums)
		if !q.Summed() {
			rows = r.rowsOf(roster.Seat{Agent: int32(agent)})
		}
		e := result.Exchange{Name: name, Quoted: maps.Clone(common), Answered: map[string]float64{}}
		if personal != "" {
			e.Quoted[personal] = q.Personal[t.roster.Slot(agent)]
		}
		for i, figure := range rows[min(entry, len(rows)-1)] { // a settlement has one row for all its blends
			if columns[i] != "" {
				e.Answered[columns[i]] = figure
			}
		}
		exchanges = append(exchanges, e)
	}
	return exchanges
}

// nearest returns the figures of the entry of q that is nearest to a level and a price, and its index.
func nearest(q economy.Question, level, price float64) (figures map[string]float64, entry int) {
	quotes := append([]economy.Quote(nil), q.Quotes...)
	for _, blend := range q.Blends {
		quotes = append(quotes, blend.Quote)
	}
	for _, step := range q.Steps {
		quotes = append(quotes, economy.Quote{Level: step.To, Price: q.Price})
	}
	if quotes == nil {
		return map[string]float64{"price": q.Price}, 0
	}

	distance := func(quote economy.Quote) float64 { return apart(quote.Level, level) + apart(quote.Price, price) }
	for i, quote := range quotes {
		if distance(quote) < distance(quotes[entry]) {
			entry = i
		}
	}
	figures = map[string]float64{"level": quotes[entry].Level}
	if quotes[entry].Price != 0 {
		figures["price"] = quotes[entry].Price
	}
	if q.Steps != nil {
		figures["from_level"] = q.Steps[entry].From
	}
	return figures, entry
}

// apart returns the relative distance of two figures, or 0 if the second is unknown.
func apart(a, b float64) float64 {
	if a == b || math.IsNaN(b) {
		return 0
	}
	return math.Abs(a-b) / (math.Abs(a) + math.Abs(b))
}
