package utility

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/formula"
)

// agent is one member of a population, loaded so that its form can compute with it.
// A worker loads one member after another into the same agent, which avoids allocation.
type agent struct {
	*template
	index  int       // in the population
	weight float64   // α
	params []float64 // in the order of the template's parameters

	// endowment is the most that the agent can pay. It is the stated endowment less
	// the money that the agent needs to subsist, or +∞ if no endowment is stated.
	endowment       float64
	statedEndowment float64             // 0 for none
	subsistence     formula.Subsistence // the least level and money at which the utility is defined

	// failure is the first reason why an answer of this agent could not be computed.
	failure *Error

	// These save work from one agent to the next, and never change a result.
	evaluator formula.Evaluator // bound to the agent's formula, if it has one
	logCache  logCache
}

// load makes a the agent i of a population, with the given weight. The money that a utility needs for subsistence,
// such as the 10 of log(y - 10), cannot be paid, and so is taken off the endowment. An agent that stated no endowment
// can pay any sum.
func (a *agent) load(p *Population, i int, weight float64) {
	stated := p.record(i)
	a.template, a.index, a.weight, a.params = stated.template, i, weight, stated.params()
	a.endowment, a.statedEndowment = stated.endowment(), stated.endowment()
	a.subsistence, a.failure = formula.Subsistence{}, nil
	if a.formula != nil {
		a.evaluator.Bind(a.formula, a.statedEndowment, a.params)
		if !a.inMoney() {
			a.subsistence = a.evaluator.Subsistence()
			a.endowment -= a.subsistence.Kept
		}
	}
	if a.statedEndowment == 0 {
		a.endowment = math.Inf(1)
	}
}

// fail records why an answer cannot be computed. It keeps only the first reason, and a nil err records nothing.
func (a *agent) fail(err *Error) {
	if a.failure == nil {
		a.failure = err
	}
}

// forgive takes back a failure to answer about a level past the cap. The planner may ask about one such unit, to see
// whether the cap binds, but a preference need not be defined there. It reports whether the answer failed: the agent
// has failed since it had the earlier failure, or one of the answer's figures is NaN.
func (a *agent) forgive(earlier *Error, figures ...float64) (failed bool) {
	failed = a.failure != earlier || slices.ContainsFunc(figures, math.IsNaN)
	a.failure = earlier
	return failed
}

// err returns the agent's failure as an *Error that names the agent, or nil if there is none.
func (a *agent) err() error {
	if a.failure == nil {
		return nil
	}
	a.failure.Agent = a.index
	return a.failure
}

// withUnlimitedMoney returns what compute would return if the agent could pay any sum. Callers use it to learn what
// the endowment holds back.
func (a *agent) withUnlimitedMoney(compute func() float64) float64 {
	endowment := a.endowment
	a.endowment = math.Inf(1)
	result := compute()
	a.endowment = endowment
	return result
}

// saturate clamps a figure of the agent's answer to the range that a reply can carry.
// It is called for every figure, so the usual case is kept small enough to be inlined.
func (a *agent) saturate(v float64) float64 {
	if -economy.Huge <= v && v <= economy.Huge {
		return v
	}
	return a.saturateOutOfRange(v)
}

// saturateOutOfRange clamps a figure that is too large for a reply to ±economy.Huge, which stands for "without
// limit". A NaN cannot be clamped, so it makes the agent fail.
func (a *agent) saturateOutOfRange(v float64) float64 {
	if math.IsNaN(v) {
		a.fail(refuse(a.statement, "has no answer to this question: its figures are beyond the range of numbers"))
		return 0
	}
	return economy.Saturate(v)
}
