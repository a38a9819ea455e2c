package rule

import (
	"publicgood/internal/economy"
	"publicgood/internal/result"
	"publicgood/internal/rule/clarke"
	"publicgood/internal/rule/count"
	"publicgood/internal/rule/lindahl"
	"publicgood/internal/rule/play"
	"publicgood/internal/rule/voluntary"
	"publicgood/internal/rule/vote"
	"publicgood/internal/rule/welfare"
)

// table has one entry for each rule. The first is the default.
var table = []Rule{
	{
		Procedure:   withDefaults(economy.Welfare),
		Promise:     welfarePromise,
		Caveat:      welfareCaveat,
		ForMembers:  welfareForMembers,
		UsesWeights: true,
		Efficient:   true,
		accepts:     welfare.Accepts,
		solve:       welfare.Solve,
		proof:       welfare.Proof,
	},
	{
		Procedure: economy.Procedure{
			Outcome: economy.Welfare, Method: economy.Subgradient,
			Tolerance: 1e-4, MaxRounds: 100_000, StaleAnswers: true, // it converges slowly, and stale answers only delay it
		},
		Promise:     welfarePromise,
		Caveat:      welfareCaveat,
		ForMembers:  welfareForMembers,
		UsesWeights: true,
		Efficient:   true,
		accepts:     welfare.AcceptsSubgradient,
		solve:       welfare.SolveBySubgradient,
		proof:       welfare.SubgradientProof,
	},
	{
		Procedure:  withDefaults(economy.Lindahl),
		Promise:    "Each pays by what the good is worth to them, and nobody is worse off than without it.",
		Caveat:     "A member can pay less by understating that worth.",
		ForMembers: lindahlForMembers,
		Efficient:  true,
		accepts:    lindahl.Accepts,
		solve:      lindahl.Solve,
		proof:      lindahl.Proof,
	},
	{
		Procedure:  withDefaults(economy.Voluntary),
		Promise:    "Each gives what suits them, given what the others give, and nobody is made to pay.",
		Caveat:     "Members ride free on one another, so as a rule too little is bought, and often nothing.",
		ForMembers: voluntaryForMembers,
		asks:       []economy.Question{economy.Appeal{}, economy.Ballot{}, economy.Review{}},
		solve:      voluntary.Solve,
		proof:      voluntary.Proof,
	},
	{
		Procedure:      withDefaults(economy.Vote),
		Promise:        "The cost is split by fixed shares, and no majority prefers to buy anything else.",
		Caveat:         "A vote does not count how much each cares, so the level may not be the best, and some may lose.",
		ForMembers:     voteForMembers,
		UsesCostShares: true,
		UsesVotes:      true,
		AbsentPay:      true,
		asks:           []economy.Question{economy.Ballot{}, economy.Review{}},
		accepts:        vote.Accepts,
		solve:          vote.Solve,
		proof:          vote.Proof,
	},
	{
		Procedure:      withDefaults(economy.Clarke),
		Promise:        "The best level is bought, and a tax on those who sway the decision means that no lie pays.",
		Caveat:         "The tax leaves the group, some may lose, and members who collude can still gain.",
		ForMembers:     clarkeForMembers,
		UsesCostShares: true,
		asks:           []economy.Question{economy.Valuation{}, economy.Review{}},
		accepts:        clarke.Accepts,
		solve:          clarke.Solve,
		proof:          clarke.Proof,
	},
	{
		Procedure:  counted(economy.EqualShares, result.TieTolerance),
		Promise:    "Each voter has an equal part of the budget, and spends it only on projects that the voter supports.",
		Caveat:     "A project with a higher score may lose, and some of the budget may be left over.",
		ForMembers: equalSharesForMembers,
		asks:       []economy.Question{economy.Scoring{}, economy.Shares{}, economy.Funding{}},
		solve:      count.EqualShares,
		proof:      count.EqualSharesProof,
	},
	{
		Procedure:  counted(economy.Greedy, result.TieTolerance),
		Promise:    "The projects with the highest scores are funded, as far as the budget goes.",
		Caveat:     "The largest group of voters can take the whole budget, and leave the others with nothing.",
		ForMembers: greedyForMembers,
		asks:       []economy.Question{economy.Scoring{}, economy.Funding{}},
		solve:      count.Greedy,
		proof:      count.GreedyProof,
	},
	{
		Procedure:  counted(economy.Lindahl, count.LindahlTolerance),
		Promise:    "No group of voters could take its part of the budget and fund something that all of them like better.",
		Caveat:     "It may fund a project in part, so it suits only projects that can be scaled down.",
		ForMembers: divisibleForMembers,
		asks:       []economy.Question{economy.Scoring{}, economy.Market{}, economy.Funding{}},
		solve:      count.Lindahl,
		proof:      count.LindahlProof,
	},
	game(economy.Voluntary, Rule{
		Promise:    "In each period the members give what they choose, and the gifts buy as much as they can.",
		Caveat:     "Nothing is solved for: the level follows from how the members behave.",
		ForMembers: giftGameForMembers,
	}),
	game(economy.Vote, Rule{
		Promise:        "In each period the members name a level, a majority's level is bought, and fixed shares split its cost.",
		Caveat:         "Nothing is solved for: the level follows from how the members behave, and some may lose.",
		ForMembers:     voteGameForMembers,
		UsesCostShares: true,
		UsesVotes:      true,
		AbsentPay:      true,
	}),
	game(economy.GrovesLedyard, Rule{
		Promise:        "In each period the members' moves add up to the level, and a member pays for moving differently from the others.",
		Caveat:         "Play need not settle, the bills may move money between members, and some may lose.",
		ForMembers:     grovesLedyardForMembers,
		UsesCostShares: true,
	}),
}

// game completes the rule that plays an outcome as a repeated game. A game has no use for its MaxRounds.
func game(outcome economy.Outcome, r Rule) Rule {
	r.Procedure = withDefaults(outcome)
	r.Method, r.StaleAnswers = economy.Play, true
	r.asks, r.accepts, r.solve, r.proof = []economy.Question{economy.Period{}, economy.Review{}}, play.Accepts, play.Solve, play.Proof
	return r
}

const (
	welfarePromise = "The level and the split make the members as well off as they can be in total."
	welfareCaveat  = "It may move money between members, some may lose, and a member can gain by lying."
)

// withDefaults returns the procedure of an outcome with the default method, tolerance and limit on rounds.
func withDefaults(outcome economy.Outcome) economy.Procedure {
	return economy.Procedure{Outcome: outcome, Method: economy.Bracket, Tolerance: 1e-9, MaxRounds: 500}
}

// counted returns the procedure of an outcome for projects. A completion of equal shares may take thousands of rounds.
func counted(outcome economy.Outcome, tolerance float64) economy.Procedure {
	return economy.Procedure{Outcome: outcome, Method: economy.Count, Tolerance: tolerance, MaxRounds: 100_000}
}
