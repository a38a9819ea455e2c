package report

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/rivo/uniseg"

	"publicgood/internal/economy"
	"publicgood/internal/report/account"
	"publicgood/internal/result"
)

const longTitle = "Zielone podwórko między blokami: ławki, łąka kwietna i żywopłot wzdłuż ścieżki do szkoły"

// counted is an election of 100 voters, with a budget of 1,000 EUR.
func counted(outcome economy.Outcome, unserved int, projects ...result.Project) *result.Result {
	r := town()
	r.Scenario, r.Method, r.Outcome, r.Allocation, r.Agents = "district", economy.Count, outcome, nil, result.Agents{}
	r.Settings = settingsOf(map[string]any{"outcome": outcome, "budget": 1000.0, "currency": "EUR"})
	r.Election = &result.Election{Budget: 1000, Voters: 100, Unserved: unserved, Projects: projects}
	for _, p := range projects {
		r.Election.Cost += p.Funded
	}
	return r
}

// district lists the projects on which every sample of an election is counted.
func district() []result.Project {
	return []result.Project{
		{Name: "pool", Cost: 700, Score: 60, Published: new(true)},
		{Name: "16", Title: longTitle, Cost: 400, Score: 55, Published: new(false)},
		{Name: "trees", Cost: 250, Score: 30, Published: new(true)},
		{Name: "bench", Cost: 250, Score: 30, Published: new(false)},
		{Name: "mural", Cost: 40, Score: 2, Published: new(false)},
		{Name: "stadium", Cost: 5000, Score: 20, Published: new(false)},
		{Name: "kiosk", Cost: 10, Published: new(false), Loss: &result.Loss{Reason: result.NoSupport}},
		{Name: "bridge", Cost: economy.WithdrawnCost, Score: 4, Published: new(false), Loss: &result.Loss{Reason: result.Withdrawn}},
	}
}

func byScore() *result.Result {
	p := district()
	p[0].Funded, p[0].Order, p[2].Funded, p[2].Order = 700, 1, 250, 2
	p[1].Loss = &result.Loss{Reason: result.DidNotFit, Rank: 2, Left: new(300.0)}
	p[3].Loss = &result.Loss{Reason: result.DidNotFit, Rank: 4, Left: new(50.0)}
	p[4].Loss = &result.Loss{Reason: result.BelowMinScore, Rank: 6}
	p[5].Loss = &result.Loss{Reason: result.DidNotFit, Rank: 5, Left: new(50.0)}
	r := counted(economy.Greedy, 25, p...)
	set(r, map[string]any{"min_score": 5.0})
	r.Election.Ties = []result.Tie{{Projects: []string{"trees", "bench"}, BrokenBy: result.ListOrder}}
	return r
}

func byShares() *result.Result {
	p := district()
	p[1].Funded, p[1].Order, p[1].Price = 400, 1, new(400.0/55)
	p[2].Funded, p[2].Order, p[2].Price = 250, 2, new(250.0/30)
	p[3].Funded, p[3].Order = 250, 3
	p[0].Loss = &result.Loss{Reason: result.SpentElsewhere, Rank: 1, Left: new(350.0), Backing: &result.Backing{
		EffectiveSupport: 0.6, AtStart: 720, AtEnd: 310.5, SpentOn: []result.Spending{{Project: "16", Amount: 300}, {Project: "trees", Amount: 109.5}},
	}}
	p[4].Loss = &result.Loss{Reason: result.TooFewSupporters, Backing: &result.Backing{EffectiveSupport: 0.6, AtStart: 24, AtEnd: 24}}
	p[5].Loss = &result.Loss{Reason: result.OverBudget}
	r := counted(economy.EqualShares, 1, p...)
	r.Election.Endowment, r.Election.CompletionSteps, r.Election.ClosestCall = new(12.0), 2, new(0.003)
	return r
}

func byBids() *result.Result {
	p := district()
	for j, funded := range []float64{349.9999999, 400, 125, 125, 0, 0} {
		p[j].Funded, p[j].Bids, p[j].Signal = funded, new(1.0), new(funded)
		if funded == 0 {
			p[j].Bids, p[j].Loss = new(0.25), &result.Loss{Reason: result.BidsTooLow}
		}
	}
	r := counted(economy.Lindahl, 0, p...)
	r.Election.Endowment = new(10.0)
	return r
}

func electionSamples() []sample {
	stopped := counted(economy.Greedy, 100,
		result.Project{Name: "pool", Cost: 1000.004, Score: 9, Loss: &result.Loss{Reason: result.DidNotFit, Rank: 1, Left: new(1000.0)}},
		result.Project{Name: "bench", Cost: 0.5, Score: 3, Loss: &result.Loss{Reason: result.CountStopped, Rank: 2, StoppedAt: "pool"}})
	silent := counted(economy.EqualShares, 0)
	silent.Status, silent.Election, silent.Missing = result.TimedOut, nil, []string{"ada"}
	hostile := byScore()
	for j := range hostile.Election.Projects {
		p := &hostile.Election.Projects[j]
		p.Name, p.Title, p.Published = hostileNames[j], hostileNames[len(hostileNames)-1-j], new(j%2 == 1)
	}
	hostile.Election.Ties[0].Projects = hostileNames[5:9]
	hostile.Election.Projects[5].Loss = &result.Loss{Reason: result.CountStopped, Rank: 5, StoppedAt: hostileNames[6]}
	return []sample{
		{name: "by-score", result: byScore()}, {name: "by-shares", result: byShares()}, {name: "by-bids", result: byBids()},
		{name: "nothing-funded", result: stopped}, {name: "count-timed-out", result: silent}, {name: "hostile-election", result: hostile},
	}
}

func TestElectionsGolden(t *testing.T) {
	checkGolden(t, "elections.txt", goldenOfSamples(t, electionSamples()))
	dir, r := t.TempDir(), byShares()
	must(t, prepareFor(t, r.Method, dir).Write(r, nil, true))
	checkGolden(t, "projects.csv", readFile(t, filepath.Join(dir, "projects.csv")))
	checkGolden(t, "election-result.json", readFile(t, filepath.Join(dir, "result.json")))
	checkReadsAs(t, readFile(t, "testdata/election-result.json"), r)
}

func TestEveryFormatSaysWhyAProjectLost(t *testing.T) {
	for _, s := range electionSamples()[:4] {
		formats := map[string]string{
			"summary": strings.Join(strings.Fields(summaryOf(t, s.result, false)), " "),
			"page":    wordsOf(pageOf(t, s.result, nil)), "public page": wordsOf(publicPageOf(t, s.result)),
		}
		for _, p := range s.result.Election.Projects {
			why := account.WhyLost(s.result, p)
			if (why == "") != (p.Funded > 0) {
				t.Errorf("%s: %s gets %v, and the reason %q", s.name, p.Name, p.Funded, why)
			}
			for format, got := range formats {
				if !strings.Contains(got, why) {
					t.Errorf("the %s of %s lacks %q", format, s.name, why)
				}
			}
		}
	}
}

func TestANearMissIsNotRoundedUpToEnough(t *testing.T) {
	r := byShares()
	*r.Election.Projects[0].Loss.Backing = result.Backing{EffectiveSupport: 0.999999, AtStart: 720, AtEnd: 699.999}
	got := summaryOf(t, r, false)
	if !strings.Contains(got, "99.9%") || !strings.Contains(got, "had just under 700 EUR left") {
		t.Errorf("got\n%s", got)
	}
}

func TestASmallRestOfALargeBudgetIsReported(t *testing.T) {
	r := counted(economy.Greedy, 0, result.Project{Name: "pool", Cost: 1e9 - 1, Funded: 1e9 - 1, Order: 1})
	r.Election.Budget = 1e9
	if got := account.Of(r).Verdict; !strings.Contains(got, "leaves 1 EUR") {
		t.Errorf("got %s", got)
	}
}

func TestAnElectionHasNoStatements(t *testing.T) {
	if err := prepareFor(t, economy.Count, t.TempDir()).AddStatements(3); err == nil || !strings.Contains(err.Error(), "no bills") {
		t.Errorf("got %v", err)
	}
}

func compareElections(t *testing.T, dir string) string {
	t.Helper()
	return compareAll(t, dir, []*result.Result{byShares(), byScore(), byBids()})
}

func TestComparisonOfElectionsGolden(t *testing.T) {
	dir := t.TempDir()
	compare(t, Destination{Dir: dir}) // its bills.csv must not stay
	tables := compareElections(t, dir)
	checkGolden(t, "elections-compare.txt", tables)
	for line := range strings.Lines(tables) {
		if uniseg.StringWidth(line) > 100 {
			t.Errorf("too wide for a slide: %s", line)
		}
	}
	checkFolder(t, dir, "compare.csv", "compare.json", "projects.csv", "report.html")
	checkGolden(t, "elections-compare.csv", readFile(t, filepath.Join(dir, "compare.csv")))
	checkGolden(t, "elections-projects.csv", readFile(t, filepath.Join(dir, "projects.csv")))
	checkPage(t, readFile(t, filepath.Join(dir, "report.html")), longTitle, "Voters who get nothing", `"lindahl">50.0%</td>`)
}
