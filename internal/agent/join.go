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
	members economy.Weighting
	known   int // how many of them the pages have told of

	oldPlanner bool // it speaks the first release, and says nothing of what it can do
}

// covers reports whether the briefing is by the planner of turn, for its run.
func (b *briefing) covers(turn messages.Turn) bool {
	return b.turn.Run == turn.Run && b.turn.Epoch == turn.Epoch
}

// greet answers a Call or a Who with a page of names.
func (h *Host) greet(m *messages.Message) {
	enlisted := h.briefing.covers(m.Turn) && h.briefing.turn.Sequence == m.Sequence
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
	if h.group.hasProgram() {
		mac.Write([]byte(h.Instance)) // the program may have changed with the restart
	}
	return hex.EncodeToString(mac.Sum(nil)[:16])
}

func (h *Host) takeTerms(m *messages.Message) error {
	terms, page, fault := m.ReadMembers(h.pageSize(m))
	if fault != nil {
		return fault
	}
	b := &h.briefing
	if !b.covers(m.Turn) {
		*b, h.answered = briefing{}, messages.Message{}
	}
	known := b.known
	switch {
	case m.Sequence < b.turn.Sequence: // overtaken by later terms
		return nil
	case m.Offset > known:
		h.reply(m.Turn, messages.Message{Kind: messages.Here})
		return nil
	}
	b.putPage(m.Offset, page, h.group.Len())

	// Only the last page shows which agents are in the run, and only they need suit it.
	ready := messages.Message{Kind: messages.Ready}
	if m.Offset+h.pageSize(m) == h.group.Len() {
		b.terms, b.oldPlanner = terms, len(m.Can) == 0
		traits, err := h.accept()
		if err != nil {
			b.known = m.Offset
			return h.decline(m, err)
		}
		if known < h.group.Len() {
			h.logJoining()
		}
		if traits != (economy.Traits{}) {
			ready.Traits = &traits
		}
	}
	b.turn = m.Turn
	h.reply(m.Turn, ready)
	return nil
}

// putPage adds a page to those before it, or replaces one, since an agent may have been dropped.
func (b *briefing) putPage(offset int, page economy.Weighting, agents int) {
	for i := range page.Weights {
		b.members.Set(offset+i, agents, &page, i)
	}
	b.known = max(b.known, offset+len(page.Weights))
}

// errOldPlanner is public, unlike other reasons for which a host declines.
var errOldPlanner = errors.New("it serves members in money, and the planner is of a release that knows only utilities: upgrade the planner")

func (h *Host) accept() (economy.Traits, error) {
	traits, err := h.group.Accept(h.briefing.terms, h.briefing.members)
	if err == nil && traits.InMoney > 0 && h.briefing.oldPlanner {
		err = errOldPlanner
	}
	return traits, err
}

func (h *Host) logJoining() {
	h.Log.Info("joined a run", "run", h.runs.latest.id)
	for _, disagreement := range h.group.records.Disagreements(h.briefing.terms) {
		h.Log.Warn(disagreement)
	}
	var outsiders []string
	for i, weight := range h.briefing.members.Weights {
		if weight == 0 && !h.group.isAbsent(i) {
			outsiders = append(outsiders, h.group.name(i))
		}
	}
	if len(outsiders) > 0 {
		h.Log.Warn("some agents are not on the planner's roster, or are absent or dropped there, and take no part", "agents", messages.Abridge(slices.Values(outsiders)))
	}
}

// decline turns down terms that the group does not suit. Those of the next run may be others.
func (h *Host) decline(m *messages.Message, err error) error {
	switch {
	case h.group.Preferences.model != nil && h.group.Preferences.model.broken.Load():
		return h.breakDown(m, err)
	case errors.Is(err, errOldPlanner):
		h.reply(m.Turn, messages.Faultf(messages.Unfit, "%v", err).Message(m.Turn, ""))
	default:
		h.excuse(m, messages.Unfit, "does not suit the "+string(h.briefing.terms.Outcome)+" outcome", err)
	}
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
	what := "preference"
	if h.briefing.terms.IsGame() {
		what = "behaviour or preference"
	}
	h.reply(m.Turn, messages.Faultf(code, "the %s of %s %s; its own log says why", what, who, publicReason).Message(m.Turn, ""))
}

// ErrUnfit means that an agent's preferences do not suit the terms of a Once host's run.
var ErrUnfit = errors.New("cannot take part on the planner's terms")

// meetTwin decides which of two live processes with one identity stays: the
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
