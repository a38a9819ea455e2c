package scenario

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

const (
	goldenUnits   = "testdata/money/units.yaml"
	goldenOptions = "testdata/money/options.yaml"
	roof          = "options: [{name: patch, cost: 4}, {name: slate, cost: 9}]\nagents:\n"
)

func mustRead(t testing.TB, path string, o Options) *Scenario {
	t.Helper()
	s, err := Load(path, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// described has a line for each agent's preference and claims.
func described(s *Scenario) (lines []string) {
	for _, a := range agentsOf(s) {
		line := a.Name + ": " + Describe(a.Preference)
		if a.Claims.Statement != "" {
			line += ", claims " + Describe(a.Claims)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestProblemsInMoneyStillMeanTheSame(t *testing.T) {
	s := mustRead(t, goldenUnits, whole)
	wantEqual(t, s.Terms, economy.Terms{
		Outcome: economy.Welfare, Floor: math.Inf(-1),
		Good: economy.Good{MarginalCost: "2 + x", FixedCost: 30, Levels: economy.WholeLevels},
	})
	wantEqual(t, s.Words, economy.Words{Good: "street lights", Unit: "lamps", Currency: "EUR"})
	wantEqual(t, described(s), []string{
		"ada: benefit a*sqrt(x), with a=30",
		"bo: benefit [9, 15, 18]",
		"cy: marginal_benefit [7, 6.5], claims marginal_benefit 3",
		"di: demand a - b*p, with a=40 b=5, claims demand a - b*p, with a=20 b=5",
		"resident-2: marginal_benefit 4.171392759723151",
		"resident-5: marginal_benefit 1.2555376143883925",
		"ed: benefit k*ln(1 + x), with k=12",
		"flo: marginal_benefit 4",
		"gus: marginal_benefit [7, 6, 5]",
		"hal: demand 50 - 2*p",
		"ida: marginal_benefit [8, 4]",
		"Total: marginal_benefit [8], claims demand 10 - p",
	})
	wantEqual(t, s.Roster.CostShares, []float64{2, 0, 1, 1, 1.4326717888515228, 1.175864773941516, 3, 1, 1, 1, 1, 1})
	wantEqual(t, []float64{agentsOf(s)[0].Endowment, agentsOf(s)[1].Endowment}, []float64{100, 0})
	wantEqual(t, s.Warnings, nil)
	wantEqual(t, mustRead(t, goldenUnits, Options{View: Public}).Roster.CostShares, s.Roster.CostShares)

	s = mustRead(t, goldenOptions, whole)
	wantEqual(t, s.Terms.Options, []economy.Option{{Name: "patch", Cost: 4000}, {Name: "new felt", Cost: 11000}})
	wantEqual(t, described(s), []string{
		"ada: benefit {patch: 2500, new felt: 6000}, claims benefit {patch: 0, new felt: 9000}",
		"bo: benefit {patch: 0, new felt: 0}",
		"cy: benefit {patch: 600, new felt: 4200}",
		"di: benefit {patch: 900, new felt: -50}",
	})
	wantEqual(t, s.Roster.CostShares, nil)
	wantEqual(t, s.Warnings, []string{"the quotes are a year old"})
}

func TestWaysToStateAPreference(t *testing.T) {
	const table = "agents:\n- file: t.csv\n"
	for _, c := range []struct{ yaml, csv, want string }{
		{"options: [{name: tv, cost: 1}]\nagents: [{name: m, benefit: 50}]", "", "m: benefit {tv: 50}"},
		{"levels: whole\nmax_level: 1\nagents: [{name: m, benefit: 50}]", "", "m: benefit [50]"},
		{"options: [{name: uniform, cost: 1}]\nagents: [{name: m, benefit: {uniform: 5}}]", "", "m: benefit {uniform: 5}"},
		{head + "- {name: m, demand: 9 - p, params: {k: 2}, claims: {demand: k - p}}", "", "m: demand 9 - p, claims demand k - p, with k=2"},
		{table, "name,Benefit 1,Benefit 2\nm,5,8\n", "m: benefit [5, 8]"},
		{table, "name,benefit\nm,\"5, 8\"\nn,\"[1,2]\"\no,0\n", "m: benefit [5, 8]|n: benefit [1, 2]|o: benefit 0"},
		{table, "name;marginal_benefit\nm;\"7,5; 6\"\nn;2,5\n", "m: marginal_benefit [7.5, 6]|n: marginal_benefit 2.5"},
		{table, "name,marginal_benefit\nm,\"max(0, 9 - x)\"\n", "m: marginal_benefit max(0, 9 - x)"},
		{table + "  marginal_benefit: a - Q\n", "name,a,q\nm,9,1\n", "m: marginal_benefit a - Q, with a=9"},
		{table + "  marginal_benefit: Q - x\n", "name,Q\nm,9\n", "m: marginal_benefit Q - x, with Q=9"},
		{table + "  demand: a - p\n  claims: {demand: a/2 - p}\n", "name,a\nm,9\n", "m: demand a - p, with a=9, claims demand a/2 - p, with a=9"},
		{table + "  demand: a - p\n  claims: {params: {a: 1}}\n", "name,a\nm,9\n", "m: demand a - p, with a=9, claims demand a - p, with a=1"},
		{table, "name,endowment,utility,demand\nm,5,x*y,junk\nn,5,,9 - p\n", "m: utility x*y|n: demand 9 - p"},
		{roof + "- {file: t.csv, benefit: {slate: 7}}", "name,patch\nm,1\n", "m: benefit {patch: 1, slate: 7}"},
	} {
		wantEqual(t, strings.Join(described(mustLoad(t, c.yaml, c.csv, whole)), "|"), c.want)
	}
}

func TestATableWithUtilitiesIgnoresTheNewColumns(t *testing.T) {
	for keys, csv := range map[string]string{
		"  utility: x*y\n": "name,endowment,benefit,demand,demand\nm,5,pension,high,low\n",
		"":                 "name,endowment,benefit,demand,demand,utility\nm,5,pension,high,low,x*y\n",
	} {
		s := mustLoad(t, tableEntry+keys, csv, whole)
		wantEqual(t, described(s), []string{"m: utility x*y"})
		wantEqual(t, s.Sources[0].Table.Ignored, []string{"benefit", "demand", "demand"})
		wantEqual(t, s.Warnings, nil)
	}
}

func TestUnreadableCostSharesStopOnlyARuleThatUsesThem(t *testing.T) {
	s := mustLoad(t, tableEntry+"  utility: x*y\n", "name,endowment,cost share\nm,5,2\nn,6,half\no,7,1\n", whole)
	wantError(t, s.CostShareFault, `t.csv: row 3, column C ("cost share"): cost_share must be a finite number (got "half")`)
	wantEqual(t, s.Warnings, []string{s.CostShareFault.Error() + "; the column is ignored"})
	wantEqual(t, s.Roster.CostShares, nil)
}

func TestPartsOfAWholeMayBeFractions(t *testing.T) {
	s := mustLoad(t, tableEntry, "name,demand,weight,cost_share\nm,9 - p,1/4,125/1000\nn,8 - p,2,875/1000\n", whole)
	wantEqual(t, [][]float64{s.Roster.Weights, s.Roster.CostShares}, [][]float64{{0.25, 2}, {0.125, 0.875}})
	wantEqual(t, s.Warnings, nil)
}

func TestARowOfTheOptionsCostsIsDoubted(t *testing.T) {
	const yaml, csv = "options: [{name: a, cost: 40}, {name: b, cost: 190}]\nagents:\n- file: t.csv\n", "name,a,b\nm,25,70\nn,40,130\nHinta,40,190\n"
	wantEqual(t, mustLoad(t, yaml, csv, whole).Warnings,
		[]string{`t.csv: row 4: "Hinta" is counted as a member, but its figures are the options' costs; if it is none, delete the row`})
	wantEqual(t, mustLoad(t, yaml+"  all_rows: true\n", csv, whole).Warnings, nil)
}

func TestAnOwnFileNeedsNoOptions(t *testing.T) {
	own := Options{View: Private, ParametersOf: parametersOf}
	s := mustLoad(t, "agents:\n- {name: m, benefit: {patch: 1}}\n- {file: t.csv, columns: {slate: Best}}\n", "name,weight,patch,Best,note\nn,2,3,4,new\n", own)
	wantEqual(t, described(s), []string{"m: benefit {patch: 1}", "n: benefit {slate: 4, patch: 3}"})
}

func TestRefusalsInMoney(t *testing.T) {
	const table = "agents:\n- file: t.csv\n"
	for _, c := range []struct{ yaml, csv, want string }{
		{"unit_cost: 1\ncost: x^2\n", "", "s.yaml:2: cost cannot stand beside unit_cost"},
		{"unit_cost: 1\n" + roof, "", "s.yaml:2: options cannot stand beside unit_cost"},
		{"max_level: 2\n" + roof, "", "s.yaml:1: max_level cannot stand beside options"},
		{"levels: whole\n" + roof, "", "s.yaml:1: levels cannot stand beside options"},
		{"levels: hole\n", "", `did you mean "whole"?`},
		{"levels: whole\nmax_level: 0.5\n", "", "s.yaml:2: max_level must be at least 1"},
		{"fixed_cost: -1\n", "", "fixed_cost must be 0 or more"},
		{"\nmarginal_cost: 9 - x\n", "", "s.yaml:2: marginal_cost "},
		{"options: []\n", "", "options must be a list of at least one option"},
		{"options: [{name: a}]\n", "", `option "a": an option needs a name and a cost`},
		{"options: [{name: a, cost: -1}]\n", "", `option "a": cost must be 0 or more`},
		{"options: [{name: a, cots: 1}]\n", "", `did you mean "cost"?`},
		{"options:\n- {name: a, cost: 1}\n- {name: a, cost: 2}\n", "", `s.yaml:3: option "a": name is a duplicate; the first is at s.yaml:2`},

		{head + ada + "  demand: 9 - p\n", "", `s.yaml:7: agent "ada": demand cannot stand beside utility`},
		{head + "- {name: m, demand: [1, 2]}", "", "demand must be a formula in p"},
		{head + "- {name: m, benefit: []}", "", "a list of at least one number"},
		{head + "- {name: m, benefit: [1, two]}", "", `benefit.2 must be a finite number (got "two")`},
		{head + "- {name: m, benefit: 50}", "", "benefit is one number, which does not say how the worth grows"},
		{head + "- {name: m, benefit: x +}", "", "benefit: ends too soon"},
		{head + "- {name: m, benefit: [1], params: {a: 1}}", "", "params.a has no use, since benefit is not a formula"},
		{head + "- {name: m, benefit: {patch: 1}}", "", "but the scenario has no options"},
		{head + "- {name: m, benefit: x, cost_share: -1}", "", "cost_share must be 0 or more"},
		{head + "- {name: m, benefit: x, cost_share: 0}", "", "s.yaml:2: cost_share is 0 for every agent"},
		{head + "- {name: m, benefit: x, claims: {}}", "", "claims must be another preference"},
		{head + "- {name: m, benefit: x, claims: {demand: x +}}", "", "claims.demand: ends too soon"},
		{head + "- {name: m, benefit: x, claims: {demand: p, benefit: x}}", "", "claims.benefit cannot stand beside claims.demand"},
		{head + "- {name: m, benefit: x, claims: {endowment: 1}}", "", `unknown key "claims.endowment"`},
		{head + "- {name: m, benefit: x, claims: {utility: x*y}}", "", "claims.utility needs it"},
		{head + "- {name: m, benefit: x, shard: 1/2}", "", "shard needs a count"},
		{head + "- {name: m, benefit: x, count: 9, shard: 3/2}", "", "shard must be I/N"},
		{roof + "- {name: m, benefit: {patch: 1, slat: 2}}", "", `benefit has a value for "slat", which is not an option; did you mean "slate"?`},
		{roof + "- {name: m, benefit: {patch: 1}}", "", `s.yaml:3: agent "m": benefit has no value for the option "slate"`},
		{roof + "- {name: m, benefit: 5}", "", "each option needs its own"},
		{roof + "- {name: m, marginal_benefit: {patch: 1}}", "", "the value of each option goes under benefit"},

		{table, "name,benefit,demand\nm,x,p\n", `t.csv: row 2, column C ("demand"): agent "m": "demand" cannot stand beside "benefit"`},
		{table, "name,demand,age\nm,,3\n", `column B ("demand"): agent "m": demand is empty`},
		{table, "name,demand\nm,x +\n", `column B ("demand"): agent "m": demand: ends too soon`},
		{table, "name,marginal_benefit\nm,\"1,200\"\n", "marginal_benefit is ambiguous"},
		{table, "name,marginal_benefit\nm,\"7,6,5\"\n", "a list such as 7; 6; 5"},
		{table, "name,marginal_benefit\nm,1/5/2024\n", "must be a number, a formula or a list"},
		{table, "name,marginal_benefit\nm,N/A\n", "must be a number, a formula or a list"},
		{table, "name,demand,endowment\nm,9 - p,3/4\n", "endowment must be a finite number"},
		{table, "name,marginal_benefit\nm,7; six\n", "is a list, and an item is not a number"},
		{table, "name,benefit 1,benefit 2\nm,,4\n", `column B ("benefit 1"): agent "m": benefit.1 is empty`},
		{table + "  benefit: Q*x\n", "name,Q,age\nm,,3\n", "params.Q is empty"},
		{table + "  params: {z: 1}\n", "name,demand\nm,9 - p\n", "params.z is not a parameter of any row's demand"},
		{table + "  columns: {cost_share: part}\n", "name,demand,part\nm,p,-1\n", "cost_share must be 0 or more"},
		{roof + "- file: t.csv\n", "name,patch\nm,1\n", `slate is missing: the header in row 1 has only "name", "patch"`},
		{roof + "- file: t.csv\n", "name,patch,slate\nm,1,\n", `column C ("slate"): agent "m": benefit.slate is empty`},
	} {
		_, err := loadText(t, c.yaml, c.csv, whole)
		wantError(t, err, c.want)
	}
}

func TestFaultFindsTheFieldsInMoney(t *testing.T) {
	for _, c := range []struct{ file, agent, field, place string }{
		{goldenUnits, "di", "demand", "units.yaml:15"},
		{goldenUnits, "di", "params.a", "units.yaml:16"},
		{goldenUnits, "di", "claims.params.a", "units.yaml:17"},
		{goldenUnits, "resident-2", "params.value", "units.yaml:22"},
		{goldenUnits, "ed", "params.k", `cells.csv: row 2, column F ("k")`},
		{goldenUnits, "gus", "marginal_benefit", `cells.csv: row 4, column D ("marginal benefit")`},
		{goldenUnits, "Total", "claims.demand", `columns.csv: row 3, column D ("Said")`},
		{goldenOptions, "ada", "claims.benefit", "options.yaml:9"},
		{goldenOptions, "di", "benefit.patch", `options.csv: row 3, column B ("Repair")`},
	} {
		s := mustRead(t, c.file, whole)
		i, _ := s.Roster.Index(c.agent)
		wantError(t, s.Fault(i, c.field, "is wrong"), "testdata/money/"+c.place+": agent ")
	}
}

func TestThePlannerLearnsWhatATableInMoneyGivesAway(t *testing.T) {
	for csv, want := range map[string]string{"name,patch\nm,1\n": "benefit", "name,benefit.patch\nm,1\n": "benefit", "name,Demand\nm,p\n": "demand"} {
		wantEqual(t, mustLoad(t, roof+"- file: t.csv\n", csv, Options{View: Public}).PrivateFields, []string{want})
	}
}

func TestPublicSettingsReadBackTheSame(t *testing.T) {
	for _, path := range []string{golden, goldenUnits, goldenOptions} {
		want := mustRead(t, path, whole).Settings
		public := want.Public()
		public["agents"] = []any{map[string]any{"name": "ada"}}
		encoded, _ := json.Marshal(public)
		got, err := parse("other.yaml", string(encoded), Options{View: Public, Procedures: procedures})
		if err != nil {
			t.Fatal(err)
		}
		wantEqual(t, got.Settings, want)
	}
}

func TestDisagreementsAreAboutWhatTheFileGives(t *testing.T) {
	s := mustLoad(t, "unit_cost: 2\nmax_level: 9\noutcome: Vote\nfixed_cost: 0\nagents: []\n", "", Options{View: Private})
	planner := economy.Terms{Outcome: economy.Vote, MaxLevel: 10, Good: economy.Good{Cost: "x^2", Levels: economy.WholeLevels}}
	wantEqual(t, s.Disagreements(planner), []string{
		"s.yaml:1: unit_cost is 2, but the planner has none",
		"s.yaml:2: max_level is 9, but the planner has 10",
	})
}
