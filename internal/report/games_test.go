package report

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/report/page"
	"publicgood/internal/result"
)

// gifts is a game at a unit cost of 1, in which a unit is worth 0.4 to each member. move counts periods from 1.
func gifts(periods int, names []string, move func(period, member int) float64) *result.Result {
	r := town()
	r.Scenario, r.Status, r.Method, r.Outcome, r.Rounds = "class", result.Played, economy.Play, economy.Voluntary, periods
	r.Settings = settingsOf(map[string]any{"outcome": "voluntary", "periods": periods, "unit_cost": 1.0, "currency": "EUR"})
	r.Game = &result.Game{}
	for number := 1; number <= periods; number++ {
		p := result.Period{Period: number}
		for member := range names {
			p.Level += move(number, member)
		}
		p.Cost, p.MeanMove, p.Surplus = p.Level, p.Level/float64(len(names)), new((0.4*float64(len(names))-1)*p.Level)
		var rows []result.Agent
		for member, name := range names {
			gift := move(number, member)
			p.Moves = append(p.Moves, result.Move{Name: name, Move: gift, Contribution: gift, Gain: new(0.4*p.Level - gift)})
			rows = append(rows, result.Agent{Name: name, Contribution: gift, Move: &gift, Gain: p.Moves[member].Gain})
		}
		r.Periods, r.Agents = append(r.Periods, p), result.AgentsOf(rows...)
		r.Allocation = &result.Allocation{Level: p.Level, Cost: p.Cost, Surplus: p.Surplus}
	}
	r.SetDues()
	return r
}

var players = []string{"ada", "bo", "cy", "di"}

// decay is a game in which the gifts halve in each period, and the last member gives nothing.
func decay(periods int, names []string) *result.Result {
	r := gifts(periods, names, func(period, member int) float64 {
		return float64(10*(len(names)-1-member)) / math.Pow(2, float64(period-1))
	})
	r.EfficientLevel, r.EquilibriumLevel = new(80.0), new(0.0)
	return r
}

// penalised is a game in which each of three members pays a third of 30, and an adjustment.
func penalised() *result.Result {
	r := gifts(2, players[:3], func(_, member int) float64 { return []float64{16, 7, 7}[member] })
	r.Outcome, r.Settled, r.Surplus = economy.GrovesLedyard, true, nil
	set(r, map[string]any{"outcome": "groves_ledyard", "penalty": 1.0, "unit": "lamps"})
	r.Agents.Contributions, r.Agents.Gains = []float64{37, -3.5, -3.5}, nil
	for i := range r.Periods {
		r.Periods[i].Surplus = nil
	}
	r.SetDues()
	return r
}

// cutShort is a game that stopped after some of its ten periods.
func cutShort(status result.Status, periods int) *result.Result {
	r := decay(periods, players)
	set(r, map[string]any{"periods": 10})
	r.Status, r.Allocation, r.Agents = status, nil, result.Agents{}
	if periods == 0 {
		r.Game = nil
	}
	return r
}

func gameSamples() []sample {
	pledges := gifts(14, players, func(period, _ int) float64 { return float64(period % 2 * 150) })
	set(pledges, map[string]any{"options": []economy.Option{{Name: "server", Cost: 600}}})
	for i := range pledges.Periods {
		pledges.Periods[i].Level /= 600
		pledges.Periods[i].Surplus = nil
	}
	deserted := decay(5, players)
	deserted.Dropped = []string{"ed"}
	return []sample{
		{name: "decay", result: deserted},
		{name: "cycle", result: gifts(1001, players, func(period, _ int) float64 { return float64(1 + period%2*9) })},
		{name: "one-period", result: decay(1, players)},
		{name: "penalised", result: penalised()},
		{name: "pledges", result: pledges},
		{name: "game-timed-out", result: cutShort(result.TimedOut, 3)},
		{name: "game-unplayed", result: cutShort(result.Failed, 0)},
		{name: "hostile-game", result: decay(3, hostileNames)},
	}
}

// goldenOfSamples returns the summary of each sample, and the words of its public page and its first statement.
func goldenOfSamples(t *testing.T, samples []sample) string {
	t.Helper()
	var all strings.Builder
	for _, s := range samples {
		all.WriteString("-- " + s.name + " --\n" + summaryOf(t, s.result, true))
		all.WriteString("-- " + s.name + ", public --\n" + wordsOf(withoutCharts(publicPageOf(t, s.result))))
		if account.SendsBills(s.result) && !strings.HasPrefix(s.name, "hostile") {
			all.WriteString("-- " + s.name + ", statement --\n" + wordsOf(statementOf(t, s.result, 0)))
		}
		pageOf(t, s.result, nil)
	}
	return all.String()
}

func withoutCharts(markup string) string {
	return regexp.MustCompile(`<figure>.*</figure>`).ReplaceAllString(markup, "")
}

func TestGamesGolden(t *testing.T) {
	checkGolden(t, "games.txt", goldenOfSamples(t, gameSamples()))
	dir, r := t.TempDir(), decay(2, []string{"ada", "=1+1", "Zoë"})
	r.Periods[1].Moves[2].Gain = nil
	must(t, prepareFor(t, r.Method, dir).Write(r, nil, true))
	checkGolden(t, "periods.csv", readFile(t, filepath.Join(dir, "periods.csv")))
	checkGolden(t, "game-agents.csv", readFile(t, filepath.Join(dir, "agents.csv")))
	var sheets strings.Builder
	for _, sheet := range []string{periodsSheet, movesSheet, verdictSheet} {
		for _, row := range rowsOf(t, workbookOf(t, r, 100), sheet) {
			sheets.WriteString(sheet + ": " + strings.Join(row, " | ") + "\n")
		}
	}
	checkGolden(t, "game-workbook.txt", sheets.String())
	checkGolden(t, "game-result.json", readFile(t, filepath.Join(dir, "result.json")))
}

func prepareFor(t *testing.T, method economy.Method, dir string, inputs ...string) *Outputs {
	t.Helper()
	o, err := Prepare(method, dir, "", inputs...)
	must(t, err)
	return o
}

func TestAGameClaimsNoSolution(t *testing.T) {
	claim := regexp.MustCompile(`(?i)converge|optim|equilibri|efficien|proof|prove|feasible|the best|Provide|Decided by`)
	for _, s := range gameSamples() {
		r := s.result
		if r.Game != nil {
			r.EfficientLevel, r.EquilibriumLevel = nil, nil // they are labelled as no part of the game
		}
		book := fmt.Sprint(rowsOf(t, workbookOf(t, r, 100), verdictSheet))
		for format, got := range map[string]string{"summary": summaryOf(t, r, true), "page": wordsOf(pageOf(t, r, nil)), "workbook": book} {
			for _, denial := range account.Of(r).Proof {
				got = regexp.MustCompile(`(Proof +)?`+regexp.QuoteMeta(denial)).ReplaceAllString(got, "")
			}
			if word := claim.FindString(got); word != "" {
				t.Errorf("the %s of %s says %q", format, s.name, word)
			}
		}
	}
}

func TestThePageOfAGame(t *testing.T) {
	// The axis runs to 80, and the levels are 60, 30 and 15.
	checkPage(t, pageOf(t, decay(3, players), nil), `d="M0 25L50 62.5L100 81.25"`,
		"The efficient level: 80", `dash1" d="M0 0L100 0"`, "The equilibrium of one period: 0", ">di</li>")
	for members, want := range map[int]bool{25: true, 26: false} {
		var names []string
		for i := range members {
			names = append(names, fmt.Sprint("member-", i))
		}
		if got := pageOf(t, decay(3, names), nil); strings.Contains(got, "s moves</figcaption>") != want {
			t.Errorf("the page draws the moves of %d members: %t, want %t", members, !want, want)
		}
	}
}

func TestThePublicCourseHoldsNothingPrivate(t *testing.T) {
	for _, s := range gameSamples()[:7] {
		shown := publicPageOf(t, s.result)
		checkDiscreet(t, wordsOf(shown), s.result, -1)
		plot := string(page.Course(s.result))
		if !strings.Contains(shown, plot) || (plot == "") != (s.result.Game == nil) || strings.Contains(shown, "style=") {
			t.Errorf("%s: the page and the plot differ, or need a style attribute:\n%s", s.name, plot)
		}
	}
}

func TestFilesOfAnotherSubjectDoNotStay(t *testing.T) {
	dir := t.TempDir()
	common := []string{"public.html", "report.html", "result.json", "trace.jsonl"}
	tooLarge := decay(3, players)
	for i := range tooLarge.Periods {
		tooLarge.Periods[i].Moves = nil
	}
	game := []string{"agents.csv", "agents.xlsx", "periods.csv"}
	for _, step := range []struct {
		r    *result.Result
		want []string
	}{
		{decay(3, hostileNames), game}, {tooLarge, game[:2]},
		{cutShort(result.TimedOut, 3), game}, {cutShort(result.Failed, 0), game[:2]},
		{decay(3, players), game}, {byScore(), []string{"projects.csv"}}, {town(), game[:2]},
	} {
		must(t, prepareFor(t, step.r.Method, dir).Write(step.r, nil, true))
		checkFolder(t, dir, slices.Concat(step.want, common)...)
	}
}

func TestAUsersOwnFilesStay(t *testing.T) {
	for _, c := range []struct {
		r             *result.Result
		name, content string
		isInput       bool
	}{
		{town(), "projects.csv", "name,cost\n", false},
		{town(), "periods.csv", "period,name,move,contribution,gain\n", true},
		{byScore(), "agents.csv", "name,supports\n", false},
		{byScore(), "agents.csv", "name,contribution,share,charge,supports\n", true},
		{byScore(), "agents.xlsx", "precious", false},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, c.name)
		must(t, os.WriteFile(path, []byte(c.content), 0o600))
		var inputs []string
		if c.isInput {
			inputs = []string{path}
		}
		must(t, prepareFor(t, c.r.Method, dir, inputs...).Write(c.r, nil, true))
		if got := readFile(t, path); got != c.content {
			t.Errorf("%s now holds %q", c.name, got)
		}
	}
}

func TestAnUnexpectedSubjectReplacesNoInput(t *testing.T) {
	path := filepath.Join(t.TempDir(), "periods.csv")
	must(t, os.WriteFile(path, []byte("precious"), 0o600))
	err := prepareFor(t, economy.Bracket, filepath.Dir(path), path).Write(decay(3, players), nil, true)
	if err == nil || readFile(t, path) != "precious" {
		t.Errorf("got %v, and the input holds %q", err, readFile(t, path))
	}
}

// compareAll writes the comparison of some results, measured also against others that get no row.
func compareAll(t *testing.T, dir string, rows []*result.Result, others ...*result.Result) string {
	t.Helper()
	var out strings.Builder
	c, err := StartComparison(rows[0].Method, Destination{Stdout: &out, Dir: dir})
	must(t, err)
	for _, r := range rows {
		c.Add(r)
	}
	for _, r := range others {
		c.Measure(r)
	}
	must(t, c.Finish(false))
	return out.String()
}

// compareGames writes a comparison of two games, whose last periods have a surplus of 9 and of 24.
func compareGames(t *testing.T, dir string, solved ...*result.Result) string {
	t.Helper()
	voted := gifts(3, players, func(int, int) float64 { return 10 })
	voted.Outcome, voted.Settled = economy.Vote, true
	return compareAll(t, dir, []*result.Result{decay(3, players), voted}, solved...)
}

func TestGamesAreMeasuredAgainstASolvedRun(t *testing.T) {
	solved, smaller := town(), town()
	solved.Level, solved.Surplus = 80, new(48.0)
	smaller.Surplus, smaller.Dropped = new(48.0), []string{"ed"}
	dir := t.TempDir()
	checkGolden(t, "games-compare.txt", compareGames(t, dir, solved))
	checkGolden(t, "games-compare.csv", readFile(t, filepath.Join(dir, "compare.csv")))
	checkPage(t, readFile(t, filepath.Join(dir, "report.html")), "Solved for by the rule welfare", ">vote</li>", "pays in the last period", "Nothing is solved for")
	for want, got := range map[string]string{
		"no rule could solve for it":        compareGames(t, ""),
		"did not end with the same members": compareGames(t, "", smaller),
	} {
		if !strings.Contains(got, want) || strings.Contains(got, "%") {
			t.Errorf("want %q and no part of the best in\n%s", want, got)
		}
	}
}
