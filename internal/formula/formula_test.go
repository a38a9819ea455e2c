package formula

import (
	"math"
	"strings"
	"testing"
)

const endowment = 10

// bind compiles a utility and binds it to the given parameters.
func bind(t *testing.T, text string, params ...float64) *Evaluator {
	t.Helper()
	f, err := Parse(Utility, text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	var e Evaluator
	e.Bind(f, endowment, params)
	return &e
}

// near reports whether got is within a relative tolerance of want.
func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*math.Abs(want)
}

func TestOperatorsBindAsInMathematics(t *testing.T) {
	for text, want := range map[string]float64{ // at x = 3, t = 4
		"-x^2":                     -9,
		"-x**2":                    -9,
		"(-x)^2":                   9,
		"2^3^2":                    512,
		"10^-0.25":                 math.Pow(10, -0.25),
		"2^-x^2":                   1.0 / 512,
		"2^-1*x":                   1.5,
		"x - t - y":                -7,
		"y/x/t":                    0.5,
		"1/2*t":                    2,
		"x*-t + +1":                -11,
		"x - -t":                   7,
		"w - t - y":                0,
		"1e2 + .5 + 5. + 2.5E-1":   105.75,
		"100000000000000000000000": 1e23,
		"010":                      10,
		"min(t, y, x) + max(x, t)": 7,
		"ln(exp(2)) * sqrt(t)":     4,
		"x\u00a0+\n\tt":            7,
	} {
		if got, _, _ := bind(t, text).At(3, 4, 6); !near(got, want, 1e-15) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestErrorsSayWhatAndWhere(t *testing.T) {
	for text, want := range map[string]string{
		"":                                      "it ends where",
		"x +":                                   "it ends where",
		"log(x":                                 "never closed",
		"x)":                                    `unexpected ")" at character 2`,
		"β + k x":                               `unexpected "x" at character 7: write * for a product`,
		"(x + y)2":                              "write * for a product",
		"log x":                                 "parentheses around",
		"0,5*x":                                 "decimals with a point",
		"x // 2":                                `unexpected "/" at character 4`,
		"x ≤ y":                                 `unexpected "≤" at character 3`,
		"log()":                                 `unexpected ")" at character 5`,
		"min(x,)":                               `unexpected ")" at character 7`,
		"log(x, 2)":                             "log takes one argument",
		"min(x)":                                "two arguments or more",
		"log + x":                               "log is a function",
		"k(x + 1)":                              "k is not a function",
		"1e999*x":                               "too large",
		strings.Repeat("x+", maxLength/2) + "x": "the limit is 2000",
		strings.Repeat("(", maxDepth+1) + "x" + strings.Repeat(")", maxDepth+1): "more than 50 deep",
	} {
		if _, err := Parse(Utility, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: error = %v, want %q", text, err, want)
		}
	}
}

func TestSlopesMatchDifferences(t *testing.T) {
	for _, text := range []string{
		"k*log(x) + log(w - t)", "x^k * y^0.3", "(x^-2 + y^-2)^-0.5", "x^y / k^t", "(x - t)^3 - t^2/x",
		"exp(-x*y/9) * sqrt(x + t)", "min(x*t, y^2) - max(k*x, t, y)", "1/(1 + 1/(x + y))",
	} {
		e := bind(t, text, 0.7)
		u := func(x, t float64) float64 {
			u, _, _ := e.At(x, t, endowment-t)
			return u
		}
		for _, p := range [][2]float64{{3, 4}, {0.4, 1.5}, {12, 8.5}} {
			const h = 1e-5
			x, pay := p[0], p[1]
			wantX, wantT := (u(x+h, pay)-u(x-h, pay))/(2*h), (u(x, pay+h)-u(x, pay-h))/(2*h)
			if _, dx, dt := e.At(x, pay, endowment-pay); !near(dx, wantX, 1e-7) || !near(dt, wantT, 1e-7) {
				t.Errorf("%s at %v: slopes %v and %v, want %v and %v", text, p, dx, dt, wantX, wantT)
			}
		}
	}
}

func TestValuesAtKinksEdgesAndExtremes(t *testing.T) {
	root := math.Pow(2, -1.0/40)
	for _, c := range []struct {
		text      string
		x, t, y   float64
		u, dx, dt float64
	}{
		{"min(x, y) + max(x, y)", 6, 4, 6, 12, 1, -1},
		{"min(x, y) + max(y, x)", 6, 4, 6, 12, 1, -1},
		{"2*min(x, 5) + max(x - 5, 0)", 5, 4, 6, 10, 1, 0},
		{"log(w - t)", 1, 10, 1e-200, -200 * math.Ln10, 0, -1e200},
		{"log(y)", 1, 10, 0x1p-1070, -1070 * math.Ln2, 0, math.Inf(-1)},
		{"x - t^2", 1, 0, 10, 1, 1, 0},
		{"x - sqrt(t^2)", 1, 0, 10, 1, 1, -1},
		{"(x^-40 + y^-40)^(-1/40)", 1e9, 0, 1e9, 1e9 * root, root / 2, -root / 2},
		{"(x^-40 + y^-40)^(-1/40)", 1e-9, 0, 1e-9, 1e-9 * root, root / 2, -root / 2},
		{"sqrt(x*y)", 1e-300, 10, 1e-300, 1e-300, 0.5, -0.5},
		{"log(exp(x) + exp(y))", 1000, 0, 1000, 1000 + math.Ln2, 0.5, -0.5},
		{"max(-x^3, -y^3)^-1 * y^3", 1e200, 0, 2e200, -8, 24e-200, 12e-200},
	} {
		u, dx, dt := bind(t, c.text).At(c.x, c.t, c.y)
		if !near(u, c.u, 1e-14) || !near(dx, c.dx, 1e-13) || !near(dt, c.dt, 1e-13) {
			t.Errorf("%s at x = %v, y = %v: %v, %v, %v, want %v, %v, %v", c.text, c.x, c.y, u, dx, dt, c.u, c.dx, c.dt)
		}
	}
}

func TestProofs(t *testing.T) {
	concave, quasi, unknown := Proof{true, true, true}, Proof{false, true, true}, Proof{NeverRises: true}
	for text, want := range map[string]Proof{
		"0.3*log(x) + 0.7*log(w - t)":       concave,
		"0*log(x) + y":                      concave,
		"x^0.3 * y^0.7":                     concave,
		"x^0.1 * y^0.2 * (x + y)^0.7":       concave,
		"(0.3*x^0.3 + 0.7*y^0.3)^(1/0.3)":   concave,
		"(0.3*x^-7 + 0.7*y^-7)^(-1/7)":      concave,
		"log(x*y) - exp(-x) - 1/y - 2^t":    concave,
		"(y^(1 - 3) - 1)/(1 - 3) + sqrt(x)": concave,
		"3*x - x^2 - t - 0.1*t^2":           concave,
		"sqrt(min(x, 2*y)) - max(t, 3*t)":   concave,
		"log(x) + t":                        {true, true, false},
		"x*y":                               quasi,
		"x^0.3 * y^0.7000001":               quasi,
		"x^2 + y":                           unknown,
		"max(x, y)":                         unknown,
		"y*log(x + 1) + x":                  unknown,
		"log(x - 5) + log(y - 2)":           concave,
		"(x - 5)^0.3 * (8 - t)^0.7":         concave,
		"sqrt(99 - x) + y":                  unknown,
		"y - t^3":                           unknown,
		"y + 0*log(max(x - 5, 0))":          unknown,
		"1/(x - 5)^2":                       unknown,
		"200*x/(x + 3000) + y/(1 + y/4)":    concave,
		"ln(y + sqrt(x)/(1 + sqrt(x)))":     concave,
		"(x/(x + 3))^0.5 * y^0.5":           concave,
		"(2 - x)/(-x - 3) + y":              concave,
		"y + 3*x*(1 - x/7)":                 concave,
		"y + x*(x + 1)":                     unknown,
		"y + sqrt(x)*(sqrt(x) - 1)":         unknown,
		"(x + 4)/(x + 3) + y":               unknown,
		"x/(x - 3) + y":                     unknown,
		"x/(200 - x) + y":                   unknown,
		"x^2/(1 + x^2) + y":                 unknown,
		"y - x/(x + 3)":                     unknown,
	} {
		if got := bind(t, text).Prove(100, math.Inf(-1)); got != want {
			t.Errorf("%s: %+v, want %+v", text, got, want)
		}
	}
}

func TestSubsistence(t *testing.T) {
	for text, want := range map[string]Subsistence{
		"log(x - 5) + log(y - 2)":                       {5, 2},
		"(2*x - 5)^0.3 * sqrt(w - t - 2)":               {2.5, 2},
		"sqrt(x - 5) + log((7 - t)/3)":                  {5, 3},
		"log(x - 5) + log(x - 6) - (y - 1)^-2.5":        {6, 1},
		"log(x + 5) + log(y + 2) + log(9 - x)":          {},
		"-(x - 5)^2 + (y - 2)^-1 + sqrt(t) - 1/(x - 1)": {},
		"log(x + y - 5) + log(x^2 - 5)":                 {},
	} {
		e := bind(t, text)
		got := e.Subsistence()
		if !near(got.Level, want.Level, 1e-14) || !near(got.Kept, want.Kept, 1e-14) {
			t.Errorf("%s: %+v, want %+v", text, got, want)
		}
		if u, dx, dt := e.At(got.Level, endowment-got.Kept, got.Kept); want.Level > 0 && math.IsNaN(0*(u+dx+dt)) {
			t.Errorf("%s at %+v: %v, %v, %v", text, got, u, dx, dt)
		}
	}
}

// Whatever parses can be evaluated, and a proof of concavity holds on a chord.
func FuzzFormula(f *testing.F) {
	for _, seed := range []string{
		"a*log(x) + b*log(w - t)", "(x^-2 + y**-2)^-0.5", "min(x, y, 3) - max(t, 0)^2", "exp(-x)/sqrt(y)", "((x", "1e5,",
		strings.Repeat("x^", maxLength/2-1) + "x", strings.Repeat("-", maxLength-1) + "x",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		formula, err := Parse(Utility, text)
		if err != nil {
			return
		}
		params := make([]float64, len(formula.Parameters()))
		for i := range params {
			params[i] = 0.5 - float64(i)
		}
		var e Evaluator
		e.Bind(formula, endowment, params)
		left, _, _ := e.At(0.7, 9.1, 0.9)
		middle, _, _ := e.At(20, 3, 7)
		right, _, _ := e.At(39.3, -3.1, 13.1)
		slack := 1e-9 * (1 + math.Abs(left) + math.Abs(right))
		proof := e.Prove(100, -5)
		if (proof.Concave && middle < (left+right)/2-slack) || (proof.QuasiConcave && middle < min(left, right)-slack) {
			t.Errorf("%+v, but a chord has %v, %v and %v", proof, left, middle, right)
		}
	})
}
