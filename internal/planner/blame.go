package planner

import (
	"cmp"
	"fmt"
	"math"

	"publicgood/internal/economy"
)

// unsound is an error in what hosts answered. Resuming would not cure it.
type unsound struct{ error }

func (r *run) blame(h *host, err error) error {
	return unsound{fmt.Errorf("%s gave impossible answers: %w", r.seating.describe(h), err)}
}

// culprit returns the host whose stakes in a settlement are furthest from its
// answers to the same quotes, or nil if none is known to depart from them.
func (r *run) culprit(q economy.Question, stakes []economy.Stake) (culprit *host) {
	if q.Kind != economy.AskSettle {
		return nil
	}
	var paid, valued float64
	for _, stake := range stakes {
		paid += math.Abs(stake.Contribution)
		valued += math.Abs(stake.Marginal)
	}
	furthest := rounding
	for _, h := range r.seating.hosts {
		rest, known := r.search.ledger.recall(h.history, q)
		if !known {
			return nil
		}
		for _, seat := range h.seats {
			stake := stakes[r.search.slots[seat.agent]]
			rest.Contribution -= stake.Contribution
			rest.Marginal -= stake.Marginal
		}
		if off := max(math.Abs(rest.Contribution)/cmp.Or(paid, 1), math.Abs(rest.Marginal)/cmp.Or(valued, 1)); off > furthest {
			culprit, furthest = h, off
		}
	}
	return culprit
}
