package scenario

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

// personal is in every cell of cityFile that nothing may keep or print.
const personal = "PERSONAL"

const cityFile = `META
key;value
description;A town of our own
num_projects;3
num_votes;4
budget;1000.50
vote_type;approval
rule;greedy-no-skip
min_project_score_threshold;2
currency;EUR
PROJECTS
project_id;cost;votes;name;selected
7;600;2;"Swings; a ""slide""";1
b2;300;2;"Oak" trees;2
9;999999999;0;;0
VOTES
voter_id;age;vote;sex
v1;PERSONAL;7,b2;PERSONAL
v2;"PERSONAL;b2,b2;PERSONAL
v3;PERSONAL;;PERSONAL"
v4;PERSONAL; 7 ;PERSONAL
`

var cityBallots = []string{"v1: 7=1 b2=1", "v2: b2=1", "v3:", "v4: 7=1"}

// city returns cityFile with some pieces replaced, which are given as pairs of the old and the new text.
func city(replacements ...string) string {
	return strings.NewReplacer(replacements...).Replace(cityFile)
}

func mustParse(t *testing.T, file string, o Options) *Scenario {
	t.Helper()
	s, err := parse("city.pb", file, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestAPabulibFileIsAScenario(t *testing.T) {
	for _, file := range []string{
		cityFile,
		"\ufeff" + strings.TrimSpace(city("\n", "\r\n")),
		city("\n", ";;\n\n"),
		city("VOTES", `"votes"`, "voter_id", " Voter_ID ", "7,b2", `"7, b2"`),
	} {
		s := mustParse(t, file, counting(Whole))
		wantEqual(t, s.Terms.Election, economy.Election{Budget: 1000.5, Projects: []economy.Project{
			{Name: "7", Cost: 600}, {Name: "b2", Cost: 300}, {Name: "9", Cost: economy.WithdrawnCost},
		}})
		wantEqual(t, s.ProjectNotes, ProjectNotes{
			Titles: []string{`Swings; a "slide"`, `"Oak" trees`, ""}, Selected: []bool{true, false, false},
		})
		wantEqual(t, s.Counting, economy.Counting{MinScore: 2, OnUnaffordable: "stop", Completion: "add1", Increment: 1})
		wantEqual(t, []string{s.Name, s.Words.Currency, string(s.Terms.Outcome)}, []string{"city", "EUR", "greedy"})
		wantEqual(t, ballotsOf(s), cityBallots)
		wantEqual(t, s.Warnings, nil)
	}
	if _, err := parse("scenario.yaml", cityFile, counting(Whole)); err != nil {
		t.Errorf("under another name: %v", err)
	}
}

// election returns a file with the projects a, b and c, and one ballot.
func election(voteType, header, row string) string {
	return "META\nbudget;1\nrule;greedy\nnum_projects;3\nnum_votes;1\nvote_type;" + voteType +
		"\nPROJECTS\nproject_id;cost\na;1\nb;1\nc;1\nVOTES\nvoter_id;" + header + "\nv;" + row
}

func TestTheTypeOfVoteDecidesThePoints(t *testing.T) {
	for file, want := range map[string]string{
		election("choose-1", "vote", "b"):                        "v: b=1",
		election("approval", "vote;points", "a,b;5,6"):           "v: a=1 b=1",
		election("cumulative", "vote;points", "a,b,a,c;1,2,3,0"): "v: a=4 b=2",
		election("scoring", "points;vote", "2.5;c"):              "v: c=2.5",
		election("ordinal", "vote", "c,a,c,b"):                   "v: c=4 a=3 b=1",
		election("ordinal", "vote;points", "c,a;10,5"):           "v: c=10 a=5",
	} {
		s := mustParse(t, file, counting(Whole))
		wantEqual(t, ballotsOf(s), []string{want})
		wantEqual(t, s.ProjectNotes, ProjectNotes{})
	}
}

func TestTheRuleOfAPabulibFileSetsTheDefaults(t *testing.T) {
	for _, c := range []struct{ rule, want, warning string }{
		{"greedy", "greedy skip", ""},
		{"greedy-threshold", "greedy skip", ""},
		{"greedy-custom", "greedy stop", "rule greedy-custom is read as greedy-no-skip"},
		{"greedy-exclusive", "greedy skip", "rule greedy-exclusive is read as greedy"},
		{"equalshares/add1", "equal_shares skip", ""},
		{"equalshares/add1-comparison", "equal_shares skip", "a comparison with greedy, is ignored"},
		{"unknown", "greedy skip", "the file's rule is unknown"},
		{"lottery", "greedy skip", `city.pb:8: rule "lottery" is not one that we know`},
	} {
		s := mustParse(t, city("greedy-no-skip", c.rule), counting(Whole))
		wantEqual(t, fmt.Sprint(s.Terms.Outcome, " ", s.Counting.OnUnaffordable), c.want)
		if got := strings.Join(s.Warnings, "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%s: got the warnings %q, want %q", c.rule, got, c.warning)
		}
	}
}

func TestWarningsAboutAPabulibFile(t *testing.T) {
	for file, want := range map[string]string{
		city("currency;EUR", "budget_per_category;600,400"): `city.pb:10: "budget_per_category" is ignored`,
		city("currency;EUR", "default_score;1"):             "city.pb:10: default_score is ignored",
		city("currency;EUR", "scoring_fn;dowdall"):          "city.pb:10: scoring_fn is ignored",
		city("age", "weight"):                               "city.pb:17: the column weight is ignored",
		city("age", "points"):                               "city.pb:17: the column points is ignored",
		city("num_votes;4", ""):                             "city.pb:16: META has no num_votes",
		city("7,b2", "7"):                                   `city.pb:14: project "b2" has a stated score of 2, but its ballots add up to 1`,
		city("v4;", "v4;\xf3"):                              "city.pb: is not UTF-8",
	} {
		warnings := mustParse(t, file, counting(Whole)).Warnings
		if len(warnings) != 1 || !strings.Contains(warnings[0], want) || strings.Contains(warnings[0], personal) {
			t.Errorf("got %q, want one with %s", warnings, want)
		}
	}
}

var badPabulibFiles = []struct{ file, want string }{
	{"", "city.pb:1: the file ends without the section META"},
	{"budget: 5\n", "city.pb:1: a Pabulib file must begin with a line that has only the word META"},
	{"\ufeff" + city("v4;", "v4;\xf3"), "city.pb:21: the line is not UTF-8 text"},
	{city("VOTES\n", ""), "the file ends without the section VOTES"},
	{cityFile + cityFile, "city.pb:22: META begins a second time"},
	{city(";", ","), "city.pb:2: a line under META must be a key, a semicolon and a value"},
	{city("budget;1000.50", ""), "city.pb:1: budget is missing under META"},
	{city("1000.50", "lots"), `city.pb:6: budget must be a finite number (got "lots")`},
	{city("currency;EUR", "budget;5"), "city.pb:10: budget is given twice; the first is on line 6"},
	{city("approval", "veto"), "city.pb:7: vote_type must be one of"},
	{city("num_votes;4", "num_votes;5"), "city.pb:5: num_votes is 5, but VOTES has 4"},
	{city("num_votes;4", "num_votes;many"), "city.pb:5: num_votes must be a number"},
	{city("num_projects;3", "num_projects;2"), "city.pb:4: num_projects is 2, but PROJECTS has 3"},
	{city("9;999999999;0;;0\n", strings.Repeat("9;1;0;;0\n", 359)), "city.pb:373: PROJECTS has more than the limit of 360"},
	{city("7;600", "7;0"), `city.pb:13: project "7": cost must be positive`},
	{city("7;600", "7;"), `city.pb:13: project "7": cost must be a finite number`},
	{city("b2;300", "7;300"), `city.pb:14: project_id "7" is a duplicate; the first is on line 13`},
	{city("trees;2", "trees;maybe"), "city.pb:14: selected must be a number"},
	{city("voter_id;age;vote;sex\n", ""), "city.pb:17: the header of VOTES has no column voter_id"},
	{city("sex", "vote"), "city.pb:17: the header of VOTES has the column vote twice"},
	{city("approval", "cumulative"), "city.pb:17: the header of VOTES has no column points"},
	{city("7,b2", "7,8"), `city.pb:18: voter "v1": vote names "8", which is not a project_id`},
	{city("7,b2", `"7,b2`), `city.pb:18: voter "v1": vote has a stray quote`},
	{city("7,b2", "7,,b2"), "vote has a comma too many"},
	{city("v1;PERSONAL;", "v1;"), "city.pb:18: the header has 4 cells, but this row has 3"},
	{city("v1;", "v1;;"), "city.pb:18: the header has 4 cells, but this row has 5"},
	{city("v1;", ";"), "city.pb:18: voter_id is empty"},
	{city("v1;", strings.Repeat("v", 2000)+";"), "city.pb:18: name is longer than the limit"},
	{city("v4", "v1"), `city.pb:21: agent "v1": name is a duplicate; the first is at city.pb:18`},
	{election("cumulative", "vote;points", "a,b;1,-2"), `city.pb:14: voter "v": points must be 0 or more, and at most 1e+15 (got "-2")`},
	{election("cumulative", "vote;points", "a;NaN"), "points must be 0 or more"},
	{election("cumulative", "vote;points", "a,a;1e15,1e15"), "add up to more than"},
	{election("cumulative", "vote;points", "a,b;1"), "vote and points must be lists of the same length (got 2 and 1)"},
}

func TestBadPabulibFilesAreRefused(t *testing.T) {
	for _, c := range badPabulibFiles {
		_, err := parse("city.pb", c.file, counting(Whole))
		wantError(t, err, c.want)
		if err != nil && strings.Contains(err.Error(), personal) {
			t.Errorf("a personal cell is printed: %v", err)
		}
	}
}

func TestOverridesApplyToAPabulibFile(t *testing.T) {
	s := mustParse(t, cityFile, counting(Whole, "budget=5", "outcome=lindahl", "projects.b2.cost=4", "agents.1.loss=0.5"))
	wantEqual(t, []float64{s.Terms.Budget, s.Terms.Projects[1].Cost, agentsOf(s)[3].Loss}, []float64{5, 4, 0.5})
	wantEqual(t, s.Terms.Outcome, economy.Lindahl)
	wantEqual(t, ballotsOf(s), cityBallots)

	_, err := parse("city.pb", cityFile, counting(Whole, "projects.b2.name=oaks"))
	wantError(t, err, `city.pb:18: vote names "b2", which is not a project`)
}

func TestEachViewHoldsOnlyItsOwnBallots(t *testing.T) {
	public := mustParse(t, cityFile, counting(Public))
	wantEqual(t, ballotsOf(public), []string{"v1:", "v2:", "v3:", "v4:"})
	wantEqual(t, public.groups[0].ballots == nil, true)
	wantEqual(t, public.PrivateFields, []string{"supports"})

	o := counting(Private)
	o.Keep = func(i int, _ string) bool { return i%2 == 1 }
	shard := mustParse(t, cityFile, o)
	wantEqual(t, ballotsOf(shard), []string{cityBallots[1], cityBallots[3]})
	wantEqual(t, []int{shard.Total, shard.groups[0].ballots.list.Len()}, []int{4, 2})
	wantError(t, shard.Fault(1, "supports", "is wrong"), `city.pb:21: agent "v4": supports is wrong`)
}

func TestNoPersonalColumnIsShownOrPassedOn(t *testing.T) {
	var more strings.Builder
	for i := range 60 { // enough for each party to get a table
		fmt.Fprintf(&more, "w%d;PERSONAL;%s;PERSONAL\n", i, []string{"7", "", "b2,7"}[i%3])
	}
	for _, file := range []string{cityFile, city("num_votes;4", "num_votes;64") + more.String()} {
		s := mustParse(t, file, counting(Whole))
		checkSplit(t, s)
		var out strings.Builder
		s.WriteSummary(&out, true)
		for _, want := range []string{`"7" costs 600, a published winner: "Swings;`, `"9" is withdrawn`, "2 other columns ignored", "7; b2"} {
			if !strings.Contains(out.String(), want) {
				t.Errorf("the summary lacks %s:\n%s", want, &out)
			}
		}
		all := out.String() + writeParts(t, s.PlannerParts("p")) + writeParts(t, s.HostParts("h", 0, 1))
		if strings.Contains(all, personal) || strings.Contains(all, "sex") {
			t.Errorf("a personal column is in:\n%s", all)
		}
	}
}

func FuzzPabulib(f *testing.F) {
	f.Add(cityFile)
	f.Add(election("ordinal", "vote", "c,a,b"))
	for _, c := range badPabulibFiles {
		if len(c.file) < 1000 {
			f.Add(c.file)
		}
	}
	f.Fuzz(func(t *testing.T, file string) {
		s, err := parse("city.pb", file, counting(Whole))
		if err != nil {
			if message := err.Error(); !strings.HasPrefix(message, "city.pb:") {
				t.Errorf("the error has no place: %q", message)
			}
			return
		}
		for i, a := range agentsOf(s) {
			seen := map[string]bool{}
			for _, support := range a.Supports {
				isProject := slices.Contains(projectNames(s.Terms.Projects), support.Project)
				if !isProject || seen[support.Project] || support.Points == 0 || !countOfPoints.contains(support.Points) {
					t.Errorf("voter %d has %+v", i, a.Supports)
				}
				seen[support.Project] = true
			}
			if at, _ := s.Roster.Index(a.Name); a.Name == "" || at != i {
				t.Errorf("voter %d, %q, is found at %d", i, a.Name, at)
			}
		}
	})
}
