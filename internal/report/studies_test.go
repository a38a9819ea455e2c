package report

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rivo/uniseg"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/result"
	"publicgood/internal/rule"
)

// compare writes a comparison with every kind of row, and returns what it prints.
func compare(t *testing.T, to Destination) string {
	t.Helper()
	var out strings.Builder
	to.Stdout = &out
	c, err := StartComparison(economy.Bracket, to)
	must(t, err)
	best, gifts, stuck, taxed := lights(), lights(), lights(), lights()
	gifts.Outcome, gifts.Level, gifts.Cost, gifts.Surplus, gifts.Status = economy.Voluntary, 3, 126, new(126.0), result.Partial
	gifts.Agents, gifts.Dropped = result.AgentsOf(result.Agent{Name: "bakery", Contribution: 126, Gain: new(-15.0)}, result.Agent{Name: "bookshop", Gain: new(141.0)}), []string{"pharmacy"}
	stuck.Outcome, stuck.Status, stuck.Reason = economy.Vote, result.NotConverged, "each option is beaten by another; pass --fresh"
	taxed.Outcome, taxed.Surplus, taxed.Binding = economy.Clarke, new(280.0), []string{"max_level"}
	rows := taxed.Agents.Rows()
	rows[0].Tax, rows[0].Gain = new(8.0), new(136.0)
	taxed.Agents = result.AgentsOf(rows...)
	c.Refuse(economy.Welfare, &rule.Refusal{
		Rule:         "outcome welfare",
		Reason:       errors.New("has no optimum for members in money with unequal weights and no bound on transfers"),
		Alternatives: []string{"outcome lindahl", "outcome vote <img>"},
	})
	for _, r := range []*result.Result{best, gifts, stuck, taxed} {
		r.Notes = []string{`shops.csv:9: "Sum" may be a total`}
		c.Add(r)
	}
	must(t, c.Finish(false))
	return out.String()
}

func TestComparisonGolden(t *testing.T) {
	dir := t.TempDir()
	tables := compare(t, Destination{Dir: dir})
	checkGolden(t, "compare.txt", tables)
	for line := range strings.Lines(tables) {
		if uniseg.StringWidth(line) > 100 {
			t.Errorf("too wide for a slide: %s", line)
		}
	}
	checkFolder(t, dir, "bills.csv", "compare.csv", "compare.json", "report.html")
	checkGolden(t, "compare.json", readFile(t, filepath.Join(dir, "compare.json")))
	checkGolden(t, "compare.csv", readFile(t, filepath.Join(dir, "compare.csv")))
	checkGolden(t, "bills.csv", readFile(t, filepath.Join(dir, "bills.csv")))

	got := readFile(t, filepath.Join(dir, "report.html"))
	lindahl, _ := rule.Find(economy.Lindahl, economy.Bracket)
	checkPage(t, got, "gains most under lindahl.", lindahl.Promise, lindahl.Caveat, "together, by rule", "not converged: each option is beaten by another<", "may be a total")
}

func TestTheBestSurplusMayBeOneThatNoRowHas(t *testing.T) {
	unlisted, lied := lights(), lights()
	unlisted.Surplus = new(576.0)
	lied.Lie = &result.Lie{Count: 1, Gained: new(8.0), Others: new(-80.0), Honest: lights()}
	lied.Lie.Honest.Surplus = new(360.0)
	for want, add := range map[string]func(*Comparison){
		" 100.0%": func(c *Comparison) { c.Add(lights()) },
		" 50.0%":  func(c *Comparison) { c.Add(lights()); c.Measure(unlisted) },
		" 80.0%":  func(c *Comparison) { c.Add(lied) },
	} {
		var out strings.Builder
		c, err := StartComparison(economy.Bracket, Destination{Stdout: &out})
		must(t, err)
		add(c)
		must(t, c.Finish(false))
		if !strings.Contains(out.String(), want) {
			t.Errorf("want%s in\n%s", want, &out)
		}
	}
}

func TestComparisonAsJSON(t *testing.T) {
	for _, brief := range []bool{false, true} {
		var got []json.RawMessage
		must(t, json.Unmarshal([]byte(compare(t, Destination{JSON: true, Summary: brief})), &got))
		var refusal map[string]string
		must(t, json.Unmarshal(got[0], &refusal))
		if len(got) != 5 || len(refusal) != 2 || refusal["outcome"] != "welfare" || !strings.Contains(refusal["refused"], "no optimum") {
			t.Errorf("got %d items, and first %v", len(got), refusal)
		}
		want := lights()
		want.Notes = []string{`shops.csv:9: "Sum" may be a total`}
		if brief {
			want.Agents = result.Agents{}
		}
		checkReadsAs(t, string(got[1]), want)
	}
}

func TestComparisonWithoutAnyAnswer(t *testing.T) {
	var out strings.Builder
	dir := t.TempDir()
	c, err := StartComparison(economy.Bracket, Destination{Stdout: &out, Dir: dir})
	must(t, err)
	c.Refuse(economy.Vote, errors.New("it has a fixed cost"))
	must(t, c.Finish(false))
	if !strings.Contains(out.String(), "vote  refused: it has a fixed cost\n") {
		t.Errorf("got\n%s", out.String())
	}
	checkPage(t, readFile(t, filepath.Join(dir, "report.html")), "refused: it has a fixed cost")
}

func TestSweepGolden(t *testing.T) {
	for name, asJSON := range map[string]bool{"sweep.csv": false, "sweep.jsonl": true} {
		var out strings.Builder
		s, err := StartSweep(Destination{Stdout: &out, JSON: asJSON}, SweepOptions{Scenario: "town", Keys: []string{"outcome", "cost", "agents.a;=b.count", "seed"}})
		must(t, err)
		stopped := &result.Result{Status: result.NotConverged, Rounds: 500, Reason: "still swings, \"badly\"\n=1"}
		for i, r := range []*result.Result{town(), roof(), moneySamples()[5].result, stopped} {
			must(t, s.Add([]string{string(r.Outcome), "-x + x^2", []string{"1", "-2.5", "1e3", "007"}[i], "18446744073709551615"}, r))
			if rows := strings.Count(out.String(), "18446744073709551615"); rows != i+1 {
				t.Errorf("after %d runs, %d rows are out", i+1, rows)
			}
		}
		must(t, s.Refuse([]string{"vote", "x", "1", "1"}, errors.New("it has a fixed cost")))
		must(t, s.Finish(5))
		checkExtendsGolden(t, name, out.String())
	}
	rows, err := csv.NewReader(strings.NewReader(readFile(t, "testdata/sweep.csv"))).ReadAll()
	must(t, err)
	if distinct := slices.Compact(slices.Sorted(slices.Values(rows[0]))); len(distinct) != len(rows[0]) {
		t.Errorf("a name is repeated in %q", rows[0])
	}
}

// sweep writes a sweep over the first key's values, two outcomes and three seeds to a new folder.
func sweep(t *testing.T, key string, values ...string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	s, err := StartSweep(Destination{Stdout: io.Discard, Dir: dir}, SweepOptions{Scenario: "high street", Keys: []string{"outcome", key, "seed"}})
	must(t, err)
	for k, outcome := range []string{"lindahl", "voluntary"} {
		for i, value := range values {
			for seed := range 3 {
				r := lights()
				r.Level, r.Rounds = math.Pow(float64(i+1), 1-0.8*float64(k))*float64(9+seed), 5+i+seed
				r.Surplus, r.Notes = new(r.Level*r.Level), []string{"row 9 may be a total"}
				if i == 1 && k == 1 && seed == 2 {
					r.Status, r.Reason = result.NotConverged, "somebody would change a gift"
				}
				must(t, s.Add([]string{outcome, value, fmt.Sprint(seed)}, r))
			}
		}
	}
	must(t, s.Finish(6*len(values)))
	return dir
}

func TestSweepPage(t *testing.T) {
	dir := sweep(t, "count", "1", "10", "100", "10000")
	checkFolder(t, dir, "report.html", "sweep.csv")
	if rows := strings.Count(readFile(t, filepath.Join(dir, "sweep.csv")), "\n"); rows != 25 {
		t.Errorf("sweep.csv has %d lines", rows)
	}
	checkPage(t, readFile(t, filepath.Join(dir, "report.html")),
		"changes with count", "count, logarithmic scale", "Level (lamps)", "Surplus (EUR)", ">Rounds<", ">outcome = voluntary<", " band\"",
		"leave out 1 run.", "row 9 may be a total", "outcome = voluntary, count = 10, seed = 2: somebody would change a gift",
		"100, with outcome = lindahl</bdi></th><td class=\"bar\"></td><td>30</td><td>900</td><td>8</td>")
	checkPage(t, readFile(t, filepath.Join(sweep(t, hostileNames[1], hostileNames[:3]...), "report.html")), "changes with outcome", ">voluntary</text>")
	checkPage(t, readFile(t, filepath.Join(sweep(t, "count"), "report.html")), "No run has finished.")
}

func TestAStoppedSweepSaysSo(t *testing.T) {
	dir := t.TempDir()
	s, err := StartSweep(Destination{Stdout: io.Discard, Dir: dir}, SweepOptions{Scenario: "roof", Keys: []string{"fixed_cost", "seed"}})
	must(t, err)
	for _, seed := range []string{"1", "2"} {
		must(t, s.Add([]string{"0", seed}, roof()))
	}
	must(t, s.Finish(6000))
	checkPage(t, readFile(t, filepath.Join(dir, "report.html")), "stopped after 2 of 6,000 runs", "changes with fixed cost", "<td>"+roof().Option+"</td>")
}

// lyingMembers is a run of members with utilities, of whom two lied, as a study measures it.
func lyingMembers(outcome economy.Outcome, level float64) *result.Result {
	run := func(level float64) *result.Result {
		r := lights()
		r.Outcome, r.Level, r.Cost, r.Surplus = outcome, level, 42*level, new(900-42*level)
		r.ReferenceLevel, r.EquivalentSurplus = new(14.0), new(30*level-4)
		bill, gain := 14*level, new(300-14*level)
		r.Agents = result.AgentsOf(
			result.Agent{Name: "bakery", Contribution: bill, Gain: gain, EquivalentGain: new(20 * level), LieGained: new(20.5)},
			result.Agent{Name: "bookshop", Contribution: bill, Gain: gain, EquivalentGain: new(10 * level), LieGained: new(-20.5)},
			result.Agent{Name: "pharmacy", Contribution: bill, Gain: gain, EquivalentGain: new(-4.0)},
		)
		return r
	}
	r := run(level)
	r.Lie = &result.Lie{
		HonestLevel: level + 2, Count: 2, Gained: new(0.0), Others: new(-31.0), Honest: run(level + 2),
		Liars: []result.Liar{{Name: "bakery", Gained: new(20.5)}, {Name: "bookshop", Gained: new(-20.5)}},
	}
	return r
}

func TestStudiesOfUtilitiesGolden(t *testing.T) {
	runs := []*result.Result{lyingMembers(economy.Lindahl, 12), lyingMembers(economy.Voluntary, 6)}
	var out strings.Builder
	dir := t.TempDir()
	c, err := StartComparison(economy.Bracket, Destination{Stdout: &out, Dir: dir})
	must(t, err)
	for _, r := range runs {
		c.Add(r)
	}
	must(t, c.Finish(false))
	checkGolden(t, "utilities-compare.txt", out.String())
	for _, name := range []string{"compare.csv", "compare.json", "bills.csv"} {
		checkGolden(t, "utilities-"+name, readFile(t, filepath.Join(dir, name)))
	}
	checkPage(t, readFile(t, filepath.Join(dir, "report.html")), "Equivalent gains (EUR)", "bookshop lost 20.50 EUR")

	s, err := StartSweep(Destination{Stdout: io.Discard, Dir: dir}, SweepOptions{Scenario: "high street", Keys: []string{"outcome"}, HasUtilities: true})
	must(t, err)
	runs[1].EquivalentSurplus = nil
	for _, r := range runs {
		must(t, s.Add([]string{string(r.Outcome)}, r))
	}
	must(t, s.Finish(len(runs)))
	checkExtendsGolden(t, "utilities-sweep.csv", readFile(t, filepath.Join(dir, "sweep.csv")))
	checkPage(t, readFile(t, filepath.Join(dir, "report.html")),
		"Equivalent surplus (EUR)", "<td>356</td>", "reference is 14 lamps", "left out for 1 run")
}

func TestALieThatOnlyMovesMoneyChangedSomething(t *testing.T) {
	for moved, want := range map[float64]string{0: "The lie changed nothing.", 20.5: "bakery gained 20.50 EUR"} {
		r := lyingMembers(economy.Lindahl, 12)
		r.Lie.HonestLevel, r.Lie.Others, r.Lie.Honest = r.Level, new(0.0), lyingMembers(economy.Lindahl, 12)
		r.Lie.Honest.Agents.Contributions[0] += moved
		r.Lie.Honest.Agents.Contributions[1] -= moved
		if told := fmt.Sprint(account.Of(r).Remarks); !strings.Contains(told, want) {
			t.Errorf("want %q in %s", want, told)
		}
	}
}
