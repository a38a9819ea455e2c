package utility

import (
	"errors"
	"math"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

// wantError requires an *Error with this field, and a reason holding each phrase.
func wantError(t *testing.T, err error, field string, phrases ...string) (agent int) {
	t.Helper()
	got, ok := errors.AsType[*Error](err)
	if !ok || got.Field != field {
		t.Fatalf("error = %v, want one about %s", err, field)
	}
	for _, phrase := range phrases {
		if !strings.Contains(got.Reason, phrase) {
			t.Errorf("reason = %q, want it to say %q", got.Reason, phrase)
		}
	}
	return got.Agent
}

// concaveFormulas are valid for both outcomes, with or without a floor.
var concaveFormulas = []string{
	"y + 6*sqrt(x)",
	"x - t",
	"-t",
	"log(1 + x + 0.2*y) + 0.5*sqrt(y)",
	"-exp(-0.1*x) - exp(-0.08*(w - t))",
	"sqrt(x*y) / 4 + log(y)",
	"log(x*y)",
	"x^0.3 * y^0.7",
	"x^(1/3) * (w - t)^(2/3)",
	"exp(0.3*ln(x) + 0.7*ln(y))",
	"(0.3*x^-2 + 0.7*y^-2)^-0.5",
	"(sqrt(x) + sqrt(y))^2",
	"x*y/(x + y)",
	"1/(1/x + 1/y)",
	"-1/(x*y)",
	"min(x, y)",
	"sqrt(min(x, 2*y, 30))",
	"min(2*x, x + 10) - max(t, 2*t)",
	"log(min(x, 5)) + 0.1*max(x - 5, 0) + y",
	"min(x, y) + max(x, y)",
	"x/(x + 5) + log(y)",
	"log(x) - log(x + 1) + y",
	"(x^0.0001 - 1)/0.0001 + (y^-3 - 1)/-3",
	"-x*log(x) + y",
	"-(x - 20)^2 + y",
	"-sqrt(1 + (x - 20)^2) - t",
	"-log(exp(-x) + exp(-y))",
	"sqrt(x*(1 - t/w))",
	"log(x) + log(1 - t/w)",
	"1e12 + log(x) + log(y)",
	"sqrt(x) - t - 0.01*t^2",
	"sqrt(x) - max(t, 0)^1.5",
	"1 - 2^-x - exp(t/w)",
	"log(x + y) - 1e-3*x",
}

// asModel hides a formula's structure, so that only the survey can judge it.
func asModel(t *testing.T, s Spec) *Population {
	t.Helper()
	hidden := firstSurface(populate(t, s))
	return populateWithModel(t, s.Endowment, func(x, t, y float64) (u, dx, dt float64, err error) {
		u, dx, dt = hidden.evaluator.At(x, t, y)
		return u, dx, dt, nil
	})
}

func TestConcaveFormulasPass(t *testing.T) {
	for _, text := range concaveFormulas {
		for _, size := range []struct{ w, maxLevel float64 }{{40, 100}, {1e-4, 1e-3}, {5e4, 1e12}, {1e9, 10}} {
			for _, terms := range []economy.Terms{
				welfareTerms(size.maxLevel, 0), welfareTerms(size.maxLevel, -size.w), welfareTerms(size.maxLevel, noFloor),
				lindahlTerms(size.maxLevel, 0), lindahlTerms(size.maxLevel, noFloor),
			} {
				if err := populate(t, spec(text, size.w)).Check(terms); err != nil {
					t.Errorf("w = %v, %+v: %v", size.w, terms, err)
				}
				if size.w != 40 {
					continue
				}
				if err := asModel(t, spec(text, size.w)).Check(terms); err != nil {
					t.Errorf("%s as a model, %+v: %v", text, terms, err)
				}
			}
		}
	}
}

func TestOnlyVoluntaryGiftsTakeAWarmGlow(t *testing.T) {
	gifts := economy.Terms{Outcome: economy.Voluntary, UnitCost: 1, Floor: math.Inf(-1)}
	prices, risingCost := gifts, gifts
	prices.Outcome, risingCost.UnitCost, risingCost.Cost = economy.Lindahl, 0, "x^2"
	for _, c := range []struct {
		text    string
		terms   economy.Terms
		glows   bool
		refusal string
	}{
		{"ln(x) + ln(y)", gifts, false, ""},
		{"ln(x) + ln(y) + ln(t)", gifts, true, ""},
		{"ln(x) + ln(y) + 1e-4*ln(t)", gifts, true, ""},
		{"ln(y) + ln(t) - x", gifts, true, ""},
		{"ln(y) + ln(t) - x", risingCost, false, "the good harms it"},
		{"ln(x) + ln(y) + ln(t)", prices, false, "Only outcome: voluntary"},
		{"ln(x) + t", gifts, false, "a large gift must cost it something"},
		{"ln(x) + (t - 50)^2", gifts, false, "not quasi-concave"},
	} {
		for _, agents := range []int{1, 2 * mostSurveyedInFull} {
			b := testCatalog.NewBuilder(agents)
			for i := range agents {
				if err := b.Add(Spec{economy.Preference{Text: c.text}, 100 + float64(i)}); err != nil {
					t.Fatal(err)
				}
			}
			traits, err := b.Build().Accept(c.terms, economy.Weighting{})
			if (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("%d of %s: got %v, want %q", agents, c.text, err, c.refusal)
			} else if err == nil && traits.WarmGlow != c.glows {
				t.Errorf("%d of %s: the traits are %+v", agents, c.text, traits)
			}
		}
	}
}

func TestFaultyFormulasAreRefused(t *testing.T) {
	const (
		fine      = ""
		concave   = "is not concave"
		quasi     = "is not quasi-concave"
		rises     = "rises with the agent's own contribution"
		undefined = "is undefined"
		free      = "does not fall"
	)
	for _, c := range []struct{ text, welfare, lindahl string }{
		{"x*y", concave, fine},
		{"x^2*y^3", concave, fine},
		{"x^0.5 * y^0.5001", concave, fine},
		{"(sqrt(x) + sqrt(y))^2.001", concave, fine},
		{"exp(0.01*(x + y))", concave, fine},
		{"x*y + x", concave, fine},
		{"min(x, y)^2", concave, fine},
		{"log(x) + log(y) + 1e-3*x*y", concave, fine},
		{"1e12 + x*y", concave, fine},
		{"x^2 + y", concave, quasi},
		{"x^1.0001 + y", concave, quasi},
		{"x^2 + y^2", concave, quasi},
		{"max(x, y)", concave, quasi},
		{"x^2/(1 + x^2) + y", concave, quasi},
		{"x^2/(1e-8 + x^2) + y", concave, quasi},
		{"log(x) + log(y) + max(0, 1e-4*(x - 61))", concave, quasi},
		{"log(x) + log(y) + 0.01*exp(-1e4*(x - 37.3)^2)", concave, quasi},
		{"log(x) + log(y) + 1e-3*max(0, 1 - 1e4*(x - 37.3)^2)", concave, quasi},
		{"log(x) + log(y) + 1e-3/(1 + exp(-500*(x - 71)))", concave, quasi},
		{"log(x) + log(y) + 1e-3*exp(-100*((x - 37.3)^2 + (y - 11)^2))", concave, quasi},
		{"log(x) + y - 1e-6/(x - 37.3)^2", concave, quasi},
		{"log(x) - sqrt(t)", concave, quasi},
		{"max(1/(x + 4), t^-2)", concave, quasi},
		{"sqrt(64000 - t - log(x))", concave, quasi},
		{"log(x) + t", rises, rises},
		{"log(x) + log(w + t)", rises, rises},
		{"log(x) - (t - 3)^2", rises, rises},
		{"log(x) - (t - 0.001)^2", rises, rises},
		{"log(x - 5) + log(y - 10)", fine, fine},
		{"(x - 5)/(x - 4) + log(x - 5) + (y - 10)/(y - 9) + sqrt(y - 10)", fine, fine},
		{"(x - 5)^0.6 * (y - 10)^0.6", concave, fine},
		{"y - 1/(x - 5)", concave, quasi},
		{"log(x - 100) + y", "needs a level above 100", "needs a level above 100"},
		{"log(x + y - 10)", undefined, undefined},
		{"sqrt(99 - x) + y", undefined, undefined},
		{"log(0*x) + y", undefined, undefined},
		{"x/0 + y", undefined, undefined},
		{"log(x) + y + w/t", concave, undefined},
		{"log(x) + 0*y", free, free},
	} {
		t.Run(c.text, func(t *testing.T) {
			for terms, want := range map[*economy.Terms]string{new(welfareTerms(100, 0)): c.welfare, new(lindahlTerms(100, 0)): c.lindahl} {
				err := populate(t, spec(c.text, 40)).Check(*terms)
				if want != fine {
					wantError(t, err, "utility", want)
				} else if err != nil {
					t.Errorf("%s: %v", terms.Outcome, err)
				}
			}
		})
	}
}

func TestLindahlSettlementBelowSubsistenceIsRefused(t *testing.T) {
	question := economy.SettlementAt(0, economy.LindahlQuote{Level: 4})
	_, err := vouchedFor(t, spec("log(x - 5) + log(y)", 4), lindahlTerms(100, 0), question)
	wantError(t, err, "utility", "needs a level above 5", "only 4")
}

func TestRefusalsGiveTheCure(t *testing.T) {
	err := populate(t, spec("x*y", 40)).Check(welfareTerms(100, 0))
	wantError(t, err, "utility", `"x*y"`, "log(x) + log(y)", "outcome: lindahl")

	err = populate(t, spec("cobb-douglas", 40, "a", 0.6, "b", 0.6)).Check(welfareTerms(100, 0))
	wantError(t, err, "utility", "0.6 + 0.6", "outcome: lindahl")

	err = populate(t, spec("log(x) + log(y - 50)", 40)).Check(welfareTerms(100, 0))
	wantError(t, err, "endowment", "above 50", "got 40")

	err = populate(t, spec("ces", 40, "a", 1.0, "b", 1.0, "r", 1e-6)).Check(welfareTerms(100, 0))
	wantError(t, err, "utility", "add up to 1")
}

func TestAFloorDecidesWhetherTransfersMatter(t *testing.T) {
	for _, text := range []string{"sqrt(x) - t^1.5", "sqrt(x) - t^3"} {
		p := populate(t, spec(text, 40))
		if err := errors.Join(p.Check(welfareTerms(100, 0)), p.Check(lindahlTerms(100, noFloor))); err != nil {
			t.Errorf("without transfers: %v", err)
		}
		wantError(t, p.Check(welfareTerms(100, noFloor)), "utility", "min_contribution: 0")
	}
}

func TestCheckNamesTheFirstFaultyAgent(t *testing.T) {
	specs := make([]Spec, 5*blockSize)
	for i := range specs {
		specs[i] = spec("x^a * y^0.5", 40, "a", 0.5)
	}
	first := 2*blockSize - 1
	specs[first], specs[first+1] = spec("x^a * y^0.5", 40, "a", 0.501), spec("x*y", 40)
	if got := wantError(t, populate(t, specs...).Check(welfareTerms(100, 0)), "utility"); got != first {
		t.Errorf("agent = %d, want %d", got, first)
	}
}

func TestFaultyModelsAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		model modelFunc
		want  string
	}{
		"wrong slope in x": {func(x, _, y float64) (u, dx, dt float64, err error) {
			return math.Log(x) + math.Log(y), 1.01 / x, -1 / y, nil
		}, "slope in x"},
		"slope in y for slope in t": {func(x, _, y float64) (u, dx, dt float64, err error) {
			return math.Log(x) + math.Log(y), 1 / x, 1 / y, nil
		}, "slope in t"},
		"not concave": {func(x, _, y float64) (u, dx, dt float64, err error) {
			return x * y, y, -x, nil
		}, "is not concave"},
		"a step": {func(x, _, y float64) (u, dx, dt float64, err error) {
			return math.Floor(x/60) + y, 0, -1, nil
		}, "is not concave"},
		"not a number": {func(_, _, _ float64) (u, dx, dt float64, err error) {
			return math.NaN(), 0, 0, nil
		}, "is undefined"},
		"broken": {func(_, _, _ float64) (u, dx, dt float64, err error) {
			return 0, 0, 0, errors.New("out of order")
		}, "out of order"},
	} {
		t.Run(name, func(t *testing.T) {
			wantError(t, populateWithModel(t, 40, c.model).Check(welfareTerms(100, 0)), "utility", c.want)
		})
	}
}

// Each roster hides one faulty agent among thousands whose formula is not proven either.
func TestALargeRosterIsSurveyedForItsOneFaultyAgent(t *testing.T) {
	const agents, odd = 3000, 1234
	for name, c := range map[string]struct {
		statement economy.Statement
		text      string
		a, b      float64 // the faulty agent's; the others have 0.5 to 1 for a, and 0 to 0.5 for b
	}{
		"a narrow bump at an extreme figure":  {economy.ByUtility, "a*x/sqrt(9 + x^2) + y + max(b - 1, 0)*exp(-1e4*(x - 37.3)^2)", 0.7, 1.001},
		"a wide fault among ordinary figures": {economy.ByUtility, "x/sqrt(9 + x^2) + y + (1 - a - b)*ln(y)", 0.9, 0.4},
		"a curve's bump at an extreme figure": {economy.ByBenefit, "a*x/sqrt(9 + x^2) + max(b - 1, 0)*exp(-1e4*(x - 37.3)^2)", 0.7, 1.001},
		"a curve's wide fault":                {economy.ByBenefit, "x/sqrt(9 + x^2) + (1 - a - b)*ln(x)", 0.9, 0.4},
	} {
		specs := make([]Spec, agents)
		state := func(i int, a, b float64) {
			specs[i] = spec(c.text, 50, "a", a, "b", b)
			specs[i].Statement = c.statement
		}
		for i := range specs {
			part := float64(i) / agents / 2
			state(i, 0.5+part, 0.495-0.99*part)
		}
		if err := populate(t, specs...).Check(welfareTerms(100, noFloor)); err != nil {
			t.Errorf("%s: the sound agents are refused: %v", name, err)
		}
		state(odd, c.a, c.b)
		err := populate(t, specs...).Check(welfareTerms(100, noFloor))
		if fault, ok := errors.AsType[*Error](err); !ok || fault.Agent != odd {
			t.Errorf("%s: got %v, want a refusal of agent %d", name, err, odd)
		}
	}
}
