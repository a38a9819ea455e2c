package faults_test

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"publicgood/internal/agent"
	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/messages/messagestest"
	"publicgood/internal/result"
)

var encode = messagestest.Encode

func withNumber(i int, value float64) func(messages.Message) []byte {
	return func(m messages.Message) []byte {
		m.Numbers = slices.Clone(m.Numbers)
		m.Numbers[i] = value
		return encode(m)
	}
}

func TestBadRepliesNeverEnterASum(t *testing.T) {
	s := town(t, "", 120)
	want := faultFree(t, s, apart)
	for name, c := range map[string]struct {
		reason messages.Code
		spoil  func(messages.Message) []byte
	}{
		"NaN":             {messages.NotFinite, withNumber(1, math.NaN())},
		"infinite":        {messages.NotFinite, withNumber(0, math.Inf(1))},
		"huge":            {messages.OutOfRange, withNumber(2, 1e300)},
		"below the floor": {messages.OutOfRange, withNumber(0, -1)},
		"not JSON":        {messages.Malformed, func(messages.Message) []byte { return []byte("hello") }},
		"short":           {messages.Malformed, func(m messages.Message) []byte { m.Numbers = m.Numbers[3:]; return encode(m) }},
		"oversized":       {messages.Oversized, func(m messages.Message) []byte { m.Numbers = make([]float64, 1<<16); return encode(m) }},
		"late":            {messages.Late, func(m messages.Message) []byte { m.Sequence--; return withNumber(0, 7)(m) }},
		"old epoch":       {messages.Late, func(m messages.Message) []byte { m.Epoch--; return withNumber(0, 7)(m) }},
		"other run":       {messages.Late, func(m messages.Message) []byte { m.Run = "x"; return withNumber(0, 7)(m) }},
		"other process":   {messages.Unjoined, func(m messages.Message) []byte { m.Instance = "x"; return withNumber(0, 7)(m) }},
		"other version": {messages.OtherVersion, func(m messages.Message) []byte {
			return bytes.Replace(withNumber(0, 7)(m), []byte(`"v":1`), []byte(`"v":2`), 1)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			simulate(t, 1, func(w *world) {
				w.startHosts(s, apart)
				w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
					if from.name == "bo" && m.Kind == messages.Answer && m.Sequence == 3 && !m.Resent {
						data = c.spoil(*m)
					}
					return [][]byte{data}
				}
				p := w.newPlanner(s).start()
				w.wantAnswer(w.result(p, result.Converged), want)
				w.wantEqual("rejected for that reason", p.metric("replies_rejected_total", string(c.reason)), 1.0)
				w.wantEqual("rejected in all", p.metric("replies_rejected_total", ""), 1.0)
				toBo := messages.SubjectsOf("town").To(messages.IdentityOf("bo"))
				w.wantEqual("told", w.count(func(s sent) bool { return s.subject == toBo && s.Code == c.reason }), 1)
			})
		})
	}
}

func TestAnAnswerCountsOnce(t *testing.T) {
	s := town(t, "", 120)
	want := faultFree(t, s, apart)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
			switch {
			case m.Kind == messages.Answer && m.Sequence == 3 && from.name == "bo":
				return [][]byte{data, data, data}
			case m.Kind == messages.Answer && m.Sequence == 3 && !m.Resent:
				return nil // so that three answers could pass for enough
			}
			return [][]byte{data}
		}
		p := w.newPlanner(s).start()
		w.wantAnswer(w.result(p, result.Converged), want)
		w.wantEqual("doubled", p.metric("replies_rejected_total", "doubled"), 2.0)
	})
}

func TestATimeoutSaysWhatWasWrongWithTheReplies(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
			if from.name == "bo" && m.Kind == messages.Answer {
				data = withNumber(0, math.NaN())(*m)
			}
			return [][]byte{data}
		}
		r := w.result(w.newPlanner(s).start(), result.TimedOut)
		w.wantText(r.Reason, `"bo", a reply was rejected as not_finite`)
	})
}

func TestImpossibleAnswersFailTheRunAndNameTheHost(t *testing.T) {
	for _, settings := range []string{"", "method: subgradient"} {
		s := town(t, settings, 120)
		simulate(t, 1, func(w *world) {
			hosts := w.startHosts(s, apart, once)
			w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
				if from.name == "di" && (m.Kind == messages.Answer || m.Kind == messages.Demands) {
					upsideDown := *m
					upsideDown.Numbers = slices.Clone(m.Numbers)
					for i := 2; i < len(m.Numbers); i += 3 {
						upsideDown.Numbers[i] *= -1
					}
					data = encode(upsideDown)
				}
				return [][]byte{data}
			}
			w.wantText(w.result(w.newPlanner(s).start(), result.Failed).Reason, `the host of "di" gave impossible answers`)
			w.wantEqual("error of ada", w.wait(hosts[0].process), error(&agent.UnsolvedError{Status: result.Failed}))
			w.wantEqual("bills", len(w.bills), 0)
		})
	}
}

func TestAnUnfitAgentFailsTheRunAndKeepsItsReasonPrivate(t *testing.T) {
	s := load(t, "max_level: 9\nagents: [{name: ada, endowment: 8, utility: 31337*x*y}]")
	simulate(t, 1, func(w *world) {
		ada := w.startHost(s, []int{0}, once)
		w.wantText(w.result(w.newPlanner(s).start(), result.Failed).Reason, `"ada" does not suit the welfare outcome`)
		w.wantText(w.wait(ada.process), "concave")
		w.wantEqual("messages with the formula", w.count(func(s sent) bool { return bytes.Contains(encode(*s.Message), []byte("x*y")) }), 0)
	})
}

func TestADaemonOutlastsTermsThatDoNotSuitIt(t *testing.T) {
	const rest = "\nmax_level: 9\nagents: [{name: ada, endowment: 8, utility: x*y}]"
	welfare, lindahl := load(t, "outcome: welfare"+rest), load(t, "outcome: lindahl"+rest)
	simulate(t, 1, func(w *world) {
		w.startHost(welfare, []int{0})
		w.result(w.newPlanner(welfare).start(), result.Failed)
		w.wantBills(w.result(w.newPlanner(lindahl).start(), result.Converged))
	})
}

type deadProgram struct{}

func (deadProgram) At(_, _, _ float64) (u, dx, dt float64, err error) {
	return 0, 0, 0, io.ErrClosedPipe
}

func TestAProgramThatIsDeadFromTheStartCountsAsSilent(t *testing.T) {
	s := town(t, "barrier: {on_timeout: drop}", 120)
	group, err := agent.Gather(s.Records(), []int32{0}, catalog, deadProgram{})
	if err != nil {
		t.Fatal(err)
	}
	simulate(t, 1, func(w *world) {
		ada := w.startGroup(s, group)
		w.startHosts(s, apart[1:])
		w.wantEqual("dropped", w.result(w.newPlanner(s).start(), result.Partial).Dropped, []string{"ada"})
		w.wantText(w.wait(ada.process), io.ErrClosedPipe.Error())
	})
}

func TestASecondLiveHostLeaves(t *testing.T) {
	s := town(t, "", 120)
	want := faultFree(t, s, pairs)
	for name, members := range map[string][]int{"the same agents": pairs[0], "some of them": {3}} {
		for _, midRun := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				simulate(t, 1, func(w *world) {
					hosts := w.startHosts(s, pairs)
					p := w.newPlanner(s)
					p.Pace = time.Second
					if midRun {
						p.start()
						time.Sleep(inRoundThree)
					}
					second := w.startHost(town(t, "", 999), members)
					if !midRun {
						p.start()
					}
					w.wantText(w.wait(second.process), "already serves")
					w.wantText(second.err, `"di"`)
					w.wantAnswer(w.result(p, result.Converged), want)
					for _, h := range hosts {
						w.wantEqual(h.name+" stays", h.running(), true)
					}
				})
			})
		}
	}
}

func TestATwinLeavesEvenWithoutAPlanner(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		first, second := w.startHost(s, apart[1]), w.startHost(s, apart[1])
		w.wantText(w.wait(second.process), `already serves "bo"`)
		time.Sleep(time.Minute)
		w.wantEqual("the first stays", first.running(), true)
	})
}

func TestAStrangerIsTold(t *testing.T) {
	s := town(t, "", 120)
	larger := load(t, "name: town\nmax_level: 1\nagents: [{name: zed, endowment: 8, utility: log, params: {a: 1, b: 1}}]")
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		zed := w.startHost(larger, []int{0})
		w.result(w.startPaced(s), result.Converged)
		w.wantText(w.wait(zed.process), `"zed": not on the planner's roster`)
	})
}

func TestAHostCannotClaimNamesBeyondItsIdentity(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart[1:])
		w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
			if from.name == "bo" && m.Kind == messages.Hello {
				greedy := *m
				greedy.Names, greedy.Count = []string{"ada", "bo"}, 2
				data = encode(greedy)
			}
			return [][]byte{data}
		}
		w.wantEqual("missing", w.result(w.newPlanner(s).start(), result.TimedOut).Missing, []string{"ada", "bo"})
	})
}

func TestANoisyHostIsHeldToItsShare(t *testing.T) {
	s := town(t, "", 120)
	want := faultFree(t, s, apart)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		p := w.startPaced(s)
		time.Sleep(inRoundThree)
		const noise = 10_000
		for range noise {
			p.Receive(messages.SubjectsOf("town").From(messages.IdentityOf("bo")), []byte("noise"))
		}
		w.wantAnswer(w.result(p, result.Converged), want)
		w.wantEqual("kept", p.metric("replies_rejected_total", "malformed"), 32.0)
		w.wantEqual("turned away", p.metric("replies_rejected_total", "flood"), noise-32.0)
		w.wantEqual("complaints", w.count(func(s sent) bool { return s.Kind == messages.Error }), 2)
	})
}

func TestAHostWithstandsNonsense(t *testing.T) {
	s := load(t, `name: town
max_level: 400
agents:
  - {name: ada, endowment: 120, utility: log, params: {a: 0.3, b: 0.7}}
  - {name: bo, endowment: 150, utility: cobb-douglas, params: {a: 0.2, b: 0.5}}
  - {name: cy, endowment: 80, utility: ces, params: {a: 1, b: 2, r: -3}}
  - {name: di, endowment: 60, utility: quadratic, params: {a: 1, b: 0.01, d: 0.01}}
  - {name: ed, endowment: 95, utility: 0.1*sqrt(x) + log(y) - exp(-x) - 0.0001*x^2}`)
	want := faultFree(t, s, apart)
	simulate(t, 1, func(w *world) {
		hosts := w.startHosts(s, apart)
		sender := w.attach("sender", func() {})
		close(sender.exited)
		random := rand.New(rand.NewPCG(1, 1))
		odd := []float64{0, 1, -1, 0.5, 1e308, -1e308, 5e-324, math.NaN()}
		pick := func() float64 { return odd[random.IntN(len(odd)-1)] }
		kinds := []messages.Kind{messages.Call, messages.Who, messages.Terms, messages.Quote, messages.Settle, messages.Prices, messages.End, "new"}
		for range 3000 {
			m := messages.Message{
				Kind: kinds[random.IntN(len(kinds))], Floor: pick(), Price: pick(),
				Turn:  messages.Turn{Run: "made up", Epoch: math.MaxInt64, Sequence: random.IntN(99), Offset: random.IntN(9) / 8},
				Terms: &economy.Terms{Outcome: "welfare", MaxLevel: pick(), UnitCost: pick()},
			}
			for range random.IntN(5) {
				m.Numbers = append(m.Numbers, odd[random.IntN(len(odd))])
			}
			data := encode(m)
			_ = sender.Publish(messages.SubjectsOf("town").All(), data[:len(data)-random.IntN(9)/8*random.IntN(len(data))])
			time.Sleep(time.Millisecond)
		}
		for _, h := range hosts {
			if !h.running() {
				t.Fatalf("%s gave up: %v", h.name, h.err)
			}
		}
		w.wantAnswer(w.result(w.newPlanner(s).start(), result.Converged), want)
	})
}

func TestAHostThatGoesBackOnItsAnswersIsNamed(t *testing.T) {
	s := town(t, "", 120)
	for _, figure := range []int{0, 1} {
		simulate(t, 1, func(w *world) {
			w.startHosts(s, pairs)
			w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
				if from.name == "bo" && m.Kind == messages.Stakes {
					data = withNumber(figure, m.Numbers[figure]+0.001)(*m)
				}
				return [][]byte{data}
			}
			w.wantText(w.result(w.newPlanner(s).start(), result.Failed).Reason, `the host of "bo", "ed" gave impossible answers`)
		})
	}
}

func TestAHostCannotHoldARunByChangingBackAndForth(t *testing.T) {
	s := town(t, "", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart[1:])
		p := w.newPlanner(s)
		ada, subjects := w.attach("ada", func() {}), messages.SubjectsOf("town")
		close(ada.exited)
		instance, fingerprint := 1000, "usual"
		answer := func(_ string, data []byte) {
			m := messagestest.Decode(data)
			reply := messages.Message{Kind: messages.Hello, Turn: m.Turn, Count: 1, Names: []string{"ada"}}
			w.locked(func() {
				switch {
				case m.Kind == messages.Quote:
					instance, fingerprint = instance+1, "other"
				case m.Kind == messages.Terms && fingerprint == "other":
					instance, fingerprint = instance+1, "usual"
				case m.Kind == messages.Terms:
					reply.Kind = messages.Ready
				}
				reply.Instance, reply.Fingerprint = strconv.Itoa(instance), fingerprint
			})
			if m.Kind != messages.Error {
				_ = ada.Publish(subjects.From(messages.IdentityOf("ada")), encode(reply))
			}
		}
		w.locked(func() {
			ada.subjects, ada.deliver = []string{subjects.All(), subjects.To(messages.IdentityOf("ada"))}, answer
		})
		w.wantText(w.result(p.start(), result.Failed).Reason, "changed more than 20 times")
	})
}

func TestAHostThatTakesNoBillsCostsEachRunTheSame(t *testing.T) {
	s := town(t, "barrier: {join_timeout: 5s}", 120)
	simulate(t, 1, func(w *world) {
		w.startHosts(s, apart)
		w.tamper = func(from *process, m *messages.Message, data []byte) [][]byte {
			if from.name == "bo" && m.Kind == messages.Receipt {
				return nil
			}
			return [][]byte{data}
		}
		var took []time.Duration
		for range 5 {
			start := time.Now()
			w.wantEqual("unbilled", w.result(w.newPlanner(s).start(), result.Converged).Unbilled, []string{"bo"})
			took = append(took, time.Since(start).Round(time.Second))
		}
		w.wantEqual("time of the fifth run", took[4], took[1])
	})
}
