package count

import (
	"fmt"

	"publicgood/internal/economy"
	"publicgood/internal/result"
)

// GreedyProof says what a result of Greedy rests on.
func GreedyProof(*result.Result, func(float64) string) []string {
	return []string{"The winners follow from the scores and the costs alone, so anyone can check them."}
}

// EqualSharesProof says what was checked of a result of EqualShares.
func EqualSharesProof(r *result.Result, ratio func(float64) string) []string {
	proof := []string{
		"Each project that the voters' shares bought collects its cost from its supporters.",
		"No project that lost could do so on better terms.",
	}
	if closest := r.Election.ClosestCall; closest != nil {
		proof = append(proof,
			fmt.Sprintf("Prices and supporters' money were compared to within %s.", ratio(result.TieTolerance)),
			fmt.Sprintf("Wherever they differed, it was by at least %s.", ratio(*closest)))
	}
	return proof
}

// LindahlProof says what was checked of a result of Lindahl.
func LindahlProof(_ *result.Result, ratio func(float64) string) []string {
	return []string{
		"The voters' prices pay for what is funded, and each voter can afford it.",
		"No voter could buy anything better at those prices.",
		fmt.Sprintf("This was checked to within %s.", ratio(economy.EquilibriumSlack)),
	}
}
