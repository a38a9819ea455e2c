package agent

import (
	"math"
	"slices"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
)

// truthOf returns where the true preference of the agent at a position is kept.
func (p *Preferences) truthOf(position int) (*utility.Population, int) {
	if i, lies := slices.BinarySearch(p.liars, position); lies {
		return p.truths, i
	}
	return p.stated, position
}

// Gain returns how much better off an agent truly is with the level and all that it
// paid, than with neither. Of the terms it needs only the options.
func (p *Preferences) Gain(position int, terms economy.Terms, level, paid float64) (gain float64, finite bool) {
	truths, i := p.truthOf(position)
	gain = truths.Gain(i, terms, level, paid)
	return gain, !math.IsNaN(gain)
}

// GainOfOption is Gain for a bill that names the option at its level.
func (p *Preferences) GainOfOption(position int, option string, level, paid float64) (gain float64, finite bool) {
	truths, i := p.truthOf(position)
	gain = truths.GainOfOption(i, option, level, paid)
	return gain, !math.IsNaN(gain)
}

// Gains returns the Gain at every position, or NaN where it is not finite.
func (p *Preferences) Gains(terms economy.Terms, level float64, paid []float64) []float64 {
	gains := p.stated.Gains(terms, level, paid)
	for i, position := range p.liars {
		gains[position] = p.truths.Gain(i, terms, level, paid[position])
	}
	return gains
}

// EquivalentGain returns the gain at a reference level that would truly leave an agent as well off as the level and
// all that it paid. It is NaN where there is none.
func (p *Preferences) EquivalentGain(position int, terms economy.Terms, reference, level, paid float64) float64 {
	truths, i := p.truthOf(position)
	return truths.EquivalentGain(i, terms, reference, level, paid)
}

// Change returns in money how much better off an agent truly is after a change of the level and of all that it paid.
// It is NaN where no sum says that.
func (p *Preferences) Change(position int, terms economy.Terms, levelBefore, paidBefore, levelAfter, paidAfter float64) float64 {
	truths, i := p.truthOf(position)
	return truths.Change(i, terms, levelBefore, paidBefore, levelAfter, paidAfter)
}

// Worth returns what one more unit is truly worth to an agent that pays paid: with whole
// levels the last unit, and for options the option. It is NaN where that is not finite.
func (p *Preferences) Worth(position int, terms economy.Terms, level, paid float64) float64 {
	truths, i := p.truthOf(position)
	return truths.Worth(i, terms, level, paid)
}
