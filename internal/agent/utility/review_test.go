package utility

import (
	"fmt"
	"math"
	"testing"

	"publicgood/internal/economy"
)

// person is a preference, and the same written out in Go, for brute force.
type person struct {
	Spec
	u func(x, t float64) float64
}

func (p person) budget() float64 {
	if p.Endowment == 0 {
		return math.Inf(1)
	}
	return p.Endowment
}

// person draws any form of preference. Its levels of interest lie below about 30.
func (d random) person() person {
	a, b, w := d.between(1, 20), d.between(0.2, 2), d.between(10, 200)
	params := []any{"a", a, "b", b}
	inMoney := func(statement economy.Statement, text string, benefit func(x float64) float64) person {
		return person{stated(statement, text, d.oneOf(0, w), params...), func(x, t float64) float64 { return benefit(x) - t }}
	}
	var p person
	switch d.IntN(10) {
	case 0:
		return inMoney(economy.ByMarginalBenefit, "a - 5 - b*Q", func(x float64) float64 { return (a-5)*x - b*x*x/2 })
	case 1:
		return inMoney(economy.ByDemand, "a - b*P", func(x float64) float64 { return (a*min(x, a) - min(x, a)*min(x, a)/2) / b })
	case 2:
		return inMoney(economy.ByBenefit, "a*min(x, 8) - b*x", func(x float64) float64 { return a*min(x, 8) - b*x })
	case 3:
		return person{spec("a*sqrt(min(x, 9)) + b*sqrt(y)", w, params...), func(x, t float64) float64 { return a*math.Sqrt(min(x, 9)) + b*math.Sqrt(w-t) }}
	case 4:
		return person{spec("(x + a)^b*y", w, params...), func(x, t float64) float64 { return math.Pow(x+a, b) * (w - t) }}
	case 5:
		p = person{spec("log", w, "a", a/20, "b", b), func(x, t float64) float64 { return a/20*math.Log(x) + b*math.Log(w-t) }}
	case 6:
		r := d.oneOf(-2, 0.5)
		p = person{spec("ces", w, "a", a/20, "b", b, "r", r), func(x, t float64) float64 { return (a/20*math.Pow(x, r) + b*math.Pow(w-t, r)) / r }}
	default:
		c, square := d.oneOf(0, 1, 1), d.oneOf(0, d.decades(1)/10)
		if c == 0 {
			square = 0.5
		}
		p = person{spec("quadratic", w, "a", a-5, "b", b/2, "c", c, "d", square), func(x, t float64) float64 { return (a-5)*x - b/2*x*x - c*t - square*t*t }}
	}
	if d.IntN(2) == 0 {
		p.Spec = typed(p.Spec)
	}
	return p
}

// review asks for an opinion under the criterion of the terms' outcome. The figure is the
// price of money under the welfare outcome, and the paid units under the Lindahl outcome.
func review(t *testing.T, s Spec, terms economy.Terms, x, paid, figure float64) economy.Opinion {
	t.Helper()
	criteria := map[economy.Outcome]economy.Criterion{
		economy.Welfare:   economy.WelfareOptimum{Price: figure},
		economy.Lindahl:   economy.LindahlEquilibrium{Units: figure},
		economy.Voluntary: economy.NashEquilibrium{},
	}
	a := accepted(t, s, terms)
	return firstAnswer(t, a, economy.Review{Floor: a.floor, Level: x, Payments: []float64{paid}, Criterion: criteria[terms.Outcome]})
}

// judge compares a review with brute force over levels. value is −∞ where a level is out of reach.
func judge(got economy.Opinion, x float64, levels []float64, value func(x float64) float64) error {
	here, chosen := value(x), value(got.Choice)
	if got.Choice != x && !(chosen >= here) {
		return fmt.Errorf("it would move to %v, worth %v against %v", got.Choice, chosen, here)
	}
	for _, other := range levels {
		if value(other) > chosen+1e-4*(1+math.Abs(chosen)) {
			return fmt.Errorf("it chooses %v, worth %v, but %v is worth %v", got.Choice, chosen, other, value(other))
		}
	}
	return nil
}

func grid(top, step float64) (levels []float64) {
	for x := 0.0; x <= top; x += step {
		levels = append(levels, x)
	}
	return levels
}

func TestALindahlReviewMatchesBruteForce(t *testing.T) {
	objections, content := 0, 0
	for seed := range uint64(4000) {
		d := newRandom(seed)
		p, terms := d.person(), lindahlTerms(40, d.oneOf(noFloor, noFloor, 0, -10))
		x := d.oneOf(8, 9, 40, d.between(0, 30), d.between(0, 3))
		k := x * d.oneOf(1, 0.5)
		quotes := lindahlQuoteAt(x, k)
		quotes.Floor = max(terms.Floor, lowFloor)
		offer := ask(t, p.Spec, terms, quotes).Contribution
		paid := min(max(offer*d.oneOf(1, 1, 0.9, 1.1, 0), terms.Floor, -1e4), p.budget())
		got, price := review(t, p.Spec, terms, x, paid, k), paid/unitsPaid(paid, x, k)

		if wantLimit := paid == terms.Floor && p.u(x-1e-4, paid-1e-4*price) > p.u(x, paid); (got.Limit == economy.AtFloor) != wantLimit {
			t.Fatalf("seed %d, %v at %v for %v: %+v", seed, p.Spec, x, paid, got)
		} else if wantLimit {
			continue
		}
		err := judge(got, x, grid(40, 1.0/16), func(other float64) float64 {
			pay := paid + price*(other-x)
			if other == 0 && got.Choice == 0 {
				return max(p.u(0, 0), p.u(0, max(pay, terms.Floor)))
			}
			if pay > p.budget()*(1+1e-12) || pay < terms.Floor-1e-12 {
				return math.Inf(-1)
			}
			return p.u(other, min(pay, p.budget()))
		})
		switch {
		case err != nil:
			t.Fatalf("seed %d, %v at %v for %v over %v units: %v", seed, p.Spec, x, paid, k, err)
		case got.Choice != x:
			objections++
		case p.u(x, paid) < p.u(0, 0)-1e-9:
			t.Fatalf("seed %d, %v accepts a loss at %v for %v", seed, p.Spec, x, paid)
		default:
			content++
		}
	}
	if min(objections, content) < 1000 {
		t.Errorf("%d objections and %d acceptances are too few to show anything", objections, content)
	}
}

func TestAVoluntaryReviewMatchesBruteForce(t *testing.T) {
	objections, content := 0, 0
	for seed := range uint64(4000) {
		d := newRandom(seed)
		p, terms := d.person(), termsOf(economy.Voluntary, 0, economy.Good{FixedCost: d.oneOf(0, 0, 15), MarginalCost: "2 + x/5"})
		cost := func(x float64) float64 { return min(math.Ceil(x), 1)*terms.FixedCost + 2*x + x*x/10 }
		terms.MaxLevel = 40
		x, levels := d.oneOf(0, d.between(0, 20), d.between(0, 20)), grid(40, 1.0/16)
		if d.IntN(2) == 0 {
			terms.Levels, x, levels = economy.WholeLevels, math.Floor(x), grid(40, 1)
			if d.IntN(4) == 0 {
				values := []float64{d.between(0, 5), d.between(0, 20), d.between(-5, 5), d.between(0, 20)}
				p = person{listed(economy.ByBenefit, values...), func(x, t float64) float64 { return append([]float64{0}, values...)[int(min(x, 4))] - t }}
			}
		}
		paid := min(cost(x)*d.oneOf(0, 1, d.between(0, 1)), 0.99*p.budget())
		others := cost(x) - paid
		got := review(t, p.Spec, terms, x, paid, 0)
		err := judge(got, x, levels, func(other float64) float64 {
			pay := cost(other) - others
			// Giving nothing leaves the most that the others pay for.
			leftAlone := other < 40 && cost(other+levels[1]*1e-9) > others || terms.Whole() && cost(other+1) > others+1e-9
			if pay > p.budget()*(1+1e-12) || (pay < -1e-9 && !leftAlone) {
				return math.Inf(-1)
			}
			return p.u(other, min(max(pay, 0), p.budget()))
		})
		switch {
		case err != nil:
			t.Fatalf("seed %d, %v on %+v at %v for %v: %v", seed, p.Spec, terms, x, paid, err)
		case got.Choice != x:
			objections++
		default:
			content++
		}
	}
	if min(objections, content) < 500 {
		t.Errorf("%d objections and %d acceptances are too few to show anything", objections, content)
	}
}

// bisect returns the highest t in [lo, hi] at which holds is true, or lo.
func bisect(lo, hi float64, holds func(t float64) bool) float64 {
	for range 80 {
		if middle := (lo + hi) / 2; holds(middle) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return lo
}

func TestWholeStepsMatchBruteForce(t *testing.T) {
	for seed := range uint64(3000) {
		d := newRandom(seed)
		p, terms := d.person(), termsOf(economy.Lindahl, d.between(0.5, 5), wholeUnits)
		if p.u(1, -50) < p.u(1, -49) { // money that harms is left to the review's tests
			continue
		}
		x, c := float64(1+d.IntN(12)), terms.UnitCost
		most := min(p.budget(), 1e4)
		fail := func(what string, got, want any) {
			t.Fatalf("seed %d, %v at %v: %s is %v, want %v", seed, p.Spec, x, what, got, want)
		}

		willing := bisect(-50, most, func(t float64) bool { return p.u(x, t) >= p.u(0, 0) })
		if got := ask(t, p.Spec, terms, valuationOf(0, x)).Net(); willing > -49 && !near(min(got, most), willing, 1e-9, 1) {
			fail("the value", got, willing)
		}
		if lean := p.u(x, c*x/2) - p.u(x-1, c*(x-1)/2); c*x/2 < most {
			if got := ask(t, p.Spec, terms, ballotOn(x-1, x)); got.For-got.Against != math.Copysign(1, lean) {
				fail("the ballot", got, lean)
			}
		}
		gift := bisect(0, min(most, 2*c*x), func(t float64) bool { return p.u(x, t) > p.u(x-1, t-c) })
		if got := ask(t, p.Spec, terms, appealFor(x-1, x)); !near(got.Amount, gift, 1e-9, 1) || (got.Wants == 1) != (gift > 0) {
			fail("the gift", got, gift)
		}
		offer := bisect(-50, most, func(t float64) bool { return p.u(x, t) >= p.u(x-1, t-t/x) })
		if got := ask(t, p.Spec, terms, lindahlQuoteAt(x, 0)).Contribution; offer > -49 && !near(got, offer, 1e-9, 1) {
			fail("the Lindahl payment", got, offer)
		}
	}
}

func TestReviewsKnownByHand(t *testing.T) {
	var (
		lindahl, welfare = lindahlTerms(100, noFloor), welfareTerms(100, 0)
		eager            = spec("quadratic", 100, "a", 20.0, "b", 0.5, "c", 0.0, "d", 0.5)
		poor             = withEndowment(byMarginal("90 - Q"), 100)
		owner            = mapped("patch", 5.0, "slate", 18.0)
	)
	for i, c := range []struct {
		spec           Spec
		terms          economy.Terms
		x, paid, price float64
		want           economy.Opinion
	}{
		{eager, lindahl, 0, 0, 0, economy.Opinion{UnitPrice: economy.Huge, Choice: 10}},
		{typed(eager), lindahl, 0, 0, 0, economy.Opinion{UnitPrice: economy.Huge, Choice: 10}},
		{poor, lindahl, 0, 0, 0, economy.Opinion{UnitPrice: 90}},
		{spec("x^2*y", 3), lindahl, 0, 0, 0, economy.Opinion{UnitPrice: economy.Huge, Choice: 2}},
		{spec("max(0, x - 5)*y", 10), lindahl, 1, 0, 1, economy.Opinion{Choice: 100}},
		{spec("log(x - 5) + y", 10), lindahl, 4, 10, 4, economy.Opinion{UnitPrice: economy.Huge, Limit: economy.BelowSubsistence, Choice: 5}},
		{poor, lindahl, 2, 100, 2, economy.Opinion{UnitPrice: 88, Limit: economy.AtEndowment, Choice: 2}},
		{poor, lindahl, 2, 101, 2, economy.Opinion{UnitPrice: 88, Limit: economy.BeyondEndowment, Choice: 2}},
		{byBenefit("-x"), lindahlTerms(100, -1), 2, -1, 2, economy.Opinion{UnitPrice: -1, Limit: economy.AtFloor, Choice: 2}},
		{byBenefit("-x"), lindahlTerms(100, -2), 2, -2, 2, economy.Opinion{UnitPrice: -1, Choice: 2}},
		{byMarginal("5"), termsOf(economy.Lindahl, 1, smooth), 2, 10 - 1e-8, 2, economy.Opinion{UnitPrice: 5, Choice: 2}},

		{poor, welfare, 2, 100, 1.5, economy.Opinion{UnitPrice: 88, Limit: economy.AtEndowment, Choice: 2}},
		{poor, welfare, 2, 100, 1, economy.Opinion{UnitPrice: 88, Choice: 2}},
		{poor, welfare, 2, 0, 1, economy.Opinion{UnitPrice: 88, Choice: 2}},
		{poor, welfare, 2, 0, 0.5, economy.Opinion{UnitPrice: 88, Limit: economy.AtFloor, Choice: 2}},
		{spec("log", 10, "a", 1.0, "b", 1.0), welfare, 2, 0, 0.05, economy.Opinion{UnitPrice: 5, Limit: economy.AtFloor, Choice: 2}},
		{spec("ces", 1, "a", 0.1, "b", 0.9, "r", 0.9), welfare, 1e-30, 1e-30, 1, economy.Opinion{UnitPrice: 1000.0 / 9, Choice: 1e-30}},

		{poor, termsOf(economy.Vote, 1, wholeUnits), 2, 101, 0, economy.Opinion{UnitPrice: 88.5, Limit: economy.BeyondEndowment, Choice: 2}},
		{owner, termsOf(economy.Voluntary, 0, roofs), 0, 0, 0, economy.Opinion{Choice: 1}},
		{owner, termsOf(economy.Voluntary, 0, roofs), 2, 12, 0, economy.Opinion{Choice: 2}},
		{owner, termsOf(economy.Voluntary, 0, roofs), 2, 14, 0, economy.Opinion{Choice: 1}},
	} {
		got := review(t, c.spec, c.terms, c.x, c.paid, c.price)
		if !near(got.UnitPrice, c.want.UnitPrice, 1e-13, 0) || got.Limit != c.want.Limit || !near(got.Choice, c.want.Choice, 1e-5, 0) {
			t.Errorf("case %d, %v: %+v, want %+v", i, c.spec, got, c.want)
		}
	}
}
