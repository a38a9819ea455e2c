// Package linear solves small, dense systems of linear equations.
package linear

import (
	"math"
	"slices"

	"publicgood/internal/numeric"
)

// Solve overwrites each right side b with the x for which a·x = b, by Gaussian elimination with partial pivoting in
// O(n³) steps. It destroys a, which is a list of rows. It reports false if some x is not finite, as when a is singular.
func Solve(a [][]float64, rightSides ...[]float64) bool {
	for column := range a {
		largest := column
		for row := column + 1; row < len(a); row++ {
			if math.Abs(a[row][column]) > math.Abs(a[largest][column]) {
				largest = row
			}
		}
		a[column], a[largest] = a[largest], a[column]
		for _, b := range rightSides {
			b[column], b[largest] = b[largest], b[column]
		}
		eliminate(a, rightSides, column)
	}
	for _, b := range rightSides {
		substitute(a, b)
		if slices.ContainsFunc(b, func(v float64) bool { return !numeric.Finite(v) }) {
			return false
		}
	}
	return true
}

// eliminate clears a column below the diagonal.
func eliminate(a, rightSides [][]float64, column int) {
	pivot := a[column][column:]
	for row := column + 1; row < len(a); row++ {
		rest := a[row][column:][:len(pivot)]
		factor := rest[0] / pivot[0]
		for k, v := range pivot {
			rest[k] -= factor * v
		}
		for _, b := range rightSides {
			b[row] -= factor * b[column]
		}
	}
}

// substitute solves a system whose matrix is upper triangular.
func substitute(a [][]float64, b []float64) {
	for row := len(a) - 1; row >= 0; row-- {
		for column := row + 1; column < len(a); column++ {
			b[row] -= a[row][column] * b[column]
		}
		b[row] /= a[row][row]
	}
}
