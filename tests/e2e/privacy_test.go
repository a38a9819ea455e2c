package e2e_test

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"

	"publicgood/internal/bus"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/messages"
	"publicgood/internal/messages/messagestest"
	"publicgood/internal/result"
)

// What the server refuses an agent is tested in internal/enroll. These tests add a real planner.

// enrolledTown returns a town on a bus of its own, and where its credentials are.
func enrolledTown(t *testing.T) (_ *town, creds func(name string) string) {
	town, dir := newTown(t, "", patient), t.TempDir()
	start(t, "planner", "enroll", town.file, "--out", dir).exit(0)
	_, town.url = startBus(t, "--config", filepath.Join(dir, "bus.conf"), "--listen", anyPort)
	return town, func(name string) string { return filepath.Join(dir, name+".creds") }
}

func TestAnOutsiderTakesPartInAnEnrolledRun(t *testing.T) {
	t.Parallel()
	town, creds := enrolledTown(t)
	town.agentd("ada").exit(1).logs("requires credentials")
	town.agentd("ada", "--creds", creds("agents/bo")).exit(2).logs(`are not for "ada"`)
	town.planner("--creds", creds("agents/bo")).exit(1).logs("cannot start a run: .*credentials")

	for _, name := range []string{"ada", "bo", "cy"} {
		town.agentd(name, "--creds", creds("agents/"+name))
	}
	gate := town.startGate(bus.Flags{Creds: creds("agents/di")})
	gate.release()
	for flag, tolerance := range map[string]float64{"--method=bracket": 1e-9, "--outcome=lindahl": 1e-9, "--method=subgradient": 1e-4} {
		r := town.planner("--creds", creds("planner"), flag).result(result.Converged)
		want := start(t, "planner", "simulate", town.file, "--json", flag).result(result.Converged)
		wantClose(t, flag+" level", r.Level, want.Level, tolerance)
		wantClose(t, flag+" contribution", r.Agents.Contributions[3], want.Agents.Contributions[3], tolerance)
		bill := billOf(r, "di")
		bill.PartOfCost, bill.Due = nil, nil // the outsider reads only the figures of the first release
		for bustest.Receive(t, gate.bills) != bill {
			t.Log("the bill of an earlier run came twice")
		}
	}
}

// withARogue holds an enrolled run in mid-course, gives misbehave a connection
// with bo's credentials, and requires the right answer and bills afterwards.
func withARogue(t *testing.T, misbehave func(rogue *bus.Conn, planner *process, connect func(name string) *bus.Conn)) {
	town, creds := enrolledTown(t)
	var agents []*process
	for _, name := range []string{"ada", "bo", "cy"} {
		agents = append(agents, town.agentd(name, "--once", "--creds", creds("agents/"+name)))
	}
	gate := town.startGate(bus.Flags{Creds: creds("agents/di")})
	planner := town.planner("--creds", creds("planner"), "--metrics", anyPort)
	bustest.Receive(t, gate.reached)

	connect := func(name string) *bus.Conn { return bustest.Connect(t, bus.Flags{NATS: town.url, Creds: creds(name)}) }
	misbehave(connect("agents/bo"), planner, connect)
	gate.release()
	r := planner.result(result.Converged)
	wantSameAnswer(t, r, faultFree(t))
	wantBills(t, r, agents)
}

var (
	subjects = messages.SubjectsOf("town")
	bo       = messages.IdentityOf("bo")
)

func subscribe(t *testing.T, conn *bus.Conn, subject string) <-chan *nats.Msg {
	heard := make(chan *nats.Msg, 1000)
	if _, err := conn.ChanSubscribe(subject, heard); err != nil || conn.Flush() != nil {
		t.Fatal(err)
	}
	return heard
}

func TestThePlannerAnswersNoReplySubject(t *testing.T) {
	t.Parallel()
	withARogue(t, func(rogue *bus.Conn, _ *process, connect func(string) *bus.Conn) {
		toAda := subjects.To(messages.IdentityOf("ada"))
		asAda := connect("agents/ada")
		adaHears, boHears := subscribe(t, asAda, toAda), subscribe(t, rogue, subjects.To(bo))
		storesHead := strings.TrimSuffix(bus.LogSubjects("town"), ">") + "head"
		for _, bait := range []string{toAda, storesHead} {
			for _, data := range []string{`{"v":1,"kind":"here","instance":"z"}`, "nonsense"} {
				_ = rogue.PublishRequest(subjects.From(bo), bait, []byte(data))
			}
		}

		// The planner handles messages in order, so once it has turned down the
		// next one it has said all that it will about the baits.
		_ = rogue.Publish(subjects.From(bo), []byte(`{"v":9}`))
		for !bytes.Contains(bustest.Receive(t, boHears).Data, []byte(`"code":"version"`)) {
			t.Log("the planner answered a bait on bo's own subject")
		}
		_ = asAda.Flush()
		for range len(adaHears) {
			if m := messagestest.Decode((<-adaHears).Data); m.Kind != messages.Quote {
				t.Errorf("ada was sent %+v", m)
			}
		}
	})
}

func TestAnAgentCannotSpeakForAnotherInThePayload(t *testing.T) {
	t.Parallel()
	withARogue(t, func(rogue *bus.Conn, planner *process, _ func(string) *bus.Conn) {
		hello := fmt.Sprintf(`{"v":1,"kind":"hello","run":%q,"epoch":%s,"instance":"0","count":1,"names":["ada"]}`,
			planner.logs(`run=(\S+)`), planner.logs(`epoch=(\d+)`))
		_ = rogue.Publish(subjects.From(bo), []byte(hello))
		planner.awaitMetric(`replies_rejected_total{reason="malformed"}`)
	})
}

func TestANoisyAgentCannotExhaustThePlannersMemory(t *testing.T) {
	t.Parallel()
	withARogue(t, func(rogue *bus.Conn, planner *process, _ func(string) *bus.Conn) {
		const gigabyte, size, allowance = 1 << 30, 500_000, 400e6
		noise := append([]byte(`{"v":1,"kind":"answer","instance":"z"}`+"\n"), make([]byte, size)...)
		for range gigabyte / size {
			if err := rogue.Publish(subjects.From(bo), noise); err != nil {
				t.Fatal(err)
			}
		}
		planner.awaitMetric(`replies_rejected_total{reason="unjoined"}`)
		_, text := planner.get("/metrics")
		// What the runtime has taken from the system never falls, so it shows the peak.
		if peak := decode[float64](t, regexp.MustCompile(`(?m)^go_memstats_sys_bytes (\S+)`).FindStringSubmatch(text)[1])[0]; peak > allowance {
			t.Errorf("the planner took %.0f MB", peak/1e6)
		}
	})
}
