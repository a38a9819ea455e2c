package faults_test

import (
	"bytes"
	"reflect"
	"slices"

	"publicgood/internal/agent"
	"publicgood/internal/messages"
	"publicgood/internal/messages/messagestest"
)

// What must hold of bills in every test. All of it runs with the world locked.

// billKey is a run and an agent's name.
type billKey [2]string

// takeBills checks that a run's result is stored before its bills go out, that only a
// restore changes them, and that a host never repeats itself.
func (w *world) takeBills(p *hostProcess, bills []agent.Bill) {
	if p.dead {
		return
	}
	for _, bill := range bills {
		key := billKey{bill.Run, bill.Name}
		if !w.disk.solved[bill.Run] {
			w.Errorf("%s was billed for a run that has no stored result", p.name)
		}
		if earlier := w.bills[key]; len(earlier) > 0 && !w.disk.restored && !sameBill(earlier[0], bill) {
			w.Errorf("billed twice: %+v, then %+v", earlier[0], bill)
		}
		if sameBill(p.lastTaken[key], bill) {
			w.Errorf("printed twice: %+v", bill)
		}
		w.bills[key], p.lastTaken[key] = append(w.bills[key], bill), bill
	}
	p.taken = append(p.taken, bills...)
}

// request tells the bills that planners send apart.
type request struct {
	to messages.Identity
	messages.Turn
}

// watchReceipts checks that whatever a host acknowledges is what it last printed.
func (w *world) watchReceipts(from *process, subject string, data []byte) {
	start := data[:min(len(data), 32)] // decoding every message would slow a seed down
	if !bytes.Contains(start, []byte(`"bill"`)) && !bytes.Contains(start, []byte(`"receipt"`)) {
		return
	}
	m := messagestest.Decode(data)
	key := request{messages.Sender(subject), m.Turn}
	if m.Kind == messages.Bill {
		w.billsSent[key] = m
		return
	}
	host, bill := w.printers[from], w.billsSent[key]
	if host == nil {
		return
	}
	if bill == nil {
		w.Errorf("%s acknowledged a bill that it was never sent", host.name)
		return
	}
	dues, _ := bill.ReadDues(messages.PageSize)
	for _, due := range dues {
		want := agent.Bill{
			Run: bill.Run, Name: host.nameAt(due.Position), Level: bill.Level, Option: bill.Option,
			Contribution: due.Contribution, Share: due.Share, Charge: due.Charge, Tax: due.Tax, Due: due.Rounded, Currency: bill.Currency,
		}
		if got := host.lastTaken[billKey{want.Run, want.Name}]; !sameBill(got, want) {
			w.Errorf("%s acknowledged %+v, and last printed %+v", host.name, want, got)
		}
	}
}

// sameBill leaves out the gain and the part of the cost, which the host works out itself.
func sameBill(a, b agent.Bill) bool {
	a.Gain, b.Gain, a.PartOfCost, b.PartOfCost = nil, nil, nil, nil
	return reflect.DeepEqual(a, b)
}

func (w *world) wasPrinted(want agent.Bill) bool {
	return slices.ContainsFunc(w.bills[billKey{want.Run, want.Name}], func(got agent.Bill) bool { return sameBill(got, want) })
}
