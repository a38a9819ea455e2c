package enroll_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/enroll"
	"publicgood/internal/messages"
)

var (
	stream   = "publicgood_" + subjects.Token()
	storeKey = strings.TrimSuffix(bus.LogSubjects(scenario), ">") + "result"
)

// listen subscribes, and returns once the server knows.
func listen(conn *bus.Conn, subjects ...string) chan *nats.Msg {
	heard := make(chan *nats.Msg, 100)
	for _, subject := range subjects {
		must(conn.ChanSubscribe(subject, heard))
	}
	must(0, conn.Flush())
	return heard
}

func say(conn *bus.Conn, subject, text string) {
	must(0, errors.Join(conn.Publish(subject, []byte(text)), conn.Flush()))
}

// wantNext also shows that nothing came before: one server keeps flushed messages in order.
func wantNext(t *testing.T, heard chan *nats.Msg, text string) {
	t.Helper()
	if got := bustest.Receive(t, heard); string(got.Data) != text {
		t.Errorf("heard %q on %s, want %q", got.Data, got.Subject, text)
	}
}

func wantForbidden(t *testing.T, conn *bus.Conn) {
	t.Helper()
	if err := bustest.Receive(t, conn.Fatal()); !errors.Is(err, bus.ErrForbidden) {
		t.Errorf("got %v", err)
	}
}

// scene is a run in progress: a planner with a stored result, and bo.
type scene struct {
	*town
	planner, bo           *bus.Conn
	plannerHears, boHears chan *nats.Msg
	log                   *bus.Log
}

func newScene(t *testing.T) *scene {
	s := &scene{town: newTown(t, enroll.Flags{Host: []string{"pair=ada,bo"}}).start()}
	s.planner, s.bo = s.connect("planner.creds"), s.connect("agents/bo.creds")
	s.plannerHears = listen(s.planner, subjects.From("*"))
	s.boHears = listen(s.bo, subjects.All(), subjects.To(bo), subjects.Twin(bo))
	s.log = must(bus.OpenLog(t.Context(), s.planner, scenario))
	must(s.log.Append(t.Context(), "result", []byte("true"), 0))
	return s
}

func (s *scene) wantUndisturbed(t *testing.T) {
	t.Helper()
	say(s.planner, subjects.To(bo), "bill")
	wantNext(t, s.boHears, "bill")
	say(s.bo, subjects.From(bo), "reply")
	wantNext(t, s.plannerHears, "reply")
	// This write queues behind any that got through, and would then conflict.
	value, seq, err := s.log.Get(t.Context(), "result")
	if err == nil {
		_, err = s.log.Append(t.Context(), "result", value, seq)
	}
	if string(value) != "true" || err != nil {
		t.Errorf("the store holds %q: %v", value, err)
	}
}

func TestWhatAnAgentMayDo(t *testing.T) {
	s := newScene(t)
	for file, id := range map[string]messages.Identity{"agents/ada.creds": ada, "hosts/pair.creds": messages.IdentityOf("bo", "ada")} {
		agent := s.connect(file)
		heard := listen(agent, subjects.All(), subjects.To(id), subjects.Twin(id))
		say(s.planner, subjects.All(), "prices")
		wantNext(t, heard, "prices")
		say(s.planner, subjects.To(id), "bill")
		wantNext(t, heard, "bill")
		say(s.connect(file), subjects.Twin(id), "twin")
		wantNext(t, heard, "twin")
		say(agent, subjects.From(id), "reply")
		if got := bustest.Receive(t, s.plannerHears); messages.Sender(got.Subject) != id {
			t.Errorf("%s answered on %s", file, got.Subject)
		}
	}
	if got := must(bus.ListLogs(t.Context(), s.planner)); len(got) != 1 {
		t.Errorf("the planner lists %q", got)
	}
}

func TestWhatAnAgentMayNotHear(t *testing.T) {
	s := newScene(t)
	for _, subject := range []string{
		subjects.From(bo), subjects.To(bo), subjects.Twin(bo), subjects.From("*"), subjects.To("*"),
		">", "publicgood.>", "*.*.*", "*.*.*.*", "_INBOX.>", storeKey, "$JS.>", "$SYS.>",
		messages.SubjectsOf("another scenario").All(),
	} {
		for _, queue := range []string{"", "queue"} {
			t.Run(subject+"/"+queue, func(t *testing.T) {
				agent := s.connect("agents/ada.creds")
				heard := listen(agent, subjects.To(ada))
				must(agent.ChanQueueSubscribe(subject, queue, heard))
				wantForbidden(t, agent)
				s.wantUndisturbed(t)
				say(s.planner, subjects.To(ada), "own bill")
				wantNext(t, heard, "own bill")
			})
		}
	}
}

// targets are where ada would like a message to go.
var targets = []string{
	subjects.All(), subjects.To(bo), subjects.From(bo), subjects.Twin(bo), subjects.From("*"), storeKey, "_INBOX.x",
	"$JS.API.STREAM.DELETE." + stream, "$JS.API.STREAM.PURGE." + stream, "$JS.API.STREAM.MSG.GET." + stream,
	"$JS.API.CONSUMER.CREATE." + stream, "$SYS.REQ.ACCOUNT.PING.CONNZ", "$SYS.REQ.USER.INFO",
}

func TestWhatAnAgentMayNotSay(t *testing.T) {
	s := newScene(t)
	for _, subject := range append([]string{subjects.To(ada), subjects.From(ada) + "." + string(bo)}, targets...) {
		t.Run(subject, func(t *testing.T) {
			agent := s.connect("agents/ada.creds")
			must(0, agent.PublishRequest(subject, subjects.To(ada), nil))
			wantForbidden(t, agent)
			s.wantUndisturbed(t)
		})
	}
}

// The server does not check a reply subject, so nothing may ever answer one:
// no stream, no server and, which its own tests show, no planner.
func TestReplySubjectsLeadNowhere(t *testing.T) {
	s := newScene(t)
	for _, target := range targets {
		t.Run(target, func(t *testing.T) {
			agent := s.connect("agents/ada.creds")
			// With nobody listening, the server itself has something to say.
			must(0, agent.PublishRequest(subjects.Twin(ada), target, nil))
			listen(agent, subjects.Twin(ada))
			must(0, agent.PublishRequest(subjects.Twin(ada), target, nil))
			// The server sends a message's trace to the subject in this header.
			must(0, agent.PublishMsg(&nats.Msg{Subject: subjects.Twin(ada), Header: nats.Header{"Nats-Trace-Dest": {target}}}))
			must(0, agent.Flush())
			s.wantUndisturbed(t)

			// Having received a reply subject gives no right to use it.
			twin := s.connect("agents/ada.creds")
			heard := listen(twin, subjects.Twin(ada))
			must(0, agent.PublishRequest(subjects.Twin(ada), target, nil))
			say(agent, subjects.Twin(ada), "in case the server refused that")
			if request := bustest.Receive(t, heard); request.Reply != "" {
				must(0, request.Respond(nil))
				wantForbidden(t, twin)
			}
			s.wantUndisturbed(t)
			agent.Close()
			twin.Close()
		})
	}
	for _, subject := range []string{subjects.From(ada), subjects.Twin(ada)} {
		if name, err := must(s.planner.JetStream()).StreamNameBySubject(subject); !errors.Is(err, nats.ErrNoMatchingStream) {
			t.Errorf("stream %q would acknowledge what ada says on %s: %v", name, subject, err)
		}
	}
}

func TestRolesDoNotMix(t *testing.T) {
	s := newScene(t)
	if _, err := bus.OpenLog(t.Context(), s.connect("agents/ada.creds"), scenario); !errors.Is(err, bus.ErrForbidden) {
		t.Errorf("an agent opening the log: %v", err)
	}
	for _, file := range []string{"planner.creds", "hosts/pair.creds"} {
		conn := s.connect(file)
		say(conn, subjects.From(ada), "forged")
		wantForbidden(t, conn)
	}
	s.wantUndisturbed(t)
}

func TestAnAgentCannotWriteItsOwnCredentials(t *testing.T) {
	w := newTown(t, enroll.Flags{}).start()
	file := []byte(contents(w.dir)["agents/ada.creds"])
	claims := must(jwt.DecodeUserClaims(must(jwt.ParseDecoratedJWT(file))))
	claims.Name = string(bo)
	seed := must(must(jwt.ParseDecoratedUserNKey(file)).Seed())
	forged := must(jwt.FormatUserConfig(must(claims.Encode(must(nkeys.CreateAccount()))), seed))
	w.wantLogin(bustest.WriteFile(t, "bo.creds", string(forged)), bus.ErrWrongCredentials)

	_, witness, _ := strings.Cut(string(file), bus.WitnessPrefix)
	_, err := nats.Connect(w.server.URL(), nats.UserJWTAndSeed(strings.TrimSpace(witness), string(seed)))
	if !errors.Is(err, nats.ErrMaxAccountConnectionsExceeded) {
		t.Errorf("logging in with the witness: %v", err)
	}
}
