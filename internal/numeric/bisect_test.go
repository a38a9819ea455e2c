package numeric

import (
	"math"
	"testing"
)

func TestBisectFindsAnyBoundaryExactlyIn64Tests(t *testing.T) {
	for _, boundary := range []float64{-1e300, -3, -5e-324, 0, 5e-324, 1e-200, 0.1, 7, 1e300} {
		tests := 0
		last, first := Bisect(-math.MaxFloat64, math.MaxFloat64, func(v float64) bool {
			tests++
			return v <= boundary
		})
		if last != boundary || first != math.Nextafter(boundary, math.Inf(1)) || tests > 64 {
			t.Errorf("boundary %g: got %g and %g after %d tests", boundary, last, first, tests)
		}
	}
}

func TestBisectNeverTestsTheEnds(t *testing.T) {
	for _, holds := range []bool{true, false} {
		last, first := Bisect(1, 2, func(v float64) bool {
			if v <= 1 || v >= 2 {
				t.Errorf("tested %g", v)
			}
			return holds
		})
		if holds && first != 2 || !holds && last != 1 {
			t.Errorf("a condition that is always %v gave %g and %g", holds, last, first)
		}
	}
}
