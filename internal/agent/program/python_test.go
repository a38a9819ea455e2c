//go:build integration && unix

package program

import (
	"errors"
	"math"
	"os"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
)

func TestThePythonExampleAnswersLikeTheLogFamily(t *testing.T) {
	b := utility.NewCatalog().NewBuilder(2)
	err := errors.Join(
		b.AddModel(120, start(t, "python3 ../../../examples/python/utility.py", Options{Stderr: os.Stderr})),
		b.Add(utility.Spec{Preference: economy.Preference{Text: "log", Names: []string{"a", "b"}, Values: []float64{0.4, 0.6}}, Endowment: 120}),
	)
	if err != nil {
		t.Fatal(err)
	}
	pair := b.Build()
	same := func(what string, got, want float64) {
		if math.Abs(got-want) > 1e-12*math.Abs(want) {
			t.Errorf("%s = %v, want %v", what, got, want)
		}
	}
	ask := func(outcome economy.Outcome, q economy.Question) economy.Replies {
		terms := economy.Terms{Outcome: outcome, MaxLevel: 200, UnitCost: 1, Floor: math.Inf(-1)}
		members := economy.Weighting{Weights: []float64{2, 2}}
		_, refusal := pair.Accept(terms, members)
		replies, err := pair.Respond(terms, members, q, 0, 2)
		if err = errors.Join(err, refusal); err != nil {
			t.Fatal(err)
		}
		return replies
	}

	const floor = -1e9
	for outcome, q := range map[economy.Outcome]economy.Asking[economy.Stake]{
		economy.Welfare: economy.SettlementAt(floor, economy.WelfareQuote{Level: 70, Price: 0.02}),
		economy.Lindahl: economy.SettlementAt(floor, economy.LindahlQuote{Level: 70, Units: 0.02}),
	} {
		stakes := economy.AnswersTo(q, ask(outcome, q))
		same("contribution", stakes.At(0).Contribution, stakes.At(1).Contribution)
		same("personal price", stakes.At(0).PersonalPrice, stakes.At(1).PersonalPrice)
	}
	prices := economy.PersonalPrices{Floor: floor, Personal: []float64{0.01, 0.01}, Price: 0.02}
	demands := economy.AnswersTo(prices, ask(economy.Welfare, prices))
	same("demand", demands.At(0).Level, demands.At(1).Level)
	same("surplus", demands.At(0).Surplus, demands.At(1).Surplus)
}
