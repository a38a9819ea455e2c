package majority_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"publicgood/internal/rule/solve/majority"
)

func float(r *big.Rat) float64 {
	f, _ := r.Float64()
	return f
}

// carriesExactly is the definition: more than half of the total, and at least the required part of it.
func carriesExactly(inFavour, total, required *big.Rat) bool {
	half := new(big.Rat).Mul(total, big.NewRat(1, 2))
	return inFavour.Cmp(half) > 0 && inFavour.Cmp(new(big.Rat).Mul(total, required)) >= 0
}

func TestEveryCountOfUpTo100VotesAgainstEveryPercentage(t *testing.T) {
	for percent := int64(50); percent <= 100; percent++ {
		required := majority.Required(float64(percent) / 100)
		for total := range int64(101) {
			for inFavour := range total + 1 {
				want := 2*inFavour > total && 100*inFavour >= percent*total
				// In tenths of a vote, the counts are rounded too.
				if got := required.Carries(float64(inFavour)*0.1, float64(total-inFavour)/10); got != want {
					t.Fatalf("%d of %d at %d%%: got %v", inFavour, total, percent, got)
				}
			}
		}
	}
}

func TestLevelIsTheGreatestThatCarriesInExactFractions(t *testing.T) {
	parts := []*big.Rat{new(big.Rat), big.NewRat(1, 2), big.NewRat(3, 5), big.NewRat(2, 3), big.NewRat(3, 4), big.NewRat(1, 1)}
	for seed := range uint64(3000) {
		random := rand.New(rand.NewPCG(seed, 0))
		required, denominator := parts[random.IntN(len(parts))], 1+random.Int64N(10)
		var wanted, votes []float64
		var exact []*big.Rat
		total := new(big.Rat)
		for i := range 1 + random.IntN(8) {
			exact = append(exact, big.NewRat(random.Int64N(4), denominator))
			wanted, votes = append(wanted, float64(random.IntN(6))), append(votes, float(exact[i]))
			total.Add(total, exact[i])
		}
		var want float64
		for _, level := range wanted {
			inFavour := new(big.Rat)
			for i := range wanted {
				if wanted[i] >= level {
					inFavour.Add(inFavour, exact[i])
				}
			}
			if carriesExactly(inFavour, total, required) {
				want = max(want, level)
			}
		}
		if got := majority.Required(float(required)).Level(wanted, votes); got != want {
			t.Fatalf("levels %v with votes %v at %v: got %v, want %v", wanted, exact, required, got, want)
		}
	}
}
