package e2e_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"publicgood/internal/bus/bustest"
	"publicgood/internal/result"
)

func TestLettersAndAWarmGlowWorkWithThePartiesApart(t *testing.T) {
	t.Parallel()
	whole, parts := bustest.WriteFile(t, "gifts.yaml", `letters: {level: G, money: x}
cost: 2G
outcome: voluntary
agents:
- {name: ada, endowment: 50, utility: ln(x) + ln(G) + ln(t)}
- {name: bo, endowment: 50, utility: ln(x) + ln(G) + ln(t)}`), t.TempDir()
	start(t, "planner", "split", whole, "--out", parts).exit(0)
	// Bo's own file has the standard letters, and does not state the cost.
	bo := bustest.WriteFile(t, "gifts.yaml", "agents: [{name: bo, endowment: 50, utility: ln(y) + ln(x) + ln(t)}]")
	url := bustest.StartJetStream(t).URL()
	ada := start(t, "agentd", filepath.Join(parts, "agents", "ada.yaml"), "--nats", url)
	start(t, "agentd", bo, "--nats", url)

	r := start(t, "planner", "run", filepath.Join(parts, "planner.yaml"), "--nats", url, "--json", "--timeout", "1m").
		result(result.Converged)
	// Each gift t solves 1/(50 − t) = 1/(2t) + 1/t, so it is 30, and the two buy 30 units.
	if math.Abs(r.Level-30) > 1e-7 || !strings.Contains(strings.Join(r.Notes, ""), "other such equilibria") {
		t.Errorf("the level is %v, and the notes are %q", r.Level, r.Notes)
	}
	wantEqual(t, "the cost in the settings", r.Settings.Terms.Cost, "2x")
	wantEqual(t, "the letters in the settings", r.Settings.ByKey["letters"], any(map[string]any{"level": "G", "money": "x"}))
	if log := ada.stderr.String(); strings.Contains(log, "but the planner has") {
		t.Errorf("the host disagrees about the terms: %s", log)
	}
}
