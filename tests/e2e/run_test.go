package e2e_test

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"publicgood/internal/agent"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

func TestThreeCommandsStartInAnyOrder(t *testing.T) {
	t.Parallel()
	for _, order := range []string{"bus planner agents", "agents planner bus", "planner bus agents"} {
		t.Run(order, func(t *testing.T) {
			address := bustest.FreeAddresses(t, 1)[0]
			town := newTown(t, "nats://"+address, patient)
			var planner *process
			var shards []*process
			for step := range strings.FieldsSeq(order) {
				switch step {
				case "bus":
					startBus(t, "--listen", address)
				case "planner":
					planner = town.planner("--metrics", anyPort)
					planner.get("/healthz")
				case "agents":
					for _, shard := range []string{"1/2", "2/2"} {
						p := start(t, "agentd", town.file, "--nats", town.url, "--shard", shard, "--once", "--metrics", anyPort)
						p.logs("serving metrics")
						shards = append(shards, p)
					}
				}
			}
			r := planner.result(result.Converged)
			planner.logs("holds private fields")
			for i, names := range [][2]string{{"ada", "cy"}, {"bo", "di"}} {
				wantEqual(t, "bills", decode[agent.Bill](t, shards[i].exit(0).stdout.String()), []agent.Bill{billOf(r, names[0]), billOf(r, names[1])})
			}
			wantSameAnswer(t, r, start(t, "planner", "simulate", town.file, "--json", "--hosts", "2").result(result.Converged))
		})
	}
}

func TestReadinessFollowsTheBus(t *testing.T) {
	t.Parallel()
	address := bustest.FreeAddresses(t, 1)[0]
	town := newTown(t, "nats://"+address, patient)
	clients := []*process{town.planner("--metrics", anyPort), town.agentd("ada", "--metrics", anyPort)}
	for _, p := range clients {
		code, _ := p.get("/healthz")
		wantEqual(t, "/healthz", code, http.StatusOK)
		start(t, "planner", "healthcheck", p.logs(`url=(\S+)/metrics`)+"/readyz").exit(1).logs("not connected")
	}
	server, _ := startBus(t, "--listen", address, "--metrics", anyPort)
	for _, p := range append(clients, server) {
		bustest.Eventually(t, func() error {
			if code, body := p.get("/readyz"); code != http.StatusOK {
				return fmt.Errorf("/readyz: %s", body)
			}
			return nil
		})
		start(t, "planner", "healthcheck", p.logs(`url=(\S+)/metrics`)+"/readyz").exit(0)
	}
}

func TestTwoScenariosShareABus(t *testing.T) {
	t.Parallel()
	first := newTown(t, bustest.StartJetStream(t).URL(), patient)
	agents, gate := first.startAgents()
	planner := first.planner()
	bustest.Receive(t, gate.reached)

	richer := strings.NewReplacer("name: town", "name: town.*", "endowment: 120", "endowment: 565").Replace(readFile(t, first.file))
	second := &town{t, bustest.WriteFile(t, "other.yaml", richer), first.url}
	start(t, "agentd", second.file, "--nats", second.url)
	wantClose(t, "the other level", second.planner().result(result.Converged).Level, 2*townLevel, 1e-9)

	gate.release()
	r := planner.result(result.Converged)
	wantClose(t, "level", r.Level, townLevel, 1e-9)
	wantBills(t, r, agents)
}

func TestABusWithoutJetStream(t *testing.T) {
	t.Parallel()
	town := newTown(t, bustest.Start(t).URL(), patient)
	start(t, "agentd", town.file, "--nats", town.url)
	planner := town.planner()
	wantClose(t, "level", planner.result(result.Converged).Level, townLevel, 1e-9)
	planner.logs("cannot be resumed")
}

func TestStoredRunsAreListedAndPrinted(t *testing.T) {
	t.Parallel()
	town := newTown(t, bustest.StartJetStream(t).URL(), patient)
	runs := func(args ...string) *process {
		return start(t, "planner", append([]string{"runs", town.file, "--nats", town.url, "--json"}, args...)...)
	}
	wantEqual(t, "runs at first", decode[[]result.Listing](t, runs().exit(0).stdout.String()), [][]result.Listing{{}})

	start(t, "agentd", town.file, "--nats", town.url)
	town.planner().result(result.Converged)
	second := town.planner("--max-rounds", "2").result(result.NotConverged)
	third := town.planner("--keep", "2").result(result.Converged)
	var listed []string
	for _, run := range decode[[]result.Listing](t, runs().exit(0).stdout.String())[0] {
		listed = append(listed, run.Run+" "+string(run.Status))
	}
	wantEqual(t, "runs", listed, []string{second.Run + " not_converged", third.Run + " converged"})

	wantEqual(t, "every scenario's runs", start(t, "planner", "runs", "--nats", town.url, "--json").exit(0).stdout.String(), runs().exit(0).stdout.String())

	out := t.TempDir()
	wantEqual(t, "latest", runs("latest", "--out", out).result(result.Converged), third)
	wantEqual(t, "lines of its trace", len(decode[result.Round](t, readFile(t, out, "trace.jsonl"))), third.Rounds)
	wantEqual(t, "by prefix", decode[*result.Result](t, runs(second.Run[:13]).exit(0).stdout.String())[0], second)
	runs("nothing").exit(2).logs("0 runs match")
	wantEqual(t, "bill", start(t, "planner", "bill", town.file, "--nats", town.url).exit(0).stdout.String(), "Bills delivered: 0.\n")
}

func TestRepeatReadsTheFileAgain(t *testing.T) {
	t.Parallel()
	town := newTown(t, bustest.StartJetStream(t).URL(), patient)
	start(t, "agentd", town.file, "--nats", town.url).logs("waiting for a planner")
	planner := town.planner("--repeat", "10ms")
	planner.logs("the run has ended")
	replace := func(text string) {
		if err := os.Rename(bustest.WriteFile(t, "next.yaml", text), town.file); err != nil {
			t.Fatal(err)
		}
	}
	original := readFile(t, town.file)
	replace("max_level: [")
	planner.logs("keeping its last good version")
	replace(strings.Replace(original, "max_level: 400", "max_level: 77", 1))
	bustest.Eventually(t, func() error {
		if !strings.Contains(planner.stdout.String(), `"level": 77,`) {
			return fmt.Errorf("no run has the new cap")
		}
		return nil
	})
}

func TestASecondDaemonAndAStranger(t *testing.T) {
	t.Parallel()
	town := newTown(t, bustest.StartJetStream(t).URL(), patient)
	agents, gate := town.startAgents()
	planner := town.planner()
	bustest.Receive(t, gate.reached)

	town.agentd("bo").exit(1).logs(`already serves "bo"`)
	town.agentd("bo", "--only", "cy").exit(1).logs(`already serves "(bo|cy)"`)
	zed := bustest.WriteFile(t, "zed.yaml", "name: town\nagents: [{name: zed, endowment: 5, utility: log, params: {a: 1, b: 1}}]")
	start(t, "agentd", zed, "--nats", town.url).exit(1).logs(`"zed": not on the planner's roster`)
	gate.release()
	wantBills(t, planner.result(result.Converged), agents)
}

func TestAProgramThatDiesIsNoticedWithoutAPlanner(t *testing.T) {
	t.Parallel()
	town := newTown(t, "nats://"+bustest.FreeAddresses(t, 1)[0], "")
	town.agentd("ada", "--exec", "exit 7").exit(1).logs(`program "exit 7": ended.*status 7`)
}

func TestRunsNeedsAScenarioToFindARun(t *testing.T) {
	t.Parallel()
	start(t, "planner", "runs", "", "latest", "--nats", bustest.StartJetStream(t).URL()).exit(2).logs("name is empty")
}
