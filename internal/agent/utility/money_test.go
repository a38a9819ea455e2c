package utility

import (
	"math"
	"slices"
	"testing"

	"publicgood/internal/economy"
)

func byBenefit(text string) Spec  { return stated(economy.ByBenefit, text, 0) }
func byMarginal(text string) Spec { return stated(economy.ByMarginalBenefit, text, 0) }
func byDemand(text string) Spec   { return stated(economy.ByDemand, text, 0) }

func listed(statement economy.Statement, values ...float64) Spec {
	return Spec{Preference: economy.Preference{Statement: statement, Values: values}}
}

func mapped(values ...any) Spec { return stated(economy.ByBenefit, "", 0, values...) }

func withEndowment(s Spec, w float64) Spec {
	s.Endowment = w
	return s
}

func termsOf(outcome economy.Outcome, unitCost float64, good economy.Good) economy.Terms {
	return economy.Terms{Outcome: outcome, UnitCost: unitCost, Floor: noFloor, Good: good}
}

var (
	smooth     = economy.Good{}
	wholeUnits = economy.Good{Levels: economy.WholeLevels}
	roofs      = economy.Good{Options: []economy.Option{{Name: "patch", Cost: 4}, {Name: "slate", Cost: 19}}}
)

// lowFloor is the floor of a question on terms that allow any transfer.
const lowFloor = -1e40

// accepted returns one agent of weight 1 that has passed Accept.
func accepted(t *testing.T, s Spec, terms economy.Terms) alone {
	t.Helper()
	p := populate(t, s)
	if err := p.Check(terms); err != nil {
		t.Fatal(err)
	}
	return alone{p, terms, 1, max(terms.Floor, lowFloor)}
}

// ask returns the first answer that one accepted agent gives.
func ask[A any](t *testing.T, s Spec, terms economy.Terms, q economy.Asking[A]) A {
	t.Helper()
	return firstAnswer(t, accepted(t, s, terms), q)
}

func valuationOf(from, to float64) economy.Valuation {
	return economy.Valuation{Steps: []economy.Step{{From: from, To: to}}}
}

// ballotOn asks for a vote by a member who pays half of the cost.
func ballotOn(from, to float64) economy.Ballot {
	return economy.Ballot{PartPerShare: 0.5, Steps: []economy.Step{{From: from, To: to}}}
}

func appealFor(from, to float64) economy.Appeal {
	return economy.Appeal{Steps: []economy.Step{{From: from, To: to}}}
}

func welfareQuoteAt(level, price float64) economy.WelfareQuotes {
	return economy.WelfareQuotes{Floor: lowFloor, Quotes: []economy.WelfareQuote{{Level: level, Price: price}}}
}

func lindahlQuoteAt(level, units float64) economy.LindahlQuotes {
	return economy.LindahlQuotes{Floor: lowFloor, Quotes: []economy.LindahlQuote{{Level: level, Units: units}}}
}

func nearAll(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(g, w float64) bool { return near(g, w, tolerance, 0) })
}

func TestAnswersInMoneyKnownByHand(t *testing.T) {
	const huge = economy.Huge
	var (
		welfare, lindahl = termsOf(economy.Welfare, 100, smooth), termsOf(economy.Lindahl, 100, smooth)
		films, roof      = termsOf(economy.Lindahl, 8, wholeUnits), termsOf(economy.Vote, 0, roofs)
		ada, poor        = byMarginal("90 - Q"), withEndowment(byMarginal("90 - Q"), 100)
		values, totals   = listed(economy.ByMarginalBenefit, 7, 4, -2), listed(economy.ByBenefit, 7, 11, 9)
		owner            = mapped("slate", 7.0, "patch", 3.0)
	)
	capped := films
	capped.MaxLevel = 4
	for i, c := range []struct {
		spec  Spec
		terms economy.Terms
		q     economy.Question
		want  []float64
	}{
		{ada, welfare, welfareQuoteAt(10, 1), []float64{0, 80, 850}},
		{ada, welfare, welfareQuoteAt(10, 2), []float64{huge, 80, -huge}},
		{poor, welfare, welfareQuoteAt(10, 2), []float64{100, 80, 750}},
		{byDemand("4/p"), welfare, welfareQuoteAt(math.E, 1), []float64{0, 4 / math.E, 4}},
		{poor, welfare, economy.PersonalPrices{Floor: lowFloor, Price: 2, Personal: []float64{80}}, []float64{10, 100, 150}},
		{ada, lindahl, lindahlQuoteAt(10, 0), []float64{800, 80, 0}},
		{ada, lindahl, lindahlQuoteAt(10, 5), []float64{400, 80, 0}},
		{ada, lindahl, lindahlQuoteAt(100, 5), []float64{-1000, -10, 10}},
		{poor, lindahl, lindahlQuoteAt(10, 5), []float64{100, 20, 0}},
		{ada, films, lindahlQuoteAt(10, 0), []float64{805, 80.5, 0}},
		{values, films, lindahlQuoteAt(3, 2), []float64{-6, -2, 2}},
		{totals, films, lindahlQuoteAt(2, 0), []float64{8, 4, 0}},

		{poor, lindahl, valuationOf(0, 10), []float64{850, 0}},
		{ada, lindahl, valuationOf(10, 0), []float64{0, 850}},
		{ada, lindahl, valuationOf(100, 100), []float64{0, 10}},
		{byDemand("4/p"), lindahl, valuationOf(0, 1), []float64{huge, 0}},
		{byDemand("40 - 5*P"), lindahl, valuationOf(0, 0), []float64{8, 0}},
		{byDemand("40 - 5*P"), lindahl, valuationOf(40, 40), []float64{0, 0}},
		{byDemand("min(10, 40 - 5*P)"), lindahl, valuationOf(10, 10), []float64{0, 0}},
		{byDemand("max(5, min(10, 40 - 5*P))*min(1, max(0, 21 - P))"), lindahl, valuationOf(5, 5), []float64{7, 0}},
		{byDemand("sqrt(100 - p)"), lindahl, valuationOf(0, 20), []float64{2000.0 / 3, 0}},
		{byBenefit("1e12 + ln(x)"), films, valuationOf(1e12, 1e12+1), []float64{math.Log1p(1e-12), 0}},
		{byBenefit("ln(x)"), films, valuationOf(0, 1), []float64{huge, 0}},
		{byBenefit("-(4 - x)^1.5"), capped, valuationOf(4, 5), []float64{0, 0}},
		{values, films, valuationOf(1, 1e15), []float64{2, 0}},
		{totals, films, valuationOf(2, 9), []float64{0, 2}},
		{owner, roof, valuationOf(1, 2), []float64{4, 0}},
		{listed(economy.ByBenefit, 3, 7), roof, valuationOf(0, 2), []float64{7, 0}},

		{poor, lindahl, ballotOn(39, 39), []float64{1, 0}},
		{ada, lindahl, ballotOn(40, 40), []float64{0, 0}},
		{ada, lindahl, ballotOn(41, 41), []float64{0, 1}},
		{values, films, ballotOn(1, 2), []float64{0, 0}},
		{owner, roof, ballotOn(0, 1), []float64{1, 0}},
		{owner, roof, ballotOn(2, 1), []float64{1, 0}},

		{byMarginal("190 - Q"), lindahl, appealFor(89, 89), []float64{17800, 1}},
		{withEndowment(byMarginal("190 - Q"), 5), lindahl, appealFor(89, 89), []float64{5, 1}},
		{byMarginal("190 - Q"), lindahl, appealFor(0, 0), []float64{0, 1}},
		{byMarginal("190 - Q"), lindahl, appealFor(90, 90), []float64{0, 0}},
		{listed(economy.ByMarginalBenefit, 9, 8), films, appealFor(0, 1), []float64{16, 1}},
		{listed(economy.ByMarginalBenefit, 9, 8), films, appealFor(1, 2), []float64{0, 0}},
	} {
		got := respond(t, accepted(t, c.spec, c.terms).Population, c.terms, []float64{1}, c.q).Numbers
		if !nearAll(got, c.want, 1e-13) {
			t.Errorf("case %d, %v: %v, want %v", i, c.spec, got, c.want)
		}
	}
}

func TestOneBenefitAnswersAlikeHoweverItIsStated(t *testing.T) {
	for _, same := range [][]Spec{
		{byBenefit("8*x - x^2/10 + max(0, x - 40)^2/10"), byMarginal("max(0, 8 - Q/5)"), byDemand("40 - 5*P")},
		{byBenefit("4*ln(x)"), byMarginal("4/q"), byDemand("4/p")},
		{byBenefit("300*sqrt(x)"), byMarginal("150/sqrt(x)"), byDemand("(150/p)^2")},
		{byBenefit("30*x^0.1"), byMarginal("3*x^-0.9"), byDemand("(3/p)^(1/0.9)")},
		{byBenefit("50*ln(1 + x/7)"), byMarginal("50/(7 + x)"), byDemand("50/p - 7")},
		{byBenefit("-90*exp(-x/30)"), byMarginal("3*exp(-x/30)"), byDemand("30*ln(3/p)")},
		{byMarginal("max(0, ln(100/x))"), byDemand("100*exp(-p)")},
		{byMarginal("max(0, sqrt(max(0, 100.25 - x)) - 0.5)"), byDemand("100 - p - p^2")},
	} {
		d := newRandom(1)
		terms := termsOf(economy.Lindahl, 1, smooth)
		terms.MaxLevel = 1e4
		for range 200 {
			from := d.oneOf(0, d.decades(2.5), math.Round(d.between(0, 60)))
			q := valuationOf(from, from+d.oneOf(0, 1, d.decades(2)))
			if q.Steps[0].To == 0 { // where a price without bound ends is up to underflow
				continue
			}
			want := ask(t, same[0], terms, q)
			for _, other := range same[1:] {
				if got := ask(t, other, terms, q); !near(got.Net(), want.Net(), 1e-12, 0.1) {
					t.Fatalf("%v: %v gives %v, and %v gives %v", q.Steps, same[0], want, other, got)
				}
			}
		}
	}
}

func TestAliasesMeanTheLevelUnlessTheyHaveAValue(t *testing.T) {
	p := populate(t, byMarginal("90 - Q"), stated(economy.ByMarginalBenefit, "90 - Q", 0, "Q", 1.0), withEndowment(byDemand("w/P"), 50))
	q := valuationOf(10, 10)
	q.Each = true
	got := respond(t, p, termsOf(economy.Clarke, 1, smooth), []float64{1, 1, 1}, q)
	if !nearAll(got.Numbers, []float64{80, 0, 89, 0, 5, 0}, 1e-15) {
		t.Errorf("rows = %v", got)
	}
}

func TestRowsOfEachAgentAddUpToTheSums(t *testing.T) {
	p, terms := populate(t, byMarginal("9 - Q"), byDemand("4/p"), byMarginal("5"), byBenefit("-x")), termsOf(economy.Vote, 6, smooth)
	members := economy.Weighting{Weights: []float64{1, 1, 0, 1}, CostShares: []float64{3, 1, 1, 2}}
	q := economy.Ballot{PartPerShare: 1.0 / 6, Steps: []economy.Step{{From: 1, To: 1}, {From: 5, To: 5}}}
	for each, want := range map[bool][]float64{
		false: {2, 1, 1, 2},
		true:  {1, 0, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 1},
	} {
		q.Each = each
		if got, err := p.Respond(terms, members, q, 0, 4); err != nil || !slices.Equal(got.Numbers, want) {
			t.Errorf("with Each %v: %v, %v, want %v", each, got, err, want)
		}
	}
}

func TestTraits(t *testing.T) {
	terms := termsOf(economy.Lindahl, 1, wholeUnits)
	p := populate(t, spec("log", 5, "a", 1.0, "b", 1.0), withEndowment(byMarginal("5"), 9), byDemand("4/p"), byDemand("4/p"), byBenefit("x^2"))
	got, err := p.Accept(terms, economy.Weighting{Weights: []float64{9, 1, 3, 2, 0}})
	if want := (economy.Traits{InMoney: 3, Budgeted: 1, Heaviest: 3, LightestUnlimited: 2}); err != nil || got != want {
		t.Errorf("traits = %+v, %v, want %+v", got, err, want)
	}

	for _, c := range []struct {
		spec           Spec
		maxLevel, want float64
	}{
		{listed(economy.ByMarginalBenefit, 3, 3, 0), 0, 0},
		{listed(economy.ByMarginalBenefit, 1, 5, 2), 0, 2},
		{listed(economy.ByMarginalBenefit, 3, -1), 0, 3},
		{listed(economy.ByMarginalBenefit, 3, -1), 2, 0},
		{listed(economy.ByBenefit, 0.1, 0.2, 0.3, 0.4), 0, 0},
		{listed(economy.ByBenefit, 0, 0, 10), 0, 3},
		{byBenefit("x^2"), 7, 7},
		{byMarginal("x*(10 - x)"), 20, 5},
	} {
		terms.MaxLevel = c.maxLevel
		if got, err := populate(t, c.spec).Accept(terms, equals(1)); err != nil || got.RisesUntil != c.want {
			t.Errorf("%v up to %v: rises until %v (error: %v), want %v", c.spec, c.maxLevel, got.RisesUntil, err, c.want)
		}
	}
}

func TestFaultyPreferencesInMoneyAreRefused(t *testing.T) {
	for _, c := range []struct {
		spec          Spec
		good          economy.Good
		field, reason string
	}{
		{byBenefit("x^2"), smooth, "benefit", "is not concave near"},
		{byBenefit("x^2"), wholeUnits, "benefit", "max_level of at most 10000"},
		{byBenefit("50"), smooth, "benefit", "does not depend on the level"},
		{byBenefit("sqrt(50 - x)"), smooth, "benefit", "is undefined"},
		{byBenefit("sqrt(x) - t"), smooth, "benefit", "belongs under utility"},
		{byBenefit("w*sqrt(x)"), smooth, "endowment", "is missing"},
		{byMarginal("1 + Q"), smooth, "marginal_benefit", "rises near"},
		{byMarginal("1/0"), smooth, "marginal_benefit", "is undefined or infinite"},
		{byMarginal("40 - 5*P"), smooth, "marginal_benefit", "belongs under demand"},
		{byMarginal("k - x"), smooth, "marginal_benefit", "unknown name k"},
		{byDemand("40 + 5*p"), wholeUnits, "demand", "rises with the price"},
		{byDemand("40"), smooth, "demand", "does not fall"},
		{byDemand("40 + 0*p"), smooth, "demand", "does not fall"},
		{byDemand("40 - 5*Q"), smooth, "demand", "belongs under marginal_benefit"},
		{byDemand("ln(p - 5)"), smooth, "demand", "is undefined at p"},
		{listed(economy.ByDemand, 3, 2), wholeUnits, "demand", "must be a formula"},
		{listed(economy.ByBenefit), wholeUnits, "benefit", "is empty"},
		{listed(economy.ByBenefit, math.NaN()), wholeUnits, "benefit", "(got NaN)"},
		{listed(economy.ByMarginalBenefit, 3, 2), smooth, "marginal_benefit", "needs levels: whole"},
		{listed(economy.ByBenefit, 3), roofs, "benefit", "one value for each option (got 1 for 2)"},
		{mapped("patch", 1.0, "slat", 2.0), roofs, "benefit", `"slat", which is not an option (did you mean slate?)`},
		{mapped("patch", 1.0), roofs, "benefit", `no value for the option "slate"`},
		{mapped("patch", 1.0, "patch", 2.0), roofs, "benefit", "two values"},
		{mapped("patch", 1.0), wholeUnits, "benefit", "has no options"},
		{withEndowment(byMarginal("5"), -1), smooth, "endowment", "must be positive"},
		{spec("9 - x", 10), smooth, "utility", "marginal_benefit"},
		{spec("9 - x", 0), smooth, "utility", "marginal_benefit"},
	} {
		b := testCatalog.NewBuilder(1)
		err := b.Add(c.spec)
		if err == nil {
			err = b.Build().Check(termsOf(economy.Lindahl, 1, c.good))
		}
		t.Run(c.reason, func(t *testing.T) { wantError(t, err, c.field, c.reason) })
	}
}

func TestGains(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		spec              Spec
		level, paid, want float64
	}{
		{withEndowment(byMarginal("90 - Q"), 1200), 15, 1125, 112.5},
		{byBenefit("1e15 + 3*x"), 0.1, 0, 0.3},
		{byDemand("40 - 0.5*P"), 45, 0, 1600},
		{byDemand("4/p"), 48, 4, nan},
		{byDemand("4/p"), 0, 0, 0},
		{listed(economy.ByMarginalBenefit, 7, 6), 3, 5, 8},
		{spec("log", 10, "a", 1.0, "b", 1.0), 5, 5, nan},
		{spec("ln(x) + ln(y)", 10), 5, 5, nan},
		{spec("cobb-douglas", 10, "a", 1.0, "b", 1.0), 5, 4, 6},
		{spec("x*y", 10), 5, 4, 6},
		{spec("10*x - x^2/2 + y", 20), 5, 20, 17.5},
		{spec("quadratic", 20, "a", 10.0, "b", 0.5), 5, 20, 17.5},
		{spec("x^0.01 + y", 10), 1, 0.25, 0.75},
		{spec("sqrt(y) + sqrt(4 - x)", 4), 3, -6, 1},
		{spec("log(x - 5) + y", 10), 6, 1, nan},
	} {
		p := populate(t, c.spec)
		got, all := p.Gain(0, economy.Terms{}, c.level, c.paid), p.Gains(economy.Terms{}, c.level, []float64{c.paid})
		if math.Float64bits(got) != math.Float64bits(all[0]) || (!near(got, c.want, 1e-13, 0) && !(math.IsNaN(got) && math.IsNaN(c.want))) {
			t.Errorf("%v at %v for %v: %v and %v, want %v", c.spec, c.level, c.paid, got, all, c.want)
		}
	}
	p := populate(t, mapped("slate", 7.0, "patch", 3.0))
	if byTerms, byName := p.Gain(0, economy.Terms{Good: roofs}, 1, 1), p.GainOfOption(0, "patch", 1, 1); byTerms != 2 || byName != 2 {
		t.Errorf("the gain from an option is %v by the terms and %v by its name, want 2", byTerms, byName)
	}
}

func TestTheDigestTellsFormsApart(t *testing.T) {
	seen := map[string]Spec{}
	for _, s := range []Spec{
		byBenefit("9 - x"), byMarginal("9 - x"), withEndowment(byMarginal("9 - x"), 1),
		listed(economy.ByBenefit, 1, 2), listed(economy.ByMarginalBenefit, 1, 2), listed(economy.ByBenefit, 1, 3),
		mapped("a", 1.0, "b", 2.0), mapped("b", 1.0, "a", 2.0),
		spec("Q*q*y", 1, "Q", 2.0), spec("Q*q*y", 1, "q", 2.0),
	} {
		got := digest(populate(t, s))
		if other, ok := seen[got]; ok {
			t.Errorf("%v and %v have one digest", s, other)
		}
		seen[got] = s
	}
	const want = "01" + "0d" + "62656e65666974" + "00" + "00" + "61" + "00" + "62" + "0000000000000000" + "3ff0000000000000" + "4000000000000000"
	if got := digest(populate(t, mapped("a", 1.0, "b", 2.0))); got != want {
		t.Errorf("digest = %s, want %s", got, want)
	}
}
