//go:build unix

package e2e_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"publicgood/internal/agent"
	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

// club buys a hut for 100 EUR, of which its fund pays 50.
const club = `
name: club
currency: EUR
fund: 50
notice: |
  Pay <b>soon</b>.
  Thank you.
outcome: vote
barrier: {timeout: 1m}
options: [{name: shed, cost: 40}, {name: hut, cost: 100}]
agents:
  - {name: ada, benefit: {shed: 15, hut: 60}}
  - {name: bo, benefit: {shed: 15, hut: 60}}
  - {name: "Smith/Jones", benefit: {shed: 5, hut: 10}}
`

// TestAmountsDueWithThePartiesApart has a host fail to print its bills, which are then delivered from the store.
func TestAmountsDueWithThePartiesApart(t *testing.T) {
	t.Parallel()
	dir, nats := t.TempDir(), "--nats="+bustest.StartJetStream(t).URL()
	in := func(path ...string) string { return filepath.Join(dir, filepath.Join(path...)) }
	file := bustest.WriteFile(t, "club.yaml", club)
	start(t, "planner", "split", file, "--out", in("parts")).exit(0)
	public := in("parts", "planner.yaml")

	// This host's standard output is open only for reading, so it stops when its bills come.
	mute := launch(t, exec.Command("sh", "-c", `exec agentd "$@" 1</dev/null`, "sh", file, nats))
	before := time.Now().Truncate(time.Second)
	planner := start(t, "planner", "run", public, nats, "--json", "--out", in("out"), "--statements")
	mute.exit(1)
	planner.signal(os.Interrupt)
	r := planner.result(result.Converged)
	wantEqual(t, "dues", r.Agents.Dues, result.Optional{16.67, 16.67, 16.66})
	wantEqual(t, "fund used", *r.FundUsed, 50.0)
	wantEqual(t, "unbilled", r.Unbilled, r.Agents.Names.Strings())
	if r.Date.Before(before) || r.Date.After(time.Now()) {
		t.Errorf("the run is dated %v", r.Date)
	}

	late := start(t, "agentd", file, nats, "--once")
	start(t, "planner", "bill", public, nats).exit(0)
	bills := decode[agent.Bill](t, late.exit(0).stdout.String())
	wantEqual(t, "the number of bills", len(bills), 3)
	for _, bill := range bills {
		bill.Gain = nil
		wantEqual(t, "a bill", bill, billOf(r, bill.Name))
	}
	wantHolds(t, late.stdout.String(), `"part_of_cost":0.333333333333333`, `"due":16.67,"currency":"EUR"}`)

	wantHolds(t, start(t, "planner", "runs", public, nats).exit(0).stdout.String(), "hut  100.00")
	start(t, "planner", "runs", public, "latest", nats, "--out", in("again"), "--statements").exit(0)
	wantHolds(t, readFile(t, in("out", "statements", "ada.html")), "16.67 EUR", "Pay &lt;b&gt;soon&lt;/b&gt;.</p>")
	ownFiles, err := os.ReadDir(in("parts", "agents"))
	if err != nil || len(ownFiles) != 3 {
		t.Fatalf("the members' own files are %v: %v", ownFiles, err)
	}
	for _, own := range ownFiles { // these are named as the credentials are
		name := strings.TrimSuffix(own.Name(), ".yaml") + ".html"
		wantEqual(t, name+" from the store", readFile(t, in("again", "statements", name)), readFile(t, in("out", "statements", name)))
		if info, err := os.Stat(in("out", "statements", name)); err != nil || info.Mode().Perm() != 0o600 {
			t.Errorf("%s is not private: %v, %v", name, info, err)
		}
	}
}

func TestTheGuideToBills(t *testing.T) {
	t.Parallel()
	const page = "docs/bills.md"
	dir := copyOf(t, "configs", "configs")
	follow(t, page, dir)
	wantEqual(t, "the scenario shown", blocks(readFile(t, root, page), "yaml"), []string{readFile(t, root, "configs/association.yaml")})
	wantHolds(t, readFile(t, dir, "results", "statements", "Flat 3A.html"),
		"58,000.00 EUR × 48.5 of 1,698 shares", "1,085.40 EUR", "did not take part", "Please pay by 30 April")

	r := decode[*result.Result](t, readFile(t, dir, "results", "result.json"))[0]
	cents := 0.0
	for _, due := range r.Agents.Dues {
		cents += math.Round(100 * due)
	}
	wantEqual(t, "the cents of all 24 amounts", cents, 3_800_000.0)

	out := filepath.Join(dir, "results")
	start(t, "planner", "simulate", filepath.Join(dir, "configs", "association.yaml"), "--set", "barrier.quorum=90%", "--out", out, "--statements").exit(3)
	wantHolds(t, readFile(t, out, "public.html"), "Too few took part.", "at least 90% of all votes")
	if _, err := os.Stat(filepath.Join(out, "statements")); err == nil {
		t.Error("the statements of the earlier run are still there")
	}
}

func TestWhyNothingIsBought(t *testing.T) {
	t.Parallel()
	file := bustest.WriteFile(t, "club.yaml", strings.NewReplacer("cost: 40", "cost: 47", "cost: 100", "cost: 137.5").Replace(club))
	for _, outcome := range []string{"welfare", "lindahl", "clarke"} {
		r := start(t, "planner", "simulate", file, "--json", "--outcome", outcome).result(result.Converged)
		wantEqual(t, outcome, r.Nearest, &result.Shortfall{Option: "hut", Amount: 7.5})
	}
	bought := start(t, "planner", "simulate", bustest.WriteFile(t, "club.yaml", club), "--json", "--outcome", "lindahl")
	wantEqual(t, "the shortfall of a purchase", bought.result(result.Converged).Nearest, (*result.Shortfall)(nil))
}

func TestABillBeyondAnEndowmentNamesTheOptionAndTheMembers(t *testing.T) {
	t.Parallel()
	file := bustest.WriteFile(t, "club.yaml", strings.ReplaceAll(club, "{name: bo,", "{name: bo, endowment: 20,"))
	wantHolds(t, start(t, "planner", "simulate", file, "--json").result(result.NotConverged).Reason,
		`picks the option "hut"`, `1 member ("bo")`, "remove that option")
}

func TestBadBillingSettings(t *testing.T) {
	t.Parallel()
	file := bustest.WriteFile(t, "club.yaml", strings.Replace(club, "fund: 50", "fund: -50", 1))
	wantHolds(t, start(t, "planner", "simulate", file).exit(2).stderr.String(), "club.yaml:4", "fund must be 0 or more")
	file = bustest.WriteFile(t, "club.yaml", strings.Replace(club, "  Thank you.\n", strings.Repeat("  Thank you.\n", 10), 1))
	wantHolds(t, start(t, "planner", "simulate", file, "--statements").exit(2).stderr.String(),
		"notice takes about 11 lines", "--statements needs --out DIR")
}
