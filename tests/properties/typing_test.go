package properties_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// retypable is a quasi-linear preference with all the ways in which it can be typed.
type retypable struct {
	formula string // of the benefit
	benefit func(x float64) float64
	others  []string // entries that state the same preference under another key
}

// anyRetypable draws a benefit that may be linear, sated, kinked or harmful.
func (g generator) anyRetypable() retypable {
	a, b, drop, k := g.amount(1, 14), g.amount(1, 3), g.amount(1, 30), g.number(1, 8)
	f := fmt.Sprintf
	choices := []retypable{
		{f("%v*x", a), func(x float64) float64 { return a * x }, []string{f("marginal_benefit: %v", a)}},
		{f("-%v*x", b), func(x float64) float64 { return -b * x }, []string{f("marginal_benefit: -%v", b)}},
		{f("-%v*x^2/2", b), func(x float64) float64 { return -b * x * x / 2 }, []string{f("marginal_benefit: -%v*x", b)}},
		{
			f("%v*x - %v*x^2/2", a, b), func(x float64) float64 { return a*x - b*x*x/2 },
			[]string{f("marginal_benefit: %v - %v*x", a, b), f("utility: quadratic, params: {a: %v, b: %v}", a, b/2)},
		},
		{
			f("4*%v*sqrt(x)", a), func(x float64) float64 { return 4 * a * math.Sqrt(x) },
			[]string{f("marginal_benefit: 2*%v/sqrt(x)", a), f("demand: (2*%v/p)^2", a)},
		},
		{
			f("%v*min(x, %v) - %v*min(x, %[2]v)^2/2", a+b*k, k, b), func(x float64) float64 { return triangle(a+b*k, b, min(x, k)) },
			[]string{f("demand: 'min(%v, (%v - p)/%v)'", k, a+b*k, b)},
		},
		{
			f("3*%v*min(x, %v)", a, k), func(x float64) float64 { return 3 * a * min(x, k) },
			[]string{f("benefit: 'min(3*%v*x, 3*%[1]v*%v)'", a, k)},
		},
		{f("%v*x - %v*max(0, x - %v)", b, drop, k), func(x float64) float64 { return b*x - drop*max(0, x-k) }, nil},
	}
	return choices[g.IntN(len(choices))]
}

// retypableEconomy draws a good with caps, kinks and free units, and members in money who each have a second typing.
func (g generator) retypableEconomy() {
	if g.drawCost(); g.linear && g.chance(0.2) {
		c, free := g.amount(1, 12), g.number(1, 8)
		g.settings[0], g.linear = fmt.Sprintf("cost: %v*max(0, x - %v)", c, free), false
		g.variable = func(x float64) float64 { return c * max(0, x-free) }
	}
	if g.chance(0.3) {
		g.floor = 0 - float64(g.IntN(2))*g.amount(1, 20)
		g.set("min_contribution: %v", g.floor)
	}
	budgeted := g.chance(0.6)
	for i := range 1 + g.IntN(5) {
		m, p := newMember(i), g.anyRetypable()
		m.preference = ofBenefit("benefit: '"+p.formula+"'", p.benefit)
		if budgeted && g.chance(0.6) {
			m.endowment = g.amount(1, 60)
		}
		m.retyped = g.retype(p)
		g.members = append(g.members, m)
	}
}

// retype returns another entry for the same preference, among those that the good allows.
func (g generator) retype(p retypable) string {
	entries := append([]string{"benefit: '7 + " + p.formula + "'"}, p.others...)
	entries = append(entries, "utility: 'y + ("+p.formula+")'", "utility: '3*("+p.formula+") - 3*t'")
	if g.whole && g.cap > 0 {
		var values []string
		for x := 1.0; x <= g.top()+1; x++ { // one unit past the cap, which shows whether the cap binds
			values = append(values, fmt.Sprint(p.benefit(x)-p.benefit(x-1)))
		}
		entries = append(entries, "marginal_benefit: ["+strings.Join(values, ", ")+"]")
	}
	if g.fixed > 0 {
		entries = slices.DeleteFunc(entries, func(entry string) bool { return strings.HasPrefix(entry, "utility") })
	}
	return entries[g.IntN(len(entries))]
}

// checkRetyped runs the economy again with each member's second typing, and checks that nothing changes.
func checkRetyped(r *trial) {
	retyped := r.changed(func(e *economy) {
		for i, m := range e.members {
			e.members[i].text = m.retyped
			if strings.HasPrefix(m.retyped, "utility") && math.IsInf(m.endowment, 1) {
				e.members[i].endowment = math.Round(1e3 * r.stakes()) // a utility needs one, and this one does not bind
			}
		}
	})
	again := r.run(retyped, "lindahl")
	if !r.hasSameAnswer(again) || !slices.Equal(r.Binding, again.Binding) {
		r.faultf("typed as\n%sit is %s", retyped, again.ending())
	}
}
