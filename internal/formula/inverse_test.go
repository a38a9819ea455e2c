package formula

import (
	"math"
	"testing"
)

func TestDemandsAreSolvedForThePrice(t *testing.T) {
	const price = 1.7
	for text, solvable := range map[string]bool{
		"40 - 5*p": true, "(9 - p)/2": true, "w/p - 1": true, "3*p^-1.5": true, "8*exp(-p/3)": true, "8*0.5^p": true,
		"9 - ln(p + 1)": true, "sqrt(9 - p)": true, "max(0, 9 - p)^2": true, "min(50, 4/p)": true,
		"9 - p - p^2": false, "(9 - p)/p": false, "min(2, 9 - p)": false, "max(8, 9 - p)": false,
	} {
		e := curve(t, Demand, text)
		if got := e.Solve(e.Value(price)); !nearOrBothNaN(got, pick(solvable, price, math.NaN()), 1e-14) {
			t.Errorf("%s: %v, want it solved for %v: %v", text, got, price, solvable)
		}
	}
	for _, text := range []string{"9 - sqrt(p)", "9 - p^0.5"} {
		if got := curve(t, Demand, text).Solve(11); !math.IsNaN(got) {
			t.Errorf("%s never reaches 11, but is solved with %v", text, got)
		}
	}
}

func TestSlopesAreSolvedForThePayment(t *testing.T) {
	const x, pay = 3, 4
	for _, text := range []string{
		"ln(x) + ln(w - t)", "x + sqrt(y)", "x^0.3*y^0.6", "x - exp(-y/5)", "x - t - t^2/9", "x*ln(1 + y)",
		"x - t - (t - 5)^2/9",
		"x + 2*y/(y + 5)", "(0.3*x^-1.5 + 0.7*y^-1.5)^(-1/1.5)", "3*(sqrt(2*y) + sqrt(x))^2",
	} {
		e := bind(t, text)
		_, _, dt := e.At(x, pay, endowment-pay)
		e.At(2*x, 0, endowment)
		if got, y := e.SolveSlope(x, dt); !near(got, pay, 1e-14) || !near(y, endowment-pay, 1e-14) {
			t.Errorf("%s: t = %v and y = %v, want t = %v", text, got, y, pay)
		}
	}
}

func TestKinksInMoneyAreFound(t *testing.T) {
	for text, want := range map[string]float64{
		"min(2*x, y)": 4, "min(x, 5) + sqrt(min(3*y, x))": 9, "x - max(0, t - 2)": 2,
	} {
		e := bind(t, text)
		if got, _ := e.Kink(0, 3); e.formula.Kinks() != 1 || got != want {
			t.Errorf("%s: %d kinks, the first at t = %v, want one at %v", text, e.formula.Kinks(), got, want)
		}
	}
}
