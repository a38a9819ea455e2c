package tally

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/roster"
	"publicgood/internal/rule/solve/audit"
)

// historyLength bounds how many answers are kept for each host.
const historyLength = 8 * economy.MaxQuotes

// quoteLog is the latest quotes, each with the floor under which it was asked.
type quoteLog struct {
	quotes []economy.Quote
	floors []float64
}

func latest[S ~[]E, E any](s S) S {
	return slices.Delete(s, 0, max(len(s)-historyLength, 0))
}

// auditAnswers records each host's answers to the quotes of q, and holds them against its earlier ones.
func (t *Tally) auditAnswers(q economy.Question) error {
	log := &t.quoted
	for _, quote := range q.Quotes {
		log.quotes, log.floors = append(log.quotes, quote), append(log.floors, q.Floor)
	}
	log.quotes, log.floors = latest(log.quotes), latest(log.floors)

	for i := range t.hosts {
		h := &t.hosts[i]
		if h.answers == nil {
			const usualRounds = 8
			h.answers = make([]economy.Answer, 0, usualRounds*len(q.Quotes))
		}
		for _, row := range h.sums {
			h.answers = append(h.answers, row.Answer())
		}
		h.answers = latest(h.answers)
		if err := audit.Answers(t.terms, log.quotes, log.floors, h.answers, len(q.Quotes)); err != nil {
			return t.blame(h, err)
		}
	}
	return nil
}

// auditDemands holds each agent's demand against its last one, which stands in where its host is silent.
func (r *Poll) auditDemands(silent []*roster.Host) error {
	t, q := r.tally, r.question
	first := t.demands == nil
	if first {
		t.demands = make([]audit.DemandAt, len(r.rows))
	}
	isSilent := make(map[*roster.Host]bool, len(silent))
	for _, h := range silent {
		isSilent[h] = true
	}

	for i := range t.hosts {
		h := &t.hosts[i]
		if isSilent[h.Host] {
			h.stale++
			for _, seat := range h.Seats {
				r.rows[t.slot(seat)] = t.demands[t.slot(seat)].Row()
			}
			continue
		}
		h.stale = 0
		for _, seat := range h.Seats {
			slot := t.slot(seat)
			now := audit.DemandAt{Price: q.Price, Personal: q.Personal[slot], Floor: q.Floor, Demand: r.rows[slot].Demand()}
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

// Recall answers a settlement from what the hosts said before, without asking
// them. They gave sums, so this works only where each serves one agent.
func (t *Tally) Recall(q economy.Question) (_ economy.Replies, known bool) {
	if len(t.hosts) != t.roster.Remaining() {
		return nil, false
	}
	replies := make(economy.Replies, len(t.hosts))
	for i := range t.hosts {
		stake, known := t.recallStake(&t.hosts[i], q)
		if !known {
			return nil, false
		}
		replies[t.slot(t.hosts[i].Seats[0])] = stake.Row()
	}
	return replies, true
}

// recallStake works out the sum of a host's stakes, if q is a settlement of quotes
// that it has answered. The leeway is right only for a host of one agent.
func (t *Tally) recallStake(h *record, q economy.Question) (stake economy.Stake, known bool) {
	var paid []float64
	for _, blend := range q.Blends {
		i := len(h.answers) - 1
		for i >= 0 && (t.quoted.quotes[i] != blend.Quote || t.quoted.floors[i] != q.Floor) {
			i--
		}
		if i < 0 {
			return stake, false
		}
		stake.Contribution += blend.Pay * h.answers[i].Contribution
		stake.Marginal += blend.Value * h.answers[i].Marginal
		if blend.Pay != 0 {
			paid = append(paid, h.answers[i].Contribution)
		}
	}
	if len(paid) > 0 {
		stake.Leeway = slices.Max(paid) - slices.Min(paid)
	}
	return stake, q.Kind == economy.AskSettle
}

// Blame explains why a search found the replies impossible. After a settlement it
// names the host whose stakes are furthest from its answers to the same quotes.
func (r *Poll) Blame(err error) error {
	if h := r.furthestFromItsAnswers(); h != nil {
		return r.tally.blame(h, err)
	}
	return fmt.Errorf("the agents' answers are impossible: %w", err)
}

func (r *Poll) furthestFromItsAnswers() (culprit *record) {
	var paid, valued float64
	for _, row := range r.rows {
		paid += math.Abs(row.Stake().Contribution)
		valued += math.Abs(row.Stake().Marginal)
	}
	t, furthest := r.tally, messages.Rounding
	for i := range t.hosts {
		h := &t.hosts[i]
		rest, known := t.recallStake(h, r.question)
		if !known {
			return nil
		}
		for _, seat := range h.Seats {
			stake := r.rows[t.slot(seat)].Stake()
			rest.Contribution -= stake.Contribution
			rest.Marginal -= stake.Marginal
		}
		if off := max(math.Abs(rest.Contribution)/cmp.Or(paid, 1), math.Abs(rest.Marginal)/cmp.Or(valued, 1)); off > furthest {
			culprit, furthest = h, off
		}
	}
	return culprit
}
