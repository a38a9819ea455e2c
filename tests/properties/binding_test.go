package properties_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestBindingUnderLindahl(t *testing.T) { tryLimits(t, "lindahl") }

func TestBindingUnderWelfare(t *testing.T) { tryLimits(t, "welfare") }

func TestBindingUnderVoluntary(t *testing.T) { tryLimits(t, "voluntary") }

func TestBindingUnderVote(t *testing.T) { tryLimits(t, "vote") }

func TestBindingUnderClarke(t *testing.T) { tryLimits(t, "clarke") }

// tryLimits checks that a rule names a limit in `binding` if, and only if, the answer changes without that limit.
func tryLimits(t *testing.T, outcome string) {
	checkLimits := func(r *trial) {
		r.checkCap(outcome)
		r.checkFloor(outcome)
		r.checkEndowments(outcome)
	}
	tryMany(t, judge{outcome, judgedElsewhere, checkLimits}, func(g generator) {
		if g.chance(0.5) {
			g.retypableEconomy()
		} else {
			g.anyEconomy(0.8)
		}
	})
}

// judgedElsewhere excuses any run without an answer, in a test that leaves those to the rule's own test.
func judgedElsewhere(*trial) bool { return true }

// checkCap raises the cap a little, which moves the level if the cap binds. A much higher cap may also pay off a fixed
// cost or reach values that rise, but no member is asked about levels so far beyond the cap.
func (r *trial) checkCap(outcome string) {
	if r.cap == 0 || r.Level < r.top() {
		return // checkBills sees to it that the cap is not named
	}
	higher := r.changed(func(e *economy) {
		e.cap *= 1.01
		if e.whole {
			e.cap = r.top() + 1
		}
		e.replace("max_level", fmt.Sprint("max_level: ", e.cap))
	})
	if again := r.run(higher, outcome); again.converged() && higher.rises() == r.rises() {
		if moves := again.Level > r.Level*(1+accuracy); moves != r.binds("max_level") {
			r.faultf("max_level is named: %v, but with a higher cap it is %s", !moves, again.ending())
		}
	}
}

// checkFloor takes the floor away.
func (r *trial) checkFloor(outcome string) {
	if math.IsInf(r.floor, -1) {
		return
	}
	again := r.run(r.changed(func(e *economy) {
		e.floor = math.Inf(-1)
		e.replace("min_contribution")
	}), outcome)
	r.wantNamed("min_contribution", outcome, again)
}

// checkEndowments raises all the endowments. That is a mere limit only to quasi-linear members. Others' tastes change.
func (r *trial) checkEndowments(outcome string) {
	if !r.quasiLinear() {
		return
	}
	again := r.run(r.changed(func(e *economy) {
		for i := range e.members {
			e.members[i].endowment *= 1000
		}
	}), outcome)
	r.wantNamed("endowment", outcome, again)
}

// wantNamed compares the result with that of the same economy with one limit relaxed.
func (r *trial) wantNamed(key, outcome string, relaxed *trial) {
	if named := r.binds(key); named && r.hasSameAnswer(relaxed) || !named && !r.isAsGood(relaxed, outcome) {
		r.faultf("%s is named: %v, but with that limit relaxed it is %s", key, named, relaxed.ending())
	}
}

// isAsGood reports whether the result would do for another run's economy too. Welfare and voluntary gifts allow many
// splits, and a limit that only picks one of those does not bind.
func (r *trial) isAsGood(other *trial, outcome string) bool {
	switch {
	case !other.converged():
		return false
	case outcome == "voluntary":
		return r.hasSameLevel(other)
	case outcome == "welfare":
		margin := accuracy * r.stakes()
		mine := r.sum(func(i int, m member) float64 { return m.weight * m.utility(r.Level, r.paid(i)-margin) })
		theirs := r.sum(func(i int, m member) float64 {
			return m.weight * m.utility(other.Level, min(other.paid(i), other.members[i].endowment))
		})
		return mine >= theirs
	}
	return r.hasSameAnswer(other)
}

// hasSameLevel reports whether another run converged to the same level.
func (r *trial) hasSameLevel(other *trial) bool {
	return other.converged() && math.Abs(other.Level-r.Level) <= accuracy*max(r.Level, 1)
}

// hasSameAnswer reports whether another run converged to the same level and bills.
func (r *trial) hasSameAnswer(other *trial) bool {
	return r.hasSameLevel(other) && slices.EqualFunc(r.Agents.Contributions, other.Agents.Contributions, func(mine, theirs float64) bool {
		return math.Abs(mine-theirs) <= accuracy*r.stakes()
	})
}

// changed returns a copy of the economy with a change made to it.
func (e *economy) changed(change func(*economy)) *economy {
	other := *e
	other.settings, other.members = slices.Clone(e.settings), slices.Clone(e.members)
	change(&other)
	return &other
}

// replace takes a key's line out of the settings, and adds the given lines.
func (e *economy) replace(key string, lines ...string) {
	e.settings = slices.DeleteFunc(e.settings, func(line string) bool { return strings.HasPrefix(line, key+":") })
	e.settings = append(e.settings, lines...)
}
