package scenario

import (
	"strings"
	"testing"

	"publicgood/internal/economy"
)

const tableEntry = head + "- file: t.csv\n"

func TestEachRowTakesTheParametersOfItsOwnUtility(t *testing.T) {
	s := mustLoad(t, tableEntry+"  params: {b: 2}\n  endowment: 9\n",
		"Name,Utility,a,A,c,k\np,log,1,,7,\nq,quadratic,3,,,\nr,A*x + a*y,4,5,,\n", whole)
	wantEqual(t, agentsOf(s), []economy.Agent{
		{Name: "p", Weight: 1, Endowment: 9, Preference: utility("log", []string{"a", "b"}, 1, 2)},
		{Name: "q", Weight: 1, Endowment: 9, Preference: utility("quadratic", []string{"a", "b"}, 3, 2)},
		{Name: "r", Weight: 1, Endowment: 9, Preference: utility("A*x + a*y", []string{"A", "a"}, 5, 4)},
	})
	wantEqual(t, s.Sources[0].Table.Ignored, []string{"k"})
}

func TestOneColumnDoesNotFeedTwoParametersThatDifferInCase(t *testing.T) {
	s := mustLoad(t, tableEntry+"  utility: A*x + a*y\n  params: {A: 2}\n", "name,endowment,a\np,9,1\n", whole)
	wantEqual(t, agentsOf(s)[0].Preference.Values, []float64{2, 1})
}

func TestARenamedColumnLosesItsOwnName(t *testing.T) {
	s := mustLoad(t, tableEntry+"  columns: {endowment: weight}\n  utility: x*y\n", "name,weight\np,9\n", whole)
	wantEqual(t, agentsOf(s), []economy.Agent{{Name: "p", Weight: 1, Endowment: 9, Preference: utility("x*y", nil)}})
}

func TestFilesAreTheScenarioAndItsTables(t *testing.T) {
	s := mustLoad(t, tableEntry+"- name: ada\n", "name\np\n", Options{View: Public})
	wantEqual(t, s.Files(), []string{"s.yaml", "t.csv"})
}

func TestAStrayParameterReachesTheCaller(t *testing.T) {
	s := mustLoad(t, tableEntry+"  utility: log\n  params: {z: 1}\n", "name,endowment\np,9\n", whole)
	wantEqual(t, agentsOf(s)[0].Preference.Names, []string{"z"})
}

func TestTheSourceTellsWhatWasUnderstood(t *testing.T) {
	s := mustLoad(t, tableEntry+"  utility: log\n  params: {a: 0.5, b: 1}\n",
		"Club\n\nName;Weights;Endowment;a;\np;2;1.200,5;0,3;x\nq;3;80;;\n", whole)
	wantEqual(t, strings.Split(s.Sources[0].String(), "\n"), []string{
		`line 3: t.csv, 2 rows: utility "log", a 0.5, b 1`,
		`  UTF-8, delimiter ";", header in row 3`,
		`  name from column "Name"`,
		`  endowment from column "Endowment", decimal comma`,
		`  a from column "a", decimal comma, 1 empty cell`,
		`  ignored: "Weights", "column E"`,
	})
	wantEqual(t, s.Warnings, []string{
		`t.csv: row 5, column D ("a"): the cell is empty, so a is the entry's or the default (empty cells in this column: 1)`,
		`s.yaml:3: table "t.csv": column "Weights" is ignored; to use it, add ` + "`columns: {weight: \"Weights\"}`",
	})
}

func TestTableRefusals(t *testing.T) {
	const (
		log  = "  utility: log\n"
		good = "name,endowment\np,9\n"
	)
	for _, c := range []struct{ keys, csv, want string }{
		{log, "name,endowment\np,-2\n", `t.csv: row 2, column B ("endowment"): agent "p": endowment must be positive (got -2)`},
		{log, "name,endowment,weight\np,1,0\n", `column C ("weight"): agent "p": weight must be positive`},
		{log, "name,endowment,a\np,1,NaN\n", `agent "p": params.a must be a finite number (got "NaN")`},
		{log, "name,endowment\np,\"1,200\"\n", `t.csv: row 2, column B ("endowment"): agent "p": endowment is ambiguous`},
		{log, good + "q,\n", `row 3, column B ("endowment"): agent "q": endowment is empty`},
		{log, good + ",5\n", `row 3, column A ("name"): name is empty`},
		{log, good + strings.Repeat("n", 1025) + ",5\n", "name is longer than the limit"},
		{log, good + " p ,5\n", `t.csv: row 3, column A ("name"): agent "p": name is a duplicate; the first is at t.csv: row 2`},
		{log, "name,income\np,9\n", `s.yaml:3: table "t.csv": endowment is missing: the header in row 1 has only "name", "income"`},
		{log, "name,endowment,a,a\np,9,1,2\n", `columns C and D are both "a"`},
		{log, "", "s.yaml:3: t.csv: is empty"},
		{"", good, "the members' preference is missing"},
		{"", "name,endowment,utility\np,9,\n", `column C ("utility"): agent "p": utility is empty`},
		{"", "name,endowment,utility\np,9,x +\n", `column C ("utility"): agent "p": utility: ends too soon`},
		{"  utility: x +\n", good, `s.yaml:4: table "t.csv": utility: ends too soon`},
		{"  params: {cc: 1}\n", "name,endowment,utility\np,9,quadratic\n", "params.cc is not a parameter of any row's utility"},
		{log + "  columns: {weight: size}\n", good, `s.yaml:5: table "t.csv": columns.weight is "size", but the header`},
		{log + "  columns: {wieght: size}\n", good, `unknown key "columns.wieght"; did you mean "weight"?`},
		{log + "  columns: {shard: size}\n", good, `unknown key "columns.shard"`},
		{log + "  count: 2\n", good, "count cannot stand beside file"},
		{log + "  decimal: dot\n", good, "decimal must be point or comma"},
		{log + "  decimal: ','\n", "name,endowment\np,1.5\n", "must be a number with a decimal comma"},
	} {
		_, err := loadText(t, tableEntry+c.keys, c.csv, whole)
		wantError(t, err, c.want)
	}
}

// A reader that keeps only some agents must still refuse a misspelt column key,
// or it would give them the entry's value in place of the table's.
func TestAShardRefusesAMisspeltKey(t *testing.T) {
	shard := Options{ParametersOf: parametersOf, Keep: func(i int, _ string) bool { return i == 0 }}
	const csv = "name,income,utility,taste\np,9,log,\nq,9,ces,-1\n"
	_, err := loadText(t, tableEntry+"  endowment: 1\n  columns: {endowmnet: income}\n", csv, shard)
	wantError(t, err, `did you mean "endowment"?`)

	s := mustLoad(t, tableEntry+"  columns: {endowment: income, r: taste}\n", csv, shard)
	wantEqual(t, s.Roster.Names.Strings(), []string{"p"})
}

func TestThePlannerRefusesAMisspeltWeight(t *testing.T) {
	_, err := loadText(t, tableEntry+"  columns: {wieght: size}\n", "name,size\np,9\n", Options{View: Public})
	wantError(t, err, `did you mean "weight"?`)
}
