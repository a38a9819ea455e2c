package split

import (
	"math"
	"math/rand/v2"
	"testing"

	"publicgood/internal/economy"
)

// The nearest point has one shift for all who are inside their ranges, and the
// others lie at the bound that this shift would take them beyond.
func TestNearestMeetsTheConditionsOfAProjection(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 0))
		n := 1 + r.IntN(12)
		target, lo, hi := make([]float64, n), make([]float64, n), make([]float64, n)
		cost := 0.0
		for i := range n {
			inside := 20 * r.NormFloat64()
			target[i], cost = 50*r.NormFloat64(), cost+inside
			lo[i] = []float64{inside, inside - 10*r.Float64(), -1e24}[r.IntN(3)]
			hi[i] = []float64{inside, inside + 10*r.Float64(), economy.Huge}[r.IntN(3)]
		}
		paid, least, most := 0.0, math.Inf(-1), math.Inf(1) // the range of the shift
		for i, bill := range Nearest(target, lo, hi, cost) {
			paid += bill
			if bill < lo[i] || bill > hi[i] {
				t.Fatalf("seed %d: %v is outside %v to %v", seed, bill, lo[i], hi[i])
			}
			if bill > lo[i] {
				least = max(least, bill-target[i])
			}
			if bill < hi[i] {
				most = min(most, bill-target[i])
			}
		}
		if math.Abs(paid-cost) > 1e-11 || least > most+1e-11 {
			t.Errorf("seed %d: %v is paid of %v, with shifts from %v down to %v", seed, paid, cost, least, most)
		}
	}
}

func TestNearestPaysTheCostFromAVastTarget(t *testing.T) {
	got := Nearest([]float64{-1e250, 3e249, 2e249}, []float64{-50, -1e25, -1e25}, []float64{-50, 104, 1e250}, 0)
	if got[0] != -50 || math.Abs(got[1]-25) > 1e-12 || math.Abs(got[2]-25) > 1e-12 {
		t.Errorf("got %v", got)
	}
}
