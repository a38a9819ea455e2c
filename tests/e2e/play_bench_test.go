//go:build linux

package e2e_test

import (
	"fmt"
	"testing"
)

// BenchmarkAMillionLearners compares ten periods of play with solving for the equilibrium of the same members.
// Forty periods show that memory does not grow with them.
func BenchmarkAMillionLearners(b *testing.B) {
	file, s := residents(b, 1_000_000), samples{}
	simulate := func(method string, periods int) cost {
		return measure(b, 0, "planner", "simulate", file, "--json", "--summary", "--outcome", "voluntary", "--method", method,
			"--set", fmt.Sprint("periods=", periods), "--set", "agents.resident.plays=own + rate*(best - own)",
			"--set", "agents.resident.params.rate={uniform: [0.1, 0.5]}")
	}
	for b.Loop() {
		solved, played, long := simulate("bracket", 10), simulate("play", 10), simulate("play", 40)
		s.add("solved-s", solved.seconds)
		s.add("played-s", played.seconds)
		s.add("times-longer", played.seconds/solved.seconds)
		s.add("times-more-cpu", played.cpu/solved.cpu)
		s.add("10-periods-MB", played.megabytes)
		s.add("40-periods-MB", long.megabytes)
	}
	s.report(b)
}
