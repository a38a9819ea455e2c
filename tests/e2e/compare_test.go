package e2e_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// compared is an item of what compare prints.
type compared struct {
	result.Result
	Refused string
}

// UnmarshalJSON takes the place of the Result's own, which would skip Refused.
func (c *compared) UnmarshalJSON(data []byte) error {
	refusal := struct{ Refused *string }{&c.Refused}
	return errors.Join(json.Unmarshal(data, &c.Result), json.Unmarshal(data, &refusal))
}

func compare(t *testing.T, args ...string) []compared {
	t.Helper()
	p := start(t, "planner", append([]string{"compare", "--json", "--timeout", "1m"}, args...)...)
	return decode[[]compared](t, p.exit(0).stdout.String())[0]
}

// endings returns each item's outcome and method, or that it was refused.
func endings(items []compared) string {
	var words []string
	for _, item := range items {
		if item.Refused != "" {
			words = append(words, fmt.Sprint(item.Outcome, " refused"))
		} else {
			words = append(words, fmt.Sprint(item.Outcome, " ", item.Method))
		}
	}
	return strings.Join(words, ", ")
}

func TestCompareGivesWhatSimulateDoes(t *testing.T) {
	t.Parallel()
	file, out := problem("rule-understated"), t.TempDir()
	items := compare(t, file, "--out", out, "--set", "unit_cost=80")
	wantEqual(t, "rules", len(items), len(outcomes))
	for i, outcome := range outcomes {
		want := start(t, "planner", "simulate", file, "--json", "--timeout", "1m", "--set", "unit_cost=80", "--outcome", outcome).result(result.Converged)
		wantSameAnswer(t, &items[i].Result, want)
		wantEqual(t, "lie", items[i].Lie, want.Lie)
		wantEqual(t, "settings", items[i].Settings, want.Settings)
		if !strings.Contains(readFile(t, out, "report.html"), outcome) {
			t.Errorf("the page lacks %s", outcome)
		}
	}
}

func TestTheBestSurplusDoesNotDependOnWhatIsCompared(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	wantEqual(t, "rules", endings(compare(t, root+"/configs/films.yaml", "--outcome", "vote", "--out", out)), "vote bracket")
	wantEqual(t, "a surplus of 9 in 15", rowsOf(t, readFile(t, out, "compare.csv"))[0]["part_of_best"], "0.6")
}

func TestTheBestComesFromAnEfficientRuleOrIsNotKnown(t *testing.T) {
	t.Parallel()
	partOfBest := func(utility string) string {
		out := t.TempDir()
		file := bustest.WriteFile(t, "pair.yaml", "agents: [{name: m, count: 2, endowment: 100, utility: '"+utility+"'}]")
		wantEqual(t, "rules", endings(compare(t, file, "--outcome", "voluntary", "--out", out)), "voluntary bracket")
		return rowsOf(t, readFile(t, out, "compare.csv"))[0]["part_of_best"]
	}
	// The rule welfare refuses x*y, which is not concave. Against lindahl, giving yields 8/9.
	if got := partOfBest("x*y"); !strings.HasPrefix(got, "0.88888") {
		t.Errorf("got %q, want 8/9", got)
	}
	wantEqual(t, "where only voluntary takes the members", partOfBest("ln(1 + x) + ln(y) + ln(1 + t)"), "")
}

func TestAStatedMajorityLeavesNoTieAtHalfTheVotes(t *testing.T) {
	t.Parallel()
	file := bustest.WriteFile(t, "pair.yaml",
		"outcome: vote\nunit_cost: 100\nagents: [{name: a, marginal_benefit: 90 - x}, {name: b, marginal_benefit: 60 - x}]")
	for setting, tied := range map[string]bool{"seed=1": true, "majority=1/2": false} {
		r := start(t, "planner", "simulate", file, "--json", "--timeout", "1m", "--set", setting).result(result.Converged)
		if math.Abs(r.Level-10) > 1e-7 || r.LevelOpen != tied {
			t.Errorf("with %s: level %v and level_open %v, want 10 and %v", setting, r.Level, r.LevelOpen, tied)
		}
	}
}

func TestARuleThatCannotTakeTheScenarioIsARow(t *testing.T) {
	t.Parallel()
	town := newTown(t, "", "").file
	product := bustest.WriteFile(t, "product.yaml", "max_level: 99\nagents: [{name: a, count: 2, endowment: 9, utility: x*y}]")
	for _, c := range []struct {
		args         []string
		want, reason string
	}{
		{[]string{town}, "welfare bracket, lindahl bracket, voluntary bracket, vote bracket, clarke refused", "money"},
		{[]string{town, "--outcome", "clarke"}, "clarke refused", "money"},
		{[]string{town, "--outcome", "vote,welfare,vote", "--set", "method=subgradient"}, "vote bracket, welfare subgradient", ""},
		{[]string{town, "--outcome", "welfare,lindahl", "--method", "subgradient", "--on-timeout", "reuse"}, "welfare subgradient, lindahl refused", "reuse"},
		{[]string{product, "--outcome", "lindahl,welfare"}, "lindahl bracket, welfare refused", "concave"},
		{[]string{problem("state-well"), "--outcome", "vote"}, "vote refused", "fixed"},
	} {
		items := compare(t, c.args...)
		wantEqual(t, fmt.Sprint(c.args), endings(items), c.want)
		if got := items[len(items)-1].Refused; !strings.Contains(got, c.reason) {
			t.Errorf("%v: the reason is %q, want one about %q", c.args, got, c.reason)
		}
	}
}

func TestBadInputToAStudyExitsWithTwo(t *testing.T) {
	t.Parallel()
	town := newTown(t, "", "").file
	sweep := func(values ...string) []string {
		args := []string{"sweep", town}
		for _, value := range values {
			args = append(args, "--vary", value)
		}
		return args
	}
	for want, args := range map[string][]string{
		`--outcome.*"clark".*did you mean clarke`: {"compare", town, "--outcome", "vote,clark"},
		`params.b.*-1`:                    {"compare", town, "--set", "agents.bo.params.b=-1"},
		`"bo".*own payment|rises`:         {"compare", town, "--set", "agents.bo.params=none", "--set", "agents.bo.utility=ln(x) + t"},
		`not a directory`:                 {"compare", town, "--out", filepath.Join(town, "out")},
		`no such file|does not exist`:     {"sweep", "nothing.yaml", "--vary", "seed=1"},
		`--vary`:                          sweep(),
		`varied twice`:                    sweep("seed=1", "seed=2"),
		`unitcost.*unit_cost`:             sweep("seed=1..3", "unitcost=1,2"),
		`"adda".*"ada"`:                   sweep("agents.adda.endowment=1,2"),
		`lindal.*lindahl`:                 sweep("outcome=welfare,lindal", "seed=1..3"),
		`unit_cost=-1`:                    sweep("outcome=lindahl", "method=subgradient", "unit_cost=1,2,-1"),
		`agents.ada.params.b=0: .*posit`:  sweep("agents.ada.params.b=1..0:0.25"),
		`more than the limit of 100000 r`: sweep("seed=1..1000", "unit_cost=1..1000"),
	} {
		p := start(t, "planner", args...).exit(2)
		p.logs(want)
		wantEqual(t, "standard output", p.stdout.String(), "")
	}
}
