package bracket_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/rule/search"
	"publicgood/internal/ruletest"
)

func TestRandomEconomiesMeetTheOptimalityConditions(t *testing.T) {
	smooth := func(d ruletest.Random) ruletest.Community { return d.Smooth(1 + d.IntN(30)) }
	for _, kind := range []struct {
		name          string
		draw          func(ruletest.Random) ruletest.Community
		roster, draws int
		median, p90   int // the most rounds allowed
	}{
		{"smooth", smooth, 1, 100, 10, 20},
		{"smooth thousands", func(d ruletest.Random) ruletest.Community { return d.Smooth(1000) }, 1, 6, 10, 20},
		{"awkward", ruletest.Random.Awkward, 1, 300, 20, 20},
		{"kinked", ruletest.Random.Kinked, 1, 40, 20, 20},
		{"awkward on a medium grid", ruletest.Random.Awkward, 1001, 150, 20, 30},
		{"kinked on a medium grid", ruletest.Random.Kinked, 1001, 30, 20, 30},
		{"awkward on a narrow grid", ruletest.Random.Awkward, 50000, 60, 20, 50},
		{"kinked on a narrow grid", ruletest.Random.Kinked, 50000, 20, 20, 50},
	} {
		t.Run(kind.name, func(t *testing.T) {
			var rounds []int
			for seed := range kind.draws {
				e := kind.draw(ruletest.NewRandom(seed))
				out := e.SolveAs(t, kind.roster)
				if err := e.Judge(out.Solution, ruletest.Tolerance); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				} else if err := e.JudgeGap(out.Solution, out.Solution); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				}
				rounds = append(rounds, out.Rounds)
			}
			if median, p90, most := ruletest.Percentile(rounds, 50), ruletest.Percentile(rounds, 90), slices.Max(rounds); median > kind.median || p90 > kind.p90 || most > 125 {
				t.Errorf("rounds: median %d, 90th percentile %d, most %d", median, p90, most)
			}
		})
	}
}

// Where an agent is all but indifferent to money and the cost is a speck of its
// wealth, no float64 price is fine enough. The solver must then say so.
func TestLopsidedEconomiesAreNeverWronglyConverged(t *testing.T) {
	const draws = 160
	solved := 0
	for seed := range draws {
		e := ruletest.NewRandom(seed).Lopsided()
		out := e.SolveAs(t, ruletest.RosterSizes[seed%2])
		if !out.Converged && out.Level*e.Terms.UnitCost < 1e-8*e.Wealth() && strings.Contains(out.Advice, "rounding") {
			continue
		}
		solved++
		if err := e.Judge(out.Solution, ruletest.Tolerance); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if solved < draws*95/100 {
		t.Errorf("only %d of %d are solved", solved, draws)
	}
}

// Quasi-linear agents of unequal weight make the sum of contributions a staircase.
func TestStaircaseOfManyAgents(t *testing.T) {
	for seed := range 12 {
		d := ruletest.NewRandom(seed)
		e := ruletest.Community{Terms: ruletest.WelfareTerms(1e4, []float64{0, -5}[seed%2])}
		for range 300 {
			e.Agents = append(e.Agents, ruletest.Agent{Utility: "quadratic", Weight: d.Between(1, 2), Endowment: d.Between(5, 15), A: d.Between(0, 0.02), B: 2e-6, C: 1})
		}
		out := e.SolveAs(t, ruletest.RosterSizes[seed%3])
		if err := e.Judge(out.Solution, ruletest.Tolerance); err != nil || out.SplitOpen || out.Rounds > 40 {
			t.Errorf("seed %d: %v after %d rounds, open %v", seed, err, out.Rounds, out.SplitOpen)
		}
	}
}

func TestGridNarrowsAsTheRosterGrows(t *testing.T) {
	for roster, widest := range map[int]int{1000: 64, 10000: 9, 50000: 9} {
		var quotes []int
		for seed := range 20 {
			out := ruletest.NewRandom(seed).Smooth(10).SolveAs(t, roster)
			if out.Widest > widest {
				t.Errorf("%d agents, seed %d: a round has %d quotes, want at most %d", roster, seed, out.Widest, widest)
			}
			quotes = append(quotes, out.Quotes)
		}
		if median := ruletest.Percentile(quotes, 50); roster == 50000 && median > 60 {
			t.Errorf("%d agents take a median of %d quotes", roster, median)
		}
	}
}

func TestUnfinishedRunsAreFeasibleAndTheirGapIsABound(t *testing.T) {
	checked := 0
	for seed := range 80 {
		e := ruletest.NewRandom(seed).Awkward()
		p := e.Problem(economy.Bracket)
		optimum := e.Solve(t, p)
		for p.MaxRounds = 1; p.MaxRounds < min(optimum.Rounds, 6); p.MaxRounds++ {
			out := e.Solve(t, p)
			if out.Converged || !strings.Contains(out.Advice, "max_rounds") {
				t.Fatalf("seed %d, %d rounds: converged %v, advice %q", seed, p.MaxRounds, out.Converged, out.Advice)
			}
			if !out.Feasible {
				continue
			}
			checked++
			if err := e.JudgeFeasible(out.Solution); err != nil {
				t.Errorf("seed %d, %d rounds: %v", seed, p.MaxRounds, err)
			} else if err := e.JudgeGap(out.Solution, optimum.Solution); err != nil {
				t.Errorf("seed %d, %d rounds: %v", seed, p.MaxRounds, err)
			}
		}
	}
	if checked < 200 {
		t.Errorf("only %d unfinished runs had an allocation", checked)
	}
}

func TestConcludeSettlesTheBestAllocationSoFar(t *testing.T) {
	e := ruletest.Town(400, ruletest.AnyTransfer)
	p, respond := e.Problem(economy.Bracket), e.Responder(t)
	s := ruletest.Start(p)
	if s.Conclude(); !s.Done() || s.Solution().Feasible {
		t.Errorf("before any round: done %v, solution %+v", s.Done(), s.Solution())
	}

	s = ruletest.Start(p)
	if err := s.Observe(respond(s.Next().Question), true); err != nil {
		t.Fatal(err)
	}
	s.Conclude()
	out := ruletest.Drive(t, p, s, respond)
	if err := e.JudgeFeasible(out.Solution); err != nil || out.Rounds != 1 || out.Converged || out.Advice == "" {
		t.Errorf("after one round: %+v, %v", out, err)
	}
}

// With log utilities and no limit binding, x = A·W / (c·(A + B)) and q = (A + B)/W,
// where A = Σαa, B = Σαb and W = Σw.
func TestLevelIsRightAtEveryScale(t *testing.T) {
	for _, money := range []float64{1e-9, 1, 1e15} {
		for _, weight := range []float64{1e-100, 1, 1e100} {
			for _, slack := range []float64{1, 1e30, 1e280} {
				e := ruletest.Town(400*money*slack, ruletest.AnyTransfer)
				for i := range e.Agents {
					e.Agents[i].Endowment *= money
					e.Agents[i].Weight *= weight
				}
				for _, roster := range ruletest.RosterSizes {
					out := e.SolveAs(t, roster)
					if !out.Converged || !ruletest.Near(out.Level, 133.5*money, ruletest.Tolerance) || !ruletest.Near(out.Certificate.Price, 4.5*weight/(445*money), ruletest.Tolerance) {
						t.Errorf("money %g, weight %g, cap %g, roster %d: level %v, price %v, %q", money, weight, e.Terms.MaxLevel, roster, out.Level, out.Certificate.Price, out.Advice)
					}
				}
			}
		}
	}
}

func TestKnownAnswers(t *testing.T) {
	const game = "0.4*x + y"
	for _, c := range []struct {
		name          string
		community     ruletest.Community
		level         float64
		exact, open   bool
		contributions []float64
	}{
		{name: "cap", community: ruletest.Town(5, 0), level: 5, exact: true, contributions: []float64{0, 0, 0, 5}},
		{name: "all give all", community: ruletest.Formulas(ruletest.WelfareTerms(100, ruletest.AnyTransfer), 5, game, game, game), level: 15, contributions: []float64{5, 5, 5}},
		{name: "all give all at the cap", community: ruletest.Formulas(ruletest.WelfareTerms(15, 0), 5, game, game, game), level: 15, exact: true, contributions: []float64{5, 5, 5}},
		{name: "all give all at a kink", community: ruletest.Formulas(ruletest.WelfareTerms(100, 0), 5, "3*min(x, 10) + y", "y"), level: 10, contributions: []float64{5, 5}},
		{name: "not worth it", community: ruletest.Formulas(ruletest.WelfareTerms(100, 0), 5, game, game), exact: true, contributions: []float64{0, 0}},
		{name: "not worth it to one alone", community: ruletest.Formulas(ruletest.WelfareTerms(100, ruletest.AnyTransfer), 7, "0.01*x + log(y)"), exact: true, contributions: []float64{0}},
		{name: "barely not worth it", community: ruletest.Formulas(ruletest.WelfareTerms(100, 0), 5, "0.5*x - x^2 + y", "0.5*x + y"), exact: true, contributions: []float64{0, 0}},
		{name: "a bad", community: ruletest.Formulas(ruletest.WelfareTerms(100, 0), 5, "-x - t^2", "-x - t^2"), exact: true, contributions: []float64{0, 0}},
		{name: "barely worth it", community: ruletest.Formulas(ruletest.WelfareTerms(100, 0), 5, "1e-20*log(x) + y"), level: 1e-20, contributions: []float64{1e-20}},
		{name: "quasi-linear", community: ruletest.Formulas(ruletest.WelfareTerms(100, ruletest.AnyTransfer), 50, "y + 6*sqrt(x)", "y + 10*sqrt(x)"), level: 64, open: true},
		{name: "one pays", community: ruletest.Formulas(ruletest.WelfareTerms(100, 0), 50, "y + 6*sqrt(x)", "2*y + 2*sqrt(x)"), level: 16, contributions: []float64{16, 0}},
		{name: "kink in the level", community: ruletest.Formulas(ruletest.WelfareTerms(100, 0), 50, "min(x, 20) + log(y)", "log(y)"), level: 20, contributions: []float64{10, 10}},
		{name: "kink and jump", community: ruletest.Formulas(ruletest.WelfareTerms(100, 0), 50, "3*min(x, 20) + y", "y"), level: 20, open: true},
		{name: "complements", community: ruletest.Formulas(ruletest.WelfareTerms(100, ruletest.AnyTransfer), 30, "min(x, y)", "min(x, 2*y)"), level: 24, contributions: []float64{6, 18}},
		{name: "infinite slopes", community: ruletest.Formulas(ruletest.WelfareTerms(100, ruletest.AnyTransfer), 30, "sqrt(x*y)", "sqrt(x*y)"), level: 30, contributions: []float64{15, 15}},
		{name: "overflowing slopes", community: ruletest.Formulas(ruletest.WelfareTerms(1e6, ruletest.AnyTransfer), 2, "-x^-40 - y^-40"), level: 1, contributions: []float64{1}},
		{name: "money to spare", community: ruletest.Formulas(ruletest.WelfareTerms(10, 0), 50, "log(x) + min(y, 5)"), level: 10, exact: true, contributions: []float64{10}},
		{name: "vast transfers", community: ruletest.Community{Terms: ruletest.WelfareTerms(1, ruletest.AnyTransfer), Agents: []ruletest.Agent{
			{Utility: "log", Weight: 1, Endowment: 1e30, A: 1, B: 1}, {Utility: "log", Weight: 1, Endowment: 1, A: 1, B: 1},
		}}, level: 1, exact: true, contributions: []float64{5e29, -5e29}},
	} {
		for _, roster := range ruletest.RosterSizes {
			out := c.community.SolveAs(t, roster)
			if !out.Converged || !ruletest.Near(out.Level, c.level, ruletest.Tolerance) || c.exact && out.Level != c.level || roster == 1 && out.SplitOpen != c.open {
				t.Errorf("%s, roster %d: level %v, open %v, advice %q", c.name, roster, out.Level, out.SplitOpen, out.Advice)
				continue
			}
			if err := c.community.JudgeFeasible(out.Solution); err != nil {
				t.Errorf("%s, roster %d: %v", c.name, roster, err)
			}
			for i, want := range c.contributions {
				if math.Abs(out.Contributions[i]-want) > ruletest.Tolerance*max(c.level, math.Abs(want)) {
					t.Errorf("%s, roster %d: agent %d pays %v, want %v", c.name, roster, i, out.Contributions[i], want)
				}
			}
		}
	}
}

func TestPriceOutOfRangeIsNotConverged(t *testing.T) {
	for _, weight := range []float64{1e-170, 1e170} {
		e := ruletest.Town(400, ruletest.AnyTransfer)
		for i := range e.Agents {
			e.Agents[i].Weight = weight
		}
		if out := e.Solve(t, e.Problem(economy.Bracket)); out.Converged || !strings.Contains(out.Advice, "weights") {
			t.Errorf("weight %g: converged %v at level %v after %d rounds, advice %q", weight, out.Converged, out.Level, out.Rounds, out.Advice)
		}
	}
}

func TestProgressClosesInOnTheSolution(t *testing.T) {
	e := ruletest.Town(400, ruletest.AnyTransfer)
	s, respond := ruletest.Start(e.Problem(economy.Bracket)), e.Responder(t)
	var trace []search.Progress
	for !s.Done() {
		if err := s.Observe(respond(s.Next().Question), true); err != nil {
			t.Fatal(err)
		}
		trace = append(trace, s.Progress())
	}
	want, first, last := s.Solution(), trace[0], trace[len(trace)-1]
	if last.Level != want.Level || last.Price != want.Certificate.Price || last.Gap != want.Certificate.Gap || last.Imbalance != 0 || first.Gap < 1e6*last.Gap {
		t.Errorf("the trace runs from %+v to %+v, for %+v", first, last, want)
	}
	for round, line := range trace {
		if line.DualValue < want.Certificate.Welfare*(1-ruletest.Rounding) {
			t.Errorf("round %d bounds welfare by %v, below the optimum %v", round+1, line.DualValue, want.Certificate.Welfare)
		}
	}
	if s.Observe(economy.Replies{}, true) == nil {
		t.Error("a finished run takes more replies")
	}
}

func TestRepliesThatDoNotFitAreRefused(t *testing.T) {
	e := ruletest.Town(400, 0)
	short := func(r economy.Replies) economy.Replies { return r.Slice(0, r.Len()-1) }
	scaled := func(column int, factor float64) func(economy.Replies) economy.Replies {
		return func(r economy.Replies) economy.Replies {
			for i := range r.Len() {
				r.Row(i)[column] *= factor
			}
			return r
		}
	}
	for name, c := range map[string]struct {
		kind  messages.Kind
		spoil func(economy.Replies) economy.Replies
	}{
		"an answer short":        {messages.Quote, short},
		"NaN":                    {messages.Quote, scaled(1, math.NaN())},
		"a stake short":          {messages.Settle, short},
		"another contribution":   {messages.Settle, scaled(0, 0.999)},
		"another marginal value": {messages.Settle, scaled(1, 0.999)},
		"a review short":         {messages.Review, short},
	} {
		honest := e.Responder(t)
		_, err := ruletest.Attempt(e.Problem(economy.Bracket), func(q economy.Question) economy.Replies {
			if messages.QuestionOf(q).Kind == c.kind {
				return c.spoil(honest(q))
			}
			return honest(q)
		})
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
