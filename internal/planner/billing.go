package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"publicgood/internal/journal"
	"publicgood/internal/messages"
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

// task returns the barrier's task that delivers the bills to whichever hosts are seated.
func (d *debt) task(timeout time.Duration) task {
	owed := func(s seat) bool { return d.rows[s.agent] != settled }
	return task{
		timeout:  timeout,
		reply:    messages.Receipt,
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
			if d.rows[agent] != settled && r.seating.byAgent[agent] == nil {
				return true
			}
		}
		return false
	}
	if err := r.await(ctx, t); errors.Is(err, journal.ErrDeposed) {
		return err
	}
	r.countAgents()
	r.announce(d.result.Status)
	d.result.Messages = r.countMessages()
	return r.saveBilling(ctx, d)
}

func (r *run) saveBilling(ctx context.Context, d *debt) error {
	d.result.Unbilled = d.unbilled()
	ctx, cancel := outliving(ctx)
	defer cancel()
	err := r.Journal.SaveBilling(ctx, d.entry, d.result)
	if err != nil && !errors.Is(err, journal.ErrDeposed) {
		r.Log.Warn("could not store who has taken a bill; the same bills may be sent again", "error", err)
		return nil
	}
	return err
}

// payOldDebts gives the hosts of this run the bills that they missed in earlier ones.
func (r *run) payOldDebts(ctx context.Context) error {
	if r.debtsPaid {
		return nil
	}
	r.debtsPaid = true
	entries, err := r.Journal.Debts(ctx)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		outcome, err := r.Journal.Outcome(ctx, entry)
		if errors.Is(err, journal.ErrUnreadable) {
			r.Log.Error("cannot deliver the bills of an earlier run", "error", err)
			continue
		} else if err != nil {
			return err
		}
		d := r.debtOf(&entry, outcome.Result)
		if d.left == 0 {
			continue
		}
		r.Log.Info("delivering the bills of an earlier run", "run", entry.Run, "agents", d.left)
		t := d.task(r.Barrier.Timeout)
		t.needsTerms = true
		if err := r.await(ctx, t); err != nil && !errors.Is(err, errSilence) {
			return err
		}
		if err := r.saveBilling(ctx, d); err != nil {
			return err
		}
	}
	if r.seating.changed {
		return errRegrouped
	}
	return nil
}

// Bill waits for the lead and delivers every stored bill that is still owed,
// giving agents the join timeout to come for each run's. It starts no run, and
// returns how many bills it delivered and who is still without one.
func (p *Planner) Bill(ctx context.Context, problem Problem) (delivered int, unbilled []string, err error) {
	defer p.resign(ctx)
	if _, err := p.lead(ctx); err != nil {
		return 0, nil, err
	}
	entries, err := p.Journal.Debts(ctx)
	if err != nil {
		return 0, nil, err
	}
	for _, entry := range entries {
		r := p.newRun(problem)
		outcome, err := p.Journal.Outcome(ctx, entry)
		if err != nil {
			return delivered, unbilled, fmt.Errorf("run %s: %w", entry.Run, err)
		}
		r.entry = entry
		r.carryMessages(outcome.Result.Messages)
		if err := r.collect(ctx, r.debtOf(&r.entry, outcome.Result), r.Barrier.JoinTimeout); err != nil {
			return delivered, unbilled, err
		}
		delivered += entry.Unbilled - len(outcome.Result.Unbilled)
		unbilled = append(unbilled, outcome.Result.Unbilled...)
	}
	return delivered, unbilled, ctx.Err()
}
