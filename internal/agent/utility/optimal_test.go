package utility

import (
	"math"
	"testing"

	"publicgood/internal/economy"
)

// These tests judge answers by what defines them, on kinked and flat utilities too.

// subject is an agent that has passed Check, and a way to evaluate its αU.
type subject struct {
	alone
	random
	name      string
	endowment float64
	welfare   func(x, t float64) float64
}

func forConcaveFormulas(t *testing.T, terms economy.Terms, test func(s subject)) {
	t.Helper()
	const w, weight = 40, 1.5
	for i, text := range concaveFormulas {
		formula := populate(t, spec(text, w))
		reference := firstSurface(formula)
		welfare := func(x, t float64) float64 {
			return weight * reference.tangentAt(max(x, 1e-300), t, max(w-t, 1e-300)).u
		}
		for name, p := range map[string]*Population{text: formula, text + " as a model": asModel(t, spec(text, w))} {
			test(subject{alone{p, terms, weight, terms.Floor}, newRandom(uint64(i)), name, w, welfare})
		}
	}
}

// rival draws a feasible point, far from (x, t) or close to it.
func (s subject) rival(x, t float64) (float64, float64) {
	reach := s.oneOf(100, 1, 1e-3)
	dx := reach * s.between(-1, 1)
	dt := s.oneOf(reach*s.between(-1, 1), -dx, -dx/2, 0) // some follow a kink
	return min(max(x+dx, 0), s.terms.MaxLevel), min(max(t+dt, s.floor), s.endowment)
}

func beats(rival, best float64) bool { return rival > best+1e-12*(1+math.Abs(best)) }

// The planner's certificate rests on this inequality: the answer's contribution
// is the best, and its marginal value is a supergradient.
func TestNoPointLiesAboveAnAnswersPlane(t *testing.T) {
	forConcaveFormulas(t, welfareTerms(100, -50), func(s subject) {
		for range 100 {
			// Round numbers fall exactly on kinks.
			x, q := s.oneOf(5, 10, 20, 30, 40, s.between(0, 100), s.between(0, 1)), s.oneOf(1.5, 3, s.decades(2), s.decades(0.5))
			a := s.answer(t, x, q)
			if a.Contribution < s.floor || a.Contribution > s.endowment {
				t.Fatalf("%s: contribution %v is out of range", s.name, a.Contribution)
			}
			if a.Contribution < s.endowment && !near(a.Welfare, s.welfare(x, a.Contribution), 1e-12, 1+q*s.endowment) {
				t.Fatalf("%s at x = %v, q = %v: %+v, but its welfare is %v", s.name, x, q, a, s.welfare(x, a.Contribution))
			}
			for range 30 {
				rx, rt := s.rival(x, a.Contribution)
				if beats(s.welfare(rx, rt)+q*rt-a.Marginal*(rx-x), a.Welfare+q*a.Contribution) {
					t.Fatalf("%s at x = %v, q = %v: %+v is beaten at (%v, %v)", s.name, x, q, a, rx, rt)
				}
			}
		}
	})
}

func TestNoPointBeatsADemand(t *testing.T) {
	forConcaveFormulas(t, welfareTerms(100, -50), func(s subject) {
		for range 30 {
			p, q := s.decades(1.5)*s.oneOf(1, 1, 1, 0, -1), s.decades(1.5)*s.oneOf(1, 1, 1, 0, -1)
			d := s.demand(t, p, q)
			for range 30 {
				x, pay := s.rival(d.Level, d.Contribution)
				if beats(s.welfare(x, pay)+q*pay-p*x, d.Surplus+1e-12) {
					t.Fatalf("%s at p = %v, q = %v: %+v is beaten at (%v, %v)", s.name, p, q, d, x, pay)
				}
			}
		}
	})
}

func TestAtItsLindahlPriceAnAgentBuysTheLevel(t *testing.T) {
	forConcaveFormulas(t, lindahlTerms(100, -1e4), func(s subject) {
		for range 100 {
			x := s.oneOf(5, 10, 20, s.between(0, 100), s.between(0, 1))
			a := s.lindahlAnswer(t, x)
			if a.Contribution == s.floor {
				continue
			}
			for range 30 {
				other, _ := s.rival(x, 0)
				pay := a.UnitPrice * other
				if pay < s.endowment && beats(s.welfare(other, pay), s.welfare(x, a.Contribution)+1e-11) {
					t.Fatalf("%s: at the price %v it prefers %v to %v", s.name, a.UnitPrice, other, x)
				}
			}
		}
	})
}

func TestAnswersStayFiniteAtAnyPrices(t *testing.T) {
	var specs []Spec
	for _, text := range concaveFormulas {
		specs = append(specs, spec(text, 40))
	}
	d := newRandom(1)
	for range 40 {
		s := d.spec(d.decades(9))
		specs = append(specs, s, typed(s))
	}
	extremes := []float64{1e-300, 1e-30, 1, 1e30, 1e300}
	for _, s := range specs {
		for _, floor := range []float64{0, -1e17, -1e300} {
			a := alone{populate(t, s), welfareTerms(1e300, noFloor), d.decades(6), floor}
			lindahl := a
			lindahl.terms.Outcome = economy.Lindahl
			for _, x := range extremes {
				for _, q := range extremes {
					welfare, price, demand := a.answer(t, x, q), lindahl.lindahlAnswer(t, x), a.demand(t, x*d.oneOf(1, -1), q*d.oneOf(1, -1))
					for _, v := range []float64{
						welfare.Contribution, welfare.Marginal, welfare.Welfare, price.Contribution, price.UnitPrice,
						demand.Level, demand.Contribution, demand.Surplus,
					} {
						if !(math.Abs(v) <= economy.Huge) {
							t.Fatalf("%v at %v and %v: %+v, %+v, %+v", s, x, q, welfare, price, demand)
						}
					}
				}
			}
		}
	}
}
