package planner

import (
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/rule/audit"
)

// historyLength bounds how many answers are kept for each host.
const historyLength = 8 * economy.MaxQuotes

// history is a host's answers to the latest quotes of a ledger.
type history []economy.Answer

// ledger is the latest quotes of a search. With each host's history it shows
// which host gave impossible answers, where the solver sees only their sum.
type ledger struct {
	quotes []economy.Quote
	floors []float64
}

func (l *ledger) add(q economy.Question) {
	for _, quote := range q.Quotes {
		l.quotes, l.floors = append(l.quotes, quote), append(l.floors, q.Floor)
	}
	l.quotes, l.floors = latest(l.quotes), latest(l.floors)
}

// audit adds a host's answers to the quotes last added, and checks them against its earlier ones.
func (l *ledger) audit(outcome economy.Outcome, h *history, rows messages.Body) error {
	fresh := len(rows) / 3
	if *h == nil {
		const usualRounds = 8
		*h = make(history, 0, usualRounds*fresh)
	}
	for i := range fresh {
		*h = append(*h, rows.Row(i).Answer())
	}
	*h = latest(*h)
	return audit.Answers(outcome, l.quotes, l.floors, *h, fresh)
}

// recall works out the sum of a host's stakes in a settlement, from what it
// answered before. The leeway is right only for a host of one agent.
func (l *ledger) recall(h history, q economy.Question) (stake economy.Stake, known bool) {
	var paid []float64
	for _, blend := range q.Blends {
		i := len(h) - 1
		for i >= 0 && (l.quotes[i] != blend.Quote || l.floors[i] != q.Floor) {
			i--
		}
		if i < 0 {
			return stake, false
		}
		stake.Contribution += blend.Pay * h[i].Contribution
		stake.Marginal += blend.Value * h[i].Marginal
		if blend.Pay != 0 {
			paid = append(paid, h[i].Contribution)
		}
	}
	if len(paid) > 0 {
		stake.Leeway = slices.Max(paid) - slices.Min(paid)
	}
	return stake, true
}

func latest[S ~[]E, E any](s S) S {
	return slices.Delete(s, 0, max(len(s)-historyLength, 0))
}
