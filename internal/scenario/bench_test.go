package scenario

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

// benchmarkLoad times loading a scenario and then reading every agent once.
func benchmarkLoad(b *testing.B, yaml, csv string) {
	mustLoad(b, yaml, csv, whole)
	b.ReportAllocs()
	for b.Loop() {
		s, err := Load("s.yaml", whole)
		if err != nil {
			b.Fatal(err)
		}
		var a economy.Agent
		for i := range s.Roster.Names.Len() {
			s.Agent(i, &a)
		}
	}
}

func BenchmarkTable100k(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	var csv strings.Builder
	csv.WriteString("name,weight,endowment,a,b\n")
	for i := range 100_000 {
		fmt.Fprintf(&csv, "household-%d,%.4f,%.2f,%.4f,%.4f\n", i, 1+random.Float64(), 1+1e5*random.Float64(), random.Float64(), random.Float64())
	}
	benchmarkLoad(b, tableEntry+"  utility: log\n", csv.String())
}

func BenchmarkGenerated1M(b *testing.B) {
	benchmarkLoad(b, head+"- {name: resident, count: 1e6, endowment: {lognormal: {median: 50000, sigma: 0.6}}, "+
		"utility: log, params: {a: {uniform: [0.1, 0.3]}, b: 1}}\n", "")
}
