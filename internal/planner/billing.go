package planner

import (
	"context"
	"errors"
	"slices"
	"time"

	"publicgood/internal/bus/cause"
	"publicgood/internal/messages"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
)

// debt is the bills of one stored result that have yet to be acknowledged.
type debt struct {
	entry  *journal.Entry
	result *result.Result
	rows   []int32 // each roster agent's row in the result, or settled
	left   int     // of rows
	others []int32 // the rows of unbilled agents that have left the roster since
}

const settled = -1

// debtOf returns what is owed of a stored result.
func (r *run) debtOf(entry *journal.Entry, stored *result.Result) *debt {
	d := &debt{entry: entry, result: stored, rows: slices.Repeat([]int32{settled}, len(r.Roster.Names))}
	all, unbilled := entry.Unbilled == len(stored.Agents), stored.Unbilled
	for row, bill := range stored.Agents {
		if !all {
			if len(unbilled) == 0 || unbilled[0] != bill.Name { // both are in the result's order
				continue
			}
			unbilled = unbilled[1:]
		}
		agent, known := row, row < len(r.Roster.Names) && r.Roster.Names[row] == bill.Name
		if !known {
			agent, known = r.Roster.Index(bill.Name)
		}
		if known {
			d.rows[agent] = int32(row)
			d.left++
		} else {
			d.others = append(d.others, int32(row))
		}
	}
	return d
}

// unbilled returns the names of the agents that are still owed a bill, in the result's order.
func (d *debt) unbilled() (names []string) {
	rows := slices.Clone(d.others)
	for _, row := range d.rows {
		if row != settled {
			rows = append(rows, row)
		}
	}
	slices.Sort(rows)
	for _, row := range rows {
		names = append(names, d.result.Agents[row].Name)
	}
	return names
}

func (d *debt) isOwed(agent int) bool { return d.rows[agent] != settled }

// task returns the barrier's task that delivers the bills to whichever hosts are seated.
func (d *debt) task(timeout time.Duration) task {
	owed := func(s seat) bool { return d.isOwed(int(s.agent)) }
	return task{
		timeout:  timeout,
		reply:    messages.Receipt,
		concerns: d.isOwed,
		unserved: func() bool { return false },
		excused:  func(h *host) bool { return h.done == 0 && !slices.ContainsFunc(h.seats, owed) },
		ask: func(h *host, offset int) messages.Message {
			dues := make([]messages.Due, 0, h.pageSize(offset))
			for _, s := range h.page(offset) {
				if owed(s) {
					bill := d.result.Agents[d.rows[s.agent]]
					dues = append(dues, messages.Due{Position: int(s.position), Contribution: bill.Contribution, Share: bill.Share, Charge: bill.Charge})
				}
			}
			m := messages.BillOf(d.result.Level, dues)
			m.Run = d.result.Run
			return m
		},
		take: func(h *host, receipt *messages.Message) (int, *messages.Fault) {
			for _, s := range h.page(receipt.Offset) {
				if owed(s) {
					d.rows[s.agent] = settled
					d.left--
				}
			}
			return messages.PageEnd(receipt.Offset, h.count), nil
		},
	}
}

// collect delivers the run's own bills, calling for hosts that are away, and
// says that the run is over. Its only error is journal.ErrDeposed.
func (r *run) collect(ctx context.Context, d *debt, timeout time.Duration) error {
	t := d.task(timeout)
	t.unserved = func() bool {
		for agent := 0; d.left > 0 && r.seating.vacant > 0 && agent < len(d.rows); agent++ {
			if d.isOwed(agent) && r.seating.byAgent[agent] == nil {
				return true
			}
		}
		return false
	}
	if err := r.await(ctx, t); errors.Is(err, journal.ErrDeposed) {
		return err
	}
	r.countAgents()
	// Hosts may leave at the end, so their receipts are stored first, with that message counted.
	d.result.Messages = r.countMessages()
	d.result.Messages.Sent++
	if err := r.saveBilling(ctx, d); err != nil {
		return err
	}
	r.announce(d.result.Status)
	return nil
}

func (r *run) saveBilling(ctx context.Context, d *debt) error {
	d.result.Unbilled = d.unbilled()
	ctx, cancel := outliving(ctx)
	defer cancel()
	err := r.Journal.SaveBilling(ctx, d.entry, d.result)
	if err != nil && !errors.Is(err, journal.ErrDeposed) {
		r.Log.Warn("could not store who has taken a bill; the same bills may be sent again", "error", cause.Explain(ctx, err))
		return nil
	}
	return err
}
