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
		q.Floor = -1e9
		members := economy.Weighting{Weights: []float64{2, 2}}
		_, refusal := pair.Accept(terms, members)
		replies, err := pair.Respond(terms, members, q, 0, 2)
		if err = errors.Join(err, refusal); err != nil {
			t.Fatal(err)
		}
		return replies
	}

	for _, outcome := range []economy.Outcome{economy.Welfare, economy.Lindahl} {
		stakes := economy.Read(ask(outcome, economy.Question{Kind: economy.AskSettle, Blends: []economy.Blend{{Quote: economy.Quote{Level: 70, Price: 0.02}, Pay: 1, Value: 1}}}), economy.Row.Stake)
		same("contribution", stakes[0].Contribution, stakes[1].Contribution)
		same("marginal value", stakes[0].Marginal, stakes[1].Marginal)
	}
	demands := economy.Read(ask(economy.Welfare, economy.Question{Kind: economy.AskPrices, Personal: []float64{0.01, 0.01}, Price: 0.02}), economy.Row.Demand)
	same("demand", demands[0].Level, demands[1].Level)
	same("surplus", demands[0].Surplus, demands[1].Surplus)
}
