package e2e_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
)

// sweepRows returns the rows of a sweep, which no busy machine makes time out.
func sweepRows(t *testing.T, file string, flags ...string) []fields {
	t.Helper()
	p := start(t, "planner", append([]string{"sweep", file, "--json", "--timeout", "1m"}, flags...)...)
	return decode[fields](t, p.exit(0).stdout.String())
}

func TestGivingDecaysWithoutAFreeRider(t *testing.T) {
	t.Parallel()
	const file, match = root + "/configs/cooperators.yaml", "agents.member.params.match"
	rows := sweepRows(t, file, "--vary", match+"=0.8,1", "--vary", "seed=1..5", "--rows", "round")
	wantEqual(t, "rows", len(rows), 2*5*10)
	for game := range slices.Chunk(rows, 10) {
		first := game[0]["mean_move"].(float64)
		wantEqual(t, "whether the start is generous", first >= 10, true)
		for i, period := range game {
			// The mean of what the others gave, averaged over the members, is the mean gift.
			wantClose(t, fmt.Sprint(period), period["mean_move"].(float64), first*math.Pow(period[match].(float64), float64(i)), 1e-12)
		}
	}
	for _, member := range sweepRows(t, file, "--vary", "periods=1..10", "--rows", "member") {
		if member["move"].(float64) <= 0 {
			t.Errorf("a free rider: %v", member)
		}
	}
}

func TestThePenaltyDecidesWhetherLearnersFindTheEfficientLevel(t *testing.T) {
	t.Parallel()
	const periods, efficient = 200, 5.0
	levels := map[float64][]float64{}
	for _, row := range sweepRows(t, root+"/configs/groves-ledyard.yaml",
		"--set", fmt.Sprint("periods=", periods), "--vary", "penalty=5,10,50,1000", "--rows", "round") {
		levels[row["penalty"].(float64)] = append(levels[row["penalty"].(float64)], row["level"].(float64))
	}
	// Each condition holds from its period on, and not before.
	isEfficient := func(_ int, level float64) bool { return math.Abs(level/efficient-1) <= 0.01 }
	for penalty, want := range map[float64]struct {
		from  int
		holds func(period int, level float64) bool
	}{
		5:    {2, func(_ int, level float64) bool { return level == 0 }},
		10:   {1, func(period int, level float64) bool { return math.Abs(level-10*float64(period%2)) < 1.5 }},
		50:   {3, isEfficient},
		1000: {87, isEfficient},
	} {
		wantEqual(t, "periods", len(levels[penalty]), periods)
		for i, level := range levels[penalty] {
			if period := i + 1; want.holds(period, level) != (period >= want.from) {
				t.Errorf("penalty %v: the level in period %d is %v", penalty, period, level)
			}
		}
	}
}

// After a collapse the moves differ only by rounding, and so do the penalties.
func TestAGameThatCollapsesIsPlayedWheneverItEnds(t *testing.T) {
	t.Parallel()
	for _, run := range sweepRows(t, root+"/configs/groves-ledyard.yaml", "--vary", "penalty=1,5", "--vary", "periods=20..30") {
		wantEqual(t, fmt.Sprint(run), []any{run["status"], run["level"]}, []any{"played", 0.0})
	}
}

func TestASweepOverABudget(t *testing.T) {
	t.Parallel()
	file := bustest.WriteFile(t, "town.yaml", `budget: 1
outcome: greedy
projects: [{name: playground, cost: 600}, {name: trees, cost: 300}, {name: bench, cost: 100}]
agents:
  - {name: a, count: 3, supports: [playground]}
  - {name: b, count: 2, supports: [trees]}
  - {name: c, supports: [bench]}`)
	out := t.TempDir()
	var got []string
	for _, run := range sweepRows(t, file, "--vary", "budget=450,750,1000", "--out", out) {
		got = append(got, fmt.Sprintf("%v buys %v for %v, leaves %v unserved, level %v",
			run["budget"], run["winner_names"], run["cost"], run["unserved"], run["level"]))
	}
	wantEqual(t, "rows", got, []string{
		"450 buys trees | bench for 400, leaves 3 unserved, level <nil>",
		"750 buys playground | bench for 700, leaves 2 unserved, level <nil>",
		"1000 buys playground | trees | bench for 1000, leaves 0 unserved, level <nil>",
	})
	if page := readFile(t, out, "report.html"); !strings.Contains(page, "How many voters get nothing") || strings.Contains(page, ">Level") {
		t.Error("the page lacks the unserved voters, or plots a level")
	}
}
