package vote

import (
	"slices"
	"strings"
)

// describeDeadlock returns the advice of a vote in which every candidate is beaten by another. It names a cycle among
// the options in contention, because removing any other option would change nothing.
func (t tournament) describeDeadlock(candidates []int) string {
	contenders := t.contenders(candidates)
	cycle := t.cycleAmong(contenders)
	var defeats, names []string
	for i, option := range cycle {
		defeats = append(defeats, t.name(option)+" beats "+t.name(cycle[(i+1)%len(cycle)]))
	}
	for _, option := range contenders {
		names = append(names, t.name(option))
	}
	advice := "each option loses a vote to another"
	if len(candidates) < len(t.prefer) {
		advice = "each option that has the required majority loses a vote to another"
	}
	advice += ": in this cycle, " + strings.Join(defeats, ", ")
	if len(contenders) > len(cycle) {
		advice += "; those in contention are " + strings.Join(names, ", ")
	}
	return advice + "; remove an option among these, or choose another outcome"
}

// contenders returns the candidates that are in contention, which are known as the Schwartz set. A candidate is
// one of them unless a chain of victories leads from some rival to it, and no such chain leads back.
func (t tournament) contenders(candidates []int) []int {
	leads := make([][]bool, len(t.prefer)) // leads[a][b] says that a chain of victories leads from a to b
	for _, a := range candidates {
		leads[a] = make([]bool, len(t.prefer))
		for _, b := range candidates {
			leads[a][b] = t.beats(a, b)
		}
	}
	for _, via := range candidates { // Warshall's algorithm
		for _, a := range candidates {
			for _, b := range candidates {
				leads[a][b] = leads[a][b] || leads[a][via] && leads[via][b]
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(candidates), func(option int) bool {
		return slices.ContainsFunc(candidates, func(rival int) bool { return leads[rival][option] && !leads[option][rival] })
	})
}

// cycleAmong returns options of which each beats the next, and the last beats the first (a Condorcet cycle).
// Each of the given options must be beaten by another of them. Going from loser to winner then leads into a cycle.
func (t tournament) cycleAmong(options []int) []int {
	var path []int
	loser := options[0]
	for !slices.Contains(path, loser) {
		path = append(path, loser)
		loser = options[slices.IndexFunc(options, func(rival int) bool { return t.beats(rival, loser) })]
	}
	cycle := path[slices.Index(path, loser):]
	slices.Reverse(cycle[1:])
	return cycle
}
