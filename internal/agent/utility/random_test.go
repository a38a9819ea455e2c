package utility

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"publicgood/internal/economy"
)

// formula draws an expression of at most this depth.
func (d random) formula(depth int) string {
	if depth == 0 {
		return []string{"x", "x", "y", "y", "t", "w", "0.3", "2", "17"}[d.IntN(9)]
	}
	a, b := d.formula(depth-1), d.formula(d.IntN(depth))
	switch form := d.IntN(12); form {
	case 0, 1, 2:
		return fmt.Sprintf("(%s)^%v", a, d.oneOf(-2, -1, -0.5, 0.25, 0.5, 0.75, 1.5, 2, 3))
	case 3:
		return fmt.Sprintf([]string{"log(%s)", "sqrt(%s)", "exp(-(%s)/20)", "-(%s)"}[d.IntN(4)], a)
	default:
		return fmt.Sprintf([]string{
			"%s + %s", "%s + %s", "%s - (%s)", "(%s)*(%s)", "(%s)/(%s)", "min(%s, %s)", "max(%s, %s)", "log(%s) + %s",
		}[form-4], a, b)
	}
}

// brokenChord looks for three points on a line that show the wrong curvature.
// It uses values only, and so is independent of both the proof and the survey.
func brokenChord(d random, p *Population, terms economy.Terms) string {
	s := firstSurface(p)
	u := func(x, t float64) float64 {
		u, _, _ := s.evaluator.At(x, t, s.statedEndowment-t)
		return u
	}
	// What the agent's subsistence leaves out must be undefined.
	least, most := s.subsistence.Level, s.endowment
	if least > 0 && !math.IsNaN(u(least/2, most/2)) || most < s.statedEndowment && !math.IsNaN(u(least+1, (most+s.statedEndowment)/2)) {
		return fmt.Sprintf("below its subsistence %+v", s.subsistence)
	}
	for range 300 {
		x0, t0 := d.between(least, terms.MaxLevel), d.between(terms.Floor, most)
		reach := d.oneOf(1, 0.1)
		x1, t1 := x0+reach*(d.between(least, terms.MaxLevel)-x0), t0+reach*(d.between(terms.Floor, most)-t0)
		u0, middle, u1 := u(x0, t0), u((x0+x1)/2, (t0+t1)/2), u(x1, t1)
		chord := (u0 + u1) / 2
		if terms.Outcome == economy.Lindahl {
			chord = min(u0, u1)
		}
		if math.IsNaN(middle) || middle < chord-1e-7*(1+math.Abs(u0)+math.Abs(u1)) {
			return fmt.Sprintf("from (%v, %v) to (%v, %v)", x0, t0, x1, t1)
		}
	}
	return ""
}

func TestNoRandomFormulaPassesWithTheWrongCurvature(t *testing.T) {
	passed, curved := 0, 0
	for seed := range uint64(3000) {
		d := newRandom(seed)
		text := d.formula(1 + d.IntN(4))
		b := testCatalog.NewBuilder(1)
		if b.Add(spec(text, 40)) != nil {
			continue // a constant
		}
		p := b.Build()
		for _, terms := range []economy.Terms{welfareTerms(100, d.oneOf(0, -30)), lindahlTerms(100, 0)} {
			if err := p.Check(terms); err == nil {
				passed++
				if where := brokenChord(d, p, terms); where != "" {
					t.Errorf("%s passes for %s, but not %s", text, terms.Outcome, where)
				}
			} else if strings.Contains(err.Error(), "concave near") {
				curved++
			}
		}
	}
	if min(passed, curved) < 500 {
		t.Errorf("%d formulas passed and %d were refused for their curvature: too few to show anything", passed, curved)
	}
}
