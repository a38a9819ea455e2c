package properties_test

import (
	"math"
	"strings"
	"testing"
)

func TestVoluntary(t *testing.T) {
	tryMany(t, judge{"voluntary", voluntaryExcused, checkVoluntary}, func(g generator) { g.anyEconomy(0.6) })
}

func TestVoluntaryWithAWarmGlow(t *testing.T) {
	tryMany(t, judge{"voluntary", warmGlowExcused, checkWarmGlow}, func(g generator) {
		g.anyEconomy(0.3)
		for i := range g.members {
			if m := &g.members[i]; i == 0 || g.chance(0.5) {
				m.endowment = g.amount(20, 200)
				m.preference = g.warmGlow(m.endowment)
			}
		}
	})
}

// warmGlow draws a utility that rises with the member's own gift at first.
func (g generator) warmGlow(w float64) preference {
	a, k := g.number(1, 4)/8, g.number(1, 8)
	forms := []struct {
		formula string
		utility func(x, y, t float64) float64
	}{
		{"k*ln(y) + ln(x) + a*ln(t)", func(x, y, t float64) float64 { return k*math.Log(y) + math.Log(x) + a*math.Log(t) }},
		{"x^a*y*t^a", func(x, y, t float64) float64 { return math.Pow(x*t, a) * y }},
		{"sqrt(x) + k*sqrt(y) + a*sqrt(t)", func(x, y, t float64) float64 { return math.Sqrt(x) + k*math.Sqrt(y) + a*math.Sqrt(t) }},
		{"k*sqrt(y) + sqrt(t)", func(_, y, t float64) float64 { return k*math.Sqrt(y) + math.Sqrt(t) }},
		{"a*ln(1 + x) + y/w + ln(1 + (3 + k)*t/w)/2", func(x, y, t float64) float64 {
			return a*math.Log1p(x) + y/w + math.Log1p((3+k)*t/w)/2
		}},
		{"ln(y) + a*sqrt((1 + x)*t/w)", func(x, y, t float64) float64 { return math.Log(y) + a*math.Sqrt((1+x)*t/w) }},
		{"ln(y) + a*ln(t) - x/k/9", func(x, y, t float64) float64 { return math.Log(y) + a*math.Log(t) - x/k/9 }},
	}
	form := forms[g.IntN(len(forms))]
	return preference{
		text: g.formula("utility", form.formula, a, 0, k), glows: true,
		utility: func(x, paid float64) float64 { return form.utility(x, w-paid, paid) },
	}
}

// warmGlowExcused is voluntaryExcused, but also excuses the refusal of a member who enjoys giving to a good that
// harms it, where a formula gives the cost.
func warmGlowExcused(r *trial) bool {
	if r.refusal != nil {
		return !r.linear && strings.Contains(r.refusal.Error(), "the good harms it")
	}
	// Nobody can give to a free good. A member then judges the levels as it would with the least of gifts.
	wantsAllThatIsFree := r.top() == horizon && r.cost(1e6) == 0 && r.has(func(m member) bool {
		return m.glows && r.endless(func(x float64) float64 { return m.utility(x, accuracy*r.money) })
	})
	return wantsAllThatIsFree || voluntaryExcused(r)
}

func checkWarmGlow(r *trial) {
	checkVoluntary(r)
	if len(r.members) > 1 && !strings.Contains(strings.Join(r.Notes, " "), "may be other such equilibria") {
		r.faultf("there is no word of other equilibria")
	}
}

// alone returns a member's utility of each level if it pays for it all.
func (e *economy) alone(m member) func(float64) float64 {
	return func(x float64) float64 { return m.utility(x, e.cost(x)) }
}

// nobodyGives reports whether it is an equilibrium that nobody gives, and nothing is bought.
func (e *economy) nobodyGives() bool {
	return !e.has(func(m member) bool {
		nothing := m.utility(0, 0)
		_, best := e.best(func(x float64) float64 {
			if e.cost(x) > m.endowment {
				return math.Inf(-1)
			}
			return e.alone(m)(x)
		}, 0, e.reachOf(m.endowment))
		return math.IsInf(nothing, -1) || best > nothing+rounding*math.Abs(nothing)
	})
}

// reachOf returns a level above which a sum of money buys nothing. Options are in no order.
func (e *economy) reachOf(money float64) float64 {
	if e.options > 0 {
		return e.top()
	}
	return e.affordable(1, money)
}

func (e *economy) unlimited() bool {
	return !e.has(func(m member) bool { return !math.IsInf(m.endowment, 1) })
}

func voluntaryExcused(r *trial) bool {
	if r.refusal != nil {
		return false
	}
	if r.has(func(m member) bool { return r.top() == horizon && r.cost(1e6) < m.endowment && r.endless(r.alone(m)) }) {
		return true
	}
	certain := !r.lumpy() && (!r.whole || r.unlimited())
	return !certain && !r.nobodyGives()
}

func checkVoluntary(r *trial) {
	for i, m := range r.members {
		if r.paid(i) < 0 {
			r.faultf("%s gives less than nothing", m.name)
		}
		others := r.Cost - r.paid(i)
		gift := func(x float64) float64 { return max(r.cost(x)-others, 0) }
		// Without this member the others' gifts buy what they can, and it cannot bring about less.
		least := 0.0
		if r.options == 0 {
			least = min(r.affordable(1, others+rounding*r.Cost), r.Level)
		}
		x, _ := r.best(func(x float64) float64 {
			if gift(x) > m.endowment || r.options > 0 && gift(x) == 0 && (x > 0 || r.anyOptionWithin(others)) {
				return math.Inf(-1)
			}
			return m.utility(x, gift(x))
		}, least, max(least, r.reachOf(others+m.endowment)))
		if (r.options == 0 || gift(x) > 0 || !r.anyOptionWithin(others)) && r.prefers(i, x, gift(x)) {
			r.faultf("%s would rather give %v, for level %v", m.name, gift(x), x)
		}
		if r.options > 0 && (r.paid(i) > rounding*r.Cost || r.Level == 0) {
			for _, x := range r.dearestWithin(others) {
				if r.prefers(i, x, 0) {
					r.faultf("%s would rather give nothing, for option %v", m.name, x)
				}
			}
		}
	}
	if r.Level > 0 && r.Cost > accuracy*r.money && r.nobodyGives() {
		r.faultf("nobody giving is an equilibrium, and is not the one reported")
	}
	for i, m := range r.members[1:] {
		if m.text == r.members[i].text && m.endowment == r.members[i].endowment && !r.lumpy() {
			r.wantMoney("the gift of "+m.name+", who is like the one before,", r.paid(i+1), r.paid(i))
		}
	}
}

func (e *economy) anyOptionWithin(money float64) bool {
	for k := 1; k <= e.options; k++ {
		if e.cost(float64(k)) <= money {
			return true
		}
	}
	return false
}

// dearestWithin returns the options, none among them, that cost the most of those that a sum pays for.
func (e *economy) dearestWithin(money float64) (dearest []float64) {
	most := 0.0
	for x := 0.0; x <= e.top(); x++ {
		if cost := e.cost(x); cost > most && cost <= money {
			most, dearest = cost, nil
		}
		if e.cost(x) == most {
			dearest = append(dearest, x)
		}
	}
	return dearest
}
