package agent

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
)

// Bill is what one agent is to pay in one run.
type Bill struct {
	Run          string   `json:"run"`
	Name         string   `json:"name"`
	Level        float64  `json:"level"`
	Option       string   `json:"option,omitempty"`
	Contribution float64  `json:"contribution"`
	Share        float64  `json:"share"`          // its part of what one more unit is worth, and not of the cost
	Charge       float64  `json:"charge"`         // the paper's γ, in units of welfare, which is no payment
	Tax          *float64 `json:"tax,omitempty"`  // paid besides the contribution
	Gain         *float64 `json:"gain,omitempty"` // private, and left out where it is not finite

	PartOfCost *float64 `json:"part_of_cost,omitempty"` // the contribution over the cost, if the cost is above 0
	Due        *float64 `json:"due,omitempty"`          // what it has to pay, to the cent and less its part of any fund
	Currency   string   `json:"currency,omitempty"`
}

// takeBills acknowledges a page of bills once each has been passed on, now or earlier.
func (h *Host) takeBills(ctx context.Context, m *messages.Message) error {
	dues, fault := m.ReadDues(h.pageSize(m))
	if fault != nil {
		return fault
	}
	if h.Bills == nil {
		h.Metrics.bills.Add(float64(len(dues)))
	} else if err := h.passOn(ctx, m, dues); err != nil {
		return fmt.Errorf("the bills of run %s could not be printed, so they stay owed: %w", m.Run, err)
	}
	h.reply(m.Turn, messages.Message{Kind: messages.Receipt})

	// The overdue bill of an earlier run does not end the one that the host has joined.
	overdue := h.briefing.turn.Epoch == m.Epoch && h.briefing.turn.Run != m.Run
	if h.Once && !overdue && m.Offset+h.pageSize(m) == h.group.Len() {
		h.served = m.Run
	}
	return nil
}

// passOn prints the bills, and skips only those that it has already printed unchanged.
func (h *Host) passOn(ctx context.Context, m *messages.Message, dues []messages.Due) error {
	digests := h.printed.of(m.Run, h.group.Len())
	dues = slices.DeleteFunc(dues, func(due messages.Due) bool { return digests[due.Position] == digestOf(m, due) })
	if len(dues) == 0 {
		return nil
	}
	bills := make([]Bill, len(dues))
	var changed []string
	for i, due := range dues {
		bills[i] = h.billOf(m, due)
		if digests[due.Position] != 0 {
			changed = append(changed, bills[i].Name)
		}
	}
	if len(changed) > 0 {
		h.Log.Warn("these bills replace earlier ones of the same run, as happens after the bus is restored from a backup",
			"run", m.Run, "agents", messages.Abridge(slices.Values(changed)))
	}
	if err := h.write(ctx, m.Turn, bills); err != nil {
		return err
	}
	for _, due := range dues {
		digests[due.Position] = digestOf(m, due)
	}
	h.Metrics.bills.Add(float64(len(bills)))
	return nil
}

func (h *Host) billOf(m *messages.Message, due messages.Due) Bill {
	bill := Bill{
		Run: m.Run, Name: h.group.name(due.Position), Level: m.Level, Option: m.Option,
		Contribution: due.Contribution, Share: due.Share, Charge: due.Charge, Tax: due.Tax,
		Due: due.Rounded, Currency: m.Currency,
	}
	if m.Cost > 0 {
		bill.PartOfCost = new(economy.Saturate(due.Contribution / m.Cost))
	}
	paid := due.Contribution
	if due.Tax != nil {
		paid += *due.Tax
	}
	if gain, finite := h.gain(m, due.Position, paid); finite {
		bill.Gain = &gain
	}
	return bill
}

// gain makes do without the terms if the bill is overdue, or the host has restarted.
func (h *Host) gain(m *messages.Message, position int, paid float64) (gain float64, finite bool) {
	switch {
	case m.Option != "":
		return h.group.Preferences.GainOfOption(position, m.Option, m.Level, paid)
	case h.briefing.turn.Run == m.Run:
		return h.group.Preferences.Gain(position, h.briefing.terms, m.Level, paid)
	}
	return h.group.Preferences.Gain(position, economy.Terms{}, m.Level, paid)
}

var errStalled = errors.New("the reader of the host's bills has stalled")

// write calls Bills, which may block for ever, as a write to a full pipe does.
func (h *Host) write(ctx context.Context, turn messages.Turn, bills []Bill) error {
	written := make(chan error, 1)
	go func() { written <- h.Bills(bills) }()
	defer h.stalled.Store(false)
	for wait := time.Second; ; wait = min(2*wait, time.Minute) {
		select {
		case err := <-written:
			if err != nil {
				h.reply(turn, messages.Faultf(messages.Broken, "the host cannot print its bills; its own log says why").Message(turn, ""))
			}
			return err
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(wait):
			h.stalled.Store(true)
			h.reply(turn, messages.Faultf(messages.Broken, "%v", errStalled).Message(turn, ""))
			h.Log.Warn(errStalled.Error()+"; nothing is answered until it reads them", "run", turn.Run)
		}
	}
}

// Ready returns an error while the host is stuck on its bills. It is safe to call while Serve runs.
func (h *Host) Ready() error {
	if h.stalled.Load() {
		return errStalled
	}
	return nil
}

// rememberedBills bounds a host's memory. A bill that it has forgotten is printed again if it comes again.
const rememberedBills = 1 << 20

// printedBills holds the latest runs that have billed the host, oldest first.
type printedBills []printedRun

type printedRun struct {
	id      string
	digests []uint64 // of each position's last bill, or 0 if it has had none
}

// of returns a run's digests. A new run may take the place of the oldest.
func (p *printedBills) of(run string, agents int) []uint64 {
	if i := slices.IndexFunc(*p, func(r printedRun) bool { return r.id == run }); i >= 0 {
		return (*p)[i].digests
	}
	if len(*p) >= min(max(rememberedBills/agents, 2), rememberedRuns) {
		*p = slices.Delete(*p, 0, 1)
	}
	digests := make([]uint64, agents)
	*p = append(*p, printedRun{run, digests})
	return digests
}

var digestSeed = maphash.MakeSeed()

// digestOf covers the figures of a bill, and is never 0. It leaves out the cost and the currency, which
// an earlier release does not send, so that a planner's upgrade does not make a bill look new.
func digestOf(m *messages.Message, due messages.Due) uint64 {
	said := struct {
		due                 messages.Due
		level, tax, rounded float64
		option              string
	}{due: due, level: m.Level, option: m.Option}
	if due.Tax != nil {
		said.tax, said.due.Tax = *due.Tax, nil
	}
	if due.Rounded != nil {
		said.rounded, said.due.Rounded = *due.Rounded, nil
	}
	return maphash.Comparable(digestSeed, said) | 1
}
