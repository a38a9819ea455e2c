package money_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"publicgood/internal/money"
)

func TestDecimalsFollowISO4217(t *testing.T) {
	for currency, want := range map[string]money.Decimals{
		"": 2, "EUR": 2, "$": 2, "euros": 2, "gold coins": 2, "₿": 2, "JPY": 0, "jpy": 0, "円": 0, "₫": 0, "KWD": 3, "KD": 3,
		"CLF": 4, "IQD": 3, "RSD": 2, "IDR": 2, // Unicode's locale data gives the last three no decimals
	} {
		if got := money.DecimalsOf(currency); got != want {
			t.Errorf("%q has %d decimals, want %d", currency, got, want)
		}
	}
}

func TestRound(t *testing.T) {
	for amount, want := range map[float64]float64{1.005: 1.01, 1.00499: 1, -0.004: 0, -2.506: -2.51, 1e300: 1e300} {
		if got := money.Decimals(2).Round(amount); got != want {
			t.Errorf("%v rounds to %v, want %v", amount, got, want)
		}
	}
}

func TestApportion(t *testing.T) {
	third := 100.0 / 3
	for name, c := range map[string]struct {
		decimals      money.Decimals
		amounts, want []float64
	}{
		"the first gets the odd cent": {2, []float64{third, third, third}, []float64{33.34, 33.33, 33.33}},
		"noise breaks no tie":         {2, []float64{third, third, math.Nextafter(third, 34)}, []float64{33.34, 33.33, 33.33}},
		"yen":                         {0, []float64{third, third, third}, []float64{34, 33, 33}},
		"dinars":                      {3, []float64{third, third, third}, []float64{33.334, 33.333, 33.333}},
		"down is towards −∞":          {2, []float64{-0.006, 1.006}, []float64{-0.01, 1.01}},
		"noise around zero":           {2, []float64{-1e-17, 5}, []float64{0, 5}},
		"half a cent in all":          {2, []float64{0.335, 0.335, 0.335}, []float64{0.34, 0.34, 0.33}},
		"nothing stays nothing":       {2, []float64{0, 1e13 / 3, 2e13 / 3}, []float64{0, 3333333333333.33, 6666666666666.67}},
	} {
		if ok := c.decimals.Apportion(c.amounts, 0); !ok || !slices.Equal(c.amounts, c.want) {
			t.Errorf("%s: got %v, %t, want %v", name, c.amounts, ok, c.want)
		}
	}
}

func TestAmountsBeyondCentsAreLeftAlone(t *testing.T) {
	for _, huge := range []float64{1e14, -1e14, 1e308, math.Inf(1)} {
		amounts := []float64{0.125, huge}
		if money.Decimals(2).Apportion(amounts, 0) || amounts[0] != 0.125 {
			t.Errorf("%g: got %v", huge, amounts)
		}
	}
}

// apportionExactly is the method of largest remainders in exact fractions of a cent.
func apportionExactly(amounts []*big.Rat) []int64 {
	floor := func(r *big.Rat) int64 { return new(big.Int).Div(r.Num(), r.Denom()).Int64() }
	cents, remainders, order := make([]int64, len(amounts)), make([]*big.Rat, len(amounts)), make([]int, len(amounts))
	total, given := big.NewRat(1, 2), int64(0)
	for i, amount := range amounts {
		cents[i], order[i] = floor(amount), i
		remainders[i] = new(big.Rat).Sub(amount, big.NewRat(cents[i], 1))
		total.Add(total, amount)
		given += cents[i]
	}
	slices.SortStableFunc(order, func(a, b int) int { return remainders[b].Cmp(remainders[a]) })
	for _, i := range order[:floor(total)-given] {
		cents[i]++
	}
	return cents
}

// TestApportionAgreesWithExactFractions splits a cost by small whole shares, some negative, less a fund. Such shares
// give many remainders that are exactly equal, and that floating-point error alone would put in a wrong order.
func TestApportionAgreesWithExactFractions(t *testing.T) {
	for seed := range uint64(5000) {
		random := rand.New(rand.NewPCG(seed, 21))
		decimals := []money.Decimals{0, 2, 3}[random.IntN(3)]
		perUnit := math.Pow10(int(decimals))
		tenthsOfCents := 1 + random.Int64N(int64(math.Pow10(1+random.IntN(8)))) // so that a total can end in half a cent
		fundCents := random.Int64N(tenthsOfCents/10+1) * random.Int64N(2)
		shares, allShares := make([]int64, 1+random.IntN(40)), int64(0)
		for allShares <= 0 {
			allShares = 0
			for i := range shares {
				shares[i] = random.Int64N(14) - 2
				allShares += shares[i]
			}
		}

		cost, fund := float64(tenthsOfCents)/10/perUnit, float64(fundCents)/perUnit
		amounts, exact := make([]float64, len(shares)), make([]*big.Rat, len(shares))
		for i, share := range shares {
			contribution := float64(share) / float64(allShares) * cost
			amounts[i] = contribution - contribution*(fund/cost)
			exact[i] = big.NewRat(share*(tenthsOfCents-10*fundCents), 10*allShares)
		}
		if !decimals.Apportion(amounts, fund) {
			t.Fatalf("seed %d: a cost of %v is refused", seed, cost)
		}
		for i, cents := range apportionExactly(exact) {
			if want := float64(cents) / perUnit; amounts[i] != want {
				t.Fatalf("seed %d: of %v less %v by shares %v, member %d pays %v, want %v",
					seed, cost, fund, shares, i, amounts[i], want)
			}
		}
	}
}
