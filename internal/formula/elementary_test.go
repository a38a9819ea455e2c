package formula

import (
	"math"
	"math/rand/v2"
	"testing"

	"publicgood/internal/numeric"
)

// nearOrBothNaN is near for figures that may rightly be NaN.
func nearOrBothNaN(got, want, tolerance float64) bool {
	return near(got, want, tolerance) || (math.IsNaN(got) && math.IsNaN(want))
}

func TestElementaryFunctionsAgreeWithPackageMath(t *testing.T) {
	agree := func(name string, x, got, want, roundings float64) {
		if !nearOrBothNaN(got, want, roundings*numeric.Epsilon) {
			t.Fatalf("%s at %v is %v, want %v", name, x, got, want)
		}
	}
	for _, x := range []float64{
		0, 1, -1, 2, 1 - 0x1p-53, 1 + 0x1p-52, 1e-310, 699.99, -699.99, 710, -750,
		math.MaxFloat64, inf, -inf, math.NaN(),
	} {
		agree("exp", x, exp(x), math.Exp(x), 2)
		agree("log", x, log(x), math.Log(x), 2)
	}
	dice := rand.New(rand.NewPCG(1, 1))
	for range 200_000 {
		x := 700 * (2*dice.Float64() - 1) * math.Pow(10, -8*dice.Float64())
		a, b := math.Exp(x), 10*dice.Float64()-5
		agree("exp", x, exp(x), a, 3)
		agree("log", a, log(a), math.Log(a), 3)
		agree("pow", a, pow(a, b), math.Pow(a, b), 6+math.Abs(x))
	}
}

// BenchmarkElementary feeds each result to the next call, as a search does.
func BenchmarkElementary(b *testing.B) {
	for name, f := range map[string]func(float64) float64{
		"exp": exp, "math.Exp": math.Exp, "log": log, "math.Log": math.Log,
	} {
		b.Run(name, func(b *testing.B) {
			for x := 1.0; b.Loop(); {
				x = 2.5 - f(x)/8
			}
		})
	}
}

func TestPowAgreesWithPackageMathAtExtremes(t *testing.T) {
	for _, a := range []float64{0, -2, 1e-300, 2e-50, 0.3, 1, 77, 9e49, inf} {
		for _, b := range []float64{-40, -3.9, -2, -0.5, 0, 0.3, 0.5, 1, 1.5, 2, 3, math.NaN()} {
			if got, want := pow(a, b), math.Pow(a, b); !nearOrBothNaN(got, want, 2e-14) {
				t.Errorf("%v^%v = %v, want %v", a, b, got, want)
			}
		}
	}
}
