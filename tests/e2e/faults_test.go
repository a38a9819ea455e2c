//go:build unix

package e2e_test

import (
	"strings"
	"syscall"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// inMidRun starts the town, lets strike do its harm in round 3, and requires
// the fault-free result of the planner that it returns.
func inMidRun(t *testing.T, url string, strike func(town *town, planner *process, agents []*process) *process) {
	want := faultFree(t)
	town := newTown(t, url, patient)
	agents, gate := town.startAgents()
	planner := town.planner("--metrics", anyPort)
	bustest.Receive(t, gate.reached)
	run := planner.logs(`starting a run" run=(\S+)`)

	planner = strike(town, planner, agents)
	gate.release()
	got := planner.result(result.Converged)
	wantSameAnswer(t, got, want)
	wantEqual(t, "run", got.Run, run)
	wantBills(t, got, agents)
}

func TestKillAnAgent(t *testing.T) {
	t.Parallel()
	inMidRun(t, bustest.StartJetStream(t).URL(), func(town *town, planner *process, agents []*process) *process {
		agents[1].kill()
		agents[1] = town.agentd("bo", "--once")
		return planner
	})
}

func TestKillThePlanner(t *testing.T) {
	t.Parallel()
	inMidRun(t, bustest.StartJetStream(t).URL(), func(town *town, planner *process, _ []*process) *process {
		planner.kill()
		next := town.planner()
		next.logs(`resuming a run.* rounds=[12]`)
		return next
	})
}

func TestInterruptThePlanner(t *testing.T) {
	t.Parallel()
	inMidRun(t, bustest.StartJetStream(t).URL(), func(town *town, planner *process, _ []*process) *process {
		planner.signal(syscall.SIGINT)
		wantEqual(t, "rounds", planner.result(result.Interrupted).Rounds, 2)
		return town.planner()
	})
}

func TestAStandbyDeposesAStoppedPlanner(t *testing.T) {
	t.Parallel()
	var old *process
	inMidRun(t, bustest.StartJetStream(t).URL(), func(town *town, planner *process, _ []*process) *process {
		standby := town.planner()
		standby.logs("standing by")
		old = planner
		old.signal(syscall.SIGSTOP)
		standby.logs("resuming a run")
		old.signal(syscall.SIGCONT)
		old.logs("lost the lead")
		return standby
	})
	wantSameAnswer(t, old.result(result.Converged), faultFree(t))
}

func TestKillTheBus(t *testing.T) {
	t.Parallel()
	flags := []string{"--listen", bustest.FreeAddresses(t, 1)[0], "--store", t.TempDir()}
	server, url := startBus(t, flags...)
	inMidRun(t, url, func(_ *town, planner *process, _ []*process) *process {
		server.kill()
		planner.logs("waiting for the bus")
		startBus(t, flags...)
		planner.awaitMetric("reconnects_total")
		return planner
	})
}

func TestTheBusComesBackWithoutItsStore(t *testing.T) {
	t.Parallel()
	address := bustest.FreeAddresses(t, 1)[0]
	server, url := startBus(t, "--listen", address)
	town := newTown(t, url, patient)
	agents, gate := town.startAgents()
	planner := town.planner()
	bustest.Receive(t, gate.reached)
	server.kill()
	startBus(t, "--listen", address)
	gate.release()
	got := planner.result(result.Converged)
	wantSameAnswer(t, got, faultFree(t))
	wantBills(t, got, agents)
}

func TestKillOneNodeOfThree(t *testing.T) {
	t.Parallel()
	nodes, urls := startCluster(t)
	inMidRun(t, strings.Join(urls, ","), func(_ *town, planner *process, _ []*process) *process {
		victim := planner.logs(`connected to the bus" address=(\S+)`)
		for i, url := range urls {
			if url == "nats://"+victim {
				nodes[i].kill()
			}
		}
		planner.awaitMetric("reconnects_total")
		return planner
	})
}

func TestAStoppedAgent(t *testing.T) {
	t.Parallel()
	stopBo := func(t *testing.T, policy string) (*town, *process, []*process) {
		t.Parallel()
		town := newTown(t, bustest.StartJetStream(t).URL(), patient)
		agents, gate := town.startAgents()
		planner := town.planner("--timeout", "8s", "--on-timeout", policy)
		bustest.Receive(t, gate.reached)
		agents[1].signal(syscall.SIGSTOP)
		gate.release()
		planner.logs(`waiting for answers" agents="\\"bo\\""`)
		return town, planner, agents
	}
	t.Run("stop", func(t *testing.T) {
		town, planner, agents := stopBo(t, "stop")
		stopped := planner.result(result.TimedOut)
		wantEqual(t, "missing", stopped.Missing, []string{"bo"})
		agents[1].signal(syscall.SIGCONT)
		resumed := town.planner().result(result.Converged)
		wantEqual(t, "run", resumed.Run, stopped.Run)
		wantSameAnswer(t, resumed, faultFree(t))
		wantBills(t, resumed, agents)
	})
	t.Run("drop", func(t *testing.T) {
		_, planner, agents := stopBo(t, "drop")
		r := planner.result(result.Partial)
		wantEqual(t, "dropped", r.Dropped, []string{"bo"})
		wantClose(t, "level", r.Level, 365*1.15/3.5, 1e-9)
		agents[1].signal(syscall.SIGCONT)
		agents[1].exit(1).logs(`"bo": dropped`)
		wantBills(t, r, []*process{agents[0], agents[2]})
	})
}
