package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"publicgood/internal/economy"
	"publicgood/internal/report/display"
	"publicgood/internal/report/page"
	"publicgood/internal/result"
)

// checkExtendsGolden checks that each line of a released table is the start of today's, so that later columns come last.
func checkExtendsGolden(t *testing.T, name, got string) {
	t.Helper()
	released, lines := strings.Split(readFile(t, filepath.Join("testdata", name)), "\n"), strings.Split(got, "\n")
	extends := func(line, old string) bool {
		return line == old || strings.HasPrefix(line, strings.TrimSuffix(old, "}")+",")
	}
	if !slices.EqualFunc(lines, released, extends) {
		t.Errorf("%s is not extended by\n%s", name, got)
	}
}

// sweptGame is a game of three members whose mean move in each period is given.
func sweptGame(meanMoves ...float64) *result.Result {
	r := lights()
	r.Status, r.Outcome, r.Method, r.Game, r.Rounds = result.Played, economy.Voluntary, economy.Play, &result.Game{}, len(meanMoves)
	for i, move := range meanMoves {
		r.Level, r.Cost, r.Surplus = 1.5*move, 3*move, new(move/2)
		r.Periods = append(r.Periods, result.Period{Period: i + 1, Level: r.Level, Cost: r.Cost, MeanMove: move, Surplus: r.Surplus})
		r.Trace = append(r.Trace, result.Round{Round: i + 1, Seconds: 0.25, Level: r.Level})
	}
	last := meanMoves[len(meanMoves)-1]
	r.Agents.Moves = result.Optional{0, last, 2 * last}
	return r
}

// sweptElection buys as many projects of 300 as the budget allows, up to two.
func sweptElection(budget float64) *result.Result {
	e := &result.Election{Budget: budget, Voters: 9, Unserved: 9}
	for _, name := range []string{"=trees", "bench"} {
		project := result.Project{Name: name, Cost: 300}
		if e.Cost+project.Cost <= budget {
			project.Funded, e.Cost, e.Unserved = project.Cost, e.Cost+project.Cost, e.Unserved-4
		}
		e.Projects = append(e.Projects, project)
	}
	return &result.Result{
		Status: result.Converged, Outcome: economy.Greedy, Method: economy.Count, Election: e, Rounds: 1, Hosts: 9,
		Trace: []result.Round{{Round: 1, Seconds: 0.5, Count: &result.CountProgress{Spent: e.Cost}}},
	}
}

// reportSweep sweeps one key over 1, 2, … with these results, of which nil is refused. It returns what was printed.
func reportSweep(t *testing.T, to Destination, options SweepOptions, runs ...*result.Result) string {
	t.Helper()
	var printed strings.Builder
	to.Stdout = &printed
	s, err := StartSweep(to, options)
	must(t, err)
	for i, r := range runs {
		if values := []string{strconv.Itoa(i + 1)}; r == nil {
			must(t, s.Refuse(values, errors.New("it has a fixed cost")))
		} else {
			must(t, s.Add(values, r))
		}
	}
	must(t, s.Finish(len(runs)))
	return printed.String()
}

// sweepPageOf returns the page of reportSweep, and the captions of its plots.
func sweepPageOf(t *testing.T, key string, plots []string, runs ...*result.Result) (markup string, captions []string) {
	t.Helper()
	dir := t.TempDir()
	reportSweep(t, Destination{Dir: dir}, SweepOptions{Keys: []string{key}, Plots: plots}, runs...)
	markup = readFile(t, filepath.Join(dir, "report.html"))
	for _, match := range regexp.MustCompile(`<figcaption>(.*?)</figcaption>`).FindAllStringSubmatch(markup, -1) {
		captions = append(captions, match[1])
	}
	return markup, captions
}

func TestEveryGrainOfASweepGolden(t *testing.T) {
	searched := lyingMembers(economy.Lindahl, 12)
	searched.Seconds, searched.Trace = 1.5, []result.Round{
		{Round: 1, Seconds: 1, Level: 9, Contributions: 400, Imbalance: 0.055},
		{Round: 2, Seconds: 0.5, Level: 12, Contributions: 504, Price: new(2.0), DualValue: new(77.0), Gap: new(1e-9)},
	}
	silent := &result.Result{Status: result.TimedOut, Reason: "ada never joined"}
	runs := []*result.Result{searched, sweptGame(8, 4), sweptElection(400), silent, nil}
	for _, grain := range []Grain{ByRun, ByRound, ByMember} {
		dir, options := t.TempDir(), SweepOptions{Keys: []string{"name"}, Rows: grain}
		printed := reportSweep(t, Destination{}, options, runs...)
		checkGolden(t, "sweep-by-"+string(grain)+".csv", printed)
		checkGolden(t, "sweep-by-"+string(grain)+".jsonl", reportSweep(t, Destination{JSON: true, Dir: dir}, options, runs...))
		checkFolder(t, dir, "report.html", "sweep.csv")
		if diff := cmp.Diff(printed, readFile(t, filepath.Join(dir, "sweep.csv"))); diff != "" {
			t.Errorf("sweep.csv by %s (-printed +written)\n%s", grain, diff)
		}
		rows, err := csv.NewReader(strings.NewReader(printed)).ReadAll()
		must(t, err)
		if distinct := slices.Compact(slices.Sorted(slices.Values(rows[0]))); len(distinct) != len(rows[0]) {
			t.Errorf("a name is repeated in %q", rows[0])
		}
	}
}

func TestMembersNamesInASweepStayText(t *testing.T) {
	r, dir := lights(), t.TempDir()
	r.Agents = result.AgentsOf(result.Agent{Name: "=1+1"}, result.Agent{Name: "東京都"})
	printed := reportSweep(t, Destination{Dir: dir}, SweepOptions{Keys: []string{"seed"}, Rows: ByMember}, r)
	if !strings.Contains(printed, `,"'=1+1",`) || readFile(t, filepath.Join(dir, "sweep.csv")) != "\ufeff"+printed {
		t.Errorf("want a guarded name, and a byte-order mark in the file alone; got\n%s", printed)
	}
}

func TestASweepPlotsWhatChanged(t *testing.T) {
	varied := func(base func() *result.Result, change func(*result.Result)) []*result.Result {
		changed := base()
		change(changed)
		return []*result.Result{base(), changed}
	}
	lying := func() *result.Result { return lyingMembers(economy.Lindahl, 12) }
	for name, c := range map[string]struct {
		runs     []*result.Result
		captions []string
		says     string
	}{
		"loss": {
			varied(lights, func(r *result.Result) { r.Messages.Sent += 20; r.Seconds = 2; r.Level *= 1 + 1e-9 }),
			[]string{"How many messages it takes", "How long it takes on this machine"},
			"agree in these figures: Level (lamps) 12; Surplus (EUR) 288;",
		},
		"lie": {
			varied(lying, func(r *result.Result) { r.Lie.Gained = new(5.0) }),
			[]string{"What the liars gain by the lie"}, "Liars' gain (EUR)",
		},
		"rounding": {
			varied(lying, func(r *result.Result) { r.Lie.Gained, r.Rounds = new(1e-11), 9 }),
			[]string{"How many rounds it takes"}, "Liars' gain (EUR) 0;",
		},
		"budget": {
			[]*result.Result{sweptElection(100), sweptElection(400), sweptElection(600)},
			[]string{"How much is spent", "How many projects get money", "How many voters get nothing that they supported"},
			"<td>600</td><td>2</td><td>1</td>",
		},
	} {
		markup, captions := sweepPageOf(t, name, nil, c.runs...)
		if !slices.Equal(captions, c.captions) {
			t.Errorf("%s: got the plots %q, want %q", name, captions, c.captions)
		}
		checkPage(t, markup, c.says)
		if name == "budget" && (strings.Contains(markup, "Level") || strings.Contains(markup, "urplus")) {
			t.Error("an election has neither a level nor a surplus")
		}
	}
}

func TestASweepPlotsWhatIsAskedFor(t *testing.T) {
	markup, captions := sweepPageOf(t, "seed", []string{"hosts", "lie_gained", "level", "hosts"}, lights(), lights())
	if want := []string{"How many hosts take part", "How much is bought"}; !slices.Equal(captions, want) {
		t.Errorf("got the plots %q, want %q", captions, want)
	}
	checkPage(t, markup, "No solved run has a figure for lie_gained.")
}

// This test follows the columns, so it fails if a new one can neither be plotted nor is listed here.
func TestAPlotShowsTheFigureOfItsColumn(t *testing.T) {
	settings := []string{"key", "tolerance", "seed", "reference_level", "budget"}
	for _, r := range []*result.Result{town(), lyingMembers(economy.Clarke, 12), sweptGame(8, 4), sweptElection(400)} {
		var row map[string]any
		options := SweepOptions{Keys: []string{"key"}, HasUtilities: true}
		must(t, json.Unmarshal([]byte(reportSweep(t, Destination{JSON: true}, options, r)), &row))
		for column, cell := range row {
			figure, isNumber := cell.(float64)
			if !isNumber || slices.Contains(settings, column) {
				continue
			}
			must(t, page.CheckPlot(column))
			markup, _ := sweepPageOf(t, "key", []string{column}, r)
			checkPage(t, markup, `<td class="bar"></td><td>`+display.Figure(figure)+"</td></tr>")
		}
	}
}

// gameSweep writes a sweep of games over two rates and these seeds to a new folder.
func gameSweep(t *testing.T, seeds int, game func(rate float64, seed int) *result.Result) (dir string) {
	t.Helper()
	dir = t.TempDir()
	s, err := StartSweep(Destination{Stdout: io.Discard, Dir: dir}, SweepOptions{Keys: []string{"rate", "seed"}, Rows: ByRound})
	must(t, err)
	for _, rate := range []float64{0.5, 1} {
		for seed := range seeds {
			must(t, s.Add([]string{fmt.Sprint(rate), fmt.Sprint(seed)}, game(rate, seed)))
		}
	}
	must(t, s.Finish(2*seeds))
	return dir
}

func TestASweepDrawsTheCourseOfItsGames(t *testing.T) {
	dir := gameSweep(t, 3, func(rate float64, seed int) *result.Result {
		start := []float64{2, 4, 12}[seed]
		return sweptGame(start, start*rate)
	})
	// The mean moves are on an axis from 0 to 12. At the rate 0.5 their mean over the seeds falls from 6 to 3.
	checkPage(t, readFile(t, filepath.Join(dir, "report.html")), "The mean move in each period", ">rate = 0.5</li>", "mean over the seeds",
		`"line colour0 dash0" d="M0 50L100 75"`, `"shape colour0 dash0 band" d="M0 83.33L100 91.67L100 50L0 0Z"`)
}

func TestALongSweepOfLongGamesNeedsLittleMemory(t *testing.T) {
	moves := make([]float64, 2000)
	moves[1234] = 12 // a spike, which thinning must not hide
	game := sweptGame(moves...)
	var heap []uint64
	dir := gameSweep(t, 50, func(rate float64, seed int) *result.Result {
		if rate == 1 && (seed == 1 || seed == 49) {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			heap = append(heap, stats.HeapAlloc)
		}
		return game
	})
	rows, err := os.ReadFile(filepath.Join(dir, "sweep.csv"))
	must(t, err)
	if lines := bytes.Count(rows, []byte("\n")); lines != 1+100*len(moves) {
		t.Errorf("sweep.csv has %d lines", lines)
	}
	if grown := int64(heap[1]) - int64(heap[0]); grown > int64(len(rows)/10) {
		t.Errorf("half of %d bytes of rows made the heap grow by %d", len(rows), grown)
	}
	markup := readFile(t, filepath.Join(dir, "report.html"))
	if len(markup) > 100_000 || !regexp.MustCompile(`band" d="[^"]*L61\.\d+ 0L`).MatchString(markup) {
		t.Errorf("the page has %d bytes, or its band lacks the spike", len(markup))
	}
}

func TestASweepThatCannotKeepItsRowsStillPrintsThem(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	var printed strings.Builder
	s, err := StartSweep(Destination{Stdout: &printed, Dir: dir}, SweepOptions{Keys: []string{"seed"}})
	must(t, err)
	must(t, os.Remove(dir))
	must(t, s.Add([]string{"1"}, lights()))
	if err := s.Finish(1); err == nil || !strings.Contains(err.Error(), "sweep.csv") || !strings.Contains(printed.String(), "converged") {
		t.Errorf("got %v after printing %q", err, &printed)
	}
	checkFolder(t, dir, "report.html")
}

func TestASweepsTitleGivesItsKeyInWords(t *testing.T) {
	for key, want := range map[string]string{
		"barrier.max_stale": "max stale", "agents.flat_3.loss": "flat_3's loss", "agents.ada.claims.params.a": "ada's claimed a",
		"agents.members.csv.delay": "members.csv's delay", "options.slate.cost": "slate's cost",
	} {
		markup, _ := sweepPageOf(t, key, nil, lights())
		checkPage(t, markup, "changes with "+want+"<", "varying "+key+".")
	}
}
