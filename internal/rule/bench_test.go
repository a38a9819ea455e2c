package rule_test

import (
	"fmt"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/solve/audit"
)

// BenchmarkRounds counts the bracket method's rounds over random economies.
func BenchmarkRounds(b *testing.B) {
	smooth := func(d random) community { return d.smooth(int(d.decades(0, 3))) }
	for _, kind := range []struct {
		name string
		draw func(random) community
	}{
		{"smooth", smooth},
		{"awkward", random.awkward},
		{"kinked", random.kinked},
		{"lindahl", func(d random) community { return smooth(d).lindahl() }},
	} {
		b.Run(kind.name, func(b *testing.B) {
			var rounds []int
			for b.Loop() {
				rounds = rounds[:0]
				for seed := range 300 {
					e := kind.draw(newRandom(seed))
					rounds = append(rounds, e.converge(b, economy.Bracket).rounds)
				}
			}
			b.ReportMetric(float64(percentile(rounds, 50)), "median-rounds")
			b.ReportMetric(float64(percentile(rounds, 90)), "p90-rounds")
			b.ReportMetric(float64(percentile(rounds, 100)), "max-rounds")
		})
	}
}

func (e community) converge(b *testing.B, m economy.Method) finished {
	out := e.solve(b, e.problem(m))
	if !out.Converged {
		b.Fatal(out.Advice)
	}
	return out
}

// city is a population of log utilities, with no transfers.
func city(size int) community {
	d, e := newRandom(size), community{terms: welfareTerms(10*float64(size), 0)}
	for range size {
		e.agents = append(e.agents, agent{utility: "log", weight: 1, w: d.between(5, 15), a: d.between(0.1, 0.5), b: 1})
	}
	return e
}

// BenchmarkRoundsBySize solves one kind of economy at each method's default tolerance.
func BenchmarkRoundsBySize(b *testing.B) {
	for _, m := range []economy.Method{economy.Bracket, economy.Subgradient} {
		for size := 10; size <= 1_000_000; size *= 10 {
			b.Run(fmt.Sprintf("%s/agents=%d", m, size), func(b *testing.B) {
				e := city(size)
				var out finished
				for b.Loop() {
					out = e.converge(b, m)
				}
				b.ReportMetric(float64(out.rounds), "rounds")
				if m == economy.Bracket {
					b.ReportMetric(float64(out.quotes), "quotes")
				}
			})
		}
	}
}

// BenchmarkSubgradientRound is the planner's time and memory for one round.
func BenchmarkSubgradientRound(b *testing.B) {
	for size := 100; size <= 1_000_000; size *= 10 {
		b.Run(fmt.Sprintf("agents=%d", size), func(b *testing.B) {
			e := city(size)
			p := e.problem(economy.Subgradient)
			p.StepSize, p.MaxRounds = 1e-20, 1<<30
			s := start(p)
			replies := e.responder(b)(s.Next().Question)
			observe := func() {
				if err := s.Observe(replies, true); err != nil {
					b.Fatal(err)
				}
			}
			observe() // the first round also makes room for k_min
			b.ReportAllocs()
			for b.Loop() {
				observe()
			}
		})
	}
}

// BenchmarkAudit checks one host's answers to one round, for each width of grid.
func BenchmarkAudit(b *testing.B) {
	for _, roster := range rosterSizes {
		e := town(400, 0)
		p, respond := crowd(e.problem(economy.Bracket), e.responder(b), roster)
		var record history
		fresh, s := 0, start(p)
		for range 2 {
			replies := respond(s.Next().Question)
			record.add(s.Next().Question.(economy.WelfareQuotes), replies)
			fresh = replies.Len()
			if err := s.Observe(replies, true); err != nil {
				b.Fatal(err)
			}
		}
		b.Run(fmt.Sprintf("quotes=%d", fresh), func(b *testing.B) {
			for b.Loop() {
				if err := audit.Answers(economy.Terms{Outcome: economy.Welfare}, record.quotes, record.floors, record.answers, fresh); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
