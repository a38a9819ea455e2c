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

func TestALieIsMeasuredAtTheHonestLevel(t *testing.T) {
	// Honestly the member buys 50 and keeps 50. By its claim it buys 50/3 and keeps 250/3, which is as good as
	// keeping 250/9 at the level 50.
	for _, truth := range []string{"cobb-douglas, params: {a: 0.5, b: 0.5}", "log, params: {a: 1, b: 1}", "x*y", "ln(x) + ln(y)"} {
		text := "outcome: lindahl\nagents: [{name: a, endowment: 100, claims: {utility: x^0.1*y^0.5}, utility: " + truth + "}]"
		r := converge(t, partiesOf(t, text, 0), Surplus)
		wantNear(t, truth+": what the liars gained", r.Lie.Gained, 250.0/9-50)
		wantNear(t, truth+": what a gained", r.Agents.At(0).LieGained, 250.0/9-50)
	}
}

func TestEveryLiarHasItsOwnFigure(t *testing.T) {
	r := converge(t, partiesOf(t, `outcome: lindahl
unit_cost: 130
agents:
- {name: honest, marginal_benefit: 20 - x}
- {name: liar, count: 12, marginal_benefit: 20 - x, claims: {marginal_benefit: 13.5 - x}}`, 0), Surplus)
	// Honestly each pays 10 a unit for 10 units, and gains 50. The lies buy 4 units, at 9.5 a unit for a liar.
	for row, a := range r.Agents.All() {
		if row > 0 {
			wantNear(t, a.Name, a.LieGained, 72-38-50)
		} else if a.LieGained != nil {
			t.Errorf("the honest member gained %v by lying", *a.LieGained)
		}
	}
}

func TestEquivalentGains(t *testing.T) {
	const reference, level, paid = 36, 9, 19
	for preference, want := range map[string]float64{
		"marginal_benefit: 5":                         45 - paid,
		"utility: 5*x + y":                            45 - paid,
		"utility: quadratic, params: {a: 5, b: 0}":    45 - paid,
		"utility: cobb-douglas, params: {a: 1, b: 1}": 81 * 9.0 / 36,
		"utility: log, params: {a: 1, b: 2}":          81 * 3.0 / 6,
		"utility: log, params: {a: 0, b: 2}":          -paid,
		"utility: ces, params: {a: 1, b: 1, r: -1}":   1 / (1.0/9 + 1.0/81 - 1.0/36),
		"utility: ces, params: {a: 1, b: 1, r: 0.5}":  6*6 - 4*4,
		"utility: ces, params: {a: 2, b: 1, r: 0.5}":  15*15 - 100, // 36 units are worth more than 100
		"utility: 2*sqrt(x) + sqrt(y)":                15*15 - 100,
		"utility: ln(y) - x":                          81*math.Exp(-9) - 100, // 36 units do more harm than 100
		"utility: ln(x - 4) + ln(y - 17)":             64 * 5.0 / 32,
		"utility: 'min(x, y)'":                        9,
		"utility: ln(x) + y":                          math.NaN(), // no sum makes up for level 0
		"utility: 20*ln(x) + sqrt(y)":                 math.NaN(), // 36 units are better at any payment
	} {
		parties := partiesOf(t, "outcome: lindahl\nagents: [{name: a, endowment: 100, "+preference+"}]", 0)
		r := &result.Result{
			Allocation: &result.Allocation{Level: level}, Agents: result.AgentsOf(result.Agent{Name: "a", Contribution: paid}),
		}
		parties.addEquivalentGains(r, reference)
		if !math.IsNaN(want) {
			wantNear(t, preference, r.EquivalentSurplus, want)
		} else if r.EquivalentSurplus != nil {
			t.Errorf("%s: got %v, want no figure", preference, *r.EquivalentSurplus)
		}
	}
}

func TestAGainBeyondAllMoneyIsLeftOut(t *testing.T) {
	parties := partiesOf(t, "max_level: 400\nagents: [{name: a, endowment: 25, utility: ln(y) - x}]", 0)
	for level, known := range map[float64]bool{20: true, 320: false} {
		if gain, finite := parties.groups[0].Preferences.Gain(0, parties.Problem.Terms, level, 0); finite != known {
			t.Errorf("at level %v the gain is %v", level, gain)
		}
	}
}
