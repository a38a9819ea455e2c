package ask

import (
	"testing"
	"time"
)

const roof = "outcome: lindahl\ncurrency: EUR\noptions: [{name: patch, cost: 90}]\n"

func TestWhoIsAPerson(t *testing.T) {
	const game = "method: play\noutcome: voluntary\n"
	const election = "budget: 5\nprojects: [{name: trees, cost: 5}]\n"
	for _, c := range []struct {
		scenario, table string
		room            bool
		people          []string
		simulated       int
	}{
		{scenario: roof + "agents: [{name: ada}, {name: flat, count: 2}]", people: []string{"ada", "flat-1", "flat-2"}},
		{scenario: roof + "agents: [{name: ada, benefit: 5}, {name: bo}, {name: cy, absent: true}]", people: []string{"bo", "cy"}, simulated: 1},
		{scenario: roof + "agents: [{name: ada, plays: person}, {name: bo, benefit: 5, plays: person}]", people: []string{"ada", "bo"}},
		{scenario: roof + "agents: [{file: t.csv}]", table: "name,email,plays\nada,a@example.org,tennis\n", people: []string{"ada"}},
		{scenario: "outcome: vote\nagents: [{file: t.csv}, {name: bo, demand: 9 - p}]", table: "name\nada\n", people: []string{"ada"}, simulated: 1},
		{scenario: roof + "agents: [{file: t.csv, blank_rows: absent}]", table: "name,patch\nada,5\nbo,\n", people: []string{"bo"}, simulated: 1},
		{scenario: game + "agents: [{name: ada, endowment: 9}, {name: bo, plays: 0}, {name: cy}]", people: []string{"ada", "cy"}, simulated: 1},
		{scenario: game + "agents: [{file: t.csv}]", table: "name,endowment\nada,9\n", people: []string{"ada"}},
		{scenario: election + "agents: [{file: t.csv}]", table: "name\nada\n", people: []string{"ada"}},
		{scenario: roof, room: true},
		{scenario: election, room: true},
		{scenario: roof + "agents: []", room: true},
		{scenario: roof + "agents: [{name: template, plays: person}, {name: ada}]", room: true, people: []string{"ada"}},
	} {
		m := prepare(t, PlanOptions{Room: c.room})
		m.write("t.csv", c.table)
		if err := m.startWith(c.scenario); err != nil {
			t.Errorf("%s: %v", c.scenario, err)
			continue
		}
		wantEqual(t, c.scenario, m.names(), c.people)
		wantEqual(t, c.scenario, m.Status().Simulated, c.simulated)
	}
}

func TestScenariosThatAreRefusedBeforeAnybodyIsAsked(t *testing.T) {
	for scenario, want := range map[string]string{
		roof: "list at least one agent, or pass --room",
		roof + "agents: [{name: ada, benefit: 5}]":                                                    "nobody to ask",
		roof + "agents: [{name: ada}, {name: bo, benefit: {pach: 5}}]":                                `s.yaml:4: agent "bo": benefit has a value for "pach"`,
		roof + "agents: [{name: ada}, {name: bo, plays: 0}]":                                          `agent "bo": the preference is missing`,
		roof + "agents: [{file: t.csv}]":                                                              `agent "bo": benefit is empty`,
		roof + "agents: [{name: member, count: 10001}]":                                               "at most 10000",
		"outcome: vote\nfixed_cost: 5\nagents: [{name: ada}]":                                         "a fixed cost",
		"outcome: lindahl\nagents: [{name: ada}]":                                                     "set max_level",
		"outcome: groves_ledyard\npenalty: 1\nagents: [{name: ada}]":                                  "three",
		"method: play\noutcome: voluntary\nperiods: 10000\nagents: [{name: student, count: 11}]":      "at most 10 members",
		"max_level: 4\nagents: [{name: ada}, {name: bo, benefit: sqrt(x), claims: {benefit: 0.5*x}}]": "claims cannot be used",
	} {
		m := prepare(t, PlanOptions{})
		m.write("t.csv", "name,patch\nada,5\nbo,\n")
		wantError(t, m.startWith(scenario), want)
	}
}

func TestReadDeadline(t *testing.T) {
	now := time.Date(2027, 3, 1, 9, 0, 0, 0, time.FixedZone("", 3600))
	for given, want := range map[string]string{
		"2027-03-31 18:00":          "2027-03-31 17:00:00",
		"2027-03-31T18:00:30":       "2027-03-31 17:00:30",
		"2027-03-31T18:00:00.5Z":    "2027-03-31 18:00:00",
		"2027-03-31T18:00:00-04:00": "2027-03-31 22:00:00",
		"2027-03-31":                "2027-03-31 22:59:59",
		"7d":                        "2027-03-08 08:00:00",
	} {
		deadline, err := ReadDeadline(given, now)
		must(t, err)
		wantEqual(t, given, deadline.At.UTC().Format(time.DateTime), want)
	}
	for _, given := range []string{"03/04/2027", "2027-02-30", "-1h", "7"} {
		_, err := ReadDeadline(given, now)
		wantError(t, err, "must be a time such as")
	}
}
