package audit_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/solve/audit"
	"publicgood/internal/ruletest"
)

// separable is an agent with U = v(x) + ln y and an endowment of 100.
func separable(v func(x float64) (value, slope float64)) ruletest.Model {
	return func(q economy.WelfareQuote, floor float64) economy.WelfareAnswer {
		y := min(1/q.Price, 100-floor)
		value, slope := v(q.Level)
		return economy.WelfareAnswer{Contribution: 100 - y, Marginal: slope, Welfare: value + math.Log(y)}
	}
}

var logAgent = separable(func(x float64) (float64, float64) { return math.Log(x), 1 / x })

func TestImpossibleAnswersAreContradictions(t *testing.T) {
	spoilt := func(spoil func(*economy.WelfareAnswer)) ruletest.Model {
		return func(q economy.WelfareQuote, floor float64) economy.WelfareAnswer {
			a := logAgent(q, floor)
			spoil(&a)
			return a
		}
	}
	for name, answer := range map[string]ruletest.Model{
		"convex":   separable(func(x float64) (float64, float64) { return x * x / 1000, x / 500 }),
		"S-shaped": separable(func(x float64) (float64, float64) { return x * x / (400 + x*x), 800 * x / (400 + x*x) / (400 + x*x) }),
		"wavy":     separable(func(x float64) (float64, float64) { return math.Log(x) + math.Sin(x/3), 1/x + math.Cos(x/3)/3 }),
		"a step in value": separable(func(x float64) (float64, float64) {
			return math.Log(x) + 3*math.Floor(x/80), 1 / x
		}),
		"pays less at a higher price": spoilt(func(a *economy.WelfareAnswer) { a.Contribution = 100 - a.Contribution }),
		"overstates its slope":        spoilt(func(a *economy.WelfareAnswer) { a.Marginal *= 2 }),
	} {
		p := ruletest.Formulas(ruletest.WelfareTerms(90, 0), 100, "unused").Problem(economy.Bracket)
		var found *audit.Contradiction
		if _, err := ruletest.Attempt(p, ruletest.Modelled(answer)); !errors.As(err, &found) {
			t.Errorf("%s: Observe gives %v", name, err)
			continue
		}
		if !strings.Contains(found.Error(), "no concave preference") {
			t.Errorf("%s: the error reads %q", name, found)
		}
		// The pair alone must convict, for the planner to find the host by it.
		quotes, answers := []economy.WelfareQuote{found.A, found.B}, []economy.WelfareAnswer{answer(found.A, 0), answer(found.B, 0)}
		if err := audit.Answers(economy.Terms{Outcome: economy.Welfare}, quotes, []float64{0, 0}, answers, 1); !errors.As(err, &found) {
			t.Errorf("%s: Audit gives %v", name, err)
		}
		if err := audit.Answers(economy.Terms{Outcome: economy.Welfare}, quotes, []float64{0, -1}, answers, 1); err != nil {
			t.Errorf("%s: answers under different floors are compared: %v", name, err)
		}
		if err := audit.Answers(economy.Terms{Outcome: economy.Welfare}, quotes, []float64{0, 0}, answers, 0); err != nil {
			t.Errorf("%s: old answers are compared again: %v", name, err)
		}
	}
}

func TestMispricedLindahlAnswerIsAContradiction(t *testing.T) {
	mispriced := economy.LindahlAnswer{UnitPrice: 2, Contribution: 19}
	q := economy.LindahlQuotes{Quotes: []economy.LindahlQuote{{Level: 10}}}
	replies := economy.NewReplies(q.Shape(), 1)
	mispriced.Write(replies.Row(0))
	const want = "is not the price offered times that level"
	if err := audit.Prices(q, economy.AnswersTo(q, replies)); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("Audit gives %v", err)
	}
	p := ruletest.Formulas(ruletest.WelfareTerms(90, 0), 100, "unused").Lindahl().Problem(economy.Bracket)
	if _, err := ruletest.Attempt(p, ruletest.ModelledLindahl(func(economy.LindahlQuote) economy.LindahlAnswer { return mispriced })); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("Observe gives %v", err)
	}
}

// noisy makes every answer wrong by up to a part of its size, in a way that
// depends on the quote alone.
func noisy(tb testing.TB, e ruletest.Community, part float64) ruletest.Responder {
	honest := e.Responder(tb)
	return ruletest.Modelled(func(q economy.WelfareQuote, floor float64) economy.WelfareAnswer {
		question := economy.WelfareQuotes{Floor: floor, Quotes: []economy.WelfareQuote{q}}
		a := question.Read(honest(question).Row(0))
		d := ruletest.NewRandom(int(math.Float64bits(q.Level)*31 + math.Float64bits(q.Price)))
		a.Contribution *= 1 + d.Between(-part, part)
		a.Marginal *= 1 + d.Between(-part, part)
		a.Welfare *= 1 + d.Between(-part, part)
		return a
	})
}

func TestNoisyAgentsAreNotAccusedAndStillConverge(t *testing.T) {
	for seed := range 60 {
		e := ruletest.NewRandom(seed).Smooth(1 + seed%4)
		exact := e.SolveAs(t, 1)
		p := e.Problem(economy.Bracket)
		p.Weights = p.Weights[:1] // the noisy responder answers as one agent
		p, respond := ruletest.Crowd(p, noisy(t, e, 1e-12), ruletest.RosterSizes[seed%3])
		if out := ruletest.Drive(t, p, ruletest.Start(p), respond); !out.Converged || !ruletest.Near(out.Level, exact.Level, 2*ruletest.Tolerance) {
			t.Errorf("seed %d: level %v, want %v; advice %q", seed, out.Level, exact.Level, out.Advice)
		}
	}
}

// Near level 0 the welfare of these agents is all rounding.
func TestCancellingTermsAreNotAccused(t *testing.T) {
	for _, utility := range []string{"log(1 + x)/2 + log(y)", "1 - exp(-x/2) + log(y)", "0.3*x - max(t, 2*t)", "sqrt(1 + x) - 1 - t"} {
		for _, floor := range []float64{0, ruletest.AnyTransfer} {
			for _, roster := range ruletest.RosterSizes {
				if out := ruletest.Formulas(ruletest.WelfareTerms(10, floor), 1, utility).SolveAs(t, roster); !out.Converged || out.Level != 0 {
					t.Errorf("%s, floor %v, roster %d: level %v, advice %q", utility, floor, roster, out.Level, out.Advice)
				}
			}
		}
	}
}

func TestAuditDemand(t *testing.T) {
	// An agent with U = ln x + ln y and an endowment of 100.
	demand := func(p, q, floor float64) audit.DemandAt {
		x, y := 1/p, min(1/q, 100-floor)
		return audit.DemandAt{Price: q, Personal: p, Floor: floor, Demand: economy.Demand{
			Level: x, Contribution: 100 - y, Surplus: math.Log(x*y) + q*(100-y) - p*x,
		}}
	}
	before, after := demand(0.02, 0.02, 0), demand(0.03, 0.025, 0)
	if err := errors.Join(audit.Demands(before, after), audit.Demands(demand(0.02, 0.001, 0), demand(0.02, 0.001, -50))); err != nil {
		t.Errorf("an honest agent is accused: %v", err)
	}
	for name, spoil := range map[string]func(*audit.DemandAt){
		"buys more at a higher price": func(d *audit.DemandAt) { d.Level = 70 },
		"pays less at a higher price": func(d *audit.DemandAt) { d.Contribution = 10 },
		"understates its surplus":     func(d *audit.DemandAt) { d.Surplus-- },
	} {
		spoilt := after
		if spoil(&spoilt); audit.Demands(before, spoilt) == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestWholeLevelsMayBeWorthAnything(t *testing.T) {
	quotes := []economy.WelfareQuote{{Level: 1, Price: 1}, {Level: 2, Price: 1}}
	rising := []economy.WelfareAnswer{{Marginal: 1, Welfare: 1}, {Marginal: 9, Welfare: 10}}
	terms := economy.Terms{Outcome: economy.Welfare}
	if audit.Answers(terms, quotes, []float64{0, 0}, rising, 1) == nil {
		t.Error("a value that rises along smooth levels passes")
	}
	terms.Levels = economy.WholeLevels
	if err := audit.Answers(terms, quotes, []float64{0, 0}, rising, 1); err != nil {
		t.Error(err)
	}
}
