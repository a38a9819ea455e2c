package planner

import (
	"math"
	"testing"
	"time"

	"publicgood/internal/economy"
	pt "publicgood/internal/planner/plannertest"
	"publicgood/internal/scenario"
	"publicgood/internal/stringlist"
)

func town(edits ...func(*Problem)) Problem {
	p := Problem{Roster: scenario.NewRoster([]string{"ada", "bo"}, []float64{1, 1.5}), Settings: scenario.Settings{
		Name: "town", Method: economy.Bracket, Tolerance: 1e-9, MaxRounds: 500,
		Terms:   economy.Terms{Outcome: economy.Welfare, MaxLevel: 400, UnitCost: 1, Floor: math.Inf(-1)},
		Barrier: scenario.Barrier{Timeout: time.Minute, JoinTimeout: time.Minute},
	}}
	for _, edit := range edits {
		edit(&p)
	}
	return p
}

func TestADigestOfFormat1StaysWhatStoredRunsHave(t *testing.T) {
	const stored = "968c9ed52cd8290cab09fba09eb1dc8ad63d2cb87c5a64ab4bb432dfe26861a2"
	for name, edit := range map[string]func(*Problem){
		"as it was":                func(*Problem) {},
		"more patience":            func(p *Problem) { p.MaxRounds, p.Barrier.Timeout = 9000, time.Hour },
		"words":                    func(p *Problem) { p.Words.Good = "street lights" },
		"cost shares that go idle": func(p *Problem) { p.Roster.CostShares = []float64{3, 1} },
		"votes that go idle":       func(p *Problem) { p.Roster.Votes, p.Majority = []float64{3, 1}, 0.75 },
		"an empty list of options": func(p *Problem) { p.Terms.Options = []economy.Option{} },
	} {
		pt.Want(t, name, town(edit).digest(), stored)
	}
}

func TestAllThatTheAnswerDependsOnChangesTheDigest(t *testing.T) {
	vote := func(shares ...float64) func(*Problem) {
		return func(p *Problem) { p.Terms.Outcome, p.Roster.CostShares = economy.Vote, shares }
	}
	option := func(name string, cost float64) func(*Problem) {
		return func(p *Problem) { p.Terms.Options = []economy.Option{{Name: name, Cost: cost}} }
	}
	seen := map[string]string{town().digest(): "the town"}
	for name, edit := range map[string]func(*Problem){
		"method":           func(p *Problem) { p.Method = economy.Subgradient },
		"tolerance":        func(p *Problem) { p.Tolerance = 1e-6 },
		"step":             func(p *Problem) { p.StepSize = 2 },
		"max_level":        func(p *Problem) { p.Terms.MaxLevel = 0 },
		"unit_cost":        func(p *Problem) { p.Terms.UnitCost = 0 },
		"min_contribution": func(p *Problem) { p.Terms.Floor = 0 },
		"cost":             func(p *Problem) { p.Terms.Cost = "x^2" },
		"marginal_cost":    func(p *Problem) { p.Terms.MarginalCost = "x^2" },
		"fixed_cost":       func(p *Problem) { p.Terms.FixedCost = 5 },
		"levels":           func(p *Problem) { p.Terms.Levels = economy.WholeLevels },
		"a name":           func(p *Problem) { p.Roster.Names = stringlist.Of("ada", "cy") },
		"a weight":         func(p *Problem) { p.Roster.Weights[1] = 2 },
		"an option":        option("pond", 900),
		"its name":         option("pool", 900),
		"its cost":         option("pond", 901),
		"outcome":          vote(),
		"cost shares":      vote(3, 1),
		"other shares":     vote(1, 3),
		"votes":            func(p *Problem) { p.Terms.Outcome, p.Roster.Votes = economy.Vote, []float64{3, 1} },
		"a majority":       func(p *Problem) { p.Terms.Outcome, p.Majority = economy.Vote, 0.5 },
		"an absent member": func(p *Problem) { p.Roster = rosterOf(t, scenario.Values{"name": "bo", "weight": 1.5, "absent": true}) },
	} {
		digest := town(edit).digest()
		if other, taken := seen[digest]; taken {
			t.Errorf("%s has the digest of %s", name, other)
		}
		seen[digest] = name
	}
}

// rosterOf returns a roster of ada and one more member.
func rosterOf(t *testing.T, second scenario.Values) scenario.Roster {
	s, err := scenario.Build(scenario.Data{Members: []scenario.Values{{"name": "ada"}, second}}, scenario.Options{View: scenario.Public})
	if err != nil {
		t.Fatal(err)
	}
	return s.Roster
}

func TestOneVoteEachIsNoVotesAtAll(t *testing.T) {
	plain := town(func(p *Problem) { p.Terms.Outcome = economy.Vote })
	stated := plain
	stated.Roster.Votes = []float64{1, 1}
	pt.Want(t, "the digest", stated.digest(), plain.digest())
	pt.Want(t, "the needs", stated.needs(), plain.needs())
}

func TestAResultNamesTheFiguresThatItsRuleIgnores(t *testing.T) {
	const (
		weight   = "`weight` is ignored, since it counts only under `outcome: welfare`."
		shares   = "`cost_share` is ignored, since it counts only under `outcome: vote` or `outcome: clarke`."
		votes    = "`votes` is ignored, since it counts only under `outcome: vote`."
		majority = "`majority` is ignored, since it counts only under `outcome: vote`."
	)
	for outcome, want := range map[economy.Outcome][]string{
		economy.Welfare: {shares, votes, majority},
		economy.Lindahl: {weight, shares, votes, majority},
		economy.Vote:    {weight},
		economy.Clarke:  {weight, votes, majority},
	} {
		p := town(func(p *Problem) {
			p.Terms.Outcome, p.Majority, p.Roster.CostShares, p.Roster.Votes = outcome, 0.6, []float64{9, 1}, []float64{2, 1}
		})
		pt.Want(t, string(outcome), blankResult(p, "").Notes, want)
	}
	byWeight := town(func(p *Problem) { p.Terms.Outcome = economy.Vote })
	pt.Want(t, "a vote by weight", byWeight.Ignored(), []string{weight + " To give a member more say in a vote, use `votes`."})
	pt.Want(t, "equal shares", town(func(p *Problem) { p.Roster.CostShares = []float64{5, 5} }).Ignored(), nil)
}
