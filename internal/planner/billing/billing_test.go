package billing_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/barrier"
	"publicgood/internal/planner/billing"
	"publicgood/internal/planner/journal"
	pt "publicgood/internal/planner/plannertest"
	"publicgood/internal/result"
)

// office is a biller, and the journal of its stored results.
type office struct {
	*testing.T
	*pt.Bus
	biller billing.Biller

	entries  []journal.Entry
	results  map[string]*result.Result
	unbilled map[string][]string // as last saved, by run
	saveErr  error
}

func inOffice(t *testing.T, names []string, story func(*office)) {
	synctest.Test(t, func(t *testing.T) {
		o := &office{T: t, Bus: pt.NewBus(), results: map[string]*result.Result{}, unbilled: map[string][]string{}}
		r := pt.Roster(names...)
		o.biller = billing.Biller{Roster: r, Endpoint: o.Endpoint, Journal: o, Log: pt.Log, Barrier: barrier.New(r, o.Endpoint, barrier.Config{
			Timeout: pt.Timeout, Patience: time.Minute, Log: pt.Log,
			Deposed: func() error { return nil }, Waiting: func(barrier.Phase, barrier.Count) {},
		})}
		story(o)
	})
}

// Owing lists only two at a time, as the real journal has a limit too.
func (o *office) Owing(context.Context) (owed []journal.Entry, _ error) {
	for _, entry := range o.entries {
		if entry.Unbilled = len(o.unbilled[entry.Run]); entry.Unbilled > 0 && len(owed) < 2 {
			owed = append(owed, entry)
		}
	}
	return owed, nil
}

func (o *office) Ending(_ context.Context, entry journal.Entry) (journal.Ending, error) {
	if o.results[entry.Run] == nil {
		return journal.Ending{}, journal.ErrUnreadable
	}
	return journal.Ending{Result: o.results[entry.Run]}, nil
}

func (o *office) SaveBilling(_ context.Context, entry *journal.Entry, r *result.Result) error {
	if o.saveErr == nil {
		entry.Unbilled, o.unbilled[entry.Run] = len(r.Unbilled), r.Unbilled
	}
	return o.saveErr
}

// store adds a result, none of whose bills has been taken. The agents pay 10, 20, ….
func (o *office) store(run string, names ...string) *result.Result {
	r := &result.Result{Run: run, Status: result.Converged, Outcome: economy.Welfare, Allocation: &result.Allocation{Level: 7}}
	var rows []result.Agent
	for i, name := range names {
		rows = append(rows, result.Agent{Name: name, Contribution: float64(10 * (i + 1))})
	}
	r.Agents = result.AgentsOf(rows...)
	o.entries, o.results[run], o.unbilled[run] = append(o.entries, journal.Entry{Run: run, Unbilled: len(names)}), r, names
	return r
}

// deliver sends the bills of the last result.
func (o *office) deliver() error {
	entry := &o.entries[len(o.entries)-1]
	return o.biller.Deliver(o.Context(), o.Context(), billing.NewDelivery(entry, o.results[entry.Run], o.biller.Roster), pt.Timeout)
}

func (o *office) deliverOverdue() {
	o.must(o.biller.Barrier.Join(o.Context(), pt.Timeout))
	o.must(o.biller.DeliverOverdue(o.Context(), o.Context()))
}

func (o *office) must(err error) {
	o.Helper()
	if err != nil {
		o.Fatal(err)
	}
}

// billsOf returns what a host was sent, repeats aside.
func billsOf(h *pt.Host) (bills []string) {
	for _, m := range h.Got(messages.Bill) {
		dues, _ := m.ReadDues(messages.PageSize)
		for _, due := range dues {
			if !m.Resent {
				bills = append(bills, fmt.Sprint(m.Run, ": ", h.Names[due.Position], " pays ", due.Contribution))
			}
		}
	}
	return bills
}

func loseReceipts(reply *messages.Message) {
	if reply.Kind == messages.Receipt {
		reply.Kind = ""
	}
}

var three = []string{"ada", "bo", "cy"}

func TestEachHostGetsItsOwnBillsAndThenTheEnd(t *testing.T) {
	inOffice(t, three, func(o *office) {
		pair, bo := o.Start("ada", "al", "cy"), o.Start("bo")
		o.store("today", three...)
		o.must(o.deliver())
		pt.Want(o.T, "the pair's bills", billsOf(pair), []string{"today: ada pays 10", "today: cy pays 30"})
		pt.Want(o.T, "bo's bills", billsOf(bo), []string{"today: bo pays 20"})
		pt.Want(o.T, "unbilled", o.unbilled["today"], nil)
		pt.Want(o.T, "the last message", bo.Heard[len(bo.Heard)-1].Kind, messages.End)
	})
}

func TestABillIsOwedUntilItIsAcknowledged(t *testing.T) {
	inOffice(t, three, func(o *office) {
		ada, bo := o.Start("ada"), o.Start("bo")
		bo.Edit = loseReceipts
		o.store("today", three...)
		o.must(o.deliver())
		pt.Want(o.T, "unbilled", o.unbilled["today"], []string{"bo", "cy"})

		bo.Edit = nil
		cy := o.Start("cy")
		o.must(o.deliver())
		pt.Want(o.T, "unbilled in the end", o.unbilled["today"], nil)
		pt.Want(o.T, "bills to ada, bo and cy", []int{len(billsOf(ada)), len(billsOf(bo)), len(billsOf(cy))}, []int{1, 2, 1})
	})
}

func TestOnlyThePagesThatWereAcknowledgedAreSettled(t *testing.T) {
	var names []string
	for i := range messages.PageSize + 2 {
		names = append(names, fmt.Sprintf("%05d", i))
	}
	inOffice(t, names, func(o *office) {
		o.Start(names...).Edit = func(reply *messages.Message) {
			if reply.Offset > 0 {
				loseReceipts(reply)
			}
		}
		o.store("today", names...)
		o.must(o.deliver())
		pt.Want(o.T, "unbilled", o.unbilled["today"], names[messages.PageSize:])
	})
}

func TestAHostThatWouldMissATaxIsNotBilled(t *testing.T) {
	inOffice(t, three, func(o *office) {
		pair, old := o.Start("ada", "cy"), o.Start("bo")
		old.Can = nil
		r := o.store("today", three...)
		r.Outcome = economy.Clarke
		for i := range r.Agents.Len() {
			r.Agents.Taxes = append(r.Agents.Taxes, float64(i))
		}
		o.must(o.deliver())
		pt.Want(o.T, "the pair's rows", pair.Got(messages.Bill)[0].Numbers, []float64{0, 10, 0, 0, 0, 1, 30, 0, 0, 2})
		pt.Want(o.T, "bo's bills", billsOf(old), nil)
		pt.Want(o.T, "unbilled", o.unbilled["today"], []string{"bo"})
	})
}

func TestADeposedPlannerDoesNotSendTheHostsHome(t *testing.T) {
	inOffice(t, three, func(o *office) {
		host := o.Start(three...)
		o.store("today", three...)
		o.saveErr = journal.ErrDeposed
		pt.Want(o.T, "deposed", errors.Is(o.deliver(), journal.ErrDeposed), true)
		pt.Want(o.T, "ends", host.Got(messages.End), nil)
	})
}

func TestOverdueBillsFollowTheirAgentsIntoAnotherRoster(t *testing.T) {
	inOffice(t, []string{"cy", "ada"}, func(o *office) {
		host := o.Start("ada", "cy")
		o.store("monday", three...)
		o.deliverOverdue()
		pt.Want(o.T, "bills", billsOf(host), []string{"monday: ada pays 10", "monday: cy pays 30"})
		pt.Want(o.T, "unbilled", o.unbilled["monday"], []string{"bo"})
	})
}

func TestEveryOverdueRunIsDeliveredPastOneThatIsUnreadable(t *testing.T) {
	inOffice(t, []string{"ada"}, func(o *office) {
		host := o.Start("ada")
		for _, run := range []string{"monday", "tuesday", "wednesday", "thursday"} {
			o.store(run, "ada")
		}
		delete(o.results, "monday")
		o.deliverOverdue()
		pt.Want(o.T, "bills", billsOf(host), []string{"tuesday: ada pays 10", "wednesday: ada pays 10", "thursday: ada pays 10"})
	})
}

func TestAHostThatTakesNoOverdueBillsCostsOneTimeout(t *testing.T) {
	inOffice(t, []string{"ada", "bo"}, func(o *office) {
		o.Start("ada")
		o.Start("bo").Edit = loseReceipts
		o.store("monday", "ada", "bo")
		o.store("tuesday", "ada", "bo")
		start := time.Now()
		o.deliverOverdue()
		pt.Want(o.T, "the wait", time.Since(start), pt.Timeout)
		pt.Want(o.T, "unbilled", o.unbilled, map[string][]string{"monday": {"bo"}, "tuesday": {"bo"}})
	})
}

func TestHostsMayLeaveAnEarlierRunOnlyIfNoBillIsOwed(t *testing.T) {
	acknowledged, owing := &result.Result{}, &result.Result{Unbilled: []string{"bo"}}
	got := []bool{billing.End(acknowledged, true).Resent, billing.End(owing, true).Resent, billing.End(acknowledged, false).Resent}
	pt.Want(t, "resent", got, []bool{true, false, false})
}

func TestOnlyAHostThatCanReadThemGetsTheAmountsDue(t *testing.T) {
	inOffice(t, three, func(o *office) {
		current, released := o.Start("ada", "cy"), o.Start("bo")
		released.Can = nil
		stored := o.store("yesterday", three...)
		stored.Cost, stored.Settings.Words.Currency, stored.Settings.Fund = 60, "EUR", new(20.0)
		stored.SetDues()
		o.deliverOverdue()

		bill := current.Got(messages.Bill)[0]
		pt.Want(o.T, "the header", fmt.Sprint(bill.Rounded, " ", bill.Cost, " ", bill.Currency), "true 60 EUR")
		pt.Want(o.T, "the rows", bill.Numbers, []float64{0, 10, 0, 0, 6.67, 1, 30, 0, 0, 20})
		pt.Want(o.T, "the released host's rows", released.Got(messages.Bill)[0].Numbers, []float64{0, 20, 0, 0})
		pt.Want(o.T, "unbilled", o.unbilled["yesterday"], nil)
	})
}
