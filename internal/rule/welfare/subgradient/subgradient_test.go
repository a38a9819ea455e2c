package subgradient_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/audit"
	"publicgood/internal/ruletest"
)

// BenchmarkSubgradientRound is the planner's time and memory for one round.
func BenchmarkSubgradientRound(b *testing.B) {
	for size := 100; size <= 1_000_000; size *= 10 {
		b.Run(fmt.Sprintf("agents=%d", size), func(b *testing.B) {
			e := ruletest.City(size)
			p := e.Problem(economy.Subgradient)
			p.StepSize, p.MaxRounds = 1e-20, 1<<30
			s := ruletest.Start(p)
			replies := e.Responder(b)(s.Next().Question)
			observe := func() {
				if err := s.Observe(replies, true); err != nil {
					b.Fatal(err)
				}
			}
			observe() // the first round also makes room for k_min
			b.ReportAllocs()
			for b.Loop() {
				observe()
			}
		})
	}
}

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
		e := ruletest.Town(400, 0)
		e.Terms.UnitCost = c
		p, respond := e.Problem(economy.Subgradient), e.Responder(t)
		p.StepSize, p.Tolerance, p.MaxRounds = step, 1e-12, rounds
		s := ruletest.Start(p)
		paper := literal{lambda: make([]float64, len(e.Agents))}
		for i := range e.Agents {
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
			if line := s.Progress(); !ruletest.Near(line.Level, level, 1e-9) || !ruletest.Near(line.Contributions, paid, 1e-9) || !ruletest.Near(line.DualValue, dual, 1e-9) || !same(line.Price, want.Price) {
				t.Fatalf("c = %g, k = %d: trace %+v, want level %v, contributions %v, dual value %v", c, k, line, level, paid, dual)
			}
		}
		if got := s.Solution(); !s.Done() || !ruletest.Near(got.Certificate.Price, priceAtLeast, 1e-9) {
			t.Errorf("c = %g: the price is %v, want that of k_min, %v", c, got.Certificate.Price, priceAtLeast)
		}
	}
}

// audited holds every demand to the audit that the planner makes.
func audited(tb testing.TB, respond ruletest.Responder) ruletest.Responder {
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
	dear := ruletest.Town(4, ruletest.AnyTransfer)
	dear.Terms.UnitCost = 250
	economies := []ruletest.Community{ruletest.Town(400, 0), ruletest.Town(400, ruletest.AnyTransfer), ruletest.Town(1e12, ruletest.AnyTransfer), ruletest.Town(5, ruletest.AnyTransfer), ruletest.Town(5, 0), dear}
	for _, e := range economies {
		p := e.Problem(economy.Subgradient)
		out := ruletest.Drive(t, p, ruletest.Start(p), audited(t, e.Responder(t)))
		if err := e.Judge(out.Solution, p.Tolerance); err != nil || out.Rounds > 150 {
			t.Errorf("%+v: %v after %d rounds", e.Terms, err, out.Rounds)
		}
		if err := e.JudgeGap(out.Solution, e.SolveAs(t, 1).Solution); err != nil {
			t.Errorf("%+v: %v", e.Terms, err)
		}
	}
	for seed := range 30 {
		d := ruletest.NewRandom(seed)
		family := []string{"log", "cobb-douglas", "quadratic"}[seed%3]
		s := ruletest.Scales{Money: d.Decades(-9, 15), Level: d.Decades(-3, 9), Utility: d.Decades(-6, 6), Size: 1 + d.IntN(6)}
		e := d.Community(s, func(_ string, s ruletest.Scales) ruletest.Agent { return d.SmoothAgent(family, s) })
		p := e.Problem(economy.Subgradient)
		if err := e.Judge(e.Solve(t, p).Solution, p.Tolerance); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestNoStepConvergesToAWrongAnswer(t *testing.T) {
	converged := 0
	for seed := range 60 {
		e := ruletest.NewRandom(seed).Awkward()
		if seed < 4 {
			e = ruletest.Town([]float64{400, 5}[seed%2], []float64{0, ruletest.AnyTransfer}[seed/2])
		}
		optimum := e.SolveAs(t, 1)
		natural := optimum.Certificate.Price / e.Terms.UnitCost / max(optimum.Level, e.Terms.MaxLevel/100)
		for _, step := range []float64{0, 1e-300, natural / 1e6, natural / 10, natural, natural * 1e6, 1e300} {
			p := e.Problem(economy.Subgradient)
			p.StepSize, p.MaxRounds = step, 300
			out := ruletest.Drive(t, p, ruletest.Start(p), audited(t, e.Responder(t)))
			if out.Feasible {
				if err := e.JudgeFeasible(out.Solution); err != nil {
					t.Errorf("seed %d, step %g: %v", seed, step, err)
				}
			}
			if !out.Converged {
				continue
			}
			converged++
			if err := e.Judge(out.Solution, p.Tolerance); err != nil || !ruletest.Near(out.Level, optimum.Level, p.Tolerance) {
				t.Errorf("seed %d, step %g: level %v, want %v: %v", seed, step, out.Level, optimum.Level, err)
			}
		}
	}
	if converged < 30 {
		t.Errorf("only %d runs converged", converged)
	}
}

func TestAdviceSaysWhichWayToMoveTheStep(t *testing.T) {
	for _, floor := range []float64{0, ruletest.AnyTransfer} {
		e := ruletest.Town(400, floor)
		for step, want := range map[float64]string{1e-12: "raise `step`", 1e-8: "raise `step`", 1e-6: "raise `step`", 0.1: "lower `step`", 1e6: "lower `step`"} {
			p := e.Problem(economy.Subgradient)
			p.StepSize, p.MaxRounds = step, 500
			if out := e.Solve(t, p); out.Converged || !strings.Contains(out.Advice, want) {
				t.Errorf("floor %v, step %g: converged %v, advice %q", floor, step, out.Converged, out.Advice)
			}
		}
	}
	e := ruletest.Formulas(ruletest.WelfareTerms(100, 0), 50, "y + 6*sqrt(x)", "y + 10*sqrt(x)")
	if out := e.Solve(t, e.Problem(economy.Subgradient)); out.Converged || out.Rounds > 1000 || !strings.Contains(out.Advice, "`bracket`") {
		t.Errorf("quasi-linear: converged %v after %d rounds, advice %q", out.Converged, out.Rounds, out.Advice)
	}
}

func TestOnlyAFreshRoundConverges(t *testing.T) {
	e := ruletest.Town(400, 0)
	for _, step := range []float64{0, 1e-4} {
		p, respond := e.Problem(economy.Subgradient), e.Responder(t)
		p.StepSize = step
		s, d := ruletest.Start(p), ruletest.NewRandom(1)
		var last economy.Replies
		for round := 0; !s.Done(); round++ {
			replies, fresh := respond(s.Next().Question), round == 0 || s.Next().Purpose == search.Check || d.OneIn(3)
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
		if err := e.Judge(s.Solution(), p.Tolerance); err != nil {
			t.Errorf("step %g: %v", step, err)
		}
	}
}

// Each run does what the last one advised first.
func TestFollowingTheAdviceOnTheStepHelps(t *testing.T) {
	for seed := range 4 {
		d := ruletest.NewRandom(seed)
		e := ruletest.Community{Terms: ruletest.WelfareTerms([]float64{1e4, 1e3}[seed%2], 0)}
		for range 10 {
			e.Agents = append(e.Agents, ruletest.Agent{Utility: "log", Weight: 1, Endowment: 100 * math.Exp(0.6*d.NormFloat64()), A: d.Between(0.1, 0.5), B: 1})
		}
		for _, step := range []float64{1e-9, 1e-7, 1e-6, 1e-1} {
			e := e
			p := e.Problem(economy.Subgradient)
			p.StepSize, p.MaxRounds = step, 3000
			var tried []float64
			for out := e.Solve(t, p); !out.Converged; out = e.Solve(t, p) {
				tried = append(tried, p.StepSize)
				switch {
				case len(tried) > 7:
					t.Fatalf("seed %d: the advice leads through %v, and ends with %q", seed, tried, out.Advice)
				case strings.Contains(out.Advice, "raise `step`"):
					p.StepSize *= 10
				case strings.Contains(out.Advice, "lower `step`"):
					p.StepSize /= 10
				case strings.Contains(out.Advice, "lower `max_level`"):
					e.Terms.MaxLevel /= 4
					p.Terms = e.Terms
				}
			}
		}
	}
}
