package e2e_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"publicgood/internal/agent"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// wantSubset checks that got has every field of want, with numbers to nine digits.
func wantSubset(t *testing.T, path string, got, want any) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key := range want {
			wantSubset(t, path+"."+key, object[key], want[key])
		}
	case []any:
		list, _ := got.([]any)
		if len(list) != len(want) {
			t.Fatalf("%s has %d items, want %d", path, len(list), len(want))
		}
		for i := range want {
			wantSubset(t, fmt.Sprint(path, ".", i), list[i], want[i])
		}
	case float64:
		if number, isNumber := got.(float64); !isNumber || math.Abs(number-want) > 1e-9*max(math.Abs(want), 1) {
			t.Errorf("%s is %v, want %v", path, got, want)
		}
	default:
		wantEqual(t, path, got, want)
	}
}

func TestGamesWithKnownCourses(t *testing.T) {
	t.Parallel()
	for _, path := range glob(t, "testdata/games/*.yaml") {
		stem := strings.TrimSuffix(path, ".yaml")
		p := start(t, "planner", "simulate", path, "--json", "--timeout", "1m")
		p.result(result.Played)
		wantSubset(t, filepath.Base(stem), decode[any](t, p.stdout.String())[0], decode[any](t, readFile(t, stem+".want.json"))[0])
	}
}

func TestBadGamesNameThePlaceAndTheCause(t *testing.T) {
	t.Parallel()
	const (
		giving = "method: play\noutcome: voluntary\nagents:\n- {name: bo, plays: 1}\n"
		three  = "agents: [{name: a, count: 3, marginal_benefit: 9 - x}]\n"
		failed = 1
		input  = 2
	)
	for _, c := range []struct {
		scenario string
		code     int
		want     string
	}{
		{giving + "- {name: ada, plays: 0.9*other}", input, `s.yaml:5: agent "ada": plays "0.9*other" has the unknown name other (did you mean others?)`},
		{giving + "- {name: ada, plays: own + }", input, `s.yaml:5: agent "ada": plays "own +" does not parse`},
		{giving + "- {name: ada, plays: best/2}", input, `s.yaml:5: agent "ada": plays uses best, which needs a preference`},
		{giving + "- {name: ada, plays: 1, starts: best}", input, `s.yaml:5: agent "ada": starts uses best`},
		{giving + "- {name: ada, endowment: 5}", input, `s.yaml:5: agent "ada": plays is missing`},
		{giving + "- {name: ada, plays: person}", input, "only `planner ask` can ask people"},
		{giving + "- {name: ada, plays: w/2}", input, `agent "ada": endowment is missing`},
		{giving + "- {name: ada, plays: 1, starts: [1, 2]}", input, "starts is the move in period 1 alone"},
		{giving + "- {name: ada, plays: noise, params: {noise: 2}}", input, "the word noise, which is also the name of a parameter"},
		{giving + "- {name: ada, plays: own, params: {rate: 2}}", input, "params.rate is not a parameter of plays or starts"},
		{giving + "periods: 10001", input, "s.yaml:5: periods must be"},
		{giving + "- {name: ada, plays: 1/(3 - period)}", failed, `period 3, the member "ada" has a move that is not a finite number`},
		{giving + "- {name: ada, plays: sqrt(own - 1)}", failed, `period 1, the member "ada" has a move that is not a finite number`},
		{giving + "- {name: ada, marginal_benefit: 2, plays: 'min(best, 5)'}", failed, "set `max_level`"},
		{giving + "- {name: ada, plays: 1 + own^2}\nperiods: 50", failed, "the game has diverged"},
		{giving + "unit_cost: 0", failed, "buy a free good without end"},
		{"method: play\n" + three, input, "method play finds only the voluntary, vote or groves_ledyard outcome"},
		{"outcome: groves_ledyard\n" + three, input, "s.yaml: outcome groves_ledyard needs a `penalty`"},
		{"outcome: groves_ledyard\npenalty: 5\nagents: [{name: a, count: 2, plays: 1}]", input, "this scenario suits outcome voluntary"},
		{"outcome: groves_ledyard\npenalty: 5\nagents: [{name: a, count: 2, plays: 1}]", input, "at least three members (got 2)"},
		{"outcome: groves_ledyard\npenalty: 5\nlevels: whole\n" + three, input, "bought in any amount"},
		{"outcome: groves_ledyard\npenalty: 5\nmethod: bracket\n" + three, input, "use the method play"},
		{"outcome: groves_ledyard\npenalty: 5\nperiods: 999\nagents: [{name: a, count: 3, plays: 1 - 3*own}]", failed, "the game has diverged"},
		{"method: play\noutcome: vote\noptions: [{name: a, cost: 1}, {name: b, cost: 2}]\nagents: [{name: a, plays: 1}]", input, "at most one option"},
		{"method: play\noutcome: vote\nagents: [{name: ada, endowment: 5, plays: 6}]", 3, `would bill 1 member ("ada") more than the`},
	} {
		p := start(t, "planner", "simulate", bustest.WriteFile(t, "s.yaml", c.scenario), "--timeout", "1m").exit(c.code)
		said := strings.Join(strings.Fields(p.stdout.String()+p.stderr.String()), " ")
		if !strings.Contains(said, c.want) || strings.Contains(said, "NaN") {
			t.Errorf("%s\ngot %s\nwant %s", c.scenario, said, c.want)
		}
	}
}

// mixedCrowd has every way to state a behaviour: in entries, in generated agents and in a table.
const mixedCrowd = `name: crowd
method: play
outcome: voluntary
periods: 12
seed: 7
barrier: {timeout: 2m}
agents:
  - {name: ada, endowment: 30, utility: a*ln(x) + ln(y), params: {a: 9, rate: 0.3}, plays: own + rate*(best - own), starts: w/2}
  - {name: bo, plays: [12, 10, 10, 4]}
  - {name: noisy, count: 70, endowment: 20, plays: k*others + noise, params: {k: {uniform: [0.7, 1]}}, starts: {uniform: [0, 20]}}
  - {file: players.csv, endowment: 20, params: {rate: 0.5}}
`

func writeMixedCrowd(t *testing.T) string {
	table := "name,marginal_benefit,plays,starts,k\n"
	for i := range 200 {
		table += fmt.Sprintf("row-%d,%s,%d,%d\n", i, []string{"0.4,", ",3", ",1; 2; 3", "9 - x/50,own + rate*(best - own)/k"}[i%4], i%7, 1+i%3)
	}
	file := bustest.WriteFile(t, "crowd.yaml", mixedCrowd)
	writeBeside(t, file, "players.csv", table)
	return file
}

func TestAGameDoesNotDependOnItsHosts(t *testing.T) {
	t.Parallel()
	file := writeMixedCrowd(t)
	simulate := func(args ...string) *result.Result {
		r := start(t, "planner", append([]string{"simulate", file, "--json"}, args...)...).result(result.Played)
		for k := range r.Periods {
			r.Periods[k].Surplus = nil
		}
		return r
	}
	want := simulate()
	wantEqual(t, "the periods on three hosts", simulate("--hosts", "3").Periods, want.Periods)
	if other := simulate("--set", "agents.noisy.starts=5", "--set", "agents.noisy.params.k=1"); other.Level ==
		simulate("--set", "agents.noisy.starts=5", "--set", "agents.noisy.params.k=1", "--seed", "8").Level {
		t.Error("the seed does not change the noise")
	}

	parts, url := t.TempDir(), bustest.StartJetStream(t).URL()
	start(t, "planner", "split", file, "--out", parts, "--shards", "2").exit(0)
	var hosts []*process
	for _, part := range []string{"shard-1-of-2.yaml", "shard-2-of-2.yaml"} {
		hosts = append(hosts, start(t, "agentd", filepath.Join(parts, part), "--nats", url, "--once"))
	}
	out := t.TempDir()
	got := start(t, "planner", "run", filepath.Join(parts, "planner.yaml"), "--nats", url, "--json", "--out", out).result(result.Played)
	wantEqual(t, "the periods after planner split", got.Periods, want.Periods)
	wantEqual(t, "rows of periods.csv", len(rowsOf(t, readFile(t, out, "periods.csv"))), 12*got.Agents.Len())
	stored := t.TempDir()
	start(t, "planner", "runs", filepath.Join(parts, "planner.yaml"), got.Run, "--nats", url, "--out", stored).exit(0)
	wantEqual(t, "periods.csv of the stored run", readFile(t, stored, "periods.csv"), readFile(t, out, "periods.csv"))
	billed := 0
	for _, host := range hosts {
		billed += len(decode[agent.Bill](t, host.exit(0).stdout.String()))
	}
	wantEqual(t, "bills", billed, got.Agents.Len())
}

func writeBeside(t *testing.T, file, name, text string) {
	if err := os.WriteFile(filepath.Join(filepath.Dir(file), name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestSummariesSayWhatHappened(t *testing.T) {
	t.Parallel()
	for scenario, want := range map[string]string{
		"outcome: groves_ledyard\npenalty: 4\nunit_cost: 10\nfund: 100\nagents: [{name: a, plays: -3}, {name: b, plays: 1}, {name: c, plays: 3}]":           "the whole cost, and 31.33 of what some members are paid",
		"budget: 3\nprojects: [{name: p, cost: 1.5}, {name: q, cost: 2}]\nagents: [{name: a, supports: [p]}, {name: b, supports: [q]}]":                     "less than an equal part, 1.5, because the rule rounds it down",
		"budget: 100\noutcome: greedy\nprojects: [{name: p, cost: 50}, {name: q, cost: 50}, {name: r, cost: 30}]\nagents: [{name: a, supports: [p, q, r]}]": `"p" went before "r"`,
	} {
		p := start(t, "planner", "simulate", bustest.WriteFile(t, "s.yaml", scenario), "--timeout", "1m").exit(0)
		wantHolds(t, strings.Join(strings.Fields(p.stdout.String()), " "), want)
	}
}

func TestSplitWarnsOfBehavioursThatItLeavesOut(t *testing.T) {
	t.Parallel()
	file := bustest.WriteFile(t, "s.yaml", "outcome: voluntary\nagents: [{file: t.csv, endowment: 20, marginal_benefit: 0.4}]")
	writeBeside(t, file, "t.csv", "name,plays\nada,7\nbo,5\n")
	wantHolds(t, start(t, "planner", "split", file, "--out", t.TempDir()).exit(0).stderr.String(), "do not play a game with them", "method: play")
}
