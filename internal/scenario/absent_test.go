package scenario

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

const (
	lift      = "options: [{name: lift, cost: 500}]\nagents:\n"
	liftTable = lift + "- file: t.csv\n"
)

func absentOf(s *Scenario) []int { return slices.Collect(s.Roster.Absent()) }

func TestEveryViewFindsTheSameAbsentMembers(t *testing.T) {
	for name, c := range map[string]struct{ yaml, csv string }{
		"entries": {lift + "- {name: a, absent: yes}\n- {name: b, benefit: 5, absent: false}\n- {name: c, count: 1, absent: true}", ""},
		"a column": {
			liftTable + "  columns: {absent: Away}", "name,Away,lift\na,x,\nb,,5\nc,TRUE,\n",
		},
		"blank rows":       {liftTable + "  blank_rows: absent", "name,lift\na,\nb,5\nc,\n"},
		"blank parameters": {liftTable + "  blank_rows: absent\n  benefit: a*x + b*x", "name,a,b,Phone\na,,,1\nb,5,6,2\nc,,,3\n"},
	} {
		for _, view := range []View{Whole, Public, Private} {
			t.Run(fmt.Sprint(name, view), func(t *testing.T) {
				s := mustLoad(t, c.yaml, c.csv, Options{View: view, ParametersOf: parametersOf})
				wantEqual(t, absentOf(s), []int{0, 2})
				wantEqual(t, s.Warnings, nil)
				for _, a := range agentsOf(s) {
					wantEqual(t, a.Preference.Statement != "", !a.Absent && view != Public)
				}
			})
		}
	}
}

func TestBadVotesAndAbsencesAreRefusedWithTheirPlace(t *testing.T) {
	const ada = "- {name: ada, benefit: 5}\n"
	for _, c := range []struct{ yaml, csv, want string }{
		{lift + "- {name: ada, benefit: 5, votes: -1}", "", `s.yaml:3: agent "ada": votes must be 0 or more`},
		{lift + "- {name: ada, benefit: 5, votes: 0}", "", "s.yaml:2: votes is 0 for every agent"},
		{"majority: 49%\n" + lift + ada, "", `s.yaml:1: majority must be from 1/2 to 1, such as 2/3 or 60% (got "49%")`},
		{"majority: 67\n" + lift + ada, "", "s.yaml:1: majority must be from 1/2 to 1"},
		{lift + ada + "- {name: bo, absent: true, benefit: 5}", "", `s.yaml:4: agent "bo": benefit states a preference, but`},
		{lift + ada + "- {name: bo, absent: maybe}", "", `s.yaml:4: agent "bo": absent must be true or false`},
		{lift + "- {name: bo, absent: true}", "", "s.yaml:2: every agent is absent"},
		{liftTable + "  blank_rows: absent", "name,lift\na,\nb,\n", "s.yaml:2: every agent is absent"},
		{liftTable + "  columns: {votes: Area}", "name,Area,lift\na,-2,5\n", `row 2, column B ("Area"): agent "a": votes must be 0 or more`},
		{liftTable + "  columns: {absent: Away}", "name,Away,lift\na,yes,5\n", `row 2, column C ("lift"): agent "a": column "lift" states a`},
		{liftTable + "  columns: {absent: Away}", "name,Away,lift\na,ill,\n", `row 2, column B ("Away"): agent "a": absent must be true`},
		{liftTable, "name,lift\na,\nb,5\n", "benefit is empty; if the member gave no answer, add `blank_rows: absent`"},
		{liftTable + "  blank_rows: skip", "name,lift\na,5\n", "s.yaml:4: table \"t.csv\": blank_rows must be error or absent"},
		{liftTable + "  blank_rows: absent\n  benefit: 5", "name\na\n", "blank_rows needs a column that holds the preference"},
	} {
		_, err := loadText(t, c.yaml, c.csv, whole)
		wantError(t, err, c.want)
	}
}

func TestColumnsOfVotesAndAbsencesAreReadOnlyIfChosen(t *testing.T) {
	s := mustLoad(t, liftTable, "name,lift,Votes,absent,Notes\na,5,3,yes,late\nb,7,4,no,\n", whole)
	wantEqual(t, s.Roster.Votes, nil)
	wantEqual(t, absentOf(s), nil)
	wantEqual(t, s.Warnings, []string{
		"s.yaml:3: table \"t.csv\": column \"Votes\" is ignored; to use it, add `columns: {votes: \"Votes\"}`",
		"s.yaml:3: table \"t.csv\": column \"absent\" is ignored; to use it, add `columns: {absent: \"absent\"}`",
	})
}

func TestAParameterOrAnOptionCalledVotesKeepsItsColumn(t *testing.T) {
	for _, yaml := range []string{
		"max_level: 9\nagents:\n- {file: t.csv, benefit: votes*x, columns: {votes: Worth}}",
		"options: [{name: votes, cost: 500}]\nagents:\n- {file: t.csv, columns: {votes: Worth}}",
	} {
		for _, view := range []View{Whole, Public} {
			s := mustLoad(t, yaml, "name,Worth\na,3\nb,5\n", Options{View: view, ParametersOf: parametersOf})
			wantEqual(t, s.Roster.Votes, nil)
			if view == Whole {
				wantEqual(t, agentsOf(s)[1].Preference.Values, []float64{5})
			}
		}
	}
}

func TestAnOverrideMakesAMemberAbsentDespiteItsPreference(t *testing.T) {
	s := mustLoad(t, lift+"- {name: a, benefit: 5}\n- {name: b, benefit: 6}", "", with("agents.b.absent=true"))
	wantEqual(t, absentOf(s), []int{1})
}

func TestVotesAndAbsencesSurviveSplittingAndData(t *testing.T) {
	csv := "name,Area,lift\n"
	for i := range 3 * maxListedAgents { // enough for a table of those present, and one of the absent
		csv += fmt.Sprintf("m%02d,%d.5,%s\n", i, i, []string{"7", ""}[i%2])
	}
	s := mustLoad(t, "majority: 2/3\n"+liftTable+"  blank_rows: absent\n  columns: {votes: Area}\n"+
		"- {name: crowd, count: 30, absent: true, votes: {uniform: [1, 2]}}", csv, whole)
	for _, part := range slices.Concat(s.PlannerParts("p"), s.HostParts("h", 0, 1)) {
		if err := os.WriteFile(part.Name, []byte(writeParts(t, []Part{part})), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	data := s.Data()
	for i := range s.Roster.Names.Len() {
		data.Members = append(data.Members, s.Member(i))
	}
	built, err := Build(data, whole)
	if err != nil {
		t.Fatal(err)
	}
	for _, other := range []*Scenario{built, mustRead(t, "p.yaml", Options{View: Public})} {
		wantEqual(t, other.Majority, 2.0/3)
		wantEqual(t, other.Roster.Votes, s.Roster.Votes)
		wantEqual(t, absentOf(other), absentOf(s))
	}
	host := mustRead(t, "h.yaml", Options{View: Private, ParametersOf: parametersOf})
	wantEqual(t, []int{host.Roster.Names.Len(), host.Roster.Present()}, []int{90, 30})
}

func TestAFaultInOneNumberUsesTheWordsThatWereTyped(t *testing.T) {
	s := mustLoad(t, "agents: [{name: a, demand: 5}]", "", whole)
	for field, reason := range map[string]string{"params.value": "5 is wrong", "demand": `"value" is wrong`} {
		if got := s.Fault(0, field, reason).Error(); !strings.HasSuffix(got, `agent "a": demand 5 is wrong`) {
			t.Errorf("got %s", got)
		}
	}
}
