package properties_test

import (
	"math"
	"testing"
)

func TestVoluntary(t *testing.T) {
	tryMany(t, judge{"voluntary", voluntaryExcused, checkVoluntary}, func(g generator) { g.anyEconomy(0.6) })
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
