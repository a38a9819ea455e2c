package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"

	"publicgood/internal/planner/journal"
	pt "publicgood/internal/planner/plannertest"
	"publicgood/internal/result"
)

// backlog is a journal of runs that owe ada a bill. It lists two at a time, and cannot read monday's.
type backlog struct {
	journal.None
	owed []string
}

func (b *backlog) Owing(context.Context) (entries []journal.Entry, _ error) {
	for _, run := range b.owed[:min(len(b.owed), 2)] {
		entries = append(entries, journal.Entry{Run: run, Unbilled: 1})
	}
	return entries, nil
}

func (*backlog) Ending(_ context.Context, entry journal.Entry) (journal.Ending, error) {
	if entry.Run == "monday" {
		return journal.Ending{}, journal.ErrUnreadable
	}
	return journal.Ending{Result: &result.Result{Run: entry.Run, Allocation: &result.Allocation{}, Agents: result.AgentsOf(result.Agent{Name: "ada"})}}, nil
}

func (b *backlog) SaveBilling(_ context.Context, entry *journal.Entry, r *result.Result) error {
	b.owed = slices.DeleteFunc(b.owed, func(run string) bool { return run == entry.Run && len(r.Unbilled) == 0 })
	return nil
}

func TestBillDeliversTheWholeBacklogAndNamesADamagedRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		bus, store := pt.NewBus(), &backlog{owed: []string{"monday", "tuesday", "wednesday", "thursday"}}
		m, _ := newMetrics()
		p := New(bus, Options{Scenario: "town", Journal: store, Metrics: m, Log: pt.Log})
		bus.Endpoint = p.endpoint
		bus.Start("ada")

		delivered, _, err := p.Bill(t.Context(), town())
		pt.Want(t, "delivered", delivered, 3)
		pt.Want(t, "owed", store.owed, []string{"monday"})
		pt.Want(t, "unreadable", errors.Is(err, journal.ErrUnreadable), true)
		pt.WantText(t, fmt.Sprint(err), "run monday")
	})
}
