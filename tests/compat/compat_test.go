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

// townInMoney and townWithOptions need what the second release added: preferences in money, cost shares,
// a cost that is a formula, and options.
const (
	townInMoney = `
name: town
max_level: 400
cost: 20*x + x^2/10
fixed_cost: 5
barrier: {timeout: 1m, join_timeout: 1m}
agents:
  - {name: ada, marginal_benefit: 40 - x}
  - {name: bo, benefit: 90*ln(1 + x)}
  - {name: cy, marginal_benefit: 25 - x/2, cost_share: 2}
  - {name: di, benefit: 30*sqrt(x)}
`
	townWithOptions = `
name: town
options: [{name: patch, cost: 30}, {name: tiles, cost: 90}, {name: slate, cost: 210}]
barrier: {timeout: 1m, join_timeout: 1m}
agents:
  - {name: ada, benefit: {patch: 20, tiles: 70, slate: 75}}
  - {name: bo, benefit: {patch: 15, tiles: 20, slate: 90}}
  - {name: cy, benefit: {patch: 12, tiles: 60, slate: 65}, cost_share: 2}
  - {name: di, benefit: {patch: 5, tiles: 35, slate: 40}}
`
)

// A trial is a scenario for one rule, with the release that is tested on it.
type trial struct {
	released release
	name     string
	scenario string
}

// trials has a scenario for every rule of each release. Each asks more than two questions, so that it can be
// interrupted at the third.
func trials() []trial {
	const subgradient = "method: subgradient\nmin_contribution: 0\ntolerance: 0.01"
	return []trial{
		{first, "welfare", town},
		{first, "subgradient", subgradient + town},
		{first, "lindahl", "outcome: lindahl" + town},
		{second, "welfare", town},
		{second, "welfare in money", townInMoney},
		{second, "subgradient", subgradient + town},
		{second, "lindahl", "outcome: lindahl" + town},
		{second, "lindahl in money", "outcome: lindahl" + townInMoney},
		{second, "voluntary", "outcome: voluntary" + town},
		{second, "voluntary in money", "outcome: voluntary" + townInMoney},
		{second, "vote", "outcome: vote" + town},
		{second, "clarke", "outcome: clarke" + townInMoney},
	}
}

// trialsWithOptions has a scenario with options for every rule that takes them. Some end within two questions.
func trialsWithOptions() (all []trial) {
	for _, outcome := range []string{"welfare", "lindahl", "voluntary", "vote", "clarke"} {
		all = append(all, trial{second, outcome + " with options", "outcome: " + outcome + townWithOptions})
	}
	return all
}

// eachTrial runs a test on each trial's scenario file, with the result that the release finds alone.
func eachTrial(t *testing.T, all []trial, test func(t *testing.T, released release, file string, want result.Result)) {
	for _, trial := range all {
		t.Run(trial.released.String()+"/"+trial.name, func(t *testing.T) {
			t.Parallel()
			file := bustest.WriteFile(t, "town.yaml", trial.scenario)
			alone := trial.released.start(t, "planner", "simulate", file, "--json", "--hosts", "1")
			test(t, trial.released, file, alone.result(result.Converged))
		})
	}
}

// wantAnswer compares the figures that the release has, and the bills that a host printed of them.
func wantAnswer(t *testing.T, got, want result.Result, host *process) {
	t.Helper()
	bills := func(r result.Result) (all []agent.Bill) {
		for _, a := range r.Agents.All() {
			all = append(all, agent.Bill{
				Run: got.Run, Name: a.Name, Level: r.Level, Option: r.Option,
				Contribution: a.Contribution, Share: a.Share, Charge: a.Charge, Tax: a.Tax,
			})
		}
		return all
	}
	if diff := cmp.Diff(bills(want), bills(got), cmpopts.EquateApprox(1e-9, 1e-9)); diff != "" {
		t.Errorf("the result: -released +got:\n%s", diff)
	}
	if diff := cmp.Diff(bills(got), decode[agent.Bill](t, host.output(0)), cmpopts.IgnoreFields(agent.Bill{}, "Gain", "PartOfCost")); diff != "" {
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
	eachTrial(t, append(trials(), trialsWithOptions()...), func(t *testing.T, released release, file string, want result.Result) {
		_, nats := current.startBus(t, t.TempDir())
		host := current.start(t, "agentd", file, nats, "--once")
		wantAnswer(t, released.start(t, "planner", "run", file, nats, "--json").result(result.Converged), want, host)
	})
}

func TestAReleasedHostGetsItsBillsWithoutTheAmountsDue(t *testing.T) {
	t.Parallel()
	some := []trial{{first, "welfare", town}, {second, "clarke", "outcome: clarke" + townWithOptions}}
	eachTrial(t, some, func(t *testing.T, released release, file string, want result.Result) {
		_, nats := current.startBus(t, t.TempDir())
		host := released.start(t, "agentd", file, nats, "--once")
		planner := current.start(t, "planner", "run", file, nats, "--json", "--set", "currency=EUR", "--set", "fund=10")
		got := planner.result(result.Converged)
		wantAnswer(t, got, want, host)
		wantText(t, planner.stderr.String(), "bills show the contributions without the fund")
		if got.Agents.Dues == nil || len(got.Unbilled) > 0 {
			t.Errorf("the dues are %v, and unbilled are %q", got.Agents.Dues, got.Unbilled)
		}
	})
}

func TestACurrentPlannerWithAReleasedHost(t *testing.T) {
	t.Parallel()
	eachTrial(t, append(trials(), trialsWithOptions()...), func(t *testing.T, released release, file string, want result.Result) {
		_, nats := released.startBus(t, t.TempDir())
		host := released.start(t, "agentd", file, nats, "--once")
		got := current.start(t, "planner", "run", file, nats, "--json").result(result.Converged)
		wantAnswer(t, got, want, host)
		if released == first { // its hosts cannot review their bills, and the result says so
			wantText(t, strings.Join(got.Notes, " "), `"ada"`, "release")
		}
	})
}

func TestARunThatNeedsMoreRefusesAHostOfTheFirstRelease(t *testing.T) {
	t.Parallel()
	file := bustest.WriteFile(t, "town.yaml", town)
	for _, needs := range []string{"outcome: vote", "outcome: voluntary", "cost: x + x^2/100", "fixed_cost: 5", "levels: whole"} {
		t.Run(needs, func(t *testing.T) {
			_, nats := current.startBus(t, t.TempDir())
			old := first.start(t, "agentd", file, nats, "--only", "bo")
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

func TestMembersInMoneyDeclineAPlannerOfTheFirstRelease(t *testing.T) {
	t.Parallel()
	_, nats := current.startBus(t, t.TempDir())
	const public = "name: town\nmax_level: 9\nagents: [{name: ada%s}]"
	host := current.start(t, "agentd", bustest.WriteFile(t, "ada.yaml", fmt.Sprintf(public, ", marginal_benefit: 5 - x")), nats, "--once")
	planner := first.start(t, "planner", "run", bustest.WriteFile(t, "public.yaml", fmt.Sprintf(public, "")), nats, "--json")
	wantText(t, planner.result(result.Failed).Reason, `"ada"`, "upgrade the planner")
	host.output(2)
}

func TestAnUnfinishedRunOfTheReleaseResumes(t *testing.T) {
	t.Parallel()
	eachTrial(t, trials(), func(t *testing.T, released release, file string, want result.Result) {
		if released == second {
			// Its checkpoint holds answers, which today's search replays. The run then takes as many rounds as one
			// of today that was never interrupted, which may be fewer than the release took.
			want.Rounds = current.start(t, "planner", "simulate", file, "--json").result(result.Converged).Rounds
		}
		for _, hosts := range []release{released, current} {
			store := t.TempDir()
			bus, nats := released.startBus(t, store)
			hostsNATS, atThirdQuestion := relayTwoQuestions(t, nats)
			host := released.start(t, "agentd", file, hostsNATS)
			planner := released.start(t, "planner", "run", file, nats, "--json")
			bustest.Receive(t, atThirdQuestion)
			stopped := planner.interrupt().result(result.Interrupted)
			if stopped.Rounds == 0 { // one of the two answered questions may be a check, which is no round
				t.Fatal("the run was interrupted before it had a round to store")
			}
			host.interrupt().output(0)
			bus.interrupt().output(0)

			_, nats = current.startBus(t, store)
			host = hosts.start(t, "agentd", file, nats, "--once")
			planner = current.start(t, "planner", "run", file, nats, "--json")
			got := planner.result(result.Converged)
			wantText(t, planner.stderr.String(), fmt.Sprintf(`"resuming a run" run=%s rounds=%d`+"\n", stopped.Run, stopped.Rounds))
			wantAnswer(t, got, want, host)
			if got.Run != stopped.Run || got.Rounds != want.Rounds || strings.Contains(strings.Join(got.Notes, " "), "started over") {
				t.Errorf("with %s hosts: run %s in %d rounds, want %s in %d; notes: %q", hosts, got.Run, got.Rounds, stopped.Run, want.Rounds, got.Notes)
			}
		}
	})
}

func TestAFinishedRunOfTheReleaseIsReadBack(t *testing.T) {
	t.Parallel()
	eachTrial(t, append(trials(), trialsWithOptions()...), func(t *testing.T, released release, file string, _ result.Result) {
		store := t.TempDir()
		bus, nats := released.startBus(t, store)
		host := released.start(t, "agentd", file, nats, "--once")
		printed := released.start(t, "planner", "run", file, nats, "--json").output(0)
		host.output(0)
		listed := released.start(t, "planner", "runs", file, nats, "--json").output(0)
		bus.interrupt().output(0)

		_, nats = current.startBus(t, store)
		wantFields(t, current.start(t, "planner", "runs", file, "latest", nats, "--json").output(0), printed)
		wantFields(t, current.start(t, "planner", "runs", file, nats, "--json").output(0), listed)
	})
}

func TestAResultAndCredentialsOfTheReleaseStillServe(t *testing.T) {
	t.Parallel()
	for _, released := range []release{first, second} {
		t.Run(released.String(), func(t *testing.T) { testResultAndCredentials(t, released) })
	}
}

func testResultAndCredentials(t *testing.T, released release) {
	file, enrolment, store := bustest.WriteFile(t, "town.yaml", town), t.TempDir(), t.TempDir()
	config := "--config=" + filepath.Join(enrolment, "bus.conf")
	asPlanner := "--creds=" + filepath.Join(enrolment, "planner.creds")
	asHost := "--creds=" + filepath.Join(enrolment, "hosts", "shard-1-of-1.creds")

	released.start(t, "planner", "enroll", file, "--out", enrolment, "--shards", "1").output(0)
	bus, nats := released.startBus(t, store, config)
	host := released.start(t, "agentd", file, nats, asHost, "--once")
	planner := released.start(t, "planner", "run", file, nats, asPlanner, "--json")
	want := planner.result(result.Converged)
	host.output(0)
	listed := released.start(t, "planner", "runs", file, nats, asPlanner, "--json").output(0)
	bus.interrupt().output(0)

	report := current.start(t, "planner", "enroll", file, "--out", enrolment).output(0)
	wantText(t, report, "0 written, 6 kept")
	if strings.Contains(report, "has changed") {
		t.Errorf("enrolling again changed the bus's configuration:\n%s", report)
	}
	_, nats = current.startBus(t, store, config)
	wantFields(t, current.start(t, "planner", "runs", file, "latest", nats, asPlanner, "--json").output(0), planner.output(0))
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
