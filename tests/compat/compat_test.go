//go:build integration && unix

package compat

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"publicgood/internal/agent"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

const town = `
name: town
max_level: 400
barrier: {timeout: 1m, join_timeout: 1m}
agents:
  - {name: ada, endowment: 120, utility: log, params: {a: 0.3, b: 0.7}}
  - {name: bo, endowment: 80, utility: ces, params: {a: 1, b: 2, r: -1}}
  - {name: cy, endowment: 45, utility: 0.5*ln(x) + 0.5*ln(y), weight: 1.5}
  - {name: di, endowment: 200, utility: log, params: {a: 0.1, b: 0.9}}
`

// eachProcedure runs a test for every outcome and method of the release, with what the release finds alone.
func eachProcedure(t *testing.T, test func(t *testing.T, file string, want result.Result)) {
	for name, settings := range map[string]string{
		"welfare":     "",
		"lindahl":     "outcome: lindahl",
		"subgradient": "method: subgradient\nmin_contribution: 0\ntolerance: 0.01",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file := bustest.WriteFile(t, "town.yaml", settings+town)
			test(t, file, released.start(t, "planner", "simulate", file, "--json", "--hosts", "1").result(result.Converged))
		})
	}
}

// wantAnswer compares the figures that the release has, and the bills that a host printed of them.
func wantAnswer(t *testing.T, got, want result.Result, host *process) {
	t.Helper()
	bills := func(r result.Result) (all []agent.Bill) {
		for _, a := range r.Agents.All() {
			all = append(all, agent.Bill{Run: got.Run, Name: a.Name, Level: r.Level, Contribution: a.Contribution, Share: a.Share, Charge: a.Charge})
		}
		return all
	}
	if diff := cmp.Diff(bills(want), bills(got), cmpopts.EquateApprox(1e-9, 1e-9)); diff != "" {
		t.Errorf("the result: -released +got:\n%s", diff)
	}
	if diff := cmp.Diff(bills(got), decode[agent.Bill](t, host.output(0)), cmpopts.IgnoreFields(agent.Bill{}, "Gain")); diff != "" {
		t.Errorf("the bills: -result +printed:\n%s", diff)
	}
}

func wantText(t *testing.T, got string, want ...string) {
	t.Helper()
	for _, part := range want {
		if !strings.Contains(got, part) {
			t.Errorf("%q lacks %q", got, part)
		}
	}
}

func TestAReleasedPlannerWithACurrentHost(t *testing.T) {
	t.Parallel()
	eachProcedure(t, func(t *testing.T, file string, want result.Result) {
		_, nats := current.startBus(t, t.TempDir())
		host := current.start(t, "agentd", file, nats, "--once")
		wantAnswer(t, released.start(t, "planner", "run", file, nats, "--json").result(result.Converged), want, host)
	})
}

func TestACurrentPlannerWithAReleasedHost(t *testing.T) {
	t.Parallel()
	eachProcedure(t, func(t *testing.T, file string, want result.Result) {
		_, nats := released.startBus(t, t.TempDir())
		host := released.start(t, "agentd", file, nats, "--once")
		got := current.start(t, "planner", "run", file, nats, "--json").result(result.Converged)
		wantAnswer(t, got, want, host)
		wantText(t, strings.Join(got.Notes, " "), `"ada"`, "release")
	})
}

func TestARunThatNeedsMoreRefusesAReleasedHost(t *testing.T) {
	t.Parallel()
	file := bustest.WriteFile(t, "town.yaml", town)
	for _, needs := range []string{"outcome: vote", "outcome: voluntary", "cost: x + x^2/100", "fixed_cost: 5", "levels: whole"} {
		t.Run(needs, func(t *testing.T) {
			_, nats := current.startBus(t, t.TempDir())
			old := released.start(t, "agentd", file, nats, "--only", "bo")
			current.start(t, "agentd", file, nats, "--only", "ada", "--only", "cy", "--only", "di")
			planner := current.start(t, "planner", "run", bustest.WriteFile(t, "public.yaml", needs+town), nats, "--json")
			if reason := planner.result(result.Failed).Reason; !strings.Contains(reason, `"bo"`) || strings.Contains(reason, `"ada"`) {
				t.Errorf("the reason should name bo alone: %s", reason)
			}
			if bills := old.interrupt().output(0); bills != "" {
				t.Errorf("bo was billed: %s", bills)
			}
		})
	}
}

func TestMembersInMoneyDeclineAReleasedPlanner(t *testing.T) {
	t.Parallel()
	_, nats := current.startBus(t, t.TempDir())
	const public = "name: town\nmax_level: 9\nagents: [{name: ada%s}]"
	host := current.start(t, "agentd", bustest.WriteFile(t, "ada.yaml", fmt.Sprintf(public, ", marginal_benefit: 5 - x")), nats, "--once")
	planner := released.start(t, "planner", "run", bustest.WriteFile(t, "public.yaml", fmt.Sprintf(public, "")), nats, "--json")
	wantText(t, planner.result(result.Failed).Reason, `"ada"`, "upgrade the planner")
	host.output(2)
}

func TestAnUnfinishedRunOfTheReleaseResumes(t *testing.T) {
	t.Parallel()
	eachProcedure(t, func(t *testing.T, file string, want result.Result) {
		for _, hosts := range []release{released, current} {
			store := t.TempDir()
			bus, nats := released.startBus(t, store)
			hostsNATS, inRoundThree := relayTwoRounds(t, nats)
			host := released.start(t, "agentd", file, hostsNATS)
			planner := released.start(t, "planner", "run", file, nats, "--json")
			bustest.Receive(t, inRoundThree)
			stopped := planner.interrupt().result(result.Interrupted)
			host.interrupt().output(0)
			bus.interrupt().output(0)

			_, nats = current.startBus(t, store)
			host = hosts.start(t, "agentd", file, nats, "--once")
			planner = current.start(t, "planner", "run", file, nats, "--json")
			got := planner.result(result.Converged)
			planner.logs("resuming a run.* rounds=2")
			wantAnswer(t, got, want, host)
			if got.Run != stopped.Run || got.Rounds != want.Rounds || strings.Contains(strings.Join(got.Notes, " "), "started over") {
				t.Errorf("with %s hosts: run %s in %d rounds, want %s in %d; notes: %q", hosts, got.Run, got.Rounds, stopped.Run, want.Rounds, got.Notes)
			}
		}
	})
}

func TestAResultAndCredentialsOfTheReleaseStillServe(t *testing.T) {
	t.Parallel()
	file, enrolment, store := bustest.WriteFile(t, "town.yaml", town), t.TempDir(), t.TempDir()
	config := "--config=" + filepath.Join(enrolment, "bus.conf")
	asPlanner := "--creds=" + filepath.Join(enrolment, "planner.creds")
	asHost := "--creds=" + filepath.Join(enrolment, "hosts", "shard-1-of-1.creds")

	released.start(t, "planner", "enroll", file, "--out", enrolment, "--shards", "1").output(0)
	bus, nats := released.startBus(t, store, config)
	host := released.start(t, "agentd", file, nats, asHost, "--once")
	first := released.start(t, "planner", "run", file, nats, asPlanner, "--json")
	want := first.result(result.Converged)
	host.output(0)
	listed := released.start(t, "planner", "runs", file, nats, asPlanner, "--json").output(0)
	bus.interrupt().output(0)

	report := current.start(t, "planner", "enroll", file, "--out", enrolment).output(0)
	wantText(t, report, "0 written, 6 kept")
	if strings.Contains(report, "has changed") {
		t.Errorf("enrolling again changed the bus's configuration:\n%s", report)
	}
	_, nats = current.startBus(t, store, config)
	wantFields(t, current.start(t, "planner", "runs", file, "latest", nats, asPlanner, "--json").output(0), first.output(0))
	wantFields(t, current.start(t, "planner", "runs", file, nats, asPlanner, "--json").output(0), listed)

	current.start(t, "agentd", file, nats, asHost, "--once")
	if got := current.start(t, "planner", "run", file, nats, asPlanner, "--json").result(result.Converged); math.Abs(got.Level/want.Level-1) > 1e-9 {
		t.Errorf("the level is %v, and was %v", got.Level, want.Level)
	}
}

// wantFields checks that one JSON value has every field of another, unchanged.
func wantFields(t *testing.T, got, want string) {
	t.Helper()
	added := cmp.FilterPath(func(path cmp.Path) bool {
		field, isField := path.Last().(cmp.MapIndex)
		if !isField {
			return false
		}
		before, _ := field.Values()
		return !before.IsValid()
	}, cmp.Ignore())
	if diff := cmp.Diff(decode[any](t, want), decode[any](t, got), added); diff != "" {
		t.Errorf("-released +current:\n%s", diff)
	}
}
