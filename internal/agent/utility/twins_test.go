package utility

import (
	"fmt"
	"math"
	"testing"

	"publicgood/internal/economy"
)

// The closed forms and the numerical search share no mathematics, so each is a
// reference for the other.

const (
	twinTolerance = 1e-10
	twinSeeds     = 3000
)

// pair is a family's agent and its formula twin.
type pair struct {
	random
	spec            Spec
	family, formula alone
}

func forTwins(t *testing.T, outcome economy.Outcome, test func(p pair) error) {
	t.Helper()
	for seed := range uint64(twinSeeds) {
		d := newRandom(seed)
		w := d.decades(9)
		s := d.spec(w)
		terms := welfareTerms(w*d.decades(2), d.oneOf(0, -w*d.decades(1), noFloor))
		terms.Outcome = outcome
		family := alone{populate(t, s), terms, d.decades(3), max(terms.Floor, -1e15*terms.MaxLevel)}
		formula := family
		formula.Population = populate(t, typed(s))
		for _, a := range []alone{family, formula} {
			if err := a.Check(terms); err != nil {
				t.Fatalf("seed %d, %v: %v", seed, s, err)
			}
		}
		if err := test(pair{d, s, family, formula}); err != nil {
			t.Fatalf("seed %d, %v, weight %v, floor %v: %v", seed, s, family.weight, family.floor, err)
		}
	}
}

// prices draws prices within some decades of the agent's slopes.
func (p pair) prices(decades float64) (good, money float64) {
	w := p.spec.Endowment
	s := firstSurface(p.formula.Population)
	at := s.tangentAt(w/2, w/2, w/2)
	return p.family.weight * at.dx * p.decades(decades), -p.family.weight * at.dt * p.decades(decades)
}

func (p pair) compareAnswers(t *testing.T, x, q float64) error {
	got, want := p.formula.answer(t, x, q), p.family.answer(t, x, q)
	w := p.spec.Endowment
	if !near(got.Contribution, want.Contribution, twinTolerance, w) ||
		!near(got.Marginal, want.Marginal, twinTolerance, 1e-9*q) ||
		!near(got.Welfare, want.Welfare, twinTolerance, min(q*w, 1e250)+p.family.weight) {
		return fmt.Errorf("at x = %v, q = %v the formula answers %+v, the family %+v", x, q, got, want)
	}
	return nil
}

func TestTwinsAnswerQuotesAlike(t *testing.T) {
	forTwins(t, economy.Welfare, func(p pair) error {
		_, q := p.prices(p.oneOf(0.2, 2, 8))
		return p.compareAnswers(t, p.family.terms.MaxLevel*min(1, p.decades(3)), q)
	})
}

func TestTwinsAnswerExtremeQuotesAlike(t *testing.T) {
	forTwins(t, economy.Welfare, func(p pair) error {
		_, q := p.prices(1)
		return p.compareAnswers(t, p.oneOf(p.spec.Endowment, p.decades(280)), p.oneOf(q, p.decades(280)))
	})
}

func TestTwinsNameTheSameLindahlPrice(t *testing.T) {
	forTwins(t, economy.Lindahl, func(p pair) error {
		x := p.spec.Endowment * p.decades(p.oneOf(1, 1, 10, 200))
		got, want := p.formula.lindahlAnswer(t, x), p.family.lindahlAnswer(t, x)
		if !near(got.Contribution, want.Contribution, twinTolerance, 1e-100*x) || !near(got.UnitPrice, want.UnitPrice, twinTolerance, 1e-100) {
			return fmt.Errorf("at x = %v the formula answers %+v, the family %+v", x, got, want)
		}
		return nil
	})
}

func TestTwinsDemandAlike(t *testing.T) {
	forTwins(t, economy.Welfare, func(p pair) error {
		good, money := p.prices(p.oneOf(0.3, 2))
		good, money = good*p.oneOf(1, 1, 1, 0, -1), money*p.oneOf(1, 1, 1, 0, -1)
		got, want := p.formula.demand(t, good, money), p.family.demand(t, good, money)
		w := p.spec.Endowment
		if !near(got.Surplus, want.Surplus, twinTolerance, (math.Abs(good)+math.Abs(money))*w+p.family.weight) {
			return fmt.Errorf("at p = %v, q = %v the formula's surplus is %v, the family's %v", good, money, got.Surplus, want.Surplus)
		}
		if good == 0 || money == 0 {
			return nil // a flat utility then has many maxima
		}
		if !near(got.Level, want.Level, twinTolerance, w) || !near(got.Contribution, want.Contribution, twinTolerance, w) {
			return fmt.Errorf("at p = %v, q = %v the formula demands %+v, the family %+v", good, money, got, want)
		}
		return nil
	})
}

func TestTwinsTakeTheSameStake(t *testing.T) {
	forTwins(t, economy.Welfare, func(p pair) error {
		x, w := p.family.terms.MaxLevel/3, p.spec.Endowment
		_, q := p.prices(1)
		question := welfareSettlement{Floor: p.family.floor, Blends: []welfareBlend{
			{Quote: economy.WelfareQuote{Level: x, Price: q}, Pay: 0.25, Value: 0.5},
			{Quote: economy.WelfareQuote{Level: x, Price: 2 * q}, Pay: 0.75, Value: 0.5},
		}}
		got, want := firstAnswer(t, p.formula, question), firstAnswer(t, p.family, question)
		if !near(got.Contribution, want.Contribution, twinTolerance, w) || !near(got.PersonalPrice, want.PersonalPrice, twinTolerance, q) ||
			!near(got.Leeway, want.Leeway, twinTolerance, w) {
			return fmt.Errorf("the formula's stake is %+v, the family's %+v", got, want)
		}
		return nil
	})
}
