package economy

import (
	"errors"
	"math"
	"strings"
	"testing"
)

func TestCostsKnownByHand(t *testing.T) {
	for _, c := range []struct {
		terms               Terms
		at, marginal, fixed float64 // at level 2
	}{
		{Terms{UnitCost: 3, Good: Good{FixedCost: 10}}, 16, 3, 10},
		{Terms{Good: Good{Cost: "100 + 5*Q + Q^2", FixedCost: 1}}, 115, 9, 101},
		{Terms{Good: Good{Cost: "max(x, 3*x - 4)"}}, 2, 3, 0},
		{Terms{Good: Good{Cost: "x"}}, 2, 1, 0},
		{Terms{Good: Good{MarginalCost: "Q"}}, 2, 2, 0},
		{Terms{Good: Good{MarginalCost: "max(x, 1)"}}, 2.5, 2, 0},
		{Terms{Good: Good{Cost: "40"}}, 40, 0, 40},
		{Terms{Good: Good{MarginalCost: "0 + 0.5*Q"}}, 1, 1, 0},
		{Terms{Good: Good{MarginalCost: "max(1, 2*x - 1)", FixedCost: 4}}, 7, 3, 4},
		{Terms{MaxLevel: 3, Good: Good{MarginalCost: "1/(4 - x)"}}, math.Ln2, 0.5, 0},
		{Terms{Good: Good{Options: []Option{{"a", 9}, {"b", 4}}, FixedCost: 1}}, 5, 0, 1},
	} {
		cost, err := NewCost(c.terms)
		if err != nil {
			t.Fatal(err)
		}
		if at := cost.At(2); cost.At(0) != 0 || math.Abs(at-c.at) > 1e-13*c.at || cost.Marginal(2) != c.marginal || cost.Fixed() != c.fixed {
			t.Errorf("%+v: %v at 0, and at 2 %v, marginal %v, fixed %v", c.terms, cost.At(0), at, cost.Marginal(2), cost.Fixed())
		}
	}
}

func TestAUnitsCostKeepsItsDigitsAtALargeLevel(t *testing.T) {
	for _, good := range []Good{{Cost: "1e9 + x^2/3"}, {MarginalCost: "2*x/3"}} {
		cost, err := NewCost(Terms{Good: good})
		if err != nil {
			t.Fatal(err)
		}
		if got, want := cost.Between(1e14, 1e14+1), (2e14+1)/3; math.Abs(got-want) > 1e-13*want {
			t.Errorf("%+v: %v, want %v", good, got, want)
		}
	}
}

func TestFaultyCostsAreRefused(t *testing.T) {
	for _, c := range []struct {
		good Good
		want string
	}{
		{Good{MarginalCost: "10 - x"}, `marginal_cost "10 - x" gives a marginal cost that falls`},
		{Good{Cost: "sqrt(x)"}, `cost "sqrt(x)" gives a marginal cost that falls`},
		{Good{Cost: "x^3 - 6*x^2 + 15*x"}, "falls"},
		{Good{MarginalCost: "x - 1"}, "marginal cost of -1 at x = 0: it may not be negative"},
		{Good{Cost: "x^2 - x"}, "may not be negative"},
		{Good{Cost: "x - 5"}, "is -5 at x = 0"},
		{Good{Cost: "10 - sqrt(100 - x)"}, "is undefined at x = "},
		{Good{MarginalCost: "0/0"}, "is undefined at x = "},
		{Good{MarginalCost: "5 - sqrt(9 - x)"}, "is undefined at x = "},
		{Good{Cost: "1/0 + x"}, "is +Inf at x = 0"},
		{Good{Cost: "c*x"}, "unknown name c"},
		{Good{Cost: "w*x"}, "unknown name w"},
		{Good{Cost: "x +"}, "does not parse"},
	} {
		_, err := NewCost(Terms{Good: c.good})
		if _, ok := errors.AsType[*CostError](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: error = %v, want %q", c.good, err, c.want)
		}
	}
}
