package rule

import (
	"publicgood/internal/economy"
	"publicgood/internal/planner/rule/bracket"
	"publicgood/internal/planner/rule/search"
	"publicgood/internal/result"
)

var table = []Rule{
	{
		Procedure:   economy.Procedure{Outcome: economy.Welfare, Method: economy.Bracket, Tolerance: 1e-9, MaxRounds: 500},
		Promise:     "Buys the level, and picks the split, that make the members best off in total.",
		Caveat:      "It may move money between members, and some may lose.",
		UsesWeights: true,
		accepts:     func(search.Problem) error { return nil },
		start:       bracket.By(economy.Bracket),
		proof:       func(*result.Result, func(float64) string) []string { return nil },
	},
	{
		Procedure:   economy.Procedure{Outcome: economy.Welfare, Method: economy.Subgradient, Tolerance: 1e-4, MaxRounds: 100_000, StaleAnswers: true},
		Promise:     "Buys the level, and picks the split, that make the members best off in total.",
		Caveat:      "It may move money between members, and some may lose.",
		UsesWeights: true,
		accepts:     func(search.Problem) error { return nil },
		start:       bracket.By(economy.Subgradient),
		proof:       func(*result.Result, func(float64) string) []string { return nil },
	},
	{
		Procedure: economy.Procedure{Outcome: economy.Lindahl, Method: economy.Bracket, Tolerance: 1e-9, MaxRounds: 500},
		Promise:   "Each pays by what the good is worth to them, and nobody is worse off than without it.",
		Caveat:    "A member can pay less by understating that worth.",
		accepts:   func(search.Problem) error { return nil },
		start:     bracket.By(economy.Bracket),
		proof:     func(*result.Result, func(float64) string) []string { return nil },
	},
}
