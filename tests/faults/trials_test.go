package faults_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/agent"
	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule"
	"publicgood/internal/scenario"
)

// Like agents, these leave one of ada's figures open.
const (
	smoothBenefits = `
agents:
  - {name: ada, marginal_benefit: a - x, params: {a: %v}}
  - {name: bo, marginal_benefit: 90 - 2*x}
  - {name: cy, demand: 100 - p}
  - {name: di, benefit: 200*sqrt(x)}
  - {name: ed, marginal_benefit: 70 - x}
`
	listedBenefits = `
agents:
  - {name: ada, marginal_benefit: [%v, 60, 31, 5]}
  - {name: bo, marginal_benefit: [90, 70, 20]}
  - {name: cy, benefit: [50, 95, 135, 150]}
  - {name: di, marginal_benefit: [45, 33, 2]}
  - {name: ed, marginal_benefit: [30, 10, 4]}
`
	valuedOptions = `
options: [{name: park, cost: 100}, {name: pool, cost: 200}]
agents:
  - {name: ada, benefit: {park: 40, pool: %v}}
  - {name: bo, benefit: {park: 70, pool: 15}}
  - {name: cy, benefit: {park: 10, pool: 85}}
  - {name: di, benefit: {park: 55, pool: 20}}
  - {name: ed, benefit: {park: 5, pool: 70}}
`
	ballots = `
budget: 100
increment: 4
projects: [{name: park, cost: 60}, {name: pool, cost: 45}, {name: path, cost: 30}, {name: bench, cost: 10}]
agents:
  - {name: ada, supports: {park: %v, bench: 150}}
  - {name: bo, supports: {park: 100, pool: 90}}
  - {name: cy, supports: {pool: 150, path: 40}}
  - {name: di, supports: {path: 100, park: 10}}
  - {name: ed, supports: {park: 20, bench: 30}}
`
	players = `
method: play
unit_cost: 10
agents:
  - {name: ada, benefit: a*ln(1 + x), params: {a: %v}}
  - {name: bo, benefit: 60*ln(1 + x), starts: 3}
  - {name: cy, plays: (own + others)/2, starts: 5}
  - {name: di, plays: 2 + noise/4}
  - {name: ed, plays: period/4}
`
)

// problem is a scenario without its barrier, and with one of ada's figures left open.
type problem struct{ name, text string }

// problems has every rule with every kind of member and good that it searches in a way of its own.
func problems() (all []problem) {
	add := func(name, text string, outcomes ...string) {
		for _, outcome := range outcomes {
			all = append(all, problem{name + " under " + outcome, "outcome: " + outcome + "\n" + text})
		}
	}
	const capped = "max_level: 400\nmin_contribution: 0"
	everyRule := rule.OutcomesOf(economy.Bracket)
	add("utilities", capped+agents, "welfare", "lindahl", "voluntary", "vote")
	add("the paper's method", "method: subgradient\nmax_rounds: 6\n"+capped+agents, "welfare")
	add("a rising cost", "marginal_cost: 40 + 2*x\nmax_level: 40"+smoothBenefits, everyRule...)
	add("whole units", "levels: whole\nunit_cost: 55"+listedBenefits, everyRule...)
	add("options", valuedOptions, everyRule...)
	add("units that cost too much", "levels: whole\nunit_cost: 500"+listedBenefits, everyRule...)
	add("ballots", ballots, rule.OutcomesOf(economy.Count)...)
	add("a game", "periods: 4"+players, "voluntary", "vote")
	add("a game", "periods: 4\npenalty: 5"+players, "groves_ledyard")
	return all
}

// trial is one kind of run, with ada's preferences as they start and as they may become.
type trial struct {
	name      string
	scenarios [2]*scenario.Scenario
	grouping  [][]int

	// These save time from seed to seed.
	groups [2][]*agent.Group
	known  map[string]*result.Result
}

func trials(t *testing.T) (all []*trial) {
	for _, p := range problems() {
		for _, policy := range []string{"stop", "drop"} {
			tr := trial{name: p.name + ", " + policy}
			for version, figure := range []float64{120, 170} {
				const settings = "name: town\ntolerance: 1e-4\nbarrier: {join_timeout: 20s, timeout: 3s, on_timeout: %s}\n"
				tr.scenarios[version] = load(t, fmt.Sprintf(settings+p.text, policy, figure))
			}
			// A seed's cost grows with the hosts, and most faults need only two.
			for _, grouping := range [][][]int{apart, pairs, halves, halves, halves} {
				all = append(all, tr.among(t, grouping))
			}
		}
	}
	return slices.DeleteFunc(all, func(tr *trial) bool { return !strings.Contains(tr.name, *onlyTrials) })
}

func (tr trial) among(t *testing.T, grouping [][]int) *trial {
	tr.grouping, tr.known = grouping, map[string]*result.Result{}
	for version, s := range tr.scenarios {
		for _, members := range grouping {
			tr.groups[version] = append(tr.groups[version], gather(t, s, members))
		}
	}
	return &tr
}

func (tr *trial) faultFree(t *testing.T, version int, dropped []string) *result.Result {
	key := fmt.Sprint(version, dropped)
	if tr.known[key] == nil {
		tr.known[key] = faultFree(t, tr.scenarios[version], tr.grouping, dropped...)
	}
	return tr.known[key]
}
