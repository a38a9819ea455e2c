package tally

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Recall answers a settlement from what the hosts said before, without asking
// them. They gave sums, so this works only where each serves one agent.
func (t *Tally) Recall(q economy.Question) (_ economy.Replies, known bool) {
	if len(t.hosts) != t.roster.Remaining() {
		return economy.Replies{}, false
	}
	replies := economy.NewReplies(q.Shape(), len(t.hosts))
	for i, h := range t.hosts {
		stake, known := t.recallStake(i, q)
		if !known {
			return economy.Replies{}, false
		}
		stake.Write(replies.Row(t.slot(h.Seats[0])))
	}
	return replies, true
}

// recallStake works out the sum of the stakes of the host with this index, if q is a settlement
// of quotes that the host has answered. The leeway is right only for a host of one agent.
func (t *Tally) recallStake(host int, q economy.Question) (_ economy.Stake, known bool) {
	switch q := q.(type) {
	case economy.Settlement[economy.WelfareQuote]:
		return t.welfare.blend(host, q)
	case economy.Settlement[economy.LindahlQuote]:
		return t.lindahl.blend(host, q)
	}
	return economy.Stake{}, false
}

// blend does for a host's recorded answers what an agent does for its own in a settlement.
func (h *history[Q, A]) blend(host int, q economy.Settlement[Q]) (stake economy.Stake, known bool) {
	var paid []float64
	for _, blend := range q.Blends {
		i := len(h.quotes) - 1
		for i >= 0 && (h.quotes[i] != blend.Quote || h.floors[i] != q.Floor) {
			i--
		}
		if i < 0 {
			return stake, false
		}
		answer := h.answers[host][i].Stake()
		stake.Contribution += blend.Pay * answer.Contribution
		stake.PersonalPrice += blend.Value * answer.PersonalPrice
		if blend.Pay != 0 {
			paid = append(paid, answer.Contribution)
		}
	}
	if len(paid) > 0 {
		stake.Leeway = slices.Max(paid) - slices.Min(paid)
	}
	return stake, true
}

// Blame explains why a search found the replies impossible. After a settlement it
// names the host whose stakes are furthest from its answers to the same quotes.
func (r *Poll) Blame(err error) error {
	if settlement, is := r.question.(economy.Asking[economy.Stake]); is {
		if h := r.furthestFromItsAnswers(economy.AnswersTo(settlement, r.rows)); h != nil {
			return r.tally.blame(h, err)
		}
	}
	return fmt.Errorf("the agents' answers are impossible: %w", err)
}

// furthestFromItsAnswers returns the host whose agents' stakes differ most from what its summed
// answers imply. It returns nil if rounding explains every difference, or the answers are not known.
func (r *Poll) furthestFromItsAnswers(stakes economy.Answers[economy.Stake]) (culprit *record) {
	var paid, valued float64
	for _, stake := range stakes.All() {
		paid += math.Abs(stake.Contribution)
		valued += math.Abs(stake.PersonalPrice)
	}
	t, furthest := r.tally, numeric.SumNoise
	for i := range t.hosts {
		rest, known := t.recallStake(i, r.question)
		if !known {
			return nil
		}
		for _, seat := range t.hosts[i].Seats {
			stake := stakes.At(t.slot(seat))
			rest.Contribution -= stake.Contribution
			rest.PersonalPrice -= stake.PersonalPrice
		}
		off := max(math.Abs(rest.Contribution)/cmp.Or(paid, 1), math.Abs(rest.PersonalPrice)/cmp.Or(valued, 1))
		if off > furthest {
			culprit, furthest = &t.hosts[i], off
		}
	}
	return culprit
}
