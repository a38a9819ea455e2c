package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"publicgood/internal/planner/billing"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
)

// ErrLeadTaken means that bills are owed which only the planner that holds the lead can deliver.
var ErrLeadTaken = errors.New("bills are still owed, but another planner holds the lead")

// Bill delivers every stored bill that is still owed, giving agents the join timeout to come for each run's.
// It starts no run, and returns how many bills it delivered and who is still without one.
//
// Bill waits about the join timeout for the lead too, since a leader that repeats its runs never gives the lead
// up. Its error is then ErrLeadTaken.
func (p *Planner) Bill(ctx context.Context, problem Problem) (delivered int, unbilled []string, err error) {
	lasting, release := outlast(ctx)
	defer release()
	defer p.resign(lasting)
	if leads, err := p.leadIfOwing(ctx, problem); !leads {
		return 0, nil, err
	}
	problem.Roster = problem.Roster.AllPresent() // a member who is absent today may be owed an earlier run's bill
	var damaged []error
	err = billing.EachOwed(ctx, p.Journal, func(entry *journal.Entry, stored *result.Result, unreadable error) error {
		if unreadable != nil {
			damaged = append(damaged, fmt.Errorf("run %s: %w", entry.Run, unreadable))
			return nil
		}
		r, owed := p.newRun(lasting, problem), entry.Unbilled
		p.endpoint.SetRun(entry.Run, stored.Messages)
		if err := r.bill(ctx, billing.NewDelivery(entry, stored, r.roster), problem.Barrier.JoinTimeout); err != nil {
			return err
		}
		delivered += owed - len(stored.Unbilled)
		unbilled = append(unbilled, stored.Unbilled...)
		return ctx.Err()
	})
	return delivered, unbilled, errors.Join(append(damaged, err)...)
}

// leadIfOwing waits a bounded time for the lead. If the planner does not get the lead, that is an error only
// if a bill is still owed by then.
func (p *Planner) leadIfOwing(ctx context.Context, problem Problem) (leads bool, _ error) {
	patience := max(problem.Barrier.JoinTimeout, journal.TakeOverWithin)
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if _, err := p.lead(waiting); err == nil || waiting.Err() == nil || ctx.Err() != nil {
		return err == nil, err
	}
	runs, err := p.Journal.List(ctx)
	if err != nil || !slices.ContainsFunc(runs, func(run result.Listing) bool { return run.Unbilled > 0 }) {
		return false, err
	}
	return false, fmt.Errorf("%w, and kept it for %v", ErrLeadTaken, patience)
}
