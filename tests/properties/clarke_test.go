package properties_test

import (
	"math"
	"testing"
)

func TestClarke(t *testing.T) {
	tryMany(t, judge{"clarke", clarkeExcused, checkClarke}, func(g generator) { g.anyEconomy(0.95) })
}

// The liar is judged by its true preference, in the same economy with and without its claims.
func TestNoLiePaysUnderClarke(t *testing.T) {
	unsolved := func(*trial) bool { return true } // TestClarke judges that
	tryMany(t, judge{"clarke", unsolved, checkLie}, func(g generator) {
		g.anyEconomy(1)
		g.members[g.IntN(len(g.members))].claims = g.anyInMoney().text
	})
}

// others returns what each level gives the members but one, when they pay their parts of its cost.
func (e *economy) others(but int) func(float64) float64 {
	return func(x float64) float64 {
		return e.sum(func(i int, m member) float64 {
			if i == but {
				return 0
			}
			return m.benefit(x) - e.part(m)*e.cost(x)
		})
	}
}

func (e *economy) tax(i int, level float64) float64 {
	_, most := e.best(e.others(i), 0, e.top())
	return max(most-e.others(i)(level), 0)
}

func clarkeExcused(r *trial) bool {
	if r.refusal != nil || !r.inMoney() {
		return r.refusal != nil && !r.inMoney()
	}
	level := r.least(r.surplus, r.top(), 1)
	for i, m := range r.members {
		if r.endless(r.others(i)) || r.blamesEndowment() && r.part(m)*r.cost(level)+r.tax(i, level) >= m.endowment*(1-1e-4) {
			return true
		}
	}
	return r.endless(r.surplus)
}

func checkClarke(r *trial) {
	if !r.inMoney() {
		r.faultf("a member with a utility was not refused")
		return
	}
	r.checkParts()
	r.checkGreatestSurplus()
	for i, m := range r.members {
		if r.Agents.At(i).Tax == nil {
			r.faultf("%s has no tax", m.name)
			continue
		}
		r.wantMoney(m.name+"'s tax", *r.Agents.At(i).Tax, r.tax(i, r.Level))
	}
}

func checkLie(r *trial) {
	truthful, liar := *r.economy, 0
	truthful.members = nil
	for i, m := range r.members {
		if m.claims != "" {
			m.claims, liar = "", i
		}
		truthful.members = append(truthful.members, m)
	}
	honest := r.run(&truthful, "clarke")
	if !honest.converged() {
		return
	}
	m := r.members[liar]
	gained := m.utility(r.Level, r.paid(liar)) - m.utility(honest.Level, honest.paid(liar))
	if gained > accuracy*(r.stakes()+honest.stakes()) {
		r.faultf("the lie gains %v", gained)
	}
	switch {
	case r.Lie == nil || r.Lie.HonestLevel != honest.Level || r.Lie.Count != 1 || r.Lie.Liars[0].Name != m.name:
		r.faultf("the result tells of the lie as %+v", r.Lie)
	case (r.Lie.Gained == nil) != (math.IsInf(gained, 0) || math.IsNaN(gained)):
		r.faultf("what the lie gained is given: %v", r.Lie.Gained != nil)
	case r.Lie.Gained != nil:
		r.wantMoney("what the lie gained", *r.Lie.Gained, gained)
	}
}
