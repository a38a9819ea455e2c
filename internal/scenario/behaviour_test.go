package scenario

import (
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
	"publicgood/internal/rule"
)

func playing(view View, settings ...string) Options {
	return Options{View: view, Set: settings, ParametersOf: parametersOf, Procedures: rule.Procedures()}
}

const gameHead = "method: play\noutcome: voluntary\nagents:\n"

func behavioursIn(s *Scenario) (lines []string) {
	for _, a := range agentsOf(s) {
		lines = append(lines, describeBehaviour(&a))
	}
	return lines
}

func TestATableGivesBehavioursOnlyToAGame(t *testing.T) {
	const (
		entry = "- {file: t.csv, plays: 2, params: {rate: 0.5}, columns: {starts: First}}"
		table = "name,marginal_benefit,plays,First,k\nada,1,rate*k*own,4,3\nbo,1,1; 2,,\ncy,1,,w/2,\n"
	)
	game := mustLoad(t, gameHead+entry, table, playing(Whole))
	wantEqual(t, behavioursIn(game), []string{"plays rate*k*own, with rate=0.5 k=3; starts 4", "plays [1, 2]", "plays 2; starts w/2"})
	wantEqual(t, game.Records().GameFault == nil, true)

	solved := mustLoad(t, gameHead+entry, table, playing(Whole, "method=bracket"))
	wantEqual(t, behavioursIn(solved), []string{"plays 2", "plays 2", "plays 2"})
	wantEqual(t, solved.Terms.Game, economy.Game{})
	wantError(t, solved.Records().GameFault, "is read only under `method: play`")
}

func TestAReleasedTableMayHaveAParameterCalledPlays(t *testing.T) {
	options := playing(Whole)
	options.ParametersOf = func(economy.Statement, string, formula.Letters) ([]string, error) { return []string{"plays"}, nil }
	s := mustLoad(t, gameHead+"- {file: t.csv, benefit: plays*x}", "name,plays\nada,3\n", options)
	wantEqual(t, described(s)[0], described(mustLoad(t, gameHead+"- {name: ada, benefit: plays*x, params: {plays: 3}}", "", options))[0])
	wantEqual(t, behavioursIn(s), []string{""})
}

func TestARowWithoutMovesOrAPreference(t *testing.T) {
	const table = "name,plays\nada,3\nbo,\ncy,1\n"
	_, err := loadText(t, gameHead+"- {file: t.csv}", table, playing(Whole))
	wantError(t, err, `agent "bo": plays is empty, and its default, best, needs a preference; if the member gave no answer`)
	for _, view := range []View{Whole, Public} {
		wantEqual(t, absentOf(mustLoad(t, gameHead+"- {file: t.csv, blank_rows: absent}", table, playing(view))), []int{1})
	}
}

func TestBehavioursStayWithTheirHostsAndSurviveAsData(t *testing.T) {
	s := mustLoad(t, gameHead+`
- {name: ada, benefit: a*x, plays: a*k*own, starts: k, params: {a: 2, k: {uniform: [1, 2]}}}
- {name: bo, plays: [3, 1]}
- {name: cy, plays: person, endowment: 20}`, "", playing(Whole))
	public := writeParts(t, s.PlannerParts("planner"))
	if slices.ContainsFunc(behaviourKeys, func(key string) bool { return strings.Contains(public, key) }) {
		t.Errorf("the planner's file has behaviours:\n%s", public)
	}
	host := mustLoad(t, writeParts(t, s.HostParts("host", 0, 1)), "", Options{View: Private, ParametersOf: parametersOf})
	wantEqual(t, agentsOf(host), agentsOf(s))
	wantEqual(t, host.Records().IsGame, true)

	data := s.Data()
	for i := range s.Roster.Names.Len() {
		data.Members = append(data.Members, s.Member(i))
	}
	wantEqual(t, agentsOf(mustBuild(t, data, playing(Whole))), agentsOf(s))
}
