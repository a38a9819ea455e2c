package barrier_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/planner/barrier"
	pt "publicgood/internal/planner/plannertest"
	"publicgood/internal/planner/roster"
)

// poll is a request that counts the replies of each process.
type poll map[string]int

func (poll) Concerns(int) bool                       { return true }
func (poll) Common() (messages.Message, bool)        { return messages.Message{Kind: messages.Quote}, true }
func (poll) Page(*roster.Host, int) messages.Message { return messages.Message{Kind: messages.Quote} }
func (poll) Reply() messages.Kind                    { return messages.Answer }
func (p poll) Take(h *roster.Host, _ *messages.Message) (int, *messages.Fault) {
	p[h.Instance]++
	return h.Count, nil
}

// town is a barrier for two agents, whose hosts have started and have yet to join.
type town struct {
	*testing.T
	*pt.Bus
	*barrier.Barrier
	roster  *roster.Roster
	ada, bo *pt.Host
	deposed error
}

func inTown(t *testing.T, story func(*town)) {
	synctest.Test(t, func(t *testing.T) {
		w := &town{T: t, Bus: pt.NewBus(), roster: pt.Roster("ada", "bo")}
		w.ada, w.bo = w.Start("ada"), w.Start("bo")
		w.Barrier = barrier.New(w.roster, w.Endpoint, barrier.Config{
			Terms: economy.Terms{Outcome: economy.Welfare}, Timeout: pt.Timeout, Patience: time.Minute, Log: pt.Log,
			Deposed: func() error { return w.deposed }, Waiting: func(barrier.Phase, barrier.Count) {},
		})
		story(w)
	})
}

func (w *town) tryToJoin() error { return w.Join(w.Context(), pt.Timeout) }

func (w *town) join() {
	w.Helper()
	if err := w.tryToJoin(); err != nil {
		w.Fatal(err)
	}
	w.roster.FixSeating()
}

func (w *town) ask() (poll, error) {
	replies := poll{}
	return replies, w.Await(w.Context(), barrier.Asking, replies, pt.Timeout)
}

func (w *town) wantOneReplyEach() {
	w.Helper()
	replies, err := w.ask()
	pt.Want(w.T, fmt.Sprintf("replies, with the error %v", err), replies, poll{w.ada.Instance: 1, w.bo.Instance: 1})
	pt.Want(w.T, "failed", err != nil, false)
}

// wantSilence returns the clues of a timeout that names these agents.
func (w *town) wantSilence(err error, agents ...string) (clues string) {
	w.Helper()
	silence, is := errors.AsType[*barrier.SilenceError](err)
	if !is {
		w.Fatalf("got %v, want a timeout", err)
	}
	pt.Want(w.T, "the silent", silence.Agents, agents)
	return strings.Join(silence.Clues, " ")
}

func (w *town) errorOf(h *pt.Host, code messages.Code) messages.Message {
	return messages.Faultf(code, "its own words").Message(w.Endpoint.Now(), h.Instance)
}

func TestAHostIsToldOnlyOfItsOwnAgents(t *testing.T) {
	inTown(t, func(w *town) {
		w.roster.CostShares, w.UsesCostShares = []float64{30, 70}, true
		w.bo.Names = []string{"al", "bo"}
		w.join()
		pt.Want(w.T, "weights and cost shares", w.bo.Got(messages.Terms)[0].Numbers, []float64{0, 2, 0, 70})
	})
}

func TestALostReplyIsAskedForAgainOfThatHostAlone(t *testing.T) {
	inTown(t, func(w *town) {
		w.join()
		w.bo.Edit = func(reply *messages.Message) {
			if !reply.Resent {
				reply.Kind = ""
			}
		}
		w.wantOneReplyEach()
		pt.Want(w.T, "quotes to ada and bo", []int{len(w.ada.Got(messages.Quote)), len(w.bo.Got(messages.Quote))}, []int{1, 2})
	})
}

func TestAReplyCountsOnceAndOnlyInItsOwnRound(t *testing.T) {
	inTown(t, func(w *town) {
		w.join()
		w.bo.Edit = func(reply *messages.Message) {
			earlier := *reply
			earlier.Sequence--
			w.bo.Send(earlier)
			w.bo.Send(*reply)
		}
		w.wantOneReplyEach()
		pt.WantText(w.T, pt.Scrape(w.Registry, "rejected"), `{reason="late"} 1`, `{reason="doubled"} 1`)
	})
}

func TestATimeoutNamesTheSilent(t *testing.T) {
	inTown(t, func(w *town) {
		w.join()
		w.bo.Silent = true
		start := time.Now()
		_, err := w.ask()
		pt.Want(w.T, "clues", w.wantSilence(err, "bo"), "")
		pt.Want(w.T, "the wait", time.Since(start), pt.Timeout)
		pt.Want(w.T, "count", w.Count(), barrier.Count{Answered: 1, Waiting: 1})
	})
}

func TestATimeoutNamesTheFieldThatAReplyLacks(t *testing.T) {
	for field, omit := range map[string]func(*messages.Message){
		"step":     func(m *messages.Message) { m.Sequence = 0 },
		"epoch":    func(m *messages.Message) { m.Epoch = 0 },
		"run":      func(m *messages.Message) { m.Run = "" },
		"instance": func(m *messages.Message) { m.Instance = "" },
	} {
		clue := fmt.Sprintf("lacks %q", field)
		inTown(t, func(w *town) {
			w.bo.Edit = omit
			pt.WantText(w.T, w.wantSilence(w.tryToJoin(), "bo"), clue)

			w.bo.Edit = nil
			w.join()
			w.bo.Edit = omit
			_, err := w.ask()
			pt.WantText(w.T, w.wantSilence(err, "bo"), `"bo"`, clue)
			told := w.bo.Got(messages.Error)
			pt.WantText(w.T, told[len(told)-1].Text, clue)
		})
	}
}

func TestAReplyWithoutASeatIsUnjoinedWhateverItLacks(t *testing.T) {
	inTown(t, func(w *town) {
		w.Start("zed").Send(messages.Message{Kind: messages.Answer, Instance: "z"})
		w.join()
		pt.WantText(w.T, pt.Scrape(w.Registry, "rejected"), `{reason="unjoined"} 1`, `{reason="malformed"} 0`)
	})
}

func TestAStrangerCannotEndARound(t *testing.T) {
	inTown(t, func(w *town) {
		w.Limit = 8192
		stranger := w.Start("zed")
		w.join()
		for _, code := range []messages.Code{messages.Unfit, messages.Broken, messages.Oversized} {
			stranger.Send(w.errorOf(stranger, code))
			w.wantOneReplyEach()
		}
	})
}

func TestAHostThatDeclinesEndsTheWaitByName(t *testing.T) {
	inTown(t, func(w *town) {
		w.bo.Edit = func(reply *messages.Message) {
			if reply.Kind == messages.Ready {
				*reply = w.errorOf(w.bo, messages.Unfit)
			}
		}
		unfit, _ := errors.AsType[*roster.UnfitError](w.tryToJoin())
		pt.Want(w.T, "error", unfit, &roster.UnfitError{Host: `the host of "bo"`, Reason: "its own words"})
	})
}

func TestAHostThatLacksWhatTheRunNeedsNeverSeesTheTerms(t *testing.T) {
	inTown(t, func(w *town) {
		w.Needs, w.bo.Can = []string{"marginal_cost"}, nil
		pt.WantText(w.T, fmt.Sprint(w.tryToJoin()), `the host of "bo" cannot take part`, "marginal_cost")
		pt.Want(w.T, "terms to bo", w.bo.Got(messages.Terms), nil)
	})
}

func TestASmallMaxPayloadIsNamed(t *testing.T) {
	for _, kind := range []messages.Kind{messages.Hello, messages.Ready} {
		inTown(t, func(w *town) {
			w.Limit, w.bo.Silent = 8192, true
			pt.WantText(w.T, w.wantSilence(w.tryToJoin(), "bo"), "max_payload is only 8192")

			w.bo.Silent, w.bo.Edit = false, func(reply *messages.Message) {
				if reply.Kind == kind {
					*reply = w.errorOf(w.bo, messages.Oversized)
				}
			}
			pt.WantText(w.T, fmt.Sprint(w.tryToJoin()), "cannot", "its own words")
		})
	}
}

func TestARoundGoesOnAfterARestartUnlessThePreferencesChanged(t *testing.T) {
	restart := func(w *town, fingerprint string) {
		w.bo.Silent = true
		w.bo = w.Start("bo")
		w.bo.Fingerprint = fingerprint
		w.bo.Send(messages.Message{Kind: messages.Here, Instance: w.bo.Instance})
	}
	inTown(t, func(w *town) {
		w.join()
		restart(w, "same")
		w.wantOneReplyEach()
		pt.Want(w.T, "the weights that the new process has", w.bo.Got(messages.Terms)[0].Numbers, []float64{2})

		restart(w, "other")
		if _, err := w.ask(); !errors.Is(err, barrier.ErrHostsChanged) {
			w.Errorf("got %v, want %v", err, barrier.ErrHostsChanged)
		}
	})
}

func TestAnOutageIsBlamedOnTheBus(t *testing.T) {
	inTown(t, func(w *town) {
		w.join()
		w.Down = true
		_, err := w.ask()
		pt.WantText(w.T, fmt.Sprint(err), "the bus has been unreachable for 1m")
	})
}

func TestADeposedPlannerStopsWaiting(t *testing.T) {
	inTown(t, func(w *town) {
		w.deposed = errors.New("deposed")
		if err := w.tryToJoin(); !errors.Is(err, w.deposed) {
			w.Errorf("got %v, want %v", err, w.deposed)
		}
	})
}
