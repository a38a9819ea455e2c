package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Gain returns how much better off, in money, agent i is with the level and its
// payment than with neither. It is NaN where that is not finite.
func (p *Population) Gain(i int, terms economy.Terms, level, paid float64) float64 {
	w := borrowWorker(newSetting(terms))
	defer w.release()
	s, a := w.loadUnweighted(p, i)
	return gain(s, a, level, paid)
}

// Gains returns how much better off, in money, each agent is with the level and its own payment than with neither. A
// gain that is not finite, or cannot be computed, is NaN. It works on all cores.
func (p *Population) Gains(terms economy.Terms, level float64, paid []float64) []float64 {
	gains := make([]float64, p.Len())
	_ = inBlocks(new(newSetting(terms)), 0, p.Len(), func(w *worker, b block) error { // a failure is a NaN
		for i := b.from; i < b.to; i++ {
			s, a := w.loadUnweighted(p, i)
			gains[i] = gain(s, a, level, paid[i])
		}
		return nil
	})
	return gains
}

// gain returns the most that the agent would pay for the level rather than have none of the good, less what it paid.
// It is NaN where that is not finite. Users see the figure as the member's gain from the outcome. A utility's
// willingness to pay stops at the endowment, which would understate the gain, so it is followed further where the
// utility allows that.
func gain(s *setting, a *agent, level, paid float64) float64 {
	if a.template == unstated {
		return math.NaN()
	}
	if level == 0 {
		return 0 - paid // unlike −paid, this is never −0
	}
	worth := a.form.willingnessToPay(s, a, noGood, level, noPayment)
	if worth <= 0 && enjoysGiving(s, a, level) { // the member may still like the level once it pays for some
		return math.NaN()
	}
	if worth >= a.endowment && extendsBeyondEndowment(s, a) {
		worth = a.form.equivalentPayment(s, a, bundle{}, level)
	}
	return reportable(a, worth-paid)
}

// extendsBeyondEndowment reports whether the agent has a utility that is quadratic or linear in money. Such a utility
// has values at payments above the endowment, so a level's worth can be measured as for a member in money.
func extendsBeyondEndowment(s *setting, a *agent) bool {
	_, isQuadratic := a.form.(quadratic)
	f := newSurface(s, a)
	return !a.inMoney() && (isQuadratic || f.isLinearInMoney())
}

// GainOfOption returns how much better off, in money, agent i is with an option and its payment than with neither. It
// serves a host that has a bill without the terms of its run, and so knows only the option's name and level. If the
// agent gave its values by the options' names, the name picks the value.
func (p *Population) GainOfOption(i int, option string, level, paid float64) float64 {
	stated := p.record(i)
	if inMoney, ok := stated.template.form.(quasiLinear); ok && level > 0 {
		if list, ok := inMoney.curve.(valueList); ok && list.isByName() {
			return list.valueOfOption(stated.params(), option) - paid
		}
	}
	return p.Gain(i, economy.Terms{}, level, paid)
}

// Worth returns what one more unit is worth in money to agent i, at the level and with its payment. With whole
// levels it is the worth of the last unit, and for options that of the option. It is NaN where that is not finite.
func (p *Population) Worth(i int, terms economy.Terms, level, paid float64) float64 {
	w := borrowWorker(newSetting(terms))
	defer w.release()
	s, a := w.loadUnweighted(p, i)
	switch {
	case s.hasOptions():
		return gain(s, a, level, noPayment)
	case paid > a.endowment && !a.inMoney(): // a utility is undefined there
		return math.NaN()
	}
	return reportable(a, worthOfUnit(s, a, level, paid))
}

// reportable returns a sum of money that was computed for the agent, or NaN if the sum is infinite or the agent failed.
// A sum that was derived from a utility also counts as infinite if it exceeds any endowment that can be stated. For
// example, it takes 1e139 times the endowment to make up for a level of 320 under ln(y) - x.
func reportable(a *agent, v float64) float64 {
	if a.failure != nil || !numeric.Finite(v) || (!a.inMoney() && !isComputable(v)) {
		return math.NaN()
	}
	return v
}
