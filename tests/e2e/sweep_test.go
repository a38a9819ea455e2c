package e2e_test

import (
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

const village = root + "/configs/village.yaml"

// rowsOf reads a sweep's CSV, and returns each row by the names of its columns.
func rowsOf(t testing.TB, text string) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for i := 1; i < len(records); i++ {
		row := map[string]string{}
		for k, name := range records[0] {
			row[name] = records[i][k]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestASweepGivesWhatSimulateDoes(t *testing.T) {
	t.Parallel()
	const count = "agents.villager.count"
	out := t.TempDir()
	args := []string{"sweep", village, "--timeout", "1m", "--vary", count + "=3,1200", "--vary", "outcome=lindahl,vote", "--vary", "seed=1..2"}
	printed := start(t, "planner", append(args, "--out", out)...).exit(0).stdout.String()
	if want := count + ",outcome,seed,status,level,cost,rounds,"; !strings.HasPrefix(printed, want) {
		t.Errorf("the header does not start with %s", want)
	}
	wantEqual(t, "sweep.csv", rowsOf(t, strings.TrimPrefix(readFile(t, out, "sweep.csv"), "\ufeff")), rowsOf(t, printed))
	lines := decode[fields](t, start(t, "planner", append(args, "--json")...).exit(0).stdout.String())

	var order []string
	for i, row := range rowsOf(t, printed) {
		order = append(order, row[count]+" "+row["outcome"]+" "+row["seed"])
		want := start(t, "planner", "simulate", village, "--json", "--timeout", "1m",
			"--set", count+"="+row[count], "--outcome", row["outcome"], "--seed", row["seed"]).result(result.Converged)
		for column, figure := range map[string]float64{"level": want.Level, "cost": want.Cost, "surplus": *want.Surplus, "rounds": float64(want.Rounds)} {
			got, _ := strconv.ParseFloat(row[column], 64)
			wantEqual(t, order[i]+": "+column, got, figure)
			wantEqual(t, order[i]+": "+column+" in JSON", lines[i][column], figure)
		}
	}
	wantEqual(t, "order", strings.Join(order, ", "),
		"3 lindahl 1, 3 lindahl 2, 3 vote 1, 3 vote 2, 1200 lindahl 1, 1200 lindahl 2, 1200 vote 1, 1200 vote 2")
}

func TestARunWithoutAnAnswerIsARow(t *testing.T) {
	t.Parallel()
	town := newTown(t, "", patient).file
	var got []string
	p := start(t, "planner", "sweep", town, "--vary", "outcome=clarke,lindahl", "--vary", "method=subgradient,bracket", "--vary", "max_rounds=1,99")
	for _, row := range rowsOf(t, p.exit(0).stdout.String()) {
		got = append(got, row["status"])
		wantEqual(t, "whether "+row["status"]+" has a reason", row["reason"] != "", row["status"] != "converged")
	}
	wantEqual(t, "statuses", strings.Join(got, " "), "refused refused refused refused refused refused not_converged converged")

	start(t, "planner", "sweep", town, "--outcome", "clarke", "--vary", "seed=1,2").exit(2).logs("every run was refused")
}

func TestValuesMayHoldCommas(t *testing.T) {
	t.Parallel()
	var got []string
	p := start(t, "planner", "sweep", problem("state-films"), "--timeout", "1m", "--vary", "agents.ada.marginal_benefit=[0, 0],[9, 9, 9, 9],8.5 - max(0, x - 4)")
	for _, row := range rowsOf(t, p.exit(0).stdout.String()) {
		got = append(got, row["agents.ada.marginal_benefit"]+" buys "+row["level"])
	}
	wantEqual(t, "rows", got, []string{"[0, 0] buys 1", "[9, 9, 9, 9] buys 4", "8.5 - max(0, x - 4) buys 5"})
}

func TestAnInterruptedSweepKeepsItsRows(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	p := start(t, "planner", "sweep", newTown(t, "", patient).file, "--out", out, "--vary", "agents.bo.delay=0s,1h", "--vary", "seed=1..3")
	bustest.Eventually(t, func() error {
		if lines := strings.Count(p.stdout.String(), "\n"); lines < 4 {
			return fmt.Errorf("only %d lines have come", lines)
		}
		return nil
	})
	p.logs(`3 of 6 runs`)
	p.signal(os.Interrupt)
	p.exit(130).logs("stopped after 3 of 6 runs")
	wantEqual(t, "rows", len(rowsOf(t, p.stdout.String())), 3)
	wantEqual(t, "rows of sweep.csv", len(rowsOf(t, readFile(t, out, "sweep.csv"))), 3)
	if !strings.Contains(readFile(t, out, "report.html"), "agents.bo.delay") {
		t.Error("the page lacks what was varied")
	}
}

// BenchmarkSweep sets a run in a sweep of 1,000, with five agents, against a command of its own.
func BenchmarkSweep(b *testing.B) {
	const runs, commands = 1000, 25
	// spent returns the seconds that a command took, on the clock and on the processors.
	spent := func(args ...string) (seconds, cpu float64, stdout string) {
		began := time.Now()
		p := start(b, "planner", args...).exit(0)
		return time.Since(began).Seconds(), (p.cmd.ProcessState.UserTime() + p.cmd.ProcessState.SystemTime()).Seconds(), p.stdout.String()
	}
	var inSweep, inSweepCPU, alone, aloneCPU float64
	for b.Loop() {
		seconds, cpu, rows := spent("sweep", village, "--vary", fmt.Sprint("seed=1..", runs))
		wantEqual(b, "converged runs", strings.Count(rows, ",converged,"), runs)
		inSweep, inSweepCPU = inSweep+seconds/runs, inSweepCPU+cpu/runs
		for seed := range commands {
			seconds, cpu, _ = spent("simulate", village, "--json", "--seed", strconv.Itoa(seed+1))
			alone, aloneCPU = alone+seconds/commands, aloneCPU+cpu/commands
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1e3*inSweep/float64(b.N), "ms/run")
	b.ReportMetric(1e3*alone/float64(b.N), "ms/command")
	b.ReportMetric(inSweep/alone, "run/command")
	b.ReportMetric(inSweepCPU/aloneCPU, "cpu-run/command")
}

func TestTheRowsOfRoundsAndMembersAreThoseOfSimulate(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	want := start(t, "planner", "simulate", village, "--json", "--timeout", "1m", "--seed", "2", "--out", out).result(result.Converged)
	rowsBy := func(grain string) []fields {
		p := start(t, "planner", "sweep", village, "--json", "--timeout", "1m", "--vary", "seed=2", "--rows", grain)
		return decode[fields](t, p.exit(0).stdout.String())
	}
	members := rowsBy("member")
	wantEqual(t, "members", len(members), want.Agents.Len())
	for i, row := range members {
		a := want.Agents.At(i)
		wantEqual(t, "a member", []any{row["seed"], row["name"], row["contribution"], row["gain"]}, []any{2.0, a.Name, a.Contribution, *a.Gain})
	}
	rounds, trace := rowsBy("round"), decode[fields](t, readFile(t, out, "trace.jsonl"))
	wantEqual(t, "rounds", len(rounds), want.Rounds)
	for i, row := range rounds {
		for _, column := range []string{"round", "level", "contributions", "imbalance"} {
			wantEqual(t, column, row[column], trace[i][column])
		}
	}
}

func TestTheSecondsOfARunIncludeItsDelays(t *testing.T) {
	t.Parallel()
	p := start(t, "planner", "sweep", village, "--json", "--timeout", "1m", "--vary", "agents.villager.delay={uniform: [20ms, 30ms]}")
	run := decode[fields](t, p.exit(0).stdout.String())[0]
	if seconds, least := run["seconds"].(float64), 0.02*run["rounds"].(float64); seconds < least {
		t.Errorf("the run took %v seconds, though its delays alone take %v", seconds, least)
	}
}

func TestASweepRefusesAPlotOrAGrainThatItLacks(t *testing.T) {
	t.Parallel()
	for flags, want := range map[string]string{
		"--plot mesages --out " + t.TempDir(): `--plot: "mesages" is not among the figures of a run \(did you mean messages\?\)`,
		"--plot messages":                     "--plot needs --out",
		"--rows period":                       `--rows must be one of "run","round","member"`,
	} {
		p := start(t, "planner", append([]string{"sweep", village, "--vary", "seed=1"}, strings.Fields(flags)...)...)
		p.exit(2).logs(want)
		wantEqual(t, "what "+flags+" prints", p.stdout.String(), "")
	}
}
