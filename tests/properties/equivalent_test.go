package properties_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"publicgood/internal/report/account"
	"publicgood/internal/result"
	"publicgood/internal/simulate"
	"publicgood/internal/simulate/grid"
)

// comparedEconomy draws members of whom most have a utility. Some of those have an awkward one.
func (g generator) comparedEconomy() {
	g.anyEconomy(0.1)
	for i := range g.members {
		if m := &g.members[i]; !m.inMoney && g.chance(0.4) {
			m.preference = g.awkwardUtility(m.endowment)
		}
	}
}

// awkwardUtility draws a formula that is 0 or −∞ at level 0, has subsistence levels, is bounded, or is flat.
func (g generator) awkwardUtility(w float64) preference {
	k := g.number(1, 8)
	kept := w / 8
	forms := []struct {
		formula string
		utility func(x, y float64) float64
	}{
		{"x^0.25*y^0.5", func(x, y float64) float64 { return math.Pow(x, 0.25) * math.Sqrt(y) }},
		{"ln(x) + k*ln(y)", func(x, y float64) float64 { return math.Log(x) + k*math.Log(y) }},
		{"k*ln(x) + sqrt(y)", func(x, y float64) float64 { return k*math.Log(x) + math.Sqrt(y) }},
		{"ln(1 + x) + k*ln(y)", func(x, y float64) float64 { return math.Log1p(x) + k*math.Log(y) }},
		{"-k/x - w/y", func(x, y float64) float64 { return -k/x - w/y }},
		{"min(x/k, y/w)", func(x, y float64) float64 { return min(x/k, y/w) }},
		{"ln(x - 0.5) + k*ln(y - w/8)", func(x, y float64) float64 { return math.Log(max(x-0.5, 0)) + k*math.Log(y-kept) }},
		{"x - x^2/k + 9*ln(y)", func(x, y float64) float64 { return x - x*x/k + 9*math.Log(y) }},
	}
	form := forms[g.IntN(len(forms))]
	return preference{
		text:    g.formula("utility", form.formula, 0, 0, k),
		utility: func(x, paid float64) float64 { return form.utility(x, max(w-paid, 0)) },
	}
}

// leaning returns 1 if member i truly prefers the first result to the second, −1 if it prefers the second, and 0 if
// it is indifferent. The result is not clear if errors of the size of the results' accuracy could change it.
func (e *economy) leaning(i int, first, second *result.Result) (sign float64, isClear bool) {
	m := e.members[i]
	utility := func(r *result.Result, levelError, billError float64) float64 {
		bill, level := r.Agents.Paid(i), r.Level
		if !e.whole {
			level *= 1 + levelError
		}
		return m.utility(level, min(bill+billError*(e.money+r.Cost+math.Abs(bill)), m.endowment))
	}
	compare := func(levelError, billError float64) float64 {
		switch a, b := utility(first, levelError, billError), utility(second, -levelError, -billError); {
		case a > b:
			return 1
		case a < b:
			return -1
		}
		return 0
	}
	sign, isClear = compare(0, 0), true
	for _, errors := range [][2]float64{{accuracy, accuracy}, {accuracy, -accuracy}, {-accuracy, accuracy}, {-accuracy, -accuracy}} {
		isClear = isClear && compare(errors[0], errors[1]) == sign
	}
	return sign, isClear
}

// agrees reports whether a difference in money has the sign of a member's leaning. For a member who is
// indifferent it must be within the results' accuracy of 0.
func agrees(difference, sign, money float64) bool {
	if sign == 0 {
		return math.Abs(difference) <= accuracy*money
	}
	return difference*sign > 0
}

// solvedRuns runs a study of the economy, and returns the runs that reached an answer.
func solvedRuns(t *testing.T, e *economy, open func(path string) (*simulate.Study, error)) (runs []*result.Result) {
	path := filepath.Join(t.TempDir(), "random.yaml")
	if err := os.WriteFile(path, []byte("barrier: {timeout: 1m}\n"+e.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	study, err := open(path)
	if err != nil { // no rule takes the economy
		return nil
	}
	err = study.Run(t.Context(), func(_ int, r *result.Result, _ error) error {
		if r != nil && account.Decided(r) {
			runs = append(runs, r)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return runs
}

// coverage counts how many of the figures that a test looked for were given.
type coverage struct{ given, all int }

// has counts a figure, and reports whether it is given.
func (c *coverage) has(figure float64) bool {
	c.all++
	if math.IsNaN(figure) {
		return false
	}
	c.given++
	return true
}

// wantAtLeast fails if too many figures were left out, since saying nothing would satisfy the properties too.
func (c *coverage) wantAtLeast(t *testing.T, part float64) {
	t.Logf("%d of %d figures were given", c.given, c.all)
	if *seeds >= 100 && (c.all == 0 || float64(c.given) < part*float64(c.all)) {
		t.Errorf("want at least %v of the figures", part)
	}
}

func TestALiesGainHasTheSignOfTheChangeInUtility(t *testing.T) {
	t.Parallel()
	var figures coverage
	for seed := *first; seed < *first+*seeds/3; seed++ {
		g := newGenerator(seed, t.Name())
		g.comparedEconomy()
		for i := range g.members {
			switch m := &g.members[i]; {
			case i > 0 && g.chance(0.6):
			case m.inMoney:
				m.claims = g.anyInMoney().text
			default:
				m.claims = g.anyUtility(m.endowment).text
			}
		}
		for _, r := range solvedRuns(t, g.economy, compareAll) {
			for i, m := range g.members {
				if r.Lie == nil || m.claims == "" || !figures.has(r.Agents.LieGains.At(i)) {
					continue
				}
				sign, isClear := g.leaning(i, r, r.Lie.Honest)
				if gained := r.Agents.LieGains[i]; isClear && !agrees(gained, sign, g.money+r.Cost) {
					t.Errorf("seed %d: under %s %s gained %v, but its utility changed by the sign %v\n%s",
						seed, r.Outcome, m.name, gained, sign, g.economy)
				}
			}
		}
	}
	figures.wantAtLeast(t, 0.97)
}

func compareAll(path string) (*simulate.Study, error) {
	comparison, err := simulate.Compare(path, nil, nil)
	if err != nil {
		return nil, err
	}
	return comparison.Study, nil
}

func sweepOutcomes(t *testing.T) func(path string) (*simulate.Study, error) {
	return func(path string) (*simulate.Study, error) {
		outcomes, _ := grid.Parse([]string{"outcome=lindahl,voluntary,vote,welfare"})
		return simulate.Sweep(t.Context(), path, nil, outcomes)
	}
}

func TestStudiesRankOutcomesAsTheMembersDo(t *testing.T) {
	t.Parallel()
	for name, open := range map[string]func(string) (*simulate.Study, error){"compare": compareAll, "sweep": sweepOutcomes(t)} {
		t.Run(name, func(t *testing.T) {
			var figures coverage
			for seed := *first; seed < *first+*seeds/3; seed++ {
				g := newGenerator(seed, t.Name())
				g.comparedEconomy()
				for _, fault := range g.checkRanking(solvedRuns(t, g.economy, open), &figures) {
					t.Errorf("seed %d: %s\n%s", seed, fault, g.economy)
				}
			}
			figures.wantAtLeast(t, 0.9)
		})
	}
}

// comparableGain returns the figure by which a study ranks a run for member i.
func comparableGain(r *result.Result, i int) float64 {
	if r.ReferenceLevel == nil {
		return r.Agents.Gains.At(i)
	}
	return r.Agents.EquivalentGains.At(i)
}

// checkRanking checks that each member's figures rank the runs, and having nothing, as its utility does, and that a
// run which all members prefer has the greater part of the best.
func (e *economy) checkRanking(runs []*result.Result, figures *coverage) (faults []string) {
	var comparison account.Comparison
	for _, r := range runs {
		comparison.Measure(r)
	}
	zeros := make([]float64, len(e.members))
	nothing := &result.Result{
		Outcome: "nothing", Allocation: &result.Allocation{}, Agents: result.Agents{Contributions: zeros, Gains: zeros},
	}
	for _, r := range runs {
		for i, m := range e.members {
			if gain := r.Agents.Gains.At(i); figures.has(comparableGain(r, i)) && m.inMoney && comparableGain(r, i) != gain {
				faults = append(faults, fmt.Sprintf("%s is in money, and is not ranked by its gain of %v", m.name, gain))
			}
		}
		for _, other := range append(runs, nothing) {
			allPrefer := other != nothing
			for i, m := range e.members {
				sign, isClear := e.leaning(i, r, other)
				allPrefer = allPrefer && isClear && sign > 0
				difference := comparableGain(r, i) - comparableGain(other, i)
				// Far past satiation, both runs can be as bad as keeping less than the rounding of the endowment.
				bothRuinous := difference == 0 && math.Abs(comparableGain(r, i)+m.endowment) < rounding*m.endowment
				if isClear && !bothRuinous && !math.IsNaN(difference) && !agrees(difference, sign, e.money+r.Cost) {
					faults = append(faults, fmt.Sprintf("%s has %v more under %s than under %s, but leans %v",
						m.name, difference, r.Outcome, other.Outcome, sign))
				}
			}
			if part := comparison.PartOfBest(r); allPrefer && part != nil && *part <= *comparison.PartOfBest(other) {
				faults = append(faults, fmt.Sprintf("all prefer %s to %s, which is not rated lower", r.Outcome, other.Outcome))
			}
		}
	}
	return faults
}
