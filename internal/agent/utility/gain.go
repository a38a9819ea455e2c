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
	if level == 0 {
		return 0 - paid // unlike −paid, this is never −0
	}
	worth := a.form.willingnessToPay(s, a, noGood, level, noPayment)
	if worth >= a.endowment && !a.inMoney() {
		worth = worthBeyondEndowment(s, a, level, worth)
	}
	return finiteOrNaN(a, worth-paid)
}

// worthBeyondEndowment returns what a level is worth to an agent with a utility, whose willingness to pay was
// capped at its endowment. A utility that is quadratic or linear in money extends to larger payments, so the worth
// is measured without the cap, as for a member in money. For any other utility it returns the capped worth.
func worthBeyondEndowment(s *setting, a *agent, level, capped float64) float64 {
	if _, is := a.form.(quadratic); is {
		return a.withUnlimitedMoney(func() float64 { return a.form.willingnessToPay(s, a, noGood, level, noPayment) })
	}
	if f := newSurface(s, a); f.isLinearInMoney() {
		with, dt := f.valueAt(level, noPayment)
		without, _ := f.valueAt(noGood, noPayment)
		return (with - without) / -dt
	}
	return capped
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
	return finiteOrNaN(a, worthOfUnit(s, a, level, paid))
}

// finiteOrNaN returns a figure that was computed for the agent, or NaN if the figure is infinite or the agent failed.
func finiteOrNaN(a *agent, v float64) float64 {
	if a.failure != nil || !numeric.Finite(v) {
		return math.NaN()
	}
	return v
}
