package scenario

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

const (
	parkProjects = "projects: [{name: playground, cost: 600}, {name: trees, cost: 300}, {name: bench, cost: 100}]\n"
	park         = "budget: 1000\n" + parkProjects + "agents:\n"
	parkTable    = park + "- file: t.csv\n"
	oneVoter     = park + "- {name: ada, supports: [trees]}\n"
)

// counting returns options that know the rules for projects too, in a view and with some overrides.
func counting(view View, settings ...string) Options {
	o := with(settings...)
	o.View, o.Procedures = view, slices.Clone(procedures)
	for _, outcome := range []economy.Outcome{economy.EqualShares, economy.Greedy, economy.Lindahl} {
		o.Procedures = append(o.Procedures, economy.Procedure{Outcome: outcome, Method: economy.Count, Tolerance: 1e-9, MaxRounds: 100_000})
	}
	return o
}

// ballotsOf writes each agent's ballot in a line such as "ada: trees=3 bench=1".
func ballotsOf(s *Scenario) (lines []string) {
	for _, a := range agentsOf(s) {
		line := a.Name + ":"
		for _, support := range a.Supports {
			line += fmt.Sprintf(" %s=%v", support.Project, support.Points)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestAnElectionHasDefaults(t *testing.T) {
	s := mustLoad(t, oneVoter, "", counting(Whole))
	wantEqual(t, s.Terms.Election, economy.Election{Budget: 1000, Projects: []economy.Project{
		{Name: "playground", Cost: 600}, {Name: "trees", Cost: 300}, {Name: "bench", Cost: 100},
	}})
	wantEqual(t, []any{s.Terms.Outcome, s.Method, s.MaxRounds}, []any{economy.EqualShares, economy.Count, 100_000})
	wantEqual(t, s.Counting, economy.Counting{OnUnaffordable: "skip", Completion: "add1", Increment: 1})
	wantEqual(t, s.ProjectNotes, ProjectNotes{})
	wantEqual(t, mustLoad(t, oneVoter, "", counting(Whole, "outcome=lindahl")).Method, economy.Count)
}

func TestNoneIsACompletionAndDoesNotRemoveTheKey(t *testing.T) {
	s := mustLoad(t, oneVoter, "", counting(Whole, "completion=none", "min_score=2", "on_unaffordable=stop", "increment=5"))
	wantEqual(t, s.Counting, economy.Counting{MinScore: 2, OnUnaffordable: "stop", Completion: "none", Increment: 5})
}

func TestTheRecordedSettingsOfAnElectionLoadAgain(t *testing.T) {
	s := mustLoad(t, oneVoter, "", counting(Whole, "completion=add1e", "increment=5"))
	again, err := Build(Data{Source: "s", Settings: s.Public(), Members: []Values{s.Member(0)}}, counting(Whole))
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, again.Settings, s.Settings)
	wantEqual(t, ballotsOf(again), []string{"ada: trees=1"})
}

func TestBallotsInYAML(t *testing.T) {
	s := mustLoad(t, park+`
- {name: list, supports: [playground, bench]}
- {name: points, supports: {trees: 3, bench: 0.5, playground: 0}}
- {name: one, supports: trees}
- {name: text, supports: "bench: 2; trees: 1"}
- {name: blank, supports: []}
- {name: away, absent: true}
- {name: twice, supports: [trees, trees]}
`, "", counting(Whole))
	wantEqual(t, ballotsOf(s), []string{
		"list: playground=1 bench=1", "points: trees=3 bench=0.5", "one: trees=1", "text: bench=2 trees=1",
		"blank:", "away:", "twice: trees=1",
	})
	wantEqual(t, s.Warnings, []string{`s.yaml:11: agent "twice": supports names "trees" twice, which counts once`})
}

func TestAProjectMayBeNamedLikeAKey(t *testing.T) {
	yaml := "budget: 1\nprojects: [{name: Max level, cost: 1}, {name: uniform, cost: 1}]\n" +
		"agents: [{name: a, supports: {Max level: 2, uniform: 3}}]"
	wantEqual(t, ballotsOf(mustLoad(t, yaml, "", counting(Whole))), []string{"a: Max level=2 uniform=3"})
}

func TestBallotsAsData(t *testing.T) {
	s, err := Build(Data{
		Settings: Values{"budget": 5, "projects": []economy.Project{{Name: "a", Cost: 2}, {Name: "b", Cost: 4}}},
		Members: []Values{
			{"name": "list", "supports": []string{"b"}},
			{"name": "points", "supports": []economy.Support{{Project: "a", Points: 2}}},
			{"name": "blank", "supports": []economy.Support(nil)},
		},
	}, counting(Whole))
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, ballotsOf(s), []string{"list: b=1", "points: a=2", "blank:"})
}

const generatedVoters = park + `- name: v
  count: 4000
  supports: {playground: {chance: 30%}, trees: {chance: 0.5, points: {uniform: [2, 4]}}, bench: {uniform: [0, 1]}}
`

func TestGeneratedVotersSupportByChance(t *testing.T) {
	voters := agentsOf(mustLoad(t, generatedVoters, "", counting(Whole)))
	mean := map[string]float64{}
	for _, a := range voters {
		for _, support := range a.Supports {
			mean[support.Project] += support.Points / float64(len(voters))
		}
		if len(a.Supports) == 3 {
			mean["all three"] += 1 / float64(len(voters))
		}
	}
	const samplingError = 0.1 // relative; at least 2.6 standard errors of each mean
	for project, want := range map[string]float64{"playground": 0.3, "trees": 1.5, "bench": 0.5, "all three": 0.15} {
		if math.Abs(mean[project]/want-1) > samplingError {
			t.Errorf("%s: the mean is %g, want %g", project, mean[project], want)
		}
	}
}

func TestBadElectionsAreRefused(t *testing.T) {
	tooMany := "budget: 1\nprojects:\n" + strings.Repeat("- {name: a, cost: 1}\n", economy.MaxProjects+1)
	for _, c := range []struct{ yaml, want string }{
		{"max_level: 5\n" + oneVoter, "s.yaml:1: max_level is about one good, so it cannot stand beside projects"},
		{"options: [{name: a, cost: 1}]\n" + oneVoter, "s.yaml:1: options is about one good"},
		{"outcome: welfare\n" + oneVoter, "outcome welfare is about one good, but the scenario has projects; use equal_shares, greedy or lindahl"},
		{"method: bracket\n" + oneVoter, "method bracket is about one good"},
		{"outcome: greedy\nagents: [{name: a, benefit: x}]", "s.yaml:1: outcome greedy chooses among projects, but the scenario has none"},
		{"barrier: {on_timeout: reuse}\n" + oneVoter, "reuse does not suit the method count"},
		{parkProjects, "s.yaml:1: budget is missing"},
		{"budget: 5\n", "s.yaml:1: budget needs projects"},
		{"completion: add1\n", "s.yaml:1: completion needs projects"},
		{"completion: add2\n" + oneVoter, "completion must be add1, add1u, add1e, add1eu or none"},
		{"increment: 0\n" + oneVoter, "increment must be positive"},
		{"min_score: -1\n" + oneVoter, "min_score must be 0 or more"},
		{"budget: 0\n" + parkProjects, "budget must be positive"},
		{"budget: 1\nprojects: []", "projects must be a list of at least one project"},
		{"budget: 1\nprojects: [{name: a, cost: 0}]", `s.yaml:2: project "a": cost must be positive`},
		{"budget: 1\nprojects: [{name: a}]", "a project needs a name and a cost"},
		{"budget: 1\nprojects:\n- {name: a, cost: 1}\n- {name: a, cost: 2}", "s.yaml:4: project \"a\": name is a duplicate; the first is at s.yaml:3"},
		{tooMany, "projects has more than the limit of 360 (got 361)"},
		{"agents: [{name: a, supports: [trees]}]", "supports names projects, but the scenario has none"},
		{park + "- {name: a}", `s.yaml:4: agent "a": supports is missing`},
		{park + "- {name: a, supports: }", "for a blank ballot, write `supports: []`"},
		{park + "- {name: a, supports: [], benefit: x}", "benefit has no use in a choice among projects"},
		{park + "- {name: a, supports: [], plays: 3}", "plays has no use in a choice among projects"},
		{park + "- {name: a, supports: [trees], absent: true}", "the member is marked as absent"},
		{park + "- {name: a, supports: [tres]}", `s.yaml:4: agent "a": supports names "tres", which is not a project; did you mean "trees"?`},
		{park + "- {name: a, supports: {pool: 1}}", `supports names "pool", which is not a project; the projects are`},
		{park + "- {name: a, supports: {trees: -1}}", "supports.trees must be 0 or more"},
		{park + "- {name: a, supports: {trees, bench}}", "supports.trees has no points"},
		{park + "- {name: a, supports: {trees: {uniform: [-1, 1]}}}", "supports.trees must be 0 or more"},
		{park + "- {name: a, supports: {trees: {chance: 30}}}", "supports.trees.chance must be from 0 to 1"},
		{park + "- {name: a, supports: {trees: {chance: 1, uniform: [1, 2]}}}", "supports.trees.uniform belongs under points"},
	} {
		_, err := parse("s.yaml", c.yaml, counting(Whole))
		wantError(t, err, c.want)
	}
	if _, err := parse("s.yaml", oneVoter, counting(Whole, "outcome=welfare")); !errors.Is(err, ErrProcedure) {
		t.Errorf("got %v, want ErrProcedure", err)
	}
}

// loadParts writes a party's files in a new folder, and loads them. It also returns all that they say.
func loadParts(t *testing.T, parts []Part, view View) (*Scenario, string) {
	t.Helper()
	folder := t.TempDir()
	for _, part := range parts {
		if err := os.WriteFile(filepath.Join(folder, part.Name), []byte(writeParts(t, []Part{part})), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Load(filepath.Join(folder, parts[len(parts)-1].Name), counting(view))
	if err != nil {
		t.Fatal(err)
	}
	return s, writeParts(t, parts)
}

// checkSplit checks that the planner's files have the settings and no ballot, and that each of two hosts has exactly
// the ballots of its own voters.
func checkSplit(t *testing.T, s *Scenario) {
	t.Helper()
	planner, written := loadParts(t, s.PlannerParts("planner"), Public)
	wantEqual(t, planner.Settings, s.Settings)
	wantEqual(t, planner.Roster.Names.Strings(), s.Roster.Names.Strings())
	if len(planner.PrivateFields) > 0 || strings.Contains(written, supportsKey) {
		t.Errorf("the planner's files have ballots:\n%s", written)
	}
	for shard := range 2 {
		var want []string
		for i, ballot := range ballotsOf(s) {
			if i%2 == shard {
				want = append(want, ballot)
			}
		}
		host, _ := loadParts(t, s.HostParts("host", shard, 2), Private)
		wantEqual(t, slices.Sorted(slices.Values(ballotsOf(host))), slices.Sorted(slices.Values(want)))
		wantEqual(t, slices.Concat(host.Warnings, host.Disagreements(s.Terms)), nil)
	}
}

func TestSplitGivesEachHostItsOwnBallots(t *testing.T) {
	checkSplit(t, mustLoad(t, strings.Replace(generatedVoters, "4000", "100", 1)+
		"- {name: ada, supports: [trees]}\n- {name: bo, supports: []}\n- {name: cy, absent: true}\n", "", counting(Whole)))
}

func TestSplitKeepsNamesOfProjectsThatLookLikeLists(t *testing.T) {
	names := []string{"a", "b", "a; b", "a: 2", `"a"`, "line\nend", "007", "true"}
	yaml := "budget: 1\nprojects:\n"
	var chances []string
	for _, name := range names {
		yaml += fmt.Sprintf("- {name: %q, cost: 1}\n", name)
		chances = append(chances, fmt.Sprintf("%q: {chance: 0.4}", name))
	}
	roster := "name\n"
	for i := range 200 {
		roster += fmt.Sprintf("voter %d\n", i)
	}
	s := mustLoad(t, yaml+"agents: [{file: t.csv, supports: {"+strings.Join(chances, ", ")+"}}]", roster, counting(Whole))
	checkSplit(t, s)
}
