package agent

import (
	"context"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
)

// repeatWindow is how long after an answer a repeat of its question is dropped. Such
// a repeat was queued while the host worked, before the answer went out.
const repeatWindow = 5 * time.Millisecond

// answer answers a question: with sums for the whole group, or with rows for a page of it.
func (h *Host) answer(ctx context.Context, m *messages.Message) error {
	if h.runs.latest.dropped || h.group.hasLeftBy(m.Round) {
		return nil
	}
	if !h.briefing.covers(m.Turn) || h.briefing.known < h.group.Len() {
		h.reply(m.Turn, messages.Message{Kind: messages.Here})
		return nil
	}
	repeated := h.answered.Kind != "" && m.Sequence == h.answered.Sequence && m.Offset == h.answered.Offset
	if repeated && time.Since(h.answeredAt) < repeatWindow {
		return nil
	}
	if !repeated {
		if err := h.workOut(ctx, m); err != nil {
			return err
		}
	}
	h.answeredAt = time.Now()
	lost := h.group.losesReply(m.Run)
	if !lost {
		h.reply(m.Turn, h.answered)
	}
	return nil
}

func (h *Host) workOut(ctx context.Context, m *messages.Message) error {
	terms, members := h.briefing.terms, h.briefing.members
	question, from, to, fault := m.ReadPage(terms, h.group.Len())
	if fault != nil {
		return fault
	}

	start := time.Now()
	replies, err := h.group.respondentFor(terms).Respond(terms, members, question, from, to)
	if settlement, is := question.(economy.Settlement[economy.LindahlQuote]); is && err == nil && h.briefing.oldPlanner {
		err = h.group.Preferences.vouch(terms, members, settlement, from, replies)
	}
	if err != nil {
		return h.breakDown(m, h.group.locate(err))
	}
	h.Metrics.solveSeconds.Observe(time.Since(start).Seconds())
	h.answered.SetReplies(m.Kind, replies)
	h.answered.Turn = m.Turn

	if h.group.Slow() && from == 0 {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(h.group.network.delay):
		}
	}
	return nil
}
