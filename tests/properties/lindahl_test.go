package properties_test

import (
	"math"
	"testing"
)

var lindahl = judge{"lindahl", lindahlExcused, checkLindahl}

func TestLindahl(t *testing.T) { tryMany(t, lindahl, func(g generator) { g.anyEconomy(0.6) }) }

func TestLindahlWithOpponents(t *testing.T) { tryMany(t, lindahl, generator.quadraticEconomy) }

func TestLindahlBillsDoNotDependOnTyping(t *testing.T) {
	tryMany(t, judge{"lindahl", lindahlExcused, func(r *trial) {
		checkLindahl(r)
		checkRetyped(r)
	}}, generator.retypableEconomy)
}

func lindahlExcused(r *trial) bool {
	limited := r.has(func(m member) bool { return !math.IsInf(m.endowment, 1) })
	switch {
	case r.refusal != nil:
		return r.lumpy() && !r.inMoney()
	case r.has(func(m member) bool { return m.bends }):
		return true
	case r.lumpy() && limited && r.blamesEndowment():
		return true
	}
	// Under a floor an opponent is not made good, and so does not hold the others back.
	return r.endless(r.willingness) || !math.IsInf(r.floor, -1) && r.endless(func(x float64) float64 {
		return r.sum(func(_ int, m member) float64 { return max(m.utility(x, 0), 0) }) - r.cost(x)
	})
}

// willingness tells whether members with a utility want more without end, as they do of a free good.
func (e *economy) willingness(x float64) float64 {
	return e.sum(func(_ int, m member) float64 { return m.utility(x, 0) }) - e.cost(x)
}

func checkLindahl(r *trial) {
	if r.Rounds > 60 {
		r.faultf("it took %d rounds", r.Rounds)
	}
	for i, m := range r.members {
		uncompensated := r.binds("min_contribution") && r.paid(i) <= r.floor+accuracy*r.stakes()
		if r.prefers(i, 0, 0) && !uncompensated {
			r.faultf("%s is worse off than without the good", m.name)
		}
	}
	if !r.whole && r.fixed == 0 {
		r.checkChoices()
	}
	if r.binds("endowment") || r.binds("min_contribution") {
		return
	}
	if !r.whole && r.fixed == 0 {
		r.checkNoLevelIsBetterForAll()
	}
	if r.quasiLinear() {
		r.checkGreatestSurplus()
	}
	if r.inMoney() && r.Level > 0 && (r.whole || r.lumpy()) {
		r.checkSplit()
	}
}

// checkChoices checks that each member would buy the level, for its own part of the cost.
func (r *trial) checkChoices() {
	if !r.linear && r.Cost == 0 && r.stakes() == r.money {
		return // all the units are free, so no bill shows its member's part of the cost of further ones
	}
	compensated := false
	for i := range r.members {
		compensated = compensated || r.paid(i) < 0
	}
	for i, m := range r.members {
		if r.Level == 0 || r.paid(i) <= r.floor+accuracy*r.stakes() {
			continue
		}
		// Whoever shares a rising cost and compensation too has neither a price nor a ratio.
		bill := func(x float64) float64 { return r.paid(i) * x / r.Level }
		if r.paid(i) > 0 && !r.linear && compensated {
			continue
		} else if r.paid(i) > 0 && !r.linear {
			bill = func(x float64) float64 { return r.paid(i) * r.cost(x) / r.Cost }
		}
		highest := last(func(x float64) bool { return bill(x) <= m.endowment }, 0, r.top())
		x, _ := r.best(func(x float64) float64 { return m.utility(x, bill(x)) }, 0, min(highest, 1e6*r.Level))
		if r.prefers(i, x, bill(x)+accuracy*x*r.money) {
			r.faultf("at its price %s would rather have level %v", m.name, x)
		}
	}
}

// checkNoLevelIsBetterForAll checks that at no level would the members pay more than it costs
// rather than keep the result.
func (r *trial) checkNoLevelIsBetterForAll() {
	spare := func(x float64) float64 {
		return r.sum(func(i int, m member) float64 {
			now := m.utility(r.Level, min(r.paid(i), m.endowment))
			if m.benefit != nil {
				return min(m.benefit(x)-now, m.endowment)
			}
			now += rounding / 100 * math.Abs(now) // where money hardly counts, rounding is worth a lot of it
			least := -1e3 * r.stakes()
			if !(m.utility(x, 0) >= now) {
				least = peak(func(paid float64) float64 { return m.utility(x, paid) }, least, 0, 40)
			} else {
				least = 0
			}
			if !(m.utility(x, least) >= now) {
				return math.Inf(-1)
			}
			return last(func(paid float64) bool { return m.utility(x, paid) >= now }, least, m.endowment)
		}) - r.cost(x)
	}
	if x, left := r.best(spare, 0, r.top()); left > accuracy*(r.stakes()+r.cost(x)) {
		r.faultf("level %v could leave all as well off, with %v to spare", x, left)
	}
}

// checkSplit checks the bills for whole units and for a lumpy good.
func (r *trial) checkSplit() {
	worth := func(m member) float64 { return r.Level * (m.benefit(r.Level) - m.benefit(r.Level-1)) }
	if r.lumpy() {
		worth = func(m member) float64 { return m.benefit(r.Level) - m.benefit(0) }
	}
	harm := r.sum(func(_ int, m member) float64 { return max(-worth(m), 0) })
	good := r.sum(func(_ int, m member) float64 { return max(worth(m), 0) })
	for i, m := range r.members {
		switch {
		case math.IsInf(good, 1):
		case worth(m) <= 0:
			r.wantMoney(m.name+"'s bill", r.paid(i), worth(m))
		default:
			r.wantMoney(m.name+"'s bill", r.paid(i), (r.Cost+harm)*worth(m)/good)
		}
	}
}
