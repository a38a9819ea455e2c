package rule_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/messages"
	"publicgood/internal/rule"
	"publicgood/internal/rule/search"
	"publicgood/internal/rule/solve/audit"
)

// agent is a member of a test economy. Its slopes are worked out here, apart
// from the code that answers the solver, so that they can judge the result.
type agent struct {
	utility    string // a family or a formula
	weight, w  float64
	a, b, c, d float64 // for ces, c is r
}

// Formulas with a kink at x = c and another at y = d.
const (
	bentLines = "a*min(x/c, 0.8 + 0.2*x/c) + b*min(y/d, 0.7 + 0.3*y/d)"
	bentLogs  = "a*min(log(x/c), 0.2*log(x/c)) + b*min(log(y/d), 0.3*log(y/d))"
)

func (g agent) spec() utility.Spec {
	spec := utility.Spec{Preference: economy.Preference{Statement: economy.ByUtility, Text: g.utility}, Endowment: g.w}
	switch g.utility {
	case "log", "cobb-douglas":
		spec.Names, spec.Values = []string{"a", "b"}, []float64{g.a, g.b}
	case "ces":
		spec.Names, spec.Values = []string{"a", "b", "r"}, []float64{g.a, g.b, g.c}
	case "quadratic", bentLines, bentLogs:
		spec.Names, spec.Values = []string{"a", "b", "c", "d"}, []float64{g.a, g.b, g.c, g.d}
	}
	return spec
}

// at returns the utility and its slopes in x and in y = w − t.
func (g agent) at(x, t float64) (u, ux, uy float64) {
	y := max(g.w-t, 1e-300)
	x = max(x, 1e-300)
	kx, ky := 1.0, 1.0
	if x > g.c {
		kx = 0.2
	}
	if y > g.d {
		ky = 0.3
	}
	switch g.utility {
	case bentLines:
		return g.a*(1+kx*(x/g.c-1)) + g.b*(1+ky*(y/g.d-1)), g.a * kx / g.c, g.b * ky / g.d
	case bentLogs:
		return g.a*kx*math.Log(x/g.c) + g.b*ky*math.Log(y/g.d), g.a * kx / x, g.b * ky / y
	case "log":
		return g.a*math.Log(x) + g.b*math.Log(y), g.a / x, g.b / y
	case "cobb-douglas":
		u = math.Pow(x, g.a) * math.Pow(y, g.b)
		return u, g.a * u / x, g.b * u / y
	case "ces":
		r, unit := g.c, max(x, y)
		if r < 0 {
			unit = min(x, y)
		}
		u = unit * math.Pow(g.a*math.Pow(x/unit, r)+g.b*math.Pow(y/unit, r), 1/r)
		return u, g.a * math.Pow(u/x, 1-r), g.b * math.Pow(u/y, 1-r)
	}
	return g.a*x - g.b*x*x - g.c*t - g.d*t*t, g.a - 2*g.b*x, g.c + 2*g.d*t
}

// community is a whole test economy.
type community struct {
	terms  economy.Terms
	agents []agent
}

var anyTransfer = math.Inf(-1)

func welfareTerms(maxLevel, floor float64) economy.Terms {
	return economy.Terms{Outcome: economy.Welfare, MaxLevel: maxLevel, UnitCost: 1, Floor: floor}
}

func town(maxLevel, floor float64) community {
	return community{welfareTerms(maxLevel, floor), []agent{
		{utility: "log", weight: 1, w: 120, a: 0.3, b: 0.7},
		{utility: "log", weight: 1, w: 80, a: 0.2, b: 0.8},
		{utility: "log", weight: 1.5, w: 45, a: 0.5, b: 0.5},
		{utility: "log", weight: 1, w: 200, a: 0.1, b: 0.9},
	}}
}

// lindahl switches the outcome. A satiated quadratic agent may have no Lindahl
// price at all if it can be compensated, so with one there are no transfers.
func (e community) lindahl() community {
	e.terms.Outcome = economy.Lindahl
	if slices.ContainsFunc(e.agents, func(g agent) bool { return g.d > 0 }) {
		e.terms.Floor = 0
	}
	return e
}

// problem is a search.Problem with the method that is to solve it.
type problem struct {
	search.Problem
	Method economy.Method
}

func (p problem) start(state []float64) (*search.Search, error) {
	chosen, _ := rule.Find(p.Terms.Outcome, p.Method)
	return chosen.Start(p.Problem, state)
}

func start(p problem) *search.Search {
	s, err := p.start(nil)
	if err != nil {
		panic(err)
	}
	return s
}

func (e community) problem(m economy.Method) problem {
	p := problem{search.Problem{Terms: e.terms, Tolerance: 1e-9, MaxRounds: 500}, m}
	if m == economy.Subgradient {
		p.Tolerance, p.MaxRounds = 1e-4, 100000
	}
	for _, g := range e.agents {
		p.Weights = append(p.Weights, g.weight)
	}
	return p
}

// responder answers a solver's questions.
type responder func(economy.Question) economy.Replies

func (e community) responder(tb testing.TB) responder {
	tb.Helper()
	builder := utility.NewCatalog().NewBuilder(len(e.agents))
	for _, g := range e.agents {
		if err := builder.Add(g.spec()); err != nil {
			tb.Fatalf("%+v: %v", g, err)
		}
	}
	population, weights := builder.Build(), e.problem(economy.Bracket).Weights
	return func(q economy.Question) economy.Replies {
		replies, err := population.Respond(e.terms, economy.Weighting{Weights: weights}, q, 0, len(weights))
		if err != nil {
			tb.Fatal(err)
		}
		return replies
	}
}

// crowd poses as a roster of the given size, in which all but the real agents
// want nothing and pay nothing. It makes the solver quote as for a large one.
func crowd(p problem, respond responder, size int) (problem, responder) {
	extra := max(size-len(p.Weights), 0)
	p.Weights = append(p.Weights, make([]float64, extra)...)
	return p, func(q economy.Question) economy.Replies {
		var unchanged economy.Opinion
		review, isReview := q.(economy.Review)
		if isReview {
			review.Payments = review.Payments[:len(review.Payments)-extra]
			q, unchanged.Choice = review, review.Level
		}
		replies := respond(q)
		if shape := q.Shape(); shape.PerAgent {
			idle := make([]float64, shape.Width)
			if isReview {
				unchanged.Write(idle)
			}
			replies.Numbers = append(replies.Numbers, slices.Repeat(idle, extra*shape.Rows)...)
		}
		return replies
	}
}

// finished is a finished run.
type finished struct {
	search.Solution
	rounds, quotes, widest int
}

// drive takes a solver to its end, and holds its questions to their contract and
// the answers to the audit that the planner makes.
func drive(tb testing.TB, p problem, s *search.Search, respond responder) finished {
	tb.Helper()
	var out finished
	var record history
	defer s.Close()
	for !s.Done() {
		query := s.Next()
		wire := messages.QuestionOf(query.Question)
		if query.Purpose == search.Round && out.rounds >= p.MaxRounds {
			tb.Fatalf("round %d comes after the last round", out.rounds+1)
		}
		if rows := query.Question.Shape().Rows; rows > economy.MaxQuotes || math.IsInf(wire.Floor, 0) || wire.Floor < p.Terms.Floor {
			tb.Fatalf("round %d has %d quotes and floor %g", out.rounds+1, rows, wire.Floor)
		}
		replies := respond(query.Question)
		if err := record.check(p.Terms, query.Question, replies); err != nil {
			tb.Fatalf("round %d: %v", out.rounds+1, err)
		}
		if err := s.Observe(replies, true); err != nil {
			tb.Fatalf("round %d: %v", out.rounds+1, err)
		}
		if query.Purpose == search.Check {
			continue
		}
		out.rounds++
		switch wire.Kind {
		case messages.Quote:
			out.quotes += len(wire.Entries())
			out.widest = max(out.widest, len(wire.Entries()))
		case messages.Settle:
			out.quotes += len(wire.Entries())
		}
	}
	out.Solution = s.Solution()
	return out
}

// history holds the welfare quotes of a run so far, with their floors and answers.
type history struct {
	quotes  []economy.WelfareQuote
	floors  []float64
	answers []economy.WelfareAnswer
}

func (h *history) add(q economy.WelfareQuotes, replies economy.Replies) {
	for i, answer := range economy.AnswersTo(q, replies).All() {
		h.quotes, h.floors, h.answers = append(h.quotes, q.Quotes[i]), append(h.floors, q.Floor), append(h.answers, answer)
	}
}

// check refuses quotes that the terms do not allow, and answers that fail the planner's audit.
func (h *history) check(terms economy.Terms, q economy.Question, replies economy.Replies) error {
	allowed := func(level float64) bool { return level > 0 && level <= terms.Top() }
	switch q := q.(type) {
	case economy.WelfareQuotes:
		for _, quote := range q.Quotes {
			if !allowed(quote.Level) || !(quote.Price > 0) || terms.Outcome != economy.Welfare {
				return fmt.Errorf("the rule quotes %+v", quote)
			}
		}
		h.add(q, replies)
		if err := audit.Answers(terms, h.quotes, h.floors, h.answers, len(q.Quotes)); err != nil {
			return fmt.Errorf("honest agents are accused: %w", err)
		}
	case economy.LindahlQuotes:
		for _, quote := range q.Quotes {
			if !allowed(quote.Level) || quote.Units > 0 || terms.Outcome == economy.Welfare {
				return fmt.Errorf("the rule quotes %+v", quote)
			}
		}
		if err := audit.Prices(q, economy.AnswersTo(q, replies)); err != nil {
			return fmt.Errorf("honest agents are accused: %w", err)
		}
	}
	return nil
}

func (e community) solve(tb testing.TB, p problem) finished {
	tb.Helper()
	return drive(tb, p, start(p), e.responder(tb))
}

// solveAs solves by the bracket method, quoting as for a roster of that size.
func (e community) solveAs(tb testing.TB, size int) finished {
	tb.Helper()
	p, respond := crowd(e.problem(economy.Bracket), e.responder(tb), size)
	out := drive(tb, p, start(p), respond)
	if n := len(e.agents); out.Feasible {
		out.Contributions, out.Charges = out.Contributions[:n], out.Charges[:n]
	}
	return out
}

// random draws test economies.
type random struct{ *rand.Rand }

func newRandom(seed int) random { return random{rand.New(rand.NewPCG(uint64(seed), 0))} }

func (d random) between(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }
func (d random) decades(lo, hi float64) float64 { return math.Pow(10, d.between(lo, hi)) }
func (d random) oneIn(n int) bool               { return d.IntN(n) == 0 }

var families = []string{"log", "cobb-douglas", "ces", "quadratic"}

// scales are the units of an economy's figures.
type scales struct {
	money, level, utility float64
	size                  int
}

// smoothAgent is strictly concave, and weighted so that money is worth about
// utility/money to it whatever its family.
func (d random) smoothAgent(family string, s scales) agent {
	g := agent{utility: family, w: s.money * d.decades(-0.5, 0.5), a: d.between(0.1, 0.45), b: d.between(0.2, 0.5)}
	switch family {
	case "ces":
		g.c = []float64{-3, -1, -0.4, 0.3, 0.6}[d.IntN(5)]
		g.a *= math.Pow(s.money/s.level, g.c)
	case "quadratic":
		g.a, g.b = d.between(0.5, 3)*s.money/s.level, d.between(0.5, 3)*s.money/s.level/s.level
		g.c, g.d = d.between(0.5, 1.5), d.between(0.05, 0.5)/s.money
	}
	_, _, uy := g.at(s.level/3, 0)
	g.weight = s.utility / s.money / uy * d.decades(-0.3, 0.3)
	return g
}

// community draws agents of one family or of all, with a level near s.level.
func (d random) community(s scales, draw func(family string, s scales) agent) community {
	e := community{terms: welfareTerms(s.level*d.decades(0, 2), anyTransfer)}
	e.terms.UnitCost = float64(s.size) * s.money / s.level
	if d.oneIn(2) {
		e.terms.Floor = 0
	}
	family, mixed := families[d.IntN(len(families))], d.oneIn(4)
	for range s.size {
		if mixed {
			family = families[d.IntN(len(families))]
		}
		e.agents = append(e.agents, draw(family, s))
	}
	return e
}

// smooth draws an economy of strictly concave agents, in everyday units.
func (d random) smooth(size int) community {
	return d.community(scales{money: d.decades(0, 5), level: d.decades(0, 4), utility: d.decades(-1, 3), size: size}, d.smoothAgent)
}

// awkward draws an economy of any scale, with jumps, corners and binding limits.
func (d random) awkward() community {
	s := scales{money: d.decades(-9, 15), level: d.decades(-9, 12), utility: d.decades(-6, 6), size: 1 + d.IntN(8)}
	if d.oneIn(8) {
		s.utility = d.decades(-85, 85)
	}
	linear, flat, alike, keen := d.oneIn(2), d.oneIn(4), d.oneIn(2), d.decades(-1.5, 1.5)
	e := d.community(s, func(family string, s scales) agent {
		g := d.smoothAgent(family, s)
		switch {
		case family == "quadratic":
			if g.a *= keen; d.oneIn(8) {
				g.a = -g.a
			}
			if linear {
				g.d = 0
			}
			if flat {
				g.b = 0
			}
			if alike {
				g.c, g.weight = 1, s.utility/s.money
			}
		case family == "cobb-douglas" && linear:
			g.b = 1 - g.a
		case family == "log" && d.oneIn(4):
			g.a = 0
		case family == "log":
			g.a *= keen * keen
		}
		return g
	})
	switch d.IntN(6) {
	case 0:
		e.terms.MaxLevel = s.level * d.decades(-6, -0.5)
	case 1:
		e.terms.MaxLevel = s.level * d.decades(3, 20)
	case 2:
		e.terms.Floor = -s.money * d.decades(-2, 1)
	}
	return e
}

// kinked draws an economy of formula agents, whose answers are solved numerically.
func (d random) kinked() community {
	s := scales{money: d.decades(-3, 6), level: d.decades(-3, 6), utility: d.decades(-2, 2), size: 1 + d.IntN(4)}
	return d.community(s, func(family string, s scales) agent {
		g := agent{utility: bentLogs, weight: s.utility, w: s.money * d.between(1, 3), a: d.between(0.2, 2), b: d.between(0.5, 1)}
		if family == "quadratic" || family == "ces" {
			g.utility = bentLines
		}
		g.c, g.d = s.level*d.between(0.3, 1), g.w*d.between(0.2, 0.9)
		return g
	})
}

// lopsided draws an awkward economy whose agents also differ by many decades,
// some of them with nearly straight or nearly square indifference curves.
func (d random) lopsided() community {
	e := d.awkward()
	for range d.IntN(4) {
		e.agents = append(e.agents, e.agents...)
	}
	for i := range e.agents {
		g := &e.agents[i]
		g.w *= d.decades(-3, 3)
		g.weight *= d.decades(-3, 3)
		r := []float64{-8, 0.95}[d.IntN(2)]
		if a := g.b * math.Pow(g.a/g.b, r/g.c); g.utility == "ces" && d.oneIn(2) && a > 1e-60 && a < 1e60 {
			g.a, g.c = a, r
		}
	}
	return e
}
