//go:build linux

package e2e_test

import "testing"

// countUnderEachRule counts an election under the three rules, and adds each one's figures and its ratios to greedy.
// It returns what each command took, by outcome.
func countUnderEachRule(b *testing.B, file string, s samples) map[string]cost {
	costs := map[string]cost{}
	for _, outcome := range []string{"greedy", "equal_shares", "lindahl"} {
		whole := measure(b, 0, "planner", "simulate", file, "--json", "--summary", "--timeout", "10m", "--outcome", outcome)
		costs[outcome] = whole
		s.add(outcome+"-s", whole.seconds)
		s.add(outcome+"-MB", whole.megabytes)
		s.add(outcome+"-rounds", float64(whole.result(b).Rounds))
		if outcome != "greedy" {
			s.add(outcome+"/greedy", whole.seconds/costs["greedy"].seconds)
			s.add(outcome+"/greedy-cpu", whole.cpu/costs["greedy"].cpu)
		}
	}
	return costs
}

// The numbers of ballots and of projects in the election of Warsaw's district Praga-Południe in 2020.
const districtVoters, districtProjects = 14_897, 134

func BenchmarkADistrictsElection(b *testing.B) {
	file, s := generatedElection(b, districtVoters, districtProjects), samples{}
	for b.Loop() {
		countUnderEachRule(b, file, s)
	}
	s.report(b)
}

// BenchmarkAMillionVoters also counts a tenth as many, to show how time and memory grow with the ballots.
func BenchmarkAMillionVoters(b *testing.B) {
	tenth, all := generatedElection(b, 100_000, districtProjects), generatedElection(b, 1_000_000, districtProjects)
	s := samples{}
	for b.Loop() {
		small := countUnderEachRule(b, tenth, samples{})
		for outcome, large := range countUnderEachRule(b, all, s) {
			s.add(outcome+"-times-more-cpu", large.cpu/small[outcome].cpu)
			s.add(outcome+"-times-more-MB", large.megabytes/small[outcome].megabytes)
		}
	}
	s.report(b)
}
