package partition_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/enroll"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
	"publicgood/internal/scenario/partition"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(path string, view scenario.View) *scenario.Scenario {
	return must(scenario.Load(path, scenario.Options{View: view, Procedures: rule.Procedures(), ParametersOf: utility.NewCatalog().ParametersOf}))
}

func write(source, dir string, shards int) ([]string, error) {
	return partition.Write(context.Background(), partition.Request{Scenario: load(source, scenario.Whole), Dir: dir, Shards: shards, FileNames: enroll.AgentFileNames})
}

func save(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, contents := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got)\n%s", what, diff)
	}
}

// private returns the private fields of every step-th agent, by name.
func private(s *scenario.Scenario, first, step int) map[string]economy.Agent {
	agents := map[string]economy.Agent{}
	for i := first; i < s.Roster.Names.Len(); i += step {
		var a economy.Agent
		s.Agent(i, &a)
		a.Weight = 0
		agents[a.Name] = a
	}
	return agents
}

func listing(dir string) (files []string) {
	_ = fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, _ error) error {
		if !entry.IsDir() {
			files = append(files, path)
		}
		return nil
	})
	return files
}

// large has tables and populations that are too long to list one by one. All its private figures hold 777.
func large(t *testing.T) string {
	mixed := "name;weight;cost share;endowment;utility;marginal benefit;demand;a;A;claims.demand;note\n"
	options := "name,patch,new felt\n"
	names := "name\n"
	for i := range 300 {
		names += fmt.Sprintf("n%d\n", i)
		cells := []string{"log;;;0,777;;", "A*ln(x) + a*y;;;7,77;1;", ";777;;;;", `;"777; 6,5";;;;9 - p`, fmt.Sprintf(";;777 - %d*P;;;", i+1)}[i%5]
		mixed += fmt.Sprintf("\"=m, \"\"%d\"\"\";%d,5;%d;1.777,125;%s;secret\n", i, i, i%3, cells)
		options += fmt.Sprintf("%d,777,%d\n", i, i)
	}
	return save(t, map[string]string{
		"mixed.csv": mixed + "Total;1;1;777;log;;;1;;;\n", "options.csv": options,
		"mixed.yaml": `# secret
seed: 5 # secret
unit_cost: &cost 3
agents:
- &first {name: " ada\n", marginal_benefit: 777, weight: *cost, delay: 1ms, loss: 0.5} # secret
- {<<: *first, name: "../<<"}
- {<<: *first, name: con}
- {file: mixed.csv, params: {b: {uniform: [1, 777]}}, delay: 2ms}
- name: r
  count: 190
  shard: 2/2
  weight: {uniform: [1, 2]}
  endowment: {lognormal: {median: 777, sigma: 1}}
  demand: a - p
  params: {<<: {a: {uniform: [1, 777]}}}
  claims: {params: {a: {uniform: [1, 777]}}}
  delay: {lognormal: {median: 777ms, sigma: 1}}
  leaves_after: {uniform: [0, 777]}
- file: names.csv
  benefit: loss*x # a parameter, beside the figure of that name
  params: {loss: {uniform: [1, 777]}}
  loss: {uniform: [0, 0.777]}
  delay: {uniform: [0s, 777s]}
  leaves_after: 0
`,
		"names.csv":    names,
		"options.yaml": "options: [{name: patch, cost: 1}, {name: new felt, cost: 2}]\nagents: [{file: options.csv}]\n",
	})
}

func TestThePartsSayWhatTheWholeDoes(t *testing.T) {
	dir := large(t)
	for _, source := range append(must(filepath.Glob("../testdata/*/*.yaml")), dir+"/mixed.yaml", dir+"/options.yaml") {
		whole := load(source, scenario.Whole)
		for _, shards := range []int{0, 1, 2, 3, 13} {
			out := t.TempDir()
			files := must(write(source, out, shards))
			planner := load(filepath.Join(out, files[0]), scenario.Public)
			wantEqual(t, "settings", planner.Settings, whole.Settings)
			wantEqual(t, "roster", []any{planner.Roster.Names, planner.Roster.Weights, planner.Roster.CostShares},
				[]any{whole.Roster.Names, whole.Roster.Weights, whole.Roster.CostShares})
			wantEqual(t, "the planner's private fields", planner.PrivateFields, nil)

			hosts := files[1:]
			if shards > 0 {
				wantEqual(t, "shards", len(hosts), shards)
			}
			for i, file := range hosts {
				host := load(filepath.Join(out, file), scenario.Private)
				wantEqual(t, source+": "+file, private(host, 0, 1), private(whole, i, len(hosts)))
				wantEqual(t, file, []any{host.Name, host.Seed, host.Disagreements(whole.Terms)}, []any{whole.Name, whole.Seed, []string{}})
				for _, warning := range host.Warnings {
					if !strings.Contains(warning, "begins or ends with a space") {
						t.Error(warning)
					}
				}
			}
		}
	}
}

func TestPrivateFiguresReachOnlyPrivateFiles(t *testing.T) {
	out := t.TempDir()
	must(write(large(t)+"/mixed.yaml", out, 2))
	for _, file := range listing(out) {
		contents := string(must(os.ReadFile(filepath.Join(out, file))))
		isPrivate := strings.HasPrefix(file, "shard")
		wantEqual(t, file+" has a private figure", strings.Contains(contents, "777"), isPrivate)
		wantEqual(t, file+" has a comment or an unused column", strings.Contains(contents, "secret"), false)
		if mode := must(os.Stat(filepath.Join(out, file))).Mode(); isPrivate && mode != 0o600 && runtime.GOOS != "windows" {
			t.Errorf("%s has mode %v", file, mode)
		}
	}
}

func TestThePlannerLearnsOnlyThatThereWereWarnings(t *testing.T) {
	dir := save(t, map[string]string{"s.yaml": "agents: [{name: ada, benefit: x, endowment: 1.200}]"})
	must(write(dir+"/s.yaml", dir, 1))
	wantEqual(t, "warnings", load(dir+"/planner.yaml", scenario.Public).Warnings,
		[]string{"the scenario gave 1 warning when it was split; `planner check` on the whole scenario shows why"})
}

func TestAPopulationTakesNoLineForEachAgent(t *testing.T) {
	dir := save(t, map[string]string{"s.yaml": "agents: [{name: r, count: 1e5, marginal_benefit: {uniform: [1, 2]}}]"})
	must(write(dir+"/s.yaml", dir, 4))
	wantEqual(t, "the shard", string(must(os.ReadFile(dir+"/shard-2-of-4.yaml"))), scenario.PartHeading+
		"name: s\nagents:\n  - name: r\n    count: 1e5\n    marginal_benefit: {uniform: [1, 2]}\n    shard: 2/4\n")
}

func TestOnlyEarlierPartsAreRemoved(t *testing.T) {
	const small = "agents: [{name: ada, benefit: x}, {name: Ada, benefit: x}]"
	out := save(t, map[string]string{"s.yaml": small, "shard-9-of-9.yaml": "mine", "shard-9-of-9-table-1.csv": "mine"})
	must(write(large(t)+"/mixed.yaml", out, 2))
	files := must(write(out+"/s.yaml", out, 0))
	wantEqual(t, "the files", listing(out), []string{filepath.ToSlash(files[2]), "agents/ada.yaml", "planner.yaml", "s.yaml", "shard-9-of-9-table-1.csv", "shard-9-of-9.yaml"})

	must(write(out+"/s.yaml", out, 1))
	wantEqual(t, "the files", listing(out), []string{"planner.yaml", "s.yaml", "shard-1-of-1.yaml", "shard-9-of-9-table-1.csv", "shard-9-of-9.yaml"})
}

func TestNothingOfTheUsersIsReplaced(t *testing.T) {
	const small = "agents: [{name: ada, benefit: x}]"
	for want, files := range map[string]map[string]string{
		"planner.yaml is in the way":  {"shard-2-of-2.yaml": small, "planner.yaml": "mine"},
		"would replace its own input": {"shard-2-of-2.yaml": scenario.PartHeading + small},
	} {
		dir := save(t, files)
		if _, err := write(dir+"/shard-2-of-2.yaml", dir, 1); !errors.Is(err, partition.ErrBadRequest) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		wantEqual(t, "files", len(listing(dir)), len(files))
		for name, contents := range files {
			wantEqual(t, name, string(must(os.ReadFile(filepath.Join(dir, name)))), contents)
		}
	}
}
