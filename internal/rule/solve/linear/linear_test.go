package linear

import (
	"slices"
	"testing"
)

func TestSolvePivotsAndServesEveryRightSide(t *testing.T) {
	a := [][]float64{{0, 2, 0}, {1e-20, 0, 1}, {4, 0, 4}} // without pivoting, the first unknown would be lost
	b, c := []float64{4, 3, 16}, []float64{0, 1, 0}
	if !Solve(a, b, c) || !slices.Equal(b, []float64{1, 2, 3}) || !slices.Equal(c, []float64{-1, 0, 1}) {
		t.Errorf("got %v and %v", b, c)
	}
}

func TestSolveReportsASingularMatrix(t *testing.T) {
	if b := []float64{1, 1}; Solve([][]float64{{1, 2}, {2, 4}}, b) {
		t.Errorf("got %v", b)
	}
}
