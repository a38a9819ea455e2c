package tally

import (
	"math"
	"runtime"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/numeric"
	"publicgood/internal/planner/roster"
)

// Poll gathers the replies to one question. It is a barrier.Request.
type Poll struct {
	tally    *Tally
	question economy.Question
	common   messages.Message // every page, unless the question has personal figures
	check    func(row economy.Row, agents int) *messages.Fault
	unasked  []*roster.Host
	rows     economy.Replies // by slot, unless the question is summed
}

// Open begins to gather the replies to q. A host that lacks its kind is left out
// of a check, and otherwise a *roster.UnfitError.
func (t *Tally) Open(q economy.Question) (*Poll, error) {
	r := &Poll{tally: t, question: q, check: messages.RowCheck(q, t.terms)}
	if q.Personal == nil {
		r.common = messages.Ask(q)
	}
	if !q.Summed() {
		r.rows = newRows(t.roster.Remaining() * q.Rows())
	}
	needs := messages.Needs(q.Kind)
	for i := range t.hosts {
		h := &t.hosts[i]
		h.unasked = h.Lacks(needs) != nil
		if h.unasked && !q.Check {
			return nil, t.roster.Require(h.Host, needs)
		} else if h.unasked {
			r.leaveOut(h)
		}
	}
	return r, nil
}

// newRows lets many rows take the place of an earlier round's, which the collector would free too late.
func newRows(count int) economy.Replies {
	if count >= 1<<19 {
		runtime.GC()
	}
	return make(economy.Replies, count)
}

func (r *Poll) leaveOut(h *record) {
	r.unasked = append(r.unasked, h.Host)
	unknown := slices.Repeat(economy.Replies{{math.NaN(), math.NaN(), math.NaN()}}, r.question.Rows())
	if r.question.Summed() {
		h.sums = unknown
		return
	}
	for _, seat := range h.Seats {
		copy(r.rowsOf(seat), unknown)
	}
}

// rowsOf returns the place of one agent's rows.
func (r *Poll) rowsOf(seat roster.Seat) economy.Replies {
	n := r.question.Rows()
	return r.rows[r.tally.slot(seat)*n:][:n]
}

// Unasked returns the hosts that are left out.
func (r *Poll) Unasked() []*roster.Host { return r.unasked }

// Concerns reports whether an agent's host is asked. One that came after New is not.
func (r *Poll) Concerns(agent int) bool {
	h := r.tally.byHost[r.tally.roster.HostOf(agent)]
	return h != nil && !h.unasked
}

// Common returns the question, and whether every host may be asked it at once.
func (r *Poll) Common() (messages.Message, bool) {
	return r.common, r.question.Personal == nil && r.unasked == nil
}

// Page returns the question for the page of h that starts at offset.
func (r *Poll) Page(h *roster.Host, offset int) messages.Message {
	if r.question.Personal == nil {
		return r.common
	}
	page, end := r.question, messages.PageEndOf(r.question, offset, h.Count)
	page.Personal = make([]float64, end-offset)
	for _, seat := range h.Page(offset, end) {
		page.Personal[int(seat.Position)-offset] = r.question.Personal[r.tally.slot(seat)]
	}
	return messages.Ask(page)
}

// Reply returns the kind of the replies.
func (r *Poll) Reply() messages.Kind { return messages.ReplyTo(r.question.Kind) }

// Take keeps a page's rows. After a fault the page is asked for again, and
// whatever was kept of it is replaced.
func (r *Poll) Take(h *roster.Host, reply *messages.Message) (next int, _ *messages.Fault) {
	if r.question.Summed() {
		known := r.tally.byHost[h]
		known.sums = slices.Grow(known.sums[:0], r.question.Rows())[:r.question.Rows()]
		body, fault := reply.ReadRows(len(known.sums))
		if fault != nil {
			return 0, fault
		}
		return h.Count, r.keep(known.sums, body, 0, len(h.Seats))
	}

	end, n := messages.PageEndOf(r.question, reply.Offset, h.Count), r.question.Rows()
	body, fault := reply.ReadRows((end - reply.Offset) * n)
	if fault != nil {
		return 0, fault
	}
	for _, seat := range h.Page(reply.Offset, end) {
		if fault := r.keep(r.rowsOf(seat), body, (int(seat.Position)-reply.Offset)*n, 1); fault != nil {
			return 0, fault
		}
	}
	return end, nil
}

// keep fills rows from those of body that start at first, each of which stands for so many agents.
func (r *Poll) keep(rows economy.Replies, body messages.Body, first, agents int) *messages.Fault {
	for i := range rows {
		rows[i] = body.Row(first + i)
		if fault := r.check(rows[i], agents); fault != nil {
			return fault
		}
	}
	return nil
}

// CanReuse reports whether every host has an old answer that could stand in for its reply.
func (r *Poll) CanReuse() bool {
	return r.question.Kind == economy.AskPrices && r.tally.demands != nil
}

// Close returns the replies, once every host has given its own but the silent,
// for which CanReuse must hold. Its error names a host whose answers are impossible.
func (r *Poll) Close(silent []*roster.Host) (_ economy.Replies, err error) {
	switch r.question.Kind {
	case economy.AskQuote:
		err = r.tally.auditAnswers(r.question)
	case economy.AskPrices:
		err = r.auditDemands(silent)
	default: // nothing that a host said before limits its other answers
	}
	if err != nil || !r.question.Summed() {
		return r.rows, err
	}

	// Adding up only now, in the roster's order, keeps the order of arrival out of the last bit.
	sums := make([][3]numeric.Sum, r.question.Rows())
	for _, h := range r.tally.hosts {
		for i, row := range h.sums {
			for j, figure := range row {
				sums[i][j].Add(figure)
			}
		}
	}
	replies := make(economy.Replies, len(sums))
	for i := range sums {
		for j := range sums[i] {
			replies[i][j] = economy.Saturate(sums[i][j].Value())
		}
	}
	return replies, nil
}
