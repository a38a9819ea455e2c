package properties_test

import (
	"math"
	"slices"
	"testing"
)

func TestWelfare(t *testing.T) {
	tryMany(t, judge{"welfare", welfareExcused, checkWelfare}, func(g generator) { g.anyEconomy(0.7) })
}

// welfare returns the most that the members can have at a level, if none is paid or pays
// more than bound. By duality that is the least, over the price of money, of what each
// would have by choosing its own payment.
func (e *economy) welfare(x, bound float64) float64 {
	floor, cost := max(e.floor, -bound), e.cost(x)
	if cost*(1-0x1p-50) > e.sum(func(_ int, m member) float64 { return min(m.endowment, bound) }) { // beyond the sum's rounding
		return math.Inf(-1)
	}
	benefits := make([]float64, len(e.members))
	for i, m := range e.members {
		if m.benefit != nil {
			benefits[i] = m.benefit(x)
		}
	}
	dual := func(price float64) float64 {
		return e.sum(func(i int, m member) float64 {
			if m.benefit != nil {
				return m.weight*benefits[i] + max((price-m.weight)*floor, (price-m.weight)*min(m.endowment, bound))
			}
			keeping := func(logKept float64) float64 {
				paid := m.endowment - math.Exp(logKept)
				return m.weight*m.utility(x, paid) + price*paid
			}
			least, most := math.Log(m.endowment)-34, math.Log(m.endowment-floor)
			return max(keeping(peak(keeping, least, most, 36)), keeping(most), m.weight*m.utility(x, m.endowment)+price*m.endowment)
		}) - price*cost
	}
	least := math.Inf(1)
	for _, m := range e.members {
		least = min(least, dual(m.weight)) // the kinks, which a search would only come near
	}
	if !e.quasiLinear() {
		return min(least, dual(math.Exp(peak(func(logPrice float64) float64 { return -dual(math.Exp(logPrice)) }, -30, 30, 52))))
	}
	return least
}

// bound is far above any payment in a finite answer.
func (e *economy) bound() float64 { return 1e12 * e.money }

// pooled reports whether welfare is just the surplus, whoever pays.
func (e *economy) pooled() bool {
	return e.quasiLinear() && !e.has(func(m member) bool { return m.weight != e.members[0].weight })
}

func welfareExcused(r *trial) bool {
	welfare := func(x float64) float64 { return r.welfare(x, r.bound()) }
	x := min(1, r.top())
	gain := r.welfare(x, r.bound()) - r.welfare(x, r.bound()/100)
	transfersWithoutEnd := gain > 1e-5*r.bound()
	_, best := r.best(welfare, 0, r.top())
	return transfersWithoutEnd || r.endless(welfare) || math.IsInf(best, -1)
}

// checkWelfareLimits checks that each limit which is said to bind does: a level yields more than the result's
// welfare once that limit is lifted. An endowment is part of a utility, so it is lifted only for members in money.
func (r *trial) checkWelfareLimits(welfare float64) {
	for _, key := range r.Binding {
		lifted := *r.economy
		switch {
		case key == "min_contribution":
			lifted.floor -= r.money
		case key == "max_level":
			lifted.cap++
		case !r.inMoney():
			continue
		default:
			lifted.members = slices.Clone(r.members)
			for i := range lifted.members {
				lifted.members[i].endowment += 1e4 * r.money
			}
		}
		_, best := lifted.best(func(x float64) float64 { return lifted.welfare(x, r.bound()) }, 0, lifted.top())
		if best <= welfare && !math.IsInf(welfare, -1) {
			r.faultf("%s is said to bind, but the welfare without it is %v, against %v", key, best, welfare)
		}
	}
}

func checkWelfare(r *trial) {
	got := r.sum(func(i int, m member) float64 { return m.weight * m.utility(r.Level, min(r.paid(i), m.endowment)) })
	// A unit of money is worth at most this much to anybody who is not ruined.
	size := r.sum(func(i int, m member) float64 {
		paid := min(r.paid(i), m.endowment)
		return m.weight * math.Abs(m.utility(r.Level, paid-1e-3*r.stakes())-m.utility(r.Level, paid)) * 1e3
	})
	if r.quasiLinear() {
		r.checkBestLevel(func(x float64) float64 { return r.welfare(x, r.bound()) }, size)
	} else if level, best := r.best(func(x float64) float64 { return r.welfare(x, r.bound()) }, 0, r.top()); got != best && !(got >= best-accuracy*(size+math.Abs(best))) {
		r.faultf("level %v has more welfare: %v against %v", level, best, got)
	}
	if best := r.welfare(r.Level, r.bound()); got < best-accuracy*(size+math.Abs(best)) {
		r.faultf("another split has more welfare: %v against %v", best, got)
	}
	r.checkWelfareLimits(got + rounding*size)
	if !r.pooled() {
		return
	}

	if !r.binds("endowment") {
		r.checkGreatestSurplus()
	}
	lindahl := r.run(r.economy, "lindahl")
	if lindahl.converged() && !lindahl.binds("min_contribution") && math.Abs(lindahl.Level-r.Level) <= 1e-9*r.Level {
		for i, m := range r.members {
			r.wantMoney(m.name+"'s bill, which could be its Lindahl bill,", r.paid(i), lindahl.paid(i))
		}
	}
	for i, m := range r.members {
		if r.Level == 0 {
			r.wantMoney(m.name+"'s bill for nothing", r.paid(i), 0)
		}
	}
}
