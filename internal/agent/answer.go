package agent

import (
	"context"
	"time"

	"publicgood/internal/messages"
)

// crossing is how soon after an answer a repeat of its question must have been
// sent before it, as are those that queue up while a slow host works.
const crossing = 5 * time.Millisecond

// answer answers a Quote for the whole group, or a Settle or Prices for a page of it.
func (h *Host) answer(ctx context.Context, m *messages.Message) error {
	if h.runs.latest.dropped {
		return nil
	}
	if !h.briefing.covers(m.Turn) || len(h.briefing.weights) < h.group.Len() {
		h.reply(m.Turn, messages.Message{Kind: messages.Here})
		return nil
	}
	repeated := h.answered.Kind != "" && m.Step == h.answered.Step && m.Offset == h.answered.Offset
	if repeated && time.Since(h.answeredAt) < crossing {
		return nil
	}
	if !repeated {
		if err := h.workOut(ctx, m); err != nil {
			return err
		}
	}
	h.answeredAt = time.Now()
	if h.group.loss == 0 || h.dice.Float64() >= h.group.loss {
		h.reply(m.Turn, h.answered)
	}
	return nil
}

func (h *Host) workOut(ctx context.Context, m *messages.Message) error {
	from, to := m.Offset, m.Offset+h.pageSize(m)
	if m.Kind == messages.Quote {
		from, to = 0, h.group.Len()
	}
	question, fault := m.ReadQuestion(h.briefing.terms.Outcome, to-from)
	if fault != nil {
		return fault
	}

	start := time.Now()
	replies, err := h.group.population.Respond(h.briefing.terms, h.briefing.weights, question, from, to)
	if err != nil {
		return h.breakDown(m, h.group.locate(err))
	}
	h.Metrics.solveSeconds.Observe(time.Since(start).Seconds())
	h.answered.SetReplies(question.Kind, replies)
	h.answered.Turn = m.Turn

	if h.group.delay > 0 && from == 0 {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(h.group.delay):
		}
	}
	return nil
}
