package properties_test

import (
	"math"
	"slices"
	"testing"
)

func TestVote(t *testing.T) {
	tryMany(t, judge{"vote", voteExcused, checkVote}, func(g generator) { g.anyEconomy(0.6) })
}

// atItsPart returns a member's utility of each level when it pays its part of the cost.
func (e *economy) atItsPart(m member) func(float64) float64 {
	part := e.part(m)
	return func(x float64) float64 { return m.utility(x, part*e.cost(x)) }
}

// median returns the lower median of the members' best levels. With limited set,
// none looks beyond what it can pay; one whose utility needs money never does.
func (e *economy) median(limited bool) float64 {
	var peaks []float64
	for _, m := range e.members {
		top := e.top()
		if limited || math.IsNaN(m.utility(1, m.endowment+e.money)) {
			top = e.affordable(e.part(m), m.endowment)
		}
		if f := e.atItsPart(m); top == horizon && e.endless(f) {
			peaks = append(peaks, horizon)
		} else {
			peaks = append(peaks, e.least(f, top, math.Abs(m.utility(1, 0)-m.utility(1, e.money))/e.money))
		}
	}
	slices.Sort(peaks)
	return peaks[(len(peaks)-1)/2]
}

func (e *economy) ruins(x float64) bool {
	return e.has(func(m member) bool { return e.part(m)*e.cost(x) >= m.endowment*(1-1e-4) })
}

// winner returns the first option that no other beats, or -1.
func (e *economy) winner() float64 {
	votes := func(x, against float64) float64 {
		return e.sum(func(_ int, m member) float64 {
			if f := e.atItsPart(m); f(x) > f(against)+1e-9*e.money {
				return 1
			}
			return 0
		})
	}
	all := e.levels(0, e.top())
	return float64(slices.IndexFunc(all, func(x float64) bool {
		return !slices.ContainsFunc(all, func(rival float64) bool { return votes(rival, x) > votes(x, rival) })
	}))
}

func voteExcused(r *trial) bool {
	switch {
	case r.refusal != nil:
		return r.fixed > 0 || r.rises()
	case r.options > 0:
		return r.winner() < 0 && r.Status == "not_converged" || r.blamesEndowment() && r.winner() >= 0 && r.ruins(r.winner())
	}
	return r.median(false) == horizon || r.blamesEndowment() && r.ruins(r.median(false))
}

func (r *trial) checkParts() {
	for i, m := range r.members {
		r.wantMoney(m.name+"'s bill", r.Agents.Contributions[i], r.part(m)*r.Cost)
	}
}

func checkVote(r *trial) {
	r.checkParts()
	if r.fixed > 0 || r.rises() {
		r.faultf("a vote without single peaks was not refused")
	}
	rivals := r.levels(0, r.top())
	if !r.whole {
		rivals = append(rivals, 0.99*r.Level, min(1.01*r.Level, r.top()))
	} else if r.options == 0 {
		rivals = append(rivals, max(r.Level-1, 0), min(r.Level+1, r.top()))
	}
	for _, x := range rivals {
		votes := 0
		for i, m := range r.members {
			if r.prefers(i, x, r.part(m)*r.cost(x)) {
				votes++
			}
		}
		if 2*votes > len(r.members) {
			r.faultf("a majority prefers level %v", x)
			return
		}
	}

	if r.options > 0 {
		if r.Level != r.winner() {
			r.faultf("the first option that no other beats is %v", r.winner())
		}
		return
	}
	near := func(want float64) bool { return math.Abs(r.Level-want) <= 1e-4*max(want, 1) }
	if !near(r.median(false)) && !near(r.median(true)) {
		r.faultf("the lower median is %v", r.median(false))
	}
}
