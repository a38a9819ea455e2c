package ruletest

import (
	"encoding/json"
	"flag"
	"os"
	"strings"
	"testing"
)

var rewrite = flag.Bool("rewrite", false, "write the golden checkpoints that are missing")

// KnownAnswer is a group with the solution that its rule must find.
type KnownAnswer struct {
	Group
	Level        float64
	Bills, Taxes []float64
	Binding      string // the keys that bind, joined by commas
}

// CheckKnownAnswers solves each group, and compares its solution with the known one.
func CheckKnownAnswers(t *testing.T, cases map[string]KnownAnswer) {
	t.Helper()
	for name, c := range cases {
		out := c.Solve(t)
		if !out.Converged || !Near(out.Level, c.Level, Tolerance) || !allNear(out.Contributions, c.Bills) ||
			!allNear(out.Taxes, c.Taxes) || strings.Join(out.Binding, ",") != c.Binding {
			t.Errorf("%s: %+v", name, out)
		}
	}
}

// CheckResuming restores each group's search from its checkpoint after every
// round, and checks that the restored search shows the same as the original, bit for bit.
func CheckResuming(t *testing.T, cases map[string]KnownAnswer) {
	t.Helper()
	for name, c := range cases {
		p, respond := c.Pose(t)
		s := Start(p)
		for !s.Done() {
			if err := s.Observe(respond(s.Next().Question), true); err != nil {
				t.Fatal(err)
			}
			restored := Restore(t, p, s.State())
			if got, want := Snapshot(restored), Snapshot(s); got != want {
				t.Fatalf("%s:\n got %s\nwant %s", name, got, want)
			}
			restored.Close()
		}
	}
}

// CheckStoredScript checks that a golden checkpoint of format 2 leads to the known bills, and that another
// problem refuses it. Those files never change, and every later release must open them.
func CheckStoredScript(t *testing.T, c KnownAnswer, path string) {
	t.Helper()
	p, respond := c.Pose(t)
	if _, err := os.Stat(path); err != nil && *rewrite {
		s := Start(p)
		_ = s.Observe(respond(s.Next().Question), true)
		encoded, _ := json.Marshal(s.State())
		_ = os.WriteFile(path, encoded, 0o666)
	}
	s := Restore(t, p, ReadState(t, path))
	for !s.Done() {
		if err := s.Observe(respond(s.Next().Question), true); err != nil {
			t.Fatal(err)
		}
	}
	if out := s.Solution(); !out.Converged || !allNear(out.Contributions, c.Bills) || !allNear(out.Taxes, c.Taxes) {
		t.Errorf("%s: %+v", path, out)
	}
	p.Terms.UnitCost++
	if _, err := p.Start(ReadState(t, path)); err == nil {
		t.Errorf("%s: the state of another problem is accepted", path)
	}
}

// NoAnswer is a group for which its rule must not converge.
type NoAnswer struct {
	Group
	Failed bool   // the problem as stated has no answer
	Advice string // a part of the advice
}

// CheckNoAnswers checks that no group's search converges, and that each gives the expected reason.
func CheckNoAnswers(t *testing.T, cases map[string]NoAnswer) {
	t.Helper()
	for name, c := range cases {
		if out := c.Solve(t); out.Converged || out.Failed != c.Failed || !strings.Contains(out.Advice, c.Advice) {
			t.Errorf("%s: %+v", name, out.Solution)
		}
	}
}
