package utility

import (
	"math"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
)

// Gain returns how much better off, in money, agent i is with the level and its
// payment than with neither. It is NaN where that is not finite.
func (p *Population) Gain(i int, terms economy.Terms, level, paid float64) float64 {
	w := borrowWorker(newSetting(terms, terms.Floor))
	defer workers.Put(w)
	f, a := w.load(p, i, 1)
	return gain(w, f, a, level, paid)
}

// Gains returns the Gain of every agent, working on all cores.
func (p *Population) Gains(terms economy.Terms, level float64, paid []float64) []float64 {
	gains := make([]float64, p.Len())
	_ = inBlocks(new(newSetting(terms, terms.Floor)), 0, p.Len(), func(w *worker, b block) error { // a failure is a NaN
		for i := b.from; i < b.to; i++ {
			f, a := w.load(p, i, 1)
			gains[i] = gain(w, f, a, level, paid[i])
		}
		return nil
	})
	return gains
}

func gain(w *worker, f form, a agent, level, paid float64) float64 {
	if level == 0 {
		return 0 - paid
	}
	worth := f.trade(w, a, 0, level, 0)
	if worth >= a.endowment && !w.kind.inMoney() {
		worth = worthBeyondMeans(w, f, a, level)
	}
	return w.finiteOrNaN(worth - paid)
}

// worthBeyondMeans serves an agent that would give all it has for a level. If its utility
// says what more money would be worth, its gain is not cut short, just as in money.
func worthBeyondMeans(w *worker, f form, a agent, level float64) float64 {
	switch f := f.(type) {
	case quadratic:
		a.endowment = math.Inf(1)
		return f.trade(w, a, 0, level, 0)
	case *generalUtility:
		if s := f.bind(w, a); f.isLinear() {
			with, dt := s.valueAt(level, 0)
			without, _ := s.valueAt(0, 0)
			return (with - without) / -dt
		}
	}
	return f.trade(w, a, 0, level, 0)
}

// GainOfOption is Gain for one who knows the option's name and level, and no other terms.
func (p *Population) GainOfOption(i int, option string, level, paid float64) float64 {
	m := p.member(i)
	if inMoney, ok := m.kind.form.(money); ok && level > 0 {
		if l, ok := inMoney.curve.(valueList); ok && len(l.options) > 0 {
			return l.valueOf(agent{params: m.params()}, option) - paid
		}
	}
	return p.Gain(i, economy.Terms{}, level, paid)
}

// Worth returns what one more unit is worth to agent i when it pays paid: with whole
// levels the last unit, and for options the option. It is NaN where that is not finite.
func (p *Population) Worth(i int, terms economy.Terms, level, paid float64) float64 {
	w := borrowWorker(newSetting(terms, terms.Floor))
	defer workers.Put(w)
	f, a := w.load(p, i, 1)
	switch {
	case len(terms.Options) > 0:
		return gain(w, f, a, level, 0)
	case paid > a.endowment && !w.kind.inMoney():
		return math.NaN()
	}
	return w.finiteOrNaN(unitPrice(w, f, a, level, paid))
}

// finiteOrNaN turns an infinite value into NaN, and likewise a failure, which it clears.
func (w *worker) finiteOrNaN(v float64) float64 {
	if w.failure != nil || !numeric.Finite(v) {
		v, w.failure = math.NaN(), nil
	}
	return v
}
