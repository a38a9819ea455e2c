package scenario

import (
	"errors"
	"slices"
	"testing"

	"publicgood/internal/economy"
)

const town = `unit_cost: 2
max_level: 9
agents:
- &ada {name: ada, demand: a - p, params: {a: 5}}
- {<<: *ada, name: J. Ng}
- {name: J, marginal_benefit: [3, 2]}
- {name: r, count: 1, marginal_benefit: {uniform: [1, 1]}}
- {file: ./t.csv, demand: b - p}
`

const townTable = "name,b,c\nm,7,8\n"

func TestAnOverrideChangesOneAgent(t *testing.T) {
	before := described(mustLoad(t, town, townTable, whole))
	for setting, want := range map[string]string{
		"agents.ada.params.a=6":                    "ada: demand a - p, with a=6",
		"agents.J. Ng.params.a=1/4":                "J. Ng: demand a - p, with a=0.25",
		"agents.ada.claims.marginal_benefit=8 - x": "ada: demand a - p, with a=5, claims marginal_benefit 8 - x",
		"agents.ada.claims.params.a=4":             "ada: demand a - p, with a=5, claims demand a - p, with a=4",
		"agents.ada.benefit=[1, 2]":                "ada: benefit [1, 2]",
		"agents.ada.benefit=min(x, 2)":             "ada: benefit min(x, 2)",
		"agents.ada.benefit=a*x":                   "ada: benefit a*x, with a=5",
		"agents.J.marginal_benefit.2=1":            "J: marginal_benefit [3, 1]",
		"agents.r.marginal_benefit.uniform=[4, 4]": "r-1: marginal_benefit 4",
		"agents.r.count=2":                         "r-2: marginal_benefit 1",
		"agents.t.csv.columns.b=c":                 "m: demand b - p, with b=8",
		"agents.5.demand=c - p":                    "m: demand c - p, with c=8",
	} {
		after := described(mustLoad(t, town, townTable, with(setting)))
		wantEqual(t, slices.DeleteFunc(after, func(line string) bool { return slices.Contains(before, line) }), []string{want})
	}
}

func TestAnOverrideReplacesTheOtherWaysToGiveTheCost(t *testing.T) {
	terms := func(yaml string, settings ...string) economy.Terms {
		return mustLoad(t, yaml+"- name: m\n", "", Options{View: Public, Set: append(settings, "min_contribution=0")}).Terms
	}
	const plain = "unit_cost: 2\n" + head
	wantEqual(t, terms(plain, "cost=x^2", "max_level=none"), economy.Terms{Good: economy.Good{Cost: "x^2"}})
	wantEqual(t, terms(plain, "unit_cost=3", "unit_cost=4", "fixed_cost=none"), economy.Terms{UnitCost: 4, MaxLevel: 10})
	wantEqual(t, terms(plain, "options=[{name: a, cost: 1}]"), economy.Terms{Good: economy.Good{Options: []economy.Option{{Name: "a", Cost: 1}}}})
	wantEqual(t, terms(roof, "options.slate.cost=5").Options[1].Cost, 5)
	wantEqual(t, terms(roof, "unit_cost=5"), economy.Terms{UnitCost: 5})
}

func TestOverridesLeaveTheFileAsItWas(t *testing.T) {
	f, err := Open(golden)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := f.Load(with("agents.ada.params.a=9", "agents.resident.count=1", "seed=3")); err != nil {
		t.Fatal(err)
	}
	again, _ := f.Load(whole)
	wantEqual(t, agentsOf(again), agentsOf(mustRead(t, golden, whole)))
}

func TestMistypedOverrides(t *testing.T) {
	for setting, want := range map[string]string{
		"unit_cost":                     "must be KEY=VALUE",
		"unit_cots=2":                   `unknown key "unit_cots"; did you mean "unit_cost"?`,
		"unit_cots=none":                `unknown key "unit_cots"; did you mean "unit_cost"?`,
		"unit_cost=":                    "unit_cost must be a finite number (got nothing)",
		"unit_cost.a=1":                 `unit_cost is a single value, so it has no "a"`,
		"timeout=1s":                    `unknown key "timeout"; it belongs under barrier`,
		"barrier.timout=1s":             `unknown key "barrier.timout"; did you mean "timeout"?`,
		"outcome=lindhal":               `outcome must be welfare or lindahl (got "lindhal"); did you mean "lindahl"?`,
		"agents.adda.weight=2":          `agents has no "adda"; did you mean "ada"?`,
		"agents.zed.weight=2":           `agents has no "zed", only "ada", "J. Ng", "J", "r", "./t.csv"`,
		"agents.ada.wieght=2":           `agent "ada": unknown key "wieght"; did you mean "weight"?`,
		"agents.ada.a=2":                `agent "ada": unknown key "a"; a parameter belongs under params`,
		"agents.ada.weight=0":           `agent "ada": weight must be positive (got 0)`,
		"agents.ada.benefit=[1":         "VALUE",
		"agents.J.marginal_benefit.3=1": `marginal_benefit has no "3", only "1", "2"`,
	} {
		_, err := loadText(t, town, townTable, with(setting))
		wantError(t, err, setting+": "+want)
		wantEqual(t, errors.Is(err, ErrProcedure), false)
	}
	_, err := loadText(t, town, townTable, with("outcome=lindahl", "method=subgradient"))
	wantEqual(t, errors.Is(err, ErrProcedure), true)
}

func BenchmarkOverride(b *testing.B) {
	f, err := Open("../../configs/town.yaml")
	for b.Loop() && err == nil {
		_, err = f.Load(with("unit_cost=2", "agents.ada.endowment=5"))
	}
	if err != nil {
		b.Fatal(err)
	}
}

func TestAnOverrideOfATablesParameter(t *testing.T) {
	s := mustLoad(t, tableEntry+"  demand: a - b*p\n  params: {a: 1}\n", "name,b\nm,7\n", with("agents.t.csv.params.a=5"))
	wantEqual(t, described(s), []string{"m: demand a - b*p, with a=5 b=7"})
}
