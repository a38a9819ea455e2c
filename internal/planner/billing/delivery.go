// Package billing delivers the bills of stored results, and keeps count of who
// has acknowledged one. A bill stays owed, across runs, until its host has.
package billing

import (
	"slices"

	"publicgood/internal/messages"
	"publicgood/internal/planner/journal"
	"publicgood/internal/planner/roster"
	"publicgood/internal/result"
)

// Delivery is the bills of one stored result that have yet to be acknowledged.
// It is a barrier.Request.
type Delivery struct {
	// Inherited is set if an earlier planner decided the run, and no other run will
	// follow. A host that was started for it may then have no bill to wait for.
	Inherited bool

	entry  *journal.Entry
	result *result.Result
	roster *roster.Roster
	needs  []string // the abilities that it takes to read these bills

	rows      []int32 // by agent: its row in the result, or acknowledged
	gone      []int32 // the rows of unbilled agents that have left the roster since
	delivered int
	skipped   map[*roster.Host]bool
	dues      []messages.Due // reused for each page
}

const acknowledged = -1

// NewDelivery returns what is owed of a stored result, to the agents of today's roster.
func NewDelivery(entry *journal.Entry, stored *result.Result, r *roster.Roster) *Delivery {
	d := &Delivery{entry: entry, result: stored, roster: r, rows: slices.Repeat([]int32{acknowledged}, r.Names.Len())}
	if stored.Agents.Taxes.Known() {
		d.needs = messages.NeedsOfOutcome(stored.Outcome)
	}
	all, unbilled := entry.Unbilled == stored.RecipientCount(), stored.Unbilled
	for row, name := range stored.Recipients() {
		if !all {
			if len(unbilled) == 0 || unbilled[0] != name { // both are in the result's order
				continue
			}
			unbilled = unbilled[1:]
		}
		if agent, known := r.IndexNear(name, row); known {
			d.rows[agent] = int32(row)
		} else {
			d.gone = append(d.gone, int32(row))
		}
	}
	return d
}

// Unbilled returns the names of the agents that are still owed a bill, in the result's order.
func (d *Delivery) Unbilled() (names []string) {
	rows := slices.Clone(d.gone)
	for _, row := range d.rows {
		if row != acknowledged {
			rows = append(rows, row)
		}
	}
	slices.Sort(rows)
	for _, row := range rows {
		names = append(names, d.result.Agents.Names.At(int(row)))
	}
	return names
}

// Concerns reports whether an agent is owed a bill that its host, if it has one, can be sent.
func (d *Delivery) Concerns(agent int) bool {
	if d.rows[agent] == acknowledged {
		return false
	}
	h := d.roster.HostOf(agent)
	return h == nil || !d.skipped[h] && h.Lacks(d.needs) == nil
}

// Common returns false, since a bill is private to its host.
func (*Delivery) Common() (messages.Message, bool) { return messages.Message{}, false }

// Page returns the bills that are owed on the page of h that starts at offset. A host that cannot read the
// amounts due gets the rest of each bill.
func (d *Delivery) Page(h *roster.Host, offset int) messages.Message {
	d.dues = d.dues[:0]
	withDues := readsDues(h)
	for _, seat := range h.Page(offset, messages.PageEnd(offset, h.Count)) {
		if row := d.rows[seat.Agent]; row != acknowledged {
			bill := d.result.Agents.At(int(row))
			if !withDues {
				bill.Due = nil
			}
			d.dues = append(d.dues, messages.Due{
				Position: int(seat.Position), Contribution: bill.Contribution, Share: bill.Share, Charge: bill.Charge,
				Tax: bill.Tax, Rounded: bill.Due,
			})
		}
	}
	m := messages.BillOf(d.result.Level, d.dues)
	m.Run, m.Option = d.result.Run, d.result.Option
	m.Cost, m.Currency = d.result.Cost, d.result.Settings.Words.Currency
	return m
}

// readsDues reports whether a host has said that it can read the amounts due.
func readsDues(h *roster.Host) bool { return h.Lacks([]string{messages.CanReadDues}) == nil }

// Reply returns the kind that acknowledges a page.
func (*Delivery) Reply() messages.Kind { return messages.Receipt }

// Take marks the bills of a page as delivered.
func (d *Delivery) Take(h *roster.Host, receipt *messages.Message) (next int, _ *messages.Fault) {
	end := messages.PageEnd(receipt.Offset, h.Count)
	for _, seat := range h.Page(receipt.Offset, end) {
		if d.rows[seat.Agent] != acknowledged {
			d.rows[seat.Agent] = acknowledged
			d.delivered++
		}
	}
	return end, nil
}
