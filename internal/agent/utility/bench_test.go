package utility

import (
	"testing"

	"publicgood/internal/economy"
)

const benchAgents = 20_000

var benchUtilities = []struct {
	name string
	spec Spec
}{
	{"log", spec("log", 1, "a", 0.2, "b", 0.8)},
	{"cobb-douglas", spec("cobb-douglas", 1, "a", 0.2, "b", 0.6)},
	{"ces", spec("ces", 1, "a", 0.2, "b", 0.8, "r", -0.5)},
	{"quadratic", spec("quadratic", 1, "a", 0.2, "b", 0.001, "d", 0.01)},
	{"formula-log", spec(asFormula["log"], 1, "a", 0.2, "b", 0.8)},
	{"formula-ces", spec(asFormula["ces"], 1, "a", 0.2, "b", 0.8, "r", -0.5)},
	{"formula-exp", spec("-exp(-0.1*x) - exp(-0.08*y)", 1)},
	{"formula-kink", spec("sqrt(min(x, 3*y))", 1)},
	{"formula-surveyed", spec("x/(x + 5) + log(y)", 1)},
}

// benchEach reports the time that ask takes for each agent and each of its parts.
func benchEach(b *testing.B, agents, parts int, ask func(p *Population, weights []float64)) {
	for _, u := range benchUtilities {
		b.Run(u.name, func(b *testing.B) {
			d := newRandom(1)
			specs, weights := make([]Spec, agents), make([]float64, agents)
			for i := range specs {
				specs[i], weights[i] = u.spec, 1
				specs[i].Endowment = d.between(5, 20)
			}
			p := populate(b, specs...)
			for b.Loop() {
				ask(p, weights)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*agents*parts), "ns/answer")
		})
	}
}

func benchQuotes() economy.WelfareQuotes {
	q := economy.WelfareQuotes{Floor: -1e6}
	for _, price := range []float64{0.08, 0.09, 0.1, 0.11, 0.12, 0.13} {
		q.Quotes = append(q.Quotes, economy.WelfareQuote{Level: 30, Price: price})
	}
	return q
}

func BenchmarkQuotes(b *testing.B) {
	q := benchQuotes()
	benchEach(b, benchAgents, len(q.Quotes), func(p *Population, weights []float64) {
		respond(b, p, welfareTerms(100, noFloor), weights, q)
	})
}

func BenchmarkLindahl(b *testing.B) {
	q := economy.LindahlQuotes{Floor: -1e6, Quotes: []economy.LindahlQuote{{Level: 30}}}
	benchEach(b, benchAgents, 1, func(p *Population, weights []float64) {
		respond(b, p, lindahlTerms(100, noFloor), weights, q)
	})
}

func BenchmarkDemand(b *testing.B) {
	q := economy.PersonalPrices{Floor: -100, Price: 0.1, Personal: make([]float64, benchAgents/10)}
	for i := range q.Personal {
		q.Personal[i] = 0.01
	}
	benchEach(b, len(q.Personal), 1, func(p *Population, weights []float64) {
		respond(b, p, welfareTerms(100, -100), weights, q)
	})
}

func BenchmarkCheck(b *testing.B) {
	benchEach(b, 100, 1, func(p *Population, _ []float64) {
		if err := p.Check(welfareTerms(100, noFloor)); err != nil {
			b.Fatal(err)
		}
	})
}
