package ruletest

import (
	"math"
	"slices"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
)

// City is a population of log utilities, with no transfers.
func City(size int) Community {
	d, e := NewRandom(size), Community{Terms: WelfareTerms(10*float64(size), 0)}
	for range size {
		e.Agents = append(e.Agents, Agent{Utility: "log", Weight: 1, Endowment: d.Between(5, 15), A: d.Between(0.1, 0.5), B: 1})
	}
	return e
}

// Formulas returns a community with one agent of weight 1 and endowment w for each utility formula.
func Formulas(terms economy.Terms, w float64, utilities ...string) Community {
	e := Community{Terms: terms}
	for _, u := range utilities {
		e.Agents = append(e.Agents, Agent{Utility: u, Weight: 1, Endowment: w})
	}
	return e
}

// Community is a whole test economy.
type Community struct {
	Terms  economy.Terms
	Agents []Agent
}

// AnyTransfer is the floor of terms that allow any transfer.
var AnyTransfer = math.Inf(-1)

// WelfareTerms returns terms for the welfare outcome, with a unit cost of 1.
func WelfareTerms(maxLevel, floor float64) economy.Terms {
	return economy.Terms{Outcome: economy.Welfare, MaxLevel: maxLevel, UnitCost: 1, Floor: floor}
}

// Town returns four agents with log utilities. If no limit binds, their
// welfare level is 133.5 and their Lindahl level 94.5.
func Town(maxLevel, floor float64) Community {
	return Community{WelfareTerms(maxLevel, floor), []Agent{
		{Utility: "log", Weight: 1, Endowment: 120, A: 0.3, B: 0.7},
		{Utility: "log", Weight: 1, Endowment: 80, A: 0.2, B: 0.8},
		{Utility: "log", Weight: 1.5, Endowment: 45, A: 0.5, B: 0.5},
		{Utility: "log", Weight: 1, Endowment: 200, A: 0.1, B: 0.9},
	}}
}

// Lindahl switches the outcome. A satiated quadratic agent may have no Lindahl
// price at all if it can be compensated, so with one there are no transfers.
func (e Community) Lindahl() Community {
	e.Terms.Outcome = economy.Lindahl
	if slices.ContainsFunc(e.Agents, func(g Agent) bool { return g.D > 0 }) {
		e.Terms.Floor = 0
	}
	return e
}

// Problem returns the community's problem, with the method's default tolerance and limit on rounds.
func (e Community) Problem(m economy.Method) Problem {
	p := Problem{search.Problem{Terms: e.Terms, Tolerance: 1e-9, MaxRounds: 500}, m}
	if m == economy.Subgradient {
		p.Tolerance, p.MaxRounds = 1e-4, 100000
	}
	for _, g := range e.Agents {
		p.Weights = append(p.Weights, g.Weight)
	}
	return p
}

// Responder returns honest answers from the community's agents.
func (e Community) Responder(tb testing.TB) Responder {
	tb.Helper()
	builder := utility.NewCatalog().NewBuilder(len(e.Agents))
	for _, g := range e.Agents {
		if err := builder.Add(g.spec()); err != nil {
			tb.Fatalf("%+v: %v", g, err)
		}
	}
	population, weights := builder.Build(), e.Problem(economy.Bracket).Weights
	return overWire(tb, population, e.Terms, economy.Weighting{Weights: weights})
}

// Solve drives a search for the problem to its end, with the community's honest answers.
func (e Community) Solve(tb testing.TB, p Problem) Finished {
	tb.Helper()
	return Drive(tb, p, Start(p), e.Responder(tb))
}

// SolveAs solves by the bracket method, quoting as for a roster of that size.
func (e Community) SolveAs(tb testing.TB, size int) Finished {
	tb.Helper()
	p, respond := Crowd(e.Problem(economy.Bracket), e.Responder(tb), size)
	out := Drive(tb, p, Start(p), respond)
	if n := len(e.Agents); out.Feasible {
		out.Contributions, out.Charges = out.Contributions[:n], out.Charges[:n]
	}
	return out
}
