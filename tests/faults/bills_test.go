package faults_test

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"strings"
	"testing"
	"time"

	"publicgood/internal/agent"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/messages"
	"publicgood/internal/planner/journal"
	"publicgood/internal/result"
)

func isReceipt(s sent) bool { return s.Kind == messages.Receipt }

// sendBill has a planner that does nothing else bill the host of ada and di, at positions 0 and 1.
func (w *world) sendBill(m messages.Message) {
	sender := w.attach("planner", func() {})
	close(sender.exited)
	m.Turn = messages.Turn{Run: "1", Epoch: 1, Sequence: 1}
	_ = sender.Publish(messages.SubjectsOf("town").To(messages.IdentityOf("ada", "di")), encode(m))
	time.Sleep(time.Minute)
}

func TestOnlyARepeatOfTheLastBillGoesUnprinted(t *testing.T) {
	s := town(t, "", 120)
	ada, di := messages.Due{Contribution: 1}, messages.Due{Position: 1, Contribution: 2}
	bill := func(level float64, option string, dues ...messages.Due) messages.Message {
		m := messages.BillOf(level, dues)
		m.Option = option
		return m
	}
	simulate(t, 1, func(w *world) {
		var printed []string
		w.startHost(s, pairs[0], w.printTo(func(bills []agent.Bill) error {
			for _, b := range bills {
				w.locked(func() { printed = append(printed, b.Name) })
			}
			return nil
		}))
		for i, c := range []struct {
			what string
			bill messages.Message
			want []string
		}{
			{"the later agent first", bill(3, "", di), []string{"di"}},
			{"both", bill(3, "", ada, di), []string{"ada"}},
			{"both again", bill(3, "", ada, di), nil},
			{"one again", bill(3, "", ada), nil},
			{"another contribution", bill(3, "", messages.Due{Contribution: 5}, di), []string{"ada"}},
			{"the first contribution", bill(3, "", ada, di), []string{"ada"}},
			{"another level", bill(4, "", ada, di), []string{"ada", "di"}},
			{"another option", bill(4, "pool", ada), []string{"ada"}},
			{"a tax", bill(4, "pool", messages.Due{Contribution: 1, Tax: new(1.0)}), []string{"ada"}},
			{"the same tax", bill(4, "pool", messages.Due{Contribution: 1, Tax: new(1.0)}), nil},
			{"another tax", bill(4, "pool", messages.Due{Contribution: 1, Tax: new(2.0)}), []string{"ada"}},
		} {
			w.sendBill(c.bill)
			w.wantEqual("receipts", w.count(isReceipt), i+1)
			w.locked(func() {
				w.wantEqual(c.what, printed, c.want)
				printed = nil
			})
		}
	})
}

func TestABillThatCannotBePrintedStaysOwed(t *testing.T) {
	s := town(t, "", 120)
	for _, stalls := range []bool{false, true} {
		simulate(t, 1, func(w *world) {
			unblock := make(chan struct{})
			defer close(unblock)
			w.startHosts(s, apart[1:])
			ada := w.startHost(s, apart[0], w.printTo(func([]agent.Bill) error {
				if stalls {
					<-unblock
				}
				return io.ErrClosedPipe
			}))
			r := w.result(w.newPlanner(s).start(), result.Converged)
			w.wantEqual("unbilled", r.Unbilled, []string{"ada"})
			w.wantEqual("the planner is told", w.count(func(s sent) bool { return s.Code == messages.Broken }) > 0, true)

			want := io.ErrClosedPipe
			if stalls {
				want = context.Canceled
				ada.stop()
			}
			if err := w.wait(ada.process); !errors.Is(err, want) {
				t.Errorf("the host ended with %v, want %v", err, want)
			}
			w.startHost(s, apart[0])
			w.deliverBills(s)
			w.wantBills(r)
		})
	}
}

func TestAHostThatPrintsNothingStillAcknowledges(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, pairs, w.printTo(nil))
		w.wantEqual("unbilled", len(w.result(w.newPlanner(s).start(), result.Converged).Unbilled), 0)
	})
}

func TestOwedRunsDoNotSwellTheHeadAndAreAllDelivered(t *testing.T) {
	s := town(t, "barrier: {join_timeout: 1s, timeout: 1s}", 120)
	for _, by := range []string{"planner bill", "later runs"} {
		simulate(t, 1, func(w *world) {
			hosts := w.startHosts(s, apart)
			w.tamper = func(_ *process, m *messages.Message, data []byte) [][]byte {
				if m.Kind == messages.Bill {
					return nil
				}
				return [][]byte{data}
			}
			var owed []*result.Result
			for range 70 {
				owed = append(owed, w.result(w.newPlanner(s).start(), result.Converged))
			}
			var head struct{ Owing []string }
			w.locked(func() { _ = json.Unmarshal(w.disk.values["head"].value, &head) })
			w.wantEqual("runs in the head", len(head.Owing), 32)

			w.locked(func() { w.tamper = nil })
			if by == "planner bill" {
				delivered, _ := w.deliverBills(s)
				w.wantEqual("delivered", delivered, len(owed)*len(hosts))
			} else {
				for range 3 {
					w.result(w.newPlannerWith(s, journal.Options{Keep: 1}).start(), result.Converged)
				}
			}
			for _, r := range owed {
				w.wantBills(r)
			}
		})
	}
}

func TestARestoredBackupGivesASecondSetOfBills(t *testing.T) {
	before, after := town(t, "", 120), town(t, "", 170)
	simulate(t, 1, func(w *world) {
		hosts := w.startHosts(before, apart)
		p := w.startPaced(before)
		time.Sleep(inRoundThree)
		backup := w.backUp()
		first := w.result(p, result.Converged)

		w.restore(backup)
		hosts[0].crash()
		w.startHost(after, apart[0])
		second := w.result(w.newPlanner(before).start(), result.Converged)
		w.wantEqual("run", second.Run, first.Run)
		w.wantEqual("bo's bills", len(hosts[1].taken), 2)
		w.wantBills(second)
	})
}

func TestAHostThatWasDroppedAfterTheBackupTakesPartAgain(t *testing.T) {
	s := town(t, "barrier: {on_timeout: drop}", 120)
	simulate(t, 1, func(w *world) {
		ada := w.startHosts(s, apart)[0]
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		backup := w.backUp()
		w.locked(func() {
			w.tamper = func(from *process, _ *messages.Message, data []byte) [][]byte {
				if from == ada.process {
					return nil
				}
				return [][]byte{data}
			}
		})
		w.result(p, result.Partial)
		w.wantEqual("ada was told", w.count(func(s sent) bool { return s.Code == messages.Dropped }) > 0, true)

		w.locked(func() { w.tamper = nil })
		w.restore(backup)
		w.wantBills(w.result(w.newPlanner(s).start(), result.Converged))
	})
}

func TestASequenceThatComesRoundAgainLetsNoOldLeaderWrite(t *testing.T) {
	simulate(t, 1, func(w *world) {
		p := w.attach("old", func() {})
		close(p.exited)
		old, entry, ctx := journal.New(store{p, &w.disk}, journal.Options{Holder: "old", Outage: time.Minute}), journal.Entry{Run: "1"}, w.Context()
		defer old.Resign(ctx)
		empty := w.backUp()
		_, err := old.Lead(ctx, func() {})
		if err := errors.Join(err, old.Begin(ctx, &entry)); err != nil {
			w.Fatal(err)
		}

		p.cut(true, false)
		known := w.backUp().last
		w.restore(empty)
		time.Sleep(2 * time.Second)
		w.locked(func() {
			for w.disk.last < known {
				w.disk.put("head", []byte(`{"format":1,"holder":"new","epoch":1}`))
			}
		})
		p.cut(false, false)
		w.wantEqual("error", old.SaveCheckpoint(ctx, &entry, journal.Checkpoint{}), journal.ErrDeposed)
		w.wantEqual("sequence", w.backUp().last, known)
	})
}

func TestAHostWarnsOfTermsThatAreNotItsOwn(t *testing.T) {
	ours, theirs := town(t, "unit_cost: 2", 120), town(t, "unit_cost: 3", 120)
	simulate(t, 1, func(w *world) {
		var log bustest.Output
		w.startHosts(ours, halves, func(_ *process, o *agent.Options) { o.Log = slog.New(slog.NewTextHandler(&log, nil)) })
		w.result(w.newPlanner(theirs).start(), result.Converged)
		w.wantEqual("warnings", strings.Count(log.String(), "unit_cost is 2, but the planner has 3"), len(halves))
	})
}

func TestAnAgentOffTheRosterCannotFailTheRun(t *testing.T) {
	s := town(t, "", 120)
	larger := town(t, "outcome: lindahl", 120, "  - {name: zed, endowment: 50, utility: cobb-douglas, params: {a: 1, b: 1}}")
	simulate(t, 1, func(w *world) {
		w.startHost(larger, []int{0, 1, 2, 3, 4, 5})
		w.wantBills(w.result(w.newPlanner(s).start(), result.Converged))
		w.wantEqual("bills", len(w.bills), 5)
	})
}
