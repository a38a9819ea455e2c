package e2e_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

func glob(t *testing.T, pattern string) []string {
	paths, err := filepath.Glob(filepath.Join(root, pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("nothing matches %s: %v", pattern, err)
	}
	return paths
}

func TestKnownAnswers(t *testing.T) {
	t.Parallel()
	type known struct {
		Level, Price *float64
		Agents       []map[string]any
	}
	for _, path := range glob(t, "testdata/cases/*.yaml") {
		stem := strings.TrimSuffix(path, ".yaml")
		t.Run(filepath.Base(stem), func(t *testing.T) {
			trace := filepath.Join(t.TempDir(), "trace.jsonl")
			got := start(t, "planner", "simulate", path, "--json", "--trace", trace).result(result.Converged)
			want := decode[known](t, readFile(t, stem+".want.json"))[0]
			tolerance := 1e-7 // the known answers' own accuracy
			if got.Method == "subgradient" {
				tolerance = 1e-4
				wantTrace(t, readFile(t, trace), readFile(t, stem+".trace.jsonl"))
			}
			if want.Level != nil {
				wantClose(t, "level", got.Level, *want.Level, tolerance)
			}
			if want.Price != nil {
				wantClose(t, "price", *got.Price, *want.Price, tolerance)
			}
			wantBalanced(t, got)

			scale := map[string]float64{}
			for _, row := range want.Agents {
				for field, value := range row {
					if number, ok := value.(float64); ok {
						scale[field] = max(scale[field], math.Abs(number))
					}
				}
			}
			if want.Price != nil {
				scale["charge"] = *want.Price * got.Cost
			}
			for i, row := range want.Agents {
				a := got.Agents.At(i)
				wantEqual(t, "name", a.Name, row["name"])
				for field, value := range map[string]float64{"contribution": a.Contribution, "share": a.Share, "charge": a.Charge} {
					if number, listed := row[field].(float64); listed && !(math.Abs(value-number) <= tolerance*scale[field]) {
						t.Errorf("%s: %s is %v, want %v", a.Name, field, value, number)
					}
				}
			}
		})
	}
}

func wantTrace(t *testing.T, got, want string) {
	rounds := decode[map[string]float64](t, got)
	for i, round := range decode[map[string]float64](t, want) {
		for field, value := range round {
			wantClose(t, fmt.Sprint("round ", i+1, " ", field), rounds[i][field], value, 1e-9)
		}
	}
}

func wantBalanced(t *testing.T, r *result.Result) {
	var paid, moved, shares float64
	for _, a := range r.Agents.All() {
		paid, moved, shares = paid+a.Contribution, moved+math.Abs(a.Contribution), shares+a.Share
	}
	if !(math.Abs(paid-r.Cost) <= 1e-9*moved) {
		t.Errorf("contributions add up to %v, and the cost is %v", paid, r.Cost)
	}
	wantClose(t, "the sum of the shares", shares, 1, cmp.Or(r.Tolerance, 1e-9))
}

func TestEveryExampleConverges(t *testing.T) {
	t.Parallel()
	// The paper's method needs smooth levels at a unit cost, a cap on them, and endowments.
	beyondThePaper := []string{
		"association.yaml", "films.yaml", "lighthouse.yaml", "police.yaml", "roof.yaml", "street-lights.yaml", "village.yaml", "well.yaml",
	}
	for _, path := range glob(t, "configs/*.yaml") {
		if strings.HasSuffix(path, "-ask.yaml") { // Its members have yet to answer.
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			start(t, "planner", "check", path).exit(0)
			out := t.TempDir()
			run := start(t, "planner", "simulate", path, "--json", "--out", out, "--timeout", "1m")
			if strings.Contains(readFile(t, path), "\nmethod: play\n") { // A game solves for nothing.
				run.result(result.Played)
				return
			}
			r := run.result(result.Converged)
			wantEqual(t, "result.json", readFile(t, out, "result.json") == run.stdout.String(), true)
			if r.Election != nil { // Voters get no bills, and the paper's method is for one good.
				return
			}
			wantBalanced(t, r)

			by := func(method string) *process {
				return start(t, "planner", "simulate", path, "--json", "--summary", "--timeout", "1m", "--outcome", "welfare", "--method", method)
			}
			if slices.Contains(beyondThePaper, filepath.Base(path)) {
				by("subgradient").exit(2).logs("method subgradient .*bracket")
				return
			}
			if filepath.Base(path) == "straggler.yaml" { // It is town-paper.yaml with a loose tolerance.
				return
			}
			if r.Outcome != "welfare" || r.Method != "bracket" {
				r = by("bracket").result(result.Converged)
			}
			wantClose(t, "the paper's level", by("subgradient").result(result.Converged).Level, r.Level, 1e-4)
		})
	}
}

func TestSettingsRepeatARun(t *testing.T) {
	t.Parallel()
	const agents = "agents: [{name: a, count: 4, endowment: {uniform: [50, 200]}, utility: log, params: {a: 0.3, b: 0.7}}]\n"
	for _, flags := range [][]string{
		{"--method", "subgradient", "--step", "1e-4", "--tolerance", "1e-4", "--set", "min_contribution=0"},
		{"--outcome", "lindahl", "--set", "marginal_cost=1 + x/100", "--set", "currency=EUR"},
	} {
		file := bustest.WriteFile(t, "first.yaml", agents+"max_level: 400")
		want := start(t, "planner", append([]string{"simulate", file, "--json", "--timeout", "1m", "--seed", "7"}, flags...)...).result(result.Converged)
		text := agents
		for key, value := range want.Settings.ByKey {
			encoded, _ := json.Marshal(value) // which is YAML too
			text += fmt.Sprintf("%s: %s\n", key, encoded)
		}
		got := start(t, "planner", "simulate", bustest.WriteFile(t, "second.yaml", text), "--json").result(result.Converged)
		wantSameAnswer(t, got, want)
		wantEqual(t, "settings", got.Settings, want.Settings)
	}
}

func TestTracedAgentsCloseInOnOneLevel(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	r := start(t, "planner", "simulate", root+"/configs/town-paper.yaml", "--json", "--timeout", "1m", "--trace-agents", "--out", out).result(result.Converged)
	rounds := decode[result.Round](t, readFile(t, out, "trace.jsonl"))
	first, last := rounds[0], rounds[len(rounds)-1]
	for i, a := range r.Agents.All() {
		wantEqual(t, "name", last.Agents[i].Name, a.Name)
		wantEqual(t, a.Name+"'s level at no price", first.Agents[i].Answered["level"], 400.0)
		wantClose(t, a.Name+"'s last level", last.Agents[i].Answered["level"], r.Level, 1e-4)
		wantClose(t, a.Name+"'s last price", last.Agents[i].Quoted["personal_price"], a.Share**r.Price, 1e-4)
	}
	if !strings.Contains(readFile(t, out, "report.html"), "The level that each member asked for") {
		t.Error("the page does not draw the members")
	}
}

func TestSimulateEndsWithItsStatus(t *testing.T) {
	t.Parallel()
	town := newTown(t, "", "")
	short := start(t, "planner", "simulate", town.file, "--json", "--max-rounds", "3").result(result.NotConverged)
	wantEqual(t, "rounds", short.Rounds, 3)
	wantBalanced(t, short)

	silent := bustest.WriteFile(t, "silent.yaml", strings.Replace(readFile(t, town.file), "name: bo,", "name: bo, delay: 1h,", 1))
	stopped := start(t, "planner", "simulate", silent, "--json", "--timeout", "3s")
	dropped := start(t, "planner", "simulate", silent, "--json", "--timeout", "3s", "--on-timeout", "drop", "--summary")
	wantEqual(t, "missing", stopped.result(result.TimedOut).Missing, []string{"bo"})
	r := dropped.result(result.Partial)
	wantEqual(t, "dropped", r.Dropped, []string{"bo"})
	wantEqual(t, "agents under --summary", r.Agents.Len(), 0)

	waiting := start(t, "planner", "simulate", silent, "--json", "--timeout", "1h")
	waiting.logs(`waiting for answers`)
	waiting.signal(os.Interrupt)
	waiting.result(result.Interrupted)
}

func TestBadInputExitsWithTwo(t *testing.T) {
	t.Parallel()
	town := newTown(t, "nats://"+bustest.FreeAddresses(t, 1)[0], "")
	edited := func(from, to string) string {
		return bustest.WriteFile(t, "town.yaml", strings.Replace(readFile(t, town.file), from, to, 1))
	}
	for want, args := range map[string][]string{
		`expected one of`:                          {"planner"},
		`no such file|does not exist`:              {"planner", "simulate", "nothing.yaml"},
		`town.yaml:7.*"cy".*endowment.*-2`:         {"planner", "simulate", edited("endowment: 45", "endowment: -2")},
		`town.yaml:6.*"bo".*params.b.*-0.8`:        {"planner", "check", edited("b: 0.8", "b: -0.8")},
		`(?s)"ada".*concave.*log\(x\) \+ log\(y\)`: {"planner", "check", edited("log, params: {a: 0.3, b: 0.7}", "x*y")},
		`maxlevel.*max_level`:                      {"planner", "run", edited("max_level", "maxlevel"), "--nats", town.url},
		`--tolerance`:                              {"planner", "simulate", town.file, "--tolerance", "NaN"},
		`--hosts must be`:                          {"planner", "simulate", town.file, "--hosts", "0"},
		`cannot be negative`:                       {"planner", "simulate", town.file, "--pace=-1s"},
		`not a directory`:                          {"planner", "simulate", town.file, "--out", filepath.Join(town.file, "out")},
		`town.yaml`:                                {"planner", "simulate", town.file, "--trace", town.file},
		`--metrics`:                                {"planner", "simulate", town.file, "--metrics", "nonsense"},
		`absent.creds`:                             {"planner", "run", town.file, "--creds", "absent.creds", "--nats", town.url},
		`has no agent "zed"`:                       {"agentd", town.file, "--nats", town.url, "--only", "zed"},
		`I from 1 to N`:                            {"agentd", town.file, "--nats", town.url, "--shard", "0/2"},
		`5/5 is empty`:                             {"agentd", town.file, "--nats", town.url, "--shard", "5/5"},
		`--exec serves one agent`:                  {"agentd", town.file, "--nats", town.url, "--exec", "true"},
	} {
		p := start(t, args[0], args[1:]...).exit(2)
		p.logs(want)
		wantEqual(t, "standard output", p.stdout.String(), "")
	}
}
