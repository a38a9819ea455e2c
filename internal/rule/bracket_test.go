package rule_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/rule/search"
)

const tolerance = 1e-9

// rosterSizes has one size for each width of grid.
var rosterSizes = []int{1, 1001, 50000}

func near(got, want, part float64) bool { return math.Abs(got-want) <= part*math.Abs(want) }

func TestRandomEconomiesMeetTheOptimalityConditions(t *testing.T) {
	smooth := func(d random) community { return d.smooth(1 + d.IntN(30)) }
	for _, kind := range []struct {
		name          string
		draw          func(random) community
		roster, draws int
		median, p90   int // the most rounds allowed
	}{
		{"smooth", smooth, 1, 100, 10, 20},
		{"smooth thousands", func(d random) community { return d.smooth(1000) }, 1, 6, 10, 20},
		{"awkward", random.awkward, 1, 300, 20, 20},
		{"kinked", random.kinked, 1, 40, 20, 20},
		{"awkward on a medium grid", random.awkward, 1001, 150, 20, 30},
		{"kinked on a medium grid", random.kinked, 1001, 30, 20, 30},
		{"awkward on a narrow grid", random.awkward, 50000, 60, 20, 50},
		{"kinked on a narrow grid", random.kinked, 50000, 20, 20, 50},
	} {
		t.Run(kind.name, func(t *testing.T) {
			var rounds []int
			for seed := range kind.draws {
				e := kind.draw(newRandom(seed))
				out := e.solveAs(t, kind.roster)
				if err := e.judge(out.Solution, tolerance); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				} else if err := e.judgeGap(out.Solution, out.Solution); err != nil {
					t.Errorf("seed %d: %v", seed, err)
				}
				rounds = append(rounds, out.rounds)
			}
			if median, p90, most := percentile(rounds, 50), percentile(rounds, 90), slices.Max(rounds); median > kind.median || p90 > kind.p90 || most > 125 {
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
		e := newRandom(seed).lopsided()
		out := e.solveAs(t, rosterSizes[seed%2])
		if !out.Converged && out.Level*e.terms.UnitCost < 1e-8*e.wealth() && strings.Contains(out.Advice, "rounding") {
			continue
		}
		solved++
		if err := e.judge(out.Solution, tolerance); err != nil {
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
		d := newRandom(seed)
		e := community{terms: welfareTerms(1e4, []float64{0, -5}[seed%2])}
		for range 300 {
			e.agents = append(e.agents, agent{utility: "quadratic", weight: d.between(1, 2), w: d.between(5, 15), a: d.between(0, 0.02), b: 2e-6, c: 1})
		}
		out := e.solveAs(t, rosterSizes[seed%3])
		if err := e.judge(out.Solution, tolerance); err != nil || out.SplitOpen || out.rounds > 40 {
			t.Errorf("seed %d: %v after %d rounds, open %v", seed, err, out.rounds, out.SplitOpen)
		}
	}
}

func TestGridNarrowsAsTheRosterGrows(t *testing.T) {
	for roster, widest := range map[int]int{1000: 64, 10000: 9, 50000: 9} {
		var quotes []int
		for seed := range 20 {
			out := newRandom(seed).smooth(10).solveAs(t, roster)
			if out.widest > widest {
				t.Errorf("%d agents, seed %d: a round has %d quotes, want at most %d", roster, seed, out.widest, widest)
			}
			quotes = append(quotes, out.quotes)
		}
		if median := percentile(quotes, 50); roster == 50000 && median > 60 {
			t.Errorf("%d agents take a median of %d quotes", roster, median)
		}
	}
}

func TestUnfinishedRunsAreFeasibleAndTheirGapIsABound(t *testing.T) {
	checked := 0
	for seed := range 80 {
		e := newRandom(seed).awkward()
		p := e.problem(economy.Bracket)
		optimum := e.solve(t, p)
		for p.MaxRounds = 1; p.MaxRounds < min(optimum.rounds, 6); p.MaxRounds++ {
			out := e.solve(t, p)
			if out.Converged || !strings.Contains(out.Advice, "max_rounds") {
				t.Fatalf("seed %d, %d rounds: converged %v, advice %q", seed, p.MaxRounds, out.Converged, out.Advice)
			}
			if !out.Feasible {
				continue
			}
			checked++
			if err := e.judgeFeasible(out.Solution); err != nil {
				t.Errorf("seed %d, %d rounds: %v", seed, p.MaxRounds, err)
			} else if err := e.judgeGap(out.Solution, optimum.Solution); err != nil {
				t.Errorf("seed %d, %d rounds: %v", seed, p.MaxRounds, err)
			}
		}
	}
	if checked < 200 {
		t.Errorf("only %d unfinished runs had an allocation", checked)
	}
}

func TestConcludeSettlesTheBestAllocationSoFar(t *testing.T) {
	e := town(400, anyTransfer)
	p, respond := e.problem(economy.Bracket), e.responder(t)
	s := start(p)
	if s.Conclude(); !s.Done() || s.Solution().Feasible {
		t.Errorf("before any round: done %v, solution %+v", s.Done(), s.Solution())
	}

	s = start(p)
	if err := s.Observe(respond(s.Next().Question), true); err != nil {
		t.Fatal(err)
	}
	s.Conclude()
	out := drive(t, p, s, respond)
	if err := e.judgeFeasible(out.Solution); err != nil || out.rounds != 1 || out.Converged || out.Advice == "" {
		t.Errorf("after one round: %+v, %v", out, err)
	}
}

// With log utilities and no limit binding, x = A·W / (c·(A + B)) and q = (A + B)/W,
// where A = Σαa, B = Σαb and W = Σw.
func TestLevelIsRightAtEveryScale(t *testing.T) {
	for _, money := range []float64{1e-9, 1, 1e15} {
		for _, weight := range []float64{1e-100, 1, 1e100} {
			for _, slack := range []float64{1, 1e30, 1e280} {
				e := town(400*money*slack, anyTransfer)
				for i := range e.agents {
					e.agents[i].w *= money
					e.agents[i].weight *= weight
				}
				for _, roster := range rosterSizes {
					out := e.solveAs(t, roster)
					if !out.Converged || !near(out.Level, 133.5*money, tolerance) || !near(out.Certificate.Price, 4.5*weight/(445*money), tolerance) {
						t.Errorf("money %g, weight %g, cap %g, roster %d: level %v, price %v, %q", money, weight, e.terms.MaxLevel, roster, out.Level, out.Certificate.Price, out.Advice)
					}
				}
			}
		}
	}
}

func formulas(terms economy.Terms, w float64, utilities ...string) community {
	e := community{terms: terms}
	for _, u := range utilities {
		e.agents = append(e.agents, agent{utility: u, weight: 1, w: w})
	}
	return e
}

func TestKnownAnswers(t *testing.T) {
	const game = "0.4*x + y"
	for _, c := range []struct {
		name          string
		community     community
		level         float64
		exact, open   bool
		contributions []float64
	}{
		{name: "cap", community: town(5, 0), level: 5, exact: true, contributions: []float64{0, 0, 0, 5}},
		{name: "all give all", community: formulas(welfareTerms(100, anyTransfer), 5, game, game, game), level: 15, contributions: []float64{5, 5, 5}},
		{name: "all give all at the cap", community: formulas(welfareTerms(15, 0), 5, game, game, game), level: 15, exact: true, contributions: []float64{5, 5, 5}},
		{name: "all give all at a kink", community: formulas(welfareTerms(100, 0), 5, "3*min(x, 10) + y", "y"), level: 10, contributions: []float64{5, 5}},
		{name: "not worth it", community: formulas(welfareTerms(100, 0), 5, game, game), exact: true, contributions: []float64{0, 0}},
		{name: "not worth it to one alone", community: formulas(welfareTerms(100, anyTransfer), 7, "0.01*x + log(y)"), exact: true, contributions: []float64{0}},
		{name: "barely not worth it", community: formulas(welfareTerms(100, 0), 5, "0.5*x - x^2 + y", "0.5*x + y"), exact: true, contributions: []float64{0, 0}},
		{name: "a bad", community: formulas(welfareTerms(100, 0), 5, "-x - t^2", "-x - t^2"), exact: true, contributions: []float64{0, 0}},
		{name: "barely worth it", community: formulas(welfareTerms(100, 0), 5, "1e-20*log(x) + y"), level: 1e-20, contributions: []float64{1e-20}},
		{name: "quasi-linear", community: formulas(welfareTerms(100, anyTransfer), 50, "y + 6*sqrt(x)", "y + 10*sqrt(x)"), level: 64, open: true},
		{name: "one pays", community: formulas(welfareTerms(100, 0), 50, "y + 6*sqrt(x)", "2*y + 2*sqrt(x)"), level: 16, contributions: []float64{16, 0}},
		{name: "kink in the level", community: formulas(welfareTerms(100, 0), 50, "min(x, 20) + log(y)", "log(y)"), level: 20, contributions: []float64{10, 10}},
		{name: "kink and jump", community: formulas(welfareTerms(100, 0), 50, "3*min(x, 20) + y", "y"), level: 20, open: true},
		{name: "complements", community: formulas(welfareTerms(100, anyTransfer), 30, "min(x, y)", "min(x, 2*y)"), level: 24, contributions: []float64{6, 18}},
		{name: "infinite slopes", community: formulas(welfareTerms(100, anyTransfer), 30, "sqrt(x*y)", "sqrt(x*y)"), level: 30, contributions: []float64{15, 15}},
		{name: "overflowing slopes", community: formulas(welfareTerms(1e6, anyTransfer), 2, "-x^-40 - y^-40"), level: 1, contributions: []float64{1}},
		{name: "money to spare", community: formulas(welfareTerms(10, 0), 50, "log(x) + min(y, 5)"), level: 10, exact: true, contributions: []float64{10}},
		{name: "vast transfers", community: community{welfareTerms(1, anyTransfer), []agent{
			{utility: "log", weight: 1, w: 1e30, a: 1, b: 1}, {utility: "log", weight: 1, w: 1, a: 1, b: 1},
		}}, level: 1, exact: true, contributions: []float64{5e29, -5e29}},
	} {
		for _, roster := range rosterSizes {
			out := c.community.solveAs(t, roster)
			if !out.Converged || !near(out.Level, c.level, tolerance) || c.exact && out.Level != c.level || roster == 1 && out.SplitOpen != c.open {
				t.Errorf("%s, roster %d: level %v, open %v, advice %q", c.name, roster, out.Level, out.SplitOpen, out.Advice)
				continue
			}
			if err := c.community.judgeFeasible(out.Solution); err != nil {
				t.Errorf("%s, roster %d: %v", c.name, roster, err)
			}
			for i, want := range c.contributions {
				if math.Abs(out.Contributions[i]-want) > tolerance*max(c.level, math.Abs(want)) {
					t.Errorf("%s, roster %d: agent %d pays %v, want %v", c.name, roster, i, out.Contributions[i], want)
				}
			}
		}
	}
}

func TestTheLeastOfTiedLevelsIsReportedAndFlagged(t *testing.T) {
	for _, c := range []struct {
		utilities []string
		level     float64
		open      bool
	}{
		{[]string{"min(2*x, 10 + 0.5*x, 25) + y", "0.5*x + y"}, 20.0 / 3, true},
		{[]string{"0.4*x + y", "0.6*x + y"}, 0, true},
		{[]string{"min(0.4*x, 2) + y", "0.6*x + y"}, 0, true},
		{[]string{"0.5*x - x^2 + y", "0.5*x + y"}, 0, false},
		{[]string{"3*min(x, 20) + y", "y"}, 20, false},
		{[]string{"8*log(x) + y", "8*log(x) + y"}, 16, false},
	} {
		e := formulas(welfareTerms(100, 0), 50, c.utilities...)
		for _, e := range []community{e, e.lindahl()} {
			for _, roster := range rosterSizes {
				if out := e.solveAs(t, roster); !out.Converged || !near(out.Level, c.level, tolerance) || out.LevelOpen != c.open {
					t.Errorf("%s, %q, roster %d: level %v, open %v, advice %q", e.terms.Outcome, c.utilities, roster, out.Level, out.LevelOpen, out.Advice)
				}
			}
		}
	}
}

func TestWithoutACap(t *testing.T) {
	for outcome, want := range map[economy.Outcome]float64{economy.Welfare: 133.5, economy.Lindahl: 94.5} {
		for _, money := range []float64{1e-9, 1, 1e15} {
			e := town(0, anyTransfer)
			e.terms.Outcome = outcome
			for i := range e.agents {
				e.agents[i].w *= money
			}
			for _, roster := range rosterSizes {
				if out := e.solveAs(t, roster); !out.Converged || !near(out.Level, want*money, tolerance) || out.rounds > 50 || money == 1 && out.rounds > 12 {
					t.Errorf("%s, money %g, roster %d: level %v after %d rounds, advice %q", outcome, money, roster, out.Level, out.rounds, out.Advice)
				}
			}
		}
	}
}

func TestPriceOutOfRangeIsNotConverged(t *testing.T) {
	for _, weight := range []float64{1e-170, 1e170} {
		e := town(400, anyTransfer)
		for i := range e.agents {
			e.agents[i].weight = weight
		}
		if out := e.solve(t, e.problem(economy.Bracket)); out.Converged || !strings.Contains(out.Advice, "weights") {
			t.Errorf("weight %g: converged %v at level %v after %d rounds, advice %q", weight, out.Converged, out.Level, out.rounds, out.Advice)
		}
	}
}

func TestToleranceFinerThanRoundingIsNotConverged(t *testing.T) {
	for _, e := range []community{town(400, anyTransfer), town(400, 0).lindahl()} {
		for tolerance, want := range map[float64]bool{0.5: true, 1e-13: true, 1e-18: false} {
			p := e.problem(economy.Bracket)
			p.Tolerance = tolerance
			out, exact := e.solve(t, p), map[economy.Outcome]float64{economy.Welfare: 133.5, economy.Lindahl: 94.5}[e.terms.Outcome]
			if out.Converged != want || !near(out.Level, exact, max(tolerance, 1e-13)) || !want && !strings.Contains(out.Advice, "`tolerance`") {
				t.Errorf("%s to %g: level %v, advice %q", e.terms.Outcome, tolerance, out.Level, out.Advice)
			}
		}
	}
}

func TestProgressClosesInOnTheSolution(t *testing.T) {
	e := town(400, anyTransfer)
	s, respond := start(e.problem(economy.Bracket)), e.responder(t)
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
		if line.DualValue < want.Certificate.Welfare*(1-rounding) {
			t.Errorf("round %d bounds welfare by %v, below the optimum %v", round+1, line.DualValue, want.Certificate.Welfare)
		}
	}
	if s.Observe(economy.Replies{}, true) == nil {
		t.Error("a finished run takes more replies")
	}
}

func TestRepliesThatDoNotFitAreRefused(t *testing.T) {
	e := town(400, 0)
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
		honest := e.responder(t)
		_, err := attempt(e.problem(economy.Bracket), func(q economy.Question) economy.Replies {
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

// attempt runs a solver against agents that may not be honest.
func attempt(p problem, respond responder) (search.Solution, error) {
	s := start(p)
	for !s.Done() {
		if err := s.Observe(respond(s.Next().Question), true); err != nil {
			return search.Solution{}, err
		}
	}
	return s.Solution(), nil
}
