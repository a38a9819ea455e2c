package simulate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/result"
)

func wantNear(t *testing.T, what string, got *float64, want float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is missing, want %v", what, want)
	} else if !(math.Abs(*got-want) <= 1e-7*max(math.Abs(want), 1)) {
		t.Errorf("%s is %v, want %v", what, *got, want)
	}
}

const lighthouse = `unit_cost: 100
agents:
- {name: bo, marginal_benefit: 40 - x}
- {name: ada, marginal_benefit: 90 - x, claims: {marginal_benefit: 80 - x}}
`

func TestALieIsSetAgainstTheHonestRun(t *testing.T) {
	for outcome, want := range map[string]struct{ gained, others, surplus float64 }{
		"lindahl": {37.5, -62.5, 200},
		"clarke":  {-25, 225, -150},
	} {
		for _, hosts := range []int{1, 2} {
			r := converge(t, partiesOf(t, lighthouse+"outcome: "+outcome, hosts), Surplus)
			if r.Lie == nil || r.Lie.Count != 1 || r.Lie.Liars[0].Name != "ada" {
				t.Fatalf("%s: the lie is %+v", outcome, r.Lie)
			}
			wantNear(t, "the honest level", &r.Lie.HonestLevel, 15)
			wantNear(t, "what ada gained", r.Lie.Liars[0].Gained, want.gained)
			wantNear(t, "what the liars gained", r.Lie.Gained, want.gained)
			wantNear(t, "what the others gained", r.Lie.Others, want.others)
			wantNear(t, "the surplus", r.Surplus, want.surplus)
		}
	}
}

func TestALieWithoutAnHonestAnswerIsANote(t *testing.T) {
	r := converge(t, partiesOf(t, "agents: [{name: a, marginal_benefit: 2, claims: {marginal_benefit: 2 - x}}]", 0), Gains)
	if r.Lie != nil || !strings.Contains(strings.Join(r.Notes, ""), "the honest run ended as failed") {
		t.Errorf("the lie is %+v, and the notes are %q", r.Lie, r.Notes)
	}
	wantNear(t, "the true gain", r.Agents.At(0).Gain, 1)
}

func TestOneGainThatIsNotFiniteLeavesNoSurplus(t *testing.T) {
	const text = "outcome: lindahl\nagents: [{name: a, demand: 4/p}, {name: b, demand: 1 - p}]"
	for _, detail := range []Detail{Surplus, Gains} {
		r := converge(t, partiesOf(t, text, 0), detail)
		if r.Surplus != nil || r.Agents.At(0).Gain != nil {
			t.Errorf("got %+v and %+v", r.Allocation, r.Agents)
		}
		if detail == Gains {
			wantNear(t, "b's gain", r.Agents.At(1).Gain, 0.5)
		}
	}
}

func TestADroppedAgentHasNoPartInTheGains(t *testing.T) {
	parties := partiesOf(t, lighthouse+"- {name: cy, marginal_benefit: 20 - x}", 0)
	r := &result.Result{
		Status: result.NotConverged, Allocation: &result.Allocation{Level: 10},
		Agents: result.AgentsOf(result.Agent{Name: "bo", Contribution: 300}, result.Agent{Name: "cy", Contribution: 100, Tax: new(20.0)}),
	}
	new(Runner).appraise(t.Context(), parties, r, Curves)
	wantNear(t, "cy's gain", r.Agents.At(1).Gain, 30)
	wantNear(t, "the surplus", r.Surplus, 80)
	wantNear(t, "the sum of the curves", &r.Curves.Sum[slices.Index(r.Curves.Levels, 10)], 40)
	if members := r.Curves.Members; len(members) != 2 || members[1].Name != "cy" {
		t.Errorf("the curves are %+v", members)
	}
}

func TestCurves(t *testing.T) {
	const line = "agents: [{name: a, count: %d, marginal_benefit: 10 - x}]\n"
	for _, c := range []struct {
		settings     string
		agents       int
		points, most float64
	}{
		{"unit_cost: 12", 2, 100, 8},
		{"unit_cost: 12\nmax_level: 5", 2, 100, 5},
		{"unit_cost: 30", 2, 100, 16},                    // nothing is bought
		{"unit_cost: 9\noutcome: voluntary", 2, 100, 16}, // 1 is bought, and the lines cross at 5.5
		{"unit_cost: 16\nlevels: whole", 2, 5, 5},
		{"unit_cost: 600000", 100_000, 20, 8},
	} {
		parties := partiesOf(t, fmt.Sprintf(line, c.agents)+c.settings, 0)
		r := converge(t, parties, Curves)
		levels := r.Curves.Levels
		if extra := float64(len(levels)) - c.points; extra < 0 || extra > 1 || r.Level > 0 && !slices.Contains(levels, r.Level) {
			t.Errorf("%+v: the levels are %v, around %v", c, levels, r.Level)
		}
		wantNear(t, "the last level", &levels[len(levels)-1], c.most)
		for i, x := range levels {
			if parties.Problem.Terms.Whole() {
				x -= 0.5
			}
			wantNear(t, "the sum", new(r.Curves.Sum[i]/float64(c.agents)), 10-x)
			for _, member := range r.Curves.Members {
				wantNear(t, member.Name, &member.Values[i], 10-x)
			}
		}
		if own := len(r.Curves.Members) == c.agents; own != (c.agents <= result.OwnCurves) {
			t.Errorf("%+v: %d members have curves", c, len(r.Curves.Members))
		}
	}
}

func TestOptionsHaveTheirBenefitsAsCurves(t *testing.T) {
	r := converge(t, partiesOf(t, `options: [{name: tin, cost: 4}, {name: slate, cost: 9}]
agents: [{name: a, benefit: {tin: 3, slate: 4}}, {name: b, benefit: {slate: 1, tin: 2}}]`, 0), Curves)
	if !slices.Equal(r.Curves.Levels, []float64{1, 2}) || !slices.Equal(r.Curves.Sum, []float64{5, 5}) || !slices.Equal(r.Curves.Members[1].Values, []float64{2, 1}) {
		t.Errorf("got %+v", r.Curves)
	}
}
