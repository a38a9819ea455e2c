package scenario

import (
	"fmt"
	"math/rand/v2"
	"slices"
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

// BenchmarkBallots loads the same 100,000 ballots about 134 projects from each kind of file that can hold them.
func BenchmarkBallots(b *testing.B) {
	const voters, projects, marks = 100_000, 134, 9
	random := rand.New(rand.NewPCG(1, 1))
	yaml, header := "budget: 1\nagents: [{file: t.csv}]\nprojects:\n", "name"
	var pb, lists, columns strings.Builder
	fmt.Fprintf(&pb, "META\nbudget;1\nvote_type;approval\nPROJECTS\nproject_id;cost\n")
	for j := range projects {
		yaml, header = yaml+fmt.Sprintf("- {name: p%d, cost: 1}\n", j), header+fmt.Sprint(",p", j)
		fmt.Fprintf(&pb, "p%d;1\n", j)
	}
	for i := range voters {
		names, cells := make([]string, marks), slices.Repeat([]string{"0"}, projects)
		for k, j := range random.Perm(projects)[:marks] {
			names[k], cells[j] = fmt.Sprint("p", j), "1"
		}
		fmt.Fprintf(&lists, "v%d;%s\n", i, strings.Join(names, ","))
		fmt.Fprintf(&columns, "v%d,%s\n", i, strings.Join(cells, ","))
	}
	b.Run("pabulib", func(b *testing.B) { benchmarkLoad(b, pb.String()+"VOTES\nvoter_id;vote\n"+lists.String(), "") })
	b.Run("supports", func(b *testing.B) { benchmarkLoad(b, yaml, "name;supports\n"+lists.String()) })
	b.Run("columns", func(b *testing.B) { benchmarkLoad(b, yaml, header+"\n"+columns.String()) })
}
