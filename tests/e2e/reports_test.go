package e2e_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
)

// learners is a game with no outcome, and members whose efficient level is 5 with a surplus of 75.
const learners = `
method: play
periods: 4
unit_cost: 30
penalty: 30
agents:
  - {name: ada, marginal_benefit: 20 - 2*x}
  - {name: bo, marginal_benefit: 20 - 2*x}
  - {name: cy, marginal_benefit: 20 - 2*x}
`

// hamlet is an election in which three of five voters can fill the whole budget by score.
const hamlet = `
budget: 1000
currency: EUR
completion: none
projects:
  - {name: pool, cost: 600}
  - {name: hall, cost: 400}
  - {name: trees, cost: 400}
agents:
  - {name: ada, supports: [pool, hall]}
  - {name: bo, supports: [pool, hall]}
  - {name: cy, supports: [pool, hall]}
  - {name: di, supports: [trees]}
  - {name: ed, supports: [trees]}
`

func scenarioFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "scenario.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestGamesAreComparedWithWhatIsSolvedFor(t *testing.T) {
	t.Parallel()
	file, out := scenarioFile(t, learners), t.TempDir()
	wantEqual(t, "rules", endings(compare(t, file, "--out", out)), "voluntary play, vote play, groves_ledyard play")
	rows := rowsOf(t, readFile(t, out, "compare.csv"))
	wantEqual(t, "the gifts' level", rows[0]["level"], "0")
	wantEqual(t, "the gifts' part of the best", rows[0]["part_of_best"], "0")
	wantClose(t, "the vote's part of the best", decode[float64](t, rows[1]["part_of_best"])[0], 1, 1e-6)

	// The outcome groves_ledyard alone makes a scenario a game.
	implied := scenarioFile(t, strings.Replace(learners, "method: play", "outcome: groves_ledyard", 1))
	wantEqual(t, "rules", endings(compare(t, implied, "--outcome", "vote")), "vote play")
	solved := "welfare bracket, lindahl bracket, voluntary bracket, vote bracket, clarke bracket"
	wantEqual(t, "rules", endings(compare(t, file, "--set", "method=bracket")), solved)
}

func TestCompareKeepsToTheScenariosFamily(t *testing.T) {
	t.Parallel()
	for outcome, file := range map[string]string{
		"lindahl": scenarioFile(t, learners), "vote": scenarioFile(t, hamlet), "groves_ledyard": problem("rule-understated"),
	} {
		start(t, "planner", "compare", file, "--outcome", outcome).exit(2).logs("cannot be compared on this scenario")
	}
	misspelt := scenarioFile(t, strings.Replace(learners, "{name: ada,", "{name: ada, plays: 2*othres,", 1))
	start(t, "planner", "compare", misspelt).exit(2).logs("othres")
}

func TestAnElectionSaysWhyAProjectLost(t *testing.T) {
	t.Parallel()
	file, out := scenarioFile(t, hamlet), t.TempDir()
	wantHolds(t, start(t, "planner", "simulate", file, "--timeout", "1m", "--outcome", "greedy", "--out", out).exit(0).stdout.String(),
		"Fund 2 of 3 projects, for the whole budget of 1,000 EUR.", "2 of 5 voters (40.0%) supported no project that is funded.",
		"It came 3rd by score, and at its turn nothing was left.")
	wantEqual(t, "files", namesIn(t, out), []string{"projects.csv", "public.html", "report.html", "result.json", "trace.jsonl"})
	wantHolds(t, start(t, "planner", "simulate", file, "--timeout", "1m").exit(0).stdout.String(),
		"Fund 2 of 3 projects, for 800 EUR, which leaves 200 EUR of the budget.",
		`It lost a tie, and its supporters had only 200 EUR left after paying for "hall".`, `A tie between "hall" and "pool" decided`)

	wantEqual(t, "rules", endings(compare(t, file, "--out", out)), "equal_shares count, greedy count, lindahl count")
	var got []string
	for _, row := range rowsOf(t, readFile(t, out, "compare.csv"))[:2] {
		got = append(got, row["unserved"]+": "+row["winner_names"])
	}
	wantEqual(t, "voters with nothing, and winners", got, []string{"0: hall | trees", "2: pool | hall"})
}

func TestAStoredGameOrElectionReadsAsItsRunDid(t *testing.T) {
	t.Parallel()
	url := bustest.StartJetStream(t).URL()
	for name, c := range map[string]struct{ content, listed string }{
		"class":  {learners + "outcome: vote\n", "played"},
		"hamlet": {hamlet + "outcome: greedy\nmin_score: 3\n", "1,000.00"},
	} {
		file := scenarioFile(t, c.content+"name: "+name+"\n")
		serveApart(t, file, url, noFlags)
		printed := start(t, "planner", "run", file, "--nats", url, "--timeout", "1m").exit(0).stdout.String()
		stored := start(t, "planner", "runs", file, "latest", "--nats", url, "--out", t.TempDir()).exit(0).stdout.String()
		withoutEffort := func(summary string) string { return summary[:strings.LastIndex(summary, "\nRun ")] }
		wantEqual(t, name, withoutEffort(stored), withoutEffort(printed))
		wantHolds(t, start(t, "planner", "runs", file, "--nats", url).exit(0).stdout.String(), c.listed)
		wantHolds(t, start(t, "planner", "bill", file, "--nats", url).exit(0).stdout.String(), "Bills delivered: 0.")
	}
}
