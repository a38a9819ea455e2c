package utility

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"publicgood/internal/economy"
)

var noFloor = math.Inf(-1)

func welfareTerms(maxLevel, floor float64) economy.Terms {
	return economy.Terms{Outcome: economy.Welfare, MaxLevel: maxLevel, UnitCost: 1, Floor: floor}
}

func lindahlTerms(maxLevel, floor float64) economy.Terms {
	return economy.Terms{Outcome: economy.Lindahl, MaxLevel: maxLevel, UnitCost: 1, Floor: floor}
}

// spec builds a Spec from alternating names and values.
func spec(utility string, endowment float64, params ...any) Spec {
	return stated(economy.ByUtility, utility, endowment, params...)
}

func stated(statement economy.Statement, text string, endowment float64, params ...any) Spec {
	s := Spec{economy.Preference{Statement: statement, Text: text}, endowment}
	for i := 0; i < len(params); i += 2 {
		s.Names, s.Values = append(s.Names, params[i].(string)), append(s.Values, params[i+1].(float64))
	}
	return s
}

var testCatalog = NewCatalog()

func populate(tb testing.TB, specs ...Spec) *Population {
	tb.Helper()
	b := testCatalog.NewBuilder(len(specs))
	for _, s := range specs {
		if err := b.Add(s); err != nil {
			tb.Fatal(err)
		}
	}
	return b.Build()
}

func equals(count int) economy.Weighting {
	return economy.Weighting{Weights: slices.Repeat([]float64{1}, count)}
}

// Check is Accept with every agent in the run.
func (p *Population) Check(terms economy.Terms) error {
	_, err := p.Accept(terms, equals(p.Len()))
	return err
}

// firstSurface binds the first agent, whose utility must be a formula.
func firstSurface(p *Population) surface {
	return newSurface(new(worker).loadUnweighted(p, 0))
}

func respond(tb testing.TB, p *Population, terms economy.Terms, weights []float64, q economy.Question) economy.Replies {
	tb.Helper()
	replies, err := p.Respond(terms, economy.Weighting{Weights: weights}, q, 0, p.Len())
	if err != nil {
		tb.Fatalf("%+v: %v", q, err)
	}
	return replies
}

// alone is one agent, and the setting in which it is asked.
type alone struct {
	*Population
	terms         economy.Terms
	weight, floor float64
}

// firstAnswer returns the first answer of a population of one agent.
func firstAnswer[A any](tb testing.TB, a alone, q economy.Asking[A]) A {
	tb.Helper()
	return economy.AnswersTo(q, respond(tb, a.Population, a.terms, []float64{a.weight}, q)).At(0)
}

func (a alone) answer(tb testing.TB, x, q float64) economy.WelfareAnswer {
	tb.Helper()
	return firstAnswer(tb, a, economy.WelfareQuotes{Floor: a.floor, Quotes: []economy.WelfareQuote{{Level: x, Price: q}}})
}

func (a alone) lindahlAnswer(tb testing.TB, x float64) economy.LindahlAnswer {
	tb.Helper()
	return firstAnswer(tb, a, economy.LindahlQuotes{Floor: a.floor, Quotes: []economy.LindahlQuote{{Level: x}}})
}

func (a alone) demand(tb testing.TB, p, q float64) economy.Demand {
	tb.Helper()
	return firstAnswer(tb, a, economy.PersonalPrices{Floor: a.floor, Personal: []float64{p}, Price: q})
}

// These shorten the generic types of settlements.
type (
	welfareBlend      = economy.Blend[economy.WelfareQuote]
	lindahlBlend      = economy.Blend[economy.LindahlQuote]
	welfareSettlement = economy.Settlement[economy.WelfareQuote]
	lindahlSettlement = economy.Settlement[economy.LindahlQuote]
)

// near reports whether got is within tolerance of want, relative to the larger
// of want and scale.
func near(got, want, tolerance, scale float64) bool {
	return math.Abs(got-want) <= tolerance*max(math.Abs(want), scale)
}

// random draws test figures from a seed.
type random struct{ *rand.Rand }

func newRandom(seed uint64) random { return random{rand.New(rand.NewPCG(seed, 0))} }

func (d random) between(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }

// decades is spread evenly over n decades on either side of 1.
func (d random) decades(n float64) float64 { return math.Pow(10, d.between(-n, n)) }

func (d random) oneOf(values ...float64) float64 { return values[d.IntN(len(values))] }

// asFormula gives each family as a formula.
var asFormula = map[string]string{
	"log":          "a*log(x) + b*log(w - t)",
	"cobb-douglas": "x^a * y^b",
	"ces":          "(a*x^r + b*y^r)^(1/r)",
	"quadratic":    "a*x - b*x^2 - c*t - d*t**2",
}

func typed(s Spec) Spec {
	s.Text = asFormula[s.Text]
	return s
}

// spec draws an agent of any family, often one that is not strictly concave.
func (d random) spec(w float64) Spec {
	a := d.between(0.05, 0.95)
	switch d.IntN(len(families)) {
	case 0:
		return spec("log", w, "a", d.oneOf(0, a, a, a), "b", d.decades(1))
	case 1:
		return spec("cobb-douglas", w, "a", a, "b", (1-a)*d.oneOf(1, d.between(0.1, 1)))
	case 2:
		return spec("ces", w, "a", a, "b", d.between(0.1, 1), "r", d.oneOf(d.between(0.05, 0.9), -d.decades(1), -40))
	}
	c := d.oneOf(0, a, 1)
	square := d.oneOf(0, d.decades(1)/w)
	if c == 0 {
		square = a / w
	}
	return spec("quadratic", w, "a", d.between(-0.2, 2), "b", d.oneOf(0, d.decades(1)/w), "c", c, "d", square)
}

// modelFunc makes a Model of a function.
type modelFunc func(x, t, y float64) (u, dx, dt float64, err error)

func (f modelFunc) At(x, t, y float64) (u, dx, dt float64, err error) { return f(x, t, y) }

func populateWithModel(tb testing.TB, w float64, m modelFunc) *Population {
	tb.Helper()
	b := testCatalog.NewBuilder(1)
	if err := b.AddModel(w, m); err != nil {
		tb.Fatal(err)
	}
	return b.Build()
}
