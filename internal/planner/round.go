package planner

import (
	"context"
	"errors"
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/rule/audit"
	"publicgood/internal/scenario"
)

// gather takes a question to every host. fresh is false if old answers stand in for some.
func (r *run) gather(ctx context.Context, q economy.Question) (replies economy.Replies, fresh bool, err error) {
	switch q.Kind {
	case economy.AskQuote:
		answers, err := r.gatherSums(ctx, q)
		return economy.RepliesOf(answers...), true, err
	case economy.AskSettle:
		stakes, err := r.gatherStakes(ctx, q)
		return economy.RepliesOf(stakes...), true, err
	}
	demands, fresh, err := r.gatherDemands(ctx, q)
	return economy.RepliesOf(demands...), fresh, err
}

// round runs the barrier of a round, and learns from how long it took.
func (r *run) round(ctx context.Context, t task) error {
	t.timeout, t.needsTerms = r.Barrier.Timeout, true
	err := r.await(ctx, t)
	r.roundTime = learn(r.roundTime, r.barrier.slowest)
	if errors.Is(err, errSilence) {
		r.Metrics.timeouts.Inc()
	}
	return err
}

func (r *run) gatherSums(ctx context.Context, q economy.Question) ([]economy.Answer, error) {
	request := messages.Ask(q)
	err := r.round(ctx, task{
		reply:  messages.Answer,
		common: true,
		ask:    func(*host, int) messages.Message { return request },
		take: func(h *host, reply *messages.Message) (int, *messages.Fault) {
			rows, fault := reply.ReadRows(len(q.Quotes))
			for i := 0; fault == nil && i < len(q.Quotes); i++ {
				fault = checkFloor(rows.Row(i).Answer().Contribution, q.Floor*float64(len(h.seats)))
			}
			h.sums = append(h.sums[:0], rows...)
			return h.count, fault
		},
	})
	if err != nil {
		return nil, err
	}

	// Adding up only now, in the seating's order, keeps the order of arrival out of the last bit.
	r.search.ledger.add(q)
	sums := make([]economy.AnswerSum, len(q.Quotes))
	for _, h := range r.seating.hosts {
		if err := r.search.ledger.audit(r.Terms.Outcome, &h.history, h.sums); err != nil {
			return nil, r.blame(h, err)
		}
		for i := range sums {
			sums[i].Add(h.sums.Row(i).Answer())
		}
	}
	answers := make([]economy.Answer, len(sums))
	for i := range sums {
		answers[i] = sums[i].Value()
	}
	return answers, nil
}

func (r *run) gatherStakes(ctx context.Context, q economy.Question) ([]economy.Stake, error) {
	request := messages.Ask(q)
	stakes := make([]economy.Stake, r.seating.remaining)
	return stakes, r.round(ctx, task{
		reply:  messages.Stakes,
		common: true,
		ask:    func(*host, int) messages.Message { return request },
		take: r.takePage(
			func(rows messages.Body, row int) *messages.Fault {
				if rows.Row(row).Stake().Leeway < 0 {
					return messages.Faultf(messages.OutOfRange, "a leeway is negative")
				}
				return nil
			},
			func(rows messages.Body, row int, slot int32) { stakes[slot] = rows.Row(row).Stake() },
		),
	})
}

func (r *run) gatherDemands(ctx context.Context, q economy.Question) (_ []economy.Demand, fresh bool, _ error) {
	s := r.search
	first := s.audited == nil
	if first {
		s.demands, s.audited = make([]economy.Demand, len(q.Personal)), make([]audit.DemandAt, len(q.Personal))
	}
	err := r.round(ctx, task{
		reply: messages.Demands,
		ask: func(h *host, offset int) messages.Message {
			page := economy.Question{Kind: economy.AskPrices, Floor: q.Floor, Price: q.Price, Personal: make([]float64, h.pageSize(offset))}
			for _, seat := range h.page(offset) {
				page.Personal[int(seat.position)-offset] = q.Personal[s.slots[seat.agent]]
			}
			return messages.Ask(page)
		},
		take: r.takePage(
			func(rows messages.Body, row int) *messages.Fault {
				if level := rows.Row(row).Demand().Level; level < 0 || level > r.Terms.MaxLevel {
					return messages.Faultf(messages.OutOfRange, "a level is outside 0 to %g", r.Terms.MaxLevel)
				}
				return checkFloor(rows.Row(row).Demand().Contribution, q.Floor)
			},
			func(rows messages.Body, row int, slot int32) { s.demands[slot] = rows.Row(row).Demand() },
		),
	})
	fresh = err == nil
	if errors.Is(err, errSilence) && !first && r.mayReuse() {
		err = nil
	}
	if err != nil {
		if first {
			s.audited = nil
		}
		return nil, false, err
	}

	for _, h := range r.seating.hosts {
		if h.owes {
			h.stale++
			continue
		}
		h.stale = 0
		for _, seat := range h.seats {
			slot := s.slots[seat.agent]
			now := audit.DemandAt{Price: q.Price, Personal: q.Personal[slot], Floor: q.Floor, Demand: s.demands[slot]}
			if !first {
				if err := audit.Demands(s.audited[slot], now); err != nil {
					return nil, false, r.blame(h, err)
				}
			}
			s.audited[slot] = now
		}
	}
	return s.demands, fresh, nil
}

func (r *run) mayReuse() bool {
	for _, h := range r.seating.hosts {
		if h.owes && h.stale >= r.Barrier.MaxStale {
			return false
		}
	}
	return r.Barrier.OnTimeout == scenario.Reuse
}

// takePage returns a task's take for answers with a row for each agent. It keeps
// none of a page's rows unless all pass the check.
func (r *run) takePage(
	check func(rows messages.Body, row int) *messages.Fault,
	keep func(rows messages.Body, row int, slot int32),
) func(*host, *messages.Message) (int, *messages.Fault) {
	return func(h *host, reply *messages.Message) (int, *messages.Fault) {
		rows, fault := reply.ReadRows(h.pageSize(reply.Offset))
		seats := h.page(reply.Offset)
		for i := 0; fault == nil && i < len(seats); i++ {
			fault = check(rows, int(seats[i].position)-reply.Offset)
		}
		if fault != nil {
			return 0, fault
		}
		for _, seat := range seats {
			keep(rows, int(seat.position)-reply.Offset, r.search.slots[seat.agent])
		}
		return messages.PageEnd(reply.Offset, h.count), nil
	}
}

// rounding is the relative error that a host's sums are forgiven.
const rounding = 1e-9

func checkFloor(contribution, floor float64) *messages.Fault {
	if contribution < floor-rounding*math.Abs(floor) {
		return messages.Faultf(messages.OutOfRange, "a contribution is below the floor")
	}
	return nil
}
