package tally

import (
	"math"
	"runtime"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/numeric"
	"publicgood/internal/planner/roster"
	"publicgood/internal/rule/search"
)

// Poll gathers the replies to one question. It is a barrier.Request.
type Poll struct {
	tally    *Tally
	question economy.Question
	shape    economy.Shape
	wire     messages.Question
	common   messages.Message // every page, unless the question has personal figures
	check    func(row []float64, agents int) *messages.Fault
	unasked  []*roster.Host
	rows     economy.Replies // by slot, if the question asks for each agent's own
}

// Open begins to gather the replies to q. A host that lacks its kind of question
// is left out of a check. In a round, such a host causes a *roster.UnfitError.
func (t *Tally) Open(q search.Query) (*Poll, error) {
	wire := messages.QuestionOf(q.Question)
	r := &Poll{tally: t, question: q.Question, shape: q.Question.Shape(), wire: wire, check: wire.RowCheck(t.terms)}
	if wire.Personal == nil {
		r.common = wire.Ask()
	}
	if r.shape.PerAgent {
		r.rows = newRows(r.shape, t.roster.Remaining())
	}
	needs := wire.Needs()
	for i := range t.hosts {
		h := &t.hosts[i]
		h.unasked = h.Lacks(needs) != nil
		if h.unasked && q.Purpose == search.Round {
			return nil, t.roster.Require(h.Host, needs)
		} else if h.unasked {
			r.unasked = append(r.unasked, h.Host)
			r.leaveOut(h)
		}
	}
	return r, nil
}

// newRows makes room for the replies of so many agents. Before a large allocation it runs
// the collector, so that the new rows reuse the memory of the last round's.
func newRows(shape economy.Shape, agents int) economy.Replies {
	const manyRows = 1 << 19 // 12 MB, beside which a collection takes little time
	if shape.RowsFrom(agents) >= manyRows {
		runtime.GC()
	}
	return economy.NewReplies(shape, agents)
}

// GoOnWithout gives up on the replies of silent hosts to an optional question, even on the pages that came.
func (r *Poll) GoOnWithout(silent []*roster.Host) {
	for _, h := range silent {
		r.leaveOut(r.tally.byHost[h])
	}
}

// leaveOut marks the rows of a host as unknown.
func (r *Poll) leaveOut(h *record) {
	unknown := slices.Repeat([]float64{math.NaN()}, r.shape.Rows*r.shape.Width)
	if !r.shape.PerAgent {
		copy(r.sumsOf(h).Numbers, unknown)
		return
	}
	for _, seat := range h.Seats {
		copy(r.rowsOf(seat).Numbers, unknown)
	}
}

// rowsOf returns the place for one agent's rows.
func (r *Poll) rowsOf(seat roster.Seat) economy.Replies {
	return r.rows.Slice(r.tally.slot(seat)*r.shape.Rows, r.shape.Rows)
}

// sumsOf returns the place for one host's sums, which it reuses from round to round.
func (r *Poll) sumsOf(h *record) economy.Replies {
	size := r.shape.Rows * r.shape.Width
	h.sums = economy.Replies{Width: r.shape.Width, Numbers: slices.Grow(h.sums.Numbers[:0], size)[:size]}
	return h.sums
}

// Unasked returns the hosts that are left out because they lack the kind of question.
func (r *Poll) Unasked() []*roster.Host { return r.unasked }

// Concerns reports whether an agent's host is asked. One that came after New is not.
func (r *Poll) Concerns(agent int) bool {
	h := r.tally.byHost[r.tally.roster.HostOf(agent)]
	return h != nil && !h.unasked
}

// Common returns the question, and whether every host may be asked it at once.
func (r *Poll) Common() (messages.Message, bool) {
	return r.common, r.wire.Personal == nil && r.unasked == nil
}

// Page returns the question for the page of h that starts at offset.
func (r *Poll) Page(h *roster.Host, offset int) messages.Message {
	if r.wire.Personal == nil {
		return r.common
	}
	page, end := r.wire, messages.PageEndOf(r.shape, offset, h.Count)
	page.Personal = nil
	for _, bySlot := range r.wire.Personal {
		byPosition := make([]float64, end-offset)
		for _, seat := range h.Page(offset, end) {
			byPosition[int(seat.Position)-offset] = bySlot[r.tally.slot(seat)]
		}
		page.Personal = append(page.Personal, byPosition)
	}
	return page.Ask()
}

// Reply returns the kind of the replies.
func (r *Poll) Reply() messages.Kind { return messages.ReplyTo(r.wire.Kind) }

// Take keeps a page's rows. After a fault the page is asked for again, and
// whatever was kept of it is replaced.
func (r *Poll) Take(h *roster.Host, reply *messages.Message) (next int, _ *messages.Fault) {
	end := messages.PageEndOf(r.shape, reply.Offset, h.Count)
	body, fault := reply.ReadRows(r.wire.Kind, r.shape.RowsFrom(end-reply.Offset))
	if fault != nil {
		return 0, fault
	}
	if !r.shape.PerAgent {
		return end, r.keep(r.sumsOf(r.tally.byHost[h]), body, 0, h.Seats)
	}
	seats := h.Page(reply.Offset, end)
	for i, seat := range seats {
		first := (int(seat.Position) - reply.Offset) * r.shape.Rows
		if fault := r.keep(r.rowsOf(seat), body, first, seats[i:i+1]); fault != nil {
			return 0, fault
		}
	}
	return end, nil
}

// keep checks and copies the rows of body that start at first, each of which stands for the agents in these seats.
func (r *Poll) keep(into, body economy.Replies, first int, seats []roster.Seat) *messages.Fault {
	check := func(row []float64) *messages.Fault { return r.check(row, len(seats)) }
	if r.wire.Kind == messages.Ballot && r.tally.roster.Votes != nil {
		votes := r.tally.votesOf(seats)
		check = func(row []float64) *messages.Fault { return messages.VotesCheck(row, votes) }
	}
	for i := range r.shape.Rows {
		row := body.Row(first + i)
		if fault := check(row); fault != nil {
			return fault
		}
		copy(into.Row(i), row)
	}
	return nil
}

// Close returns the replies, once every host has given its own but the silent,
// for which CanReuse must hold. Its error names a host whose answers are impossible.
func (r *Poll) Close(silent []*roster.Host) (economy.Replies, error) {
	r.standIn(silent)
	if err := r.audit(); err != nil || r.shape.PerAgent {
		return r.rows, err
	}

	// Adding up only now, in the roster's order, keeps the order of arrival out of the last bit.
	totals := economy.NewReplies(r.shape, 0)
	sums := make([]numeric.Sum, len(totals.Numbers))
	for _, h := range r.tally.hosts {
		for i, number := range h.sums.Numbers {
			sums[i].Add(number)
		}
	}
	for i := range sums {
		totals.Numbers[i] = economy.Saturate(sums[i].Value())
	}
	return totals, nil
}
