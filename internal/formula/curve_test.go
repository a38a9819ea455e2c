package formula

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

var inf = math.Inf(1)

// curve compiles a curve and binds it to the given parameters.
func curve(tb testing.TB, role Role, text string, params ...float64) *Evaluator {
	tb.Helper()
	f, err := Parse(role, text)
	if err != nil {
		tb.Fatalf("%s: %v", text, err)
	}
	var e Evaluator
	e.Bind(f, endowment, params)
	return &e
}

func TestIntegralsKnownByHand(t *testing.T) {
	for _, c := range []struct {
		text       string
		a, b, want float64
	}{
		{"90 - x", 0, 15, 1237.5},
		{"90 - x", 15, 0, -1237.5},
		{"90 - x", 0, 1e30, -5e59},
		{"90 - x", 0, 1e-100, 9e-99},
		{"5", 1e15 - 1, 1e15, 5},
		{"0", 0, 7, 0},
		{"max(0, 40 - 0.5*x)", 0, 1e30, 1600},
		{"max(0, 40 - 0.5*x)", 79.5, 80.5, 0.0625},
		{"min(10, max(0, 40 - 0.5*x))", 0, 81, 700},
		{"min(100, 1/sqrt(x))", 0, 4, 3.99},
		{"1/sqrt(x)", 0, 9, 6},
		{"1/sqrt(x)", 0, 1e-100, 2e-50},
		{"3/sqrt(x) - 1", 0, 9, 9},
		{"x^-0.99", 0, 1, 100},
		{"x^-0.9 + x^-0.5", 0, 1, 12},
		{"(x + 1)^-0.9", 0, 1e15, 10 * (math.Pow(1e15+1, 0.1) - 1)},
		{"-ln(x)", 0, 1, 1},
		{"10 - sqrt(x)", 0, 9, 72},
		{"sqrt(9 - x)", 0, 9, 18},
		{"x^3", 0, 2, 4},
		{"exp(-x)", 0, 1e30, 1},
		{"exp(-x)", 0, inf, 1},
		{"exp(-x/1e6)", 0, inf, 1e6},
		{"x^-1.5", 4, inf, 1},
		{"1/(1 + x)", 0, 1e9, math.Log1p(1e9)},
		{"1/(1 + exp(50*(x - 7)))", 0, 100, 7},
		{"4/x", 1e12, 1e12 + 1, 4 * math.Log1p(1e-12)},
		{"4/x", 1e-100, 1e30, 520 * math.Ln10},
		{"4/x", 0, 1, inf},
		{"4/x - 1", 0, 4, inf},
		{"x^-3", 0, 1, inf},
		{"-1/x", 0, 1, -inf},
		{"4/x", 1, inf, inf},
	} {
		e := curve(t, MarginalBenefit, c.text)
		for way, got := range map[string]float64{
			"Integral":   e.Integral(c.a, c.b),
			"quadrature": e.integratePiecewise(e.Value, e.formula.value, c.a, c.b),
		} {
			if got != c.want && (math.IsInf(c.want, 0) || !near(got, c.want, 1e-12)) {
				t.Errorf("%s from %v to %v by %s: %v, want %v", c.text, c.a, c.b, way, got, c.want)
			}
		}
	}
}

func TestExactIntegralsMatchQuadrature(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for _, text := range []string{
		"a - b*x", "a/(b + x) - 2", "a*x^-0.3 + b/sqrt(x)", "a/(1 + x/b)^2.5", "a/exp(x/b) - exp(1 - x)",
		"(1e7 - a*x)^0.7/b", "3 - (x + a)^2 - sqrt(b*x)",
	} {
		for range 300 {
			scale := func() float64 { return math.Pow(10, 4*random.Float64()-2) }
			e, from := curve(t, MarginalBenefit, text, scale(), scale()), scale()*float64(random.IntN(3))
			to := from + scale()*scale()
			got, magnitude := e.exactIntegral(e.formula.value, from, to)
			want := e.integratePiecewise(e.Value, e.formula.value, from, to)
			underflowed := from > 5 && math.IsNaN(got) // exactIntegral leaves such a case to quadrature
			if !(math.Abs(got-want) <= 1e-12*magnitude) && !underflowed {
				t.Fatalf("%s from %v to %v: %v, want %v", text, from, to, got, want)
			}
		}
	}
}

// Each pair is a total and its derivative, so a change in the total equals the derivative's integral.
func TestIntegralsMatchChanges(t *testing.T) {
	for total, marginal := range map[string]string{
		"a*log(1 + x/b)":            "a/(b + x)",
		"1e9 - a*exp(-x/b)":         "a/b*exp(-x/b)",
		"a*x/(x + b)":               "a*b/(x + b)^2",
		"a*sqrt(x + b)":             "a/2/sqrt(x + b)",
		"a*x^0.01 + b*x^0.7":        "0.01*a*x^-0.99 + 0.7*b*x^-0.3",
		"-max(0, a - b*x)^2/(2*b)":  "max(0, a - b*x)",
		"a*(1 - exp(-x/b)) + 1e-30": "a/b*exp(-x/b)",
	} {
		random := rand.New(rand.NewPCG(1, 0))
		for range 300 {
			scale := func(decades float64) float64 { return math.Pow(10, decades*(2*random.Float64()-1)) }
			a, b := scale(3), scale(3)
			from := b * scale(6) * float64(random.IntN(3))
			to := from + b*scale(6)
			got := curve(t, MarginalBenefit, marginal, a, b).Integral(from, to)
			want := curve(t, Benefit, total, a, b).Change(from, to)
			if !near(got, want, 1e-12) && math.Abs(want) > 1e-290 {
				t.Fatalf("%s with %v and %v, from %v to %v: the integral is %v, and the change %v",
					total, a, b, from, to, got, want)
			}
		}
	}
}

// These curves compile to no instruction at all, or have the bare variable on one side of a kink.
func TestCurvesOfABareName(t *testing.T) {
	for text, want := range map[string]struct{ value, slope, integral float64 }{
		"x":         {3, 1, 4.5},
		"1*Q + 0":   {3, 1, 4.5},
		"x^1/1":     {3, 1, 4.5},
		"0":         {0, 0, 0},
		"1":         {1, 0, 3},
		"k":         {7, 0, 21},
		"w":         {endowment, 0, 3 * endowment},
		"min(x, 2)": {2, 0, 4},
		"max(2, x)": {3, 1, 6.5},
	} {
		for _, role := range []Role{Benefit, MarginalBenefit, Cost, MarginalCost, Demand} {
			if role == Demand {
				text = strings.NewReplacer("max", "max", "x", "p", "Q", "P").Replace(text)
			}
			e := curve(t, role, text, 7)
			value, slope, integral, change := e.Value(3), e.Slope(3), e.Integral(0, 3), e.Change(2, 3)
			if value != want.value || slope != want.slope ||
				!near(integral, want.integral, 1e-15) || change != want.slope {
				t.Errorf("%s %s: %v, %v, %v and a change of %v, want %+v",
					role, text, value, slope, integral, change, want)
			}
		}
	}
}

func TestAUnitWhoseWorthCancelsIsWorthExactlyNothing(t *testing.T) {
	for _, b := range []float64{0.02, 0.1, 0.7, 1.0 / 3, 12345.6} {
		for _, x := range []float64{0, 1, 2, 7, 200, 9999} {
			a := b * (2*x + 1) // the peak is halfway through the unit
			total, marginal := curve(t, Benefit, "a*x - b*x^2", a, b), curve(t, MarginalBenefit, "a - 2*b*x", a, b)
			if change, integral := total.Change(x, x+1), marginal.Integral(x, x+1); change != 0 || integral != 0 {
				t.Errorf("b = %v, from %v: the change is %v and the integral %v", b, x, change, integral)
			}
			if got := curve(t, MarginalBenefit, "a - 2*b*x", a*(1+1e-12), b).Integral(x, x+1); !near(got, a*1e-12, 1e-2) {
				t.Errorf("b = %v, from %v: a worth of %v came out as %v", b, x, a*1e-12, got)
			}
		}
	}
}

func TestValuesAtZeroAreLimits(t *testing.T) {
	for text, want := range map[string][2]float64{
		"ln(x)":         {-inf, inf},
		"x^0.01":        {0, inf},
		"5 + x^0.01":    {5, inf},
		"x^2":           {0, 0},
		"x^1.01":        {0, 0},
		"12*x - x^2/2":  {0, 12},
		"-x*ln(x)":      {0, inf},
		"1/(1 + 1/x)":   {0, 1},
		"min(3*x, 6)":   {0, 3},
		"x^0.01*x/x":    {0, inf},
		"-x^-0.01*x/x":  {-inf, inf},
		"max(x - 5, 0)": {0, 0},
	} {
		e := curve(t, Benefit, text)
		if got := [2]float64{e.Value(0), e.Slope(0)}; got != want {
			t.Errorf("%s: value and slope are %v, want %v", text, got, want)
		}
	}
}

func TestInspectionFindsFlaws(t *testing.T) {
	for _, c := range []struct {
		role  Role
		want  Cause
		texts []string
	}{
		{Benefit, NoFlaw, []string{
			"12*x - x^2/2", "x*(90 - x)", "x/(x + 3000)", "1 - exp(-x)", "ln(x) - ln(x + 1)", "-x*ln(x)",
			"min(2*x, x + 10)", "x/sqrt(1 + x^2)",
			"1e12 + sqrt(x)", "-exp(x)", "min(x, 5) + max(x, 5)", "sqrt(x)/(1 + sqrt(x))", "x*x/x",
		}},
		{Benefit, WrongWay, []string{
			"x^2", "x^1.0001", "x^2/(1 + x^2)", "max(0, x - 5)", "x*exp(-x)", "10*x - x^2 + 1e-9*x^3",
			"sqrt(x) + 0.01*exp(-1e4*(x - 37.3)^2)",
			"10*x - 1.5*x^2 + x^3/3 - 0.025*x^4", "-1/(x - 5)",
		}},
		{Benefit, Undefined, []string{"sqrt(50 - x)", "ln(x - 5)"}},
		{MarginalBenefit, NoFlaw, []string{
			"90 - x", "5", "max(0, 40 - x/2)", "1/sqrt(x)", "1 - x/(x + 3)", "1/(1 + exp(x - 5))", "(1 + x) - x",
			"(100 - x)/x",
		}},
		{MarginalBenefit, WrongWay, []string{
			"x", "(10 - x)^2", "10 - 3*x + x^2 - 0.1*x^3", "10 - 3.3*x + x^2 - 0.1*x^3", "1/(x - 5)",
			"10 - x + 3*exp(-100*(x - 5.5)^2)", "max(5 - x, 1e-9*x)",
		}},
		{Demand, NoFlaw, []string{
			"40 - 5*p", "4/p", "sqrt(100 - p)", "max(0, 10 - p)^2", "100 - p - p^2", "(10 - p)/p", "10 - ln(p)",
			"(10 - p)^3",
		}},
		{Demand, WrongWay, []string{"40 + 5*p", "(10 - p)^2", "100/(p - 1)", "p*(10 - p)", "5*p - 40"}},
		{Cost, NoFlaw, []string{"5*x", "100 + x^2", "x^1.5", "exp(x)", "max(x, 3*x - 10)", "x*(2 + x)"}},
		{Cost, WrongWay, []string{"sqrt(x)", "x^3 - 6*x^2 + 15*x", "min(5*x, 10 + x)"}},
		{MarginalCost, NoFlaw, []string{"0 + 0.5*x", "3", "sqrt(x)", "x/(1 + x)"}},
		{MarginalCost, WrongWay, []string{"10 - x", "1/x", "3*x^2 - 12*x + 15"}},
	} {
		for _, text := range c.texts {
			if got := curve(t, c.role, text).Inspect(1e30); got.Cause != c.want {
				t.Errorf("%s %s: %+v, want cause %v", c.role, text, got, c.want)
			}
		}
	}
}
