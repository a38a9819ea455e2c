package report

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func checkGolden(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name)
	if *update {
		must(t, os.WriteFile(path, []byte(got), 0o666))
	}
	if diff := cmp.Diff(readFile(t, path), got); diff != "" {
		t.Errorf("%s differs (-want +got):\n%s", path, diff)
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

var hostileNames = []string{
	`<script>console.error("ran")</script>`,
	`"><img src=x onerror="console.error('ran')">`,
	`</title></style></bdi><b id="injected">`,
	"{{.Result}} &amp; co",
	"=1+1",
	"a;=1+1",
	"\x1b[2J\x1b]0;title\a",
	"two\nlines\r",
	"\u202egnp.exe\u009b\x7f",
	`O'Neil, "Bo" \`,
	"東京都",
	"Zoe\u0308",
	"مريم",
	"The Honourable Society of Lighthouse Keepers of the Northern Isles, branch 12",
}

func town() *result.Result {
	return &result.Result{
		Format: result.Format, Run: "5b1e7c0a-3f52-4d6e-9a41-c8d2f07b6e13", Scenario: "town",
		Status: result.Converged, Method: economy.Bracket, Outcome: economy.Welfare,
		Allocation: &result.Allocation{Level: 133.5, Cost: 133.5, Price: new(0.010112359551), Welfare: new(20.3412), Gap: new(1.3e-15)},
		Tolerance:  1e-9, Rounds: 12, Hosts: 4, Messages: result.Messages{Sent: 20, Received: 56},
		Agents: result.AgentsOf(
			result.Agent{Name: "ada", Contribution: 50.777777778, Share: 0.22222222222, Charge: -0.21348314607},
			result.Agent{Name: "bo", Contribution: 0.88888888889, Share: 0.14814814815, Charge: 0.19101123596},
			result.Agent{Name: "cy", Contribution: -29.166666667, Share: 0.55555555556, Charge: 1.0449438202},
			result.Agent{Name: "di", Contribution: 111, Share: 0.074074074074, Charge: -1.0224719101},
		),
	}
}

// crowd has n agents with equal shares, whose contributions are drawn by pay.
func crowd(n int, pay func(*rand.Rand) float64) *result.Result {
	random := rand.New(rand.NewPCG(1, 2))
	r := town()
	r.Scenario, r.Cost = "city", 0
	rows := make([]result.Agent, n)
	for i := range rows {
		rows[i] = result.Agent{Name: fmt.Sprint("resident-", i+1), Contribution: pay(random), Share: 1 / float64(n)}
		r.Cost += rows[i].Contribution
	}
	r.Level, r.Agents = r.Cost, result.AgentsOf(rows...)
	for i, a := range r.Agents.All() {
		r.Agents.Charges[i] = *r.Price * (a.Share*r.Cost - a.Contribution)
	}
	return r
}

func lognormal(median, sigma float64) func(*rand.Rand) float64 {
	return func(random *rand.Rand) float64 { return median * math.Exp(sigma*random.NormFloat64()) }
}

// descent is a trace whose ratios fall to 1e-15. Its first gap is unknown and its last imbalance zero.
func descent(rounds int) []result.Round {
	trace := make([]result.Round, rounds)
	for i := range trace {
		size := math.Pow(10, -15*math.Pow(float64(i+1)/float64(rounds), 1.7))
		trace[i] = result.Round{Round: i + 1, Level: 133.5, Imbalance: math.Sqrt(size) * (0.4 + 0.3*math.Sin(float64(i)))}
		if i > 0 {
			trace[i].Gap = new(size)
		}
	}
	trace[rounds-1].Imbalance = 0
	return trace
}

type sample struct {
	name   string
	result *result.Result
	trace  []result.Round
}

// samples covers every status, both outcomes and the extremes of size.
func samples() []sample {
	variant := func(name string, trace []result.Round, change func(*result.Result)) sample {
		r := town()
		change(r)
		return sample{name, r, trace}
	}
	scaled := func(by float64) func(*result.Result) {
		return func(r *result.Result) {
			r.Level, r.Cost, r.Price = r.Level*by, r.Cost*by, new(*r.Price/by)
			for i := range r.Agents.Len() {
				r.Agents.Contributions[i] *= by
			}
		}
	}
	gapless := descent(7)
	for i := range gapless {
		gapless[i].Gap = nil
	}
	return append([]sample{
		{"converged", town(), descent(12)},
		{"crowd", crowd(235, lognormal(180, 0.5)), descent(12)},
		variant("tiny-money", descent(12), scaled(1e-9)),
		variant("huge-money", descent(12), scaled(1e9)),
		variant("lindahl", gapless, func(r *result.Result) {
			r.Outcome, r.Allocation = economy.Lindahl, &result.Allocation{Level: 40, Cost: 100}
			r.Agents = result.AgentsOf(result.Agent{Name: "ada", Contribution: 75, Share: 0.75}, result.Agent{Name: "bo", Contribution: 25, Share: 0.25})
		}),
		variant("nothing", descent(1), func(r *result.Result) {
			r.Level, r.Cost, r.Gap, r.Rounds, r.Hosts = 0, 0, new(0.0), 1, 1
			r.Agents = result.AgentsOf(result.Agent{Name: "ada", Share: 1})
		}),
		variant("partial", descent(12), func(r *result.Result) {
			r.Status, r.SplitOpen = result.Partial, true
			r.Dropped, r.Unbilled, r.Notes = []string{"ed", "Smith, Jo"}, []string{"bo"}, []string{"resumed after round 4"}
		}),
		variant("not-converged", descent(100_000), func(r *result.Result) {
			r.Status, r.Method, r.Rounds, r.Gap = result.NotConverged, economy.Subgradient, 100_000, new(0.034)
			r.Reason = "prices still swing; try a smaller step"
		}),
		variant("timed-out", nil, func(r *result.Result) {
			r.Status, r.Allocation, r.Agents, r.Rounds, r.Reason = result.TimedOut, nil, result.Agents{}, 0, "the roster did not assemble within 1m0s"
			for i := range 1500 {
				r.Missing = append(r.Missing, fmt.Sprint("r", i+1))
			}
		}),
		variant("interrupted", descent(12)[:3], func(r *result.Result) {
			r.Status, r.Allocation, r.Agents, r.Rounds = result.Interrupted, nil, result.Agents{}, 3
		}),
		variant("failed", descent(12)[:5], func(r *result.Result) {
			r.Status, r.Rounds, r.Reason = result.Failed, 5, `no concave utility gives the answers of "cy"`
		}),
		variant("hostile", descent(12), func(r *result.Result) {
			r.Scenario, r.Reason, r.Run = hostileNames[2], hostileNames[1]+hostileNames[6], hostileNames[8]
			r.Dropped, r.Notes, r.Agents = hostileNames[5:9], []string{hostileNames[0] + hostileNames[7]}, result.Agents{}
			for _, name := range hostileNames {
				r.Agents = result.AgentsOf(append(r.Agents.Rows(), result.Agent{Name: name, Contribution: 133.5 / 14, Share: 1.0 / 14, Charge: 1e-17})...)
			}
		}),
	}, slices.Concat(moneySamples(), billedSamples())...)
}
