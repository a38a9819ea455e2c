package scenario

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"publicgood/internal/economy"
)

func mustBuild(t *testing.T, d Data, o Options) *Scenario {
	t.Helper()
	s, err := Build(d, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// wantSameProblem fails the test unless two scenarios have the same settings, roster and agents.
func wantSameProblem(t *testing.T, got, want *Scenario) {
	t.Helper()
	wantEqual(t, got.Settings, want.Settings)
	wantEqual(t, got.Roster.CostShares, want.Roster.CostShares)
	wantEqual(t, agentsOf(got), agentsOf(want))
}

var roofOptions = []economy.Option{{Name: "patch", Cost: 4}, {Name: "slate", Cost: 9.5}}

func TestDataGivesTheSameScenarioAsYAML(t *testing.T) {
	const yaml = `currency: EUR
outcome: lindahl
seed: 9007199254740993
barrier: {timeout: 1.5s, quorum: 2/3}
options: [{name: patch, cost: 4}, {name: slate, cost: 9.5}]
agents:
- {name: ada, cost_share: 3, benefit: {patch: 0.1, slate: 7e30}, claims: {benefit: 0}}
- {name: "no", weight: 2, benefit: [5, 8], delay: 20ms, loss: 0.25}
- {name: r, count: 3, endowment: {uniform: [1, 9]}, utility: log, params: {a: 0.3, b: 1}}
- {file: t.csv, all_rows: true}
`
	data := Data{
		Source: "s.yaml",
		Settings: Values{
			"currency": "EUR", "outcome": economy.Lindahl, "seed": int64(9007199254740993), "options": roofOptions,
			"barrier": Values{"timeout": 1500 * time.Millisecond, "quorum": "2/3"},
		},
		Members: []Values{
			{"name": "ada", "cost_share": 3, "benefit": map[string]float64{"slate": 7e30, "patch": 0.1}, "claims": Values{"benefit": 0}},
			{"name": "no", "weight": uint8(2), "benefit": []int{5, 8}, "delay": 20 * time.Millisecond, "loss": 0.25},
			{"name": "r", "count": 3, "endowment": Values{"uniform": []float64{1, 9}}, "utility": "log", "params": Values{"a": 0.3, "b": 1}},
			{"file": "t.csv", "all_rows": true},
		},
	}
	shard := Options{View: Private, ParametersOf: parametersOf, Keep: func(i int, _ string) bool { return i%2 == 0 }}
	for _, o := range []Options{whole, shard, {View: Public}, with("agents.ada.benefit.patch=2", "options.slate.cost=3")} {
		want := mustLoad(t, yaml, "name,patch,slate\ncy,1,2\n", o)
		got := mustBuild(t, data, o)
		wantSameProblem(t, got, want)
		wantEqual(t, got.Total, want.Total)
		wantEqual(t, got.PrivateFields, want.PrivateFields)
		wantEqual(t, got.Warnings, nil)
	}
}

func TestALoadedScenarioSurvivesBeingTurnedIntoData(t *testing.T) {
	for _, path := range []string{golden, goldenUnits} {
		for _, o := range []Options{whole, {View: Public}} {
			want := mustRead(t, path, o)
			data := want.Data()
			for i := range want.Roster.Names.Len() {
				data.Members = append(data.Members, want.Member(i))
			}
			wantSameProblem(t, mustBuild(t, data, o), want)
		}
	}
}

func TestTheMembersAndOptionsOfALoadedScenarioCanBeReplaced(t *testing.T) {
	const yaml = "Unit cost: $1,200\nlevels: whole\nmax_level: 9\nbarrier: {<<: {Quorum: 1}}\ngood: lamps\u00a0\n" +
		"agents: [{name: ada, cost_share: 2}, {name: bo}]"
	loaded := mustLoad(t, yaml, "", Options{View: Public, Procedures: procedures})
	data := loaded.Data()
	data.Set("options", roofOptions)
	data.Set("method", economy.Subgradient)
	ada := loaded.Member(0)
	ada["benefit"] = Values{"patch": 98, "slate": 144}
	data.Members = []Values{ada}

	const wantYAML = "method: subgradient\nbarrier: {quorum: 1}\ngood: lamps\n" +
		"options: [{name: patch, cost: 4}, {name: slate, cost: 9.5}]\n" +
		"agents: [{name: ada, cost_share: 2, benefit: {patch: 98, slate: 144}}]"
	wantSameProblem(t, mustBuild(t, data, whole), mustLoad(t, wantYAML, "", whole))
	wantEqual(t, loaded.Data().Settings["unit_cost"], "$1,200")
}

func TestDataDrawsNoWarningsAboutTyping(t *testing.T) {
	const yaml = "currency: EUR\nagents:\n- {name: a, benefit: [98,144]}\n- {name: 'b ', benefit: 1.200*x, endowment: $5}\n"
	typed := mustLoad(t, yaml, "", whole)
	wantEqual(t, len(typed.Warnings), 4)

	data := Data{Source: "s", Settings: Values{"currency": "EUR"}, Members: []Values{
		{"name": "a", "benefit": []float64{98, 144}},
		{"name": "b ", "benefit": "1.200*x", "endowment": "$5"},
	}}
	built := mustBuild(t, data, whole)
	wantSameProblem(t, built, typed)
	wantEqual(t, built.Warnings, nil)

	// An override is typed, even if the scenario is not.
	wantEqual(t, len(mustBuild(t, data, with("unit_cost=1.200")).Warnings), 1)
}

func TestErrorsInDataNameTheMemberAndTheField(t *testing.T) {
	endless := Values{}
	endless["a"], endless["b"] = endless, endless
	for _, c := range []struct {
		settings, second Values
		want             string
	}{
		{nil, Values{"weight": 0}, `roof: member 2: agent "bo": weight must be positive (got 0)`},
		{nil, Values{"wieght": 1}, `roof: member 2: agent "bo": unknown key "wieght"; did you mean "weight"?`},
		{nil, Values{"weight": 1, "Weight": 2}, `roof: member 2: key "weight" is given twice`},
		{nil, Values{"name": "ada"}, `roof: member 2: agent "ada": name is a duplicate; the first is at roof: member 1`},
		{nil, Values{"name": ""}, `roof: member 2: name must be text that is not blank (got "")`},
		{nil, Values{"benefit": "x +"}, `roof: member 2: agent "bo": benefit: ends too soon`},
		{nil, Values{"benefit": []any{1, "two"}}, `roof: member 2: agent "bo": benefit.2 must be a finite number (got "two")`},
		{nil, Values{"benefit": math.NaN()}, `roof: member 2: agent "bo": benefit must be a finite number (got NaN)`},
		{nil, Values{"benefit": []float64{1, math.Inf(1)}}, `roof: member 2: agent "bo": benefit.2 must be a finite number (got +Inf)`},
		{nil, Values{"benefit": "x\xff"}, `roof: member 2: agent "bo": benefit must be text in UTF-8 (got "x\xff")`},
		{nil, Values{"loss": nil}, `roof: member 2: agent "bo": loss must be a number, text, a list or a mapping (got <nil>)`},
		{
			nil, Values{"params": endless},
			`roof: member 2: agent "bo": params` + strings.Repeat(".a", maxDepth) + " nests deeper than the limit of 32 levels, or contains itself",
		},
		{Values{"barrier": Values{"quorum": 2}}, nil, "roof: barrier.quorum must be from 0 to 1 (got 2)"},
		{Values{"agents": []Values{}}, nil, `roof: key "agents" is given twice`},
		{
			Values{"options": slices.Concat(roofOptions, roofOptions)}, nil,
			`roof: item 3 of options: option "patch": name is a duplicate; the first is at roof: item 1 of options`,
		},
	} {
		second := Values{"name": "bo", "benefit": "x"}
		maps.Copy(second, c.second)
		_, err := Build(Data{Source: "roof", Settings: c.settings, Members: []Values{{"name": "ada", "benefit": "x"}, second}}, whole)
		wantEqual(t, fmt.Sprint(err), c.want)
	}
	_, err := Build(Data{Source: "roof"}, whole)
	wantEqual(t, fmt.Sprint(err), "roof: agents is empty: list at least one agent")
}

func TestAScenarioFromDataSaysWhereAValueCameFrom(t *testing.T) {
	s := mustBuild(t, Data{Source: "roof", Members: []Values{{"name": "ada", "demand": "a - p", "params": Values{"a": 4}}}}, whole)
	wantEqual(t, s.Fault(0, "params.a", "is wrong").Error(), `roof: member 1: agent "ada": params.a is wrong`)
	wantEqual(t, s.Sources[0].String(), `member 1: "ada": demand "a - p", a 4`)
}

func BenchmarkData100k(b *testing.B) {
	data := Data{Source: "roof", Settings: Values{"options": roofOptions}}
	for i := range 100_000 {
		data.Members = append(data.Members, Values{"name": fmt.Sprint("m", i), "benefit": Values{"patch": i, "slate": 2 * i}})
	}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Build(data, whole); err != nil {
			b.Fatal(err)
		}
	}
}
