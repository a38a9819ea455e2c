package rule_test

import (
	"fmt"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/solve/audit"
	"publicgood/internal/ruletest"
)

// BenchmarkRounds counts the bracket method's rounds over random economies.
func BenchmarkRounds(b *testing.B) {
	smooth := func(d ruletest.Random) ruletest.Community { return d.Smooth(int(d.Decades(0, 3))) }
	for _, kind := range []struct {
		name string
		draw func(ruletest.Random) ruletest.Community
	}{
		{"smooth", smooth},
		{"awkward", ruletest.Random.Awkward},
		{"kinked", ruletest.Random.Kinked},
		{"lindahl", func(d ruletest.Random) ruletest.Community { return smooth(d).Lindahl() }},
	} {
		b.Run(kind.name, func(b *testing.B) {
			reportRounds(b, func() (rounds []int) {
				for seed := range 300 {
					rounds = append(rounds, converge(b, kind.draw(ruletest.NewRandom(seed)), economy.Bracket).Rounds)
				}
				return rounds
			})
		})
	}
}

func converge(b *testing.B, e ruletest.Community, m economy.Method) ruletest.Finished {
	out := e.Solve(b, e.Problem(m))
	if !out.Converged {
		b.Fatal(out.Advice)
	}
	return out
}

// BenchmarkRoundsBySize solves one kind of economy at each method's default tolerance.
func BenchmarkRoundsBySize(b *testing.B) {
	for _, m := range []economy.Method{economy.Bracket, economy.Subgradient} {
		for size := 10; size <= 1_000_000; size *= 10 {
			b.Run(fmt.Sprintf("%s/agents=%d", m, size), func(b *testing.B) {
				e := ruletest.City(size)
				var out ruletest.Finished
				for b.Loop() {
					out = converge(b, e, m)
				}
				b.ReportMetric(float64(out.Rounds), "rounds")
				if m == economy.Bracket {
					b.ReportMetric(float64(out.Quotes), "quotes")
				}
			})
		}
	}
}

// BenchmarkAudit checks one host's answers to one round, for each width of grid.
func BenchmarkAudit(b *testing.B) {
	for _, roster := range ruletest.RosterSizes {
		e := ruletest.Town(400, 0)
		p, respond := ruletest.Crowd(e.Problem(economy.Bracket), e.Responder(b), roster)
		var record ruletest.History
		fresh, s := 0, ruletest.Start(p)
		for range 2 {
			replies := respond(s.Next().Question)
			record.Add(s.Next().Question.(economy.WelfareQuotes), replies)
			fresh = replies.Len()
			if err := s.Observe(replies, true); err != nil {
				b.Fatal(err)
			}
		}
		b.Run(fmt.Sprintf("quotes=%d", fresh), func(b *testing.B) {
			for b.Loop() {
				if err := audit.Answers(economy.Terms{Outcome: economy.Welfare}, record.Quotes, record.Floors, record.Answers, fresh); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
