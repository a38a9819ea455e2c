package planner

import (
	"context"
	"errors"
	"fmt"

	"publicgood/internal/planner/journal"
)

// payFirstComers keeps overdue bills from waiting for a roster that may never assemble.
func (r *run) payFirstComers(ctx context.Context) error {
	debts, err := r.Journal.Debts(ctx)
	if err != nil || len(debts) == 0 {
		return err
	}
	if err := r.join(ctx, min(r.Barrier.Timeout, r.Barrier.JoinTimeout)); !errors.Is(err, errSilence) {
		return err
	}
	return r.payOldDebts(ctx)
}

// payOldDebts gives the seated hosts the bills that they missed in earlier runs.
func (r *run) payOldDebts(ctx context.Context) error {
	entries, err := r.Journal.Debts(ctx)
	if err != nil {
		return err
	}
	deaf := map[*host]bool{} // so that a host which takes no bills costs one timeout, and not one for each run
	for _, entry := range entries {
		outcome, err := r.Journal.Ending(ctx, entry)
		if errors.Is(err, journal.ErrUnreadable) {
			r.Log.Error("cannot deliver the bills of an earlier run", "error", err)
			continue
		} else if err != nil {
			return err
		}
		if err := r.payOldDebt(ctx, r.debtOf(&entry, outcome.Result), deaf); err != nil {
			return err
		}
	}
	return nil
}

// payOldDebt leaves out the deaf hosts, and adds to them those that send no receipt.
func (r *run) payOldDebt(ctx context.Context, d *debt, deaf map[*host]bool) error {
	t := d.task(r.Barrier.Timeout)
	paid := t.excused
	t.needsTerms, t.excused = true, func(h *host) bool { return deaf[h] || paid(h) }
	if err := r.await(ctx, t); err != nil && !errors.Is(err, errSilence) {
		return err
	}
	for _, h := range r.seating.hosts {
		if h.owes {
			deaf[h] = true
		}
	}
	delivered := d.entry.Unbilled - len(d.others) - d.left
	if delivered == 0 {
		return nil
	}
	r.Log.Info("delivered the bills of an earlier run", "run", d.entry.Run, "agents", delivered)
	return r.saveBilling(ctx, d)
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
		outcome, err := p.Journal.Ending(ctx, entry)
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
