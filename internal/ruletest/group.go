package ruletest

import (
	"slices"
	"testing"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
	"publicgood/internal/rule/search"
)

// Marginal returns a member with a marginal benefit: a formula in the parameters a and b,
// or if the formula is empty, the values of the units in turn.
func Marginal(formula string, values ...float64) utility.Spec {
	spec := utility.Spec{Preference: economy.Preference{Statement: economy.ByMarginalBenefit, Text: formula, Values: values}}
	if formula != "" {
		spec.Names = []string{"a", "b"}[:len(values)]
	}
	return spec
}

// Benefit returns a member with a benefit formula.
func Benefit(formula string) utility.Spec {
	return utility.Spec{Preference: economy.Preference{Statement: economy.ByBenefit, Text: formula}}
}

// ByOption returns a member with these values of the options a, b and c.
func ByOption(values ...float64) utility.Spec {
	return utility.Spec{Preference: economy.Preference{Statement: economy.ByBenefit, Names: []string{"a", "b", "c"}[:len(values)], Values: values}}
}

// LogSpec returns a member with endowment w and the utility a·ln(x) + b·ln(y).
func LogSpec(w, a, b float64) utility.Spec {
	return Agent{Utility: "log", Endowment: w, A: a, B: b}.spec()
}

// Formula returns a member with a utility formula and endowment w.
func Formula(text string, w float64) utility.Spec { return Agent{Utility: text, Endowment: w}.spec() }

// WithEndowment returns the member with endowment w.
func WithEndowment(spec utility.Spec, w float64) utility.Spec {
	spec.Endowment = w
	return spec
}

// Options returns a good whose options a, b, c and so on have these costs.
func Options(costs ...float64) (good economy.Good) {
	for k, cost := range costs {
		good.Options = append(good.Options, economy.Option{Name: string(rune('a' + k)), Cost: cost})
	}
	return good
}

// Whole is a good with whole levels.
var Whole = economy.Good{Levels: economy.WholeLevels}

// Group is any members and any good.
type Group struct {
	Terms economy.Terms
	Specs []utility.Spec

	Weights []float64 // nil for equal weights
	Copies  int       // how many times the roster lists the members, if more than once
}

// GroupOf returns a group of equal weights that decides by an outcome, with no cap and no floor.
func GroupOf(outcome economy.Outcome, unitCost float64, good economy.Good, specs ...utility.Spec) Group {
	return Group{Terms: economy.Terms{Outcome: outcome, UnitCost: unitCost, Floor: AnyTransfer, Good: good}, Specs: specs}
}

// UpTo returns the group with a cap.
func (g Group) UpTo(maxLevel float64) Group {
	g.Terms.MaxLevel = maxLevel
	return g
}

// Pose returns the group's problem, and honest answers from its members.
func (g Group) Pose(tb testing.TB) (Problem, Responder) {
	tb.Helper()
	builder := utility.NewCatalog().NewBuilder(len(g.Specs))
	for _, spec := range g.Specs {
		if err := builder.Add(spec); err != nil {
			tb.Fatal(err)
		}
	}
	p := Community{Terms: g.Terms}.Problem(economy.Bracket)
	if p.Weights = g.Weights; g.Weights == nil {
		p.Weights = slices.Repeat([]float64{1}, len(g.Specs))
	}
	population := builder.Build()
	var err error
	if p.Traits, err = population.Accept(g.Terms, p.Weighting); err != nil {
		tb.Fatal(err)
	}
	respond := overWire(tb, population, g.Terms, p.Weighting)
	if g.Copies > 1 {
		return copied(p, respond, g.Copies)
	}
	return p, respond
}

// Weighted returns the group with these weights.
func (g Group) Weighted(weights ...float64) Group {
	g.Weights = weights
	return g
}

// WithFloor returns the group with a least contribution.
func (g Group) WithFloor(floor float64) Group {
	g.Terms.Floor = floor
	return g
}

// Solve takes the group's search to its end. Its Quotes count the rows of every question, checks included.
func (g Group) Solve(tb testing.TB) Finished {
	tb.Helper()
	p, respond := g.Pose(tb)
	return Finish(tb, Start(p), respond)
}

// Finish takes a search to its end, as Group.Solve does.
func Finish(tb testing.TB, s *search.Search, respond Responder) Finished {
	tb.Helper()
	defer s.Close()
	var out Finished
	for !s.Done() {
		q := s.Next()
		if err := s.Observe(respond(q.Question), true); err != nil {
			tb.Fatal(err)
		}
		out.Quotes += q.Question.Shape().Rows
		if q.Purpose == search.Round {
			out.Rounds++
		} else {
			out.Checks++
		}
	}
	out.Solution = s.Solution()
	return out
}
