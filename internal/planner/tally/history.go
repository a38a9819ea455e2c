package tally

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/rule/solve/audit"
)

// historyLength bounds how many answers are kept for each host.
const historyLength = 8 * economy.MaxQuotes

// history is the latest quotes of one type, with each host's answers to them.
type history[Q economy.Quote, A answer] struct {
	quotes  []Q
	floors  []float64 // by quote: the floor under which it was asked
	answers [][]A     // by host, and then by quote
}

// answer is the answer to either type of quote.
type answer interface{ Stake() economy.Stake }

// latest drops the oldest items beyond historyLength.
func latest[S ~[]E, E any](s S) S {
	return slices.Delete(s, 0, max(len(s)-historyLength, 0))
}

// add records the quotes of a round, and the sums with which the hosts have just answered them.
func (h *history[Q, A]) add(quotes []Q, floor float64, hosts []record, read func([]float64) A) {
	h.quotes = latest(append(h.quotes, quotes...))
	h.floors = latest(append(h.floors, slices.Repeat([]float64{floor}, len(quotes))...))
	if h.answers == nil {
		const usualRounds = 8
		h.answers = make([][]A, len(hosts))
		for i := range h.answers {
			h.answers[i] = make([]A, 0, usualRounds*len(quotes))
		}
	}
	for i := range hosts {
		for k := range quotes {
			h.answers[i] = append(h.answers[i], read(hosts[i].sums.Row(k)))
		}
		h.answers[i] = latest(h.answers[i])
	}
}

// audit checks each host's replies against its earlier ones. Only the answers
// to quotes and to personal prices are limited by what a host has said before.
func (r *Poll) audit() error {
	t := r.tally
	switch q := r.question.(type) {
	case economy.WelfareQuotes:
		h := &t.welfare
		h.add(q.Quotes, q.Floor, t.hosts, q.Read)
		return t.auditHosts(func(i int) error { return audit.Answers(t.terms, h.quotes, h.floors, h.answers[i], len(q.Quotes)) })
	case economy.LindahlQuotes:
		t.lindahl.add(q.Quotes, q.Floor, t.hosts, q.Read)
		return t.auditHosts(func(i int) error { return audit.Prices(q, economy.AnswersTo(q, t.hosts[i].sums)) })
	case economy.PersonalPrices:
		return r.auditDemands(q)
	}
	return nil
}

// auditHosts names the first host, by its index, for which check fails.
func (t *Tally) auditHosts(check func(host int) error) error {
	for i := range t.hosts {
		if err := check(i); err != nil {
			return t.blame(&t.hosts[i], err)
		}
	}
	return nil
}

// auditDemands checks each agent's new demand against its last one.
func (r *Poll) auditDemands(q economy.PersonalPrices) error {
	t := r.tally
	first := t.demands == nil
	if first {
		t.demands = make([]audit.DemandAt, r.rows.Len())
	}
	for i := range t.hosts {
		h := &t.hosts[i]
		if h.stale > 0 {
			continue
		}
		for _, seat := range h.Seats {
			slot := t.slot(seat)
			now := audit.DemandAt{Price: q.Price, Personal: q.Personal[slot], Floor: q.Floor, Demand: q.Read(r.rows.Row(slot))}
			if !first {
				if err := audit.Demands(t.demands[slot], now); err != nil {
					return t.blame(h, err)
				}
			}
			t.demands[slot] = now
		}
	}
	return nil
}
