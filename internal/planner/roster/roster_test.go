package roster_test

import (
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"publicgood/internal/messages"
	pt "publicgood/internal/planner/plannertest"
	"publicgood/internal/planner/roster"
)

// hall is a roster with its admission.
type hall struct {
	*pt.Bus
	*roster.Roster
	admission *roster.Admission
}

func newHall(names ...string) *hall {
	h := &hall{Bus: pt.NewBus(), Roster: pt.Roster(names...)}
	h.admission = roster.NewAdmission(h.Roster, h.Endpoint, pt.Timeout, pt.Log)
	return h
}

// admit invites a host, and goes on until nobody is waiting for a seat.
func (h *hall) admit(host *pt.Host) *pt.Host {
	h.admission.Invite(host.Identity())
	for {
		for _, m := range h.Endpoint.Take() {
			_ = h.admission.Hello(m.From, &m.Message)
		}
		h.admission.Review()
		if !h.admission.Pending() {
			return host
		}
		time.Sleep(h.admission.RollCallTime() / 4)
	}
}

// instances returns, for each agent, the process that serves it.
func (h *hall) instances() []string {
	all := make([]string, h.Names.Len())
	for agent := range all {
		if host := h.HostOf(agent); host != nil {
			all[agent] = host.Instance
		}
	}
	return all
}

func numbered(n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprintf("agent-%06d", i))
	}
	return names
}

func TestAHostIsSeatedForItsAgentsOnTheRoster(t *testing.T) {
	h := newHall("cy", "bo", "ada")
	h.admit(h.Start("ada", "al", "cy"))
	pt.Want(t, "seats", h.Hosts()[0].Seats, []roster.Seat{{Position: 0, Agent: 2}, {Position: 2, Agent: 0}})
	pt.Want(t, "vacant", h.Vacant(), 1)
	pt.Want(t, "its name", h.Describe(h.Hosts()[0]), `the host of "ada", "cy"`)
}

func TestAStrangerIsRefusedAndChangesNothing(t *testing.T) {
	h := newHall("ada")
	stranger := h.admit(h.Start("zed"))
	pt.Want(t, "refusals", stranger.Refusals(), []messages.Code{messages.Stranger})
	pt.Want(t, "changed", h.Changed(), false)
}

func TestAHelloMustProveItsNames(t *testing.T) {
	for name, edit := range map[string]func(*messages.Message){
		"another's names": func(m *messages.Message) { m.Names = []string{"ada", "cy"} },
		"out of order":    func(m *messages.Message) { slices.Reverse(m.Names) },
		"no names":        func(m *messages.Message) { m.Names = nil },
		"no count":        func(m *messages.Message) { m.Count = 0 },
		"too many names":  func(m *messages.Message) { m.Count = 1 },
	} {
		h := newHall("ada", "bo", "cy")
		host := h.Start("ada", "bo")
		hello := host.Hello(h.Endpoint.Now())
		hello.Names = slices.Clone(hello.Names)
		edit(hello)
		if fault := h.admission.Hello(host.Identity(), hello); fault == nil || fault.Code != messages.Malformed || h.Vacant() != 3 || h.admission.Pending() {
			t.Errorf("%s: the fault is %v, and %d seats are vacant", name, fault, h.Vacant())
		}
	}
}

func TestOfTwoLiveHostsTheOlderStays(t *testing.T) {
	for _, first := range []string{"older", "younger"} {
		synctest.Test(t, func(t *testing.T) {
			h := newHall("ada", "bo")
			older, younger := h.Start("ada"), h.Start("ada", "bo")
			if first == "younger" {
				h.admit(younger)
			}
			h.admit(older)
			if first == "older" {
				h.admit(younger)
			}
			pt.Want(t, "hosts after the "+first+" came first", h.instances(), []string{older.Instance, ""})
			pt.Want(t, "refusals of the younger", younger.Refusals(), []messages.Code{messages.Duplicate})
		})
	}
}

func TestARestartChangesTheRosterUnlessTheFingerprintIsTheSame(t *testing.T) {
	for _, c := range []struct {
		before, after string
		changed       bool
	}{{"same", "same", false}, {"same", "other", true}, {"", "", true}} {
		synctest.Test(t, func(t *testing.T) {
			h := newHall("ada")
			dead := h.Start("ada")
			dead.Fingerprint = c.before
			h.admit(dead).Silent = true
			seating := h.FixSeating()

			restarted := h.Start("ada")
			restarted.Fingerprint = c.after
			h.admit(restarted)
			pt.Want(t, "host", h.instances(), []string{restarted.Instance})
			pt.Want(t, fmt.Sprintf("changed, from %q to %q", c.before, c.after), []bool{h.Changed(), h.FixSeating() != seating}, []bool{c.changed, c.changed})
		})
	}
}

func TestTheSeatingDoesNotDependOnWhoCameFirst(t *testing.T) {
	seating := func(order ...string) string {
		h := newHall("ada", "bo")
		for _, name := range order {
			h.admit(h.Start(name))
		}
		return h.FixSeating()
	}
	pt.Want(t, "seating", seating("ada", "bo"), seating("bo", "ada"))
}

func TestHostsThatStallCannotKeepOthersOut(t *testing.T) {
	for name, c := range map[string]struct{ hosts, names int }{"a few with many names": {8, 20_000}, "many with one": {3000, 1}} {
		t.Run(name, func(t *testing.T) {
			names := numbered(max(c.names, 100))
			synctest.Test(t, func(t *testing.T) {
				h := newHall(names...)
				stalled := func(i int) messages.Identity { return messages.IdentityOf(fmt.Sprint("stalled-", i)) }
				for i := range c.hosts {
					_ = h.admission.Hello(stalled(i), &messages.Message{Instance: "x", Count: 1_000_000, Names: names[:c.names]})
				}
				next := &messages.Message{Instance: "x", Turn: messages.Turn{Offset: c.names}, Count: 1_000_000, Names: []string{"zed"}}
				if fault := h.admission.Hello(stalled(0), next); fault == nil || fault.Code != messages.Unjoined {
					t.Errorf("the oldest should have given way, but its next page draws %v", fault)
				}

				start, honest := time.Now(), h.Start(names...)
				for h.admission.Invite(honest.Identity()); h.Vacant() > 0; {
					pages := h.Endpoint.Take()
					if len(pages) == 0 {
						t.Fatal("the honest host is not asked for its next page")
					}
					_ = h.admission.Hello(pages[0].From, &pages[0].Message)
				}
				pt.Want(t, "its wait", time.Since(start), 0)

				time.Sleep(pt.Timeout + time.Millisecond)
				h.admission.Review()
				pt.Want(t, "pending after the timeout", h.admission.Pending(), false)
			})
		})
	}
}

func TestDroppedAgentsLeaveNoGapAndCannotReturn(t *testing.T) {
	h := newHall("ada", "bo", "cy", "di")
	h.admit(h.Start("ada"))
	pt.Want(t, "hosts that go", len(h.Drop([]string{"ada", "cy"})), 1)
	pt.Want(t, "remaining, vacant, and the slots of bo and di", []int{h.Remaining(), h.Vacant(), h.Slot(1), h.Slot(3)}, []int{2, 2, 0, 1})
	pt.Want(t, "weights", h.BySlot(h.Weights), []float64{2, 4})

	pt.Want(t, "refusals of cy", h.admit(h.Start("cy")).Refusals(), []messages.Code{messages.Dropped})
	mixed := h.admit(h.Start("cy", "di"))
	pt.Want(t, "hosts", h.instances(), []string{"", "", "", mixed.Instance})
}

func TestAHostIsHeldToWhatItSaidItCanDo(t *testing.T) {
	h := newHall("ada")
	host := h.Start("ada")
	host.Can = []string{"levels", "telepathy"}
	h.admit(host)
	pt.Want(t, "error", h.Require(h.Hosts()[0], []string{"levels"}), nil)
	pt.WantText(t, fmt.Sprint(h.Require(h.Hosts()[0], []string{"levels", "vote", "ballot"})), `"ada"`, "knows vote, ballot;")
}
