package clarke

import (
	"math"
	"slices"

	"publicgood/internal/economy"
	"publicgood/internal/numeric"
	"publicgood/internal/rule/search"
)

// This file chooses the levels that an assessment asks about, and decides when it knows enough.

const (
	// guessesPerMember is how many levels guessPeak proposes.
	guessesPerMember = 3
	// maxCrowding is how many guesses may compete for each level of a round before members take turns among theirs.
	maxCrowding = 8
	// maxGrowth bounds the factor by which a search that has not yet passed the peak moves outwards.
	maxGrowth = 1e3
	// wideRatio is the ratio of its ends from which a bracket is halved geometrically.
	wideRatio = 16
)

// nextLevels returns up to n levels for the next round, in rising order. They are guesses at the peaks for those
// members whose tax is not yet known to the tolerance, so there are none once all taxes are known. A member's peak
// is the level that all the others would choose without it. If there are far more guesses than room, each member
// offers only one of its guesses, and the round decides which.
func (a *assessment) nextLevels(n, round int) []float64 {
	// A tax belongs to one member, so its error is measured against one member's part of the money.
	tolerance := max(a.Tolerance/float64(len(a.without)), search.FinestTolerance)
	crowded := guessesPerMember*len(a.without) > maxCrowding*n
	var levels []float64
	for _, others := range a.without {
		if a.errorBound(others) <= tolerance*max(a.moneyScale, others.greatest) {
			continue
		}
		guesses := a.guessPeak(others)
		if crowded {
			turn := round % guessesPerMember
			guesses = guesses[turn : turn+1]
		}
		for _, guess := range guesses {
			levels = append(levels, a.insideBracket(others, guess))
		}
	}
	slices.Sort(levels)
	return thin(slices.Compact(levels), n)
}

// insideBracket returns a guess at the peak, rounded if levels are whole. If that level could not narrow
// the bracket, because it lies outside or is NaN, it returns the middle of the bracket instead.
func (a *assessment) insideBracket(o othersSurplus, guess float64) float64 {
	if a.Terms.Whole() {
		guess = math.Round(guess)
	}
	inRange := guess > o.lo.level && guess <= a.top
	if !inRange || guess >= o.hi.level {
		return a.middle(o)
	}
	return guess
}

// thin returns n evenly spaced elements of levels, or all of them if there are no more than n.
func thin(levels []float64, n int) []float64 {
	if len(levels) <= n {
		return levels
	}
	thinned := make([]float64, n)
	for k := range thinned {
		thinned[k] = levels[(2*k+1)*len(levels)/(2*n)]
	}
	return thinned
}

// errorBound returns the most by which the peak of the others' surplus can exceed the greatest value seen so
// far. A concave function lies below its tangents, so the peak is no higher than where the two tangents meet.
func (a *assessment) errorBound(o othersSurplus) float64 {
	lo, hi := o.lo, o.hi
	switch {
	case math.IsNaN(lo.level) || lo.level == a.top:
		return 0 // the peak is at an end of the range, which has been asked about
	case math.IsNaN(hi.level):
		return math.Inf(1)
	case a.Terms.Whole() && hi.level-lo.level <= 1, numeric.Within(lo.level, hi.level, numeric.Resolution):
		return 0 // no level lies between the two
	}
	return hi.surplus - hi.slope*(hi.level-o.tangentsMeet()) - o.greatest
}

// tangentsMeet returns the level at which the tangents on the two sides of the peak cross.
// If overflow or rounding spoils that level, it returns the level of the lower tangent.
func (o othersSurplus) tangentsMeet() float64 {
	lo, hi := o.lo, o.hi
	level := lo.level + (hi.surplus-lo.surplus-hi.slope*(hi.level-lo.level))/(lo.slope-hi.slope)
	if level >= lo.level && !economy.Saturated(lo.slope) && !economy.Saturated(lo.surplus) {
		return min(level, hi.level)
	}
	return lo.level
}

// guessPeak returns three guesses at the level where the others' surplus peaks. The first is exact if the slope
// is linear, the second is exact if the peak is a kink, and the third halves the bracket whatever the shape.
func (a *assessment) guessPeak(o othersSurplus) []float64 {
	lo, hi := o.lo, o.hi
	if math.IsNaN(hi.level) {
		return a.guessOutwards(lo.level)
	}
	return []float64{lo.level + (hi.level-lo.level)*lo.slope/(lo.slope-hi.slope), o.tangentsMeet(), a.middle(o)}
}

// guessOutwards returns three ever higher levels, for a surplus that still rises at the highest level known.
// The first is only a little higher, because one member among many seldom moves the peak far. The others
// grow by a factor that itself grows with the distance from the chosen level, so that a far peak is passed soon.
func (a *assessment) guessOutwards(highest float64) []float64 {
	from := max(highest, a.chosen)
	if from <= a.from { // the least level may be 0 or tiny, and multiples of it would get nowhere
		from = max(from, min(a.LevelScale(), 1)/2)
	}
	growth := max(from/max(a.chosen, from/maxGrowth), 2)
	return []float64{
		min(from*(1+1/float64(len(a.without))), a.top), min(from*growth, a.top), min(from*growth*growth, a.top),
	}
}

// middle returns a level that is sure to narrow the bracket on the others' peak. That is the mean of the
// bracket's ends, or about the geometric mean if they are far apart. Without an upper end it doubles the lower one.
func (a *assessment) middle(o othersSurplus) float64 {
	middle := o.lo.level/2 + o.hi.level/2
	switch {
	case math.IsNaN(middle):
		return min(math.Floor(2*o.lo.level+1), a.top)
	case o.hi.level > wideRatio*o.lo.level:
		middle = max(math.Sqrt(o.lo.level)*math.Sqrt(o.hi.level), o.hi.level/wideRatio)
	}
	if a.Terms.Whole() {
		return max(math.Floor(middle), o.lo.level+1)
	}
	return middle
}
