package formula

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestTypedTextHasItsOneSensibleReading(t *testing.T) {
	for text, want := range map[string]float64{ // at x = 3, t = 4, y = 6
		"30·x − t":                86,
		"2 × x – y ÷ 3":           4,
		"x² + 2x⁻¹ + x³y":         9 + 2.0/3 + 162,
		"½x² + ¾":                 5.25,
		"√x·√(x) + 2√t":           7,
		"log10(1e3*x/3)":          3,
		"log2(t) + abs(x - t)":    3,
		"U = LN(X) + Ln(Y)":       math.Log(18),
		"u(x, y) = Q*q":           9,
		"=SQRT(T) + W":            12,
		"40 - 5x":                 25,
		"0.5 x^2 y":               27,
		"2(x + y)(t - 2)":         36,
		"3ln(x)y":                 18 * math.Log(3),
		"1/3*x + (1/2)t":          3,
		"10e^(-x) + e^-t":         10*math.Exp(-3) + math.Exp(-4),
		"2e1x + 1e−1":             60.1,
		"$1,200 - $0.5x":          1198.5,
		"1,50 € * t + £2":         8,
		"25%*t + 50% y":           4,
		"[x + 1]*{y - 1}":         20,
		"（x ＋ 1）＊2":               8,
		"\u200ex\u200b + y":       9,
		"max(0,40 - x)":           37,
		"max(0,100-x)":            97,
		"max(0,$40 - x)":          37,
		"min(x,5,2*y)":            3,
		"min(x, 1, 500)":          1,
		"min(2.5,100) + MIN(x;y)": 5.5,
	} {
		f, err := Parse(Utility, text)
		if err != nil || len(f.Parameters()) > 0 {
			t.Errorf("%s: error %v, or unknown names", text, err)
		} else if got, _, _ := bind(t, text).At(3, 4, 6); !near(got, want, 1e-15) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestAmbiguousTextIsRefusedWithItsCause(t *testing.T) {
	for text, want := range map[string]string{
		"min(x, 1,000)":     "1,000 could be one number or two arguments",
		"min(x,1,500)":      "1,500 could be",
		"min(x, 0,5*y)":     "0,5 could be",
		"min(x;0,5*y)":      "0,5 could be",
		"max(1,000 - x)":    "1,000 could be",
		"1,200*x":           "thousands without a separator",
		"1 200*x":           `unexpected "200"`,
		"1/2x":              "product at character 4 can be read in two ways",
		"y/2 x":             "two ways",
		"1/(x + 1)(y + 1)":  "two ways",
		"e^-0.1x":           "two ways",
		"x^2y":              "two ways",
		"√2x":               "two ways",
		"0·5*x":             "a product or a decimal point",
		"1½*x":              `unexpected "½"`,
		"7 % 2":             `unexpected "2"`,
		"LOG(x)":            "write log10 or ln",
		"U + t = x":         "only a name may stand before the =",
		"U = x = y":         `unexpected "="`,
		"MB = 90 - Q":       "belongs under marginal_benefit",
		"U'(x) = 1/x + y":   "belongs under marginal_benefit",
		"Qd = 40 - 5P + y ": "belongs under demand",
	} {
		if _, err := Parse(Utility, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error = %v, want %q", text, err, want)
		}
	}
}

func TestALeftSideMustAgreeWithItsKey(t *testing.T) {
	for _, c := range []struct {
		role Role
		text string
		want float64 // at 10
		says string
	}{
		{Demand, "Q = 60 - 5P", 10, ""},
		{Demand, "D(p) = 60 - 5p", 10, ""},
		{Demand, "P = 12 - Q", 2, ""},
		{Demand, "P = 8 - Q", 0, ""},
		{MarginalBenefit, "MB_1 = 8 - Q", -2, ""},
		{MarginalBenefit, "P = 8 - Q", -2, ""},
		{Benefit, "TB(Q) = 5Q", 50, ""},
		{Cost, "C(Q) = 100 + 2Q²", 300, ""},
		{MarginalCost, "C′(x) = 0.5X", 5, ""},
		{Benefit, "MB = 90 - Q", 0, "under marginal_benefit"},
		{MarginalBenefit, "B = 90Q", 0, "under benefit"},
		{MarginalBenefit, "Q = 40 - 5P", 0, "under demand"},
		{Cost, "MC = 2Q", 0, "under marginal_cost"},
		{MarginalCost, "TC = 2Q", 0, "under cost"},
		{MarginalCost, "Q = 2P", 0, "solve it for the price"},
	} {
		if _, err := Parse(c.role, c.text); c.says != "" {
			if err == nil || !strings.Contains(err.Error(), c.says) {
				t.Errorf("%s %s: error = %v, want %q", c.role, c.text, err, c.says)
			}
		} else if got := curve(t, c.role, c.text).Value(10); got != c.want {
			t.Errorf("%s %s = %v, want %v", c.role, c.text, got, c.want)
		}
	}
}

// Scenarios in format 1 may use any of these names for a parameter, so a given value wins over the alias.
func TestANameWithAValueIsAParameter(t *testing.T) {
	const text = "Q*X + T*e^q + abs*log2 + Y*y"
	given := []string{"Q", "X", "T", "e", "q"}
	f, err := Parse(Utility, text)
	if err != nil || !slices.Equal(f.Aliases(), given) || !slices.Equal(f.Parameters(), []string{"abs", "log2", "Y"}) {
		t.Fatalf("without values: %+v, %v", f, err)
	}
	f, err = Parse(Utility, text, given...)
	if err != nil || len(f.Aliases()) > 0 || !slices.Equal(f.Parameters(), append(given, "abs", "log2", "Y")) {
		t.Fatalf("with values: %+v, %v", f, err)
	}
}
