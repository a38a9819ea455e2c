package scenario

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"publicgood/internal/scenario/ballots"
)

func TestBallotsInTables(t *testing.T) {
	marked := []string{"ada: playground=1 bench=1", "bo: trees=1", "cy:"}
	pointed := []string{"ada: playground=3 bench=1.5", "bo: trees=2", "cy:"}
	for _, c := range []struct {
		entry, csv string
		want       []string
	}{
		{"", "name,supports,age\nada,playground; bench,34\nbo,trees,51\ncy,,19\n", marked},
		{"", "Name;Supports\nada;playground,bench\nbo;\"trees;\"\ncy;\n", marked},
		{"", "name,supports\nada,playground: 3; bench: 1.5\nbo,trees:2\ncy,trees: 0\n", pointed},
		{"  columns: {supports: Your choice}\n", "name,Your choice\nada,\"playground, bench\"\nbo,trees\ncy,\n", marked},
		{"", "name,playground,trees,bench\nada,x,,✓\nbo,no,Yes,0\ncy,,,\n", marked},
		{"", "name;Bench;Trees;Playground\nada;1,5;;3\nbo;0;2;0\ncy;0;0;0\n", pointed},
		{"  columns: {trees: Oaks}\n", "name,supports.playground,Oaks,bench\nada,1,0,1\nbo,0,1,0\ncy,0,0,0\n", marked},
		{"  supports: [trees]\n", "name\nada\nbo\n", []string{"ada: trees=1", "bo: trees=1"}},
		// The last row is the sum of the others, and yet no total.
		{"", "name,playground,trees,bench\nada,1,0,0\nbo,0,1,0\ncy,0,0,1\ndi,1,1,1\n",
			[]string{"ada: playground=1", "bo: trees=1", "cy: bench=1", "di: playground=1 trees=1 bench=1"}},
	} {
		s := mustLoad(t, parkTable+c.entry, c.csv, counting(Whole))
		wantEqual(t, ballotsOf(s), c.want)
		wantEqual(t, s.Warnings, nil)

		public := mustLoad(t, parkTable+c.entry, c.csv, counting(Public))
		wantEqual(t, public.PrivateFields, []string{"supports"})
		wantEqual(t, public.groups[0].ballots == nil && public.groups[0].entry.supports == nil, true)
	}
}

func TestOrdinaryTablesOfBallotsGetNoWarning(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	cells := [][]string{{"0", "1"}, {"", "1"}, {"", "x"}, {"0", "0", "1", "2", "3"}, {"", "", "5", "10", "20", "100"}}
	for i := range 100 {
		csv, choices := "name,playground,trees,bench\n", cells[i%len(cells)]
		for voter := range 2 + random.IntN(12) {
			csv += fmt.Sprint("voter ", voter+1)
			for range 3 {
				csv += "," + choices[random.IntN(len(choices))]
			}
			csv += "\n"
		}
		if s, err := loadText(t, parkTable, csv, counting(Whole)); err != nil {
			t.Errorf("%q: %v", csv, err)
		} else if len(s.Warnings) > 0 {
			t.Errorf("%q: %v", csv, s.Warnings)
		}
	}
}

func TestAProjectsNameMayHaveAComma(t *testing.T) {
	yaml := "budget: 1\nprojects: [{name: 'Trees, shrubs', cost: 1}, {name: Trees, cost: 1}]\nagents: [{file: t.csv}]"
	s := mustLoad(t, yaml, "name;supports\nada;Trees, shrubs, Trees\n", counting(Whole))
	wantEqual(t, ballotsOf(s), []string{"ada: Trees, shrubs=1 Trees=1"})
}

func TestABlankBallotMayMeanAbsent(t *testing.T) {
	for _, view := range []View{Whole, Public} {
		s := mustLoad(t, parkTable+"  blank_rows: absent\n", "name,supports\nada,\nbo,trees\n", counting(view))
		wantEqual(t, []bool{s.Roster.IsAbsent(0), s.Roster.IsAbsent(1), s.hasBallot(1)}, []bool{true, false, view == Whole})
	}
}

func TestVotersMayHaveColumnsForTheNetwork(t *testing.T) {
	s := mustLoad(t, parkTable+"  columns: {loss: loss}\n", "name,supports,loss\nada,bench,0.5\nbo,trees,0.25\n", counting(Whole))
	wantEqual(t, agentsOf(s)[1].Loss, 0.25)
	wantEqual(t, ballotsOf(s), []string{"ada: bench=1", "bo: trees=1"})
}

func TestBadTablesOfBallots(t *testing.T) {
	for _, c := range []struct{ entry, csv, want string }{
		{"", "name,supports\nada,trees\nbo,pool\n", `t.csv: row 3, column B ("supports")`},
		{"", "name,supports\nbo,tres\n", `agent "bo": supports names "tres", which is not a project; did you mean "trees"?`},
		{"", "name,supports\nbo,trees: -1\n", `supports must give "trees" points that are 0 or more`},
		{"", "name,supports\nbo,trees: NaN\n", `supports must give "trees" points that are 0 or more`},
		{"", "name,supports\nbo,trees: 1; bench\n", "gives points to some projects and not to others"},
		{"", "name,supports\nbo,trees: 1; trees: 2\n", `gives points to "trees" twice`},
		{"", "name,playground,trees,bench\nbo,1,-2,0\n", `agent "bo": supports.trees must be 0 or more`},
		{"", "name,playground,trees,bench\nbo,1,maybe,0\n", `supports.trees must be points, a mark such as x or yes, or empty (got "maybe")`},
		{"", "name,supports.pool\nbo,1\n", `column "supports.pool" names "pool", which is not a project`},
		{"", "name,supports,trees\nbo,trees,1\n", `column "trees" cannot stand beside column "supports"`},
		{"  supports: [trees]\n", "name,supports\nbo,trees\n", `supports cannot stand beside column "supports"`},
		{"", "name,choice\nbo,trees\n", "supports is missing: the header in row 1 has only"},
		{"", "name,playgrund,trees,bench\nbo,x,,\n", "`columns: {playground: \"playgrund\"}`"},
		{"", "name,Fund it? [trees]\nbo,Yes\n", "`columns: {trees: \"Fund it? [trees]\"}`"},
		{"  columns: {pool: B}\n", "name,x,trees\nbo,1,1\n", `unknown key "columns.pool"`},
	} {
		_, err := loadText(t, parkTable+c.entry, c.csv, counting(Whole))
		wantError(t, err, c.want)
	}
}

func TestWarningsAboutTablesOfBallots(t *testing.T) {
	for csv, want := range map[string]string{
		"name,supports\nada,trees\nThe end\n":                `t.csv: row 3: "The end" is counted as a voter with a blank ballot`,
		"name,trees,bench\nada,x,\n":                         `no column is headed "playground"`,
		"name,supports\nada,trees; trees\nbo,bench; bench\n": `supports names "trees" twice, which counts once`,
	} {
		warnings := mustLoad(t, parkTable, csv, counting(Whole)).Warnings
		if len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("got %q, want one with %s", warnings, want)
		}
	}
}

func TestAHostsOwnFileNeedNotListTheProjects(t *testing.T) {
	for _, c := range []struct{ yaml, csv, want string }{
		{"agents: [{name: ada, supports: {pool: 2}}]", "", "ada: pool=2"},
		{"agents: [{file: t.csv}]", "name,supports\nada,pool; gym\n", "ada: pool=1 gym=1"},
		{"agents: [{file: t.csv, columns: {supports: B}}]", "name,choice\nada,pool\n", "ada: pool=1"},
		{"agents: [{file: t.csv}]", "name,supports.pool,age\nada,2,34\n", "ada: pool=2"},
		{"budget: 5\nagents: [{file: t.csv}]", "name,supports,age\nada,7,34\n", "ada: 7=1"},
	} {
		wantEqual(t, ballotsOf(mustLoad(t, c.yaml, c.csv, counting(Private))), []string{c.want})
	}
	s := mustLoad(t, "agents: [{file: t.csv}]", "name,supports\nada,gym\nbo,pool\n", counting(Private))
	wantError(t, s.Fault(1, "supports", "is wrong"), `t.csv: row 3, column B ("supports")`)
}

func TestAColumnHeadedSupportsKeepsItsMeaningOutsideAnElection(t *testing.T) {
	for _, c := range []struct {
		view            View
		yaml, csv, want string
	}{
		{Whole, "agents: [{file: t.csv}]", "name,demand,supports\nada,5 - p,trees\n", "demand 5 - p"},
		{Private, "agents: [{file: t.csv}]", "name,demand,supports\nada,5 - p,trees\n", "demand 5 - p"},
		{Private, "agents: [{file: t.csv, demand: 5 - p}]", "name,supports\nada,trees\n", "demand 5 - p"},
		{Private, "agents: [{file: t.csv}]", "name,slate,supports\nada,7,trees\n", "benefit {slate: 7}"},
		{Private, "agents: [{file: t.csv}]", "name,supports\nada,7\n", "benefit {supports: 7}"},
		{Whole, "options: [{name: supports, cost: 1}]\nagents: [{file: t.csv}]", "name,supports\nada,7\n", "benefit {supports: 7}"},
	} {
		s := mustLoad(t, c.yaml, c.csv, counting(c.view))
		wantEqual(t, Describe(agentsOf(s)[0].Preference), c.want)
		wantEqual(t, ballotsOf(s), []string{"ada:"})
		wantEqual(t, s.Warnings, nil)
	}
}

func FuzzBallotText(f *testing.F) {
	f.Add(`trees: 3; "a; b": 1e2`)
	f.Add("7,8\n9;")
	f.Fuzz(func(t *testing.T, ballot string) {
		read := func(ballot string) (string, error) {
			parser := newBallotParser(nil)
			err := parser.parse(ballot)
			var kept keptBallots
			kept.projects, kept.list = parser.projects, new(ballots.List)
			kept.list.Add(parser.marks)
			return ballotText(kept.appendTo(nil, 0), false), err
		}
		if written, err := read(ballot); err == nil {
			if again, err := read(written); err != nil || again != written {
				t.Errorf("%q is written as %q, which reads as %q (%v)", ballot, written, again, err)
			}
		}
	})
}
