package rule_test

import (
	"fmt"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule"
	"publicgood/internal/ruletest"
)

// mostRounds is the bound on rounds that docs/performance.md states.
const mostRounds = 60

// roster describes the rosters of a sample of economies. A large roster lists its members several times, which
// gives it the rounds of its size at the cost of a small one.
type roster struct {
	most  int // the members are drawn from 1 to this many, evenly in the logarithm
	size  int // they are copied to about this many; 0 for no copies
	seeds int // for each sort of economy
}

// countRounds solves seeded economies of one sort under a rule, and returns the rounds of each that the rule accepts.
// A run that ends without an answer counts too, but it must not have run out of rounds.
func countRounds(tb testing.TB, outcome economy.Outcome, sort ruletest.Sort, r roster) (rounds []int) {
	tb.Helper()
	chosen, _ := rule.Find(outcome, economy.Bracket)
	for seed := range r.seeds {
		d := ruletest.NewRandom(seed)
		members := d.Count(r.most)
		p, respond := d.Group(outcome, sort, members, r.size/members+1).Pose(tb)
		if chosen.Check(p.Problem) != nil {
			continue
		}
		out := ruletest.Finish(tb, ruletest.Start(p), respond)
		if strings.Contains(out.Advice, "max_rounds") {
			tb.Errorf("%s, %s, seed %d: %s", outcome, sort, seed, out.Advice)
		}
		rounds = append(rounds, out.Rounds)
	}
	return rounds
}

func TestNoRuleNeedsMoreThanSixtyRounds(t *testing.T) {
	outcomes := rule.OutcomesOf(economy.Bracket)
	for _, outcome := range outcomes {
		for _, sort := range ruletest.Sorts() {
			for _, r := range []roster{{most: 20, seeds: 8}, {most: 20, size: 1000, seeds: 2}} {
				for _, rounds := range countRounds(t, economy.Outcome(outcome), sort, r) {
					if rounds > mostRounds {
						t.Errorf("%s, %s, %+v: %d rounds", outcome, sort, r, rounds)
					}
				}
			}
		}
	}
}

// Each of the 5,000 levels must be asked about, and a question holds 64.
func TestRisingValuesFillEveryRound(t *testing.T) {
	g := ruletest.GroupOf(economy.Lindahl, 1000, ruletest.Whole, ruletest.Benefit("0.0003*x^2")).UpTo(5000)
	g.Copies = 1001
	if out := g.Solve(t); out.Level != 5000 || out.Rounds > 5000/economy.MaxQuotes+5 {
		t.Errorf("level %v after %d rounds, advice %q", out.Level, out.Rounds, out.Advice)
	}
}

// reportRounds reports the distribution of the rounds that count returns.
func reportRounds(b *testing.B, count func() []int) {
	var rounds []int
	for b.Loop() {
		rounds = count()
	}
	b.ReportMetric(float64(len(rounds)), "economies")
	b.ReportMetric(float64(ruletest.Percentile(rounds, 50)), "median-rounds")
	b.ReportMetric(float64(ruletest.Percentile(rounds, 90)), "p90-rounds")
	b.ReportMetric(float64(ruletest.Percentile(rounds, 100)), "max-rounds")
}

// BenchmarkRoundsByRule counts every rule's rounds over all sorts of economy. With -v it also lists each sort.
func BenchmarkRoundsByRule(b *testing.B) {
	outcomes := rule.OutcomesOf(economy.Bracket)
	for _, outcome := range outcomes {
		for _, r := range []roster{{1000, 0, 20}, {100, 10_000, 6}, {100, 100_000, 3}} {
			b.Run(fmt.Sprintf("%s/members=%d", outcome, max(r.most, r.size)), func(b *testing.B) {
				reportRounds(b, func() (all []int) {
					for _, sort := range ruletest.Sorts() {
						rounds := countRounds(b, economy.Outcome(outcome), sort, r)
						if testing.Verbose() {
							b.Log(sort, rounds)
						}
						all = append(all, rounds...)
					}
					return all
				})
			})
		}
	}
}

// BenchmarkRoundsOfTaxes counts the rounds of clarke for skewed members who all differ, since copies share a tax.
func BenchmarkRoundsOfTaxes(b *testing.B) {
	for _, members := range []int{1000, 4000, 20_000, 100_000} {
		b.Run(fmt.Sprintf("members=%d", members), func(b *testing.B) {
			reportRounds(b, func() (rounds []int) {
				for seed := range 3 {
					sort := ruletest.Sort{Good: "smooth", Members: "skewed"}
					rounds = append(rounds, ruletest.NewRandom(seed).Group(economy.Clarke, sort, members, 1).Solve(b).Rounds)
				}
				return rounds
			})
		})
	}
}
