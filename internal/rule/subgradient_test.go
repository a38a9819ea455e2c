package rule_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/audit"
)

// literal is Algorithm 1 as the paper prints it, with every μᵢⱼ.
type literal struct {
	lambda []float64
	mu     [][]float64 // mu[i][j] for j < i
}

func (l *literal) question(c, floor float64) economy.PersonalPrices {
	q := economy.PersonalPrices{Floor: floor}
	for i, lambda := range l.lambda {
		q.Price += lambda
		p := c * lambda
		for j := range l.lambda {
			if j < i {
				p -= l.mu[i][j]
			} else if j > i {
				p += l.mu[j][i]
			}
		}
		q.Personal = append(q.Personal, p)
	}
	return q
}

func (l *literal) update(c, step float64, demands []economy.Demand) {
	paid := 0.0
	for _, d := range demands {
		paid += d.Contribution
	}
	for i, d := range demands {
		l.lambda[i] = max(l.lambda[i]-step*(paid-c*d.Level), 0)
		for j := range i {
			l.mu[i][j] -= step * (d.Level - demands[j].Level)
		}
	}
}

func TestSubgradientFollowsTheLiteralAlgorithm(t *testing.T) {
	const step, rounds = 1e-4, 60
	for _, c := range []float64{1, 2.5} {
		e := town(400, 0)
		e.terms.UnitCost = c
		p, respond := e.problem(economy.Subgradient), e.responder(t)
		p.StepSize, p.Tolerance, p.MaxRounds = step, 1e-12, rounds
		s := start(p)
		paper := literal{lambda: make([]float64, len(e.agents))}
		for i := range e.agents {
			paper.mu = append(paper.mu, make([]float64, i))
		}

		least, priceAtLeast := math.Inf(1), 0.0
		for k := range rounds {
			want, got := paper.question(c, 0), s.Next().Question.(economy.PersonalPrices)
			same := func(a, b float64) bool { return math.Abs(a-b) <= 1e-10*want.Price }
			if !same(got.Price, want.Price) || !slices.EqualFunc(got.Personal, want.Personal, same) {
				t.Fatalf("c = %g, k = %d: prices %+v, want %+v", c, k, got, want)
			}
			var demands []economy.Demand
			for _, d := range economy.AnswersTo(want, respond(want)).All() {
				demands = append(demands, d)
			}
			var level, paid, dual float64
			for _, d := range demands {
				level, paid, dual = level+d.Level/float64(len(demands)), paid+d.Contribution, dual+d.Surplus
			}
			if dual <= least {
				least, priceAtLeast = dual, want.Price
			}
			paper.update(c, step/float64(k+1), demands)
			if err := s.Observe(respond(got), true); err != nil {
				t.Fatal(err)
			}
			if line := s.Progress(); !near(line.Level, level, 1e-9) || !near(line.Contributions, paid, 1e-9) || !near(line.DualValue, dual, 1e-9) || !same(line.Price, want.Price) {
				t.Fatalf("c = %g, k = %d: trace %+v, want level %v, contributions %v, dual value %v", c, k, line, level, paid, dual)
			}
		}
		if got := s.Solution(); !s.Done() || !near(got.Certificate.Price, priceAtLeast, 1e-9) {
			t.Errorf("c = %g: the price is %v, want that of k_min, %v", c, got.Certificate.Price, priceAtLeast)
		}
	}
}

// audited holds every demand to the audit that the planner makes.
func audited(tb testing.TB, respond responder) responder {
	last := map[int]audit.DemandAt{}
	return func(question economy.Question) economy.Replies {
		replies := respond(question)
		q, isPrices := question.(economy.PersonalPrices)
		if !isPrices {
			return replies
		}
		for i, d := range economy.AnswersTo(q, replies).All() {
			now := audit.DemandAt{Price: q.Price, Personal: q.Personal[i], Floor: q.Floor, Demand: d}
			if before, ok := last[i]; ok {
				if err := audit.Demands(before, now); err != nil {
					tb.Fatalf("honest agent %d is accused: %v", i, err)
				}
			}
			last[i] = now
		}
		return replies
	}
}

func TestDerivedStepConverges(t *testing.T) {
	dear := town(4, anyTransfer)
	dear.terms.UnitCost = 250
	economies := []community{town(400, 0), town(400, anyTransfer), town(1e12, anyTransfer), town(5, anyTransfer), town(5, 0), dear}
	for _, e := range economies {
		p := e.problem(economy.Subgradient)
		out := drive(t, p, start(p), audited(t, e.responder(t)))
		if err := e.judge(out.Solution, p.Tolerance); err != nil || out.rounds > 150 {
			t.Errorf("%+v: %v after %d rounds", e.terms, err, out.rounds)
		}
		if err := e.judgeGap(out.Solution, e.solveAs(t, 1).Solution); err != nil {
			t.Errorf("%+v: %v", e.terms, err)
		}
	}
	for seed := range 30 {
		d := newRandom(seed)
		family := []string{"log", "cobb-douglas", "quadratic"}[seed%3]
		s := scales{money: d.decades(-9, 15), level: d.decades(-3, 9), utility: d.decades(-6, 6), size: 1 + d.IntN(6)}
		e := d.community(s, func(_ string, s scales) agent { return d.smoothAgent(family, s) })
		p := e.problem(economy.Subgradient)
		if err := e.judge(e.solve(t, p).Solution, p.Tolerance); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestNoStepConvergesToAWrongAnswer(t *testing.T) {
	converged := 0
	for seed := range 60 {
		e := newRandom(seed).awkward()
		if seed < 4 {
			e = town([]float64{400, 5}[seed%2], []float64{0, anyTransfer}[seed/2])
		}
		optimum := e.solveAs(t, 1)
		natural := optimum.Certificate.Price / e.terms.UnitCost / max(optimum.Level, e.terms.MaxLevel/100)
		for _, step := range []float64{0, 1e-300, natural / 1e6, natural / 10, natural, natural * 1e6, 1e300} {
			p := e.problem(economy.Subgradient)
			p.StepSize, p.MaxRounds = step, 300
			out := drive(t, p, start(p), audited(t, e.responder(t)))
			if out.Feasible {
				if err := e.judgeFeasible(out.Solution); err != nil {
					t.Errorf("seed %d, step %g: %v", seed, step, err)
				}
			}
			if !out.Converged {
				continue
			}
			converged++
			if err := e.judge(out.Solution, p.Tolerance); err != nil || !near(out.Level, optimum.Level, p.Tolerance) {
				t.Errorf("seed %d, step %g: level %v, want %v: %v", seed, step, out.Level, optimum.Level, err)
			}
		}
	}
	if converged < 30 {
		t.Errorf("only %d runs converged", converged)
	}
}

func TestAdviceSaysWhichWayToMoveTheStep(t *testing.T) {
	for _, floor := range []float64{0, anyTransfer} {
		e := town(400, floor)
		for step, want := range map[float64]string{1e-12: "raise `step`", 1e-8: "raise `step`", 1e-6: "raise `step`", 0.1: "lower `step`", 1e6: "lower `step`"} {
			p := e.problem(economy.Subgradient)
			p.StepSize, p.MaxRounds = step, 500
			if out := e.solve(t, p); out.Converged || !strings.Contains(out.Advice, want) {
				t.Errorf("floor %v, step %g: converged %v, advice %q", floor, step, out.Converged, out.Advice)
			}
		}
	}
	e := formulas(welfareTerms(100, 0), 50, "y + 6*sqrt(x)", "y + 10*sqrt(x)")
	if out := e.solve(t, e.problem(economy.Subgradient)); out.Converged || out.rounds > 1000 || !strings.Contains(out.Advice, "`bracket`") {
		t.Errorf("quasi-linear: converged %v after %d rounds, advice %q", out.Converged, out.rounds, out.Advice)
	}
}

func TestOnlyAFreshRoundConverges(t *testing.T) {
	e := town(400, 0)
	for _, step := range []float64{0, 1e-4} {
		p, respond := e.problem(economy.Subgradient), e.responder(t)
		p.StepSize = step
		s, d := start(p), newRandom(1)
		var last economy.Replies
		for round := 0; !s.Done(); round++ {
			replies, fresh := respond(s.Next().Question), round == 0 || s.Next().Purpose == search.Check || d.oneIn(3)
			if !fresh {
				late := d.IntN(last.Len())
				copy(replies.Row(late), last.Row(late))
			}
			last = replies
			if err := s.Observe(replies, fresh); err != nil {
				t.Fatal(err)
			}
			if (s.Done() || s.Next().Purpose == search.Check) && !fresh {
				t.Errorf("step %g: the run ends on a stale round", step)
			}
		}
		if err := e.judge(s.Solution(), p.Tolerance); err != nil {
			t.Errorf("step %g: %v", step, err)
		}
	}
}

// Each run does what the last one advised first.
func TestFollowingTheAdviceOnTheStepHelps(t *testing.T) {
	for seed := range 4 {
		d := newRandom(seed)
		e := community{terms: welfareTerms([]float64{1e4, 1e3}[seed%2], 0)}
		for range 10 {
			e.agents = append(e.agents, agent{utility: "log", weight: 1, w: 100 * math.Exp(0.6*d.NormFloat64()), a: d.between(0.1, 0.5), b: 1})
		}
		for _, step := range []float64{1e-9, 1e-7, 1e-6, 1e-1} {
			e := e
			p := e.problem(economy.Subgradient)
			p.StepSize, p.MaxRounds = step, 3000
			var tried []float64
			for out := e.solve(t, p); !out.Converged; out = e.solve(t, p) {
				tried = append(tried, p.StepSize)
				switch {
				case len(tried) > 7:
					t.Fatalf("seed %d: the advice leads through %v, and ends with %q", seed, tried, out.Advice)
				case strings.Contains(out.Advice, "raise `step`"):
					p.StepSize *= 10
				case strings.Contains(out.Advice, "lower `step`"):
					p.StepSize /= 10
				case strings.Contains(out.Advice, "lower `max_level`"):
					e.terms.MaxLevel /= 4
					p.Terms = e.terms
				}
			}
		}
	}
}
