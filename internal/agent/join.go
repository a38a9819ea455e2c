package agent

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
)

// briefing is what the planner has told the host about the current run.
type briefing struct {
	turn    messages.Turn // of the last page of terms
	terms   economy.Terms
	weights []float64 // as far as they have come
}

// covers reports whether the briefing is by the planner of turn, for its run.
func (b *briefing) covers(turn messages.Turn) bool {
	return b.turn.Run == turn.Run && b.turn.Epoch == turn.Epoch
}

// greet answers a Call or a Who with a page of names.
func (h *Host) greet(m *messages.Message) {
	enlisted := h.briefing.covers(m.Turn) && h.briefing.turn.Step == m.Step
	if m.Kind == messages.Call && (enlisted || h.runs.latest.dropped) {
		return
	}
	h.reply(m.Turn, messages.Message{
		Kind:        messages.Hello,
		Count:       h.group.Len(),
		Names:       messages.NamePage(h.group.namesFrom(m.Offset)),
		Fingerprint: h.fingerprint(m.Run),
		Can:         messages.Abilities(),
	})
}

// fingerprint changes when the group's preferences do. It differs from run to
// run, so it tells the planner nothing else.
func (h *Host) fingerprint(run string) string {
	mac := hmac.New(sha256.New, h.Secret)
	mac.Write([]byte(run))
	mac.Write(h.group.digest)
	if h.group.model != nil {
		mac.Write([]byte(h.Instance)) // the program may have changed with the restart
	}
	return hex.EncodeToString(mac.Sum(nil)[:16])
}

func (h *Host) takeTerms(m *messages.Message) error {
	terms, fault := m.ReadTerms(h.pageSize(m))
	if fault != nil {
		return fault
	}
	if !h.briefing.covers(m.Turn) {
		h.briefing, h.answered = briefing{weights: h.briefing.weights[:0]}, messages.Message{}
	}
	b := &h.briefing
	switch {
	case m.Step < b.turn.Step: // overtaken by later terms
		return nil
	case m.Offset > len(b.weights):
		h.reply(m.Turn, messages.Message{Kind: messages.Here})
		return nil
	case m.Offset < len(b.weights): // one of the host's agents may have been dropped since
		copy(b.weights[m.Offset:], m.Numbers)
	default:
		if err := h.group.Check(terms); err != nil {
			return h.decline(m, terms, err)
		}
		b.terms = terms
		b.weights = append(slices.Grow(b.weights, h.group.Len()-len(b.weights)), m.Numbers...)
		if len(b.weights) == h.group.Len() {
			h.join()
		}
	}
	b.turn = m.Turn
	h.reply(m.Turn, messages.Message{Kind: messages.Ready})
	return nil
}

func (h *Host) join() {
	h.Log.Info("joined a run", "run", h.runs.latest.id)
	var outsiders []string
	for i, weight := range h.briefing.weights {
		if weight == 0 {
			outsiders = append(outsiders, h.group.name(i))
		}
	}
	if len(outsiders) > 0 {
		h.Log.Warn("some agents are not on the planner's roster, or were dropped, and take no part", "agents", messages.Abridge(slices.Values(outsiders)))
	}
}

// decline turns down terms that a utility does not suit. Those of the next run may be others.
func (h *Host) decline(m *messages.Message, terms economy.Terms, err error) error {
	if h.group.model != nil && h.group.model.broken.Load() {
		return h.breakDown(m, err)
	}
	h.excuse(m, messages.Unfit, "does not suit the "+string(terms.Outcome)+" outcome", err)
	if h.Once {
		return fmt.Errorf("%w: %w", ErrUnfit, err)
	}
	h.Log.Error(ErrUnfit.Error()+"; waiting for the next run", "run", m.Run, "error", err)
	return nil
}

// breakDown ends the host's service, so that it can be restarted.
func (h *Host) breakDown(m *messages.Message, err error) error {
	h.excuse(m, messages.Broken, "could not be evaluated", err)
	return err
}

// excuse tells the planner which agent cannot go on, and keeps the private reason to ourselves.
func (h *Host) excuse(m *messages.Message, code messages.Code, publicReason string, err error) {
	who := h.group.String()
	var member *MemberError
	if errors.As(err, &member) {
		who = fmt.Sprintf("%q", member.Name)
	}
	h.reply(m.Turn, messages.Faultf(code, "the utility of %s %s; its own log says why", who, publicReason).Message(m.Turn, ""))
}

// ErrUnfit means that an agent's preferences do not suit the terms of a Once host's run.
var ErrUnfit = errors.New("cannot take part on the planner's terms")

// meetTwin settles which of two live processes with one identity stays: the
// older. Only an answer to its own announcement makes a host leave, because an
// announcement may be the last word of a process that has since died.
func (h *Host) meetTwin(m *messages.Message) error {
	switch {
	case m.Kind == messages.Error && m.Code == messages.Duplicate && m.Instance == h.Instance:
		return fmt.Errorf("another live agentd already serves %s", h.group.String())
	case m.Kind == messages.Here && m.Instance > h.Instance:
		_ = h.publish(h.own.twin, messages.Message{Kind: messages.Error, Code: messages.Duplicate, Instance: m.Instance})
	case m.Kind == messages.Here && m.Instance < h.Instance:
		_ = h.publish(h.own.twin, messages.Message{Kind: messages.Here})
	}
	return nil
}

func (h *Host) pageSize(m *messages.Message) int {
	return messages.PageEnd(m.Offset, h.group.Len()) - m.Offset
}
