package agent

import (
	"math"
	"slices"

	"publicgood/internal/agent/utility"
	"publicgood/internal/economy"
)

// truthOf returns where the true preference of the agent at a position is kept.
func (g *Group) truthOf(position int) (*utility.Population, int) {
	if i, lies := slices.BinarySearch(g.liars, position); lies {
		return g.truths, i
	}
	return g.population, position
}

// Gain returns how much better off an agent truly is with the level and all that it
// paid, than with neither. Of the terms it needs only the options.
func (g *Group) Gain(position int, terms economy.Terms, level, paid float64) (gain float64, finite bool) {
	p, i := g.truthOf(position)
	gain = p.Gain(i, terms, level, paid)
	return gain, !math.IsNaN(gain)
}

// GainOfOption is Gain for a bill that names the option at its level.
func (g *Group) GainOfOption(position int, option string, level, paid float64) (gain float64, finite bool) {
	p, i := g.truthOf(position)
	gain = p.GainOfOption(i, option, level, paid)
	return gain, !math.IsNaN(gain)
}

// Gains returns the Gain at every position, or NaN where it is not finite.
func (g *Group) Gains(terms economy.Terms, level float64, paid []float64) []float64 {
	gains := g.population.Gains(terms, level, paid)
	for i, position := range g.liars {
		gains[position] = g.truths.Gain(i, terms, level, paid[position])
	}
	return gains
}

// Worth returns what one more unit is truly worth to an agent that pays paid: with whole
// levels the last unit, and for options the option. It is NaN where that is not finite.
func (g *Group) Worth(position int, terms economy.Terms, level, paid float64) float64 {
	p, i := g.truthOf(position)
	return p.Worth(i, terms, level, paid)
}
