package billing

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"time"

	"publicgood/internal/bus/cause"
	"publicgood/internal/messages"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/journal"
	"publicgood/internal/planner/roster"
	"publicgood/internal/planner/transport"
	"publicgood/internal/result"
)

// Journal is the part of a journal that keeps debts.
type Journal interface {
	Owing(ctx context.Context) ([]journal.Entry, error)
	Ending(ctx context.Context, entry journal.Entry) (journal.Ending, error)
	SaveBilling(ctx context.Context, entry *journal.Entry, r *result.Result) error
}

// Biller delivers bills to the hosts of one run's roster.
//
// Its methods wait until ctx ends. They store receipts until lasting ends,
// which is later, so that an interruption does not lose them.
type Biller struct {
	Roster   *roster.Roster
	Barrier  *barrier.Barrier
	Endpoint *transport.Endpoint
	Journal  Journal
	Log      *slog.Logger
}

// Deliver sends a run's own bills, calling for hosts that are away, and says that
// the run is over. The result then lists who is unbilled. The only error is journal.ErrDeposed.
func (b Biller) Deliver(ctx, lasting context.Context, d *Delivery, timeout time.Duration) error {
	var silence *barrier.SilenceError
	switch err := b.Barrier.Await(ctx, barrier.Billing, d, timeout); {
	case errors.Is(err, journal.ErrDeposed):
		return err
	case errors.As(err, &silence):
		for _, clue := range silence.Clues {
			b.Log.Warn(clue)
		}
	case err != nil && ctx.Err() == nil:
		b.Log.Error("cannot deliver the bills, which stay owed", "error", err)
	}
	for _, h := range b.Roster.Hosts() {
		if err := b.Roster.Require(h, d.needs); err != nil {
			b.Log.Warn("a host cannot read its bills, which stay owed", "error", err)
		} else if d.result.SpendsFund() && !readsDues(h) {
			b.Log.Warn("an older host's bills show the contributions without the fund; upgrade it",
				"host", b.Roster.Describe(h))
		}
	}

	// Hosts may leave at the end, so their receipts are stored first, with that message counted.
	d.result.Messages = b.Endpoint.Messages()
	d.result.Messages.Sent++
	if err := b.saveReceipts(lasting, d); err != nil {
		return err
	}
	b.Endpoint.Broadcast(End(d.result, d.Inherited))
	return nil
}

// End returns the message that ends a stored run. For a run that was finished earlier,
// it also says whether every bill was taken, so that a host need not wait for one.
func End(stored *result.Result, earlier bool) messages.Message {
	return messages.Message{
		Kind: messages.End, Status: stored.Status, NoBills: stored.Status.Solved() && stored.RecipientCount() == 0,
		Turn: messages.Turn{Resent: earlier && len(stored.Unbilled) == 0},
	}
}

// DeliverOverdue gives the seated hosts the bills that they missed in earlier runs.
func (b Biller) DeliverOverdue(ctx, lasting context.Context) error {
	silent := map[*roster.Host]bool{} // so that a host which takes no bills costs one timeout, and not one for each run
	return EachOwed(ctx, b.Journal, func(entry *journal.Entry, stored *result.Result, unreadable error) error {
		if unreadable != nil {
			b.Log.Error("cannot deliver the bills of an earlier run", "error", unreadable)
			return nil
		}
		return b.deliverOverdue(ctx, lasting, NewDelivery(entry, stored, b.Roster), silent)
	})
}

// EachOwed visits, once each, the runs that still owe a bill, until visit returns an
// error. A run that cannot be read comes with the reason, and does not hide the others.
func EachOwed(ctx context.Context, j Journal, visit func(entry *journal.Entry, stored *result.Result, unreadable error) error) error {
	visited := map[string]bool{}
	// The journal lists only so many owing runs at a time, and each that is cleared makes room for another.
	for {
		entries, err := j.Owing(ctx)
		entries = slices.DeleteFunc(entries, func(e journal.Entry) bool { return visited[e.Run] })
		if err != nil || len(entries) == 0 {
			return err
		}
		for _, entry := range entries {
			visited[entry.Run] = true
			ending, err := j.Ending(ctx, entry)
			if err == nil || errors.Is(err, journal.ErrUnreadable) {
				err = visit(&entry, ending.Result, err)
			}
			if err != nil {
				return err
			}
		}
	}
}

// deliverOverdue skips the silent hosts, and adds to them those that send no receipt.
func (b Biller) deliverOverdue(ctx, lasting context.Context, d *Delivery, silent map[*roster.Host]bool) error {
	d.skipped = silent
	var silence *barrier.SilenceError
	if err := b.Barrier.Await(ctx, barrier.BillingOverdue, d, b.Barrier.Timeout); errors.As(err, &silence) {
		for _, h := range silence.Hosts {
			silent[h] = true
		}
	} else if err != nil {
		return err
	}
	if d.delivered == 0 {
		return nil
	}
	b.Log.Info("delivered the bills of an earlier run", "run", d.entry.Run, "agents", d.delivered)
	return b.saveReceipts(lasting, d)
}

func (b Biller) saveReceipts(ctx context.Context, d *Delivery) error {
	d.result.Unbilled = d.Unbilled()
	err := b.Journal.SaveBilling(ctx, d.entry, d.result)
	if err != nil && !errors.Is(err, journal.ErrDeposed) {
		b.Log.Warn("could not store who has taken a bill; the same bills may be sent again", "error", cause.Explain(ctx, err))
		return nil
	}
	return err
}
